"""How many trips and vehicles some orders need at least."""

import math
from collections.abc import Iterable

from ..routing.instance import SLACK
from .instance import MultiCompartment


class TripCount:
    """The fleet bound of Taşar (2016), section 3.3, for a growing set of customers.

    Product p needs ⌈D_p / largest compartment⌉ compartments, and a trip has only so many. The trips also hold the
    total. Unless orders may be split, no two orders of more than half a vehicle share a trip.
    """

    def __init__(self, instance: MultiCompartment) -> None:
        self.instance = instance
        self._loads = [0.0] * len(instance.products)
        self._compartments = [0] * len(instance.products)
        self._total = 0.0
        self._customers = self._large = 0

    def add(self, node: int) -> None:
        instance = self.instance
        demand, product = instance.demand[node], instance.product[node]
        self._loads[product] += demand
        self._compartments[product] = whole_units(self._loads[product], instance.sizes[0])
        self._total += demand
        self._customers += 1
        self._large += not instance.split_delivery and demand > instance.capacity / 2 + SLACK

    @property
    def fewest(self) -> int:
        per_trip = len(self.instance.sizes)
        by_compartments = math.ceil(sum(self._compartments) / per_trip)
        by_total = whole_units(self._total, self.instance.capacity + SLACK * len(self._loads))
        return max(min(1, self._customers), by_compartments, by_total, self._large)


def whole_units(amount: float, unit: float) -> int:
    """How many units hold the amount, if each may be overfilled by the checker's allowance."""
    return max(0, math.ceil((amount - SLACK) / (unit + 2 * SLACK) - 1e-9))


def fewest_trips(instance: MultiCompartment, nodes: Iterable[int] | None = None) -> int:
    """A least number of trips that deliver to these customers, or to all."""
    count = TripCount(instance)
    for node in instance.to_serve if nodes is None else nodes:
        count.add(node)
    return count.fewest


def fewest_vehicles(instance: MultiCompartment) -> int:
    return math.ceil(fewest_trips(instance) / instance.max_trips)
