"""A MIP on Gurobi, with lazy constraints and user cuts from its callback."""

import math
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from ..runtime.budget import Budget
from ..runtime.errors import InputError, SolverError
from ..runtime.program import Program, Row
from .guard import CallbackGuard
from .gurobi_licence import environment
from .request import RELATIVE_GAP, MaybeUnbounded, MipOutcome, MipRequest

START_TAKEN = ("Loaded user MIP start", "User MIP start produced solution")


def run(program: Program, budget: Budget, request: MipRequest) -> MipOutcome:
    try:
        with gurobipy.Model(env=environment()) as model:
            variables = _load(model, program)
            _configure(model, budget, request)
            if request.start is not None:
                model.setAttr("Start", variables, request.start.tolist())
            callback = _Callback(model, variables, budget, request)
            model.optimize(callback)
            callback.guard.raise_kept()
            if model.Status == GRB.INTERRUPTED and not budget.expired:  # Gurobi takes Ctrl-C for itself
                budget.interruption.set()
            return _outcome(model, variables, callback)
    except gurobipy.GurobiError as error:
        raise SolverError(f"Gurobi failed: {error}; try --solver highs or --solver scip") from error


def _load(model: Any, program: Program) -> list[Any]:
    kinds = np.where(program.integer, GRB.INTEGER, GRB.CONTINUOUS)
    x = model.addMVar(program.columns, lb=program.lower, ub=program.upper, obj=program.cost, vtype=kinds)
    model.ObjCon = program.offset
    equal = program.row_lower == program.row_upper
    for rows, sense, side in (
        (equal, GRB.EQUAL, program.row_upper),
        (~equal & np.isfinite(program.row_upper), GRB.LESS_EQUAL, program.row_upper),
        (~equal & np.isfinite(program.row_lower), GRB.GREATER_EQUAL, program.row_lower),
    ):
        if rows.any():
            model.addMConstr(program.matrix[np.flatnonzero(rows)], x, sense, side[rows])
    model.update()
    return list(x.tolist())


def _configure(model: Any, budget: Budget, request: MipRequest) -> None:
    options: dict[str, object] = {
        "LogToConsole": 0,
        "OutputFlag": 1,  # only the log tells whether a start was taken
        "Threads": budget.threads,
        "Seed": budget.seed,
        "MIPGap": RELATIVE_GAP,
        "MIPGapAbs": request.absolute_gap,
        "Cutoff": request.cutoff,
    }
    if request.separation:
        # The callback keeps the time here, since a separator's first call may compile.
        options |= {"LazyConstraints": 1, "PreCrush": 1}
    else:
        options["TimeLimit"] = budget.seconds_left
    for name, value in options.items():
        model.setParam(name, value)
    for name, value in request.options_for("gurobi").items():
        try:
            if model.getParamInfo(name) is None:
                raise ValueError("there is no such parameter")
            model.setParam(name, value)
        except (gurobipy.GurobiError, ValueError, TypeError) as error:
            raise InputError(f"solver option {name}={value}: Gurobi rejects it: {error}") from None


class _Callback:
    def __init__(self, model: Any, variables: list[Any], budget: Budget, request: MipRequest) -> None:
        self.variables, self.budget, self.request = variables, budget, request
        self.guard = CallbackGuard(model.terminate)
        self.start_taken = None if request.start is None or not model.IsMIP else False
        self.root_bound: float | None = None

    def __call__(self, model: Any, where: int) -> None:
        if self.guard.error:
            return
        with self.guard.catching():
            if where == GRB.Callback.MIPSOL:
                self._on_integer_point(model)
            elif where == GRB.Callback.MIPNODE:
                self._on_relaxation(model)
            elif where == GRB.Callback.MIP:
                self._on_progress(model)
            elif where == GRB.Callback.MESSAGE:
                self._on_message(model.cbGet(GRB.Callback.MSG_STRING))
            if self.budget.expired:
                model.terminate()

    def _on_integer_point(self, model: Any) -> None:
        values = np.array(model.cbGetSolution(self.variables))
        rows = self.request.separation.rows(values, True) if self.request.separation else []
        for row in rows:
            self._add_lazy(model, row)
        if not rows:
            self.request.on_solution(values)

    def _on_relaxation(self, model: Any) -> None:
        separation = self.request.separation
        if separation and separation.fractional and model.cbGet(GRB.Callback.MIPNODE_STATUS) == GRB.OPTIMAL:
            for row in separation.rows(np.array(model.cbGetNodeRel(self.variables)), False):
                # As a user cut, Gurobi may drop a row and then ignore it when it comes again as a lazy one.
                self._add_lazy(model, row)

    def _on_progress(self, model: Any) -> None:
        bound = model.cbGet(GRB.Callback.MIP_OBJBND)
        if abs(bound) < GRB.INFINITY:
            self.request.on_bound(min(bound, model.Params.Cutoff))
            if model.cbGet(GRB.Callback.MIP_NODCNT) == 0:
                self.root_bound = bound

    def _on_message(self, text: str) -> None:
        if text.lstrip().startswith(START_TAKEN):
            self.start_taken = True
        if self.request.choice.log:
            self.request.choice.log(text)

    def _add_lazy(self, model: Any, row: Row) -> None:
        terms = gurobipy.LinExpr(row.coefficients.tolist(), [self.variables[j] for j in row.columns.tolist()])
        if row.lower > -math.inf:
            model.cbLazy(terms, GRB.GREATER_EQUAL, row.lower)
        if row.upper < math.inf:
            model.cbLazy(terms, GRB.LESS_EQUAL, row.upper)


def _outcome(model: Any, variables: list[Any], callback: _Callback) -> MipOutcome:
    status, cutoff = model.Status, model.Params.Cutoff
    if status in (GRB.UNBOUNDED, GRB.INF_OR_UNBD):
        raise MaybeUnbounded
    outcome = MipOutcome("stopped", start_taken=callback.start_taken, root_bound=callback.root_bound)
    if model.SolCount:
        outcome.values = np.array(model.getAttr("X", variables))
    if model.IsMIP:
        outcome.nodes = int(model.NodeCount)
    if status in (GRB.INFEASIBLE, GRB.CUTOFF):
        outcome.status = "finished" if cutoff < GRB.INFINITY else "infeasible"
        outcome.bound = math.inf
    elif status == GRB.OPTIMAL:
        outcome.status, outcome.bound = "finished", model.ObjBound if model.IsMIP else model.ObjVal
    elif model.IsMIP and status != GRB.NUMERIC and abs(bound := getattr(model, "ObjBound", math.inf)) < GRB.INFINITY:
        outcome.bound = bound
    if cutoff < GRB.INFINITY:
        outcome.bound = min(outcome.bound, cutoff)
    return outcome
