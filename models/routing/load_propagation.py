"""Capacity as a load that grows from stop to stop, which needs no callback."""

from typing import Any

import pyomo.environ as pyo

from ...problems.routing.instance import SLACK
from ..block import Block, Expression, PyomoBlock, PyomoModel
from ..routes import Graph, RouteStructure
from .capacity import usable_capacity, with_load
from .layers import customer_pairs, day_of


class LoadPropagation(RouteStructure, Block):
    """served[i, t] is the demand served up to and with customer i (Miller, Tucker and Zemlin 1960).

    demand[i] ≤ served[i, t] ≤ capacity
    served[j, t] ≥ served[i, t] + demand[j] - capacity · (1 - use[i, j, t])

    This also forbids every cycle that has a demand; VisitOrder forbids the others. It reads only `m.stops`,
    `m.demand`, `m.capacity` and `m.network.use`, so the arcs need not be complete or touch a depot.
    """

    role = "loading"
    needs = ("arcs",)
    provides = ("growing load",)

    def size(self, instance: Any) -> int:
        return 8 * customer_pairs(instance)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        use, capacity = m.network.use, usable_capacity(m)
        b.served = pyo.Var(m.stops, bounds=lambda _, i, t: (min(m.demand[i], capacity), capacity))

        def grows(_: PyomoBlock, i: int, j: int, t: int) -> Expression:
            if sum(m.demand[node] for node in (i, j) if node) > m.capacity + SLACK:
                return use[i, j, t] <= 0
            if not (i and j):
                return pyo.Constraint.Skip
            return b.served[j, t] >= b.served[i, t] + m.demand[j] - capacity * (1 - use[i, j, t])

        b.grows = pyo.Constraint(list(use), rule=grows)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        for served in b.served.values():
            served.set_value(served.lb)
        for route in solution.routes:
            load = 0.0
            for i in route.customers:
                load += m.demand[i]
                b.served[i, day_of(route)].set_value(load, skip_validation=True)

    def restrict(self, graph: Graph, instance: Any) -> Graph:
        return with_load(graph, instance)
