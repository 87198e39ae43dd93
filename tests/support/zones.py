"""Small multi-zone instances, and their optimum by exhaustive search over the rules as the report states them."""

import math
from functools import cache
from itertools import pairwise, permutations, product
from random import Random

from tripblocks.problems.zones.instance import FleetPlan, MultiZone

NOISE = 1e-9


def city(supply, customers, stations=(), capacity=10, fixed_cost=100):
    """Supply points are (x, y, opens, loading, max_wait); customers (x, y, zone, demand, ready, due, service)."""
    return MultiZone(
        capacity=capacity,
        fixed_cost=fixed_cost,
        supply_points=[dict(zip(("x", "y", "opens", "loading", "max_wait"), row, strict=False)) for row in supply],
        waiting_stations=[{"x": x, "y": y} for x, y in stations],
        customers=[
            dict(zip(("x", "y", "zone", "demand", "ready", "due", "service"), row, strict=False)) for row in customers
        ],
    )


def plan(*routes):
    """Routes are (vehicle, zone, customers, station)."""
    fields = ("vehicle", "zone", "customers", "station")
    return FleetPlan(routes=[dict(zip(fields, route, strict=False)) for route in routes])


def line(max_wait, stations=(), opens=100, due=20):
    """Two zones on the x axis. The first trip ends at x = 10 between 17 and due + 5; the second starts at x = 40."""
    supply = [(0, 0, 0, 2, None), (40, 0, opens, 2, max_wait)]
    return city(supply, [(10, 0, 1, 1, 0, due, 5), (45, 0, 2, 1, 0, None, 5)], stations)


def random_instance(seed, customers=6, zones=3):
    """Tight enough for loads, windows, waiting limits and deadlines all to matter, with ties and zeros."""
    random = Random(seed)

    def place():
        return random.randint(0, 20), random.randint(0, 20)

    supply = [
        (*place(), 25 * random.randint(0, 2 * zones), random.choice([0, 4]), random.choice([0, 5, 20, None]))
        for _ in range(zones)
    ]
    orders = []
    for _ in range(customers):
        zone = random.randint(1, zones)
        *source, opens, loading, _ = supply[zone - 1]
        point = random.choice([place(), place(), place(), tuple(source), *(order[:2] for order in orders[-1:])])
        arrival = opens + loading + math.ceil(math.dist(source, point))
        ready = max(0, arrival + random.randint(-10, 25))
        due = random.choice([None, *[max(ready, arrival) + random.choice([0, 10, 20, 40])] * 5])
        orders.append((*point, zone, random.randint(0, 6), ready, due, random.choice([0, 3, 8])))
    stations = [place() for _ in range(random.randint(0, 2))]
    return city(supply, orders, stations, fixed_cost=random.choice([0, 20, 100, 100, 100]))


def scaled(instance, factor):
    """Distances, times and the fixed cost in another unit."""
    lengths = ("x", "y", "opens", "loading", "max_wait", "ready", "due", "service")
    fields = instance.model_dump()
    for item in (*fields["supply_points"], *fields["waiting_stations"], *fields["customers"]):
        item.update({key: item[key] * factor for key in lengths if item.get(key) is not None})
    return MultiZone(**fields | {"fixed_cost": instance.fixed_cost * factor})


CORNER_CASES = {
    "nothing at all": city([], []),
    "no customer": city([(0, 0, 0)], [], [(1, 1)]),
    "one customer": city([(0, 0, 0)], [(3, 4, 1, 1)]),
    "an empty zone between": city([(0, 0, 0), (1, 1, 50, 0, 0), (5, 5, 90)], [(3, 4, 1, 1), (6, 6, 3, 1)]),
    "a cycle of no load and no time": city([(0, 0, 0)], [(30, 40, 1, 0)] * 3 + [(1, 0, 1, 10)]),
    "all at one place": city([(1, 1, 0), (1, 1, 0), (1, 1, 5, 0, 0)], [(1, 1, 1, 6), (1, 1, 2, 6), (1, 1, 3, 6)]),
    "nothing costs anything": city([(1, 1, 0)], [(1, 1, 1, 6)] * 2, fixed_cost=0),
    "windows of no width": city([(0, 0, 0)], [(1, 1, 1, 1, 2 / 3 + 1, 2 / 3 + 1), (2, 1, 1, 1, 10 / 3, 10 / 3)]),
    "just in time": line(0, opens=47),
    "too early without a station": line(10),
    "too early with a station": line(10, [(25, 20), (25, 90)]),
}


@cache
def optimum(instance):
    """Try every order of every zone's customers, every way to cut it into routes, and every way to chain those."""
    zones = range(1, len(instance.supply_points) + 1)
    best = math.inf
    for choice in product(*(_route_sets(instance, zone) for zone in zones)):
        routes = [route for routes in choice for route in routes]
        length = sum(route[1] for route in routes)
        if length < best:
            best = min(best, length + _chained(instance, routes, 0, frozenset()))
    return best


def _route_sets(instance, zone):
    members = [number for number, each in enumerate(instance.customers) if each.zone == zone]
    orders = set()
    for order, cuts in product(permutations(members), product((False, True), repeat=max(len(members) - 1, 0))):
        marks = [0, *(position for position, cut in enumerate(cuts, 1) if cut), len(order)]
        orders.add(frozenset(order[a:b] for a, b in pairwise(marks) if a < b))
    timed = [[_route(instance, zone, stops) for stops in routes] for routes in orders]
    return [routes for routes in timed if all(routes)]


def _route(instance, zone, stops):
    """(supply point, length, last customer, earliest finish), or None."""
    here = source = instance.supply_points[zone - 1]
    clock, length, load = source.opens + source.loading, 0, 0
    for stop in (instance.customers[number] for number in stops):
        step = math.dist(here.point, stop.point)
        clock = max(clock + step, stop.ready)
        if stop.due is not None and clock > stop.due + NOISE:
            return None
        here, clock, length, load = stop, clock + stop.service, length + step, load + stop.demand
    return (source, length, here, clock) if load <= instance.capacity else None


def _chained(instance, routes, position, taken):
    """The least cost of giving the routes from `position` on a successor that is not `taken`, or the day's end."""
    if position == len(routes):
        return 0
    best = instance.fixed_cost + _chained(instance, routes, position + 1, taken)
    for other in set(range(len(routes))) - taken:
        if (move := _move(instance, routes[position], routes[other][0])) < best:
            best = min(best, move + _chained(instance, routes, position + 1, taken | {other}))
    return best


def _move(instance, route, target):
    source, _, last, done = route
    ways = [math.dist(last.point, w.point) + math.dist(w.point, target.point) for w in instance.waiting_stations]
    direct = math.dist(last.point, target.point)
    if (
        None in (last.due, target.max_wait)
        or last.due + last.service + direct >= target.opens - target.max_wait - NOISE
    ):
        ways.append(direct)
    in_time = [way for way in ways if target.opens > source.opens and done + way <= target.opens + NOISE]
    return min(in_time, default=math.inf)
