"""Changes to a plan, the sums that follow from them, and the way back."""

from ....runtime.kernel import bare_helper
from ..task import TOLERANCE
from .arrays import ABSENT, COST, GROUPS, LATENESS, LONE_VISITS, OVERLOAD, Data, Plan, Work
from .loads import overflow


@bare_helper
def touch(plan: Plan, work: Work, slot: int) -> None:
    """Save a trip before its first change in an iteration."""
    route, counters = plan.routes[slot], work.counters[0]
    if route.touched:
        return
    route.touched, route.saved_size = 1, route.size
    for position in range(route.size + 2):
        work.saved_stops[slot, position] = plan.stops[slot, position]
    work.touched[counters.touched] = slot
    counters.touched += 1


@bare_helper
def position_of(plan: Plan, slot: int, customer: int) -> int:
    position = 1
    while plan.stops[slot, position] != customer:
        position += 1
    return position


@bare_helper
def attach(data: Data, plan: Plan, slot: int, position: int, customer: int) -> None:
    """Put a customer at a position of a touched trip, which then needs `refresh`."""
    route, node = plan.routes[slot], data.nodes[customer]
    for later in range(route.size + 1, position - 1, -1):
        plan.stops[slot, later + 1] = plan.stops[slot, later]
    plan.stops[slot, position] = customer
    route.size += 1
    plan.slot_of[route.day, customer] = slot
    if node.group != ABSENT:
        plan.totals[GROUPS + node.group] -= node.weight


@bare_helper
def detach(data: Data, plan: Plan, slot: int, position: int) -> None:
    """Take the customer at a position out of a touched trip, which then needs `refresh`."""
    route, customer = plan.routes[slot], plan.stops[slot, position]
    for later in range(position, route.size + 1):
        plan.stops[slot, later] = plan.stops[slot, later + 1]
    route.size -= 1
    plan.slot_of[route.day, customer] = ABSENT
    node = data.nodes[customer]
    if node.group != ABSENT:
        plan.totals[GROUPS + node.group] += node.weight


@bare_helper
def refresh(data: Data, plan: Plan, work: Work, slot: int) -> None:
    """Recompute a trip and its vehicle from the stops, and move the totals by the difference."""
    route, totals = plan.routes[slot], plan.totals
    length = service = load = profit = 0.0
    previous = plan.stops[slot, 0]
    for position in range(route.size + 1):
        stop = plan.stops[slot, position + 1]
        leg = data.outward[previous, stop]
        plan.legs[slot, position] = leg
        length += leg
        node = data.nodes[previous]
        service += node.service
        load += node.demand
        profit += node.profit
        previous = stop
    overload = _beyond(load, data.capacity)
    if data.mixed:
        _count_products(data, plan, slot)
        overload = overflow(data, plan, work, slot, data.nodes[0].product, 0.0)
    warp = _set_clocks(data, plan, slot) if data.timed and route.size else 0.0
    cost = data.rate * length - profit
    lone = int(route.size == 1 and not data.lone_allowed)
    totals[COST] += cost - route.cost
    totals[OVERLOAD] += overload - route.overload
    totals[LATENESS] += warp - route.warp
    totals[LONE_VISITS] += lone - route.lone
    route.cost, route.overload, route.warp, route.lone = cost, overload, warp, lone
    route.work, route.load = length + service, load
    _refresh_vehicle(data, plan, route.vehicle, route.day)


@bare_helper
def _beyond(amount: float, limit: float) -> float:
    return amount - limit if amount > limit + TOLERANCE else 0.0


@bare_helper
def _count_products(data: Data, plan: Plan, slot: int) -> None:
    for product in range(plan.loads.shape[1]):
        plan.loads[slot, product] = 0.0
    for position in range(1, plan.routes[slot].size + 1):
        node = data.nodes[plan.stops[slot, position]]
        plan.loads[slot, node.product] += node.demand


@bare_helper
def _set_clocks(data: Data, plan: Plan, slot: int) -> float:
    """Earliest departures forwards and latest arrivals backwards; returns the trip's time warp."""
    end = plan.routes[slot].size + 1
    time = warp = 0.0
    for position in range(1, end + 1):
        node, clock = data.nodes[plan.stops[slot, position]], plan.clocks[slot, position]
        time = max(time + plan.legs[slot, position - 1], node.ready)
        warp += max(time - node.due, 0.0)
        time = min(time, node.due) + node.service
        clock.leaves, clock.warp_before = time, warp
    time, warp_after = data.nodes[0].due, 0.0
    for position in range(end, 0, -1):
        clock = plan.clocks[slot, position]
        if position < end:
            node = data.nodes[plan.stops[slot, position]]
            time = min(time - plan.legs[slot, position] - node.service, node.due)
            warp_after += max(node.ready - time, 0.0)
            time = max(time, node.ready)
        clock.latest, clock.warp_after = time, warp_after
    return warp if warp > TOLERANCE else 0.0


@bare_helper
def _refresh_vehicle(data: Data, plan: Plan, number: int, day: int) -> None:
    vehicle = plan.vehicles[number]
    busy, trips = 0.0, 0
    for slot in range(number * data.trips, (number + 1) * data.trips):
        if plan.routes[slot].size:
            busy += plan.routes[slot].work
            trips += 1
    excess, cost = _beyond(busy, data.shift), 0.0
    if trips:
        cost = data.fixed_cost + data.overtime_cost * excess
        plan.vehicles_used[day] = max(plan.vehicles_used[day], number - day * data.fleet + 1)
    if data.overtime_allowed:
        excess = 0.0
    plan.totals[COST] += cost - vehicle.cost
    plan.totals[LATENESS] += excess - vehicle.excess
    vehicle.cost, vehicle.work, vehicle.excess, vehicle.trips = cost, busy, excess, trips


@bare_helper
def recount(data: Data, plan: Plan, work: Work) -> None:
    """Add up the totals afresh, which clears the rounding errors of many differences."""
    totals = plan.totals
    for kind in range(len(totals)):
        totals[kind] = data.quotas[kind - GROUPS] if kind >= GROUPS else 0.0
    visits = trips = 0
    for day in range(data.days):
        for number in range(day * data.fleet, day * data.fleet + plan.vehicles_used[day]):
            totals[COST] += plan.vehicles[number].cost
            totals[LATENESS] += plan.vehicles[number].excess
            trips += plan.vehicles[number].trips
            for slot in range(number * data.trips, (number + 1) * data.trips):
                route = plan.routes[slot]
                totals[COST] += route.cost
                totals[OVERLOAD] += route.overload
                totals[LATENESS] += route.warp
                totals[LONE_VISITS] += route.lone
                visits += route.size
    work.counters[0].mean_size = max(visits, 1) / max(trips, 1)
    if len(data.quotas):
        for customer in range(1, len(data.nodes)):
            if plan.slot_of[0, customer] != ABSENT:
                totals[GROUPS + data.nodes[customer].group] -= data.nodes[customer].weight


@bare_helper
def keep(plan: Plan, work: Work) -> None:
    """Make the plan as it stands the one that `undo` returns to."""
    for index in range(work.counters[0].touched):
        plan.routes[work.touched[index]].touched = 0
    work.counters[0].touched = 0
    for kind in range(len(plan.totals)):
        work.saved_totals[kind] = plan.totals[kind]


@bare_helper
def undo(data: Data, plan: Plan, work: Work) -> None:
    touched = work.counters[0].touched
    for index in range(touched):
        slot = work.touched[index]
        route = plan.routes[slot]
        for position in range(1, route.size + 1):
            plan.slot_of[route.day, plan.stops[slot, position]] = ABSENT
    for index in range(touched):
        slot = work.touched[index]
        route = plan.routes[slot]
        route.size = route.saved_size
        for position in range(1, route.size + 1):
            plan.stops[slot, position] = work.saved_stops[slot, position]
            plan.slot_of[route.day, plan.stops[slot, position]] = slot
        plan.stops[slot, route.size + 1] = 0
        refresh(data, plan, work, slot)
    for kind in range(len(plan.totals)):
        plan.totals[kind] = work.saved_totals[kind]
