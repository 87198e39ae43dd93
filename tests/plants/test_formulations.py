import re
from math import inf

import pyomo.environ as pyo
import pytest
from support.plants import SAMPLE, optimum, plants, random_instance, scaled

import tripblocks
from tripblocks.models.compiled import CompiledModel
from tripblocks.problems.plants.generate import generate
from tripblocks.problems.plants.instance import VARIANTS
from tripblocks.runtime.budget import Budget
from tripblocks.solvers.mip import solve_mip
from tripblocks.warmstart.plants.cuts import bound_cuts

FORMULATIONS = ("positional", "thesis")
BARE = {"warm_start": False, "bound_cuts": False}
CUTS_ONLY = {"warm_start": False, "bounds": ["arrivals"]}


def assert_solves(instance, expected, formulation, **options):
    result = tripblocks.solve(instance, method="mip", formulation=formulation, early_stop=False, **options)
    assert not result.faults
    if expected == inf:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(expected, rel=1e-6)), instance


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_optimum_is_that_of_exhaustive_search(variant, formulation):
    most_jobs = 5 if formulation == "positional" else 3 if variant == "no-wait" else 4
    for seed in range(12):
        instance = random_instance(seed, variant, given_plants=seed % 3 == 2, most_jobs=most_jobs)
        assert_solves(instance, optimum(instance), formulation, **(BARE if seed % 2 else CUTS_ONLY))


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize(
    ("instance", "expected"),
    [
        pytest.param(plants([1, 7, 9, 12], [4], 1, "no-wait"), 88, id="no idling at the customer"),
        pytest.param(plants([3, 8], [3], 1, "no-wait"), 24, id="more trips than jobs"),
        pytest.param(plants([20], [1], 1, "no-wait"), 22, id="ten empty runs"),
        pytest.param(plants([7], [0, 2], 1, "no-wait"), 8, id="an empty run, then a plant at the customer"),
        pytest.param(plants([9], [2, 3], 1, "no-wait", plant_of_job=[2]), 12, id="an empty run to any plant"),
        pytest.param(plants([1, 1, 9, 9, 9], [1, 1], 3, "full-load", plant_of_job=[1, 1, 2, 2, 2]), 2 * 3 + 3 * 28),
        pytest.param(plants([1, 1, 9, 9, 9], [1, 1], 3, "last-partial", plant_of_job=[1, 1, 2, 2, 2]), 3 * 28 + 2 * 30),
    ],
)
def test_cases_solved_by_hand(instance, expected, formulation):
    assert_solves(instance, expected, formulation, **BARE)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_edge_cases(variant, formulation):
    for times, distances, capacity in [([], [3], 2), ([0, 0], [0], 1), ([0, 4], [0, 2], 10**12), ([3, 3], [2, 2], 1)]:
        instance = plants(times, distances, capacity, variant)
        assert_solves(instance, optimum(instance), formulation, **BARE)
        assert_solves(instance, optimum(instance), formulation, bounds=["arrivals"])


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("factor", [1 / 3, 1000, 1e-4])
def test_the_optimum_scales_with_the_unit(factor, formulation):
    for variant in VARIANTS:
        instance = plants([3, 8, 11], [4, 6], 2, variant)
        assert_solves(scaled(instance, factor), factor * optimum(instance), formulation, **CUTS_ONLY)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("factor", [1e-7, 1e10])
def test_a_unit_that_defeats_the_solvers_is_refused(factor, formulation):
    with pytest.raises(tripblocks.Refusal, match="use a unit"):
        tripblocks.solve(scaled(SAMPLE, factor), method="mip", formulation=formulation)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_the_open_solvers_agree(solver, formulation):
    for variant in VARIANTS:
        instance = plants([2, 7, 9], [4, 5], 2, variant)
        assert_solves(instance, optimum(instance), formulation, solver=solver, **BARE)


def test_without_its_optional_blocks_a_formulation_has_the_same_optimum():
    instance = plants([2, 5, 7, 9], [3, 5], 2)
    assert_solves(instance, optimum(instance), "positional", without=["delivery-cuts", "bound-cuts"], **CUTS_ONLY)
    assert_solves(instance, optimum(instance), "thesis", without=["production"], **CUTS_ONLY)


def test_the_sample_of_the_thesis():
    assert_solves(SAMPLE, 1106, "positional", bounds=["arrivals"], heuristic="gh")


def lp_bound(formulation, instance):
    return solve_mip(CompiledModel(formulation, instance).program.relaxed(), Budget()).bound


@pytest.mark.parametrize(
    ("name", "variant", "plain", "with_cuts"),
    [
        ("positional", "general", 1029.96, 1068.78),
        ("positional", "no-wait", 1029.96, 1068.78),
        ("positional", "full-load", 1029.96, 1072.0),
        ("positional", "last-partial", 1029.96, 1072.0),
        ("thesis", "general", 0.0, 967.39),
        ("thesis", "no-wait", 0.0, 967.39),
        ("thesis", "full-load", 0.0, 982.85),
        ("thesis", "last-partial", 936.0, 1072.0),
    ],
)
def test_the_lp_bounds_are_pinned(name, variant, plain, with_cuts):
    instance = plants(SAMPLE.processing_times, SAMPLE.distances, SAMPLE.capacity, variant)
    formulation = tripblocks.formulation(instance, name)
    assert lp_bound(formulation, instance) == pytest.approx(plain, abs=0.01)
    assert lp_bound(formulation.add(*bound_cuts(instance, formulation)), instance) == pytest.approx(with_cuts, abs=0.01)


@pytest.mark.parametrize("name", FORMULATIONS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_ten_jobs_fit_the_free_gurobi_licence_and_the_size_is_foreseen(variant, name):
    instance = generate(capacity=8, variant=variant, min_time=25)
    formulation = tripblocks.formulation(instance, name)
    program = CompiledModel(formulation.add(*bound_cuts(instance, formulation)), instance).program
    assert max(program.rows, program.columns) < 2000
    assert 0.5 < formulation.size(instance) / program.matrix.nnz < 2


@pytest.mark.parametrize("name", FORMULATIONS)
def test_a_huge_model_is_refused_before_it_is_built(name):
    with pytest.raises(tripblocks.Refusal, match="memory limit"):
        tripblocks.solve(generate(jobs=2000, plants=10), method="mip", formulation=name)


@pytest.mark.parametrize("name", FORMULATIONS)
def test_with_no_time_there_is_still_a_schedule_and_a_bound(name):
    result = tripblocks.solve(SAMPLE, method="mip", formulation=name, time_limit=1e-9)
    assert result.status == "feasible"
    assert result.bound <= 1106 <= result.objective


@pytest.mark.parametrize("name", FORMULATIONS)
@pytest.mark.parametrize("plant_of_job", [None, [2, 1, 1]])
def test_the_abstract_model_reads_an_exported_data_file(name, plant_of_job, tmp_path):
    instance = plants([2, 7.5, 9], [4, 5], 2, "no-wait", plant_of_job=plant_of_job)
    tripblocks.export(instance, tmp_path / "data.dat")
    formulation = tripblocks.formulation(instance, name)

    def rows(model):
        return [re.sub(r"\.0\b", "", str(row.expr)) for row in model.component_data_objects(pyo.Constraint)]

    from_file = formulation.abstract().create_instance(str(tmp_path / "data.dat"))
    assert rows(from_file) == rows(formulation.build(instance))
    assert tripblocks.read(tmp_path / "data.dat").model_dump(exclude={"name"}) == instance.model_dump(exclude={"name"})
