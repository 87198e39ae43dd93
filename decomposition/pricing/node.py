"""A part of the search: what has been decided there, and what is known of it."""

from dataclasses import dataclass, field
from math import inf
from typing import TypeAlias

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.program import Row
from .network import NO_PATHS
from .subset_rows import SubsetRow


@dataclass(frozen=True, eq=False)
class Inequality:
    """Σ coefficients · x[columns] ≥ side, over the columns of the programme."""

    columns: Ints
    coefficients: Floats
    side: float


AddedRow: TypeAlias = Inequality | SubsetRow


def inequalities(rows: list[Row]) -> list[Inequality]:
    lower = [Inequality(row.columns, row.coefficients, row.lower) for row in rows if row.lower > -inf]
    return lower + [Inequality(row.columns, -row.coefficients, -row.upper) for row in rows if row.upper < inf]


@dataclass(eq=False)
class Node:
    """Arrays are shared with other nodes, so they are replaced and never changed.

    Whatever has been ruled out beyond the decisions cannot improve on the incumbent, so `bound` and the
    incumbent's cost together bound every solution that keeps the decisions.
    """

    lower: Floats
    upper: Floats
    """Of the master's own variables."""
    allowed: Bools
    """By arc."""
    decisions: tuple[Inequality, ...] = ()
    bound: float = -inf
    depth: int = 0
    pool: Ints | None = None
    """Once the routes have been enumerated, all that are left."""
    cuts: tuple[AddedRow, ...] = ()
    paths: Ints = field(default_factory=lambda: NO_PATHS)
    """The cuts and routes that the master starts with."""
    fixed_at: float = np.inf
    listed_at: float = np.inf
    """The gaps at which arc fixing and enumeration were last tried."""
