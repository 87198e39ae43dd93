"""The assignment of the thesis's models."""

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule
from ...block import Block, Expression, PyomoBlock, PyomoModel
from ..schedules import set_ones


class Assignment(Block):
    """`made_at[i, j]` is X_ij, job j is made at plant i; `on_trip[j, k]` is Y_jk, it travels on trip k.

    Σ_i X_ij = 1                (2)
    Σ_k Y_jk = 1                (3)
    W_ik ≥ X_ij + Y_jk − 1      (6)
    """

    role = "assignment"
    needs = ("numbered-trips",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.made_at = pyo.Var(m.plants, m.jobs, within=pyo.Binary)
        b.on_trip = pyo.Var(m.jobs, m.trip.numbers, within=pyo.Binary)
        b.carried = pyo.Expression(m.trip.numbers, rule=lambda _, k: sum(b.on_trip[j, k] for j in m.jobs))

        @b.Constraint(m.jobs)
        def one_plant(_: PyomoBlock, j: int) -> Expression:
            return sum(b.made_at[i, j] for i in m.plants) == 1

        @b.Constraint(m.jobs)
        def one_trip(_: PyomoBlock, j: int) -> Expression:
            return sum(b.on_trip[j, k] for k in m.trip.numbers) == 1

        @b.Constraint(m.plants, m.jobs, m.trip.numbers)
        def fetched_there(_: PyomoBlock, i: int, j: int, k: int) -> Expression:
            return m.trip.visits[i, k] >= b.made_at[i, j] + b.on_trip[j, k] - 1

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        set_ones(b.made_at, [(trip.plant, j) for trip in solution.trips for j in trip.jobs])
        set_ones(b.on_trip, [(j, k) for k, trip in enumerate(solution.trips, 1) for j in trip.jobs])
