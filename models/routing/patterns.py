"""Days chosen from a list of patterns."""

from typing import Any

import pyomo.environ as pyo

from ..block import PyomoBlock, PyomoModel
from .visits import ChosenVisits


class VisitPatterns(ChosenVisits):
    """s[i, p] says that customer i follows its p-th pattern.

    Σ_p s[i, p] = 1                  (3.2)
    Σ_{p ∋ t} s[i, p] = y[i, t]      (3.3)
    """

    def size(self, instance: Any) -> int:
        return sum(len(pattern) + 1 for customer in instance.customers for pattern in customer.patterns)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        super().declare(b, m)
        patterns = {i: dict(enumerate(m.patterns[i], 1)) for i in m.customers}
        b.s = pyo.Var([(i, p) for i in m.customers for p in patterns[i]], within=pyo.Binary)
        b.one_pattern = pyo.Constraint(m.customers, rule=lambda _, i: sum(b.s[i, p] for p in patterns[i]) == 1)
        b.on_its_days = pyo.Constraint(
            m.stops, rule=lambda _, i, t: sum(b.s[i, p] for p, days in patterns[i].items() if t in days) == b.y[i, t]
        )

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        super().fill(b, m, instance, solution)
        days_of = {i: tuple(t for t in m.days if (i, t) in m.stops and b.y[i, t].value) for i in m.customers}
        for (i, p), s in b.s.items():
            s.set_value(int(m.patterns[i][p - 1] == days_of[i]))
