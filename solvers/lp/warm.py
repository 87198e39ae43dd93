"""A linear programme that keeps its basis between changes, on whichever solver admits its size."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from ...runtime.arrays import Floats, Ints
from ...runtime.budget import Budget
from ...runtime.program import Program, Row, stacked
from ..choice import SolverChoice
from .backend import Backend, LpOutcome

if TYPE_CHECKING:
    from .gurobi import GurobiLp

# A solve returns to Python this often, so that Ctrl-C is seen, and then goes on from its basis.
SLICE_SECONDS = 2.0


class WarmLp:
    """The relaxation of `program`. Rows and columns are numbered in order of arrival, and close ranks after a deletion.

    Under `auto` it runs on Gurobi until it outgrows the licence, and then moves to HiGHS. SCIP gives way to HiGHS.
    """

    def __init__(self, program: Program, choice: SolverChoice | None = None) -> None:
        self.choice = choice or SolverChoice()
        self.columns, self.rows, self.offset = program.columns, program.rows, program.offset
        self._gurobi: GurobiLp | None = None
        self._primal = False
        self._start(program, self.choice.pick(self.columns + _ranges(program.row_lower, program.row_upper), self.rows))

    def add_columns(self, matrix: Any, cost: Floats, lower: Floats | float = 0, upper: Floats | float = np.inf) -> None:
        """`matrix` is sparse, with a row for each row of the programme and a column for each cost."""
        self._backend.add_columns(sparse.csc_array(matrix), cost, _each(lower, len(cost)), _each(upper, len(cost)))
        self.columns += len(cost)
        self._primal = True

    def add_rows(self, rows: Sequence[Row]) -> None:
        lower, upper = np.array([row.lower for row in rows], float), np.array([row.upper for row in rows], float)
        self.add_matrix(stacked(rows, self.columns), lower, upper)

    def add_matrix(self, matrix: Any, lower: Floats, upper: Floats) -> None:
        """Add the rows lower ≤ matrix · x ≤ upper."""
        self._backend.add_rows(sparse.csr_array(matrix), lower, upper)
        self.rows += len(lower)
        self._primal = False

    def delete_columns(self, columns: Ints) -> None:
        columns = np.unique(columns)
        self._backend.delete_columns(columns)
        self.columns -= len(columns)

    def delete_rows(self, rows: Ints) -> None:
        rows = np.unique(rows)
        self._backend.delete_rows(rows)
        self.rows -= len(rows)

    def set_bounds(self, columns: Ints, lower: Floats | float, upper: Floats | float) -> None:
        self._backend.set_bounds(columns, _each(lower, len(columns)), _each(upper, len(columns)))
        self._primal = False

    def set_costs(self, columns: Ints, cost: Floats | float) -> None:
        self._backend.set_costs(columns, _each(cost, len(columns)))
        self._primal = True

    def admits(self, columns: int, rows: int) -> bool:
        """Whether the present solver's licence would admit that many columns and rows."""
        hidden = self._gurobi.hidden_columns if self._gurobi else 0
        return self._gurobi is None or SolverChoice().pick(columns + hidden, rows)[0] == "gurobi"

    def solve(self, budget: Budget) -> LpOutcome:
        """By the primal simplex method if the last change was to columns or costs, else by the dual."""
        if self._gurobi and not self.admits(self.columns, self.rows):
            pick = self.choice.pick(self.columns + self._gurobi.hidden_columns, self.rows)
            self._start(self._gurobi.program(), pick)
        seconds = SLICE_SECONDS
        while not budget.expired:
            part = budget.within(seconds)
            outcome = self._backend.solve(part.seconds_left, self._primal)
            if outcome.status != "stopped" or part.seconds_left > seconds / 2:
                return replace(outcome, value=outcome.value + self.offset)
            seconds *= 1.5
        return LpOutcome("stopped")

    def _start(self, program: Program, pick: tuple[str, str]) -> None:
        self._backend: Backend
        if pick[0] == "gurobi":
            from .gurobi import GurobiLp

            self._backend = self._gurobi = GurobiLp()
        else:
            from .highs import HighsLp

            self._backend, self._gurobi = HighsLp(), None
        self.solver, self.why = ("highs", "the method needs duals") if pick[0] == "scip" else pick
        self._backend.add_columns(sparse.csc_array((0, program.columns)), program.cost, program.lower, program.upper)
        self._backend.add_rows(program.matrix, program.row_lower, program.row_upper)
        self._primal = False


def _each(values: Floats | float, count: int) -> Floats:
    return np.full(count, values, dtype=float)


def _ranges(lower: Floats, upper: Floats) -> int:
    return int((np.isfinite(lower) & np.isfinite(upper) & (lower != upper)).sum())
