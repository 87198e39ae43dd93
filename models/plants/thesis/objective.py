"""The objective of MIP-2 to MIP-4."""

from ...block import Block, Expression, PyomoBlock, PyomoModel


class SumOverJobs(Block):
    """The sum of delivery times, job by job.

    minimise Σ_j T_j    (17)
    """

    role = "objective"
    needs = ("delivery",)

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return sum(m.delivery.time.values())
