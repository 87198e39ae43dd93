"""Forward labelling of ng-routes that keeps, in each cell of the grid, the labels with the lowest estimates.

A label's estimate is its cost plus the grid's bound on finishing it. No elementary route is cheaper than the least of
the threshold, the best route found, and the estimates of the labels that found no room. So a narrow beam is a
heuristic, and one that turns no promising label away is exact. Dominance is that of `growing`.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, kernel
from .grid import LOAD, TIME, Grid, cell_of, column_of
from .steps import carried, penalties, revisits, shared_penalties, visit
from .tables import BUCKET, DONE, PAUSED, QUOTA, WORK, Arcs, Bits, Rules

COST, ESTIMATE = 2, 3
MEMORY, PARENT, ARC = range(3)
ROOT, CANDIDATE = 0, 1
"""The first labels; those of cell c are numbers FIRST + c · width + k for k < held[c]."""
FIRST = 2


class Beam(NamedTuple):
    """`values` and `links` have a row per label. `bar[c]` is the estimate that a label must beat to enter cell c."""

    width: int
    threshold: float
    progress: Ints
    values: Floats
    links: Ints
    halves: Bits
    held: Ints
    bar: Floats
    turned_away: Floats
    """One number: the least estimate of a label that found no room."""


class Endings(NamedTuple):
    """By last vertex, the cheapest route found: its cost, its label and its last arc."""

    cost: Floats
    label: Ints
    arc: Ints


@kernel
def advance_beam(arcs: Arcs, rules: Rules, grid: Grid, beam: Beam, endings: Endings) -> int:
    """Extend bucket after bucket until none is left or the quota is spent. Start with `progress[BUCKET]` at -1."""
    progress, pause_at, last = beam.progress, beam.progress[WORK] + QUOTA, grid.closing.max()
    while progress[BUCKET] <= last:
        if progress[WORK] > pause_at:
            return PAUSED
        bucket = progress[BUCKET]
        for vertex in range(len(grid.offset)):
            if grid.opening[vertex] <= bucket <= grid.closing[vertex]:
                _extend_cell(arcs, rules, grid, beam, endings, vertex, grid.offset[vertex] + bucket)
        progress[BUCKET] += 1
    return DONE


@bare_helper
def _extend_cell(arcs: Arcs, rules: Rules, grid: Grid, beam: Beam, endings: Endings, vertex: int, cell: int) -> None:
    first, count = (FIRST + cell * beam.width, beam.held[cell]) if vertex else (ROOT, 1)
    for label in range(first, first + count):
        if vertex and _beaten(rules, beam, grid.offset[vertex] + grid.opening[vertex], cell, label):
            beam.values[label, COST] = np.inf
        else:
            _extend(arcs, rules, grid, beam, endings, vertex, label)


@bare_helper
def _extend(arcs: Arcs, rules: Rules, grid: Grid, beam: Beam, endings: Endings, vertex: int, label: int) -> None:
    values, memory = beam.values, beam.links[label, MEMORY]
    now, loaded, spent = values[label, TIME], values[label, LOAD], values[label, COST]
    beam.progress[WORK] += arcs.first[vertex + 1] - arcs.first[vertex]
    for place in range(arcs.first[vertex], arcs.first[vertex + 1]):
        arc = arcs.chosen[place]
        head, cost = arcs.head[arc], spent + arcs.cost[arc]
        time = max(now + arcs.use[arc, TIME], arcs.earliest[arc, TIME])
        load = max(loaded + arcs.use[arc, LOAD], arcs.earliest[arc, LOAD])
        if time > arcs.latest[arc, TIME] or load > arcs.latest[arc, LOAD]:
            continue
        if head == 0:
            if cost < endings.cost[vertex]:
                endings.cost[vertex], endings.label[vertex], endings.arc[vertex] = cost, label, arc
            continue
        cell, column = cell_of(grid, head, time), column_of(grid, load)
        estimate = cost + grid.best[cell, column]
        if estimate >= beam.threshold or revisits(rules, memory, vertex, head):
            continue
        if estimate < beam.bar[cell]:
            kept = carried(rules, memory, vertex, head)
            cost += shared_penalties(rules, beam.halves[label], rules.counted[head])
            barred = revisits(rules, kept, head, grid.following[cell, column])
            estimate = cost + (grid.second[cell, column] if barred else grid.best[cell, column])
            if estimate < beam.bar[cell]:
                values[CANDIDATE, TIME], values[CANDIDATE, LOAD] = time, load
                values[CANDIDATE, COST], values[CANDIDATE, ESTIMATE] = cost, estimate
                beam.links[CANDIDATE, MEMORY], beam.links[CANDIDATE, PARENT] = kept, label
                beam.links[CANDIDATE, ARC] = arc
                visit(rules, beam.halves[label], head, beam.halves[CANDIDATE])
                estimate = _admit(rules, beam, cell)
        beam.turned_away[0] = min(beam.turned_away[0], estimate)


@bare_helper
def _admit(rules: Rules, beam: Beam, cell: int) -> float:
    """Put the candidate in its cell unless it is dominated there. Return the estimate of the label it pushes out."""
    values, first, lost = beam.values, FIRST + cell * beam.width, np.inf
    place = end = first + beam.held[cell]
    beam.progress[WORK] += 20 + 2 * beam.held[cell]
    for label in range(first, end):
        if _dominates(rules, beam, label, CANDIDATE):
            return lost
        if _dominates(rules, beam, CANDIDATE, label):
            place = label
    if place == first + beam.width:
        place = _worst(values, first, end)
        lost = values[place, ESTIMATE]
    elif place == end:
        beam.held[cell] += 1
    for column in range(values.shape[1]):
        values[place, column] = values[CANDIDATE, column]
    for column in range(beam.links.shape[1]):
        beam.links[place, column] = beam.links[CANDIDATE, column]
    for word in range(beam.halves.shape[1]):
        beam.halves[place, word] = beam.halves[CANDIDATE, word]
    if beam.held[cell] == beam.width:
        beam.bar[cell] = values[_worst(values, first, first + beam.width), ESTIMATE]
    return lost


@bare_helper
def _worst(values: Floats, first: int, end: int) -> int:
    worst = first
    for label in range(first + 1, end):
        if values[label, ESTIMATE] > values[worst, ESTIMATE]:
            worst = label
    return worst


@bare_helper
def _beaten(rules: Rules, beam: Beam, first_cell: int, own_cell: int, label: int) -> bool:
    """Whether a label of an earlier cell at the vertex dominates this one."""
    for cell in range(own_cell - 1, first_cell - 1, -1):
        first = FIRST + cell * beam.width
        beam.progress[WORK] += 1 + beam.held[cell]
        for other in range(first, first + beam.held[cell]):
            if _dominates(rules, beam, other, label):
                return True
    return False


@bare_helper
def _dominates(rules: Rules, beam: Beam, one: int, other: int) -> bool:
    values, cost = beam.values, beam.values[one, COST]
    lower = (values[one, LOAD] <= values[other, LOAD]) & (values[one, TIME] <= values[other, TIME])
    if not (lower & (cost <= values[other, COST]) & (beam.links[one, MEMORY] & ~beam.links[other, MEMORY] == 0)):
        return False
    for word in range(beam.halves.shape[1]):
        cost += penalties(rules, word, beam.halves[one, word] & ~beam.halves[other, word])
    return bool(cost <= values[other, COST])
