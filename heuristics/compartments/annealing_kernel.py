"""Ruin and recreate: remove strings of stops, then cover each order by the cheapest trip, or set of trips.

The removal of strings and the annealing follow Christiaens and Vanden Berghe's SISR. Trips always fit their
compartments. What gives way is the order, which may stay unserved for a fine, and that lets a vehicle empty slowly.
"""

import math
from typing import NamedTuple

from ...problems.compartments.fit_kernel import holds
from ...problems.routing.instance import SLACK
from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, bare_kernel
from ..annealing.chance import below, string_start, tolerated, uniform

MOST_RUINED_TRIPS = 5
LONGEST_STRING = 8
OPTIONS = 10
BLINK = 0.03
NOTHING = SLACK / 1000


class Rules(NamedTuple):
    """A trip costs `cost_per_distance` · length + max(`least_wage`, `wage_per_distance` · length)."""

    legs: Floats
    neighbours: Ints
    """Each row is a customer to serve, and then the nearest others."""
    product: Ints
    sizes: Floats
    rooms: Floats
    """Every total of some compartments, from 0 upwards."""
    cost_per_distance: float
    least_wage: float
    wage_per_distance: float
    longest: float
    splits: bool


class Plan(NamedTuple):
    """A row for each trip, some empty. `used` counts the stops, and the depot follows them; `unserved` is by node."""

    stops: Ints
    amounts: Floats
    used: Ints
    loads: Floats
    length: Floats
    unserved: Floats


class Options(NamedTuple):
    """The cheapest trips that have room for one customer's product, cheapest first."""

    trip: Ints
    position: Ints
    cost: Floats
    room: Floats


class Work(NamedTuple):
    """`kept` equals the plan between steps, and `best` is the cheapest complete plan so far."""

    kept: Plan
    best: Plan
    touched: Ints
    urgency: Floats
    options: Options
    dice: Ints


@bare_kernel
def anneal(
    rules: Rules, plan: Plan, work: Work, least: float, steps: int, heat: float, fine: float
) -> tuple[float, int]:
    """Change the plan step by step. An amount may stay unserved, at `fine` for each unit.

    A complete plan that costs less than `least` goes to `best`. Return its cost, and how many steps ended complete.
    """
    kept, touched = work.kept, work.touched
    cost, short, complete = 0.0, _shortfall(plan), 0
    for trip in range(len(touched)):
        cost += _cost(rules, plan, trip)
    for _ in range(steps):
        _ruin(rules, plan, touched, work.dice)
        _recreate(rules, plan, work, fine)
        change, now_short = 0.0, _shortfall(plan)
        for trip in range(len(touched)):
            if touched[trip]:
                change += _cost(rules, plan, trip) - _cost(rules, kept, trip)
        if now_short == 0 and cost + change < least * (1 - 1e-10):
            least = cost + change
            _copy(plan, work.best, touched, True)
        if change + fine * (now_short - short) < tolerated(work.dice, heat):
            cost, short = cost + change, now_short
            _copy(plan, kept, touched, False)
        else:
            _copy(kept, plan, touched, False)
        complete += short == 0
    return least, complete


@bare_helper
def _shortfall(plan: Plan) -> float:
    total = 0.0
    for node in range(len(plan.unserved)):
        total += plan.unserved[node]
    return total


@bare_helper
def _price(rules: Rules, length: float) -> float:
    if length > rules.longest:
        return math.inf
    return rules.cost_per_distance * length + max(rules.least_wage, rules.wage_per_distance * length)


@bare_helper
def _cost(rules: Rules, plan: Plan, trip: int) -> float:
    return _price(rules, plan.length[trip]) if plan.used[trip] else 0.0


@bare_helper
def _copy(source: Plan, target: Plan, touched: Ints, whole: bool) -> None:
    """Copy the whole plan, or else the touched trips, which then count as untouched."""
    for trip in range(len(touched)):
        if whole or touched[trip]:
            touched[trip] *= whole
            target.used[trip], target.length[trip] = source.used[trip], source.length[trip]
            for at in range(source.used[trip] + 1):
                target.stops[trip, at], target.amounts[trip, at] = source.stops[trip, at], source.amounts[trip, at]
            for product in range(source.loads.shape[1]):
                target.loads[trip, product] = source.loads[trip, product]
    for node in range(len(source.unserved)):
        target.unserved[node] = source.unserved[node]


@bare_helper
def _refresh(rules: Rules, plan: Plan, trip: int) -> None:
    for product in range(plan.loads.shape[1]):
        plan.loads[trip, product] = 0.0
    before, length = 0, 0.0
    for at in range(plan.used[trip]):
        node = plan.stops[trip, at]
        plan.loads[trip, rules.product[node]] += plan.amounts[trip, at]
        before, length = node, length + rules.legs[before, node]
    plan.stops[trip, plan.used[trip]] = 0
    plan.length[trip] = length + rules.legs[before, 0]


@bare_helper
def _ruin(rules: Rules, plan: Plan, touched: Ints, dice: Ints) -> None:
    """Around a random customer, take a string of stops out of each of a few trips."""
    wanted = 1 + below(dice, MOST_RUINED_TRIPS)
    for node in rules.neighbours[below(dice, len(rules.neighbours))]:
        for trip in range(len(touched)):
            count, at = plan.used[trip], 0
            while at < count and plan.stops[trip, at] != node:
                at += 1
            if at == count or touched[trip]:
                continue
            taken = min(count, 1 + below(dice, min(count + 1, LONGEST_STRING)))
            first = string_start(dice, at, taken, count)
            for place in range(first, first + taken):
                plan.unserved[plan.stops[trip, place]] += plan.amounts[trip, place]
            for place in range(first, count - taken):
                plan.stops[trip, place] = plan.stops[trip, place + taken]
                plan.amounts[trip, place] = plan.amounts[trip, place + taken]
            plan.used[trip] -= taken
            _refresh(rules, plan, trip)
            touched[trip] = 1
            wanted -= 1
        if wanted <= 0:
            return


@bare_helper
def _recreate(rules: Rules, plan: Plan, work: Work, fine: float) -> None:
    """Serve the customers in an order that favours, by random weights, large amounts or far places."""
    urgency, options, touched, dice = work.urgency, work.options, work.touched, work.dice
    by_amount, by_distance = uniform(dice) < 0.4, uniform(dice) < 0.3
    for node in range(len(urgency)):
        if plan.unserved[node] > 0:
            weight = plan.unserved[node] if by_amount else rules.legs[0, node] + NOTHING if by_distance else 1.0
            urgency[node] = weight * (0.5 + uniform(dice))
    while True:
        node = 0
        for other in range(len(urgency)):
            if urgency[other] > urgency[node]:
                node = other
        if node == 0:
            return
        urgency[node] = 0
        found = _find_options(rules, plan, node, options, dice)
        chosen = _cheapest_cover(options, found, plan.unserved[node], fine)
        first = below(dice, found)
        for turn in range(found):
            option = (first + turn) % found
            if chosen >> option & 1 and plan.unserved[node] > 0:
                _deliver(rules, plan, options.trip[option], options.position[option], node, options.room[option])
                touched[options.trip[option]] = 1


@bare_helper
def _find_options(rules: Rules, plan: Plan, node: int, options: Options, dice: Ints) -> int:
    """Empty trips are offered only as far as the amount needs them."""
    found, in_empty_trips = 0, 0.0
    for trip in range(len(plan.used)):
        count = plan.used[trip]
        if count == plan.stops.shape[1] - 1 or (count == 0 and in_empty_trips >= plan.unserved[node]):
            continue
        room = _room(rules, plan.loads, trip, rules.product[node])
        if room <= (NOTHING if rules.splits else plan.unserved[node] - NOTHING) or (count and uniform(dice) < BLINK):
            continue
        in_empty_trips += 0.0 if count else room
        before, detour, position = 0, math.inf, 0
        for at in range(count + 1):
            after = plan.stops[trip, at]
            added = rules.legs[before, node] + rules.legs[node, after] - rules.legs[before, after]
            if after == node:
                detour, position = 0.0, at
                break
            if added < detour:
                detour, position = added, at
            before = after
        cost = _price(rules, plan.length[trip] + detour) - _cost(rules, plan, trip)
        if cost == math.inf or (found == OPTIONS and count and cost >= options.cost[-1]):
            continue
        if found == OPTIONS and room < options.room[-1] and options.room[-1] == rules.rooms[-1]:
            continue
        found = min(found + 1, OPTIONS)
        at = found - 1
        while at and options.cost[at - 1] > cost:
            options.trip[at], options.position[at] = options.trip[at - 1], options.position[at - 1]
            options.cost[at], options.room[at] = options.cost[at - 1], options.room[at - 1]
            at -= 1
        options.trip[at], options.position[at], options.cost[at], options.room[at] = trip, position, cost, room
    return found


@bare_helper
def _room(rules: Rules, loads: Floats, trip: int, product: int) -> float:
    sizes, load = rules.sizes, loads[trip, product]
    if sizes[0] == sizes[-1]:
        free = len(sizes)
        for other in range(loads.shape[1]):
            if other != product:
                free -= math.ceil((loads[trip, other] - SLACK) / sizes[0])
        return float(free * sizes[0] - load)
    fitting, too_much = 0, len(rules.rooms)
    while too_much - fitting > 1:
        middle = (fitting + too_much) // 2
        loads[trip, product] = rules.rooms[middle]
        if holds(loads[trip], sizes):
            fitting = middle
        else:
            too_much = middle
    loads[trip, product] = load
    return float(rules.rooms[fitting] - load)


@bare_helper
def _cheapest_cover(options: Options, found: int, amount: float, fine: float) -> int:
    """The set of options, as bits, with the least cost and fines. Sets are tried depth first."""
    best, least = 0, fine * amount
    chosen, cost, option = 0, 0.0, 0
    while True:
        if option < found and amount > NOTHING and cost + options.cost[option] < least:
            chosen |= 1 << option
            cost, amount = cost + options.cost[option], amount - options.room[option]
            if cost + fine * max(0.0, amount) < least:
                best, least = chosen, cost + fine * max(0.0, amount)
        elif chosen == 0:
            return best
        else:
            option -= 1
            while not chosen >> option & 1:
                option -= 1
            chosen ^= 1 << option
            cost, amount = cost - options.cost[option], amount + options.room[option]
        option += 1


@bare_helper
def _deliver(rules: Rules, plan: Plan, trip: int, position: int, node: int, room: float) -> None:
    if plan.stops[trip, position] != node:
        for at in range(plan.used[trip], position, -1):
            plan.stops[trip, at], plan.amounts[trip, at] = plan.stops[trip, at - 1], plan.amounts[trip, at - 1]
        plan.stops[trip, position], plan.amounts[trip, position] = node, 0.0
        plan.used[trip] += 1
    amount = plan.unserved[node] if plan.unserved[node] <= room + NOTHING else room
    plan.amounts[trip, position] += amount
    plan.unserved[node] -= amount
    _refresh(rules, plan, trip)
