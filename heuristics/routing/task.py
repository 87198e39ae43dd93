"""What the local search solves, as plain arrays, and the form of its answer."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints

# By how much a load, a time or a group's weight may miss its limit; the checkers allow more.
TOLERANCE = 1e-7

Pattern = tuple[int, ...]


class Trip(NamedTuple):
    """From the depot and back. `day` and `vehicle` count from 0, and customers are rows of the distance matrix."""

    day: int
    vehicle: int
    customers: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Windows:
    """Service starts between `ready` and `due`. Trips leave at time 0 and are back by `due[0]`."""

    ready: Floats
    due: Floats


@dataclass(frozen=True, eq=False)
class Prizes:
    """An `optional` customer may be left out at the cost of its `profit`.

    The visited `weight` of the customers in group g, counted from 0, must reach `quotas[g]`.
    """

    optional: Bools
    profit: Floats
    group: Ints
    weight: Floats
    quotas: Floats


@dataclass(frozen=True, eq=False)
class Task:
    """Minimise the cost of distance, vehicles, overtime and lost profits. Arrays are by node, with the depot first."""

    distances: Floats
    """Finite, with a zero diagonal. They are the travel times too."""
    demand: Floats
    compartments: Sequence[float]
    """Their sizes. Each holds one product, so a plain capacity is one compartment and no `product`."""
    product: Ints | None = None
    vehicles: int | None = None
    """The limit for each day."""
    trips: int = 1
    """The limit for each vehicle."""
    fixed_cost: float = 0.0
    cost_per_distance: float = 1.0
    shift: float = math.inf
    """The limit on distance plus service, over all the trips of a vehicle."""
    overtime_cost: float | None = None
    """The price of a unit beyond the shift; None forbids overtime."""
    service: Floats | None = None
    windows: Windows | None = None
    single_customer_routes: bool = True
    days: int = 1
    patterns: Sequence[Sequence[Pattern]] | None = None
    """The sets of days on which each node may be visited; the depot's entry is ignored."""
    prizes: Prizes | None = None

    def __post_init__(self) -> None:
        if self.windows and self.trips > 1:
            raise ValueError("time windows need one trip per vehicle")
        if self.prizes and self.patterns:
            raise ValueError("prizes do not combine with visit patterns")

    @property
    def customers(self) -> int:
        return len(self.demand) - 1

    @cached_property
    def service_times(self) -> Floats:
        return np.zeros(len(self.demand)) if self.service is None else self.service

    def patterns_of(self, customer: int) -> Sequence[Pattern]:
        return self.patterns[customer] if self.patterns else [(0,)]

    def renumbered(self, trips: Sequence[Trip]) -> list[Trip]:
        """A caller's trips with each day's vehicles counted from 0; kernels check no index, so these are checked."""
        numbers: list[dict[int, int]] = [{} for _ in range(self.days)]
        visits = [(trip.day, customer) for trip in trips for customer in trip.customers]
        for day, customer in visits:
            if not (1 <= customer <= self.customers and any(day in days for days in self.patterns_of(customer))):
                raise ValueError(f"the start visits customer {customer} on day {day}, which the task does not allow")
        if len(set(visits)) < len(visits):
            raise ValueError("the start visits a customer twice on one day")
        renumbered = [
            trip._replace(vehicle=numbers[trip.day].setdefault(trip.vehicle, len(numbers[trip.day])))
            for trip in trips
            if trip.customers
        ]
        workloads = Counter((trip.day, trip.vehicle) for trip in renumbered)
        if max(map(len, numbers)) > (self.vehicles or math.inf) or max(workloads.values(), default=0) > self.trips:
            raise ValueError("the start has more vehicles or trips than the task allows")
        return renumbered
