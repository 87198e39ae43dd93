import json

import numpy as np
import pytest
from support.plants import SAMPLE, optimum, plants, random_instance

import tripblocks
from tripblocks.models.compiled import CompiledModel
from tripblocks.problems.plants.check import check
from tripblocks.problems.plants.instance import VARIANTS, infeasibility
from tripblocks.problems.plants.solution import schedule_of
from tripblocks.runtime.budget import Budget
from tripblocks.solving.offers.plants import MULTI_PLANT
from tripblocks.warmstart.plants.cuts import bound_cuts

FORMULATIONS = ("positional", "thesis")
HEURISTICS = {"general": "gh", "no-wait": "nwh2", "full-load": "fth2", "last-partial": "lph2"}


def assert_complete_start(formulation, instance, schedule):
    model = CompiledModel(formulation.add(*bound_cuts(instance, formulation)), instance)
    values = model.filled(schedule)
    assert not np.isnan(values).any()
    assert not len(model.program.violated_rows(values)), instance
    assert not len(model.program.violated_columns(values)), instance
    assert model.program.value(values) <= check(instance, schedule) + 1e-9
    assert check(instance, model.extract(values)) <= model.program.value(values) + 1e-9


@pytest.mark.parametrize("name", FORMULATIONS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_heuristic_schedule_fills_every_variable_and_breaks_no_row(variant, name):
    for seed in range(12):
        instance = random_instance(seed, variant, given_plants=seed % 3 == 0, most_jobs=7)
        if not infeasibility(instance):
            heuristic = MULTI_PLANT.heuristics["ratio" if instance.plant_of_job else HEURISTICS[variant]]
            assert_complete_start(tripblocks.formulation(instance, name), instance, heuristic.run(instance, Budget()))


@pytest.mark.parametrize("name", FORMULATIONS)
def test_a_start_may_run_empty_and_make_long_jobs_first(name):
    instance = plants([1, 2, 9], [2, 3], 2)
    schedule = schedule_of([(2, []), (1, [3]), (1, [2, 1])])
    assert_complete_start(tripblocks.formulation(instance, name), instance, schedule)


def test_production_in_any_order_prices_a_schedule_as_the_checker_does():
    instance, schedule = plants([1, 2, 9], [2, 3], 2), schedule_of([(1, [3]), (1, [2, 1])])
    shipped = tripblocks.formulation(instance, "thesis")
    any_order = shipped.replace(shipped["production"].fallback())
    assert_complete_start(any_order, instance, schedule)
    model = CompiledModel(any_order, instance)
    assert model.program.value(model.filled(schedule)) == check(instance, schedule) == 11 + 2 * 15


@pytest.mark.parametrize("name", FORMULATIONS)
@pytest.mark.parametrize("solver", ["gurobi", "highs", "scip"])
def test_the_solver_takes_the_start(solver, name):
    instance = plants([3, 8, 11], [4, 6], 2, "last-partial")
    options = {"formulation": name, "solver": solver, "heuristic": "lph1", "bound_cuts": False}
    result = tripblocks.solve(instance, method="mip", **options)
    assert result.statistics["start_taken"] is True
    assert (result.status, result.objective, result.faults) == ("optimal", optimum(instance), [])


def test_gurobi_logs_the_start_from_a_users_file(tmp_path):
    trips = [{"plant": 1, "jobs": [1, 2, 3, 4]}, {"plant": 2, "jobs": [5, 6, 7]}, {"plant": 3, "jobs": [8, 9, 10]}]
    path, log = tmp_path / "start.json", []
    path.write_text(json.dumps({"trips": trips}))
    options = {"solver": "gurobi", "solver_options": {"NodeLimit": 0}, "warm_start": False, "bound_cuts": False}
    result = tripblocks.solve(SAMPLE, method="mip", start=path, log=log.append, **options)
    assert result.start_objective == 1172
    assert "MIP start with objective 1172" in "".join(log)
