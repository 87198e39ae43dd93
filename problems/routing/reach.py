"""Shortest ways from and to the depot. Rounded or given distances may make a detour shorter than the direct leg."""

import numpy as np

from ...runtime.arrays import Floats


def earliest_from_depot(matrix: Floats, service: Floats | None = None, ready: Floats | None = None) -> Floats:
    """The earliest start at each node over all paths, by Dijkstra's method. Transpose `matrix` for the ways back."""
    earliest = np.full(len(matrix), np.inf)
    earliest[0] = 0
    settled = np.zeros(len(matrix), dtype=bool)
    for _ in range(len(matrix)):
        node = int(np.argmin(np.where(settled, np.inf, earliest)))
        settled[node] = True
        arrival = earliest[node] + matrix[node] + (0 if service is None else service[node])
        np.minimum(earliest, arrival if ready is None else np.maximum(arrival, ready), out=earliest)
    return earliest
