"""Sharing given trips out among vehicles."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

from .instance import MultiCompartment

SEARCH_QUOTA = 200_000


class Sharing(NamedTuple):
    """`days` holds the positions of each vehicle's trips. `excess` is the distance beyond the limit, over all."""

    days: list[list[int]]
    excess: float
    proven: bool
    """Whether no sharing among as many vehicles has less excess."""


def share_out(
    lengths: Sequence[float],
    vehicles: int,
    most_trips: int,
    limit: float,
    quota: int = SEARCH_QUOTA,
    start: list[list[int]] | None = None,
) -> Sharing:
    """The sharing with the least excess that `quota` steps find, or `start`. There must be a place for every trip.

    With two trips each, pairing the longest with the shortest is best, because the excess is convex.
    """
    order = sorted(range(len(lengths)), key=lambda trip: -lengths[trip])
    if most_trips <= 2 or vehicles >= len(order):
        days = [[trip] for trip in order[:vehicles]]
        for day, trip in zip(reversed(days), order[vehicles:], strict=False):
            day.append(trip)
        return Sharing(days, _excess(days, lengths, limit), True)
    days = [[] for _ in range(vehicles)]
    least_busy = [(0.0, vehicle) for vehicle in range(vehicles)]
    for trip in order:
        driven, vehicle = heapq.heappop(least_busy)
        days[vehicle].append(trip)
        if len(days[vehicle]) < most_trips:
            heapq.heappush(least_busy, (driven + lengths[trip], vehicle))
    days = min(days, start or days, key=lambda each: _excess(each, lengths, limit))
    return _Backtracking(lengths, order, most_trips, limit, days).run(quota)


def cheapest_days(instance: MultiCompartment, lengths: Sequence[float], quota: int = 2000) -> list[list[int]]:
    """A cheap way to make these trips, each of which fits a shift by itself; the cheapest, up to two trips each.

    With overtime the fewest vehicles are best: a trip never costs more in overtime than in a vehicle of its own.
    """
    fewest = math.ceil(len(lengths) / instance.max_trips)
    if instance.overtime:
        return share_out(lengths, fewest, instance.max_trips, instance.reach, quota).days
    too_few, enough = max(fewest, int(sum(lengths) / instance.longest_day)) - 1, len(lengths)
    days = [[trip] for trip in range(enough)]
    while enough - too_few > 1:
        vehicles = (too_few + enough) // 2
        sharing = share_out(lengths, vehicles, instance.max_trips, instance.longest_day, quota)
        if sharing.excess > 0:
            too_few = vehicles
        else:
            enough, days = vehicles, sharing.days
    return days


def _excess(days: list[list[int]], lengths: Sequence[float], limit: float) -> float:
    return sum(max(0.0, sum(lengths[trip] for trip in day) - limit) for day in days)


class _Backtracking:
    """Branch and bound that places the trips, longest first."""

    DEEPEST = 500

    def __init__(
        self, lengths: Sequence[float], order: list[int], most_trips: int, limit: float, start: list[list[int]]
    ) -> None:
        self.lengths, self.order, self.most_trips, self.limit = lengths, order, most_trips, limit
        self.best, self.least = start, _excess(start, lengths, limit)
        self.days: list[list[int]] = [[] for _ in start]
        self.driven = [0.0] * len(start)
        self.steps_left = 0

    def run(self, quota: int) -> Sharing:
        self.steps_left = quota if len(self.order) <= self.DEEPEST else 0
        self._place(0, 0.0, sum(self.lengths))
        return Sharing(self.best, self.least, self.steps_left >= 0)

    def _place(self, placed: int, excess: float, to_place: float) -> None:
        open_days = [vehicle for vehicle, day in enumerate(self.days) if len(day) < self.most_trips]
        room = sum(max(0.0, self.limit - self.driven[vehicle]) for vehicle in open_days)
        if excess + max(0.0, to_place - room) >= self.least * (1 - 1e-12):
            return
        if placed == len(self.order):
            self.best, self.least = [day.copy() for day in self.days], excess
            return
        trip = self.order[placed]
        different = {(self.driven[vehicle], len(self.days[vehicle])): vehicle for vehicle in open_days}
        for (before, _), vehicle in sorted(different.items()):
            self.steps_left -= 1
            if self.steps_left < 0:
                return
            after = self.driven[vehicle] = before + self.lengths[trip]
            self.days[vehicle].append(trip)
            added = max(0.0, after - self.limit) - max(0.0, before - self.limit)
            self._place(placed + 1, excess + added, to_place - self.lengths[trip])
            self.days[vehicle].pop()
            self.driven[vehicle] = before
