"""Lower bounds on the cost of finishing a route, by vertex, time and remaining load.

They come from a dynamic programme over a relaxation: times and loads are rounded down to a grid, and a route may
return to a vertex, though not straight away (Houck, Picard, Queyranne and Vemuganti 1980). Every real way to finish
is one of its paths. The inner loop runs over all loads at once, in single precision, so it is vectorised.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, kernel
from .tables import Arcs

TIME, LOAD = 0, 1
# Keeps a whole number of load units from being rounded down by one.
WHOLE = 1e-6

Singles = NDArray[np.float32]


class Grid(NamedTuple):
    """Vertex v has a cell `offset[v] + b` for each time bucket b from `opening[v]` to `closing[v]`.

    `best[cell, padding + r]` bounds the cost of finishing with r units of load to spare, `following` is the next
    vertex on that path, and `second` bounds the paths that go to any other.
    """

    time_unit: float
    load_unit: float
    capacity: float
    padding: int
    ready: Floats
    opening: Ints
    closing: Ints
    offset: Ints
    best: Singles
    second: Singles
    following: NDArray[Any]


@bare_helper
def cell_of(grid: Grid, vertex: int, time: float) -> int:
    return int(grid.offset[vertex] + int(time / grid.time_unit))


@bare_helper
def column_of(grid: Grid, load: float) -> int:
    return grid.padding + int((grid.capacity - load) / grid.load_unit + 1000 * WHOLE)


@kernel
def fill(arcs: Arcs, grid: Grid) -> None:
    """Latest buckets first: every arc between customers takes more than one unit of time."""
    lanes = grid.best.shape[1] - grid.padding
    best, second, following = np.empty(lanes, np.float32), np.empty(lanes, np.float32), np.empty(lanes, np.int32)
    for bucket in range(grid.closing.max(), -1, -1):
        for vertex in range(1, len(grid.offset)):
            if grid.opening[vertex] <= bucket <= grid.closing[vertex]:
                _fill_cell(arcs, grid, vertex, bucket, best, second, following)


@bare_helper
def _fill_cell(
    arcs: Arcs, grid: Grid, vertex: int, bucket: int, best: Singles, second: Singles, following: Ints
) -> None:
    now, ending, lanes = max(bucket * grid.time_unit * (1 - 1e-12), grid.ready[vertex]), np.inf, len(best)
    for lane in range(lanes):
        best[lane], second[lane], following[lane] = np.inf, np.inf, 0
    for place in range(arcs.first[vertex], arcs.first[vertex + 1]):
        arc = arcs.chosen[place]
        head, time = arcs.head[arc], max(now + arcs.use[arc, TIME], arcs.earliest[arc, TIME])
        if time > arcs.latest[arc, TIME]:
            continue
        if head == 0:
            ending = min(ending, arcs.cost[arc])
            continue
        cell, start = cell_of(grid, head, time), grid.padding - int(arcs.use[arc, LOAD] / grid.load_unit + WHOLE)
        onward, other, via = grid.best[cell, start:], grid.second[cell, start:], grid.following[cell, start:]
        cost, here = np.float32(arcs.cost[arc]), np.int32(vertex)
        for lane in range(lanes):
            first_choice, second_choice, least, before = onward[lane], other[lane], best[lane], following[lane]
            value = cost + (second_choice if via[lane] == here else first_choice)
            second[lane] = min(second[lane], max(least, value))
            following[lane] = head if value < least else before
            best[lane] = min(least, value)
    cell, padding, ends = grid.offset[vertex] + bucket, grid.padding, np.float32(ending)
    best_row, second_row, following_row = grid.best[cell], grid.second[cell], grid.following[cell]
    for lane in range(padding):
        best_row[lane], second_row[lane], following_row[lane] = np.inf, np.inf, 0
    best_row, second_row, following_row = best_row[padding:], second_row[padding:], following_row[padding:]
    for lane in range(lanes):
        best_row[lane], second_row[lane] = min(best[lane], ends), min(second[lane], ends)
        following_row[lane] = following[lane]
