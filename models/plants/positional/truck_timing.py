"""The truck's clock in the positional formulation."""

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule
from ...block import Block, Expression, PyomoBlock, PyomoModel
from ..schedules import by_first_position


class PositionTiming(Block):
    """`back[r]` is Q_r, the time of the r-th delivery.

        Q_r = Q_(r−1) + driving_r + w_r,    Q_0 = 0,    w_r ≥ 0

    A wait inside a trip would help none of its jobs and delay some, so no constraint has to forbid it.
    `latest[r]` = P + 2 (r + 1) d_max: after time P the truck need neither wait nor start an empty run.
    """

    role = "truck-timing"
    needs = ("trip-path",)
    provides = ("position-timing",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        trip = m.trip
        b.back = pyo.Var(trip.positions, within=pyo.NonNegativeReals)
        b.wait = pyo.Var(trip.numbers, within=pyo.NonNegativeReals)
        b.latest = pyo.Param(trip.numbers, initialize=lambda _, r: m.data.total_work + 2 * (r + 1) * m.data.farthest)

        @b.Constraint(trip.positions)
        def clock(_: PyomoBlock, r: int) -> Expression:
            previous = b.back[r - 1] if r > 1 else 0
            return b.back[r] == previous + trip.driving[r] + (b.wait[r] if r in trip.numbers else 0)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        b.wait.set_values(dict.fromkeys(b.wait, 0.0))
        previous = 0.0
        for r, trip in by_first_position(instance, solution).items():
            b.back.set_values(dict.fromkeys(range(r, r + len(trip.jobs)), trip.delivers))
            b.wait[r].value = max(0.0, trip.delivers - previous - pyo.value(m.trip.driving[r]))
            previous = trip.delivers
