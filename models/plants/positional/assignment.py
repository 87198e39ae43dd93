"""The assignment of the positional formulation."""

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule
from ...block import Block, Expression, PyomoBlock, PyomoModel
from ..schedules import by_first_position, set_ones


class PositionAssignment(Block):
    """x_jir is 1 if job j is made at plant i for the trip that starts at position r.

        Σ_{i,r} x_jir = 1           (each job once)
        Σ_j x_jir = Σ_c c z_rci     (a trip carries as many jobs as it has positions)
        x_jir ≤ W_ir

    The jobs of a trip all take its first position, so their order within it causes no symmetry.
    For other blocks: `made_at[i, j]` = Σ_r x_jir and `on_trip[j, r]` = Σ_i x_jir.
    """

    role = "assignment"
    needs = ("trip-path",)
    provides = ("position-assignment",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        trip = m.trip
        b.x = pyo.Var(m.jobs, trip.starts, within=pyo.Binary)
        starts_at = {i: [r for r in trip.numbers if (i, r) in trip.starts] for i in m.plants}
        plants_at = {r: [i for i in m.plants if (i, r) in trip.starts] for r in trip.numbers}
        b.made_at = pyo.Expression(m.plants, m.jobs, rule=lambda _, i, j: sum(b.x[j, i, r] for r in starts_at[i]))
        b.on_trip = pyo.Expression(m.jobs, trip.numbers, rule=lambda _, j, r: sum(b.x[j, i, r] for i in plants_at[r]))

        @b.Constraint(m.jobs)
        def once(_: PyomoBlock, j: int) -> Expression:
            return sum(b.x[j, i, r] for i, r in trip.starts) == 1

        @b.Constraint(trip.starts)
        def fills_trip(_: PyomoBlock, i: int, r: int) -> Expression:
            return sum(b.x[j, i, r] for j in m.jobs) == trip.carries[i, r]

        @b.Constraint(m.jobs, trip.starts)
        def needs_trip(_: PyomoBlock, j: int, i: int, r: int) -> Expression:
            return b.x[j, i, r] <= trip.visits[i, r]

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        trips = by_first_position(instance, solution)
        set_ones(b.x, [(j, trip.plant, r) for r, trip in trips.items() for j in trip.jobs])
