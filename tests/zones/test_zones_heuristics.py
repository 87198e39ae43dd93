import multiprocessing

import numpy as np
import pytest
from support.zones import CORNER_CASES, city, optimum, random_instance, scaled

from tripblocks.heuristics.zones.circulation import circulate, vehicle_prices
from tripblocks.heuristics.zones.nearest import nearest_neighbour, nearest_trips
from tripblocks.heuristics.zones.prices import price_search
from tripblocks.heuristics.zones.two_phase import two_phase, two_phase_fewest, two_phase_nearest
from tripblocks.problems.zones.check import check, measures
from tripblocks.problems.zones.generate import generate
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal

HEURISTICS = [nearest_neighbour, two_phase, two_phase_nearest, two_phase_fewest, price_search]


def cost(heuristic, instance, **budget):
    return check(instance, heuristic(instance, Budget(**budget)))


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_every_heuristic_passes_the_checker(heuristic):
    for instance in [*CORNER_CASES.values(), *map(random_instance, range(15))]:
        assert cost(heuristic, instance) >= optimum(instance) - 1e-9
        assert cost(heuristic, instance, deadline=0) >= optimum(instance) - 1e-9


def test_the_price_search_finds_the_optimum_of_small_instances():
    instances = [random_instance(seed) for seed in range(15)]
    assert [cost(price_search, each) for each in instances] == pytest.approx(list(map(optimum, instances)))


def test_the_price_search_splits_a_route_to_save_a_vehicle():
    # One route is shortest in zone 1 but ends too late for zone 2, which needs two vehicles anyway.
    first = [(10, 0, 1, 1, 0, None, 20), (11, 0, 1, 1, 0, None, 20)]
    instance = city([(0, 0, 0), (12, 0, 40)], [*first, (13, 0, 2, 10), (13, 0, 2, 10)])
    assert measures(instance, two_phase(instance, Budget()))["vehicles"] == 3
    assert cost(price_search, instance) == optimum(instance) == 200 + 12 + 12 + 2


@pytest.mark.parametrize("factor", [1, 1 / 3, 1000, 1e-4])
def test_pyvrp_improves_the_start_in_any_unit(factor):
    instance = generate(family="D3", zones=2, customers=24, fixed_cost=0)
    assert cost(two_phase, scaled(instance, factor)) / factor < cost(nearest_neighbour, instance) - 50


def test_the_circulations_prices_prove_it_optimal():
    instance = generate(family="A2", customers=200, horizon=2500)
    network, trips = instance.network, nearest_trips(instance)
    zones, lasts = np.array([(trip.zone, trip.customers[-1]) for trip in trips]).T
    circulation = circulate(network, zones, lasts, np.array([network.length_and_finish(trip)[1] for trip in trips]))
    prices = vehicle_prices(network, circulation)
    assert 0 < prices[1:].min() < prices.max() == 500
    assert prices[zones].sum() + (circulation.legs - prices).min(axis=1).sum() == pytest.approx(circulation.cost)


@pytest.mark.parametrize("heuristic", [two_phase, price_search])
def test_threads_give_the_same_solution_each_time(heuristic):
    instance = generate(family="D6", stations_per_hundred=3, max_wait=50, horizon=4000)
    assert heuristic(instance, Budget(threads=2, seed=5)) == heuristic(instance, Budget(threads=2, seed=5))


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_zones_run_in_parallel_inside_a_worker_process():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(cost, (two_phase, generate()), {"threads": 2}) == cost(two_phase, generate())


@pytest.mark.parametrize("heuristic", [nearest_neighbour, two_phase, price_search])
def test_work_too_large_for_the_memory_is_refused(heuristic):
    with pytest.raises(Refusal, match="raise --memory-limit"):
        cost(heuristic, generate(family="A1"), megabytes=0.01)
