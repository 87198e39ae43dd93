"""What can be branched on: sums of columns that are whole in every solution."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor

import numpy as np
from scipy.sparse import csgraph

from ...models.routes import Graph
from ...runtime.arrays import Bools, Floats, Ints
from .network import Network
from .node import Inequality

LEAST_FRACTIONALITY = 1e-3


@dataclass(frozen=True, eq=False)
class Candidate:
    """`key` names the same sum at every node."""

    key: Hashable
    columns: Ints
    coefficients: Floats
    value: float

    @property
    def fractionality(self) -> float:
        return abs(self.value - round(self.value))

    @property
    def rows(self) -> tuple[Inequality, Inequality]:
        down = Inequality(self.columns, -self.coefficients, -floor(self.value))
        return down, Inequality(self.columns, self.coefficients, ceil(self.value))


def variables(columns: Ints, point: Floats) -> list[Candidate]:
    return [Candidate(column, np.array([column]), np.ones(1), float(point[column])) for column in columns.tolist()]


class Sums:
    """The fractional ones among sums of arc variables. Routes cross the border of any set an even number of times."""

    def __init__(self, network: Network) -> None:
        self.network = network

    def route_counts(self, point: Floats) -> list[Candidate]:
        """Of all graphs together, and of each."""
        at_depot = [(graph.tails == 0) | (graph.heads == 0) for graph in self.network.graphs]
        counts = [self._sum(("routes",), number, arcs, 0.5, point) for number, arcs in enumerate(at_depot)]
        if len(counts) > 1:
            columns = np.concatenate([count.columns for count in counts])
            counts.insert(0, Candidate("routes", columns, np.full(len(columns), 0.5), sum(c.value for c in counts)))
        return [count for count in counts if count.fractionality > LEAST_FRACTIONALITY]

    def visits(self, point: Floats) -> list[Candidate]:
        """To a vertex of one graph."""
        return [
            border
            for number, graph in enumerate(self.network.graphs)
            for border in self._borders("visit", number, np.arange(len(graph.nodes)), point)
        ]

    def between_clusters(self, point: Floats) -> list[Candidate]:
        """The entries into a cluster, and the trips between two."""
        found = []
        for number, (graph, cluster) in enumerate(zip(self.network.graphs, self._clusters, strict=True)):
            found += self._borders("cluster", number, cluster, point)
            tails, heads = cluster[graph.tails], cluster[graph.heads]
            pair = np.minimum(tails, heads) * len(cluster) + np.maximum(tails, heads)
            for each in _fractional(np.bincount(pair, self._flow(number, point) * (tails != heads))):
                found.append(self._sum(("pair", each), number, pair == each, 1.0, point))
        return found

    @cached_property
    def _clusters(self) -> list[Ints]:
        cost = self.network.by_arc(self.network.program.cost)
        return [
            _clustered(graph, cost[span]) for graph, span in zip(self.network.graphs, self.network.spans, strict=True)
        ]

    def _borders(self, kind: str, number: int, part: Ints, point: Floats) -> list[Candidate]:
        """The entries into each part of a graph's vertices, but for part 0, which is vertex 0."""
        graph = self.network.graphs[number]
        tails, heads = part[graph.tails], part[graph.heads]
        entries = np.bincount(np.append(tails, heads), np.tile(self._flow(number, point) * (tails != heads), 2)) / 2
        parts = [each for each in _fractional(entries) if each > 0]
        return [self._sum((kind, each), number, (tails == each) != (heads == each), 0.5, point) for each in parts]

    def _flow(self, number: int, point: Floats) -> Floats:
        """By arc; an edge's value is shared between its two."""
        columns = self.network.column[self.network.spans[number]]
        return np.asarray(point[columns] / np.bincount(columns)[columns])

    def _sum(self, name: Hashable, number: int, arcs: Bools, weight: float, point: Floats) -> Candidate:
        columns = np.unique(self.network.column[self.network.spans[number]][arcs])
        return Candidate((name, number), columns, np.full(len(columns), weight), weight * float(point[columns].sum()))


def _fractional(values: Floats | Ints) -> list[int]:
    return [int(place) for place in np.flatnonzero(np.abs(values - np.round(values)) > LEAST_FRACTIONALITY)]


def _clustered(graph: Graph, cost: Floats) -> Ints:
    """The pieces of the cheapest spanning tree without its edges that are a standard deviation dearer than usual."""
    vertices = len(graph.nodes)
    if vertices < 4:
        return np.arange(vertices)
    apart = np.full((vertices, vertices), cost.max(initial=0))
    apart[graph.tails, graph.heads] = cost
    # Every entry is made positive, since 0 would mean no edge.
    tree = csgraph.minimum_spanning_tree(np.minimum(apart, apart.T)[1:, 1:] - cost.min(initial=0) + 1)
    tree.data[tree.data > tree.data.mean() + tree.data.std()] = 0
    tree.eliminate_zeros()
    return np.append(0, csgraph.connected_components(tree, directed=False)[1] + 1)
