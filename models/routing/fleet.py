"""The number of routes."""

from typing import Any

import pyomo.environ as pyo

from ..block import Block, PyomoBlock, PyomoModel


class Fleet(Block):
    """routes[t], or routes[t, k] with a vehicle index, counts a layer's routes; `on_day[t]` counts a day's.

    0 ≤ routes[t] ≤ K               (3.15); without (3.14), since a day may have no route
    routes[t, k] ∈ {0, 1}           the thesis's z[0, t, k]
    """

    role = "fleet"
    needs = ("layers",)
    uses = ("vehicles",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.routes = pyo.Var([layer.key for layer in m.layers.all], within=pyo.NonNegativeIntegers)
        for layer in m.layers.all:
            b.routes[layer.key].setub(layer.most_routes)
        b.on_day = pyo.Expression(
            m.days, rule=lambda _, t: sum(b.routes[layer.key] for layer in m.layers.all if layer.day == t)
        )

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        for layer, routes in m.layers.filled.items():
            b.routes[layer.key].set_value(len(routes), skip_validation=True)
