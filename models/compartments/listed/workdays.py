"""A variable for each workday that a vehicle can make."""

from collections import Counter
from typing import Any, ClassVar

import pyomo.environ as pyo

from ....problems.base import require
from ....problems.compartments.instance import Deliveries, MultiCompartment, Trip, deliveries_of
from ....problems.compartments.legs import Legs
from ....problems.compartments.listing import ListedTrip, Workday, day_length, served_by, sets_of_one_product, workdays
from ....problems.routing.instance import SLACK
from ....runtime.errors import Refusal
from ...block import Block, Effect, Expression, PyomoBlock, PyomoModel


class Workdays(Block):
    """take[w] vehicles make `listed[w]`: up to max_trips trips that fit the compartments, and together the shift.

    cost = cost_per_distance · Σ length[w] · take[w]

    A trip is a set of customers, which it visits in the shortest order.
    """

    role = "vehicles"
    provides: ClassVar[tuple[str, ...]] = ("workdays",)
    uses = ("compartments", "shift", "multiple trips")
    shortest_only: ClassVar[bool] = False

    def listed(self, instance: MultiCompartment) -> list[Workday]:
        return workdays(instance, most_trips=instance.max_trips, shortest_only=self.shortest_only)

    def accept(self, instance: Any) -> None:
        self.listed(instance)

    def size(self, instance: Any) -> int:
        """For the rows on the orders too."""
        rows = 3 * sets_of_one_product(instance) if instance.split_delivery else 8
        return rows * len(self.listed(instance))

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        instance = m.instance.value
        b.listed = self.listed(instance)
        most = instance.most_routes if instance.split_delivery else 1
        b.take = pyo.Var(range(len(b.listed)), within=pyo.NonNegativeIntegers, bounds=(0, most))
        b.count = pyo.Var(within=pyo.NonNegativeIntegers)
        b.trips = pyo.Expression(expr=sum(len(day) * b.take[w] for w, day in enumerate(b.listed)))
        b.taken = lambda: self.taken(b)
        self.count_vehicles(b)

    def count_vehicles(self, b: PyomoBlock) -> None:
        b.counted = pyo.Constraint(expr=b.count == sum(b.take.values()))

    def as_listed(self, solution: Deliveries) -> list[list[Trip]]:
        """The trips that each variable stands for."""
        return list(solution.by_vehicle().values())

    def taken(self, b: PyomoBlock) -> list[Workday]:
        """The workday of each vehicle in a solved model."""
        return [day for w, day in enumerate(b.listed) for _ in range(round(b.take[w].value))]

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return sum(m.cost_per_distance * day_length(day) * b.take[w] for w, day in enumerate(b.listed))

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        legs, taken = Legs(instance), Counter[int]()
        serving: dict[frozenset[int], list[int]] = {}
        for w, day in enumerate(b.listed):
            serving.setdefault(served_by(day), []).append(w)
        for trips in self.as_listed(solution):
            served = frozenset(node for trip in trips for node, _ in legs.stops(trip))
            same = [w for w in serving.get(served, ()) if _stands_for(b.listed[w], trips, legs)]
            require(same, f"the workday of vehicle {trips[0].vehicle} is not listed, since a shorter one does the same")
            taken[same[0]] += 1
        for w, take in b.take.items():
            take.set_value(taken[w], skip_validation=True)
        b.count.set_value(len(solution.by_vehicle()))


class ShortestWorkdays(Workdays):
    """Only the shortest workday for each set of whole orders, since no other costs less."""

    effect = Effect.DOMINANCE
    shortest_only = True

    def accept(self, instance: Any) -> None:
        if instance.split_delivery:
            raise Refusal("with split delivery, workdays to the same customers differ in what they can bring")
        super().accept(instance)

    def fallback(self) -> Block:
        return Workdays()

    def conform(self, instance: Any, solution: Any) -> Deliveries:
        shortest = {served_by(day): day for day in self.listed(instance)}
        served = (frozenset(node for trip in day for node in trip.customers) for day in solution.by_vehicle().values())
        return deliveries_of([trip.customers for trip in shortest[customers]] for customers in served)


class ListedOvertime(Block):
    """cost = fixed_cost / shift · Σ max(0, length[w] / speed − shift) · take[w]     (1′)"""

    role = "working-time"
    needs = ("workdays",)
    uses = ("overtime",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        late = ((w, day_length(day) / m.speed - m.shift) for w, day in enumerate(m.vehicles.listed))
        b.total = pyo.Expression(expr=sum(minutes * m.vehicles.take[w] for w, minutes in late if minutes > 0))

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return m.fixed_cost / m.shift * b.total


def _stands_for(day: Workday, trips: list[Trip], legs: Legs) -> bool:
    """Whether each trip has a listed one of its own."""
    if not trips or len(day) != len(trips):
        return len(day) == len(trips)
    return any(
        _is_listed_as(trips[0], listed, legs) and _stands_for(day[:at] + day[at + 1 :], trips[1:], legs)
        for at, listed in enumerate(day)
    )


def _is_listed_as(trip: Trip, listed: ListedTrip, legs: Legs) -> bool:
    instance = legs.instance
    loads = instance.loads(trip.customers, trip.amounts)
    return (
        {node for node, _ in legs.stops(trip)} == set(listed.customers)
        and instance.route_length(trip.customers) <= listed.length * (1 + 1e-9)
        and all(load <= room + SLACK for load, room in zip(loads, listed.room, strict=False))
    )
