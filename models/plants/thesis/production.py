"""Production as the thesis states it."""

from collections import defaultdict, deque

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule, schedule_of
from ...block import Block, Effect, Expression, PyomoBlock, PyomoModel
from .production_by_trip import ProductionByTrip


class ShortestFirstProduction(Block):
    """Each plant makes its jobs shortest first; `ready[j]` is C_j, when job j is finished.

        Σ_{l ≤ j} p_l X_il ≤ C_j + P (1 − X_ij)    (8), with jobs ordered by p

    Some optimum has this order (Theorem 1): giving a plant's earlier trips its shorter jobs delays no trip.
    Deadlines or weights may need another order, so ProductionByTrip takes this block's place beside a user's blocks.
    """

    role = "production"
    needs = ("numbered-trips", "assignment")
    provides = ("ready-times",)
    effect = Effect.DOMINANCE

    def fallback(self) -> Block:
        return ProductionByTrip()

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        made_at, order = m.assignment.made_at, sorted(m.jobs, key=lambda j: m.processing_times[j])
        b.ready = pyo.Var(m.jobs, within=pyo.NonNegativeReals)

        @b.Constraint(m.plants, m.jobs)
        def in_order(_: PyomoBlock, i: int, j: int) -> Expression:
            work = sum(m.processing_times[job] * made_at[i, job] for job in order[: order.index(j) + 1])
            return work <= b.ready[j] + m.data.total_work * (1 - made_at[i, j])

    def conform(self, instance: MultiPlant, solution: Schedule) -> Schedule:
        """The same trips and loads, with each plant's jobs dealt out shortest first."""
        queues = _queues(instance, solution)
        return schedule_of((trip.plant, [queues[trip.plant].popleft() for _ in trip.jobs]) for trip in solution.trips)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        for queue in _queues(instance, solution).values():
            clock = 0.0
            for j in queue:
                clock += m.processing_times[j]
                b.ready[j].value = clock


def _queues(instance: MultiPlant, solution: Schedule) -> dict[int, deque[int]]:
    plant_of = {j: trip.plant for trip in solution.trips for j in trip.jobs}
    queues: dict[int, deque[int]] = defaultdict(deque)
    for j in instance.shortest_first():
        queues[plant_of[j]].append(j)
    return queues
