"""The trips of the positional formulation."""

from collections import defaultdict
from typing import Any, ClassVar

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule, schedule_of
from ...block import Block, Expression, PyomoBlock, PyomoModel
from ..schedules import by_first_position, chosen_trip, set_ones


class TripPath(Block):
    """The chosen arcs z form a path over the positions 1 to n.

        Σ_{c,i} z_rci = Σ_{c,i} z_(r−c)ci    for r > 1, and = 1 for r = 1    (a trip starts where one has ended)
        W_ir = Σ_c z_rci                                                     (a trip to plant i starts at r)

    For other blocks: `carries[i, r]` = Σ_c c z_rci; `serves[i, r]` is 1 if position r is on a trip to plant i; and
    `driving[r]` = Σ_i 2 d_i W_ir. `numbers` are the positions at which a trip can start.
    """

    role = "trip"
    needs = ("arcs",)
    provides: ClassVar[tuple[str, ...]] = ("trip-path",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.positions = pyo.RangeSet(len(m.jobs))
        b.numbers = pyo.Set(dimen=1, initialize=sorted({r for r, _, _ in m.loads.arcs}))
        b.starts = pyo.Set(dimen=2, initialize=sorted({(i, r) for r, _, i in m.loads.arcs}))
        b.arc = pyo.Var(m.loads.arcs, within=pyo.Binary)
        b.visits = pyo.Var(b.starts, within=pyo.Binary)
        leaving, ending_before, covering = _incidence(b.arc)
        plants_at = {r: [i for i in m.plants if (i, r) in b.starts] for r in b.positions}

        @b.Constraint(sorted({*b.numbers, *ending_before} - {len(m.jobs) + 1}))
        def path(_: PyomoBlock, r: int) -> Expression:
            return sum(b.visits[i, r] for i in plants_at[r]) == (sum(ending_before[r]) if r > 1 else 1)

        @b.Constraint(b.starts)
        def plant(_: PyomoBlock, i: int, r: int) -> Expression:
            return b.visits[i, r] == sum(leaving[i, r].values())

        b.carries = pyo.Expression(b.starts, rule=lambda _, i, r: sum(c * z for c, z in leaving[i, r].items()))
        b.serves = pyo.Expression(m.plants, b.positions, rule=lambda _, i, r: sum(covering[i, r]))
        b.driving = pyo.Expression(
            b.positions, rule=lambda _, r: sum(2 * m.distances[i] * b.visits[i, r] for i in plants_at[r])
        )

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        trips = by_first_position(instance, solution)
        set_ones(b.arc, [(r, len(trip.jobs), trip.plant) for r, trip in trips.items()])
        set_ones(b.visits, [(trip.plant, r) for r, trip in trips.items()])

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant) -> Schedule:
        return schedule_of(trip for r in b.numbers for trip in chosen_trip(m, instance, r))


def _incidence(arc: Any) -> tuple[dict[Any, dict[int, Any]], dict[int, list[Any]], dict[Any, list[Any]]]:
    """The arcs that start at (i, r), by load; those that end just before r; and those that cover (i, r)."""
    leaving: dict[Any, dict[int, Any]] = defaultdict(dict)
    ending_before, covering = defaultdict(list), defaultdict(list)
    for (r, c, i), z in arc.items():
        leaving[i, r][c] = z
        ending_before[r + c].append(z)
        for position in range(r, r + c):
            covering[i, position].append(z)
    return leaving, ending_before, covering
