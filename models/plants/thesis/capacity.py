"""The truck's capacity in the thesis's models."""

from ...block import Block, Expression, PyomoBlock, PyomoModel


class Capacity(Block):
    """A trip carries at most K jobs.

    Σ_j Y_jk ≤ K    (19)
    """

    role = "loads"
    needs = ("numbered-trips", "assignment")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        @b.Constraint(m.trip.numbers)
        def at_most(_: PyomoBlock, k: int) -> Expression:
            return m.assignment.carried[k] <= m.data.largest_load
