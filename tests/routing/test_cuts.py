"""Cuts hold for every solution, and the separators find what exhaustive search finds."""

import math
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest
from support.routing import changed, periodic, random_instance, routing

import tripblocks
from tripblocks.models.compiled import CompiledModel
from tripblocks.models.routing.cut_sets import capacity_cut, capacity_cuts, connectivity_cuts
from tripblocks.models.routing.two_path import time_test
from tripblocks.problems.routing.check import route_breach
from tripblocks.problems.routing.periodic import PeriodicSolution
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import InvalidSolution
from tripblocks.solvers.mip import solve_mip
from tripblocks.solvers.request import MipRequest


def support_of(cycles, count):
    """Closed walks with weights, as a support matrix and visits."""
    support = np.zeros((count, count))
    for weight, cycle in cycles:
        for i, j in pairwise((*cycle, cycle[0])):
            support[i, j] += weight
            support[j, i] += weight
    visited = support.sum(axis=0) / 2
    visited[0] = 0
    return support, visited


def subsets(count):
    return (np.array([False, *bits]) for bits in product([False, True], repeat=count - 1) if any(bits))


@pytest.mark.parametrize("seed", range(20))
def test_lifted_capacity_cut_never_asks_for_more_than_the_load_needs(seed):
    random = np.random.default_rng(seed)
    load = np.append(0, random.choice([0, 0.1, 0.25, 0.3, 0.5, 0.7, 0.95, 1], 6))
    inside = np.arange(7) > 0
    visits = np.array([np.zeros(7), *subsets(7)], dtype=float)
    for certain in [np.zeros(7, dtype=bool), *subsets(7)]:
        cut = capacity_cut(inside, certain, load)
        assert np.all(cut.constant + visits @ cut.weights <= np.ceil(visits @ load - 1e-9) + 1e-9)
        assert cut.constant + cut.weights @ certain == pytest.approx(math.ceil(load @ certain - 1e-9))


@pytest.mark.parametrize("seed", range(30))
def test_minimum_cuts_find_a_violation_whenever_there_is_one(seed):
    random = np.random.default_rng(seed)
    cycles = [(0.25, random.choice(7, random.integers(2, 5), replace=False)) for _ in range(4)]
    support, visited = support_of(cycles, 7)
    worst = max((visited * inside).max() - inside @ support @ ~inside / 2 for inside in subsets(7))
    cuts = connectivity_cuts(support, visited, integral=False)
    assert bool(cuts) == (worst > 0.01)
    assert all(cut.violation(support, visited) > 0.01 and not cut.inside[0] for cut in cuts)


def test_integral_points_give_each_subtour_and_each_overloaded_route():
    support, visited = support_of([(1, (0, 1, 2)), (1, (0, 3)), (1, (4, 5, 6))], 8)
    demand = np.array([0, 6, 5, 10, 0, 0, 0, 9.0])
    assert [np.flatnonzero(cut.inside).tolist() for cut in connectivity_cuts(support, visited, True)] == [[4, 5, 6]]
    assert [np.flatnonzero(cut.inside).tolist() for cut in capacity_cuts(support, visited, demand, 10, True)] == [
        [1, 2]
    ]


def test_search_finds_nearly_every_violated_capacity_cut():
    violated = found = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        demand = np.append(0, random.integers(1, 6, 8)).astype(float)
        routes = [part for _ in range(2) for part in np.array_split(random.permutation(8) + 1, 3)]
        support, visited = support_of([(0.5, (0, *route)) for route in routes], 9)
        exists = any(math.ceil(demand @ s / 9) > s @ support @ ~s / 2 + 0.01 for s in subsets(9))
        cuts = capacity_cuts(support, visited, demand, 9, False)
        assert exists or not cuts
        violated, found = violated + exists, found + bool(cuts)
    assert violated >= 15
    assert found >= violated - 1


@pytest.mark.parametrize("kind", ["duration", "windows"])
def test_two_path_cuts_spare_every_stretch_of_a_feasible_route(kind):
    cut_off = 0
    for seed in range(8):
        base = random_instance(seed, kind)
        one_way = np.random.default_rng(seed).integers(0, 25, (6, 6)).tolist()
        instance = changed(base, capacity=99, single_customer_routes=True, distances=one_way if seed % 2 else None)
        in_time = time_test(instance)
        routes = (route for size in range(2, 6) for route in permutations(range(1, 6), size))
        for route in (route for route in routes if route_breach(instance, route) is None):
            assert all(in_time(frozenset(route[i : j + 1])) for i, j in combinations(range(len(route)), 2))
        cut_off += sum(not in_time(frozenset(three)) for three in combinations(range(1, 6), 3))
    assert cut_off >= 8


def day_plans(customers):
    for order in permutations(customers):
        for split in range(len(order) // 2 + 1):
            yield [part for part in (order[:split], order[split:]) if part]


def solutions(instance):
    for choice in product(*(customer.patterns for customer in instance.customers)):
        by_day = [[i for i, days in enumerate(choice, 1) if day in days] for day in (1, 2)]
        for plans in product(*map(day_plans, by_day)):
            routes = [{"day": day, "customers": stops} for day, plan in enumerate(plans, 1) for stops in plan]
            solution = PeriodicSolution(routes=routes)
            try:
                tripblocks.check(instance, solution)
            except InvalidSolution:
                continue
            yield solution


@pytest.mark.parametrize("name", ["m3", "m4", "flow"])
def test_no_cut_of_any_block_removes_a_solution(name):
    base = routing([(0, 0), (9, 1), (9, 3), (8, 5), (10, 6)], [6, 3, 7, 5], 10, vehicles=2, max_duration=26)
    instance = periodic(base, 2, [[[1], [2]], [[1, 2]], [[1], [2]], [[], [1], [2]]])
    model = CompiledModel(tripblocks.formulation(instance, name), instance)
    program, random, rows = model.program.relaxed(), np.random.default_rng(0), []
    corners = []
    for _ in range(12):
        tilted = type(program)(**vars(program) | {"cost": program.cost * random.uniform(-0.2, 1, program.columns)})
        corners.append(solve_mip(tilted, Budget(), MipRequest()).values)
    for point in [*corners, *((a + 2 * b) / 3 for a, b in combinations(corners, 2))]:
        rows += [row for family in model.separators for row in model.violated(*family, point, False)]
    points = [model.filled(solution) for solution in solutions(instance)]
    assert rows and len(points) > 20
    assert max(row.violation(point) for row in rows for point in points) < 1e-7
