"""Which slots carry each order. Both blocks give `share[i, k, r]`, the part of i's order that a slot brings."""

from typing import Any

import pyomo.environ as pyo

from ...block import Block, PyomoBlock, PyomoModel


class WholeOrders(Block):
    """Σ_s visit[i, s] = 1     (5)"""

    role = "orders"
    needs = ("slots",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.share = dict(m.slots.visit.items())
        b.delivered = pyo.Constraint(m.to_serve, rule=lambda _, i: sum(b.share[i, *s] for s in m.slots.all) == 1)


class SplitDelivery(Block):
    """0 ≤ share[i, s] ≤ visit[i, s]     (26), (28)

    Σ_s share[i, s] = 1                  (27)
    """

    role = "orders"
    needs = ("slot layers",)
    uses = ("split delivery",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.share = pyo.Var(m.to_serve, m.slots.all, bounds=(0, 1))
        b.if_visited = pyo.Constraint(b.share.index_set(), rule=lambda _, *key: b.share[key] <= m.slots.visit[key])
        b.delivered = pyo.Constraint(m.to_serve, rule=lambda _, i: sum(b.share[i, *s] for s in m.slots.all) == 1)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        for (i, k, r), share in b.share.items():
            share.set_value(min(1.0, dict(m.slots.filled.get((k, r), ())).get(i, 0.0) / m.demand[i]))
