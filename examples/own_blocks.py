"""Deadlines and a weighted objective for the multi-plant problem, from outside the package.

tripblocks solve examples/plants-named.json --formulation examples/own_blocks.py:rush_orders
"""

from dataclasses import dataclass

import tripblocks


@dataclass(frozen=True)
class Deadlines(tripblocks.Block):
    """T_j ≤ due_j for each job j that has a deadline."""

    due: dict[int, float]

    role = "deadlines"
    needs = ("delivery",)

    def declare(self, b, m):
        @b.Constraint(list(self.due))
        def on_time(_, j):
            return m.delivery.time[j] <= self.due[j]


@dataclass(frozen=True)
class WeightedDelivery(tripblocks.Block):
    """Minimise Σ_j w_j T_j; a job without a weight has weight 1."""

    weights: dict[int, float]

    role = "objective"
    needs = ("delivery",)

    def cost(self, b, m):
        return sum(self.weights.get(j, 1) * m.delivery.time[j] for j in m.jobs)


def rush_orders(instance):
    shipped = tripblocks.formulation(instance, "positional")
    return shipped.add(Deadlines({6: 45})).replace(WeightedDelivery({4: 5}))
