"""A warm linear programme on HiGHS."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ...runtime.arrays import Floats, Ints
from .backend import TOLERANCE, LpOutcome

Status = highspy.HighsModelStatus
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4
SETTLED = (Status.kOptimal, Status.kInfeasible, Status.kUnbounded, Status.kTimeLimit, Status.kModelEmpty)


class HighsLp:
    def __init__(self) -> None:
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("primal_feasibility_tolerance", TOLERANCE)
        self.highs.setOptionValue("dual_feasibility_tolerance", TOLERANCE)

    def add_columns(self, matrix: sparse.csc_array, cost: Floats, lower: Floats, upper: Floats) -> None:
        self.highs.addCols(len(cost), cost, lower, upper, *_packed(matrix))

    def add_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        self.highs.addRows(len(lower), lower, upper, *_packed(matrix))

    def delete_columns(self, columns: Ints) -> None:
        self.highs.deleteCols(len(columns), columns.astype(np.int32))

    def delete_rows(self, rows: Ints) -> None:
        self.highs.deleteRows(len(rows), rows.astype(np.int32))

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self.highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def set_costs(self, columns: Ints, cost: Floats) -> None:
        self.highs.changeColsCost(len(columns), columns.astype(np.int32), cost)

    def solve(self, seconds: float, primal: bool) -> LpOutcome:
        # The limit applies to the time of all runs together.
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds)
        status = self._run(primal)
        if status not in SETTLED:
            self.highs.clearSolver()
            status = self._run(not primal)
        if status == Status.kModelEmpty:
            return self._without_columns()
        if status == Status.kOptimal:
            solution = self.highs.getSolution()
            value = self.highs.getObjectiveValue()
            return LpOutcome("optimal", value, np.array(solution.col_value), np.array(solution.row_dual))
        if status == Status.kInfeasible:
            return LpOutcome("infeasible")
        return LpOutcome("unbounded" if status == Status.kUnbounded else "stopped")

    def _run(self, primal: bool) -> Any:
        self.highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX if primal else DUAL_SIMPLEX)
        self.highs.run()
        return self.highs.getModelStatus()

    def _without_columns(self) -> LpOutcome:
        """HiGHS does not look at the rows of such a model."""
        rows = self.highs.getLp()
        if max(rows.row_lower_, default=0) > TOLERANCE or min(rows.row_upper_, default=0) < -TOLERANCE:
            return LpOutcome("infeasible")
        return LpOutcome("optimal", 0.0, np.empty(0), np.zeros(rows.num_row_))


def _packed(matrix: Any) -> tuple[int, Ints, Ints, Floats]:
    return matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data.astype(float)
