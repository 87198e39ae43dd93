"""The quantities that the master's rows may speak of, and the rows themselves."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import sparse

from ...models.compartments.short_sets import short_sets
from ...problems.compartments.counting import fewest_trips, fewest_vehicles
from ...runtime.arrays import Floats, Ints
from ...runtime.program import Row
from .grid import Grid
from .pricer import Column
from .pricing_kernel import CAUTION

# The master's own variables. EXCUSE lets branching rows be broken, at a price.
VEHICLES, OVERTIME, EXCUSE = OWN = range(3)
# Sums over the trips; after them come the counts of trips by length class, of deliveries and of arcs.
TRIPS, LENGTH, EXCESS = range(3, 6)
LENGTH_CLASSES = 960
LEAST_VIOLATION = 0.02
MOST_SET_CUTS = 30


class Terms:
    """Every row reads Σ coefficient · term ≥ lower. Lengths count in shifts."""

    def __init__(self, grid: Grid) -> None:
        self.instance, self.legs = grid.instance, grid.legs
        nodes, amounts = len(self.instance.demand), int(self.instance.capacity) + 1
        self.length_class = EXCESS + 1 + np.arange(LENGTH_CLASSES)
        self.delivery = self.length_class[-1] + 1 + np.arange(nodes * amounts).reshape(nodes, amounts)
        self.arc = self.delivery[-1, -1] + 1 + np.arange(nodes * nodes).reshape(nodes, nodes)
        self.count = int(self.arc[-1, -1]) + 1

    def of(self, columns: Sequence[Column]) -> sparse.csr_array:
        """A row for each trip, with what it adds to each term."""
        terms, values, starts = [], [], [0]
        for column in columns:
            nodes = [node for node, _ in column]
            length = self.legs.length(nodes)
            shifts = length / self.instance.reach
            length_class = min(LENGTH_CLASSES - 1, int(LENGTH_CLASSES * length / self.instance.longest_day * CAUTION))
            terms += [TRIPS, LENGTH, EXCESS, self.length_class[length_class], *map(self.delivery.item, column)]
            terms += map(self.arc.item, pairwise((0, *nodes, 0)))
            values += [1, shifts, max(0, shifts - 1), *[1] * (2 * len(nodes) + 2)]
            starts.append(len(terms))
        return sparse.csr_array((np.array(values, dtype=float), terms, starts), shape=(len(columns), self.count))

    def rules(self) -> Iterator[Row]:
        """Every order is delivered, and the vehicles suffice for the number of trips and for their total time."""
        instance = self.instance
        for node in instance.to_serve:
            yield self._on_deliveries(node, np.arange(self.delivery.shape[1]) / instance.demand[node], 1)
        yield at_least([TRIPS], [1], fewest_trips(instance))
        yield at_least([VEHICLES], [1], fewest_vehicles(instance))
        yield at_least([VEHICLES, TRIPS], [min(instance.max_trips, sum(instance.demand)), -1], 0)
        if instance.overtime:
            yield at_least([OVERTIME, EXCESS], [1, -1], 0)
            yield at_least([VEHICLES, OVERTIME, LENGTH], [1, 1, -1], 0)
        elif instance.max_trips > 1:
            yield at_least([VEHICLES, LENGTH], [instance.longest_day / instance.reach, -1], 0)

    def single_visits(self, totals: Floats) -> Iterator[Row]:
        """A whole order gets one visit. A second pays only where distances break the triangle inequality."""
        if not self.instance.split_delivery:
            for node in np.flatnonzero(totals[self.delivery].sum(axis=1) > 1 + 1e-6).tolist():
                yield self._on_deliveries(node, -np.ones(self.delivery.shape[1]), -1)

    def rounding_cuts(self, totals: Floats) -> Iterator[Row]:
        """For each customer, the most violated mixed-integer rounding of Σ q · deliveries of q ≥ demand."""
        for node in self.instance.to_serve if self.instance.split_delivery else ():
            weights = _roundings(int(self.instance.demand[node]), self.delivery.shape[1])
            reached = weights @ totals[self.delivery[node]]
            if reached.min() < 1 - LEAST_VIOLATION / 4:
                yield self._on_deliveries(node, weights[reached.argmin()], 1)

    def compartment_cuts(self, totals: Floats) -> Iterator[Row]:
        """Trips enter a set of customers as often as its orders need: its visits, less the arcs inside it."""
        flow = totals[self.arc]
        for members, trips in short_sets(self.instance, flow + flow.T, MOST_SET_CUTS):
            visits, inside = self.delivery[members].ravel(), self.arc[np.ix_(members, members)].ravel()
            row = at_least(np.append(visits, inside), np.append(np.ones(len(visits)), -np.ones(len(inside))), trips)
            if row.violation(totals) > LEAST_VIOLATION:
                yield row

    def packing_cuts(self, totals: Floats) -> Iterator[Row]:
        """The most violated row that counts trips by how much of a shift they block, for a part t ≤ 1/2 of it.

        A trip longer than 1 − t leaves no room for one longer than t, so it counts as a vehicle. Of the others that
        are longer than t, at most k share a vehicle, and each counts 1/k. With two trips each, these rows are exact.
        """
        if self.instance.overtime or self.instance.max_trips == 1:
            return
        classes, part = np.arange(LENGTH_CLASSES), np.arange(1, LENGTH_CLASSES // 2 + 1)[:, None]
        together = np.minimum(self.instance.max_trips, (LENGTH_CLASSES - 1) // part)
        weights = np.where(classes >= LENGTH_CLASSES - part, 1, (classes >= part) / together)
        blocked = weights @ totals[self.length_class]
        if blocked.max() > totals[VEHICLES] + LEAST_VIOLATION:
            yield at_least([VEHICLES, *self.length_class], [1, *-weights[blocked.argmax()]], 0)

    def _on_deliveries(self, node: int, weights: Floats, lower: float) -> Row:
        return at_least(self.delivery[node, 1:], weights[1:], lower)


def at_least(terms: Iterable[int] | Ints, coefficients: Iterable[float] | Floats, lower: float) -> Row:
    return Row(np.array(terms, dtype=np.int64), np.array(coefficients, dtype=float), lower, math.inf)


@cache
def _roundings(demand: int, amounts: int) -> Floats:
    """Weights f with Σ f(q) ≥ 1 for all amounts q that add up to the demand, one row for each divisor δ.

    With demand = kδ + r and 0 < r ≤ δ, the function ⌊q/δ⌋ + min(q mod δ, r)/r is subadditive and never falls, and it
    is k + 1 at the demand. For δ = demand − 1 it says that an order takes one full delivery or two partial ones.
    """
    amount, rows = np.arange(amounts), []
    for divisor in np.arange(1, min(demand, amounts) + 0.25, 0.5):
        whole = math.ceil(demand / divisor) - 1
        rest = demand - whole * divisor
        rows.append((amount // divisor + np.minimum(amount % divisor, rest) / rest) / (whole + 1))
    return np.array(rows)
