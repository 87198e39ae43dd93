"""Each bound and each search inside the skeleton method, on its own against exhaustive search."""

from itertools import permutations
from math import inf
from random import Random

import numpy as np
import pytest
from support.plants import optimum, plants
from support.skeleton import swept, varied_instance

from tripblocks.decomposition.plants.assignment import assign, fresh_progress, task_of
from tripblocks.decomposition.plants.estimate import driving_only, priced
from tripblocks.decomposition.plants.pauses import Pauses
from tripblocks.decomposition.plants.prices import Prices
from tripblocks.decomposition.plants.shop import Shop, Stop
from tripblocks.decomposition.plants.subproblem import solve_route
from tripblocks.decomposition.plants.timetable import best_timetable
from tripblocks.problems.plants.check import check
from tripblocks.problems.plants.instance import VARIANTS
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal
from tripblocks.solvers.choice import SolverChoice


def solvable(variant, count):
    for seed in range(count):
        instance = varied_instance(seed, variant)
        if optimum(instance) < inf and any(instance.processing_times):
            shop = Shop(instance, Budget())
            yield shop, optimum(instance) / shop.unit * (1 + 1e-9)


def random_prices(shop, seed):
    random = np.random.default_rng(seed)
    horizon = random.uniform(0.2, 1.2) * (shop.shortest[-1] + 2 * shop.jobs * shop.distances[0])
    rates = np.sort(random.uniform(0, 3, (shop.plants, 5)))[:, ::-1] * [1, 1, 1, 1, 0]
    slopes = np.append(np.sort(random.uniform(0, 3, len(shop.levels) - 1))[::-1], 0)
    return Prices(np.linspace(0, horizon, 5), rates, shop.levels, random.uniform(0, horizon), slopes)


@pytest.mark.parametrize("variant", VARIANTS)
def test_any_prices_width_and_spacing_give_a_valid_bound(variant):
    for seed, (shop, best) in enumerate(solvable(variant, 40)):
        estimate = priced(shop, random_prices(shop, seed), Budget())
        assert estimate.future[0, 0] <= best
        coarse = 2.0 ** int(np.log2(shop.times[-1]))
        for spacing, width in [(coarse, 1), (max(shop.step, coarse / 8), 3), (max(shop.step, coarse / 8), 500)]:
            routes = swept(shop, spacing, estimate, width, cutoff=1.01 * best)
            assert min(routes.best, routes.horizon) <= best


@pytest.mark.parametrize("variant", ["general", "full-load", "last-partial"])
def test_a_guide_changes_the_work_and_not_the_bound(variant):
    for shop, best in solvable(variant, 30):
        coarse, estimate, cutoff = 2.0 ** int(np.log2(shop.times[-1])), driving_only(shop), 1.05 * best
        fine = max(shop.step, coarse / 8)
        guide = swept(shop, coarse, estimate, 10**5, cutoff=cutoff)
        guided, alone = (swept(shop, fine, estimate, 10**5, each, cutoff) for each in (guide, None))
        assert guide.best * (1 - 1e-12) <= guided.best == pytest.approx(alone.best)


def random_route(seed):
    random = Random(seed)
    instance = plants([random.choice([0, 3, 3, 8, 17, 29, 40]) for _ in range(6)], random.choices(range(9), k=3), 3)
    loads = random.choice([(2, 2, 2), (1, 3, 2), (1, 2, 1, 2)])
    shop, skeleton = Shop(instance, Budget()), [Stop(random.randrange(3), load, 0.0) for load in loads]
    slots = [stop.plant for stop in skeleton for _ in range(stop.load)]
    return shop, skeleton, min(check(instance, shop.schedule(skeleton, each)) for each in set(permutations(slots)))


def test_the_job_search_finds_the_best_assignment_however_often_it_is_paused():
    for seed in range(60):
        shop, skeleton, best = random_route(seed)
        task, used = task_of(shop, skeleton, timed=False)
        progress, cost = fresh_progress(task), inf
        for _ in range(1000):
            finished = assign(task, progress, cost / shop.unit, 1 + seed % 7)
            if progress.best[0] >= 0:
                cost = check(shop.instance, shop.schedule(skeleton, used[progress.best]))
            if finished:
                break
        assert (finished, cost) == (True, best)


def test_the_linear_programme_bounds_a_route_and_the_blocks_solve_it():
    for seed in range(12):
        shop, skeleton, best = random_route(seed)
        bound, timed = best_timetable(shop, skeleton, SolverChoice(), Budget())
        assert bound == pytest.approx(sum(load * (time + shop.distances[plant]) for plant, load, time in timed))
        assert bound * shop.unit <= best
        plant_of_job, outcome = solve_route(shop, skeleton, inf, SolverChoice(), Budget())
        assert check(shop.instance, shop.schedule(skeleton, plant_of_job)) == best == shop.proven(outcome.bound)


def test_routes_come_cheapest_first_and_include_dominated_ones():
    shop = Shop(plants((1, 1, 1), (5, 6), 3), Budget())
    routes = list(swept(shop, 1))
    assert [route.bound for route in routes] == sorted(route.bound for route in routes)
    # One trip, two trips in two ways, or three; each to either plant.
    assert len({tuple(stop[:2] for stop in route.skeleton) for route in routes}) == 2 + 2 * 4 + 8


def test_pauses_are_the_sums_of_round_trips():
    pauses = Pauses(np.array([0.0, 6.0, 10.0]), 12)
    assert pauses.lengths.tolist() == [0, 6, 10, 12, 16, 18, 20, 22]
    assert [sorted(pauses.empty_runs(late)) for late in (-3, 0, 7, 13)] == [[], [], [2], [1, 2]]
    with pytest.raises(Refusal, match="fewer decimals"):
        Pauses(np.sqrt([2.0, 3.0, 5.0, 7.0]), 1000)
