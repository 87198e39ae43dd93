"""The distances that a solution pays between two deliveries.

With split delivery a trip may pass a customer and leave nothing, so it takes the shortest way through customers.
Legs then obey the triangle inequality whatever the input, and a trip never needs to deliver twice at one place.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...runtime.arrays import Floats, Ints
from .instance import Deliveries, MultiCompartment, Trip

# Beyond this, only the legs to and from the depot are shortened, and no exact method or bound may rely on the others.
MOST_FOR_ALL_PAIRS = 500
NOISE = 1e-12

Stops = Sequence[tuple[int, float]]
"""A trip as (customer, amount) pairs."""


class Legs:
    def __init__(self, instance: MultiCompartment) -> None:
        self.instance = instance
        self._straight = instance.distances is None and instance.rounding == "none"

    @property
    def exact(self) -> bool:
        """Whether no solution can get from one node to another more cheaply than `matrix` says."""
        return self._straight or not self.instance.split_delivery or len(self.instance.customers) <= MOST_FOR_ALL_PAIRS

    @property
    def matrix(self) -> Floats:
        return self._detours[0] if self._has_detours else self.instance.matrix

    @cached_property
    def outward(self) -> Floats:
        """By node, the shortest way from the depot. No trip gets there sooner, with split delivery or without."""
        return self.instance.matrix[0] if self._straight else _shortest_from_depot(self.instance.matrix)[0]

    @cached_property
    def homeward(self) -> Floats:
        return self.outward if self.instance.symmetric else _shortest_from_depot(self.instance.matrix.T)[0]

    def length(self, customers: Sequence[int]) -> float:
        matrix = self.matrix
        return float(sum(matrix[leg] for leg in pairwise((0, *customers, 0))))

    def deliveries(self, days: Iterable[Iterable[Stops]]) -> Deliveries:
        """The solution in which each vehicle, in turn, makes these trips; customers passed on the way get nothing."""
        busy = filter(None, ([stops for stops in day if stops] for day in days))
        trips = (self._trip(stops, vehicle) for vehicle, day in enumerate(busy, 1) for stops in day)
        return Deliveries(routes=tuple(trips))

    def stops(self, trip: Trip) -> Stops:
        """The trip's deliveries, one for each customer, without the customers that it only passes."""
        if not self.instance.split_delivery or trip.amounts is None:
            return [(node, self.instance.demand[node]) for node in trip.customers if node in self._to_serve]
        received: dict[int, float] = {}
        for node, amount in zip(trip.customers, trip.amounts, strict=True):
            if amount > 0 and node in self._to_serve:
                received[node] = received.get(node, 0.0) + amount
        return list(received.items())

    @cached_property
    def _to_serve(self) -> frozenset[int]:
        return frozenset(self.instance.to_serve)

    @property
    def _has_detours(self) -> bool:
        return self.instance.split_delivery and not self._straight

    def _trip(self, stops: Stops, vehicle: int) -> Trip:
        if not self.instance.split_delivery:
            return Trip(customers=tuple(int(node) for node, _ in stops), vehicle=vehicle)
        passed: list[tuple[int, float]] = []
        for (start, _), (end, amount) in pairwise([(0, 0.0), *stops, (0, 0.0)]):
            passed += [(node, 0.0) for node in self._between(start, end)]
            passed.append((int(end), float(amount)))
        customers, amounts = zip(*passed[:-1], strict=True)
        return Trip(customers=customers, amounts=amounts, vehicle=vehicle)

    def _between(self, start: int, end: int) -> list[int]:
        via = int(self._detours[1][start, end]) if self._has_detours else 0
        return [*self._between(start, via), via, *self._between(via, end)] if via else []

    @cached_property
    def _detours(self) -> tuple[Floats, Ints]:
        """The legs, and a customer on the way of each, or 0 if it is direct."""
        legs = self.instance.matrix.copy()
        via = np.zeros(legs.shape, dtype=np.int16)
        if not self.exact:
            legs[0], via[0] = _shortest_from_depot(self.instance.matrix)
            legs[:, 0], via[:, 0] = _shortest_from_depot(self.instance.matrix.T)
            return legs, via
        for node in range(1, len(legs)):
            detour = legs[:, node, None] + legs[node]
            shorter = detour < legs * (1 - NOISE)
            legs[shorter], via[shorter] = detour[shorter], node
        return legs, via


def _shortest_from_depot(matrix: Floats) -> tuple[Floats, Ints]:
    """Dijkstra's method on a dense matrix, where a zero is a distance: lengths, and the node before each."""
    lengths, before = matrix[0].copy(), np.zeros(len(matrix), dtype=np.int16)
    settled = np.zeros(len(matrix), dtype=bool)
    settled[0] = True
    for _ in range(len(matrix) - 1):
        node = int(np.where(settled, np.inf, lengths).argmin())
        settled[node] = True
        shorter = lengths[node] + matrix[node] < lengths * (1 - NOISE)
        lengths[shorter], before[shorter] = lengths[node] + matrix[node, shorter], node
    return lengths, before
