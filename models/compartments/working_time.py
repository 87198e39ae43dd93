"""The shift, as a limit or with overtime beyond it.

Both blocks read `used[k]` and `distance[k]` for k in `groups` of the `vehicles` block. A group is one vehicle, or
all of them together where the formulation has no vehicle index.
"""

from typing import Any

import pyomo.environ as pyo

from ...problems.routing.instance import SLACK
from ..block import Block, Expression, PyomoBlock, PyomoModel


class Shift(Block):
    """distance[k] / speed ≤ shift · used[k]     (18), and (18″) with multiple trips"""

    role = "working-time"
    needs = ("vehicle groups",)
    uses = ("shift",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        vehicles = m.vehicles
        b.within_shift = pyo.Constraint(
            vehicles.groups,
            rule=lambda _, k: vehicles.distance[k] / m.speed <= (m.shift + SLACK / 2) * vehicles.used[k],
        )


class Overtime(Block):
    """distance[k] / speed ≤ shift · used[k] + minutes[k]     (18′)

    cost = fixed_cost / shift · Σ minutes[k]                  (1′)
    """

    role = "working-time"
    needs = ("vehicle groups",)
    provides = ("overtime",)
    uses = ("shift", "overtime")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        vehicles = m.vehicles
        b.minutes = pyo.Var(vehicles.groups, within=pyo.NonNegativeReals)
        b.total = pyo.Expression(expr=sum(b.minutes.values()))
        b.beyond_shift = pyo.Constraint(
            vehicles.groups,
            rule=lambda _, k: vehicles.distance[k] / m.speed <= m.shift * vehicles.used[k] + b.minutes[k],
        )

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return m.fixed_cost / m.shift * b.total

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        for k, minutes in b.minutes.items():
            minutes.set_value(sum(max(0.0, distance / m.speed - m.shift) for distance in m.vehicles.filled[k]))
