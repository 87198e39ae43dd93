"""Symmetry breaking between equal vehicles."""

from typing import Any

import pyomo.environ as pyo

from ..block import Block, Effect, PyomoBlock, PyomoModel
from .layers import customer_pairs


class VehicleOrder(Block):
    """Number each day's vehicles by their lowest customers, which any solution can be relabelled to do.

    z[i, t, k] ≤ Σ_{j < i} z[j, t, k - 1]       for k > 1

    It is wrong as soon as another block tells the vehicles apart, so it is dropped beside such a block.
    """

    role = "vehicle-order"
    needs = ("vehicle index",)
    effect = Effect.DOMINANCE

    def conform(self, instance: Any, solution: Any) -> Any:
        """Without their labels, the routes get vehicles in this block's order."""
        routes = (type(route)(**route.model_dump(exclude={"vehicle"})) for route in solution.routes)
        return type(solution)(routes=tuple(routes))

    def size(self, instance: Any) -> int:
        return int(instance.most_routes * customer_pairs(instance))

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        z = m.layers.z
        b.after_previous = pyo.Constraint(
            [(i, t, k) for i, t, k in z if k > 1],
            rule=lambda _, i, t, k: z[i, t, k] <= sum(z[j, t, k - 1] for j in range(1, i) if (j, t) in m.stops),
        )
