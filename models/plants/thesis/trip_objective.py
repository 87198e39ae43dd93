"""The objective of MIP-1."""

from ...block import Block, Expression, PyomoBlock, PyomoModel


class SumOverTrips(Block):
    """The sum of delivery times, where each trip's load is known.

    minimise Σ_{k ≤ q} K Q_k + (n − qK) Q_q′    (1)
    """

    role = "objective"
    needs = ("trip-timing", "fixed-loads")

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return sum(m.loads.jobs_on[k] * m.truck_timing.back[k] for k in m.trip.numbers)
