"""Every solver is held to one contract, on programmes small enough to enumerate."""

import itertools
import math
import os
import signal
import threading
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

from tripblocks.runtime.budget import Budget, catching_ctrl_c
from tripblocks.runtime.errors import FormulationError, InputError, Refusal
from tripblocks.runtime.program import Program, Row
from tripblocks.solvers import gurobi, gurobi_licence
from tripblocks.solvers.choice import SOLVERS, SolverChoice
from tripblocks.solvers.mip import solve_mip
from tripblocks.solvers.request import MipRequest, Separation

every_solver = pytest.mark.parametrize("solver", SOLVERS)


def binary(cost, matrix, lower, upper):
    ones = np.ones(len(cost))
    matrix = sparse.csr_array(np.array(matrix, dtype=float).reshape(-1, len(cost)))
    return Program(
        np.array(cost, float), matrix, np.array(lower, float), np.array(upper, float), 0 * ones, ones, ones > 0
    )


def knapsack(seed, items=10, rows=3):
    random = np.random.default_rng(seed)
    weights = random.integers(10, 100, (rows, items))
    return binary(-weights.mean(axis=0) - random.uniform(0, 20, items), weights, [-math.inf] * rows, weights.sum(1) / 2)


def market_split():
    """Far beyond any solver in seconds, but with solutions at once."""
    weights = np.random.default_rng(0).integers(0, 100, (7, 60))
    half = weights.sum(1) // 2
    program = binary([0] * 60 + [1] * 14, np.hstack([weights, np.eye(7), -np.eye(7)]), half, half)
    return replace(program, upper=np.array([1.0] * 60 + [1e4] * 14))


def enumerated(program):
    points = np.array(list(itertools.product([0.0, 1.0], repeat=program.columns)))
    activity = points @ program.matrix.T
    feasible = ((activity >= program.row_lower) & (activity <= program.row_upper)).all(axis=1)
    return (points[feasible] @ program.cost).min() + program.offset


def hidden(program, fractional):
    """The programme without its rows, and a separation that gives them back."""
    dense = program.matrix.toarray()
    rows = [
        Row(np.arange(program.columns), *each) for each in zip(dense, program.row_lower, program.row_upper, strict=True)
    ]
    separation = Separation(lambda x, _: [row for row in rows if row.violation(x) > 1e-6], fractional)
    return replace(binary(program.cost, [], [], []), integer=program.integer), separation


def solve(program, solver, budget=None, options=None, **request):
    return solve_mip(program, budget or Budget(), MipRequest(SolverChoice(solver, options or {}), **request))


@every_solver
@pytest.mark.parametrize("scale", [1, 1e-9, 1e9])
def test_the_optimum_is_that_of_enumeration_at_any_scale(solver, scale):
    program = knapsack(1)
    program = replace(program, cost=program.cost * scale, offset=7 * scale)
    outcome = solve(program, solver)
    assert (outcome.status, outcome.solver) == ("finished", solver)
    assert program.value(outcome.values) == pytest.approx(enumerated(program), rel=1e-7, abs=0)
    assert outcome.bound == pytest.approx(enumerated(program), rel=1e-6, abs=0)


@every_solver
def test_the_default_gap_of_1e_4_is_not_enough(solver):
    program = replace(knapsack(2, items=14), offset=1e6)
    outcome = solve(program, solver)
    assert program.value(outcome.values) - outcome.bound <= 1.0


@every_solver
@pytest.mark.parametrize("fractional", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_lazy_rows_of_a_packing_model_survive_presolve(solver, fractional, seed):
    """With its rows hidden every variable looks free to be 1, which dual reductions would conclude."""
    whole = knapsack(seed)
    program, separation = hidden(whole, fractional)
    reported = []
    outcome = solve(program, solver, separation=separation, on_solution=reported.append)
    assert outcome.status == "finished"
    assert program.value(outcome.values) == pytest.approx(enumerated(whole))
    assert outcome.bound == pytest.approx(enumerated(whole))
    assert not any(len(whole.violated_rows(np.round(values))) for values in reported)


def test_a_solver_that_passes_over_lazy_rows_still_ends_at_the_optimum(monkeypatch):
    run = gurobi.run
    monkeypatch.setattr(gurobi, "run", lambda program, budget, _: run(program, budget, MipRequest()))
    whole = knapsack(0)
    program, separation = hidden(whole, fractional=False)
    outcome = solve(program, "gurobi", separation=separation)
    assert program.value(outcome.values) == pytest.approx(outcome.bound) == enumerated(whole)


@every_solver
def test_lazy_rows_hold_in_a_model_without_integers(solver):
    whole = knapsack(0).relaxed()
    program, separation = hidden(whole, fractional=False)
    assert solve(program, solver, separation=separation).bound == pytest.approx(solve(whole, solver).bound)


@every_solver
def test_lazy_rows_can_prove_infeasibility(solver):
    program, separation = hidden(binary([1, 1], [[2, 2]], [1], [1]), fractional=False)
    assert solve(program, solver, separation=separation).status == "infeasible"


@every_solver
@pytest.mark.parametrize("failing_call", [1, 2, 3])
@pytest.mark.parametrize("fractional", [False, True])
def test_an_exception_in_a_separator_is_raised_and_never_ends_as_a_proof(solver, failing_call, fractional):
    program, separation = hidden(knapsack(0), fractional)
    calls = itertools.count(1)

    def failing(values, integral):
        if next(calls) == failing_call:
            raise ZeroDivisionError
        return separation.rows(values, integral)

    with pytest.raises(ZeroDivisionError):
        solve(program, solver, separation=replace(separation, rows=failing))


@every_solver
def test_a_start_is_really_taken(solver):
    program = market_split()
    start = np.zeros(program.columns)
    start[60:67] = program.row_lower
    log = []
    one_node = {"gurobi": {"NodeLimit": 1}, "highs": {"mip_max_nodes": 1}, "scip": {"limits/nodes": 1}}[solver]
    outcome = solve_mip(program, Budget(), MipRequest(SolverChoice(solver, one_node, log.append), start=start))
    assert (outcome.status, outcome.start_taken) == ("stopped", True)
    evidence = {"gurobi": "Loaded user MIP start", "highs": str(int(program.value(start))), "scip": "1/1 feasible"}
    assert evidence[solver] in "".join(log)


@every_solver
def test_an_infeasible_start_is_not_reported_as_taken(solver):
    program = knapsack(0, items=14)
    outcome = solve(program, solver, start=np.ones(program.columns))
    assert outcome.start_taken is False
    assert outcome.bound == pytest.approx(enumerated(program))


@every_solver
def test_a_time_limit_is_not_a_proof(solver):
    assert solve(market_split(), solver, Budget().within(0)).status == "stopped"
    outcome = solve(market_split(), solver, Budget().within(0.2))
    assert outcome.status == "stopped"
    assert outcome.bound <= 1


@every_solver
def test_ctrl_c_keeps_the_incumbent(solver):
    budget = Budget().within(60)
    press = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    with catching_ctrl_c(budget):
        outcome = solve(market_split(), solver, budget, on_solution=lambda _: press.ident or press.start())
        press.join()
    assert budget.interrupted
    assert outcome.status == "stopped"
    assert outcome.values is not None


@every_solver
def test_a_cutoff_is_a_bound_and_not_infeasibility(solver):
    program = knapsack(0)
    best = enumerated(program)
    below = solve(program, solver, cutoff=best - 1)
    assert (below.status, below.bound) == ("finished", pytest.approx(best - 1))
    assert program.value(solve(program, solver, cutoff=best + 1).values) == pytest.approx(best)


@pytest.mark.parametrize(("solver", "option"), [("gurobi", "Cutoff"), ("highs", "objective_bound")])
def test_a_users_own_cutoff_proves_no_infeasibility(solver, option):
    program = knapsack(0)
    outcome = solve(program, solver, options={option: -1e4})
    assert outcome.status != "infeasible"
    assert outcome.bound <= enumerated(program)


@every_solver
def test_infeasible_and_unbounded_are_told_apart(solver):
    falling = replace(binary([-1, 0, 0], [[0, 2, 2]], [2], [2]), upper=np.array([math.inf, 1, 1]))
    with pytest.raises(FormulationError, match="unbounded"):
        solve(falling, solver)
    odd = replace(falling, row_lower=np.ones(1), row_upper=np.ones(1))
    assert solve(odd, solver).status == "infeasible"


@every_solver
def test_an_unknown_option_is_named(solver):
    with pytest.raises(InputError, match="NoSuchOption"):
        solve(knapsack(0), solver, options={"NoSuchOption": 1})


def test_coefficients_too_large_for_a_sound_proof_are_refused():
    with pytest.raises(Refusal, match="1e\\+11"):
        solve(binary([1], [[1e11]], [1], [math.inf]), "auto")


def test_highs_takes_another_thread_count_in_the_same_process():
    program = knapsack(0)
    for threads in (1, 2, 1):
        assert solve(program, "highs", Budget(threads=threads)).bound == pytest.approx(enumerated(program))


def test_a_model_beyond_the_licence_goes_to_highs_or_gets_advice(monkeypatch):
    monkeypatch.setattr(gurobi_licence, "_is_size_limited", lambda: True)
    large = binary([-1] * 2001, [[1] * 2001], [0], [5])
    outcome = solve(large, "auto")
    assert (outcome.solver, outcome.bound) == ("highs", -5)
    assert "2,001" in outcome.why
    assert solve(binary([-1] * 2000, [[1] * 2000], [0], [5]), "auto").solver == "gurobi"
    with pytest.raises(Refusal, match="--solver highs"):
        solve(large, "gurobi")


def test_highs_steps_in_when_gurobi_cannot_start(monkeypatch):
    monkeypatch.setattr(gurobi_licence, "_failure_to_start", lambda: "License expired")
    outcome = solve(knapsack(0), "auto")
    assert outcome.solver == "highs"
    assert "License expired" in outcome.why
