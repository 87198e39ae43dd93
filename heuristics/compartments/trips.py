"""What the heuristics share: orders that fit one trip, and the way from a list of trips to a solution."""

import math
from collections.abc import Iterable

from ...problems.compartments.instance import Deliveries, MultiCompartment
from ...problems.compartments.legs import Legs, Stops
from ...problems.compartments.workdays import cheapest_days
from ...problems.routing.instance import SLACK


def full_loads(instance: MultiCompartment) -> tuple[list[Stops], dict[int, float]]:
    """Direct trips with a full vehicle for the orders that exceed one, and what is then left of every order."""
    trips: list[Stops] = []
    left = {}
    for node in instance.to_serve:
        direct = max(0, math.ceil((instance.demand[node] - SLACK / 2) / instance.capacity) - 1)
        direct *= instance.split_delivery
        trips += [[(node, instance.capacity)]] * direct
        left[node] = instance.demand[node] - direct * instance.capacity
    return trips, left


def priced(legs: Legs, trips: Iterable[Stops]) -> tuple[float, list[list[Stops]]]:
    """The trips shared out among vehicles, and the cost of that: infinite if one of them is too long for a shift."""
    instance, made = legs.instance, [stops for stops in trips if stops]
    lengths = [legs.length([node for node, _ in stops]) for stops in made]
    if max(lengths, default=0) > instance.longest_day:
        return math.inf, []
    days = cheapest_days(instance, lengths)
    cost = sum(instance.vehicle_cost(sum(lengths[trip] for trip in day)) for day in days)
    return cost, [[made[trip] for trip in day] for day in days]


def solution_of(legs: Legs, trips: Iterable[Stops]) -> Deliveries | None:
    cost, days = priced(legs, trips)
    return legs.deliveries(days) if cost < math.inf else None
