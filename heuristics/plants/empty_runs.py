"""How a truck that may not wait lets time pass."""

from ...problems.base import MOST_ITEMS
from ...problems.plants.instance import MultiPlant


def plant_for_empty_runs(instance: MultiPlant) -> int | None:
    """The nearest plant whose round trip is not negligible beside the work; None if all are at distance 0."""
    work = sum(instance.processing_times)
    for plant in instance.nearest_first():
        if work <= 2 * instance.distances[plant - 1] * MOST_ITEMS:
            return plant
    return None
