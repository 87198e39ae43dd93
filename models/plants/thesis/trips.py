"""The trips of MIP-4."""

from collections.abc import Collection
from typing import ClassVar

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule, schedule_of
from ....runtime.errors import InvalidSolution
from ...block import Block, PyomoBlock, PyomoModel
from ..schedules import chosen_trip, set_ones

# What the other blocks add for each job, plant and trip.
NONZEROS_PER_TRIPLE = 10


class Trips(Block):
    """`visits[i, k]` is W_ik: trip k goes to plant i. There are n trips, and the unused ones come last.

        Σ_i W_ik ≤ 1                 (7.2)
        Σ_i W_ik ≤ Σ_i W_i(k−1)      (the valid inequality of section 4.3.2.1)

    n trips are enough, because a truck that may wait gains nothing by running empty.
    """

    role = "trip"
    needs = ("data",)
    provides: ClassVar[tuple[str, ...]] = ("numbered-trips",)

    def count(self, times: Collection[float], distances: Collection[float], capacity: int) -> int:
        """How many trips the model has."""
        return len(times)

    def size(self, instance: MultiPlant) -> int:
        """The number of trips decides how large the other blocks are, so those are counted here."""
        trips = self.count(instance.processing_times, instance.distances, instance.capacity)
        return instance.jobs * instance.plants * (NONZEROS_PER_TRIPLE * trips + instance.jobs // 2)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        times, distances = list(m.processing_times.values()), list(m.distances.values())
        b.numbers = pyo.RangeSet(self.count(times, distances, m.capacity.value))
        b.visits = pyo.Var(m.plants, b.numbers, within=pyo.Binary)
        b.made = pyo.Expression(b.numbers, rule=lambda _, k: sum(b.visits[i, k] for i in m.plants))
        b.driving = pyo.Expression(
            b.numbers, rule=lambda _, k: sum(2 * m.distances[i] * b.visits[i, k] for i in m.plants)
        )
        self.declare_use(b)

    def declare_use(self, b: PyomoBlock) -> None:
        """Which of the trips must be made."""
        b.one_plant = pyo.Constraint(b.numbers, rule=lambda _, k: b.made[k] <= 1)
        b.unused_last = pyo.Constraint(list(b.numbers)[1:], rule=lambda _, k: b.made[k] <= b.made[k - 1])

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        if len(solution.trips) > len(b.numbers):
            raise InvalidSolution(f"it has {len(solution.trips)} trips, and block {self.label} has {len(b.numbers)}")
        set_ones(b.visits, [(trip.plant, k) for k, trip in enumerate(solution.trips, 1)])

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant) -> Schedule:
        return schedule_of((i, jobs) for k in b.numbers for i, jobs in chosen_trip(m, instance, k) if jobs)
