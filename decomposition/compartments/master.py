"""The linear programme over trips with amounts, solved by column generation."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from scipy import sparse

from ...runtime.arrays import Floats
from ...runtime.budget import Budget
from ...runtime.program import Program, Row, stacked
from ...solvers.choice import SolverChoice
from ...solvers.lp.warm import WarmLp
from .grid import Grid
from .pricer import Column, Pricer
from .pricing_kernel import Prices
from .terms import EXCESS, EXCUSE, LENGTH, OVERTIME, OWN, TRIPS, VEHICLES, Terms

# Costs are scaled so that a trip costs about this much, and a reduced cost above THRESHOLD counts as none.
TRIP_COST = 1000
THRESHOLD = -2e-5
COLUMNS_PER_ROW = 6
MOST_SMOOTHING = 0.85


class Master:
    """Its bounds hold for the solutions that cost no more than `ceiling`, and its first columns must make one."""

    def __init__(self, grid: Grid, start: Sequence[Column], ceiling: float, choice: SolverChoice) -> None:
        self.terms, self.pricer = Terms(grid), Pricer(grid)
        instance = grid.instance
        self.scale = TRIP_COST * len(start) / ceiling
        self.cost = np.zeros(self.terms.count)
        costs = instance.fixed_cost, instance.fixed_cost, 10 * ceiling, instance.cost_per_distance * instance.reach
        self.cost[[VEHICLES, OVERTIME, EXCUSE, LENGTH]] = self.scale * np.array(costs)
        self.most_trips = _most_trips(grid, ceiling)
        self.rows: list[Row] = []
        self.columns: list[Column] = []
        self.generated = 0
        # By variable, the master's own first: what it adds to each term, and its value.
        self._adds = sparse.eye_array(len(OWN), self.terms.count, format="csr")
        self.values = np.zeros(len(OWN))
        self._matrix = stacked([], self.terms.count)
        self._duals, none = np.zeros(0), np.zeros(0)
        own = Program(self.cost[OWN], stacked([], 3), none, none, np.zeros(3), np.full(3, np.inf), np.zeros(3, bool))
        self.lp = WarmLp(own, choice)
        self.add_rows(list(self.terms.rules()))
        self._rules = len(self.rows)
        self.add_columns(start)
        self._lasting = len(OWN) + len(self.columns)

    @property
    def totals(self) -> Floats:
        """The value of every term in the last solution."""
        return np.asarray(self._adds.T @ self.values)

    def used(self) -> list[tuple[Column, float]]:
        values = self.values[len(OWN) :].tolist()
        return [(column, value) for column, value in zip(self.columns, values, strict=True) if value > 1e-6]

    def add_rows(self, rows: Sequence[Row]) -> None:
        matrix = stacked(rows, self.terms.count)
        self.lp.add_matrix(matrix @ self._adds.T, np.array([row.lower for row in rows]), np.full(len(rows), np.inf))
        self.rows += rows
        self._matrix = sparse.vstack([self._matrix, matrix], format="csr")
        self._duals = np.append(self._duals, np.ones(len(rows)))

    def drop_rows(self, rows: Iterable[Row]) -> None:
        unwanted = set(map(id, rows))
        kept = np.array([id(row) not in unwanted for row in self.rows])
        self.lp.delete_rows(np.flatnonzero(~kept))
        self.rows = [row for row in self.rows if id(row) not in unwanted]
        self._matrix, self._duals = self._matrix[kept], self._duals[kept]

    def idle_rows(self) -> list[Row]:
        """The cuts and branching rows that the last solution has to spare."""
        totals = self.totals
        return [row for row in self.rows[self._rules :] if row.violation(totals) < -1e-3]

    def add_columns(self, columns: Iterable[Column]) -> int:
        if self.terms.instance.symmetric:
            columns = (min(column, column[::-1]) for column in columns)
        known = set(self.columns)
        new = [column for column in dict.fromkeys(columns) if column not in known]
        if new:
            adds = self.terms.of(new)
            self.lp.add_columns(self._matrix @ adds.T, adds @ self.cost)
            self.columns += new
            self.generated += len(new)
            self._adds = sparse.vstack([self._adds, adds], format="csr")
            self.values = np.append(self.values, np.zeros(len(new)))
        return len(new)

    def optimise(self, budget: Budget, suffices: Callable[[float], bool]) -> tuple[float, bool]:
        """Price until no trip is left to add, or a bound suffices. Return that bound, and whether pricing ended.

        Prices are taken between the master's duals and those of the best bound so far (Wentges 1997).
        """
        bound, centre, smoothing = -math.inf, None, 0.0
        while not suffices(bound):
            outcome = self.lp.solve(budget)
            if outcome.status != "optimal":
                break
            self.values, self._duals = outcome.values, np.maximum(0, outcome.duals)
            self._drop_dear_columns()
            for weight in dict.fromkeys((smoothing, 0.0)):
                duals = self._duals if centre is None else weight * centre + (1 - weight) * self._duals
                columns, found = self._price(duals, budget)
                if found > bound:
                    bound, centre = found, duals
                if self.add_columns(columns):
                    break
            else:
                return bound, not budget.expired
            smoothing = min(MOST_SMOOTHING, 100 * (1 - bound * self.scale / max(outcome.value, 1e-9)))
        return bound, False

    def _price(self, duals: Floats, budget: Budget) -> tuple[list[Column], float]:
        """New trips, and the Lagrangian bound of these duals, which need not be the master's optimal ones."""
        terms, reach = self.terms, self.terms.instance.reach
        reduced = self.cost - self._matrix.T @ duals
        arc = reduced[terms.arc] + reduced[LENGTH] / reach * terms.legs.matrix
        arc[0] += reduced[TRIPS]
        prices = Prices(arc, reduced[terms.delivery], reduced[EXCESS] / reach, reduced[terms.length_class])
        columns, cheapest = self.pricer.price(prices, THRESHOLD, budget)
        # No solution has more vehicles than trips, or more shifts of overtime than all trips take.
        most_overtime = self.most_trips * len(arc) * terms.legs.matrix.max() / reach
        own = self.most_trips * min(0, reduced[VEHICLES]) + most_overtime * min(0, reduced[OVERTIME])
        lower = np.array([row.lower for row in self.rows])
        return columns, float(duals @ lower + own + self.most_trips * cheapest) / self.scale

    def _drop_dear_columns(self) -> None:
        most = self._lasting + COLUMNS_PER_ROW * len(self.rows)
        if len(self.values) < 2 * most:
            return
        reduced = self._adds @ (self.cost - self._matrix.T @ self._duals)
        reduced[: self._lasting] = -np.inf
        kept = reduced <= max(1e-3, np.partition(reduced, most)[most])
        self.lp.delete_columns(np.flatnonzero(~kept))
        self.columns = [column for column, keep in zip(self.columns, kept[len(OWN) :], strict=True) if keep]
        self._adds, self.values = self._adds[kept], self.values[kept]


def _most_trips(grid: Grid, ceiling: float) -> float:
    """Each trip delivers a unit, drives at least the shortest round trip, and pays its share of a vehicle."""
    instance, legs = grid.instance, grid.legs
    shortest = float((legs.outward + legs.homeward)[list(instance.to_serve)].min())
    least_cost = instance.fixed_cost / instance.max_trips + instance.cost_per_distance * shortest
    deliveries = sum(instance.demand) if instance.split_delivery else len(instance.to_serve)
    return min(deliveries, ceiling / least_cost) if least_cost else deliveries
