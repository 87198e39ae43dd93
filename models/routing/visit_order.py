"""Connectivity without a callback, for the customers that a growing load does not reach."""

from typing import Any

import pyomo.environ as pyo

from ..block import Block, PyomoBlock, PyomoModel
from ..routes import RouteStructure
from .capacity import usable_capacity
from .layers import day_of

# Below this share of the capacity, or this amount, a cycle's demand could hide in a solver's tolerances.
LIGHT = 1e-3


class VisitOrder(RouteStructure, Block):
    """The L customers with next to no demand are ranked along the routes, so they form no cycle of their own.

    rank[j, t] ≥ rank[i, t] + 1 - L · (1 - use[i, j, t]),      0 ≤ rank ≤ L - 1
    """

    role = "connectivity"
    needs = ("arcs", "growing load")

    def size(self, instance: Any) -> int:
        light = {i for i, customer in enumerate(instance.customers, 1) if customer.demand < LIGHT * instance.capacity}
        return sum(4 * len(light.intersection(day)) ** 2 for day in instance.customers_by_day.values())

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        use, threshold = m.network.use, LIGHT * max(1, usable_capacity(m))
        light = {i for i in m.customers if m.demand[i] < threshold}
        b.rank = pyo.Var([(i, t) for i, t in m.stops if i in light], bounds=(0, len(light) - 1))
        b.follows = pyo.Constraint(
            [(i, j, t) for i, j, t in use if i in light and j in light],
            rule=lambda _, i, j, t: b.rank[j, t] >= b.rank[i, t] + 1 - len(light) * (1 - use[i, j, t]),
        )

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        for rank in b.rank.values():
            rank.set_value(0)
        for route in solution.routes:
            t = day_of(route)
            for position, i in enumerate(i for i in route.customers if (i, t) in b.rank):
                b.rank[i, t].set_value(position)
