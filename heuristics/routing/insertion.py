"""Cheapest feasible insertion in numpy: a first solution in milliseconds, with nothing to compile."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Floats
from ...runtime.budget import Budget
from .task import TOLERANCE, Task, Trip


def insert_all(task: Task, budget: Budget) -> list[Trip] | None:
    """Insert the customers cluster by cluster; if they do not all fit, try other orders and even out the days.

    It takes one product, one trip per vehicle and no overtime, and leaves fixed costs out of its choices.
    """
    for attempt in _attempts(task):
        days = [_Day(task) for _ in range(task.days)]
        if _insert(task, days, attempt, budget) and all(day.join_lone_customers() for day in days):
            return [
                Trip(number, vehicle, tuple(route))
                for number, day in enumerate(days)
                for vehicle, route in enumerate(filter(None, day.routes))
            ]
        if budget.expired and task.customers > 200:
            break
    return None


class _Attempt(NamedTuple):
    order: list[int]
    openers: set[int]
    """The customers that should open a route."""
    spread: bool
    """Whether to choose patterns by the days' loads, and not by distance."""


def _attempts(task: Task) -> Iterator[_Attempt]:
    clusters = list(_clusters(task))
    order = [customer for cluster in clusters for customer in cluster]
    seeds = {cluster[0] for cluster in clusters}
    yield _Attempt(order, seeds if task.days == 1 and not task.prizes else set(), spread=False)
    if task.days > 1:
        yield _Attempt(order, set(), spread=True)
    has_choice = np.array([len(task.patterns_of(customer)) > 1 for customer in range(1, task.customers + 1)], bool)
    for key in [-task.demand, *([task.windows.due] if task.windows else [])]:
        yield _Attempt((1 + np.lexsort((key[1:], has_choice))).tolist(), set(), spread=True)


def _clusters(task: Task) -> Iterator[list[int]]:
    """The farthest customer that is left with its nearest, up to one vehicle's load, and so on."""
    left = np.arange(1, task.customers + 1)
    while len(left):
        seed = left[task.distances[0, left].argmax()]
        left = left[np.argsort(task.distances[seed, left], kind="stable")]
        size = max(1, int(np.searchsorted(np.cumsum(task.demand[left]), sum(task.compartments), side="right")))
        yield left[:size].tolist()
        left = left[size:]


def _insert(task: Task, days: list["_Day"], attempt: _Attempt, budget: Budget) -> bool:
    for customer in budget.watching(attempt.order):
        if task.prizes and task.prizes.optional[customer]:
            continue
        patterns = task.patterns_of(customer)
        if customer in attempt.openers and all(patterns) and days[0].take(customer, math.inf, only_new_route=True):
            continue
        offers = {day: days[day].offer(customer) for day in set().union(*patterns)}
        prices = {
            day: days[day].load if attempt.spread and price < math.inf else price for day, (price, _) in offers.items()
        }
        pattern = min(patterns, key=lambda pattern: sum(prices[day] for day in pattern))
        for day in pattern:
            if offers[day][0] == math.inf:
                return False
            days[day].insert(customer, offers[day][1])
    return task.prizes is None or _insert_optional(task, days[0])


def _insert_optional(task: Task, day: "_Day") -> bool:
    """First what the groups still need, by weight per unit of load; then whoever pays, by margin per unit of load.

    A customer who pays its share of a full round trip may open a route. Routes that end at a loss are given up.
    """
    assert task.prizes is not None
    prizes, load = task.prizes, task.demand + 1e-9 * sum(task.compartments)
    missing, waiting = prizes.quotas.copy(), prizes.optional.copy()
    if len(missing):
        np.subtract.at(missing, prizes.group[1:], np.where(waiting, 0, prizes.weight)[1:])
        for customer in (1 + np.argsort(-(prizes.weight / load)[1:], kind="stable")).tolist():
            if waiting[customer] and missing[prizes.group[customer]] > TOLERANCE and day.take(customer, math.inf):
                waiting[customer] = False
                missing[prizes.group[customer]] -= prizes.weight[customer]
    round_trips = task.distances[0] + task.distances[:, 0]
    margin = prizes.profit - round_trips * load / sum(task.compartments)
    for customer in (1 + np.argsort(-(margin / load)[1:], kind="stable")).tolist():
        if waiting[customer] and not day.take(customer, prizes.profit[customer]) and margin[customer] > 0:
            day.take(customer, math.inf, only_new_route=True)
    for route in day.routes:
        if waiting[route].all() and prizes.profit[route].sum() < task.distances[[0, *route], [*route, 0]].sum():
            route.clear()
    return bool((missing <= TOLERANCE).all())


class _Day:
    """One day's routes, as a table of their legs. Leg c leaves customer c, and leg n + 1 + r starts route r."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.routes: list[list[int]] = []
        self.load = 0.0
        nodes, legs = task.customers + 1, 2 * task.customers + 2
        self.ready = task.windows.ready if task.windows else np.zeros(nodes)
        self.due = task.windows.due.copy() if task.windows else np.full(nodes, math.inf)
        self.due[0] = min(self.due[0], task.shift)
        self.tail, self.head, self.route = np.zeros((3, legs), np.int64)
        self.length, self.leaves, self.latest = np.zeros((3, legs))
        self.room: Floats = np.full(legs, -math.inf)
        self._open_route()

    def offer(self, customer: int, only_new_route: bool = False) -> tuple[float, int]:
        """The shortest feasible detour, infinite if there is none, and its leg."""
        task = self.task
        legs = np.flatnonzero(self.room >= task.demand[customer] - TOLERANCE)
        if only_new_route:
            legs = legs[self.tail[legs] == self.head[legs]]
        there, onward = task.distances[self.tail[legs], customer], task.distances[customer, self.head[legs]]
        start = np.maximum(self.leaves[legs] + there, self.ready[customer])
        latest = np.minimum(self.due[customer], self.latest[legs] - onward - task.service_times[customer])
        detours = np.where(start <= latest + TOLERANCE, there + onward - self.length[legs], math.inf)
        return (float(detours.min()), int(legs[detours.argmin()])) if len(legs) else (math.inf, 0)

    def insert(self, customer: int, leg: int) -> None:
        number = int(self.route[leg])
        route = self.routes[number]
        route.insert(route.index(leg) + 1 if self.tail[leg] else 0, customer)
        self.load += self.task.demand[customer]
        self._tabulate(number)
        if self.routes[-1] and len(self.routes) < (self.task.vehicles or math.inf):
            self._open_route()

    def take(self, customer: int, worth: float, only_new_route: bool = False) -> bool:
        detour, leg = self.offer(customer, only_new_route)
        if detour < worth:
            self.insert(customer, leg)
        return detour < worth

    def join_lone_customers(self) -> bool:
        """Where a route needs two customers, bring each lone one the nearest that another route can spare."""
        lone = (route for route in self.routes if len(route) == 1)
        return self.task.single_customer_routes or all(map(self._bring_companion, lone))

    def _bring_companion(self, lone: list[int]) -> bool:
        nearness = self.task.distances[lone[0]]
        givers = [route for route in self.routes if route is not lone and len(route) != 2]
        spare = [(customer, route) for route in givers for customer in route]
        for customer, route in sorted(spare, key=lambda pair: nearness[pair[0]]):
            rest = [other for other in route if other != customer]
            for pair in ([lone[0], customer], [customer, lone[0]]):
                if self._is_feasible(pair) and self._is_feasible(rest):
                    lone[:], route[:] = pair, rest
                    return True
        return False

    def _is_feasible(self, route: list[int]) -> bool:
        time, previous = 0.0, 0
        for stop in (*route, 0):
            time = max(time + self.task.distances[previous, stop], self.ready[stop])
            if route and time > self.due[stop] + TOLERANCE:
                return False
            time, previous = time + self.task.service_times[stop], stop
        return bool(self.task.demand[route].sum() <= sum(self.task.compartments) + TOLERANCE)

    def _open_route(self) -> None:
        self.routes.append([])
        self._tabulate(len(self.routes) - 1)

    def _tabulate(self, number: int) -> None:
        """Times by running maxima: a stop is reached at its travel time so far, plus the longest wait before it."""
        task, route = self.task, self.routes[number]
        stops = np.array([0, *route, 0])
        legs = np.array([task.customers + 1 + number, *route])
        lengths, service = task.distances[stops[:-1], stops[1:]], task.service_times[stops]
        unhindered = np.concatenate([[0], np.cumsum(lengths + service[:-1])])
        earliest = unhindered + np.maximum.accumulate(self.ready[stops] - unhindered)
        latest = unhindered + np.minimum.accumulate((self.due[stops] - unhindered)[::-1])[::-1]
        self.tail[legs], self.head[legs], self.route[legs] = stops[:-1], stops[1:], number
        self.length[legs], self.leaves[legs], self.latest[legs] = lengths, (earliest + service)[:-1], latest[1:]
        self.room[legs] = sum(task.compartments) - task.demand[stops].sum()
