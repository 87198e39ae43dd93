"""Bounds and proofs of infeasibility, against exhaustive search."""

import math
import re
from itertools import product

import numpy as np
import pytest
from support.routing import KINDS, changed, optimum, periodic, random_instance, routing, with_customers

import tripblocks
from tripblocks.problems.routing.counting import fewest_routes, infeasibility
from tripblocks.runtime.budget import Budget
from tripblocks.solving.offers.routing import ROUTING
from tripblocks.warmstart.routing.bounds import degree, radial

THREE = routing([(0, 0), (3, 4), (6, 8), (0, 5)], [6, 6, 6], 10)


@pytest.mark.parametrize(("kind", "days"), list(product(KINDS, [None, 3])))
def test_bounds_and_infeasibility_never_contradict_the_optimum(kind, days):
    for seed in range(25):
        instance = random_instance(seed, kind, days, count=1 + seed % 5)
        best = optimum(instance)
        assert max(degree(instance, Budget()), radial(instance, Budget())) <= best + 1e-9
        assert infeasibility(instance) is None or best == math.inf


def test_bounds_are_tight_on_a_line():
    line = routing([(0, 0), (1, 0), (2, 0), (3, 0), (4, 0)], [1, 1, 1, 1], 2)
    assert radial(line, Budget()) == optimum(line) == 12
    ring = routing([(0, 0), (1, 0), (1, 1), (0, 1)], [1, 1, 1], 3)
    assert degree(ring, Budget()) == optimum(ring) == 4


def test_fewest_routes_lies_between_the_load_and_the_best_packing():
    random = np.random.default_rng(0)
    for _ in range(60):
        demands = random.integers(1, 11, 5)
        packed = min(
            max(bins) + 1 for bins in product(*map(range, range(1, 6))) if np.bincount(bins, demands).max() <= 10
        )
        assert math.ceil(demands.sum() / 10) <= fewest_routes(demands.astype(float), 10) <= packed
    assert fewest_routes(np.array([7, 7, 7, 4, 4.0]), 10) == 4


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (changed(THREE, vehicles=2), "need at least 3 routes of capacity 10, but the fleet makes at most 2"),
        (changed(THREE, capacity=5), "customer 1 orders 6, and the capacity is 5"),
        (changed(THREE, single_customer_routes=False), "customer 1 can share a route with nobody"),
        (changed(THREE, max_duration=15), "customer 2 and back takes at least 20"),
        (changed(THREE, customers=with_customers(THREE, due=[9, 9, 9], name="ABC")), r"customer 2 \(B\) is due at 9"),
        (periodic(THREE, 3, [[[1], [3]]] * 3, vehicles=1), "on days 1, 3 come to at least 18"),
    ],
)
def test_every_method_reports_what_counting_shows(instance, reason):
    assert optimum(instance) == math.inf
    for method in ("auto", "heuristic", *ROUTING.methods):
        result = tripblocks.solve(instance, method=method)
        assert result.status == "infeasible"
        assert re.search(reason, str(result.to_dict()))


def test_a_detour_may_bring_a_customer_within_reach():
    distances = [[0, 1, 50, 1], [1, 0, 1, 9], [50, 1, 0, 1], [1, 9, 1, 0]]
    instance = changed(THREE, distances=distances, capacity=18, max_duration=4)
    assert infeasibility(instance) is None
    assert optimum(instance) == 4
