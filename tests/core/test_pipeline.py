import json
import os
import signal
from dataclasses import dataclass

import pyomo.environ as pyo
import pytest
from support.plants import SAMPLE, optimum, plants

import tripblocks
from tripblocks import Block, Effect, FormulationError, InputError, Refusal, Separator
from tripblocks.solvers.choice import SOLVERS

SMALL = plants((9, 2, 7, 4), (3, 5), 2)
DEADLINES = (14, 99, 99, 99)
BY_THE_MODEL = {"method": "mip", "early_stop": False}


def delivered(m, job):
    return m.delivery.time[job]


@dataclass(frozen=True)
class Deadlines(Block):
    role = "deadlines"
    needs = ("delivery",)
    times: tuple = DEADLINES

    def declare(self, b, m):
        b.met = pyo.Constraint(m.jobs, rule=lambda b, j: delivered(m, j) <= self.times[j - 1])


class LazyDeadlines(Block):
    role = "deadlines"
    needs = ("delivery",)

    def separators(self, b, m, instance):
        yield Separator("deadline", lambda point: [delivered(m, j) <= DEADLINES[j - 1] for j in m.jobs])


class HalfCost(Block):
    role = "objective"
    needs = ("delivery",)

    def cost(self, b, m):
        return sum(delivered(m, j) for j in m.jobs) / 2


def derived(*blocks):
    return tripblocks.formulation(SMALL).add(*blocks)


def proves(result, value):
    assert (result.status, result.objective, result.faults) == ("optimal", pytest.approx(value), [])


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_best_heuristic_is_the_start_and_the_solver_takes_it(solver):
    result = tripblocks.solve(SMALL, solver=solver, **BY_THE_MODEL)
    proves(result, optimum(SMALL))
    assert (result.solver, result.statistics["start_taken"]) == (solver, True)
    assert result.start_objective <= min(result.heuristics.values())
    assert pyo.value(result.model.total_cost) == pytest.approx(result.objective)


def test_every_step_can_be_switched_off():
    result = tripblocks.solve(SMALL, method="mip", warm_start=False, bound_cuts=False)
    proves(result, optimum(SMALL))
    assert (result.heuristics, list(result.bounds)) == ({}, ["formulation positional"])
    assert not {"start_taken", "cost_cut"} & set(result.statistics)


def test_no_model_is_built_when_start_and_bound_meet():
    result = tripblocks.solve(plants((1, 1), (10,), 2), method="mip")
    assert (result.status, result.stop_reason, result.model) == ("optimal", "start meets bound", None)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("block", [Deadlines(), LazyDeadlines()])
def test_a_users_rule_is_honoured_and_a_start_that_breaks_it_is_dropped(block, solver):
    assert optimum(SMALL, deadlines=DEADLINES) > optimum(SMALL)
    result = tripblocks.solve(SMALL, formulation=derived(block), solver=solver)
    proves(result, optimum(SMALL, deadlines=DEADLINES))
    assert (result.method, result.scope) == ("mip", "restricted")
    assert any("is dropped" in note and "(deadlines)" in note for note in result.notes)
    assert "lb6" in result.bounds


def test_a_users_rule_can_make_the_model_infeasible():
    result = tripblocks.solve(SMALL, formulation=derived(Deadlines((1, 1, 1, 1))))
    assert (result.status, result.objective, result.bound, result.solution) == ("infeasible", None, None, None)


def test_the_heuristic_method_returns_nothing_that_a_users_block_forbids():
    result = tripblocks.solve(SMALL, method="heuristic", formulation=derived(Deadlines((1, 1, 1, 1))))
    assert (result.status, result.solution) == ("unknown", None)


def test_no_bound_is_used_under_another_objective():
    result = tripblocks.solve(SMALL, formulation=tripblocks.formulation(SMALL).replace(HalfCost()))
    proves(result, optimum(SMALL) / 2)
    assert (result.scope, result.checked_objective) == ("repriced", optimum(SMALL))
    assert list(result.bounds) == ["formulation positional"]


def test_data_that_no_block_uses_is_reported_and_its_breach_is_never_returned():
    given = plants((9, 2, 7, 4), (3, 50), 2, plant_of_job=(2, 2, 2, 2))
    result = tripblocks.solve(given, formulation=tripblocks.formulation(SMALL), warm_start=False)
    assert any("uses the instance's plant_of_job" in note for note in result.notes)
    assert (result.status, result.solution) == ("unknown", None)
    assert "fails the independent check" in result.faults[0]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_failing_separator_is_an_error_that_names_its_block(solver):
    class Broken(Block):
        role = "broken"
        effect = Effect.CUT

        def separators(self, b, m, instance):
            yield Separator("nonsense", lambda point: [1 / 0])

    with pytest.raises(FormulationError, match=r"Broken \(broken\) failed to separate nonsense: ZeroDivisionError"):
        tripblocks.solve(SMALL, formulation=derived(Broken()), solver=solver, warm_start=False, **BY_THE_MODEL)


def test_a_formulation_from_a_file(tmp_path):
    source = tmp_path / "models.py"
    source.write_text("import tripblocks\ndef mine(instance):\n    return tripblocks.formulation(instance, 'thesis')\n")
    result = tripblocks.solve(SMALL, formulation=f"{source}:mine")
    assert (result.formulation, result.scope, result.objective) == ("thesis", "standard", optimum(SMALL))
    with pytest.raises(InputError, match="defines no 'other'"):
        tripblocks.solve(SMALL, formulation=f"{source}:other")
    source.write_text("\n1 / 0")
    with pytest.raises(InputError, match=r"models\.py, line 2: ZeroDivisionError"):
        tripblocks.solve(SMALL, formulation=f"{source}:mine")


def test_a_users_start_is_taken_even_with_the_heuristics_off():
    start = {"trips": [{"plant": 2, "jobs": [2, 4]}, {"plant": 1, "jobs": [3, 1]}]}
    result = tripblocks.solve(SMALL, start=start, warm_start=False, **BY_THE_MODEL)
    proves(result, optimum(SMALL))
    assert (result.start_objective, result.statistics["start_taken"]) == (tripblocks.check(SMALL, start), True)


def test_an_infeasible_start_is_reported_and_does_no_harm():
    result = tripblocks.solve(SMALL, start={"trips": [{"plant": 1, "jobs": [1, 2, 3, 4]}]}, **BY_THE_MODEL)
    proves(result, optimum(SMALL))
    assert any(note.startswith("the start is dropped") for note in result.notes)


@pytest.mark.parametrize("solver", SOLVERS)
def test_ctrl_c_gives_the_best_solution_and_bound_so_far(solver):
    pressed = []

    def press_once(_):
        if not pressed:
            pressed.append(os.kill(os.getpid(), signal.SIGINT))

    options = {"formulation": "thesis", "heuristic": "gh", "bounds": "lb6", "time_limit": 60}
    result = tripblocks.solve(SAMPLE, method="mip", solver=solver, log=press_once, **options)
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")
    assert result.bound <= 1106 <= result.objective


def test_a_loose_gap_of_the_users_own_is_not_called_optimal():
    options = {"formulation": "thesis", "heuristic": "gh", "bounds": "lb6", "solver_options": {"MIPGap": 0.9}}
    result = tripblocks.solve(SAMPLE, method="mip", solver="gurobi", **options)
    assert (result.status, result.stop_reason) == ("feasible", "solver tolerance")


def test_progress_only_improves_and_ends_at_the_result():
    seen = []
    result = tripblocks.solve(SMALL, progress=lambda *point: seen.append(point), **BY_THE_MODEL)
    objectives = [objective for _, objective, _ in seen if objective is not None]
    assert objectives == sorted(objectives, reverse=True)
    assert objectives[-1] == result.objective == result.trace[-1][2]
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["format_version"] == 1


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"method": "mipp"}, InputError, "Did you mean 'mip'"),
        ({"formulation": "thesys"}, InputError, "Did you mean 'thesis'"),
        ({"timelimit": 1}, InputError, "did you mean 'time_limit'"),
        ({"time_limit": -1}, InputError, "time_limit: should be greater"),
        ({"solver": "cplex"}, InputError, "solver: should be 'auto'"),
        ({"without": "nothing"}, InputError, "unknown optional block or cut family 'nothing'"),
        ({"method": "mip", "without": "assignment"}, Refusal, "is a rule of the problem"),
        ({"bounds": "lb5"}, Refusal, "not valid on every instance"),
    ],
)
def test_a_wrong_option_is_named(options, error, message):
    with pytest.raises(error, match=message):
        tripblocks.solve(SMALL, **options)
