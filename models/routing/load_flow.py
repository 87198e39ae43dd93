"""Capacity as a flow of goods, which needs no callback."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from ..block import Expression, PyomoBlock, PyomoModel
from .capacity import Capacity, usable_capacity
from .layers import customer_pairs, day_of


class LoadFlow(Capacity):
    """carried[i, j, t] is the load on the way from i to customer j (Gavish and Graves 1981).

    Σ_i carried[i, j, t] - Σ_k carried[j, k, t] = demand[j] · y[j, t]
    demand[j] · use[i, j, t] ≤ carried[i, j, t] ≤ (capacity - demand[i]) · use[i, j, t]

    This also forbids every cycle that has a demand; VisitOrder forbids the others.
    """

    needs = ("arcs", "degree")
    provides = ("growing load",)

    def size(self, instance: Any) -> int:
        return 16 * customer_pairs(instance)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        super().declare(b, m)
        use, capacity = m.network.use, usable_capacity(m)
        b.arcs = pyo.Set(dimen=3, initialize=[(i, j, t) for i, j, t in use if j])
        b.carried = pyo.Var(b.arcs, within=pyo.NonNegativeReals)
        b.at_least = pyo.Constraint(b.arcs, rule=lambda _, i, j, t: b.carried[i, j, t] >= m.demand[j] * use[i, j, t])
        b.at_most = pyo.Constraint(
            b.arcs, rule=lambda _, i, j, t: b.carried[i, j, t] <= (capacity - m.demand[i]) * use[i, j, t]
        )
        left: dict[tuple[int, int], Expression] = defaultdict(int)
        for (i, j, t), carried in b.carried.items():
            left[j, t] += carried
            left[i, t] -= carried
        b.delivered = pyo.Constraint(m.stops, rule=lambda _, j, t: left[j, t] == m.demand[j] * m.visits.y[j, t])

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        for carried in b.carried.values():
            carried.set_value(0)
        for route in solution.routes:
            load = 0.0
            for j, i in pairwise((*reversed(route.customers), 0)):
                load += m.demand[j]
                b.carried[i, j, day_of(route)].set_value(load)
