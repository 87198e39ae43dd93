"""Production in any order, for the thesis's models with a user's blocks."""

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule
from ....problems.plants.timeline import Timeline
from ...block import Block, Expression, PyomoBlock, PyomoModel


class ProductionByTrip(Block):
    """Each plant makes its jobs in the order of pick-up; `ready[j]` is C_j, when the batch of job j is finished.

        L_ik ≥ L_i(k−1)
        L_ik ≥ L_i(k−1) + Σ_j p_j Y_jk − P (1 − W_ik)
        C_j ≥ L_ik − P (2 − X_ij − Y_jk)

    `work[i, k]` is L_ik, the work of plant i for trips 1 to k. This is not in the thesis, whose (8) fixes the order.
    """

    role = "production"
    needs = ("numbered-trips", "assignment")
    provides = ("ready-times",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        trips, assigned, total = m.trip.numbers, m.assignment, m.data.total_work
        b.work = pyo.Var(m.plants, trips, within=pyo.NonNegativeReals)
        b.ready = pyo.Var(m.jobs, within=pyo.NonNegativeReals)
        b.added = pyo.Expression(
            m.plants, trips, rule=lambda _, i, k: b.work[i, k] - (b.work[i, k - 1] if k > 1 else 0)
        )
        b.grows = pyo.Constraint(m.plants, trips, rule=lambda _, i, k: b.added[i, k] >= 0)

        @b.Constraint(m.plants, trips)
        def makes_batch(_: PyomoBlock, i: int, k: int) -> Expression:
            batch = sum(m.processing_times[j] * assigned.on_trip[j, k] for j in m.jobs)
            return b.added[i, k] >= batch - total * (1 - m.trip.visits[i, k])

        @b.Constraint(m.plants, m.jobs, trips)
        def with_its_batch(_: PyomoBlock, i: int, j: int, k: int) -> Expression:
            return b.ready[j] >= b.work[i, k] - total * (2 - assigned.made_at[i, j] - assigned.on_trip[j, k])

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        trips, work = dict(enumerate(Timeline.of(instance, solution).trips, 1)), dict.fromkeys(m.plants, 0.0)
        for k in m.trip.numbers:
            if k in trips:
                work[trips[k].plant] = trips[k].ready
                b.ready.set_values(dict.fromkeys(trips[k].jobs, trips[k].ready))
            b.work.set_values({(i, k): done for i, done in work.items()})
