"""The no-wait rule of the positional formulation."""

from ...block import Block, Expression, PyomoBlock, PyomoModel


class ZeroWait(Block):
    """The truck never stands still; it lets time pass by running empty.

    w_r = 0    for each position r
    """

    role = "no-wait"
    needs = ("position-timing", "empty-runs")
    uses = ("no-wait",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        @b.Constraint(m.trip.numbers)
        def never(_: PyomoBlock, r: int) -> Expression:
            return m.truck_timing.wait[r] == 0
