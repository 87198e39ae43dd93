"""Kernels: routes as linked lists, and what they cost when vehicles have prices.

Here the n customers are numbered from 0, zone by zone. A route is a list behind a head, which is node n + c for
some customer c of its zone.
"""

import math
from typing import NamedTuple

from ...problems.zones.network import END_OF_DAY, TOLERANCE
from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, bare_kernel

NONE = -1
# Columns of `City.places`. A head stands at its supply point and is ready when loading ends.
X, Y, DEMAND, READY, DUE, SERVICE = range(6)
# Columns of `Routes.links`. NEXT_ZONE, SIZE, LAST and TOUCHED are for heads; KEPT_ ones hold the accepted solution.
NEXT, PREVIOUS, HEAD, NEXT_ZONE, SIZE, LAST, TOUCHED, KEPT_NEXT, KEPT_NEXT_ZONE = range(9)
# Columns of `Routes.levels`: the earliest end and latest start of service, and the step to the next customer.
DONE, LATEST, STEP, LOAD, LENGTH = range(5)


class City(NamedTuple):
    """Zones are numbered from 1 by opening time. Zone z has the customers from `first[z]` up to `first[z + 1]`."""

    places: Floats
    legs: Floats
    opens: Floats
    first: Ints
    neighbours: Ints
    capacity: float


class Routes(NamedTuple):
    """Zone z uses only its first `heads[z]` heads, some of which may be empty."""

    links: Ints
    levels: Floats
    heads: Ints


class Market(NamedTuple):
    """`shortage[z]` is the routes of zone z less the vehicles that come there from other zones."""

    prices: Floats
    shortage: Ints
    stiffness: float
    fixed_cost: float


@bare_helper
def apart(places: Floats, start: int, end: int) -> float:
    across, along = places[start, X] - places[end, X], places[start, Y] - places[end, Y]
    return math.sqrt(across * across + along * along)


@bare_helper
def price(market: Market, zone: int, shortage: int) -> float:
    """The cost of raising a zone's shortage from this level by one. A new vehicle can always be had."""
    if zone == END_OF_DAY:
        return 0.0
    return float(min(market.fixed_cost, market.prices[zone] + market.stiffness * (2 * shortage + 1)))


@bare_helper
def leg_in_time(city: City, last: int, done: float, next_zone: int) -> float:
    leg = float(city.legs[last, next_zone])
    return leg if done + leg <= city.opens[next_zone] + TOLERANCE else math.inf


@bare_kernel
def refresh(city: City, routes: Routes, head: int) -> None:
    """Recompute all that follows from a route's order and next zone."""
    places, links, levels = city.places, routes.links, routes.levels
    here, clock, load, length, size = head, places[head, READY], 0.0, 0.0, 0
    levels[head, DONE] = clock
    while links[here, NEXT] != NONE:
        customer = links[here, NEXT]
        levels[here, STEP] = step = apart(places, here, customer)
        levels[customer, DONE] = clock = max(clock + step, places[customer, READY]) + places[customer, SERVICE]
        links[customer, PREVIOUS], links[customer, HEAD] = here, head
        here, load, length, size = customer, load + places[customer, DEMAND], length + step, size + 1
    links[head, LAST], links[head, SIZE], levels[head, LOAD], levels[head, LENGTH] = here, size, load, length
    levels[here, STEP] = city.legs[here, links[head, NEXT_ZONE]] if size else 0.0
    latest = city.opens[links[head, NEXT_ZONE]]
    while here != head and levels[links[head, LAST], STEP] < math.inf:
        levels[here, LATEST] = latest = min(places[here, DUE], latest - levels[here, STEP] - places[here, SERVICE])
        here = links[here, PREVIOUS]


@bare_helper
def book(routes: Routes, market: Market, zone: int, head: int, sign: int) -> float:
    """Enter a route in the shortages (sign 1) or take it out (sign -1), and return the change in cost."""
    if routes.links[head, SIZE] == 0:
        return 0.0
    shortage, next_zone, lower = market.shortage, routes.links[head, NEXT_ZONE], min(sign, 0)
    cost = routes.levels[head, LENGTH] + routes.levels[routes.links[head, LAST], STEP]
    cost += price(market, zone, shortage[zone] + lower) - price(market, next_zone, shortage[next_zone] - 1 - lower)
    shortage[zone] += sign
    shortage[next_zone] -= sign
    return float(sign * cost)


@bare_kernel
def redirect(city: City, routes: Routes, heads: Ints, next_zones: Ints) -> None:
    for position, head in enumerate(heads):
        routes.links[head, NEXT_ZONE] = routes.links[head, KEPT_NEXT_ZONE] = next_zones[position]
        refresh(city, routes, head)
