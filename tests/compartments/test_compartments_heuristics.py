import math
from random import Random

import pytest
from support.compartments import EXTENSIONS, example, named, optimum, orders, random_instance

import tripblocks
from tripblocks.decomposition.compartments.thesis import lower_bound_3
from tripblocks.heuristics.compartments import constructions, thesis
from tripblocks.heuristics.compartments.savings import savings
from tripblocks.heuristics.compartments.search import local_search
from tripblocks.heuristics.compartments.trips import full_loads
from tripblocks.problems.compartments.check import check
from tripblocks.problems.compartments.counting import fewest_trips
from tripblocks.problems.compartments.generate import generate
from tripblocks.problems.compartments.legs import Legs
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal
from tripblocks.warmstart.compartments.bounds import assignment_bound, fleet_bound, radial_bound
from tripblocks.warmstart.compartments.published import lower_bound_1, lower_bound_2

THESIS = [thesis.rsh1, thesis.rsh2, thesis.ssh1, thesis.ssh2]


@pytest.fixture(autouse=True)
def few_replications(monkeypatch):
    monkeypatch.setattr(thesis, "REPLICATIONS", 10)


@pytest.mark.parametrize("extensions", EXTENSIONS, ids=named)
def test_heuristics_lie_above_the_optimum_and_bounds_below(extensions):
    for seed in range(9, 24):
        instance = random_instance(seed, **extensions)
        least = optimum(instance)
        bounds = [fleet_bound, radial_bound, *([] if instance.split_delivery else [assignment_bound])]
        assert max(bound(instance, Budget()) for bound in bounds) <= least + 1e-9
        for heuristic in (savings, *THESIS) if least < math.inf else ():
            solution = heuristic(instance, Budget())
            assert solution is not None or instance.distances
            assert solution is None or check(instance, solution) >= least - 1e-9


@pytest.mark.parametrize("extensions", EXTENSIONS, ids=named)
def test_the_local_search_finds_small_optima(extensions):
    for seed in (0, 1, 2):
        instance = random_instance(seed, **extensions)
        if optimum(instance) < math.inf:
            assert check(instance, local_search(instance, Budget())) == pytest.approx(optimum(instance), rel=0.02)


def test_the_local_search_splits_decimal_orders_over_unequal_compartments():
    random = Random(0)
    customers = [
        (random.uniform(-99, 99), random.uniform(-99, 99), random.uniform(1, 20), kind % 3 + 1) for kind in range(15)
    ]
    instance = orders(customers, compartments=[6.5, 4.1, 3.3, 2], split_delivery=True)
    solution = local_search(instance, Budget())
    assert check(instance, solution) < 0.95 * check(instance, savings(instance, Budget()))
    assert solution == local_search(instance, Budget())


def test_the_nearest_neighbour_construction_gives_table_3_7():
    instance = example()
    routes = constructions.nearest_neighbour(constructions.Orders(Legs(instance), full_loads(instance)[1], Random(0)))
    assert routes == [[9, 8], [4], [5, 3], [6], [1], [10], [7], [2]]
    assert sum(instance.vehicle_cost(instance.route_length(route)) for route in routes) == pytest.approx(
        5162.53, abs=0.01
    )


@pytest.mark.parametrize(
    ("changes", "published"), [({}, 4542.98), ({"max_trips": 2}, 3342.98), ({"split_delivery": True}, 4260.26)]
)
def test_rsh1_gives_the_published_results(changes, published, monkeypatch):
    monkeypatch.setattr(thesis, "REPLICATIONS", 100)
    result = tripblocks.solve(example(**changes), method="heuristic", heuristic="rsh1")
    assert result.objective == pytest.approx(published, abs=0.05)


def test_the_splitting_step_makes_two_parts_of_a_quarter_or_more():
    instance = generate(customers=30, min_demand=4, max_demand=12, split_delivery=True)
    parts = {}
    for trip in thesis.ssh2(instance, Budget()).routes:
        for node, amount in zip(trip.customers, trip.amounts, strict=True):
            parts.setdefault(node, []).append(amount / instance.demand[node])
    assert max(map(len, parts.values())) == 2
    assert min(map(min, parts.values())) >= 0.25


def test_the_published_bounds_of_the_worked_example():
    instance = example()
    assert fleet_bound(instance, Budget()) == 2800
    assert lower_bound_1(instance, Budget()) == pytest.approx(4291.49, abs=0.05)
    assert lower_bound_2(instance, Budget()) == pytest.approx(4078.01, abs=0.06)


@pytest.mark.parametrize("bound", [lower_bound_1, lower_bound_2])
def test_lower_bounds_1_and_2_can_exceed_the_optimum(bound):
    instance = orders([*[(99, 0, 1, 1)] * 3, (100, 0, 13, 1), (0, 100, 16, 1), (-100, 0, 16, 1)])
    assert optimum(instance) == pytest.approx(2040)
    assert bound(instance, Budget()) > 2200


def test_no_solve_uses_an_unproven_bound():
    with pytest.raises(Refusal, match="lb1 is not valid"):
        tripblocks.solve(example(), bounds=["lb1"])


def test_lower_bound_3_is_the_optimum_where_the_solver_finishes():
    instance = random_instance(0, 4)
    assert lower_bound_3(instance, Budget())[0] == pytest.approx(optimum(instance), rel=1e-6)


def test_bounds_of_whole_orders_are_not_used_for_split_ones():
    whole = orders([(10, 0, 9, 1)] * 3)
    split = whole.model_copy(update={"split_delivery": True})
    assert (fewest_trips(whole), fewest_trips(split)) == (3, 2)
    with pytest.raises(Refusal, match="split delivery"):
        assignment_bound(split, Budget())
