"""Small profitable-tour and service-level instances, and their optimum by exhaustive search."""

from functools import cache
from itertools import combinations, permutations
from math import inf
from random import Random

import tripblocks
from tripblocks.problems.routing.check import route_breach

PROBLEMS = ("profitable-tour", "service-level")


def selective(problem, sites, levels=(0,), **fields):
    """Customers as (x, y, demand, profit), perhaps followed by a dict of more fields."""
    customers = [dict(zip(("x", "y", "demand", "profit"), site[:4], strict=True), **dict(*site[4:])) for site in sites]
    fields = {"depot": {"x": 0, "y": 0}, "capacity": 10, "customers": customers} | fields
    return tripblocks.instance(
        fields | ({"service_levels": levels} if problem == "service-level" else {}), problem=problem
    )


def random_instance(problem, seed, customers=6):
    """The seed also switches on windows, a duration, asymmetric distances or the rule of two customers."""
    random, sites = Random(seed), []
    for _ in range(customers):
        more = {"required": random.random() < 0.15}
        if problem == "service-level":
            more |= {"group": random.randint(1, 2), "weight": random.choice([0, 1, 2, 3.5])}
        if seed % 5 == 1:
            more |= {"ready": (ready := random.randint(0, 60)), "due": ready + 30, "service": 3}
        sites.append(
            (random.randint(-20, 20), random.randint(-20, 20), random.randint(0, 7), random.randint(0, 40), more)
        )
    nodes = range(customers + 1)
    variants = {
        2: {"max_duration": 70},
        3: {"distances": [[random.randint(1, 30) * (i != j) for j in nodes] for i in nodes]},
        4: {"single_customer_routes": False},
    }
    fields = {"vehicles": random.choice([None, 2, 3]), "rounding": random.choice(["none", "nearest"])}
    return selective(problem, sites, random.choices([0, 0.4, 0.75, 1], k=2), **fields, **variants.get(seed % 5, {}))


def scaled(instance, factor):
    customers = [each.model_copy(update={"profit": each.profit * factor}) for each in instance.customers]
    return instance.model_copy(update={"distances": (instance.matrix * factor).tolist(), "customers": customers})


def solutions(instance):
    """For each set of visits that can be served, its shortest routes, as (objective, solution)."""

    @cache
    def one_route(customers):
        routes = [route for route in permutations(customers) if not route_breach(instance, route)]
        return min(((instance.route_length(route), route) for route in routes), default=(inf, ()))

    @cache
    def routes_for(customers, vehicles):
        if not customers or not vehicles:
            return (inf if customers else 0), ()
        first, *others = customers
        options = []
        for more in subsets(others):
            length, route = one_route((first, *more))
            rest, routes = routes_for(tuple(other for other in others if other not in more), vehicles - 1)
            options.append((length + rest, (route, *routes)))
        return min(options)

    for visits in subsets(range(1, len(instance.sites))):
        length, routes = routes_for(visits, instance.vehicles or len(visits))
        solution = {"routes": [{"customers": route} for route in routes]}
        try:
            if length < inf:
                yield tripblocks.check(instance, solution), solution
        except tripblocks.InvalidSolution:
            continue


def optimum(instance):
    """None if there is no solution."""
    return (max if instance.maximises else min)((value for value, _ in solutions(instance)), default=None)


def subsets(items):
    return (subset for size in range(len(items) + 1) for subset in combinations(items, size))
