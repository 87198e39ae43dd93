"""The rows of the master, and what a set of duals for them proves."""

from collections.abc import Sequence
from functools import cached_property
from math import inf

import numpy as np
from scipy import sparse

from ...runtime.arrays import Floats, Ints
from ...runtime.program import Row, stacked
from .network import Network
from .node import AddedRow, Inequality, Node
from .subset_rows import CutTables, SubsetRow

# A reduced cost this small on a variable without a bound is a solver's rounding.
DUAL_NOISE = 1e-7
NO_TERMS = Row(np.empty(0, np.int64), np.empty(0), -1, inf)


class Rows:
    """The programme's rows, then the `added` ones, each read as "≥". Immutable."""

    def __init__(self, network: Network, added: Sequence[AddedRow] = ()) -> None:
        self.network, self.added = network, added
        is_subset_row = np.array([isinstance(row, SubsetRow) for row in added], bool)
        self.subset_rows, self.inequalities = np.flatnonzero(is_subset_row), np.flatnonzero(~is_subset_row)
        self.added_sides = np.array([row.side if isinstance(row, Inequality) else -1 for row in added], float)
        self.lower = np.append(network.program.row_lower, self.added_sides)
        self.upper = np.append(network.program.row_upper, np.full(len(added), inf))

    @cached_property
    def added_matrix(self) -> sparse.csr_array:
        """Over the programme's columns, in which a subset-row cut has no terms."""
        terms = [
            Row(row.columns, row.coefficients, 0, 0) if isinstance(row, Inequality) else NO_TERMS for row in self.added
        ]
        return stacked(terms, self.network.program.columns)

    @cached_property
    def added_by_column(self) -> sparse.csr_array:
        return self.added_matrix.T.tocsr()

    @cached_property
    def cut_tables(self) -> CutTables:
        return CutTables([row for row in self.added if isinstance(row, SubsetRow)], self.network.item_count)

    def coefficients(self, paths: Ints, usage: sparse.csr_array) -> sparse.csr_array:
        """By route and row."""
        fixed = usage @ self.network.by_column
        return sparse.hstack([fixed, self.added_coefficients(paths, usage)], "csr") if self.added else fixed

    def added_coefficients(self, paths: Ints, usage: sparse.csr_array) -> sparse.csr_array:
        linear = usage @ self.added_by_column
        if not len(self.subset_rows):
            return linear
        pairs = self.cut_tables.coefficients(self.network.head_item[paths])
        placed = sparse.csr_array((-pairs.data, self.subset_rows[pairs.indices], pairs.indptr), shape=linear.shape)
        return linear + placed


class Duals:
    """Multipliers for the rows, with any of the wrong sign put to 0, so that they always give a valid bound.

    For a solution with own variables y and routes r, weight · cost ≥ Σ duals · sides + Σ reduced · y + Σ reduced(r).
    """

    def __init__(self, rows: Rows, values: Floats, weight: float) -> None:
        self.rows, self.weight = rows, weight
        self.values = np.where(np.where(values > 0, rows.lower > -inf, rows.upper < inf), values, 0)

    @cached_property
    def reduced(self) -> Floats:
        """By column of the programme."""
        network, first = self.rows.network, self.rows.network.program.rows
        reduced: Floats = self.weight * network.program.cost - network.by_column @ self.values[:first]
        return reduced - self.rows.added_by_column @ self.values[first:] if self.rows.added else reduced

    @cached_property
    def by_arc(self) -> Floats:
        return self.rows.network.by_arc(self.reduced)

    @property
    def of_added(self) -> Floats:
        return self.values[self.rows.network.program.rows :]

    @property
    def penalty(self) -> Floats:
        """By subset-row cut."""
        return self.of_added[self.rows.subset_rows]

    def of_routes(self, paths: Ints, below: float = inf) -> Floats:
        """Reduced costs. One that is `below` or more without the penalties is left without them."""
        reduced: Floats = self.by_arc[paths].sum(axis=1)
        if self.penalty.any():
            low = np.flatnonzero(reduced < below)
            reduced[low] += self.rows.cut_tables.coefficients(self.rows.network.head_item[paths[low]]) @ self.penalty
        return reduced

    def towards(self, other: "Duals", share: float) -> "Duals":
        return Duals(self.rows, (1 - share) * self.values + share * other.values, self.weight)

    def bound(self, node: Node, least: Floats, most_routes: Floats) -> float:
        """The Lagrangian bound, given the least reduced cost of a route in each graph and the most routes there."""
        network, binding = self.rows.network, self.values != 0
        sides = np.where(self.values > 0, self.rows.lower, self.rows.upper)[binding]
        reduced = self.reduced[network.own]
        ends = np.where(reduced > 0, node.lower, node.upper)
        counts = (reduced != 0) & (np.isfinite(ends) | (np.abs(reduced) > DUAL_NOISE))
        negative = (least < 0) & (np.isfinite(most_routes) | (least < -DUAL_NOISE))
        routes = most_routes[negative] @ least[negative]
        offset = self.weight * network.program.offset
        return float(offset + self.values[binding] @ sides + reduced[counts] @ ends[counts] + routes)
