"""Every elementary route whose reduced cost is below a threshold.

Of two partial routes with the same end, the same vertices and the same signature, the one that is no dearer in true
cost and has no higher level stands for both. The signature is a hash of the coefficients in every row that a solution
must satisfy, so putting one in the place of the other keeps a solution feasible.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.kernel import bare_helper, kernel
from .steps import ONE, advance, completion, least_completion, load_state, shared_penalties, visit
from .tables import DONE, JUST_STARTED, LABELS_FULL, PAUSED, POSITION, QUOTA, USED, WORK, Arcs, Bits, Labels, Rules

WORK_PER_PATH = 100


class Paths(NamedTuple):
    """Partial routes in order of their number of arcs, and a hash table over them. Path 0 is the empty one."""

    progress: Ints
    vertex: Ints
    parent: Ints
    arc: Ints
    cost: Floats
    true_cost: Floats
    level: Floats
    halves: Bits
    visited: Bits
    signature: Bits
    alive: Bools
    link: Ints
    table: Ints


class Worth(NamedTuple):
    """By arc, the true cost and the part in a route's signature."""

    true_cost: Floats
    signature: Bits


@kernel
def enumerate_paths(arcs: Arcs, rules: Rules, worth: Worth, paths: Paths, backward: Labels, threshold: float) -> int:
    progress = paths.progress
    pause_at = progress[WORK] + QUOTA
    while progress[POSITION] < progress[USED]:
        path = progress[POSITION]
        if progress[WORK] > pause_at:
            return PAUSED
        ended = path > 0 and paths.vertex[path] == 0
        if paths.alive[path] and not ended and not _extend(arcs, rules, worth, paths, backward, threshold, path):
            return LABELS_FULL
        progress[POSITION] += 1
    return DONE


@bare_helper
def _extend(
    arcs: Arcs, rules: Rules, worth: Worth, paths: Paths, backward: Labels, threshold: float, path: int
) -> bool:
    tail, halves = paths.vertex[path], paths.halves[path]
    outlook = arcs.outlook[load_state(arcs, rules, paths.level[path])]
    paths.progress[WORK] += 2 * (arcs.first[tail + 1] - arcs.first[tail])
    for place in range(arcs.first[tail], arcs.first[tail + 1]):
        arc, new = arcs.chosen[place], paths.progress[USED]
        if new == len(paths.cost):
            return False
        head, cost = arcs.head[arc], paths.cost[path] + arcs.cost[arc]
        level = max(paths.level[path, 0] + arcs.use[arc, 0], arcs.earliest[arc, 0])
        if (
            _has(paths, path, head)
            or cost + max(outlook[head], least_completion(rules, backward, head, level)) >= threshold
        ):
            continue
        if not advance(arcs, rules, paths.level[path], arc, paths.level[new]):
            continue
        memory = _memory(rules, paths, path, head)
        found, _, work = completion(rules, backward, head, paths.level[new], memory, halves, threshold - cost, False)
        paths.progress[WORK] += work
        if found >= 0:
            paths.vertex[new], paths.parent[new], paths.arc[new], paths.alive[new] = head, path, arc, True
            paths.cost[new] = cost + shared_penalties(rules, halves, rules.counted[head])
            paths.true_cost[new] = paths.true_cost[path] + worth.true_cost[arc]
            paths.signature[new] = paths.signature[path] + worth.signature[arc]
            visit(rules, halves, head, paths.halves[new])
            for word in range(paths.visited.shape[1]):
                paths.visited[new, word] = paths.visited[path, word]
            if head > 0:
                paths.visited[new, head >> 6] |= ONE << np.uint64(head & 63)
            _keep_unless_dominated(paths, new)
    return True


@bare_helper
def _has(paths: Paths, path: int, vertex: int) -> bool:
    return bool((paths.visited[path, vertex >> 6] >> np.uint64(vertex & 63)) & ONE)


@bare_helper
def _memory(rules: Rules, paths: Paths, path: int, head: int) -> int:
    """All the head's neighbours on the path: an elementary completion visits none of them."""
    memory = 0
    if path == 0 or (head == 0 and paths.parent[path] == 0):
        memory = rules.start_memory & JUST_STARTED
    for bit, neighbour in enumerate(rules.neighbours[head]):
        if neighbour < 0:
            break
        if _has(paths, path, neighbour):
            memory |= 1 << bit
    return memory


@bare_helper
def _keep_unless_dominated(paths: Paths, new: int) -> None:
    key = paths.signature[new] + np.uint64(paths.vertex[new])
    for word in paths.visited[new]:
        key = (key ^ (key >> np.uint64(29)) ^ word) * np.uint64(0x9E3779B97F4A7C15)
    cell = np.int64(key >> np.uint64(33)) % len(paths.table)
    other = paths.table[cell]
    paths.progress[WORK] += WORK_PER_PATH
    while other >= 0:
        paths.progress[WORK] += 4
        if paths.alive[other] and _alike(paths, other, new):
            if _no_worse(paths, other, new):
                return
            if _no_worse(paths, new, other):
                paths.alive[other] = False
        other = paths.link[other]
    paths.link[new], paths.table[cell] = paths.table[cell], new
    paths.progress[USED] += 1


@bare_helper
def _alike(paths: Paths, one: int, other: int) -> bool:
    alike = paths.vertex[one] == paths.vertex[other] and paths.signature[one] == paths.signature[other]
    for word in range(paths.visited.shape[1]):
        alike = alike and paths.visited[one, word] == paths.visited[other, word]
    return bool(alike)


@bare_helper
def _no_worse(paths: Paths, one: int, other: int) -> bool:
    no_worse = paths.true_cost[one] <= paths.true_cost[other]
    if paths.vertex[one] > 0:
        for level in range(paths.level.shape[1]):
            no_worse = no_worse and paths.level[one, level] <= paths.level[other, level]
    return bool(no_worse)
