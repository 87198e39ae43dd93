"""Small routing instances, and their optima by exhaustive search."""

import math
from functools import cache
from itertools import combinations, permutations, product
from random import Random

import tripblocks
from tripblocks.problems.routing.check import route_breach

KINDS = ("plain", "asymmetric", "non-metric", "duration", "windows", "light", "no-singles")


def routing(points, demands, capacity, **fields):
    """The first point is the depot."""
    (x, y), *others = points
    customers = [{"x": x, "y": y, "demand": demand} for (x, y), demand in zip(others, demands, strict=True)]
    fields = {"problem": "routing", "depot": {"x": x, "y": y}, "customers": customers, "capacity": capacity} | fields
    return tripblocks.instance(fields)


def changed(instance, **fields):
    return tripblocks.instance(instance.model_dump() | fields)


def with_customers(instance, **columns):
    """The instance with a value per customer for each of these fields."""
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    return [customer.model_dump() | row for customer, row in zip(instance.customers, rows, strict=True)]


def periodic(instance, days, patterns, **fields):
    customers = with_customers(instance, patterns=patterns)
    return changed(instance, problem="periodic", days=days, customers=customers, **fields)


def random_instance(seed, kind="plain", days=None, count=5):
    """Tight enough that some seeds have no solution."""
    random = Random(f"{seed}{kind}")
    sites = [{"x": random.randint(0, 20), "y": random.randint(0, 20)} for _ in range(count + 1)]
    depot, *customers = sites
    fields = {"problem": "routing", "capacity": random.randint(9, 16), "vehicles": random.choice([2, 3, 3, None])}
    fields["rounding"] = random.choice(["none", "nearest", "hundredths", "floor-tenths"])
    fields["single_customer_routes"] = kind != "no-singles" and random.random() < 0.8
    for customer in customers:
        customer["demand"] = random.choice([0, 0, 1e-7, 6]) if kind == "light" else random.randint(1, 8)
        if kind in ("duration", "windows"):
            customer["service"] = random.randint(0, 3)
        if kind == "windows" and random.random() < 0.8:
            customer["ready"] = random.randint(0, 30)
            customer["due"] = customer["ready"] + random.randint(8, 25)
        if days:
            choices = [days_ for size in range(days + 1) for days_ in combinations(range(1, days + 1), size)]
            customer["patterns"] = random.sample(choices, random.randint(1, 2))
    if kind in ("asymmetric", "non-metric"):
        matrix = [[random.randint(0, 30) for _ in sites] for _ in sites]
        upper = [[matrix[min(i, j)][max(i, j)] for j in range(count + 1)] for i in range(count + 1)]
        fields["distances"] = matrix if kind == "asymmetric" else upper
    if kind == "duration" or (kind != "plain" and random.random() < 0.3):
        fields["max_duration"] = random.randint(35, 55)
    if kind == "windows" and random.random() < 0.5:
        depot.update(ready=random.randint(0, 4), due=random.randint(50, 70), service=random.randint(0, 2))
    if days:
        fields.update(problem="periodic", days=days)
    return tripblocks.instance(fields | {"depot": depot, "customers": customers})


def optimum(instance):
    """The least distance, or infinity if there is no solution."""

    @cache
    def one_route(members):
        orders = (order for order in permutations(members) if route_breach(instance, order) is None)
        return min(map(instance.route_length, orders), default=math.inf)

    @cache
    def one_day(customers, vehicles):
        if not customers or not vehicles:
            return math.inf if customers else 0.0
        first, *others = customers
        return min(
            one_route((first, *mates)) + one_day(tuple(i for i in others if i not in mates), vehicles - 1)
            for size in range(len(customers))
            for mates in combinations(others, size)
        )

    patterns = [getattr(customer, "patterns", [(1,)]) for customer in instance.customers]
    return min(
        sum(
            one_day(tuple(i for i, days in enumerate(choice, 1) if day in days), instance.vehicles or len(patterns))
            for day in range(1, getattr(instance, "days", 1) + 1)
        )
        for choice in product(*patterns)
    )


def exactly(instance, method="branch-and-cut", **options):
    """The optimum that a model proves by itself, or infinity if it proves that there is none."""
    result = tripblocks.solve(instance, method=method, warm_start=False, bounds=(), **options)
    assert not result.faults
    assert result.status in ("optimal", "infeasible")
    return result.objective if result.status == "optimal" else math.inf
