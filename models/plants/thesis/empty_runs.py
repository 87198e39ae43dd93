"""The trips of MIP-3."""

from collections.abc import Collection
from math import ceil

from ....problems.plants.instance import MultiPlant
from ....problems.plants.solution import Schedule
from ...block import PyomoBlock, PyomoModel
from ..schedules import chosen_trip, without_idle_runs
from .trips import Trips


class TripsWithEmptyRuns(Trips):
    """As Trips, with room for the empty runs of a truck that may not wait.

        number of trips = n + ⌈(P − d_min) / 2d₊⌉,    d₊ the least positive distance

    A truck that sets out at P − d_min or later finds every job ready, so dropping an empty run that starts then
    delays nothing; nor does dropping one of no length. Each of the others takes at least 2d₊.
    The thesis has n trips, and so no schedule for p = (3, 8), d = (3), K = 1.
    """

    provides = ("numbered-trips", "empty-runs")

    def count(self, times: Collection[float], distances: Collection[float], capacity: int) -> int:
        shortest_run = min((2 * distance for distance in distances if distance > 0), default=None)
        return len(times) + (max(0, ceil((sum(times) - min(distances)) / shortest_run)) if shortest_run else 0)

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant) -> Schedule:
        return without_idle_runs(instance, (trip for k in b.numbers for trip in chosen_trip(m, instance, k)))
