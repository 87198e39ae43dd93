"""The three questions that branch-and-price asks of a graph: its cheapest routes, its useful arcs, its good routes."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from ...models.routes import Graph
from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.budget import Budget
from ...runtime.errors import OutOfTime
from .enumerating import Worth, enumerate_paths
from .growing import choose_arcs, grow
from .joining import join, trace
from .neighbourhoods import Neighbourhoods
from .outlook import outlook_of
from .resources import Limits, resources_of
from .tables import (
    BUCKETS,
    DONE,
    JUST_STARTED,
    LABELS_FULL,
    PAUSED,
    USED,
    WORK,
    Arcs,
    Bits,
    Joins,
    Labels,
    Rules,
    Sweep,
)
from .workspace import TooHard, Workspace

SLOTS_PER_VERTEX = 3


class Prices(NamedTuple):
    """A cost for each arc, infinite if it is barred, and the subset-row cuts in the form of `Rules`."""

    cost: Floats
    counted: Bits
    remembered: Bits
    penalty: Floats


class Allowance(NamedTuple):
    """Beyond the budget a call raises OutOfTime; beyond `work` steps, TooHard."""

    budget: Budget
    work: float = inf


class Effort(NamedTuple):
    """How many arcs out of each vertex are tried (0 is all), and whether only truly dominated labels are dropped."""

    arcs_out: int
    careful: bool


EXACT = Effort(0, True)


class Direction:
    """The usable arcs in order of their tails, for a search from one end. `ids` are the graph's numbers for them."""

    def __init__(self, vertices: int, tails: Ints, heads: Ints, limits: Limits, usable: Bools) -> None:
        ids = np.flatnonzero(usable)
        self.ids = ids = ids[np.argsort(tails[ids], kind="stable")].astype(np.int32)
        first, chosen = np.zeros(vertices + 1, np.int32), np.zeros(len(ids), np.int32)
        ends = tails[ids].astype(np.int32), heads[ids].astype(np.int32)
        use, earliest, latest = (part[ids] for part in limits)
        blind = np.full((1, vertices), -inf)
        self.arcs = Arcs(first, chosen, *ends, np.zeros(len(ids)), use, earliest, latest, blind)

    def priced(self, cost: Floats, most: int) -> Arcs:
        np.take(cost, self.ids, out=self.arcs.cost)
        choose_arcs(self.arcs, most)
        return self.arcs


class Labeller:
    """Routes are rows of arc numbers, padded with -1. `work` counts the steps of the last call."""

    def __init__(self, graph: Graph, columns: Ints, true_cost: Floats, workspace: Workspace) -> None:
        resources = resources_of(graph, columns)
        self.vertices, self.usable, self.reverse = len(graph.nodes), resources.usable, resources.reverse
        self.true_cost, self.workspace = true_cost, workspace
        self.neighbourhoods = Neighbourhoods(graph, true_cost)
        self.ahead = self.behind = Direction(self.vertices, graph.tails, graph.heads, resources.forward, self.usable)
        if self.reverse is None:
            self.behind = Direction(self.vertices, graph.heads, graph.tails, resources.backward, self.usable)
        self._behind_ids = self.behind.ids if self.reverse is None else self.reverse[self.ahead.ids].astype(np.int32)
        self._rules = _rules(graph, resources.horizon, self.neighbourhoods)
        self.outlook = outlook_of(self._rules)
        self._rules = self.outlook.rules if self.outlook else self._rules
        self._levels = len(resources.horizon) + (int(self._rules.product.max()) + 1 if graph.compartments else 0)
        self._slots = self.ahead.arcs.tail * SLOTS_PER_VERTEX + self.ahead.arcs.head % SLOTS_PER_VERTEX
        self._horizon = float(resources.horizon[0])
        self._forward_share, self._room, self._queue_size = 0.5, 300, 50_000
        self.work = 0

    def cheapest(self, prices: Prices, most: int, effort: Effort, allowance: Allowance) -> tuple[Ints, float]:
        """Up to `most` routes of negative cost, and the least cost of any route or 0.

        Unless the effort is EXACT, the least cost is only the least found.
        """
        rules, exact = self._begin(prices, allowance), effort.careful
        arcs = self._priced(self.ahead, prices, effort)
        middle = self._middle
        forward = backward = self._grow("forward", arcs, rules, Sweep(middle, inf, 0.0, exact))
        if self.reverse is None:
            sweep = Sweep(self._beyond(middle), inf, 0.0, exact)
            backward = self._grow("backward", self._priced(self.behind, prices, effort), rules, sweep)
            if exact:
                self._balance(int(forward.held.sum()), int(backward.held.sum()))
        joins = self._join(arcs, rules, forward, backward, self._slots, 0.0, middle)
        slots = np.flatnonzero(joins.cost < 0)
        slots = slots[np.argsort(joins.cost[slots], kind="stable")[: most * (1 if self.reverse is None else 2)]]
        return trace(forward, backward, joins, slots, self.ahead.ids, self._behind_ids), float(joins.cost.min())

    def useful_arcs(self, prices: Prices, threshold: float, allowance: Allowance) -> Bools:
        """The arcs of all routes that cost less than `threshold`."""
        rules = self._begin(prices, allowance)
        arcs, backward = self._all_backward(prices, rules, threshold)
        forward = backward
        if self.reverse is None:
            forward = self._grow("forward", arcs, rules, Sweep(inf, -1.0, threshold, True), backward)
        joins = self._join(arcs, rules, forward, backward, np.arange(len(arcs.cost), dtype=np.int32), threshold, -1.0)
        useful = np.zeros(len(prices.cost), bool)
        useful[self.ahead.ids] = joins.cost[: len(arcs.cost)] < threshold
        return useful if self.reverse is None else useful | useful[self.reverse]

    def good_routes(self, prices: Prices, threshold: float, signature: Bits, room: int, allowance: Allowance) -> Ints:
        """The elementary routes that cost less than `threshold`, but for those that a truly cheaper one can replace."""
        rules = self._begin(prices, allowance)
        arcs, backward = self._all_backward(prices, rules, threshold)
        paths = self.workspace.paths(self.vertices, room, self._levels, prices.counted.shape[1])
        worth = Worth(self.true_cost[self.ahead.ids], signature[self.ahead.ids])
        arguments = arcs, rules, worth, paths, backward, threshold
        if self._run(lambda: enumerate_paths(*arguments), paths.progress) != DONE:
            raise TooHard
        used = paths.progress[USED]
        current: Ints = np.flatnonzero(paths.alive[:used] & (paths.vertex[:used] == 0))[1:]
        steps = [np.full(len(current), -1, np.int32)]
        while current.any():
            steps.append(np.where(current > 0, self.ahead.ids[paths.arc[current]], -1))
            current = paths.parent[current]
        last_first = np.column_stack(steps)
        lengths = (last_first >= 0).sum(axis=1, keepdims=True)
        return np.take_along_axis(last_first, np.maximum(lengths - np.arange(max(1, len(steps) - 1)), 0), axis=1)

    @property
    def _middle(self) -> float:
        return self._horizon * (self._forward_share + 1e-12)

    def _beyond(self, middle: float) -> float:
        """How far the backward labels must reach to finish every route that has passed `middle`."""
        return self._horizon * (1 + 2e-12) - middle

    def _begin(self, prices: Prices, allowance: Allowance) -> Rules:
        self.work, self._allowance = 0, allowance
        return self._rules._replace(counted=prices.counted, remembered=prices.remembered, penalty=prices.penalty)

    def _priced(self, direction: Direction, prices: Prices, effort: Effort) -> Arcs:
        """The outlook takes longer than a heuristic search."""
        arcs = direction.priced(prices.cost, effort.arcs_out)
        if self.outlook is None or effort != EXACT:
            return arcs
        self.work += self.outlook.work
        return self.outlook.added_to(arcs)

    def _all_backward(self, prices: Prices, rules: Rules, threshold: float) -> tuple[Arcs, Labels]:
        """The forward arcs, and backward labels over the whole horizon.

        Those past the middle are kept if a forward label completes them.
        """
        middle, ahead = self._middle, self._priced(self.ahead, prices, EXACT)
        behind = ahead if self.behind is self.ahead else self._priced(self.behind, prices, EXACT)
        forward = self._grow("forward", ahead, rules, Sweep(middle, inf, threshold, True))
        return ahead, self._grow("backward", behind, rules, Sweep(inf, self._beyond(middle), threshold, True), forward)

    def _grow(self, side: str, arcs: Arcs, rules: Rules, sweep: Sweep, opposite: Labels | None = None) -> Labels:
        room, queue_size = self._room, self._queue_size
        while True:
            labels = self.workspace.labels(side, self.vertices, room, self._levels, rules.counted.shape[1])
            queue = self.workspace.queue(self.vertices, queue_size)
            step = partial(grow, arcs, rules, labels, queue, labels if opposite is None else opposite, sweep)
            status = self._run(step, queue.progress)
            if status == DONE:
                self._room, self._queue_size = room, queue_size
                return labels
            room, queue_size = (3 * room, queue_size) if status == LABELS_FULL else (room, 4 * queue_size)

    def _join(
        self, arcs: Arcs, rules: Rules, forward: Labels, backward: Labels, slots: Ints, below: float, beyond: float
    ) -> Joins:
        count = int(slots.max(initial=0)) + 1
        joins = Joins(np.zeros(WORK + 1, np.int64), slots, np.full(count, below), *np.zeros((3, count), np.int32))
        self._run(partial(join, arcs, rules, forward, backward, joins, beyond), joins.progress)
        return joins

    def _run(self, step: Callable[[], int], progress: Ints) -> int:
        try:
            while (status := step()) == PAUSED:
                if self._allowance.budget.expired:
                    raise OutOfTime
                if self.work + progress[WORK] > self._allowance.work:
                    raise TooHard
            return status
        finally:
            self.work += int(progress[WORK])

    def _balance(self, forward: int, backward: int) -> None:
        if max(forward, backward) > 1.3 * min(forward, backward):
            self._forward_share = min(0.95, max(0.05, self._forward_share + (0.03 if forward < backward else -0.03)))


def _rules(graph: Graph, horizon: Floats, neighbourhoods: Neighbourhoods) -> Rules:
    vertices, compartments = len(graph.nodes), graph.compartments
    product, amount, sizes = np.zeros(vertices, np.int64), np.zeros(vertices), np.zeros(0)
    if compartments and vertices > 1:
        product[1:], amount[1:] = np.unique(compartments.product[1:], return_inverse=True)[1], compartments.amount[1:]
    if compartments:
        sizes = np.array(sorted(compartments.sizes, reverse=True), dtype=float)
    no_cuts = np.zeros((vertices, 0), np.uint64)
    return Rules(
        horizon=horizon,
        buckets_per_unit=BUCKETS / float(horizon[0] or 1),
        product=product,
        amount=amount,
        sizes=sizes,
        load_unit=1.0,
        key_base=1,
        state_of=np.zeros(1, np.int32),
        neighbours=neighbourhoods.members,
        position=neighbourhoods.position,
        start_memory=0 if graph.single_visits else JUST_STARTED,
        counted=no_cuts,
        remembered=no_cuts,
        penalty=np.zeros(0),
    )
