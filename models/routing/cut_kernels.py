"""Compiled searches for sets of customers that too few vehicles enter.

`support` is the symmetric matrix of travel between vertices, in both directions together, with the depot as vertex
0. `visited[v]` is the value of v's visit, and `visited[0]` is 0.
"""

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.kernel import inline_kernel, kernel

ZERO = 1e-6
LEAST_VIOLATION = 0.01
HASH_SLOTS = 1 << 18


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


@kernel
def grown_sets(
    support: Floats, visited: Floats, load: Floats, pull: float, keys: Ints, sets: Bools, levels: Floats
) -> int:
    """Grow a set from each customer, and keep the stage or its complement that violates a capacity cut most.

    `load` is demand as a share of the capacity. The next customer is the one that adds least to the entries into
    the set, less `pull` times its load (Augerat et al. 1998). `keys` are random, to recognise a stage met before.
    Sets go to `sets`, and to `levels` the value from which a visit counts as certain; their number is returned.
    """
    count = len(visited)
    half_degree = np.zeros(count)
    for u in range(count):
        for v in range(count):
            half_degree[u] += support[u, v] / 2
    seen, found = np.zeros(HASH_SLOTS, np.bool_), 0
    for seed in range(1, count):
        inside, outside, attached = np.zeros(count, np.bool_), np.zeros(count, np.bool_), np.zeros(count)
        for v in range(1, count):
            outside[v] = visited[v] > ZERO
        entries, key, worst, newcomer = 0.0, 0, LEAST_VIOLATION, seed if outside[seed] else 0
        while newcomer and not seen[(key ^ keys[newcomer]) % HASH_SLOTS]:
            key ^= keys[newcomer]
            seen[key % HASH_SLOTS] = True
            inside[newcomer], outside[newcomer] = True, False
            entries += half_degree[newcomer] - attached[newcomer]
            for v in range(count):
                attached[v] += support[newcomer, v]
            for members, entered in ((inside, entries), (outside, entries + half_degree[0] - attached[0])):
                needed, level = _routes_needed(members, visited, load, entered + worst)
                if needed > entered + worst:
                    worst, levels[found] = needed - entered, level
                    for v in range(count):
                        sets[found, v] = members[v]
            newcomer = _most_attached(outside, attached, half_degree, visited, load, pull)
        found += worst > LEAST_VIOLATION
    return found


@inline_kernel
def _most_attached(outside: Bools, attached: Floats, half: Floats, visited: Floats, load: Floats, pull: float) -> int:
    best, choice = -np.inf, 0
    for v in range(len(outside)):
        if outside[v]:
            score = attached[v] - half[v] + pull * load[v] * visited[v] + (1.0 if attached[v] > ZERO else 0.0)
            if score > best:
                best, choice = score, v
    return choice


@inline_kernel
def _routes_needed(members: Bools, visited: Floats, load: Floats, threshold: float) -> tuple[float, float]:
    """The best right-hand side of `cut_sets.capacity_cut` over a few levels, if it may pass the threshold."""
    expected, least = 0.0, 1.0
    for v in range(len(members)):
        if members[v]:
            expected += load[v] * visited[v]
            least = min(least, visited[v])
    best, best_level = expected, 2.0
    if expected + 1 <= threshold:
        return best, best_level
    for level in (0.0, 0.3, 0.55, 0.9):
        if 0 < level <= least:
            continue
        certain = 0.0
        for v in range(len(members)):
            if members[v] and visited[v] >= level:
                certain += load[v]
        needed = np.ceil(certain)
        last = certain - (needed - 1)
        for v in range(len(members)):
            if members[v] and visited[v] >= level:
                needed -= min(1.0, load[v] / last) * (1 - visited[v])
            elif members[v]:
                needed += max(0.0, 1 - (1 - load[v]) / last) * visited[v]
        if needed > best:
            best, best_level = needed, level
    return best, best_level
