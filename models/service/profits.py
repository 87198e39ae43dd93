"""Profits in the objective. The two blocks differ by a constant, the sum of all profits."""

from ..block import Block, Expression, PyomoBlock, PyomoModel
from .data import DAY


class CollectedProfits(Block):
    """Models minimise, so the total cost is the negative of a tour's profit.

    cost = -Σ_i profit[i] · y[i, 1]
    """

    role = "profits"
    needs = ("visits",)
    uses = ("profits",)

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return -sum(m.profit[i] * m.visits.y[i, DAY] for i in m.customers)


class LostProfits(CollectedProfits):
    """cost = Σ_i profit[i] · (1 - y[i, 1])"""

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return sum(m.profit[i] for i in m.customers) + super().cost(b, m)
