"""What a solver must do to stand behind a warm linear programme."""

from dataclasses import dataclass, field
from math import nan
from typing import Literal, Protocol

import numpy as np
from scipy import sparse

from ...runtime.arrays import Floats, Ints

TOLERANCE = 1e-8


@dataclass(frozen=True)
class LpOutcome:
    """Only an `optimal` outcome has numbers. A row's dual is positive where its lower side binds."""

    status: Literal["optimal", "infeasible", "unbounded", "stopped"]
    value: float = nan
    values: Floats = field(default_factory=lambda: np.empty(0))
    duals: Floats = field(default_factory=lambda: np.empty(0))


class Backend(Protocol):
    """Rows and columns are numbered in order of arrival, and close ranks after a deletion."""

    def add_columns(self, matrix: sparse.csc_array, cost: Floats, lower: Floats, upper: Floats) -> None: ...

    def add_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None: ...

    def delete_columns(self, columns: Ints) -> None: ...

    def delete_rows(self, rows: Ints) -> None: ...

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None: ...

    def set_costs(self, columns: Ints, cost: Floats) -> None: ...

    def solve(self, seconds: float, primal: bool) -> LpOutcome: ...
