"""Pricing for graphs in which two resources bind, where plain labelling may keep far too many labels.

The first resource is called time here, and the second load, as they mostly are.
"""

from enum import IntEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from ...models.routes import Graph
from ...problems.base import common_step
from ...runtime.arrays import Floats, Ints
from .beam import ARC, FIRST, PARENT, ROOT, Beam, Endings, advance_beam
from .grid import LOAD, TIME, WHOLE, Grid, fill
from .labeller import EXACT, Allowance, Effort, Labeller, Prices
from .tables import BUCKET, WORK, Arcs, Rules
from .workspace import Workspace

FEWEST_VERTICES = 16
MOST_BUCKETS, MOST_LOADS = 200, 255
LANES = 32
# What filling a cell of the grid takes, in the steps by which the engine judges the cost of pricing.
STEPS_PER_CELL = 1000
NARROW, WIDER = 3, 4
# A heuristic call takes the arcs to this many nearest vertices and those of earlier routes, and now and then all.
NEAREST, ALL_ARCS_EVERY = 16, 5


class Reach(IntEnum):
    NEAR_ARCS, ALL_ARCS, PROOF = range(3)


class Answer(NamedTuple):
    reach: Reach
    paths: Ints
    least: float
    work: int


class GridLabeller(Labeller):
    """Finds the cheapest routes by a beam under the grid's bounds. Other graphs and questions go to the base class."""

    def __init__(self, graph: Graph, columns: Ints, true_cost: Floats, workspace: Workspace) -> None:
        super().__init__(graph, columns, true_cost, workspace)
        arcs, horizon = self.ahead.arcs, self._rules.horizon
        inner = (arcs.tail > 0) & (arcs.head > 0)
        plain = len(horizon) == 2 and graph.single_visits and graph.compartments is None
        self._shortest = float(arcs.use[inner, TIME].min()) if plain and inner.any() else 0.0
        self.uses_grid = self.vertices >= FEWEST_VERTICES and 0 < horizon[TIME] < MOST_BUCKETS * self._shortest
        self._quick_calls = 0
        self._question: tuple[object, ...] = ()
        self._answer: Answer
        if self.uses_grid:
            self._layout = _layout(arcs, self.vertices, horizon, self._shortest)
            self._cells = int((self._layout.closing - self._layout.opening + 1)[1:].sum())
            self._distant = np.zeros(len(true_cost), bool)
            self._distant[self.ahead.ids[inner]] = _ranks(arcs.tail[inner], true_cost[self.ahead.ids[inner]]) >= NEAREST

    def cheapest(self, prices: Prices, most: int, effort: Effort, allowance: Allowance) -> tuple[Ints, float]:
        """The engine tries one effort after another at the same prices, so the last answer is kept."""
        if not self.uses_grid:
            return super().cheapest(prices, most, effort, allowance)
        wanted = Reach.PROOF if effort == EXACT else Reach.NEAR_ARCS if effort.arcs_out else Reach.ALL_ARCS
        question = (*(part.tobytes() for part in prices), int(self.neighbourhoods.sizes.sum()), most)
        if question != self._question or self._answer.reach < wanted:
            self._quick_calls = (self._quick_calls + 1) % ALL_ARCS_EVERY if wanted is Reach.NEAR_ARCS else 0
            reach = wanted if self._quick_calls else max(wanted, Reach.ALL_ARCS)
            self._answer, self._question = self._search(prices, most, reach, allowance), question
            self._distant[self._answer.paths[self._answer.paths >= 0]] = False
        self.work = self._answer.work
        return self._answer.paths, self._answer.least

    def _search(self, prices: Prices, most: int, reach: Reach, allowance: Allowance) -> Answer:
        """Widen the beam, if a proof is wanted, until no label that it turns away could beat its best route."""
        rules = self._begin(prices, allowance)
        cost = np.where(self._distant, np.inf, prices.cost) if reach is Reach.NEAR_ARCS else prices.cost
        arcs = self.ahead.priced(cost, 0)
        grid, noise = self._grid(arcs), self._noise(arcs)
        beam, endings = self._beam(arcs, rules, grid, NARROW, noise)
        paths, least = self._paths(beam, endings, most), float(endings.cost.min())
        while reach is Reach.PROOF and beam.turned_away[0] < least + noise:
            beam, endings = self._beam(arcs, rules, grid, WIDER * beam.width, least / 2 + noise)
            if endings.cost.min() < least:
                paths, least = self._paths(beam, endings, most), float(endings.cost.min())
        proven = reach is not Reach.NEAR_ARCS and beam.turned_away[0] >= least + noise
        return Answer(Reach.PROOF if proven else reach, paths, least, self.work + STEPS_PER_CELL * self._cells)

    def _grid(self, arcs: Arcs) -> Grid:
        layout = self._layout
        loads = int(layout.capacity / layout.load_unit + 1000 * WHOLE) + 1
        array, shape = self.workspace.array, (self._cells, layout.padding + -(-loads // LANES) * LANES)
        grid = layout._replace(
            best=array("grid best", np.float32, *shape),
            second=array("grid second", np.float32, *shape),
            following=array("grid following", np.int32, *shape),
        )
        fill(arcs, grid)
        return grid

    def _noise(self, arcs: Arcs) -> float:
        """The most by which single precision can err on a sum of as many arcs as a path of the grid has."""
        steps = 2 + 2 * self._rules.horizon[TIME] / self._shortest
        largest = np.abs(arcs.cost[np.isfinite(arcs.cost)]).max(initial=0)
        return float(steps**2 * largest * np.finfo(np.float32).eps / 2)

    def _beam(self, arcs: Arcs, rules: Rules, grid: Grid, width: int, threshold: float) -> tuple[Beam, Endings]:
        array, labels = self.workspace.array, FIRST + self._cells * width
        beam = Beam(
            width=width,
            threshold=threshold,
            progress=np.zeros(WORK + 1, np.int64),
            values=array("beam values", float, labels, 4),
            links=array("beam links", np.int64, labels, 3),
            halves=array("beam halves", np.uint64, labels, rules.counted.shape[1]),
            held=np.zeros(self._cells, np.int64),
            bar=np.full(self._cells, threshold),
            turned_away=np.full(1, np.inf),
        )
        beam.values[ROOT], beam.links[ROOT], beam.halves[ROOT], beam.progress[BUCKET] = 0, 0, 0, -1
        endings = Endings(np.zeros(self.vertices), *np.zeros((2, self.vertices), np.int64))
        self._run(partial(advance_beam, arcs, rules, grid, beam, endings), beam.progress)
        return beam, endings

    def _paths(self, beam: Beam, endings: Endings, most: int) -> Ints:
        lasts = np.argsort(endings.cost, kind="stable")[: min(most, int((endings.cost < 0).sum()))]
        steps, labels = [self.ahead.ids[endings.arc[lasts]]], endings.label[lasts]
        while labels.any():
            steps.append(np.where(labels != ROOT, self.ahead.ids[beam.links[labels, ARC]], -1))
            labels = beam.links[labels, PARENT]
        first_to_last = np.column_stack(steps[::-1])
        return np.take_along_axis(first_to_last, np.argsort(first_to_last < 0, axis=1, kind="stable"), axis=1)


def _layout(arcs: Arcs, vertices: int, horizon: Floats, shortest: float) -> Grid:
    """A grid without its tables. Vertex 0 has just the bucket -1, and a vertex that no arc enters has none."""
    time_unit = shortest * (1 - 1e-9)
    ready, due = np.full(vertices, horizon[TIME] + time_unit), np.zeros(vertices)
    np.minimum.at(ready, arcs.head, arcs.earliest[:, TIME])
    np.maximum.at(due, arcs.head, arcs.latest[:, TIME])
    opening = (ready / time_unit).astype(np.int64)
    closing = np.maximum((due / time_unit).astype(np.int64), opening - 1)
    opening[0] = closing[0] = -1
    offset = np.cumsum(closing - opening + 1) - 2 - closing
    step = common_step(np.unique(arcs.use[:, LOAD]).tolist()) or 0
    load_unit = float(step if step * MOST_LOADS > horizon[LOAD] else horizon[LOAD] / (MOST_LOADS // 2) or 1)
    padding = int(arcs.use[:, LOAD].max() / load_unit + WHOLE)
    no_table = np.empty((0, 0), np.float32)
    sizes = float(time_unit), load_unit, float(horizon[LOAD]), padding
    return Grid(*sizes, ready, opening, closing, offset, no_table, no_table, no_table)


def _ranks(tails: Ints, costs: Floats) -> Ints:
    """Each arc's place by cost among those of its tail. The tails are in order."""
    ranks = np.empty(len(tails), np.int64)
    ranks[np.lexsort((costs, tails))] = np.arange(len(tails)) - np.searchsorted(tails, tails)
    return ranks
