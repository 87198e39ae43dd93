"""Solve a programme on whichever solver admits it, and hold every solver to the same contract."""

import math
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

import numpy as np

from ..runtime.arrays import Floats
from ..runtime.budget import Budget
from ..runtime.errors import FormulationError, Refusal, SolverError
from ..runtime.program import FEASIBILITY, Program, Row
from .request import MaybeUnbounded, MipOutcome, MipRequest

# Solvers' tolerances are absolute, so the largest cost coefficient is brought into this range.
COST_RANGE = (1.0, 1e6)
# All three solvers were seen to prove wrong optima with coefficients near 1e11.
LARGEST_COEFFICIENT = 2e9


def solve_mip(program: Program, budget: Budget, request: MipRequest | None = None) -> MipOutcome:
    """An exception in a callback stops the solver and is raised again here, so it can never end as a proof."""
    request = request or MipRequest()
    if (largest := np.abs(program.matrix.data).max(initial=0)) > LARGEST_COEFFICIENT:
        raise Refusal(f"the model has a coefficient of {largest:.3g}, too large for a sound proof; use larger units")
    if request.separation and not program.integer.any():
        program, request = _with_an_integer(program, request)
        outcome = solve_mip(program, budget, request)
        return replace(outcome, values=None if outcome.values is None else outcome.values[:-1])
    # SCIP separates inside its tree, where HiGHS must start again for every round.
    solver, why = request.choice.pick(program.columns, program.rows, fallback="scip" if request.separation else "highs")
    outcome = _settled_by_inspection(program, budget) or _solve_scaled(solver, program, budget, request)
    outcome.solver, outcome.why = solver, why
    if outcome.status == "infeasible" and request.cutoff < math.inf:
        outcome.status = "finished"
    outcome.bound = min(outcome.bound, request.cutoff)
    if outcome.values is not None and request.separation and (missed := request.separation.rows(outcome.values, True)):
        return _again_with(missed, outcome, program, budget, request)
    return outcome


def _again_with(
    missed: list[Row], first: MipOutcome, program: Program, budget: Budget, request: MipRequest
) -> MipOutcome:
    """The solver passed over a lazy row. So it solved a relaxation, whose bound holds and whose solution does not."""
    assert first.values is not None
    if max(row.violation(first.values) for row in missed) <= FEASIBILITY:  # it would only come back the same
        raise SolverError(f"{first.solver}'s solution breaks a lazy constraint once its integers are rounded")
    outcome = solve_mip(program.with_rows(missed), budget, request)
    return replace(outcome, bound=max(outcome.bound, first.bound), nodes=outcome.nodes + first.nodes)


def _settled_by_inspection(program: Program, budget: Budget) -> MipOutcome | None:
    if (program.lower > program.upper).any() or (program.row_lower > program.row_upper + FEASIBILITY).any():
        return MipOutcome("infeasible", bound=math.inf)
    if program.columns == 0:
        if len(program.violated_rows(np.empty(0))):
            return MipOutcome("infeasible", bound=math.inf)
        return MipOutcome("finished", np.empty(0), program.offset)
    return MipOutcome("stopped") if budget.expired else None


def _solve_scaled(solver: str, program: Program, budget: Budget, request: MipRequest) -> MipOutcome:
    largest = float(np.abs(program.cost).max())
    # A user's options may be in the units of the cost, so then it stays as it is unless it is tiny.
    in_range = COST_RANGE[0] <= largest <= COST_RANGE[1] or (request.choice.options and largest > 1e-2)
    scale = 1.0 if in_range or largest == 0 else 2.0 ** round(math.log2(1000 / largest))
    run: Callable[[Program, Budget, MipRequest], MipOutcome] = import_module(f".{solver}", __package__).run
    scaled_request = replace(
        request,
        cutoff=request.cutoff * scale,
        absolute_gap=request.absolute_gap * scale,
        on_bound=lambda bound: request.on_bound(min(bound / scale, request.cutoff)),
    )
    try:
        outcome = run(
            replace(program, cost=program.cost * scale, offset=program.offset * scale), budget, scaled_request
        )
    except MaybeUnbounded:
        any_solution = MipRequest(request.choice, separation=request.separation)
        outcome = run(replace(program, cost=np.zeros(program.columns)), budget, any_solution)
        if outcome.values is None:
            return outcome if outcome.status == "infeasible" else MipOutcome("stopped")
        if request.cutoff < math.inf and _bounded_below(program):
            return MipOutcome("infeasible", bound=math.inf)
        raise FormulationError("the model is unbounded: its cost can fall without limit") from None
    outcome.bound /= scale
    outcome.root_bound = None if outcome.root_bound is None else outcome.root_bound / scale
    if outcome.status == "finished" and outcome.values is not None:
        # A relative gap means nothing at a cost of zero, where rounding noise is all that is left.
        value = program.value(_rounded(program, outcome.values))
        if abs(value - outcome.bound) <= 1e-9 * largest:
            outcome.bound = value
    return outcome


def _bounded_below(program: Program) -> bool:
    return bool(np.isfinite([*program.lower[program.cost > 0], *program.upper[program.cost < 0]]).all())


def _rounded(program: Program, values: Floats) -> Floats:
    return np.where(program.integer, np.round(values), values)


def _with_an_integer(program: Program, request: MipRequest) -> tuple[Program, MipRequest]:
    """Solvers call no separator on a pure LP, so give it an integer variable that is fixed at zero."""
    separation = request.separation
    assert separation is not None
    matrix = program.matrix.copy()
    matrix.resize((program.rows, program.columns + 1))
    widened = replace(
        program,
        matrix=matrix,
        cost=np.append(program.cost, 0),
        lower=np.append(program.lower, 0),
        upper=np.append(program.upper, 0),
        integer=np.append(program.integer, True),
    )
    return widened, replace(
        request,
        start=None if request.start is None else np.append(request.start, 0),
        separation=replace(separation, rows=lambda values, integral: separation.rows(values[:-1], integral)),
        on_solution=lambda values: request.on_solution(values[:-1]),
    )
