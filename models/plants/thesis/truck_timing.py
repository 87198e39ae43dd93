"""The truck's clock in the thesis's models."""

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule
from ....problems.plants.timeline import Timeline
from ...block import Block, Expression, PyomoBlock, PyomoModel


class TruckTiming(Block):
    """`back[k]` is Q_k, when trip k reaches the customer.

        Q_k ≥ Q_(k−1) + Σ_i 2 d_i W_ik,    Q_0 = 0           (9), (10)
        Q_k ≥ C_j + d_i − (P + d_i) (2 − X_ij − Y_jk)        (11)

    `latest[k]` = P + 2 k d_max, since the truck need not wait after time P.
    """

    role = "truck-timing"
    needs = ("numbered-trips", "assignment", "ready-times")
    provides = ("trip-timing",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        trips, assigned, total = m.trip.numbers, m.assignment, m.data.total_work
        b.back = pyo.Var(trips, within=pyo.NonNegativeReals)
        b.latest = pyo.Param(trips, initialize=lambda _, k: total + 2 * k * m.data.farthest)
        b.takes = pyo.Expression(trips, rule=lambda _, k: b.back[k] - (b.back[k - 1] if k > 1 else 0))

        @b.Constraint(trips)
        def drives(_: PyomoBlock, k: int) -> Expression:
            return b.takes[k] >= m.trip.driving[k]

        @b.Constraint(m.plants, m.jobs, trips)
        def waits_for_job(_: PyomoBlock, i: int, j: int, k: int) -> Expression:
            elsewhere = 2 - assigned.made_at[i, j] - assigned.on_trip[j, k]
            return b.back[k] >= m.production.ready[j] + m.distances[i] - (total + m.distances[i]) * elsewhere

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        timeline = Timeline.of(instance, solution)
        made = {k: trip.delivers for k, trip in enumerate(timeline.trips, 1)}
        b.back.set_values(dict.fromkeys(b.back, timeline.clock) | made)
