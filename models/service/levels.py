"""Each group of customers is served up to its level."""

from typing import Any

import pyomo.environ as pyo

from ..block import Block, Expression, PyomoBlock, PyomoModel
from .data import DAY


class GroupLevels(Block):
    """Σ_{i in group g} weight[i] · y[i, 1] ≥ quota[g]      (Bulhões, Hà, Martinelli and Vidal 2018)"""

    role = "levels"
    needs = ("visits",)
    uses = ("service levels",)

    def size(self, instance: Any) -> int:
        return len(instance.customers)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        def reached(_: PyomoBlock, g: int) -> Expression:
            if not m.quota[g]:
                return pyo.Constraint.Skip
            weights = {i: m.weight[i] for i in m.customers if m.group[i] == g}
            unit = min(1, max(weights.values()))  # tiny weights would vanish in a solver's tolerance
            return sum(weight / unit * m.visits.y[i, DAY] for i, weight in weights.items()) >= m.quota[g] / unit

        b.reached = pyo.Constraint(m.groups, rule=reached)
