"""The ng-route relaxation (Baldacci, Mingozzi and Roberti 2011).

A route may return to a vertex only after passing one that does not have it as a neighbour. Every elementary route
qualifies, whatever the neighbourhoods, so they may grow at any time.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...models.routes import Graph
from ...runtime.arrays import Floats
from .tables import LARGEST_NEIGHBOURHOOD

FIRST_SIZE = 8


class Neighbourhoods:
    """At first, each vertex has the vertices with the cheapest arcs to or from it."""

    def __init__(self, graph: Graph, cost: Floats) -> None:
        vertices = len(graph.nodes)
        self.members = np.full((vertices, LARGEST_NEIGHBOURHOOD), -1, np.int32)
        self.position = np.full((vertices, vertices), -1, np.int8)
        apart = np.full((vertices, vertices), np.inf, np.float32)
        apart[graph.tails, graph.heads] = cost
        apart = np.minimum(apart, apart.T)[1:, 1:]
        np.fill_diagonal(apart, np.nan)
        size = max(0, min(FIRST_SIZE, vertices - 2))
        nearest = np.argsort(apart, axis=1, kind="stable")[:, :size] + 1
        self.members[1:, :size] = nearest
        self.position[np.arange(1, vertices)[:, None], nearest] = np.arange(size)
        self.sizes = np.full(vertices, size)

    def allow(self, visits: Sequence[int]) -> bool:
        return not any((self.position[between, vertex] >= 0).all() for vertex, between in cycles(visits))

    def forbid(self, vertex: int, between: Sequence[int], largest: int) -> bool:
        """Rule out this way of returning to the vertex, unless a neighbourhood would grow beyond `largest`."""
        lacking = {other for other in between if self.position[other, vertex] < 0}
        if any(self.sizes[other] >= largest for other in lacking):
            return False
        for other in lacking:
            self.members[other, self.sizes[other]], self.position[other, vertex] = vertex, self.sizes[other]
            self.sizes[other] += 1
        return True


def cycles(visits: Sequence[int]) -> Iterator[tuple[int, Sequence[int]]]:
    """Each vertex that is visited again, with the visits between."""
    last_seen: dict[int, int] = {}
    for place, vertex in enumerate(visits):
        if vertex in last_seen:
            yield vertex, visits[last_seen[vertex] + 1 : place]
        last_seen[vertex] = place
