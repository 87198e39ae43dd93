"""The skeleton method, its bound and its heuristic, as a user calls them."""

import subprocess
import sys
from dataclasses import dataclass
from math import inf

import pyomo.environ as pyo
import pytest
from support.plants import SAMPLE, optimum, plants, random_instance, scaled
from support.skeleton import BUSY, swept, varied_instance

import tripblocks
from tripblocks.decomposition.plants import deepening, given_plants, loading
from tripblocks.decomposition.plants.shop import Shop
from tripblocks.models.block import Block
from tripblocks.problems.plants.generate import generate
from tripblocks.problems.plants.instance import VARIANTS
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal

# No start and no other bound, so that the method does all the work.
ALONE = {"warm_start": False, "bound_cuts": False}


def assert_proves(instance, best, **options):
    result = tripblocks.solve(instance, **options)
    assert not result.faults
    assert result.status == ("optimal" if best < inf else "infeasible")
    if best < inf:
        assert result.objective == pytest.approx(best, rel=1e-6)
        bounds = [bound for _, _, bound in result.trace if bound is not None]
        assert max(*bounds, result.statistics.get("root_bound", 0), 0) <= best * (1 + 1e-9)
    return result


@pytest.mark.parametrize("variant", VARIANTS)
def test_it_agrees_with_exhaustive_search(variant):
    for seed in range(40):
        instance = varied_instance(seed, variant)
        assert_proves(instance, optimum(instance), **ALONE)
        assert_proves(instance, optimum(instance), without=["first-pass"], **ALONE)


@pytest.mark.parametrize("variant", VARIANTS)
def test_narrow_beams_guides_and_prices_lose_no_optimum(variant, monkeypatch):
    monkeypatch.setattr(deepening, "FIRST_WIDTH", 1)
    monkeypatch.setattr(deepening, "WHOLE_WIDTH", 1)
    monkeypatch.setattr(deepening, "ARCS_WITHOUT_PRICES", 0)
    instances = [varied_instance(seed, variant) for seed in range(25)]
    results = [assert_proves(each, optimum(each), without=["first-pass"], **ALONE) for each in instances]
    assert sum("root_bound" in result.statistics for result in results) >= 5


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_dynamic_programme_agrees_with_exhaustive_search(variant, monkeypatch):
    monkeypatch.setattr(given_plants, "FIRST_WIDTH", 1)
    for seed in range(60):
        instance = varied_instance(seed, variant, given_plants=True)
        result = assert_proves(instance, optimum(instance), **ALONE)
        assert result.method == "dynamic-programme"


@pytest.mark.parametrize("distances", [(25, 25), (22, 31)])
def test_the_dynamic_programme_agrees_with_the_mip(distances):
    instance = plants((30, 4, 28, 35, 12, 33, 9, 21), distances, 3, plant_of_job=(1, 2, 2, 1, 1, 2, 2, 1))
    by_mip = tripblocks.solve(instance, method="mip", **ALONE)
    assert_proves(instance, by_mip.objective, method="dynamic-programme", **ALONE)


def test_the_dynamic_programme_refuses_free_plants():
    with pytest.raises(Refusal, match="needs plant_of_job"):
        tripblocks.solve(SAMPLE, method="dynamic-programme")


@pytest.mark.parametrize("variant", VARIANTS)
def test_it_goes_on_when_the_best_skeleton_has_no_assignment(variant):
    """Few and unlike jobs cannot be split as the relaxation would have them."""
    unassignable = 0
    for times in [(2, 3, 19, 20, 37), (1, 1, 30, 31, 60), (5, 5, 5, 40, 41), (1, 2, 40, 50)]:
        for distances, capacity in [((6, 7), 2), ((10, 10), 2), ((6, 7), 3)]:
            instance = plants(times, distances, capacity, variant)
            assert_proves(instance, optimum(instance), without=["first-pass"], **ALONE)
            shop = Shop(instance, Budget())
            unassignable += swept(shop, None if shop.no_wait else 1).best * shop.unit < optimum(instance)
    assert unassignable


def test_the_integer_programme_alone_completes_the_search(monkeypatch):
    monkeypatch.setattr(loading.Loader, "_search", lambda *_, **__: -inf)
    monkeypatch.setattr(loading.Loader, "_anneal", lambda *_: None)
    instances = [plants((2, 3, 19, 20, 37, 41), (6, 7), 3, variant) for variant in VARIANTS]
    results = [assert_proves(each, optimum(each), without=["first-pass"], **ALONE) for each in instances]
    assert any(result.statistics.get("assignment_models") for result in results)


def test_auto_says_what_it_chose():
    result = assert_proves(SAMPLE, 1106)
    assert result.method == "skeleton"
    assert any(note.startswith("method skeleton:") for note in result.notes)


@pytest.mark.parametrize("variant", VARIANTS)
def test_degenerate_instances(variant):
    assert_proves(plants((), (3,), 2, variant), 0, **ALONE)
    assert_proves(plants((0, 0, 0), (0, 0), 2, variant), 0, **ALONE)
    assert_proves(plants((4,), (5, 5, 5), 10**9, variant), 10, **ALONE)


@pytest.mark.parametrize("factor", [1 / 3, 1000, 1e-4, 3.1e9])
def test_the_unit_of_time_changes_nothing(factor):
    instance = generate(jobs=25, capacity=4, min_time=25, max_time=35, seed=2)
    plain = tripblocks.solve(instance)
    result = assert_proves(scaled(instance, factor), factor * plain.objective)
    assert result.statistics["routes"] > 0


def test_seconds_in_place_of_minutes():
    minutes = generate(jobs=25, capacity=6, variant="full-load", min_time=25, max_time=35, seed=1)
    times = [60 * time + 7 * job % 60 for job, time in enumerate(minutes.processing_times)]
    instance = plants(times, [60 * distance + 13 for distance in minutes.distances], 6, "full-load")
    result = tripblocks.solve(instance, memory_limit=100)
    assert result.status == "optimal"
    assert not result.faults


@pytest.mark.parametrize("switch", ["first-pass", "prices", "assignment-model"])
def test_no_device_changes_the_optimum(switch):
    instance = generate(jobs=30, capacity=6, min_time=25, max_time=35, seed=4)
    assert_proves(instance, tripblocks.solve(instance).objective, without=[switch])


@pytest.mark.parametrize(
    "limit", [{"time_limit": seconds} for seconds in (0, 0.02, 0.1, 0.3)] + [{"memory_limit": mb} for mb in (0.01, 2)]
)
def test_a_limit_leaves_a_schedule_and_a_valid_bound(limit):
    instance, best = BUSY
    result = tripblocks.solve(instance, **limit)
    assert not result.faults
    assert result.bound <= best <= result.objective
    assert result.status == "optimal" or result.stop_reason == next(iter(limit)).replace("_", " ")


def test_the_dynamic_programme_stops_at_the_memory_limit():
    instance = generate(jobs=55, capacity=8, min_time=25, max_time=35, given_plants=True, seed=1)
    best = tripblocks.solve(instance)
    result = tripblocks.solve(instance, memory_limit=0.1)
    assert (best.status, result.stop_reason) == ("optimal", "memory limit")
    assert result.bound <= best.objective <= result.objective


def test_the_beam_beats_the_quick_heuristics():
    instance, best = BUSY
    quick = tripblocks.solve(instance, time_limit=0).objective
    assert best <= tripblocks.solve(instance, method="heuristic", heuristic="beam").objective < quick


@dataclass(frozen=True)
class Deadline(Block):
    role = "deadline"
    needs = ("delivery",)
    job: int
    time: float

    def declare(self, b, m):
        b.in_time = pyo.Constraint(expr=m.delivery.time[self.job] <= self.time)


def test_a_model_with_an_extra_block_gains_the_bound_and_the_start():
    formulation = tripblocks.formulation(SAMPLE, "positional").add(Deadline(1, 60))
    result = assert_proves(SAMPLE, 1106, formulation=formulation)
    assert (result.method, result.stop_reason, result.bounds["skeleton"]) == ("mip", "start meets bound", 1106)


def test_a_block_that_forbids_the_skeletons_schedule_keeps_only_the_bound():
    instance = plants((2, 3, 19, 20, 37), (6, 7), 2)
    formulation = tripblocks.formulation(instance, "positional").add(Deadline(5, 45))
    result = assert_proves(instance, optimum(instance, deadlines=(inf, inf, inf, inf, 45)), formulation=formulation)
    assert result.bounds["skeleton"] == optimum(instance) < result.objective


def test_the_method_refuses_an_extra_block():
    instance = random_instance(0, "general")
    formulation = tripblocks.formulation(instance, "positional").add(Deadline(1, 60))
    with pytest.raises(Refusal, match="Deadline"):
        tripblocks.solve(instance, method="skeleton", formulation=formulation)


def test_an_easy_instance_loads_neither_numba_nor_pyomo():
    code = (
        "import sys, tripblocks;"
        "result = tripblocks.solve(tripblocks.generate('multi-plant', jobs=55, max_time=11, capacity=6));"
        "print(result.status, sorted({'numba', 'pyomo', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "optimal []\n"
