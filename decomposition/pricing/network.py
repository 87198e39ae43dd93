"""All graphs of a route programme under one numbering of arcs, with the costs brought to a common scale.

Sets of routes are *paths*: an array with a row of arc numbers for each, padded with -1. Arrays by arc end with one
more entry, which the padding picks.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from ...models.routes import Graph, Route, RouteProgram
from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.errors import Refusal
from ...runtime.program import Row

# Solvers' tolerances are absolute, so the median arc is made to cost about this much.
TYPICAL_COST = 32
NO_PATHS: Ints = np.full((0, 1), -1, np.int32)


class Network:
    """An *item* is a node in a period: what a solution visits at most once."""

    def __init__(self, problem: RouteProgram) -> None:
        for graph, columns in zip(problem.graphs, problem.columns, strict=True):
            _require_sound(graph, np.asarray(columns))
        self.graphs, self.branch_first = problem.graphs, problem.branch_first
        self.exclusive = all(graph.exclusive for graph in self.graphs)
        starts = np.cumsum([0, *(len(graph.tails) for graph in self.graphs)]).tolist()
        self.spans = [slice(start, end) for start, end in pairwise(starts)]
        self.arcs = starts[-1]
        self.items, self.item_count = _items(self.graphs)
        self.column = _joined(problem.columns)
        self.graph_of = _joined([np.full(len(graph.tails), number) for number, graph in enumerate(self.graphs)])
        self.head = _joined([graph.heads for graph in self.graphs])
        self.head_item = _joined([items[graph.heads] for graph, items in zip(self.graphs, self.items, strict=True)])
        self.tail_item = _joined([items[graph.tails] for graph, items in zip(self.graphs, self.items, strict=True)])
        self.most_routes = np.array([_most_routes(graph) for graph in self.graphs], dtype=float)

        program = problem.program
        self.is_arc = np.bincount(self.column[:-1], minlength=program.columns) > 0
        if self.is_arc.sum() != sum(len(np.unique(columns)) for columns in problem.columns):
            raise Refusal("branch-and-price needs arc variables that each belong to one graph")
        self.own = np.flatnonzero(~self.is_arc)
        self.scale = _scale(program.cost[self.is_arc], program.cost)
        scaled = replace(program, cost=program.cost * self.scale, offset=program.offset * self.scale)
        self.program = replace(scaled, integer=program.integer | self.is_arc).with_rows(self._binding_bounds(problem))
        self.by_column = self.program.matrix.T.tocsr()

    def usage(self, paths: Ints) -> sparse.csr_array:
        """How often each route counts in each column of the programme."""
        taken = paths >= 0
        starts, columns = np.append(0, np.cumsum(taken.sum(axis=1))), self.column[paths[taken]]
        return sparse.csr_array((np.ones(len(columns)), columns, starts), shape=(len(paths), self.program.columns))

    def by_arc(self, by_column: Floats) -> Floats:
        values = by_column[self.column] if len(by_column) else np.zeros(1)
        values[-1] = 0
        return values

    def keys(self, paths: Ints) -> list[Hashable]:
        """Equal for routes that are the same column of the master: a route and its reverse over edges."""
        rows, lengths = self.column[paths].tolist(), (paths >= 0).sum(axis=1).tolist()
        return [tuple(min(row[:end], row[end - 1 :: -1])) for row, end in zip(rows, lengths, strict=True)]

    def visits(self, path: Ints) -> list[int]:
        """The route's vertices in its own graph."""
        return [vertex for vertex in self.head[path].tolist() if vertex > 0]

    def elementary(self, paths: Ints) -> Bools:
        visits = np.sort(self.head[paths], axis=1)
        return np.asarray(~((visits[:, 1:] == visits[:, :-1]) & (visits[:, 1:] > 0)).any(axis=1))

    def routes(self, paths: Ints) -> list[Route]:
        graphs = self.graph_of[paths[:, 0]].tolist()
        return [
            Route(graph, tuple((path[path >= 0] - self.spans[graph].start).tolist()))
            for graph, path in zip(graphs, paths, strict=True)
        ]

    def paths(self, routes: Sequence[Route]) -> Ints:
        return stacked_paths([np.array([route.arcs]) + self.spans[route.graph].start for route in routes])

    def _binding_bounds(self, problem: RouteProgram) -> list[Row]:
        """The bounds on arc variables that do not follow from visiting each item once, as rows."""
        program = problem.program
        binding = self.is_arc & (program.lower > 0)
        for graph, columns in zip(self.graphs, problem.columns, strict=True):
            if graph.single_visits:
                both_ways = np.intersect1d(columns[graph.tails == 0], columns[graph.heads == 0])
                binding[both_ways] |= (program.upper[both_ways] >= 1) & (program.upper[both_ways] < 2)
        one = np.ones(1)
        return [Row(np.array([at]), one, program.lower[at], program.upper[at]) for at in np.flatnonzero(binding)]


def stacked_paths(parts: Sequence[Ints]) -> Ints:
    paths = np.full((sum(map(len, parts)), max((part.shape[1] for part in parts), default=1)), -1, np.int32)
    row = 0
    for part in parts:
        paths[row : row + len(part), : part.shape[1]] = part
        row += len(part)
    return paths[:, : max(1, int((paths >= 0).any(axis=0).sum()))]


def _joined(parts: Sequence[Ints]) -> Ints:
    return np.concatenate([*parts, [-1]]).astype(np.int32)


def _items(graphs: Sequence[Graph]) -> tuple[list[Ints], int]:
    numbers: dict[Hashable, int] = {}
    items = [
        [-1, *(numbers.setdefault((graph.period, node), len(numbers)) for node in graph.nodes[1:].tolist())]
        for graph in graphs
    ]
    return [np.array(each) for each in items], len(numbers)


def _most_routes(graph: Graph) -> float:
    by_visits = len(graph.nodes) - 1 if graph.exclusive else math.inf
    return by_visits if graph.most_routes is None else min(by_visits, graph.most_routes)


def _scale(arc_costs: Floats, all_costs: Floats) -> float:
    for costs in (arc_costs, all_costs):
        if costs.any():
            return float(2.0 ** round(math.log2(TYPICAL_COST / np.median(np.abs(costs[costs != 0])))))
    return 1.0


def _require_sound(graph: Graph, columns: Ints) -> None:
    if len(columns) != len(graph.tails) or (graph.tails == graph.heads).any():
        raise Refusal("branch-and-price needs a variable for every arc, and no arc from a vertex to itself")
    if len(np.unique(graph.nodes)) != len(graph.nodes):
        raise Refusal("branch-and-price needs the vertices of a graph to be different nodes")
    order = np.argsort(columns, kind="stable")
    shared = columns[order[1:]] == columns[order[:-1]]
    one, other = order[1:][shared], order[:-1][shared]
    opposite = (graph.tails[one] == graph.heads[other]) & (graph.heads[one] == graph.tails[other])
    if not opposite.all() or (shared[1:] & shared[:-1]).any():
        raise Refusal("branch-and-price needs each arc variable to stand for one arc, or for an arc and its reverse")
    for resource in graph.resources:
        if not np.all(np.asarray(resource.use) >= 0):
            raise Refusal(f"branch-and-price needs resources that never fall, and {resource.name} does")
