"""What adding or dropping one visit does to the penalised cost.

These prices only steer the search; a plan is accepted on its recomputed totals. A `bold` iteration leaves out
the costs that only a later step can repay: those of opening a trip, and the time of a vehicle's other trips.
"""

import math

import numpy as np

from ....runtime.kernel import bare_helper
from ...annealing.chance import uniform
from .arrays import ABSENT, GROUPS, LATENESS, LONE_VISITS, OVERLOAD, Data, Plan, Work
from .loads import overflow

# The chance of overlooking a position that would be the best so far.
BLINK = 0.01
# With more slots than this in use on a day, only those near the customer are tried.
SLOTS_SCANNED = 64


@bare_helper
def overrun_price(data: Data, work: Work, busy: float, added: float) -> float:
    """The change in overtime, or in the penalty for it, when a vehicle that works `busy` works `added` more."""
    price = data.overtime_cost if data.overtime_allowed else work.weights[LATENESS]
    return float(price * (max(busy + added - data.shift, 0.0) - max(busy - data.shift, 0.0)))


@bare_helper
def reward(data: Data, plan: Plan, work: Work, customer: int) -> float:
    """What the visit to a customer is worth: its profit, and the penalty that it spares its group."""
    node = data.nodes[customer]
    if node.group == ABSENT:
        return float(node.profit)
    missing = plan.totals[GROUPS + node.group] + (node.weight if plan.slot_of[0, customer] != ABSENT else 0.0)
    return float(node.profit + work.weights[GROUPS + node.group] * min(node.weight, max(missing, 0.0)))


@bare_helper
def saving(data: Data, plan: Plan, work: Work, slot: int, position: int) -> float:
    """About what it saves to drop a visit."""
    route, node = plan.routes[slot], data.nodes[plan.stops[slot, position]]
    vehicle = plan.vehicles[route.vehicle]
    shortcut = data.outward[plan.stops[slot, position - 1], plan.stops[slot, position + 1]]
    detour = plan.legs[slot, position - 1] + plan.legs[slot, position] - shortcut
    saved = data.rate * detour - overrun_price(data, work, vehicle.work, -detour - node.service)
    saved += work.weights[OVERLOAD] * min(route.overload, node.demand)
    saved += work.weights[LATENESS] * min(route.warp, detour + node.service)
    if route.size <= 2 and not data.lone_allowed:
        saved += work.weights[LONE_VISITS] * (1 if route.size == 1 else -1)
    if route.size == 1 and vehicle.trips == 1:
        saved += data.fixed_cost
    return float(saved)


@bare_helper
def offer_place(data: Data, plan: Plan, work: Work, customer: int, day: int, bold: bool) -> None:
    """Replace `work.offers[day]` if a place in one of the day's trips is cheaper."""
    offer, node = work.offers[day], data.nodes[customer]
    for index in range(_shortlist(data, plan, work, customer, day)):
        slot = work.shortlist[index]
        route = plan.routes[slot]
        relief = work.weights[LONE_VISITS] * route.lone + work.weights[OVERLOAD] * route.overload
        price = work.weights[OVERLOAD] * max(route.load + node.demand - data.capacity, 0.0) - relief
        if data.mixed and price < offer.price:
            price = work.weights[OVERLOAD] * overflow(data, plan, work, slot, node.product, node.demand) - relief
        if price >= offer.price or route.size + 2 == plan.stops.shape[1]:
            continue
        position, detour, change = _best_position(data, plan, work, slot, customer, offer.price - price)
        busy = route.work if bold else plan.vehicles[route.vehicle].work
        price += change + overrun_price(data, work, busy, detour + node.service)
        if position and price < offer.price:
            offer.price, offer.slot, offer.position = price, slot, position


@bare_helper
def _shortlist(data: Data, plan: Plan, work: Work, customer: int, day: int) -> int:
    """Fill `work.shortlist` with the day's trips that are worth trying, and count them."""
    count, slots = 0, plan.vehicles_used[day] * data.trips
    if slots > SLOTS_SCANNED:
        counters, near = work.counters[0], data.neighbours.shape[1]
        counters.listing += 1
        for index in range(near + min(counters.touched, SLOTS_SCANNED)):
            slot = plan.slot_of[day, data.neighbours[customer, index]] if index < near else work.touched[index - near]
            if slot != ABSENT:
                route = plan.routes[slot]
                if route.listed != counters.listing and route.day == day and route.size:
                    route.listed = counters.listing
                    work.shortlist[count] = slot
                    count += 1
    if count == 0:
        first = day * data.fleet * data.trips
        for slot in range(first, first + slots):
            work.shortlist[count] = slot
            count += plan.routes[slot].size > 0
    return count


@bare_helper
def _best_position(
    data: Data, plan: Plan, work: Work, slot: int, customer: int, limit: float
) -> tuple[int, float, float]:
    """The position where distance and time warp cost least, or 0 if none is below `limit`; its detour; that cost."""
    route, node = plan.routes[slot], data.nodes[customer]
    best_position, best_detour = 0, 0.0
    previous = np.uint64(0)  # an unsigned index needs no test for counting from the end
    for position in range(route.size + 1):
        stop = np.uint64(plan.stops[slot, position + 1])
        there, onward = data.inward[customer, previous], data.outward[customer, stop]
        previous = stop
        detour = there + onward - plan.legs[slot, position]
        change = data.rate * detour
        if change >= limit:
            continue
        if data.timed:
            before, after = plan.clocks[slot, position], plan.clocks[slot, position + 1]
            start = max(before.leaves + there, node.ready)
            late = max(min(start, node.due) + node.service + onward - after.latest, 0.0)
            warp = before.warp_before + max(start - node.due, 0.0) + late + after.warp_after
            change += work.weights[LATENESS] * (warp - route.warp)
        if change < limit and (limit == math.inf or uniform(work.dice) >= BLINK):
            best_position, best_detour, limit = position + 1, detour, change
    return best_position, best_detour, limit


@bare_helper
def offer_new_trip(data: Data, plan: Plan, work: Work, customer: int, day: int, bold: bool) -> None:
    """Replace `work.offers[day]` if a trip for the customer alone is cheaper."""
    offer, node = work.offers[day], data.nodes[customer]
    there, back = data.inward[customer, 0], data.outward[customer, 0]
    alone = data.rate * (there + back) + work.weights[OVERLOAD] * max(node.demand - data.capacity, 0.0)
    if not (bold or data.lone_allowed):
        alone += work.weights[LONE_VISITS]
    if alone >= offer.price:
        return
    if data.timed:
        start = max(there, node.ready)
        late = max(min(start, node.due) + node.service + back - data.nodes[0].due, 0.0)
        alone += work.weights[LATENESS] * (max(start - node.due, 0.0) + late)
    first = day * data.fleet
    for number in range(first, first + min(plan.vehicles_used[day] + 1, data.fleet)):
        vehicle = plan.vehicles[number]
        if vehicle.trips == data.trips:
            continue
        price = alone + overrun_price(data, work, vehicle.work, there + back + node.service)
        if not (bold or vehicle.trips):
            price += data.fixed_cost
        if price < offer.price:
            slot = number * data.trips
            while plan.routes[slot].size:
                slot += 1
            offer.price, offer.slot, offer.position = price, slot, 1
        if data.trips == 1 or offer.price <= alone:
            return
