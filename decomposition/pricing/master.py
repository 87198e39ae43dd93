"""The restricted master: the programme's rows over its own variables and the routes found so far.

Artificial columns keep it feasible. They only put a box on the duals: every bound is computed from duals and exact
pricing for the problem without them, and a point that uses one is never taken for a solution.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from math import inf

import numpy as np
from scipy import sparse

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.budget import Budget
from ...runtime.errors import FormulationError, OutOfTime, SolverError
from ...runtime.program import Program, Row
from ...solvers.choice import SolverChoice
from ...solvers.lp.backend import LpOutcome
from ...solvers.lp.warm import WarmLp
from .network import NO_PATHS, Network, stacked_paths
from .node import AddedRow, Inequality, Node
from .rows import Duals, Rows

USED = 1e-7
# One artificial column serves all added rows, so it costs more than those of single rows.
SHARED_ARTIFICIAL = 20
FEWEST_ROUTES_KEPT = 700


@dataclass(frozen=True)
class Relaxation:
    """An optimum of the restricted master: its own variables, and the routes in use with their values."""

    network: Network
    value: float
    duals: Duals
    own: Floats
    paths: Ints
    weights: Floats
    artificial: bool

    @property
    def routes_by_graph(self) -> Floats:
        graphs = self.network.graph_of[self.paths[:, 0]]
        return np.bincount(graphs, self.weights, len(self.network.graphs)).astype(float)

    @cached_property
    def point(self) -> Floats:
        """The values of the programme's columns."""
        point: Floats = self.weights @ self.network.usage(self.paths)
        point[self.network.own] = self.own
        return point


class Master:
    """Columns: own variables, artificial ones, routes. Rows: the programme's, then the added ones."""

    def __init__(self, network: Network, choice: SolverChoice) -> None:
        self.network, self.rows = network, Rows(network)
        self.paths, self._keys = NO_PATHS, dict[Hashable, int]()
        program, own = network.program, network.own
        self.lower, self.upper = program.lower[own], program.upper[own]
        artificials = _artificials(network)
        self._first_route = len(own) + artificials.shape[1]
        self._artificial = np.arange(len(own), self._first_route)
        self._usual_penalty = _penalty(network)
        self._weight, self._penalty = 1.0, 1.0
        own_part = Program(
            program.cost[own],
            program.matrix[:, own],
            program.row_lower,
            program.row_upper,
            self.lower,
            self.upper,
            program.integer[own],
        )
        self.lp = WarmLp(own_part, choice)
        self.lp.add_columns(artificials, self._artificial_costs())
        self.generated = 0

    def solve(self, budget: Budget) -> Relaxation | None:
        """None if the rows cannot be met, whatever the routes."""
        outcome = self._solved(budget)
        if outcome.status == "infeasible":
            return None
        own, artificial, weights = np.split(outcome.values, [len(self.network.own), self._first_route])
        duals, used = Duals(self.rows, outcome.duals, self._weight), weights > USED
        value = outcome.value + self._weight * self.network.program.offset
        return Relaxation(self.network, value, duals, own, self.paths[used], weights[used], artificial.max() > USED)

    def probe(self, row: Inequality, budget: Budget) -> float:
        """The value of the restricted master with one more row."""
        coefficients = np.zeros(self.network.program.columns)
        coefficients[row.columns] = row.coefficients
        line = np.zeros(self.lp.columns)
        line[: len(self.lower)], line[self._first_route - 1] = coefficients[self.network.own], 1
        line[self._first_route :] = self.network.by_arc(coefficients)[self.paths].sum(axis=1)
        columns = np.flatnonzero(line)
        self.lp.add_rows([Row(columns, line[columns], row.side, inf)])
        try:
            outcome = self._solved(budget)
        finally:
            self.lp.delete_rows(np.array([self.lp.rows - 1]))
        return outcome.value + self.network.program.offset if outcome.status == "optimal" else inf

    def set_objective(self, weight: float, penalty: float) -> None:
        """The true costs count with `weight`, 1 or 0, and the artificial columns with `penalty` times their usual."""
        if weight != self._weight:
            cost = self.network.program.cost * weight
            self.lp.set_costs(np.arange(len(self.lower)), cost[self.network.own])
            self.lp.set_costs(self._first_route + np.arange(len(self.paths)), self.network.usage(self.paths) @ cost)
        if (weight, penalty) != (self._weight, self._penalty):
            self._weight, self._penalty = weight, penalty
            self.lp.set_costs(self._artificial, self._artificial_costs())

    def load(self, node: Node) -> None:
        """Become the node's master, by the fewest changes."""
        self.set_objective(1, 1)
        paths = node.paths[node.allowed[node.paths].all(axis=1)]
        wanted = set(self.network.keys(paths))
        self.keep_routes(np.array([key in wanted for key in self._keys], bool))
        self.set_rows([*node.decisions, *node.cuts])
        self.restrict(node)
        self.add_routes(paths)

    def restrict(self, node: Node) -> None:
        """Follow the node's bounds and arcs."""
        changed = np.flatnonzero((node.lower != self.lower) | (node.upper != self.upper))
        self.lower, self.upper = node.lower, node.upper
        if len(changed):
            self.lp.set_bounds(changed, node.lower[changed], node.upper[changed])
        self.keep_routes(np.asarray(node.allowed[self.paths].all(axis=1)))

    def unknown(self, paths: Ints) -> Ints:
        """Those that are not columns yet, once each."""
        return paths[list(self._new(paths).values())]

    def add_routes(self, paths: Ints) -> None:
        if new := self._new(paths):
            paths = paths[list(new.values())]
            usage = self.network.usage(paths)
            cost = self._weight * (usage @ self.network.program.cost)
            self.lp.add_columns(self.rows.coefficients(paths, usage).T, cost)
            self.paths = stacked_paths([self.paths, paths])
            self._keys |= new
            self.generated += len(new)

    def keep_routes(self, kept: Bools) -> None:
        if not kept.all():
            self.lp.delete_columns(self._first_route + np.flatnonzero(~kept))
            self.paths, self._keys = self.paths[kept], dict(compress(self._keys.items(), kept.tolist()))

    def make_room(self, duals: Duals, arriving: int) -> None:
        """Drop the least promising routes when there are many, since they slow every solve."""
        count = len(self.paths)
        crowded = count + arriving > max(FEWEST_ROUTES_KEPT, 3 * self.lp.rows)
        if crowded or not self.lp.admits(self.lp.columns + arriving, self.lp.rows):
            reduced = duals.of_routes(self.paths)
            self.keep_routes(reduced <= max(1e-6, float(np.median(reduced)) if count else 0))

    def set_rows(self, rows: Sequence[AddedRow]) -> None:
        """Make these the added rows."""
        wanted, present, first = set(rows), set(self.rows.added), self.network.program.rows
        stale = [first + place for place, row in enumerate(self.rows.added) if row not in wanted]
        new = [row for row in rows if row not in present]
        if stale:
            self.lp.delete_rows(np.array(stale))
        if new:
            part = Rows(self.network, new)
            shared = np.zeros((len(new), len(self._artificial)))
            shared[part.inequalities, -1] = 1
            routes = part.added_coefficients(self.paths, self.network.usage(self.paths)).T
            matrix = sparse.hstack([part.added_matrix[:, self.network.own], sparse.csr_array(shared), routes], "csr")
            self.lp.add_matrix(matrix, part.added_sides, np.full(len(new), inf))
        if stale or new:
            self.rows = Rows(self.network, [*(row for row in self.rows.added if row in wanted), *new])

    def over(self, paths: Ints) -> Program:
        """The master as an integer programme over its own variables and these routes."""
        network, rows, usage = self.network, self.rows, self.network.usage(paths)
        program, own = network.program, network.own
        own_part = sparse.vstack([program.matrix[:, own], rows.added_matrix[:, own]])
        return replace(
            program,
            cost=np.append(program.cost[own], usage @ program.cost),
            matrix=sparse.hstack([own_part, rows.coefficients(paths, usage).T], "csr"),
            row_lower=rows.lower,
            row_upper=rows.upper,
            lower=np.append(self.lower, np.zeros(len(paths))),
            upper=np.append(self.upper, np.full(len(paths), 1 if network.exclusive else inf)),
            integer=np.append(program.integer[own], np.ones(len(paths), bool)),
        )

    def _new(self, paths: Ints) -> dict[Hashable, int]:
        return {key: row for row, key in enumerate(self.network.keys(paths)) if key not in self._keys}

    def _solved(self, budget: Budget) -> LpOutcome:
        outcome = self.lp.solve(budget)
        if outcome.status == "unbounded":
            raise FormulationError("the model is unbounded: its cost can fall without limit")
        if outcome.status == "stopped":
            raise OutOfTime if budget.expired else SolverError(f"{self.lp.solver} could not solve the master")
        return outcome

    def _artificial_costs(self) -> Floats:
        costs = np.full(len(self._artificial), self._penalty * (self._usual_penalty if self._weight else 1))
        costs[-1] *= SHARED_ARTIFICIAL if self._weight else 1
        return costs


def _artificials(network: Network) -> sparse.csc_array:
    """A column for each side of each row with routes in it, which can do for the row whatever any routes could.

    The last column, empty here, does the same for all added rows.
    """
    program = network.program
    entries = program.matrix.tocoo()
    on_arcs, size = network.is_arc[entries.col], np.zeros(program.rows)
    np.maximum.at(size, entries.row[on_arcs], np.abs(entries.data[on_arcs]))
    raised = np.flatnonzero((size > 0) & (program.row_lower > -inf))
    lowered = np.flatnonzero((size > 0) & (program.row_upper < inf))
    count = len(raised) + len(lowered)
    places = np.append(raised, lowered), np.arange(count)
    return sparse.csc_array((np.append(size[raised], -size[lowered]), places), shape=(program.rows, count + 1))


def _penalty(network: Network) -> float:
    """More than a visit is usually worth. It is raised if that proves wrong."""
    cost = np.abs(network.program.cost)
    starts = cost[network.column[:-1][network.tail_item[:-1] < 0]]
    return float(max(4 * np.quantile(starts, 0.9) if len(starts) else 0, 2 * cost[network.own].max(initial=0), 100))
