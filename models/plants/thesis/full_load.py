"""The full-load rule of MIP-2."""

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule
from ...block import Expression, PyomoBlock, PyomoModel
from ..schedules import set_ones
from .capacity import Capacity


class FullLoad(Capacity):
    """All trips but one are full; `full[k]` is F_k.

    Σ_j Y_jk ≤ K                    (19)
    K − Σ_j Y_jk ≤ K (1 − F_k)      (20)
    Σ_k F_k = q′ − 1                (21)
    """

    needs = ("fewest-trips", "assignment")
    uses = ("full-load",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        super().declare(b, m)
        trips, capacity = m.trip.numbers, m.data.largest_load
        b.full = pyo.Var(trips, within=pyo.Binary)

        @b.Constraint(trips)
        def is_full(_: PyomoBlock, k: int) -> Expression:
            return capacity - m.assignment.carried[k] <= capacity * (1 - b.full[k])

        if len(trips):
            b.all_but_one = pyo.Constraint(expr=sum(b.full.values()) == len(trips) - 1)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        loads = {k: len(trip.jobs) for k, trip in enumerate(solution.trips, 1)}
        set_ones(b.full, sorted(loads, key=loads.__getitem__)[1:])
