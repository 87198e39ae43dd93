"""A first solution at once, with no compiled code."""

from collections.abc import Iterator

import numpy as np

from ...problems.zones.instance import FleetPlan, MultiZone, infeasibility
from ...problems.zones.network import TOLERANCE, Network, Trip
from ...runtime.budget import Budget
from ...runtime.errors import Refusal
from .circulation import linked

# How much a unit of waiting for a window counts against a unit of distance.
WAIT_WEIGHT = 0.3


def nearest_neighbour(instance: MultiZone, budget: Budget) -> FleetPlan:
    """Extend each route by the customer nearest in place and time, then join the routes by the circulation."""
    return instance.network.plan(linked(instance.network, nearest_trips(instance), budget))


def nearest_trips(instance: MultiZone) -> list[Trip]:
    if reason := infeasibility(instance):
        raise Refusal(reason)
    return [trip for zone in instance.network.served_zones for trip in _trips(instance.network, zone)]


def _trips(network: Network, zone: int) -> Iterator[Trip]:
    waiting = network.members[zone]
    while len(waiting):
        here, clock, load, route = network.supply(zone), network.departure(zone), 0.0, list[int]()
        while len(waiting):
            steps = network.distances([here], waiting)[0]
            starts = np.maximum(clock + steps, network.ready[waiting])
            late = starts > network.due[waiting] + TOLERANCE
            barred = late | (load + network.demand[waiting] > network.capacity + TOLERANCE)
            if route and barred.all():
                break
            best = int(np.where(barred, np.inf, steps + WAIT_WEIGHT * (starts - clock - steps)).argmin())
            here, waiting = int(waiting[best]), np.delete(waiting, best)
            clock, load = starts[best] + network.service[here], load + network.demand[here]
            route.append(here)
        yield Trip(zone, tuple(route))
