"""What counting alone proves: how many routes are needed, and that some instances have no solution."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from ...runtime.arrays import Floats, Ints
from .instance import SLACK, FleetInstance
from .periodic import PeriodicInstance
from .reach import earliest_from_depot

MOST_DAYS_FOR_ALL_SUBSETS = 6


def infeasibility(instance: FleetInstance) -> str | None:
    """Why the instance has no solution, for problems in which the patterns alone say who must be visited."""
    reason = unservable(instance, np.flatnonzero(least_visits(instance)).tolist())
    for days in _day_sets(instance):
        reason = reason or overloaded(instance, least_visits(instance, days), days)
    return reason


def least_visits(instance: FleetInstance, days: Sequence[int] | None = None) -> Ints:
    """By node, how often it must be visited on these days; by default, in the whole period."""
    if not isinstance(instance, PeriodicInstance):
        return np.array([0] + [1] * len(instance.customers))
    chosen = set(days or range(1, instance.days + 1))
    return np.array([0, *(min(len(chosen.intersection(p)) for p in each.patterns) for each in instance.customers)])


def fewest_routes(demands: Floats, capacity: float) -> int:
    """A lower bound on the routes that carry these demands: L2 of Martello and Toth (1990).

    Demands over half the capacity need a route each. For any size s up to that half, the demands from s to the half
    must fit beside those large ones that leave room for s, or else on further routes.
    """
    shares = np.sort(demands) / (capacity + SLACK)
    before = np.concatenate([[0.0], np.cumsum(shares)])
    small = int(np.searchsorted(shares, 0.5, side="right"))
    first = np.arange(small)
    with_room = np.maximum(small, np.searchsorted(shares, 1 - shares[first] + 1e-12, side="right"))
    overflow = before[with_room] - before[first] - (with_room - small)
    further = math.ceil(overflow.max(initial=0.0) - 1e-9)
    return max(len(shares) - small + further, min(len(shares), 1))


def unservable(instance: FleetInstance, required: Sequence[int]) -> str | None:
    """Why no route at all can visit one of the required customers."""
    demand, room = instance.nodes.demand, instance.capacity + SLACK
    lightest = (np.argsort(demand[1:])[:2] + 1).tolist()
    for node in required:
        who = instance.describe(node)
        if demand[node] > room:
            return f"{who} orders {demand[node]:g}, and the capacity is {instance.capacity:g}"
        shares_a_route = any(other != node and demand[node] + demand[other] <= room for other in lightest)
        if not (instance.single_customer_routes or shares_a_route):
            return f"{who} can share a route with nobody, and single_customer_routes is false"
    return _out_of_reach(instance, required) if instance.has_windows or instance.has_duration else None


def overloaded(instance: FleetInstance, visits: Ints, days: Sequence[int] = (1,)) -> str | None:
    """Why the routes of these days cannot make `visits`, which are counts by node."""
    demands = np.repeat(instance.nodes.demand, visits)
    needed, available = fewest_routes(demands, instance.capacity), instance.most_routes * len(days)
    if needed <= available:
        return None
    when = (
        f" on day{'s' * (len(days) > 1)} {', '.join(map(str, days))}" if isinstance(instance, PeriodicInstance) else ""
    )
    limit = "the fleet makes" if instance.most_routes == instance.vehicles else "routes of two or more customers number"
    return (
        f"the orders{when} come to at least {demands.sum():g} and need at least {needed} routes of capacity "
        f"{instance.capacity:g}, but {limit} at most {available}"
    )


def _out_of_reach(instance: FleetInstance, required: Sequence[int]) -> str | None:
    nodes, departure = instance.nodes, instance.depot.ready
    starts = earliest_from_depot(instance.matrix, nodes.service, nodes.ready)
    returns = starts + nodes.service + earliest_from_depot(instance.matrix.T, nodes.service)
    for node in required:
        if starts[node] > nodes.due[node] + 2 * SLACK:
            return (
                f"{instance.describe(node)} is due at {instance.customers[node - 1].due:g}, "
                f"and cannot be reached before {departure + starts[node]:g}"
            )
        if returns[node] > nodes.due[0] + 2 * SLACK:
            return (
                f"a route to {instance.describe(node)} and back takes at least {returns[node]:g}, "
                f"and max_duration and the depot's window leave {nodes.due[0]:g}"
            )
    return None


def _day_sets(instance: FleetInstance) -> Iterator[tuple[int, ...]]:
    days = list(instance.customers_by_day)
    for size in range(1, len(days) + 1):
        if size in (1, len(days)) or len(days) <= MOST_DAYS_FOR_ALL_SUBSETS:
            yield from combinations(days, size)
