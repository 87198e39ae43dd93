"""An instance as arrays, with the one best way from each customer to each later supply point."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from ..routing.instance import SLACK

if TYPE_CHECKING:
    from .instance import FleetPlan, MultiZone

# What solvers allow for rounding noise: less than the checker does.
TOLERANCE = SLACK / 2
END_OF_DAY = 0


class Trip(NamedTuple):
    """A route, and the zone that its vehicle serves next."""

    zone: int
    customers: tuple[int, ...]
    next_zone: int = END_OF_DAY


class Network:
    """Node 0 is the main depot, nodes 1 to n are the customers, then come the supply points and the stations.

    Arrays by node: `points`, `zone`, `demand`, `ready`, `due` and `service`. A supply point is ready and due when
    it opens, and its service is the loading. A customer's `ready` is raised to the earliest arrival there.
    Arrays by zone, where 0 stands for the end of the day: `opens`, `max_wait` and `members`. No limit is infinite.
    """

    def __init__(self, instance: "MultiZone") -> None:
        customers, supply, stations = instance.customers, instance.supply_points, instance.waiting_stations
        self.capacity, self.fixed_cost = instance.capacity, instance.fixed_cost
        self.customers = range(1, len(customers) + 1)
        self.zones = range(1, len(supply) + 1)
        self.stations = range(1 + len(customers) + len(supply), 1 + len(customers) + len(supply) + len(stations))

        def by_node(*values: float) -> Floats:
            return np.array([0, *values, *[0] * (self.stations.stop - 1 - len(values))], dtype=float)

        self.points = np.array([(0, 0), *(site.point for site in (*customers, *supply, *stations))], dtype=float)
        self.zone: Ints = by_node(*(each.zone for each in customers), *self.zones).astype(np.int64)
        self.opens = np.array([math.inf, *(point.opens for point in supply)])
        self.max_wait = np.array([math.inf, *(_limit(point.max_wait) for point in supply)])
        self.demand = by_node(*(each.demand for each in customers))
        self.service = by_node(*(each.service for each in customers), *(point.loading for point in supply))
        self.ready = by_node(*(each.ready for each in customers), *self.opens[1:])
        self.due = by_node(*(_limit(each.due) for each in customers), *self.opens[1:])
        zone_of_customer = self.zone[1 : self.customers.stop]
        self.members: list[Ints] = [1 + np.flatnonzero(zone_of_customer == zone) for zone in range(self.zones.stop)]
        self.served_zones = sorted((zone for zone in self.zones if len(self.members[zone])), key=self.opens.__getitem__)
        for zone in self.served_zones:
            members = self.members[zone]
            arrival = self.departure(zone) + self.distances([self.supply(zone)], members)[0]
            self.ready[members] = np.maximum(self.ready[members], np.minimum(arrival, self.due[members]))

    def supply(self, zone: int) -> int:
        """The node of a zone's supply point."""
        return len(self.customers) + zone

    def departure(self, zone: int) -> float:
        return float(self.opens[zone] + self.service[self.supply(zone)])

    def distance(self, start: int, end: int) -> float:
        return math.dist(self.points[start], self.points[end])

    def distances(self, starts: Sequence[int] | Ints, ends: Sequence[int] | Ints) -> Floats:
        offsets = self.points[np.asarray(starts, int), None] - self.points[np.asarray(ends, int)]
        return np.asarray(np.hypot(offsets[..., 0], offsets[..., 1]))

    def may_follow(self, zone: int) -> Bools:
        """For each pair of the zone's members, whether the windows let the second come right after the first."""
        members = self.members[zone]
        arrival = (self.ready + self.service)[members, None] + self.distances(members, members)
        return np.asarray((arrival <= self.due[members] + TOLERANCE) & ~np.eye(len(members), dtype=bool))

    @cached_property
    def legs(self) -> Floats:
        """`legs[c, s]` is the length of the move from last customer c to the supply point of s; infinite if none.

        A vehicle may stay at c until `due + service`, so whether it can go directly without arriving too early does
        not depend on the rest of its trip. The direct way is the shortest and quickest; if it is closed, the way by
        the station with the least detour is. A trip that is done at time t can make the move if
        t + legs[c, s] ≤ opens[s]. The end of the day costs nothing.
        """
        legs = np.full((self.customers.stop, self.zones.stop), np.inf)
        legs[:, END_OF_DAY] = 0
        supplies = [self.supply(zone) for zone in self.zones]
        from_stations = self.distances(supplies, self.stations)
        for zone in self.served_zones:
            members = self.members[zone]
            directly, to_stations = self.distances(members, supplies), self.distances(members, self.stations)
            earliest = self.ready[members] + self.service[members]
            for later in self.later_zones(zone):
                leg = directly[:, later - 1].copy()
                early = self._too_early(members, leg, later)
                leg[early] = (to_stations[early] + from_stations[later - 1]).min(axis=1, initial=np.inf)
                legs[members, later] = np.where(earliest + leg <= self.opens[later] + TOLERANCE, leg, np.inf)
        return legs

    def later_zones(self, zone: int) -> list[int]:
        return [later for later in self.served_zones if self.opens[later] > self.opens[zone]]

    def station(self, customer: int, zone: int) -> int | None:
        """The number of the station on the move that `legs` measures, or None if it is direct."""
        if zone == END_OF_DAY or not self._too_early(customer, self.distance(customer, self.supply(zone)), zone):
            return None
        return 1 + int(self.distances([customer, self.supply(zone)], self.stations).sum(axis=0).argmin())

    def length_and_finish(self, trip: Trip) -> tuple[float, float]:
        """The distance up to the last customer, and the earliest time at which service there ends."""
        here, clock, length = self.supply(trip.zone), self.departure(trip.zone), 0.0
        for customer in trip.customers:
            step = self.distance(here, customer)
            here, length = customer, length + step
            clock = max(clock + step, self.ready[customer]) + self.service[customer]
        return length, float(clock)

    def cost(self, trips: Iterable[Trip]) -> float:
        """Each vehicle ends its day once, so the trips that end one carry the fixed cost."""
        return sum(
            self.length_and_finish(trip)[0]
            + (float(self.legs[trip.customers[-1], trip.next_zone]) if trip.next_zone else self.fixed_cost)
            for trip in trips
        )

    def plan(self, trips: Iterable[Trip], stations: Mapping[int, int | None] | None = None) -> "FleetPlan":
        """Hand each trip to a vehicle that has come to its zone, or else to a new one.

        `stations` gives the station after each last customer; by default the moves are those of `legs`.
        """
        from .instance import FleetPlan, ZoneRoute

        arrived: dict[int, deque[int]] = defaultdict(deque)
        routes, fleet = [], 0
        for zone, customers, next_zone in sorted(trips, key=lambda trip: (self.opens[trip.zone], trip)):
            if not arrived[zone]:
                fleet += 1
                arrived[zone].append(fleet)
            vehicle = arrived[zone].popleft()
            arrived[next_zone].append(vehicle)
            station = stations[customers[-1]] if stations else self.station(customers[-1], next_zone)
            routes.append(ZoneRoute(vehicle=vehicle, zone=zone, customers=customers, station=station))
        return FleetPlan(routes=tuple(sorted(routes, key=lambda route: route.vehicle)))

    def _too_early(self, customers: int | Ints, leg: float | Floats, zone: int) -> Bools:
        latest_arrival = self.due[customers] + self.service[customers] + leg
        return np.asarray(latest_arrival < self.opens[zone] - self.max_wait[zone] - TOLERANCE)


def _limit(value: float | None) -> float:
    return math.inf if value is None else value
