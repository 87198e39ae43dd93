"""The cheapest way to move vehicles between fixed routes (the report's section 4.2), and its dual prices."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...problems.zones.network import END_OF_DAY, TOLERANCE, Network, Trip
from ...runtime.arrays import Floats, Ints
from ...runtime.budget import Budget
from ...runtime.errors import Refusal


class Circulation(NamedTuple):
    """`cost` is that of the moves and the vehicles. `legs[r, s]` is infinite where route r cannot go on to zone s."""

    next_zones: Ints
    cost: float
    legs: Floats


def circulate(network: Network, zones: Ints, lasts: Ints, finishes: Floats) -> Circulation:
    """Solve the minimum-cost flow (17) to (23) for routes given by zone, last customer and time of finishing.

    One unit flows through each route, so the flow is an assignment of routes to their successors, in which a pair
    saves the fixed cost of a vehicle and pays for the move. Moves go forward in time, so there is no cycle.
    """
    legs = network.legs[lasts]
    legs[finishes[:, None] + legs > network.opens + TOLERANCE] = np.inf
    changes = np.minimum(legs - network.fixed_cost, 0)[:, zones]
    routes, successors = linear_sum_assignment(changes)
    chosen = changes[routes, successors]
    next_zones = np.where(chosen < 0, zones[successors], END_OF_DAY)
    return Circulation(next_zones, network.fixed_cost * len(zones) + float(chosen.sum()), legs)


def vehicle_prices(network: Network, circulation: Circulation) -> Floats:
    """The largest optimal duals of the balance rows: what one more vehicle at each supply point would cost.

    That is the fixed cost, or else the cost of diverting some route to it and replacing that route at its old end.
    """
    prices = np.full(network.zones.stop, float(network.fixed_cost))
    prices[END_OF_DAY] = 0
    next_zones, _, legs = circulation
    diversions = legs - legs[np.arange(len(legs)), next_zones, None]
    for _ in network.zones:
        lowered = np.clip((prices[next_zones, None] + diversions).min(axis=0, initial=np.inf), 0, prices)
        if np.array_equal(lowered, prices):
            break
        prices = lowered
    return prices


def require_room(routes: int, budget: Budget) -> None:
    megabytes = 16 * routes**2 / 2**20
    if megabytes > budget.megabytes:
        raise Refusal(f"joining {routes:,} routes takes about {megabytes:,.0f} MB; raise --memory-limit")


def linked(network: Network, trips: Sequence[Trip], budget: Budget) -> list[Trip]:
    """The same routes, each with the next zone that the cheapest circulation gives it."""
    require_room(len(trips), budget)
    zones = np.array([trip.zone for trip in trips], dtype=int)
    lasts = np.array([trip.customers[-1] for trip in trips], dtype=int)
    finishes = np.array([network.length_and_finish(trip)[1] for trip in trips])
    next_zones = circulate(network, zones, lasts, finishes).next_zones.tolist()
    return [trip._replace(next_zone=next_zone) for trip, next_zone in zip(trips, next_zones, strict=True)]
