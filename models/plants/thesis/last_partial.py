"""The last-partial rule of MIP-1."""

import pyomo.environ as pyo

from ...block import Block, Expression, PyomoBlock, PyomoModel


class LastPartial(Block):
    """The first q = ⌊n / K⌋ trips are full, and the last takes the rest; `jobs_on[k]` is the load of trip k.

    Σ_j Y_jk = K    for k ≤ q       (4)
    Σ_j Y_j(q+1) = n − qK           (5)
    """

    role = "loads"
    needs = ("fewest-trips", "assignment")
    provides = ("fixed-loads",)
    uses = ("last-partial",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        capacity = m.data.largest_load.value
        b.jobs_on = pyo.Param(m.trip.numbers, initialize=lambda _, k: min(capacity, len(m.jobs) - (k - 1) * capacity))

        @b.Constraint(m.trip.numbers)
        def exactly(_: PyomoBlock, k: int) -> Expression:
            return m.assignment.carried[k] == b.jobs_on[k]
