"""Two trips to a vehicle, without listing the pairs.

The best way to make N trips with V vehicles adds 2V − N trips of no length and pairs the longest with the shortest.
Let T be the distance of a shift, and G(t) the number of trips longer than t. For t from T/2 to T,

    clash(t) = G(t) + G(T − t) − 2V

is then, where it is positive, how many trips longer than t have a partner longer than T − t.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ....problems.compartments.instance import Deliveries, MultiCompartment, Trip
from ....problems.compartments.listing import Workday, day_length, workdays
from ....problems.compartments.workdays import share_out
from ....runtime.arrays import Floats
from ....runtime.errors import Refusal
from ...block import Block, Expression, PyomoBlock, PyomoModel
from ...separator import Cut, Point, Separator
from .workdays import Workdays


class PairedTrips(Workdays):
    """take[w] counts the single trip `listed[w]`, and count ≤ trips ≤ 2 · count."""

    provides = ("workdays", "paired trips")

    def listed(self, instance: MultiCompartment) -> list[Workday]:
        return workdays(instance, most_trips=1, shortest_only=False)

    def accept(self, instance: Any) -> None:
        if instance.max_trips != 2:
            raise Refusal("it gives each vehicle up to two trips")
        super().accept(instance)

    def count_vehicles(self, b: PyomoBlock) -> None:
        b.enough = pyo.Constraint(expr=b.trips <= 2 * b.count)
        b.all_busy = pyo.Constraint(expr=b.count <= b.trips)

    def as_listed(self, solution: Deliveries) -> list[list[Trip]]:
        return [[trip] for trip in solution.routes]

    def taken(self, b: PyomoBlock) -> list[Workday]:
        trips = [trip for (trip,) in super().taken(b)]
        days = share_out([trip.length for trip in trips], round(b.count.value), 2, np.inf).days
        return [tuple(trips[number] for number in day) for day in days]


class PairsWithinShift(Block):
    """clash(t) ≤ 0 for every t, added on demand."""

    role = "working-time"
    needs = ("paired trips",)
    uses = ("shift",)

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        clashes = _Clashes(m, instance.longest_day)

        def separate(point: Point) -> Iterator[Cut]:
            worst = clashes.at(point).argmax()
            yield Cut(clashes.variables, clashes.over(np.arange(len(clashes.middles)) == worst), upper=0)

        return [Separator("pairs", separate)]


class PairsWithOvertime(Block):
    """speed · minutes ≥ Σ_w max(0, length[w] − T) · take[w] + ∫_A clash(t) dt for every set A, added on demand.

    cost = fixed_cost / shift · minutes     (1′)
    """

    role = "working-time"
    needs = ("paired trips",)
    uses = ("shift", "overtime")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.total = pyo.Var(within=pyo.NonNegativeReals)

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return m.fixed_cost / m.shift * b.total

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        driven = (sum(instance.route_length(trip.customers) for trip in day) for day in solution.by_vehicle().values())
        b.total.set_value(sum(max(0.0, distance / m.speed - m.shift) for distance in driven))

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        clashes = _Clashes(m, instance.reach)
        alone = np.append(np.maximum(0, clashes.lengths - instance.reach), 0)

        def separate(point: Point) -> Iterator[Cut]:
            beyond = alone + clashes.over(clashes.widths * (clashes.at(point) > 1e-6))
            yield Cut([*clashes.variables, b.total], np.append(beyond / m.speed, -1), upper=0)

        return [Separator("pairs", separate)]


class _Clashes:
    """clash(t) is constant on each stretch between the values of t where some trip starts or stops to count."""

    def __init__(self, m: PyomoModel, limit: float) -> None:
        self.variables = [*m.vehicles.take.values(), m.vehicles.count]
        self.lengths = np.array([day_length(day) for day in m.vehicles.listed], dtype=float)
        ends = np.unique(np.clip([0, limit, *self.lengths, *(limit - self.lengths)], limit / 2, limit))
        self.middles, self.widths = (ends[1:] + ends[:-1]) / 2, np.diff(ends)
        # A trip counts in G(t) on the stretches before the first index, and in G(T − t) from the second on.
        self._until = np.searchsorted(self.middles, self.lengths)
        self._from = np.searchsorted(self.middles, limit - self.lengths, side="right")

    def at(self, point: Point) -> Floats:
        """The clash on each stretch."""
        *taken, vehicles = point.of(self.variables)
        ended, begun = (np.bincount(index, taken, len(self.middles) + 1) for index in (self._until, self._from))
        return np.asarray(sum(taken) + np.cumsum(begun - ended)[:-1] - 2 * vehicles)

    def over(self, weights: Any) -> Floats:
        """The coefficients of the variables in a weighted sum of the stretches' clashes."""
        before = np.append(0, np.cumsum(weights))
        return np.append(before[self._until] + before[-1] - before[self._from], -2.0 * before[-1])
