"""The listed workdays deliver every order."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import pyomo.environ as pyo

from ....problems.compartments.amounts import amounts_within
from ....problems.compartments.instance import Deliveries, MultiCompartment, deliveries_of
from ....problems.compartments.legs import Legs
from ....problems.compartments.listing import ListedTrip, served_by
from ...block import Block, Effect, Expression, PyomoBlock, PyomoModel


class Partition(Block):
    """Σ_{w serves i} take[w] = 1 for every customer i."""

    role = "orders"
    needs = ("workdays",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        serving = defaultdict(list)
        for w, day in enumerate(m.vehicles.listed):
            for i in served_by(day):
                serving[i].append(m.vehicles.take[w])
        # 0 · count keeps the row a row where no workday serves the customer.
        b.once = pyo.Constraint(m.to_serve, rule=lambda _, i: sum(serving[i]) + 0 * m.vehicles.count == 1)

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Deliveries:
        return deliveries_of([trip.customers for trip in day] for day in m.vehicles.taken())


class SplitCover(Block):
    """For each product p and each set U of its customers, the trips r can bring what U orders:

    Σ_r min(room[r, p], demand(U ∩ r)) · (vehicles that make r) ≥ demand(U)

    By the max-flow min-cut theorem amounts then exist, and a maximum flow finds them.
    """

    role = "orders"
    needs = ("workdays",)
    provides = ("split cover",)
    uses = ("split delivery",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        instance = m.instance.value
        b.making = defaultdict(list)
        for w, day in enumerate(m.vehicles.listed):
            for trip in day:
                b.making[trip].append(m.vehicles.take[w])
        b.brought = pyo.ConstraintList()
        for members in _product_sets(instance):
            brought = sum(most * sum(b.making[trip]) for trip, most in _bringing(m, instance, members))
            b.brought.add(brought + 0 * m.vehicles.count >= sum(m.demand[i] for i in members))

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Deliveries:
        days = m.vehicles.taken()
        stops = iter(amounts_within(instance, [trip for day in days for trip in day]))
        return Legs(instance).deliveries([next(stops) for _ in day] for day in days)


class RoundedCover(Block):
    """The rows of SplitCover in whole compartments of the largest size C, by rounding up:

    Σ_r ⌈min(room[r, p], demand(U ∩ r)) / C⌉ · (vehicles that make r) ≥ ⌈demand(U) / C⌉

    Also, U takes one trip that can bring all of its orders, which counts twice, or two others.
    """

    role = "rounded-cover"
    needs = ("split cover",)
    effect = Effect.CUT

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        instance = m.instance.value
        b.rounded = pyo.ConstraintList()
        for members in _product_sets(instance):
            bringing = [(sum(m.orders.making[trip]), most) for trip, most in _bringing(m, instance, members)]
            wanted, size = sum(m.demand[i] for i in members), instance.sizes[0]
            if bringing:
                compartments = sum(math.ceil(most / size) * made for made, most in bringing)
                b.rounded.add(compartments >= math.ceil(wanted / size - 1e-6))
                b.rounded.add(_whole_or_two(bringing, wanted) >= 2)


def _whole_or_two(bringing: list[tuple[Expression, float]], wanted: float) -> Expression:
    return sum((2 if most >= wanted - 1e-6 else 1) * made for made, most in bringing)


def _product_sets(instance: MultiCompartment) -> Iterator[frozenset[int]]:
    for product in range(len(instance.products)):
        customers = [i for i in instance.to_serve if instance.product[i] == product]
        for count in range(1, len(customers) + 1):
            yield from map(frozenset, combinations(customers, count))


def _bringing(m: PyomoModel, instance: MultiCompartment, members: frozenset[int]) -> Iterator[tuple[ListedTrip, float]]:
    """The trips that visit the set, each with the most that it can bring there."""
    product = instance.product[min(members)]
    for trip in m.orders.making:
        if visited := members.intersection(trip.customers):
            yield trip, min(trip.room[product], sum(instance.demand[i] for i in visited))
