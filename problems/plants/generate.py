"""Random instances after the experimental design of Çelen (2009), section 5.1."""

from collections.abc import Iterator
from itertools import product
from random import Random
from typing import Annotated, Any

from pydantic import Field

from ..base import MOST_ITEMS, Count
from ..settings import Whole, require_range
from .instance import MultiPlant, Variant

JOB_COUNTS = (10, 25, 40, 55)
CAPACITIES = (2, 4, 6, 8)
TIME_RANGES = ((1, 11), (5, 15), (25, 35), (1, 35))
DISTANCE_RANGES = ((22, 28), (32, 38), (22, 48))


def generate(
    *,
    jobs: Annotated[int, Field(ge=0, le=MOST_ITEMS)] = 10,
    plants: Annotated[int, Field(ge=1, le=MOST_ITEMS)] = 3,
    capacity: Count = 4,
    variant: Variant = "general",
    min_time: Whole = 1,
    max_time: Whole = 35,
    min_distance: Whole = 22,
    max_distance: Whole = 28,
    given_plants: bool = False,
    seed: int = 0,
) -> MultiPlant:
    """Whole processing times and distances, each drawn uniformly from its range, as in the thesis's design.

    A seed gives the same times and distances for every capacity and variant. `given_plants` also draws
    `plant_of_job`, by whole truck loads where the variant would have no schedule otherwise.
    """
    require_range("time", min_time, max_time)
    require_range("distance", min_distance, max_distance)
    random = Random(seed)
    distances = tuple(sorted(random.randint(min_distance, max_distance) for _ in range(plants)))
    times = tuple(random.randint(min_time, max_time) for _ in range(jobs))
    together = capacity if variant in ("full-load", "last-partial") else 1
    plant_of_group = [random.randint(1, plants) for _ in range(0, jobs, together)]
    return MultiPlant(
        name=f"{variant}-n{jobs}-m{plants}-K{capacity}-p{min_time}_{max_time}-d{min_distance}_{max_distance}-s{seed}",
        variant=variant,
        processing_times=times,
        distances=distances,
        capacity=capacity,
        plant_of_job=tuple(plant_of_group[job // together] for job in range(jobs)) if given_plants else None,
    )


def design() -> Iterator[dict[str, Any]]:
    """The thesis's 192 settings, as keywords of `generate`. It draws five instances of each."""
    for times, distances, jobs, capacity in product(TIME_RANGES, DISTANCE_RANGES, JOB_COUNTS, CAPACITIES):
        ranges = dict(zip(("min_time", "max_time", "min_distance", "max_distance"), times + distances, strict=True))
        yield {"jobs": jobs, "plants": 3, "capacity": capacity, **ranges}
