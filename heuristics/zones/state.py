"""A solution in the form that the ruin-and-recreate kernels work on."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from ...problems.zones.network import END_OF_DAY, Network, Trip
from ...runtime.arrays import Floats, Ints
from . import lists
from .circulation import circulate, vehicle_prices
from .lists import DONE, KEPT_NEXT, LAST, LENGTH, NEXT, NEXT_ZONE, NONE, SIZE

NEIGHBOURS = 40


class State:
    """`zone_at` and `customer_at` give the network's numbers for those of the kernels."""

    def __init__(self, network: Network, trips: Sequence[Trip]) -> None:
        self.network = network
        self.zone_at = np.array([END_OF_DAY, *network.served_zones])
        self.customer_at = np.concatenate([network.members[zone] for zone in network.served_zones])
        self.sizes = np.array([len(network.members[zone]) for zone in self.zone_at])
        self._zone_number = np.zeros(network.zones.stop, dtype=np.int64)
        self._zone_number[self.zone_at] = range(len(self.zone_at))
        self._count = len(self.customer_at)
        self._zone_of_head = self._zone_number[network.zone[np.tile(self.customer_at, 2)]]
        self.city = self._city()
        self.load(trips)

    def load(self, trips: Sequence[Trip]) -> None:
        links, used = np.zeros((2 * self._count, lists.KEPT_NEXT_ZONE + 1), np.int32), np.zeros_like(self.sizes)
        links[:, NEXT] = NONE
        position = np.argsort(self.customer_at)
        next_zones = np.zeros(self._count, dtype=np.int64)
        for trip in trips:
            zone, stops = self._zone_number[trip.zone], position[np.array(trip.customers) - 1]
            slot = self.city.first[zone] + used[zone]
            links[[self._count + slot, *stops[:-1]], NEXT] = stops
            next_zones[slot] = self._zone_number[trip.next_zone]
            used[zone] += 1
        links[:, KEPT_NEXT] = links[:, NEXT]
        self.routes = lists.Routes(links, np.zeros((len(links), LENGTH + 1)), used)
        lists.redirect(self.city, self.routes, np.arange(self._count, len(links)), next_zones)

    def trips(self) -> list[Trip]:
        following, trips = self.routes.links[:, NEXT].tolist(), []
        for head in self._heads():
            stops = [following[head]]
            while following[stops[-1]] != NONE:
                stops.append(following[stops[-1]])
            zone, next_zone = self.zone_at[[self._zone_of_head[head], self.routes.links[head, NEXT_ZONE]]].tolist()
            trips.append(Trip(zone, tuple(self.customer_at[stops].tolist()), next_zone))
        return trips

    def shortage(self) -> Ints:
        """By zone, its routes less the vehicles that are sent there."""
        heads, zones = self._heads(), len(self.zone_at)
        shortage = np.bincount(self._zone_of_head[heads], minlength=zones)
        shortage -= np.bincount(self.routes.links[heads, NEXT_ZONE], minlength=zones)
        shortage[END_OF_DAY] = 0
        return shortage

    def circulate(self) -> tuple[float, Floats]:
        """Send the vehicles as the cheapest circulation does. Return the solution's cost, and the prices by zone."""
        heads = self._heads()
        lasts = self.routes.links[heads, LAST]
        zones, finishes = self.zone_at[self._zone_of_head[heads]], self.routes.levels[lasts, DONE]
        circulation = circulate(self.network, zones, self.customer_at[lasts], finishes)
        lists.redirect(self.city, self.routes, heads, self._zone_number[circulation.next_zones])
        cost = circulation.cost + float(self.routes.levels[heads, LENGTH].sum())
        return cost, vehicle_prices(self.network, circulation)[self.zone_at]

    def mean_step(self) -> float:
        """The mean distance driven per customer, the moves between zones included."""
        return float(self.routes.levels[:, lists.STEP].sum()) / self._count

    def _heads(self) -> Ints:
        return self._count + np.flatnonzero(self.routes.links[self._count :, SIZE])

    def _city(self) -> lists.City:
        network, count = self.network, self._count
        nodes = np.concatenate([self.customer_at, network.supply(0) + network.zone[self.customer_at]])
        places = np.column_stack([network.points, network.demand, network.ready, network.due, network.service])[nodes]
        places[count:, lists.READY] += places[count:, lists.SERVICE]
        first = np.concatenate([[0], np.cumsum(self.sizes)])
        neighbours = np.empty((count, min(NEIGHBOURS, self.sizes.max())), dtype=np.int32)
        for start, stop in pairwise(first[1:]):
            points = places[start:stop, [lists.X, lists.Y]]
            ranks = np.minimum(np.arange(1, neighbours.shape[1] + 1), stop - start)
            neighbours[start:stop] = start + KDTree(points).query(points, ranks)[1]
        legs = np.ascontiguousarray(network.legs[np.ix_(self.customer_at, self.zone_at)])
        return lists.City(places, legs, network.opens[self.zone_at], first, neighbours, float(network.capacity))
