"""Time windows and the latest return, on arcs."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from ...problems.routing.instance import SLACK
from ..block import Block, Expression, PyomoBlock, PyomoModel
from ..routes import Graph, Resource, RouteStructure
from .layers import customer_pairs, day_of


class TimeWindows(RouteStructure, Block):
    """start[i, t] is when service begins. Routes leave the depot at time 0, and are back by due[0].

    ready[i] ≤ start[i, t] ≤ due[i]
    start[j, t] ≥ start[i, t] + service[i] + distance[i, j] - M[i, j] · (1 - use[i, j, t])

    Each M is the least that the two windows allow, and an arc that can never be in time is forbidden. The block
    reads only the arcs in `m.network.use`, so they need not be complete or touch a depot. It does not forbid cycles
    that take no time.
    """

    role = "timing"
    needs = ("arcs",)
    uses = ("time windows", "route duration")

    def size(self, instance: Any) -> int:
        return 8 * customer_pairs(instance)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        use, horizon = m.network.use, _horizon(m)
        b.start = pyo.Var(m.stops, bounds=lambda _, i, t: (m.ready[i], max(m.ready[i], min(m.due[i], horizon))))

        def in_time(_: PyomoBlock, i: int, j: int, t: int) -> Expression:
            step = m.service[i] + m.distance[i, j]
            if m.ready[i] + step > m.due[j] + SLACK:
                return use[i, j, t] <= 0
            leaves, leaves_by = (b.start[i, t], b.start[i, t].ub) if i else (0, 0)
            arrives, arrives_from = (b.start[j, t], m.ready[j]) if j else (m.due[0], m.due[0])
            big = leaves_by + step - arrives_from
            return arrives >= leaves + step - big * (1 - use[i, j, t]) if big > 0 else pyo.Constraint.Skip

        b.in_time = pyo.Constraint(list(use), rule=in_time)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        for start in b.start.values():
            start.set_value(start.lb)
        for route in solution.routes:
            t, clock = day_of(route), 0.0
            for i, j in pairwise((0, *route.customers)):
                if (i, j, t) in m.network.use:
                    clock += m.service[i] + m.distance[i, j]
                clock = max(clock, m.ready[j])
                b.start[j, t].set_value(clock, skip_validation=True)

    def restrict(self, graph: Graph, instance: Any) -> Graph:
        return with_time(graph, instance)


def with_time(graph: Graph, instance: Any) -> Graph:
    nodes, tails, heads = instance.nodes, graph.nodes[graph.tails], graph.nodes[graph.heads]
    steps = nodes.service[tails] + instance.matrix[tails, heads]
    return graph.with_resource(Resource("time", steps, latest=nodes.due[heads] + SLACK, earliest=nodes.ready[heads]))


def _horizon(m: PyomoModel) -> float:
    """No route that serves everybody as early as it can starts a service later than this."""
    longest_step: dict[int, float] = defaultdict(float)
    for i, j, _ in m.network.use:
        longest_step[i] = max(longest_step[i], m.service[i] + m.distance[i, j])
    last_opening = max((m.ready[i] for i in m.customers), default=0.0)
    return float(min(last_opening + sum(longest_step.values()), m.due[0] if 0 in m.due else float("inf")))
