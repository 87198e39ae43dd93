"""The no-wait rule of MIP-3."""

from ...block import Block, Expression, PyomoBlock, PyomoModel


class NoWait(Block):
    """A trip takes exactly its driving time.

        Q_k = Q_(k−1) + Σ_i 2 d_i W_ik    (9.2), (10.2)

    The thesis prints (10.2) with ≥, which lets the truck idle at the customer: p = (1, 7, 9, 12), d = (4), K = 1
    then costs 82 instead of 88. With the equality, (11) says the same as its (11.2).
    """

    role = "no-wait"
    needs = ("trip-timing", "empty-runs")
    uses = ("no-wait",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        @b.Constraint(m.trip.numbers)
        def only_drives(_: PyomoBlock, k: int) -> Expression:
            return m.truck_timing.takes[k] == m.trip.driving[k]
