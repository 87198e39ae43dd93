"""The data of the multi-plant problem."""

from collections import Counter
from typing import Literal, Self, get_args

from pydantic import Field, model_validator

from ...runtime.errors import Refusal
from ..base import MOST_ITEMS, Count, Instance, NonNegative, common_step

Variant = Literal["general", "no-wait", "full-load", "last-partial"]
VARIANTS: tuple[Variant, ...] = get_args(Variant)


class MultiPlant(Instance):
    """Jobs, plants at their one-way travel times from the customer, and a truck that holds `capacity` jobs."""

    problem: Literal["multi-plant"] = "multi-plant"
    variant: Variant = "general"
    processing_times: tuple[NonNegative, ...] = Field(max_length=MOST_ITEMS)
    distances: tuple[NonNegative, ...] = Field(max_length=MOST_ITEMS)
    capacity: Count
    plant_of_job: tuple[Count, ...] | None = None
    job_names: tuple[str, ...] | None = None
    plant_names: tuple[str, ...] | None = None

    @property
    def jobs(self) -> int:
        return len(self.processing_times)

    @property
    def plants(self) -> int:
        return len(self.distances)

    @property
    def largest_load(self) -> int:
        """The most jobs that a trip can carry, and at least 1."""
        return max(1, min(self.capacity, self.jobs))

    def job_name(self, job: int) -> str:
        return self.job_names[job - 1] if self.job_names else str(job)

    def plant_name(self, plant: int) -> str:
        return self.plant_names[plant - 1] if self.plant_names else str(plant)

    def shortest_first(self) -> list[int]:
        """The jobs' numbers by processing time, ties in input order."""
        return sorted(range(1, self.jobs + 1), key=lambda job: self.processing_times[job - 1])

    def nearest_first(self) -> list[int]:
        """The plants' numbers by distance, ties in input order."""
        return sorted(range(1, self.plants + 1), key=lambda plant: self.distances[plant - 1])

    def require_variant(self, *variants: Variant) -> None:
        """For heuristics and bounds that are made for some variants only."""
        if self.variant not in variants:
            raise Refusal(f"it is made for {', '.join(variants)}, and the variant is {self.variant}")

    def features(self) -> frozenset[str]:
        rules = {self.variant} - {"general"}
        return frozenset(rules | {"plant_of_job"} if self.plant_of_job else rules)

    def cost_step(self) -> float | None:
        """Every delivery time is a sum of distances and processing times; without waiting, of round trips alone."""
        if self.variant == "no-wait":
            return common_step(2 * distance for distance in self.distances)
        return common_step(self.processing_times + self.distances)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.distances:
            raise ValueError("distances is empty, but there must be at least one plant")
        for field, items, count in (
            ("plant_of_job", "processing_times", self.jobs),
            ("job_names", "processing_times", self.jobs),
            ("plant_names", "distances", self.plants),
        ):
            given = getattr(self, field)
            if given is not None and len(given) != count:
                raise ValueError(f"{field} needs one entry for each of the {count} {items}, but has {len(given)}")
        for job, plant in enumerate(self.plant_of_job or (), 1):
            if plant > self.plants:
                raise ValueError(
                    f"plant_of_job gives job {job} to plant {plant}, but the plants are 1 to {self.plants}"
                )
        if self.variant == "no-wait" and 0 < 2 * max(self.distances) * MOST_ITEMS < sum(self.processing_times):
            raise ValueError(
                f"processing_times add up to more than {MOST_ITEMS:,} round trips, which a no-wait truck would "
                "spend running empty; check that they are in the same unit as distances"
            )
        return self


def infeasibility(instance: MultiPlant) -> str | None:
    """Why no schedule exists. In any other case the truck can wait, or run empty, until all jobs are ready.

    With given plants, a load rule is the one other obstacle: each plant's jobs must split into full trips.
    """
    if instance.variant == "no-wait" and not any(instance.distances) and any(instance.processing_times):
        return "every plant is at distance 0, so a truck that never waits cannot let any time pass"
    if instance.plant_of_job and instance.variant in ("full-load", "last-partial"):
        counts = Counter(instance.plant_of_job)
        uneven = [instance.plant_name(plant) for plant in sorted(counts) if counts[plant] % instance.capacity]
        if len(uneven) > 1:
            return f"plants {', '.join(uneven)} each need a partial trip, and {instance.variant} allows only one"
    return None
