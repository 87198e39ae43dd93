"""Empty runs in the positional formulation."""

from math import ceil

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule
from ...block import PyomoBlock, PyomoModel
from ..schedules import chosen_trip, without_idle_runs
from .trip_path import TripPath


class TripPathWithEmptyRuns(TripPath):
    """As TripPath, and the truck may first make E_ir empty round trips to plant i.

        driving_r = Σ_i 2 d_i (W_ir + E_ir),    E_ir ∈ {0, 1, ..., ⌈P / 2d_i⌉}

    That many runs outlast all the work, after which another only delays. Plants at distance 0 are left out.
    """

    provides = ("trip-path", "empty-runs")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        super().declare(b, m)
        b.empty_runs = pyo.Var(
            [i for i in m.plants if m.distances[i] > 0],
            b.numbers,
            within=pyo.NonNegativeIntegers,
            bounds=lambda _, i, r: (0, ceil(m.data.total_work.value / (2 * m.distances[i]))),
        )
        for (i, r), runs in b.empty_runs.items():
            b.driving[r].expr += 2 * m.distances[i] * runs

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        super().fill(b, m, instance, solution)
        runs, position = dict.fromkeys(b.empty_runs, 0), 1
        for trip in solution.trips:
            if not trip.jobs and (trip.plant, position) in runs:
                runs[trip.plant, position] += 1
            position += len(trip.jobs)
        b.empty_runs.set_values(runs)

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant) -> Schedule:
        trips: list[tuple[int, list[int]]] = []
        for r in b.numbers:
            trips += [(i, []) for i in m.plants if (i, r) in b.empty_runs for _ in range(b.empty_runs[i, r].value)]
            trips += chosen_trip(m, instance, r)
        return without_idle_runs(instance, trips)
