"""The objective of the positional formulation."""

from ...block import Block, Expression, PyomoBlock, PyomoModel


class SumOverPositions(Block):
    """The sum of delivery times, position by position.

    minimise Σ_r Q_r
    """

    role = "objective"
    needs = ("position-timing",)

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return sum(m.truck_timing.back.values())
