"""A mixed-integer linear programme as arrays: what models compile to, and what solvers take."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from .arrays import Bools, Floats, Ints

FEASIBILITY = 1e-6


@dataclass(frozen=True)
class Row:
    """lower ≤ Σ coefficients · x[columns] ≤ upper, with each column at most once."""

    columns: Ints
    coefficients: Floats
    lower: float
    upper: float

    def violation(self, values: Floats) -> float:
        activity = float(self.coefficients @ values[self.columns])
        return max(self.lower - activity, activity - self.upper)


@dataclass(frozen=True)
class Program:
    """Minimise cost · x + offset, with row_lower ≤ matrix · x ≤ row_upper and lower ≤ x ≤ upper."""

    cost: Floats
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    offset: float = 0.0

    @property
    def columns(self) -> int:
        return len(self.cost)

    @property
    def rows(self) -> int:
        return len(self.row_lower)

    def value(self, values: Floats) -> float:
        return float(self.cost @ values) + self.offset

    def relaxed(self) -> "Program":
        return replace(self, integer=np.zeros_like(self.integer))

    def with_rows(self, rows: Sequence[Row]) -> "Program":
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, stacked(rows, self.columns)], format="csr"),
            row_lower=np.append(self.row_lower, [row.lower for row in rows]),
            row_upper=np.append(self.row_upper, [row.upper for row in rows]),
        )

    def violated_rows(self, values: Floats) -> Ints:
        activity = self.matrix @ values
        slack = FEASIBILITY / 10 + 1e-12 * (abs(self.matrix) @ np.abs(values))
        return np.flatnonzero((activity < self.row_lower - slack) | (activity > self.row_upper + slack))

    def violated_columns(self, values: Floats) -> Ints:
        fractional = self.integer & (np.abs(values - np.round(values)) > FEASIBILITY)
        return np.flatnonzero((values < self.lower - FEASIBILITY) | (values > self.upper + FEASIBILITY) | fractional)


def stacked(rows: Sequence[Row], columns: int) -> sparse.csr_array:
    starts = np.cumsum([0, *(len(row.columns) for row in rows)])
    coefficients = np.concatenate([np.empty(0), *(row.coefficients for row in rows)])
    indices = np.concatenate([np.empty(0, np.int64), *(row.columns for row in rows)])
    return sparse.csr_array((coefficients, indices, starts), shape=(len(rows), columns))
