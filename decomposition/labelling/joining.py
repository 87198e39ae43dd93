"""Whole routes from a forward label, an arc and a backward label."""

import numpy as np

from ...runtime.arrays import Ints
from ...runtime.kernel import bare_helper, kernel
from .steps import advance, carried, completion, least_completion, load_state, revisits
from .tables import BUCKETS, DONE, PAUSED, POSITION, QUOTA, WORK, Arcs, Joins, Labels, Rules


@kernel
def join(arcs: Arcs, rules: Rules, forward: Labels, backward: Labels, joins: Joins, beyond: float) -> int:
    """Lower each slot's cost to that of its cheapest route, among those whose arc ends them or passes `beyond`."""
    progress = joins.progress
    pause_at = progress[WORK] + QUOTA
    while progress[POSITION] < arcs.first[len(arcs.first) - 1]:
        if progress[WORK] > pause_at:
            return PAUSED
        progress[WORK] += _join_along(arcs, rules, forward, backward, joins, beyond, arcs.chosen[progress[POSITION]])
        progress[POSITION] += 1
    return DONE


@bare_helper
def _join_along(
    arcs: Arcs, rules: Rules, forward: Labels, backward: Labels, joins: Joins, beyond: float, arc: int
) -> int:
    tail, head, slot = arcs.tail[arc], arcs.head[arc], joins.slot_of_arc[arc]
    first, after = tail * forward.room, forward.level[1]
    rest = arcs.cost[arc] + backward.least[head, BUCKETS - 1]
    # Within a bucket the labels are not in order of level, so the scan goes on for the width of one.
    lowest = beyond - arcs.use[arc, 0] - 2 / rules.buckets_per_unit
    if head == 0 or arcs.earliest[arc, 0] > beyond:
        lowest = -1.0
    work = 0
    for label in range(first + forward.held[tail] - 1, first - 1, -1):
        if forward.floor[label] + rest >= joins.cost[slot] or forward.level[label, 0] < lowest:
            break
        work += 2
        level = max(forward.level[label, 0] + arcs.use[arc, 0], arcs.earliest[arc, 0])
        cost, memory = forward.cost[label] + arcs.cost[arc], forward.memory[label]
        if (level <= beyond and head > 0) or cost + least_completion(rules, backward, head, level) >= joins.cost[slot]:
            continue
        if cost + arcs.outlook[load_state(arcs, rules, forward.level[label]), head] >= joins.cost[slot]:
            continue
        if revisits(rules, memory, tail, head) or not advance(arcs, rules, forward.level[label], arc, after):
            continue
        memory, limit = carried(rules, memory, tail, head), joins.cost[slot] - cost
        other, closing, steps = completion(rules, backward, head, after, memory, forward.halves[label], limit, True)
        work += steps
        if other >= 0:
            joins.cost[slot] = cost + closing
            joins.forward[slot], joins.arc[slot], joins.backward[slot] = label, arc, other
    return work


@kernel
def trace(forward: Labels, backward: Labels, joins: Joins, slots: Ints, ahead: Ints, behind: Ints) -> Ints:
    """The routes of the slots, one in each row, padded with -1. `ahead` and `behind` give the graph's arc numbers."""
    width = 1
    for slot in slots:
        width = max(width, _depth(forward, joins.forward[slot]) + 1 + _depth(backward, joins.backward[slot]))
    paths = np.full((len(slots), width), -1, np.int32)
    for row, slot in enumerate(slots):
        label = joins.forward[slot]
        middle = _depth(forward, label)
        for place in range(middle - 1, -1, -1):
            paths[row, place], label = ahead[forward.arc[label]], forward.parent[label]
        paths[row, middle], label = ahead[joins.arc[slot]], joins.backward[slot]
        for place in range(middle + 1, middle + 1 + _depth(backward, label)):
            paths[row, place], label = behind[backward.arc[label]], backward.parent[label]
    return paths


@bare_helper
def _depth(labels: Labels, label: int) -> int:
    depth = 0
    while label > 0:
        depth, label = depth + 1, labels.parent[label]
    return depth
