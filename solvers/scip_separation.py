"""Lazy constraints and cuts on SCIP, as a constraint handler."""

import math
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT
from pyscipopt.scip import Expr, ExprCons, Term

from ..runtime.arrays import Floats
from ..runtime.program import Program, Row
from .guard import CallbackGuard
from .request import Separation

# Each of these reasons from the rows that SCIP can see, and so is wrong when some are still to come.
UNSOUND_WITH_HIDDEN_ROWS = {"misc/allowstrongdualreds": False, "misc/allowweakdualreds": False, "misc/usesymmetry": 0}
AFTER_ALL_OTHER_HANDLERS = -9_000_000


def include_separation(
    model: Any, variables: list[Any], program: Program, separation: Separation, guard: CallbackGuard
) -> None:
    model.setParams(UNSOUND_WITH_HIDDEN_ROWS)
    model.includeConshdlr(
        _Handler(variables, program, separation, guard),
        "separation",
        "constraints that blocks give on demand",
        sepapriority=1,
        enfopriority=AFTER_ALL_OTHER_HANDLERS,
        chckpriority=AFTER_ALL_OTHER_HANDLERS,
        sepafreq=1 if separation.fractional else -1,
        needscons=False,
    )


def values_in(model: Any, solution: Any, variables: list[Any]) -> Floats:
    """The values in a solution, or at the current node if it is None."""
    return np.array([model.getSolVal(solution, variable) for variable in variables])


def add_row(model: Any, variables: list[Any], row: Row) -> None:
    lower, upper = _sides(row)
    if lower is not None or upper is not None:
        terms = zip(row.columns.tolist(), row.coefficients.tolist(), strict=True)
        model.addCons(ExprCons(Expr({Term(variables[j]): value for j, value in terms}), lhs=lower, rhs=upper))


def _sides(row: Row) -> tuple[float | None, float | None]:
    return None if row.lower == -math.inf else row.lower, None if row.upper == math.inf else row.upper


class _Handler(pyscipopt.Conshdlr):
    """After an error each callback gives the answer that ends the search soonest; the guard then discards it all."""

    def __init__(self, variables: list[Any], program: Program, separation: Separation, guard: CallbackGuard) -> None:
        self.variables, self.program, self.separation, self.guard = variables, program, separation, guard

    def conscheck(self, constraints: Any, solution: Any, *_: bool) -> dict[str, Any]:
        with self.guard.catching():
            values = values_in(self.model, solution, self.variables)
            if self._is_candidate(values) and not self.separation.rows(values, True):
                return {"result": SCIP_RESULT.FEASIBLE}
        return {"result": SCIP_RESULT.INFEASIBLE}

    def consenfolp(self, constraints: Any, useful: int, known_infeasible: bool) -> dict[str, Any]:
        if known_infeasible:
            return {"result": SCIP_RESULT.INFEASIBLE}
        with self.guard.catching():
            rows = self.separation.rows(values_in(self.model, None, self.variables), True)
            for row in rows:
                add_row(self.model, self.variables, row)
            return {"result": SCIP_RESULT.CONSADDED if rows else SCIP_RESULT.FEASIBLE}
        return {"result": SCIP_RESULT.CUTOFF}

    def consenfops(self, constraints: Any, useful: int, known_infeasible: bool, too_cheap: bool) -> dict[str, Any]:
        if too_cheap:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        return self.consenfolp(constraints, useful, known_infeasible)

    def conssepalp(self, constraints: Any, useful: int) -> dict[str, Any]:
        with self.guard.catching():
            rows = self.separation.rows(values_in(self.model, None, self.variables), False)
            if any(self._add_cut(row) for row in rows):
                return {"result": SCIP_RESULT.CUTOFF}
            return {"result": SCIP_RESULT.SEPARATED if rows else SCIP_RESULT.DIDNOTFIND}
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def conslock(self, constraint: Any, kind: Any, positive: int, negative: int) -> None:
        """Any variable may stand in a row to come, with either sign."""
        for variable in self.variables:
            transformed = self.model.getTransformedVar(variable)
            self.model.addVarLocksType(transformed, kind, positive + negative, positive + negative)

    def _is_candidate(self, values: Floats) -> bool:
        """SCIP may ask about a point that it has turned down itself, which separators need not understand."""
        program = self.program
        activity = program.matrix @ values
        slack = 1e-4 * np.maximum(1, abs(program.matrix) @ np.abs(values))
        whole = np.abs(values - np.round(values))[program.integer] <= 1e-4
        return bool(
            whole.all() and ((program.row_lower - slack <= activity) & (activity <= program.row_upper + slack)).all()
        )

    def _add_cut(self, row: Row) -> bool:
        """Whether the cut proves the node infeasible."""
        model = self.model
        lower, upper = _sides(row)
        cut = model.createEmptyRowUnspec(lhs=lower, rhs=upper, local=False, removable=True)
        model.cacheRowExtensions(cut)
        for column, coefficient in zip(row.columns.tolist(), row.coefficients.tolist(), strict=True):
            model.addVarToRow(cut, model.getTransformedVar(self.variables[column]), coefficient)
        model.flushRowExtensions(cut)
        infeasible = bool(model.addCut(cut))
        if not infeasible:
            model.addPoolCut(cut)
        model.releaseRow(cut)
        return infeasible
