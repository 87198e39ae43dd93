"""Branch, cut and price over trips that choose their amounts."""

import heapq
import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from ...heuristics.compartments.savings import savings
from ...heuristics.compartments.trips import solution_of
from ...problems.compartments.check import check
from ...problems.compartments.instance import MultiCompartment
from ...problems.compartments.legs import Legs, Stops
from ...runtime.arrays import Floats, Ints
from ...runtime.errors import Refusal
from ...runtime.program import Row
from ..search import Search
from .grid import Grid, on_grid
from .master import Master
from .pricer import Column
from .terms import EXCUSE, TRIPS, VEHICLES, at_least

SOURCE = "amount pricing"
MOST_CUSTOMERS = 1000
# Cutting stops when a round closes less than this share of the gap.
TAILING_OFF = 0.02
FRACTIONAL = 1e-4


def amount_pricing(search: Search[MultiCompartment]) -> None:
    """Branch-and-price in which a trip also chooses its amounts; made for split delivery."""
    search.raise_bound(0.0, SOURCE)
    if search.solution is None or search.cost:
        Tree(search).explore()
    if not search.done:
        search.stop_reason = "relaxation exhausted"


def root_bound(search: Search[MultiCompartment]) -> float:
    return Tree(search).evaluate((), -math.inf, math.inf)[0]


class Tree:
    """Best bound first. A node is a list of rows on whole numbers: vehicles, trips, visits, edges or deliveries.

    A node in which all of these are whole, but that gives no solution as cheap as its bound, stays open for good.
    """

    def __init__(self, search: Search[MultiCompartment]) -> None:
        if len(search.instance.customers) > MOST_CUSTOMERS:
            raise Refusal(f"amount pricing takes up to {MOST_CUSTOMERS:,} customers")
        first = search.solution or savings(search.instance, search.budget)
        if first is None:
            raise Refusal("amount pricing needs a first solution, and the heuristics found none")
        self.ceiling = check(search.instance, first)
        self.search, self.legs, self.grid = search, Legs(search.instance), on_grid(search.instance, search.budget)
        if not (self.grid.instance.to_serve and self.ceiling):
            raise Refusal("amount pricing has nothing to price: the orders are too small, or cost nothing to deliver")
        start = list(_first_columns(self.grid, [self.legs.stops(trip) for trip in first.routes]))
        self.master = Master(self.grid, start, self.ceiling, search.settings.solver)
        self.branching: tuple[Row, ...] = ()
        self.nodes = self.cuts = 0
        if not self.grid.faithful:
            search.note(f"amount pricing gives only a bound here: it counts loads in units of {self.grid.unit:g}")

    def explore(self) -> None:
        search, order, stuck = self.search, count(), math.inf
        waiting: list[tuple[float, int, tuple[Row, ...]]] = [(-math.inf, next(order), ())]
        while waiting and waiting[0][0] < stuck and not search.prunes(waiting[0][0]) and not search.budget.expired:
            bound, _, rows = heapq.heappop(waiting)
            bound, solved = self.evaluate(rows, bound, min(stuck, waiting[0][0] if waiting else math.inf))
            children = self._children() if solved and not search.prunes(bound) else []
            for row in children:
                heapq.heappush(waiting, (bound, next(order), (*rows, row)))
            if not children:
                stuck = min(stuck, bound)
            search.raise_bound(min(search.cost, stuck, waiting[0][0] if waiting else math.inf), SOURCE)
            search.statistics.setdefault("root_bound", bound if math.isfinite(bound) else None)
            search.statistics |= {"nodes": self.nodes, "cuts": self.cuts, "columns": self.master.generated}
            search.solver = self.master.lp.solver

    def evaluate(self, rows: tuple[Row, ...], bound: float, elsewhere: float) -> tuple[float, bool]:
        """The node's bound, and whether the master holds its solution. `elsewhere` bounds all other nodes."""
        search, master = self.search, self.master

        def suffices(found: float) -> bool:
            search.raise_bound(min(search.cost, elsewhere, found), SOURCE)
            return search.prunes(found)

        self.nodes += 1
        master.drop_rows([*self.branching, *master.idle_rows()])
        master.add_rows(rows)
        self.branching = rows
        before = -math.inf
        while True:
            found, solved = master.optimise(search.budget, suffices)
            bound = max(bound, found)
            if not solved:
                return bound, False
            self._offer_if_whole()
            paying = found - before > TAILING_OFF * (min(search.cost, self.ceiling) - found)
            cuts = self._cuts() if not suffices(bound) and (paying or not self._children()) else []
            if not cuts:
                return bound, True
            master.add_rows(cuts)
            self.cuts, before = self.cuts + len(cuts), found

    def _cuts(self) -> list[Row]:
        terms, totals, settings = self.master.terms, self.master.totals, self.search.settings
        families = {
            "rounding": terms.rounding_cuts,
            "compartment-capacity": terms.compartment_cuts,
            "shift-packing": terms.packing_cuts,
        }
        wanted = [family for name, family in families.items() if name not in settings.without]
        return [row for family in (terms.single_visits, *wanted * settings.fractional_cuts) for row in family(totals)]

    def _children(self) -> list[Row]:
        totals = self.master.totals
        for sums, weights in self._candidates():
            values = totals[sums].sum(axis=1)
            away = np.abs(values - np.round(values))
            if away.max() > FRACTIONAL:
                chosen = int(np.where(away > FRACTIONAL, away * weights, -1).argmax())
                terms, ones, below = [EXCUSE, *sums[chosen]], np.ones(sums.shape[1]), math.floor(values[chosen])
                return [at_least(terms, [1, *-ones], -below), at_least(terms, [1, *ones], below + 1)]
        return []

    def _candidates(self) -> Iterator[tuple[Ints, Floats | float]]:
        """Kinds of whole numbers, the most telling first. Each is a sum of terms, and has a weight."""
        terms, legs = self.master.terms, self.grid.legs.matrix
        yield np.array([[VEHICLES]]), 1.0
        yield np.array([[TRIPS]]), 1.0
        if not self.grid.faithful:
            return
        yield terms.delivery, legs[0]
        if self.grid.instance.symmetric:
            yield np.column_stack([terms.arc.ravel(), terms.arc.T.ravel()]), legs.ravel()
        else:
            yield terms.arc.reshape(-1, 1), legs.ravel()
        yield terms.delivery.reshape(-1, 1), 1.0

    def _offer_if_whole(self) -> None:
        used = self.master.used()
        if not self.grid.faithful or any(abs(value - round(value)) > FRACTIONAL for _, value in used):
            return
        left, trips = list(self.grid.instance.demand), []
        for column in (column for column, value in used for _ in range(round(value))):
            stops: dict[int, float] = {}
            for node, units in column:
                if taken := min(units, left[node]):
                    stops[node] = stops.get(node, 0) + taken * self.grid.unit
                    left[node] -= taken
            trips.append(list(stops.items()))
        if not any(left) and (solution := solution_of(self.legs, trips)):
            self.search.offer(solution, SOURCE)


def _first_columns(grid: Grid, trips: list[Stops]) -> Iterator[Column]:
    """The trips of a solution in whole units, and a direct trip for each order, so that the master is feasible."""
    instance = grid.instance
    for node in instance.to_serve:
        if grid.legs.length([node]) <= instance.longest_day:
            yield ((node, int(min(instance.demand[node], instance.capacity))),)
    for stops in trips:
        units = ((node, math.floor(amount / grid.unit + 1e-9)) for node, amount in stops)
        if column := tuple((node, int(min(amount, instance.demand[node]))) for node, amount in units if amount):
            yield column
