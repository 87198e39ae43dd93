"""Who is visited on which day. Every block of this role gives y[i, t] for (i, t) in `m.stops`."""

from typing import Any

import pyomo.environ as pyo

from ..block import Block, PyomoBlock, PyomoModel
from .layers import day_of


class EveryCustomer(Block):
    """Every customer is visited: y[i, t] is the number 1."""

    role = "visits"

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.y = pyo.Param(m.stops, initialize=1)


class ChosenVisits(Block):
    """y[i, t] is a binary variable. A subclass, or another block, says which choices are allowed."""

    role = "visits"

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.y = pyo.Var(m.stops, within=pyo.Binary)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        visited = {(i, day_of(route)) for route in solution.routes for i in route.customers}
        for stop, y in b.y.items():
            y.set_value(int(stop in visited))
