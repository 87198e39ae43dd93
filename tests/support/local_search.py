"""Small random tasks, the cost of trips by the rules alone, and the optimum by exhaustive search."""

from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import inf

import numpy as np

from tripblocks.heuristics.routing.task import Prizes, Task, Windows

RULES = ("plain", "asymmetric", "windows", "shift", "pairs", "patterns", "prizes", "compartments", "trips", "overtime")


def random_task(seed, rules, customers=6):
    random, nodes = np.random.default_rng(seed), customers + 1

    def by_node(low, high):
        return np.append(0.0, random.integers(low, high + 1, customers))

    points = random.integers(0, 50, (nodes, 2))
    fields = {"distances": np.hypot(*(points[:, None] - points).T), "demand": by_node(0, 6), "compartments": (12,)}
    fields["vehicles"] = [None, max(2, customers // 3), customers // 2][seed % 3]
    if "asymmetric" in rules:
        fields["distances"] = random.integers(0, 50, (nodes, nodes)) * (1.0 - np.eye(nodes))
    if "windows" in rules:
        ready = by_node(20, 150)
        fields |= {"windows": Windows(ready, np.append(260, ready[1:] + 50)), "service": by_node(0, 10)}
    if "shift" in rules:
        fields |= {"shift": 135, "service": by_node(0, 10)}
    if "pairs" in rules:
        fields["single_customer_routes"] = False
    if "patterns" in rules:
        menus = [[(0,), (1,), (2,)], [(0, 1), (1, 2)], [(0, 2)], [(0,), (1, 2)], [(), (1,)]]
        fields |= {"days": 3, "patterns": [menus[menu] for menu in random.integers(0, len(menus), nodes)]}
    if "prizes" in rules:
        group, weight = random.integers(0, 2, nodes), by_node(0, 5)
        quotas = np.array([weight[group == each].sum() for each in range(2)]) * random.choice([0, 0.5, 0.8], 2)
        fields["prizes"] = Prizes(random.random(nodes) < 0.85, by_node(0, 40), group, weight, quotas)
    if "compartments" in rules:
        fields |= {"compartments": [(4, 4, 4), (3, 5, 3), (2, 7, 4)][seed // 3 % 3], "fixed_cost": 30}
        fields |= {"product": random.integers(0, 3, nodes), "cost_per_distance": 1.4}
    if "trips" in rules:
        fields |= {"trips": 2 + seed % 2, "shift": 160, "fixed_cost": 100, "demand": by_node(3, 8)}
    if "overtime" in rules:
        fields |= {"shift": 90, "overtime_cost": 0.8, "fixed_cost": 60}
    return Task(**fields)


def cost_of(task, trips):
    """Infinite if the trips break a rule."""
    days_of, workdays = defaultdict(list), defaultdict(list)
    for trip in sorted(trips):
        workdays[trip.day, trip.vehicle].append(trip.customers)
        for customer in trip.customers:
            days_of[customer].append(trip.day)
    for customer in range(1, task.customers + 1):
        if tuple(days_of[customer]) not in _choices(task, customer):
            return inf
    if max(Counter(day for day, _ in workdays).values(), default=0) > (task.vehicles or inf):
        return inf
    total = _lost_profit(task, {customer for customer, days in days_of.items() if days})
    for routes in workdays.values():
        length = sum(_length(task, route) for route in routes) if len(routes) <= task.trips else inf
        total += _vehicle_cost(task, length, [customer for route in routes for customer in route])
    return total


def optimum(task):
    def best_split(whole, parts, price, rest_price):
        if not whole or not parts:
            return inf if whole else 0
        first, *others = sorted(whole)
        pieces = (frozenset((first, *more)) for size in range(len(whole)) for more in combinations(others, size))
        return min(price(piece) + rest_price(whole - piece, parts - 1) for piece in pieces)

    @cache
    def one_trip(customers):
        return min(_length(task, route) for route in permutations(customers))

    @cache
    def length(customers, trips):
        return best_split(customers, trips, one_trip, length)

    @cache
    def day(customers, vehicles):
        return best_split(customers, vehicles, lambda part: _vehicle_cost(task, length(part, task.trips), part), day)

    def week(choice):
        visited = [frozenset(c for c, days in enumerate(choice, 1) if each in days) for each in range(task.days)]
        return _lost_profit(task, visited[0]) + sum(day(each, task.vehicles or task.customers) for each in visited)

    return min(map(week, product(*(_choices(task, customer) for customer in range(1, task.customers + 1)))))


def _choices(task, customer):
    return [(0,), ()] if task.prizes and task.prizes.optional[customer] else task.patterns_of(customer)


def _lost_profit(task, visited):
    if not (prizes := task.prizes):
        return 0
    for group, quota in enumerate(prizes.quotas):
        if sum(prizes.weight[customer] for customer in visited if prizes.group[customer] == group) < quota - 1e-6:
            return inf
    return prizes.profit.sum() - prizes.profit[list(visited)].sum()


def _vehicle_cost(task, length, customers):
    if length == inf:
        return inf
    late = max(0, length + task.service_times[list(customers)].sum() - task.shift)
    if late > 1e-6 and task.overtime_cost is None:
        return inf
    return task.fixed_cost + task.cost_per_distance * length + (task.overtime_cost or 0) * late


def _length(task, route):
    if len(route) < (1 if task.single_customer_routes else 2) or not _fits(task, frozenset(route)):
        return inf
    time = length = 0
    for start, end in pairwise((0, *route, 0)):
        length += task.distances[start, end]
        if task.windows:
            time = max(time + task.service_times[start] + task.distances[start, end], task.windows.ready[end])
            if time > task.windows.due[end] + 1e-6:
                return inf
    return length


@cache
def _fits(task, customers):
    loads = Counter()
    for customer in customers:
        loads[0 if task.product is None else task.product[customer]] += task.demand[customer]
    return any(
        all(sum(s for s, o in zip(task.compartments, owners, strict=True) if o == p) >= loads[p] - 1e-6 for p in loads)
        for owners in product(loads, repeat=len(task.compartments))
    )
