"""The fewest visits and routes that the levels call for."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...problems.service.counting import fewest_visits, least_routes
from ..block import Block, Effect, PyomoBlock, PyomoModel
from .data import DAY


class LeastEffort(Block):
    """Two roundings of the level rows.

    Σ_{i in group g} y[i, 1] ≥ k[g]     where the k[g] - 1 heaviest customers of g weigh less than its quota
    routes ≥ ⌈Σ_g L[g] / capacity⌉      where L[g] is the least demand, taken in fractions, that weighs quota[g]
    """

    role = "least-effort"
    needs = ("levels", "fleet", "loading")
    effect = Effect.CUT

    def size(self, instance: Any) -> int:
        return len(instance.customers)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.visits = pyo.Constraint(pyo.Any)
        groups = []
        for g in (g for g in m.groups if m.quota[g]):
            members = [i for i in m.customers if m.group[i] == g]
            weights = np.array([m.weight[i] for i in members])
            b.visits[g] = sum(m.visits.y[i, DAY] for i in members) >= fewest_visits(weights, m.quota[g])
            groups.append((np.array([m.demand[i] for i in members]), weights, m.quota[g]))
        if groups:
            b.routes = pyo.Constraint(expr=m.fleet.on_day[DAY] >= least_routes(groups, m.capacity))
