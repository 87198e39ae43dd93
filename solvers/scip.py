"""A MIP on SCIP."""

import io
import math
import sys
from collections.abc import Callable
from contextlib import nullcontext, redirect_stdout
from typing import Any

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE

from ..runtime.budget import Budget
from ..runtime.errors import InputError
from ..runtime.program import Program, Row
from .guard import CallbackGuard
from .request import RELATIVE_GAP, MaybeUnbounded, MipOutcome, MipRequest
from .scip_separation import add_row, include_separation, values_in

NO_LIMIT = 1e20


def run(program: Program, budget: Budget, request: MipRequest) -> MipOutcome:
    model = pyscipopt.Model()
    log = request.choice.log
    model.redirectOutput() if log else model.hideOutput()
    try:
        variables = _load(model, program, budget)
        if budget.expired:
            return MipOutcome("stopped")
        guard = CallbackGuard(lambda: _interrupt(model))
        _configure(model, budget, request)
        if request.separation:
            include_separation(model, variables, program, request.separation, guard)
        model.includeEventhdlr(_Progress(variables, budget, request, guard), "progress", "reports and keeps the time")
        start_taken = None if request.start is None else _give_start(model, variables, request.start.tolist())
        with redirect_stdout(_Log(log)) if log else nullcontext():
            try:
                model.optimize()
            finally:
                guard.raise_kept()
        return _outcome(model, variables, start_taken)
    finally:
        model.freeProb()


def _load(model: Any, program: Program, budget: Budget) -> list[Any]:
    variables = [
        model.addVar(vtype=_kind(integer, lower, upper), lb=max(lower, -NO_LIMIT), ub=min(upper, NO_LIMIT), obj=cost)
        for cost, lower, upper, integer in zip(program.cost, program.lower, program.upper, program.integer, strict=True)
    ]
    model.addObjoffset(program.offset)
    matrix = program.matrix
    for i in range(program.rows):
        if i % 1000 == 0 and budget.expired:
            break
        terms = slice(matrix.indptr[i], matrix.indptr[i + 1])
        add_row(
            model, variables, Row(matrix.indices[terms], matrix.data[terms], program.row_lower[i], program.row_upper[i])
        )
    return variables


def _kind(integer: bool, lower: float, upper: float) -> str:
    return "C" if not integer else "B" if (lower, upper) == (0, 1) else "I"


def _configure(model: Any, budget: Budget, request: MipRequest) -> None:
    options: dict[str, object] = {
        "misc/catchctrlc": False,
        "randomization/randomseedshift": budget.seed,
        "limits/time": min(budget.seconds_left, NO_LIMIT),
        "limits/gap": RELATIVE_GAP,
        "limits/absgap": request.absolute_gap,
    }
    for name, value in (options | request.options_for("scip")).items():
        try:
            model.setParam(name, value)
        except (LookupError, ValueError, TypeError, OverflowError):
            raise InputError(
                f"solver option {name}={value}: SCIP has no such parameter, or rejects the value"
            ) from None
    if request.cutoff < math.inf:
        model.setObjlimit(request.cutoff)


def _give_start(model: Any, variables: list[Any], values: list[float]) -> bool:
    start = model.createSol()
    for variable, value in zip(variables, values, strict=True):
        model.setSolVal(start, variable, value)
    return bool(model.checkSol(start, printreason=False, original=True) and model.addSol(start))


def _interrupt(model: Any) -> None:
    """SCIP accepts an interruption only in some stages, but a time limit in all."""
    model.setParam("limits/time", 0.0)


class _Progress(pyscipopt.Eventhdlr):
    EVENTS = (
        SCIP_EVENTTYPE.BESTSOLFOUND | SCIP_EVENTTYPE.NODESOLVED | SCIP_EVENTTYPE.LPEVENT | SCIP_EVENTTYPE.PRESOLVEROUND
    )

    def __init__(self, variables: list[Any], budget: Budget, request: MipRequest, guard: CallbackGuard) -> None:
        self.variables, self.budget, self.request, self.guard = variables, budget, request, guard
        self.keeps_time = "limits/time" not in request.options_for("scip")

    def eventinit(self) -> None:
        self.model.catchEvent(self.EVENTS, self)

    def eventexec(self, event: Any) -> None:
        if self.guard.error:
            return
        with self.guard.catching():
            model = self.model
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                self.request.on_solution(values_in(model, model.getBestSol(), self.variables))
            elif event.getType() != SCIP_EVENTTYPE.PRESOLVEROUND and abs(bound := model.getDualbound()) < NO_LIMIT:
                self.request.on_bound(bound)
            if self.budget.expired:
                _interrupt(model)
            elif self.keeps_time:  # the budget's clock stands still while a separator compiles
                model.setParam("limits/time", min(model.getSolvingTime() + self.budget.seconds_left, NO_LIMIT))


class _Log(io.StringIO):
    def __init__(self, log: Callable[[str], None]) -> None:
        super().__init__()
        self.log, self.stdout = log, sys.stdout

    def write(self, text: str) -> int:
        with redirect_stdout(self.stdout):  # the receiver may well print
            self.log(text)
        return len(text)


def _outcome(model: Any, variables: list[Any], start_taken: bool | None) -> MipOutcome:
    status = model.getStatus()
    if status in ("unbounded", "inforunbd"):
        raise MaybeUnbounded
    if status == "infeasible":
        return MipOutcome("infeasible", bound=math.inf, nodes=model.getNTotalNodes(), start_taken=start_taken)
    bound = model.getDualbound()
    root_bound = model.getDualboundRoot() if model.getNTotalNodes() else NO_LIMIT
    return MipOutcome(
        "finished" if status in ("optimal", "gaplimit") else "stopped",
        values=values_in(model, model.getBestSol(), variables) if model.getNSols() else None,
        bound=bound if abs(bound) < NO_LIMIT else -math.inf,
        nodes=model.getNTotalNodes(),
        root_bound=root_bound if abs(root_bound) < NO_LIMIT else None,
        start_taken=start_taken,
    )
