"""A limit on the duration of a route, on edges."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from ...problems.routing.instance import SLACK
from ...runtime.errors import Refusal
from ..block import Block, Expression, PyomoBlock, PyomoModel
from ..routes import Graph, RouteStructure
from ..separator import Point, Separator
from .layers import Layer, customer_pairs
from .network import length
from .time_windows import with_time


class RouteDuration(RouteStructure, Block):
    """Travel and service on a route take at most D = due[0]. In each layer:

    Σ distance · x + Σ_i service[i] · visit[i] ≤ D · routes

    That is the whole rule with a vehicle index. Without one, each route 0, a, ..., z, 0 that is too long is cut off:

    x[0, a] + w · x(a ... z) + x[0, z] ≤ w · (its inner edges) + 1

    The weight w is 2, or 3 for two customers, so that a and z may still have routes of their own, whose depot
    edges are 2. For a single customer the cut is x[0, a] ≤ 1.
    """

    role = "timing"
    needs = ("edges", "degree")
    uses = ("route duration",)

    def accept(self, instance: Any) -> None:
        if instance.has_windows:
            raise Refusal("it cannot keep time windows, nor count waiting; use the blocks Arcs and TimeWindows")
        if not instance.has_duration:
            raise Refusal("the instance has no max_duration")

    def size(self, instance: Any) -> int:
        return customer_pairs(instance)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        # A huge number for "no limit" would upset a solver, and no route is longer than every node's longest leg.
        limit = min(m.due[0], sum(m.service[i] + max(m.distance[i, j] for j in m.nodes) for i in m.nodes))
        b.fleet_time = pyo.Constraint(pyo.Any)
        for layer in m.layers.all:
            serving = sum(m.service[i] * visit for i, visit in layer.visit.items())
            b.fleet_time[layer.key] = length(m, layer) + serving <= limit * m.fleet.routes[layer.key]

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        def separate(point: Point) -> Iterator[Expression]:
            for layer, flow in m.network.flows.items() if point.integral else ():
                routes, _ = flow.routes(point.of(flow.variables))
                for route in routes:
                    if sum(m.distance[i, j] + m.service[j] for i, j in pairwise((0, *route, 0))) > m.due[0] + SLACK:
                        yield _not_this_route(m, layer, route)

        return [Separator("duration", separate)]

    def restrict(self, graph: Graph, instance: Any) -> Graph:
        return with_time(graph, instance)


def _not_this_route(m: PyomoModel, layer: Layer, route: tuple[int, ...]) -> Expression:
    def x(i: int, j: int) -> Expression:
        return m.network.use[min(i, j), max(i, j), layer.day]

    if len(route) == 1:
        return x(0, route[0]) <= 1
    weight = 3 if len(route) == 2 else 2
    inner = sum(x(i, j) for i, j in pairwise(route))
    return x(0, route[0]) + weight * inner + x(0, route[-1]) <= weight * (len(route) - 1) + 1
