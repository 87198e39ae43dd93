"""Production in the positional formulation."""

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule
from ...block import Block, Expression, PyomoBlock, PyomoModel
from ..schedules import by_first_position


class CumulativeWork(Block):
    """`work[i, r]` is L_ir, the work of plant i for the trips that start at positions 1 to r.

        L_ir = L_i(r−1) + Σ_j p_j x_jir
        L_ir ≤ Q_r − d_i S_ir − Σ_{h≠i} 2 d_h S_hr

    S_hr is 1 if position r is on a trip to plant h. So the plant visited has finished when the truck departs from
    it, and every other plant had finished its share when the truck set out. There is no big M.
    """

    role = "production"
    needs = ("position-assignment", "position-timing")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        trip = m.trip
        before = dict(zip(list(trip.numbers)[1:], trip.numbers, strict=False))
        b.work = pyo.Var(m.plants, trip.numbers, within=pyo.NonNegativeReals)

        @b.Constraint(m.plants, trip.numbers)
        def adds_up(_: PyomoBlock, i: int, r: int) -> Expression:
            added = sum(m.processing_times[j] * m.assignment.x[j, i, r] for j in m.jobs if (i, r) in trip.starts)
            return b.work[i, r] == (b.work[i, before[r]] if r in before else 0) + added

        @b.Constraint(m.plants, trip.numbers)
        def finished(_: PyomoBlock, i: int, r: int) -> Expression:
            since = sum((1 if h == i else 2) * m.distances[h] * trip.serves[h, r] for h in m.plants)
            return b.work[i, r] <= m.truck_timing.back[r] - since

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        trips, work = by_first_position(instance, solution), dict.fromkeys(m.plants, 0.0)
        for r in m.trip.numbers:
            if r in trips:
                work[trips[r].plant] = trips[r].ready
            b.work.set_values({(i, r): done for i, done in work.items()})
