"""Edge or arc variables as a graph, for the blocks that walk routes or look for cuts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.errors import InvalidSolution
from ..block import Expression, PyomoModel
from ..separator import Cut, Point
from .layers import Layer, visits_by_day


@dataclass(frozen=True, eq=False)
class Flow:
    """`variables[a]` joins vertices `tails[a]` and `heads[a]`. Vertex v is node `nodes[v]`, and vertex 0 the depot.

    `visits[v]` is a variable or a number. Two variables may join the same vertices, as those of two vehicles do.
    """

    nodes: Ints
    tails: Ints
    heads: Ints
    variables: NDArray[Any]
    visits: Sequence[Expression]
    directed: bool

    def links(self) -> Iterator[tuple[int, int, Any]]:
        """Each variable, after the two nodes that it joins."""
        return zip(self.nodes[self.tails].tolist(), self.nodes[self.heads].tolist(), self.variables, strict=True)

    def support(self, point: Point) -> Floats:
        """The travel between each two vertices, in both directions together."""
        count = len(self.nodes)
        cells = np.bincount(self.tails * count + self.heads, point.of(self.variables), count * count)
        one_way = cells.reshape(count, count)
        return np.asarray(one_way + one_way.T, dtype=float)

    def visited(self, point: Point) -> Floats:
        return np.array([visit if _is_number(visit) else point[visit] for visit in self.visits], dtype=float)

    def entered(self, inside: Bools, constant: float, weights: Floats) -> Cut:
        """The cut  x(δ(S)) / 2 ≥ constant + Σ_v weights[v] · visits[v]  for the customers S that are `inside`.

        The degree rows make x(δ(S)) / 2 equal to visits(S) - x(E(S)), so the cut takes the form with fewer terms.
        """
        crossing, within = inside[self.tails] != inside[self.heads], inside[self.tails] & inside[self.heads]
        if within.sum() < crossing.sum():
            variables, coefficient, weights = self.variables[within].tolist(), -1.0, weights - inside
        else:
            variables, coefficient = self.variables[crossing].tolist(), 0.5
        coefficients = [coefficient] * len(variables)
        for vertex in np.flatnonzero(weights).tolist():
            if _is_number(self.visits[vertex]):
                constant += weights[vertex] * self.visits[vertex]
            else:
                variables.append(self.visits[vertex])
                coefficients.append(-weights[vertex])
        return Cut(variables, coefficients, lower=constant)

    def routes(self, values: Floats) -> tuple[list[tuple[int, ...]], bool]:
        """The routes that whole values stand for, as node numbers, and whether any travel is left over."""
        onward: dict[int, list[int]] = defaultdict(list)
        for link in np.flatnonzero(values > 0.5):
            tail, head = int(self.tails[link]), int(self.heads[link])
            for _ in range(round(values[link])):
                onward[tail].append(head)
                if not self.directed:
                    onward[head].append(tail)
        routes, route, here = [], [], 0
        while onward[here]:
            previous, here = here, onward[here].pop(0)
            if not self.directed:
                onward[here].remove(previous)
            if here:
                route.append(int(self.nodes[here]))
            else:
                routes.append(tuple(route))
                route = []
        return routes, bool(route) or any(onward.values())


def day_flows(m: PyomoModel) -> list[Flow]:
    """For each day, its layers laid on top of each other."""
    flows = []
    for t, visit in visits_by_day(m).items():
        parts: list[Flow] = [flow for layer, flow in m.network.flows.items() if layer.day == t]
        tails, heads, variables = (
            np.concatenate([getattr(part, name) for part in parts]) for name in ("tails", "heads", "variables")
        )
        flows.append(Flow(parts[0].nodes, tails, heads, variables, [0, *visit.values()], parts[0].directed))
    return flows


def routes_in(m: PyomoModel) -> Iterator[tuple[Layer, tuple[int, ...]]]:
    """The routes of a solved model, each with its layer."""
    for layer, flow in m.network.flows.items():
        routes, left_over = flow.routes(np.array([x.value for x in flow.variables], dtype=float))
        if left_over:
            raise InvalidSolution("the model allows travel that is no part of a route from the depot")
        yield from ((layer, route) for route in routes)


def _is_number(visit: Expression) -> bool:
    return isinstance(visit, int | float)
