"""The rule that a route serves at least two customers."""

from dataclasses import replace
from typing import Any

import pyomo.environ as pyo

from ..block import Block, PyomoBlock, PyomoModel
from ..routes import Graph, RouteStructure


class NoSingleVisits(RouteStructure, Block):
    """A customer is joined to the depot at most once, as under the thesis's binary edges (3.8) and (3.18).

    use[0, i, t] + use[i, 0, t] ≤ y[i, t]       the second term only on arcs
    """

    role = "single-visits"
    needs = ("network",)
    uses = ("no single-customer routes",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        use = m.network.use
        b.one_depot_leg = pyo.Constraint(
            m.stops, rule=lambda _, i, t: use[0, i, t] + use.get((i, 0, t), 0) <= m.visits.y[i, t]
        )

    def restrict(self, graph: Graph, instance: Any) -> Graph:
        return replace(graph, single_visits=False)
