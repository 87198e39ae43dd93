"""Minimum cuts between the customers and the depot.

`support` is the symmetric matrix of travel between vertices, in both directions together, with the depot as vertex
0. `visited[v]` is the value of v's visit, and `visited[0]` is 0.
"""

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.kernel import inline_kernel, kernel

ZERO = 1e-6
LEAST_VIOLATION = 0.01


@kernel
def minimum_cuts(support: Floats, visited: Floats, sinks: Ints, sets: Bools) -> int:
    """Write to `sets` the customers' side of each minimum cut below 2 · visited[sink]; return how many there are.

    Sinks come by falling `visited`, and one inside an earlier set is skipped. Flows are by Edmonds and Karp.
    """
    count = len(visited)
    degree, neighbours = np.zeros(count, np.int64), np.empty((count, count), np.int64)
    for u in range(count):
        for v in range(count):
            if support[u, v] > ZERO:
                neighbours[u, degree[u]] = v
                degree[u] += 1
    spare, parent, queue = np.empty((count, count)), np.empty(count, np.int64), np.empty(count, np.int64)
    covered, found = np.zeros(count, np.bool_), 0
    for sink in sinks:
        if covered[sink]:
            continue
        for u in range(count):
            for slot in range(degree[u]):
                spare[u, neighbours[u, slot]] = support[u, neighbours[u, slot]]
        missing = 2 * (visited[sink] - LEAST_VIOLATION)
        while missing > 0 and _path_to_depot(spare, neighbours, degree, sink, parent, queue):
            missing -= _augment(spare, parent, sink)
        if missing > 0:
            for v in range(count):
                sets[found, v] = parent[v] >= 0
                covered[v] |= parent[v] >= 0
            found += 1
    return found


@inline_kernel
def _path_to_depot(spare: Floats, neighbours: Ints, degree: Ints, start: int, parent: Ints, queue: Ints) -> bool:
    """Breadth first; `parent` is -1 at the vertices that were not reached."""
    for v in range(len(parent)):
        parent[v] = -1
    parent[start] = queue[0] = start
    done, queued = 0, 1
    while done < queued and parent[0] < 0:
        u = queue[done]
        done += 1
        for slot in range(degree[u]):
            v = neighbours[u, slot]
            if parent[v] < 0 and spare[u, v] > ZERO:
                parent[v] = u
                queue[queued] = v
                queued += 1
    return bool(parent[0] >= 0)


@inline_kernel
def _augment(spare: Floats, parent: Ints, start: int) -> float:
    amount, v = np.inf, 0
    while v != start:
        amount = min(amount, spare[parent[v], v])
        v = parent[v]
    v = 0
    while v != start:
        spare[parent[v], v] -= amount
        spare[v, parent[v]] += amount
        v = parent[v]
    return amount
