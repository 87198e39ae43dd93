"""Kernels: ruin and recreate within a zone, with each route paying for its vehicle and selling it on at its end.

The ruin removes strings of neighbouring customers, after Christiaens and Vanden Berghe (2020).
"""

import math

import numpy as np

from ...problems.zones.network import END_OF_DAY, TOLERANCE
from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, kernel
from ..annealing.chance import below, tolerated, uniform
from .lists import (
    DEMAND,
    DONE,
    DUE,
    HEAD,
    KEPT_NEXT,
    KEPT_NEXT_ZONE,
    LAST,
    LATEST,
    LOAD,
    NEXT,
    NEXT_ZONE,
    NONE,
    PREVIOUS,
    READY,
    SERVICE,
    SIZE,
    STEP,
    TOUCHED,
    City,
    Market,
    Routes,
    apart,
    book,
    leg_in_time,
    price,
    refresh,
)

MOST_STRINGS, LONGEST_STRING = 4, 7
SPARED, BLINK, END_SWAP, END_CHANGE = 0.1, 0.02, 0.15, 0.15
NEXT_FEW_ZONES = 8


@bare_helper
def _remove_string(dice: Ints, links: Ints, seed: int, removed: Ints, count: int) -> int:
    head = links[seed, HEAD]
    length = 1 + below(dice, min(links[head, SIZE], LONGEST_STRING))
    before = links[seed, PREVIOUS]
    for _ in range(below(dice, length)):
        if before != head:
            before = links[before, PREVIOUS]
    while length and links[before, NEXT] != NONE:
        customer, length = links[before, NEXT], length - 1
        if uniform(dice) < SPARED:
            before = customer
        else:
            links[before, NEXT] = links[customer, NEXT]
            removed[count] = customer
            count += 1
    return count


@bare_helper
def _trim(city: City, routes: Routes, head: int, removed: Ints, count: int) -> int:
    """Remove customers from the end of a route until it reaches its next zone in time."""
    links = routes.links
    refresh(city, routes, head)
    before, last = count, links[head, LAST]
    while last != head and leg_in_time(city, last, routes.levels[last, DONE], links[head, NEXT_ZONE]) == math.inf:
        removed[count] = last
        count, last = count + 1, links[last, PREVIOUS]
    if count > before:
        links[last, NEXT] = NONE
        refresh(city, routes, head)
    return count


@bare_helper
def _sort(dice: Ints, city: City, head: int, removed: Ints, count: int, keys: Floats) -> None:
    """At random, or first the large, the far or the urgent."""
    rule = below(dice, 10)
    for position in range(count):
        customer = removed[position]
        if rule < 3:
            key = uniform(dice)
        elif rule < 7:
            key = -city.places[customer, DEMAND]
        elif rule < 9:
            key = -apart(city.places, head, customer)
        else:
            key = city.places[customer, DUE]
        slot = position
        while slot and keys[slot - 1] > key:
            keys[slot], removed[slot] = keys[slot - 1], removed[slot - 1]
            slot -= 1
        keys[slot], removed[slot] = key, customer


@bare_helper
def _cheapest_place(
    dice: Ints, city: City, routes: Routes, market: Market, zone: int, customer: int
) -> tuple[int, int]:
    """The head and the node to insert after, or NONE."""
    places, links, levels = city.places, routes.links, routes.levels
    room = city.capacity + TOLERANCE - places[customer, DEMAND]
    ready, due, service = places[customer, READY], places[customer, DUE] + TOLERANCE, places[customer, SERVICE]
    least, best_head, best_node = math.inf, NONE, NONE
    first_head = len(city.legs) + city.first[zone]
    for head in range(first_head, first_head + routes.heads[zone]):
        if levels[head, LOAD] > room:
            continue
        opening, next_zone = 0.0, links[head, NEXT_ZONE]
        if links[head, SIZE] == 0:
            opening = market.prices[zone] - market.prices[next_zone]
            opening += 0.0 if links[head, TOUCHED] else market.stiffness
        here, step = head, apart(places, head, customer)
        while levels[here, DONE] + step <= due:
            following, done = links[here, NEXT], max(levels[here, DONE] + step, ready) + service
            if following == NONE:
                onward, in_time = leg_in_time(city, customer, done, next_zone), True
            else:
                onward = apart(places, customer, following)
                in_time = done + onward <= levels[following, LATEST] + TOLERANCE
            cost = opening + step + onward - levels[here, STEP]
            if cost < least and in_time and uniform(dice) > BLINK:
                least, best_head, best_node = cost, head, here
            if following == NONE:
                break
            here, step = following, onward
    return best_head, best_node


@bare_helper
def _empty_head(city: City, routes: Routes, zone: int) -> int:
    """There is one whenever a customer is off the routes."""
    head = first_head = len(city.legs) + city.first[zone]
    while routes.links[head, SIZE]:
        head += 1
    routes.heads[zone] = max(routes.heads[zone], head - first_head + 1)
    return int(head)


@bare_helper
def _best_next_zone(city: City, routes: Routes, market: Market, zone: int, head: int) -> int:
    last = routes.links[head, LAST]
    least, best = 0.0, END_OF_DAY
    for later in range(zone + 1, len(city.opens)):
        cost = leg_in_time(city, last, routes.levels[last, DONE], later) - price(
            market, later, market.shortage[later] - 1
        )
        if cost < least:
            least, best = cost, later
    return best


@bare_helper
def _change_ends(dice: Ints, city: City, links: Ints, zone: int, one: int, other: int) -> None:
    """Now and then swap the next zones of two ruined routes, or give one of them another."""
    draw = uniform(dice)
    if draw < END_SWAP:
        links[one, NEXT_ZONE], links[other, NEXT_ZONE] = links[other, NEXT_ZONE], links[one, NEXT_ZONE]
    elif draw < END_SWAP + END_CHANGE:
        later = below(dice, min(NEXT_FEW_ZONES + 1, len(city.opens) - zone))
        links[one, NEXT_ZONE] = zone + later if later else END_OF_DAY


@bare_helper
def _settle(city: City, routes: Routes, market: Market, zone: int, touched: Ints, accepted: bool) -> None:
    """Keep the touched routes as they are, or put back the ones that were kept."""
    links = routes.links
    source, target = (NEXT, KEPT_NEXT) if accepted else (KEPT_NEXT, NEXT)
    for head in touched:
        links[head, TOUCHED], here = 0, head
        while here != NONE:
            links[here, target] = links[here, source]
            here = links[here, source]
        if not accepted:
            book(routes, market, zone, head, -1)
            links[head, NEXT_ZONE] = links[head, KEPT_NEXT_ZONE]
        links[head, KEPT_NEXT_ZONE] = links[head, NEXT_ZONE]
    if not accepted:
        for head in touched:
            refresh(city, routes, head)
            book(routes, market, zone, head, 1)


@bare_helper
def _ruin(
    dice: Ints, city: City, routes: Routes, market: Market, zone: int, touched: Ints, removed: Ints
) -> tuple[int, int, float]:
    """Return how many routes are touched, how many customers are removed, and the change in cost."""
    links, centre = routes.links, city.first[zone] + below(dice, city.first[zone + 1] - city.first[zone])
    strings, open_routes, out, change = 1 + below(dice, MOST_STRINGS), 0, 0, 0.0
    for customer in city.neighbours[centre]:
        head = links[customer, HEAD]
        if not links[head, TOUCHED] and open_routes < strings:
            links[head, TOUCHED], touched[open_routes], open_routes = 1, head, open_routes + 1
            change += book(routes, market, zone, head, -1)
            out = _remove_string(dice, links, customer, removed, out)
    _change_ends(dice, city, links, zone, touched[0], touched[open_routes - 1])
    for position in range(open_routes):
        out = _trim(city, routes, touched[position], removed, out)
    return open_routes, out, change


@bare_helper
def _recreate(
    dice: Ints, city: City, routes: Routes, market: Market, zone: int, touched: Ints, open_routes: int, removed: Ints
) -> tuple[int, float]:
    """Return how many routes are touched now, and the change in cost. One empty route is on offer."""
    links, change = routes.links, 0.0
    if len(removed):
        spare = _empty_head(city, routes, zone)
        if not links[spare, TOUCHED]:
            links[spare, NEXT_ZONE] = links[spare, KEPT_NEXT_ZONE] = links[touched[0], NEXT_ZONE]
    for customer in removed:
        head, before = _cheapest_place(dice, city, routes, market, zone, customer)
        if head == NONE:
            head = before = _empty_head(city, routes, zone)
            links[head, NEXT_ZONE] = END_OF_DAY
        if not links[head, TOUCHED]:
            links[head, TOUCHED], touched[open_routes], open_routes = 1, head, open_routes + 1
            change += book(routes, market, zone, head, -1)
        links[customer, NEXT], links[before, NEXT] = links[before, NEXT], customer
        refresh(city, routes, head)
    return open_routes, change


@bare_helper
def _close(city: City, routes: Routes, market: Market, zone: int, touched: Ints) -> float:
    """Book the touched routes, let each choose its best next zone, and return the change in cost."""
    links, change = routes.links, 0.0
    for head in touched:
        change += book(routes, market, zone, head, 1)
    for head in touched:
        if links[head, SIZE]:
            change += book(routes, market, zone, head, -1)
            best = _best_next_zone(city, routes, market, zone, head)
            if best != links[head, NEXT_ZONE]:
                links[head, NEXT_ZONE] = best
                refresh(city, routes, head)
            change += book(routes, market, zone, head, 1)
    return change


@kernel
def sweep(
    city: City, routes: Routes, market: Market, zones: Ints, effort: Ints, temperature: float, dice: Ints
) -> None:
    """Try `effort[z]` steps in each of the zones, accepting them as in simulated annealing."""
    count = len(city.legs)
    removed, touched, keys = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)
    for zone in zones:
        for _ in range(effort[zone]):
            ruined, out, change = _ruin(dice, city, routes, market, zone, touched, removed)
            _sort(dice, city, touched[0], removed, out, keys)
            changed, more = _recreate(dice, city, routes, market, zone, touched, ruined, removed[:out])
            change += more + _close(city, routes, market, zone, touched[:changed])
            accepted = change <= tolerated(dice, temperature)
            _settle(city, routes, market, zone, touched[:changed], accepted)
