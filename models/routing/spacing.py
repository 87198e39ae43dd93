"""Days chosen by frequency and spacing."""

from typing import Any

import pyomo.environ as pyo

from ...problems.routing.spacing import spacing_of
from ...runtime.errors import Refusal
from ..block import Expression, PyomoBlock, PyomoModel
from .visits import ChosenVisits


class VisitSpacing(ChosenVisits):
    """Customer i has v_i visits, at least f_i days apart. Both figures are read from its patterns.

    Σ_{u = t .. t + f_i - 1} y[i, u] ≤ 1     (3.19)
    Σ_t y[i, t] = v_i                        (3.20)
    """

    def accept(self, instance: Any) -> None:
        for node, customer in enumerate(instance.customers, 1):
            if spacing_of(customer.patterns, instance.days) is None:
                raise Refusal(
                    f"the patterns of {instance.describe(node)} are not all the choices of days with one frequency "
                    "and a least spacing; use m1 to m4, or replace the patterns with --set spaced_patterns=true"
                )

    def size(self, instance: Any) -> int:
        return int(len(instance.customers) * instance.days**2)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        super().declare(b, m)

        def visits(i: int, first: int, count: int) -> list[Expression]:
            return [b.y[i, t] for t in range(first, first + count) if (i, t) in m.stops]

        b.frequency = pyo.Constraint(m.customers)
        b.spaced = pyo.Constraint(m.customers, m.days)
        for i in m.customers:
            frequency, spacing = len(m.patterns[i][0]), spacing_of(m.patterns[i], len(m.days)) or 1
            if frequency:
                b.frequency[i] = sum(visits(i, 1, len(m.days))) == frequency
            for t in range(1, len(m.days) - spacing + 2):
                if len(close := visits(i, t, spacing)) > 1:
                    b.spaced[i, t] = sum(close) <= 1
