"""Visits that the model may leave out."""

from typing import Any

import pyomo.environ as pyo

from ..block import PyomoBlock, PyomoModel
from ..routing.visits import ChosenVisits
from .data import DAY


class OptionalVisits(ChosenVisits):
    """y[i, 1] says that customer i is visited.

    y[i, 1] ∈ {0, 1}
    y[i, 1] = 1         for each required customer
    """

    uses = ("required customers",)

    def size(self, instance: Any) -> int:
        return len(instance.customers)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        super().declare(b, m)
        b.required = pyo.Constraint(m.required, rule=lambda _, i: b.y[i, DAY] == 1)
