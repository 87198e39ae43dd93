"""The independent checker: it shares no code with models or heuristics."""

from collections import Counter

from ..base import require
from .instance import MultiPlant
from .solution import Schedule

# The share of the clock by which a sum of floating-point times may be off.
ROUNDING = 1e-10


def check(instance: MultiPlant, schedule: Schedule) -> float:
    """The sum of the jobs' delivery times. Raises InvalidSolution at the first broken rule."""
    _check_jobs(instance, schedule)
    _check_loads(instance, schedule)
    clock = total = 0.0
    finished = [0.0] * instance.plants
    for number, trip in enumerate(schedule.trips, 1):
        plant = trip.plant - 1
        finished[plant] += sum(instance.processing_times[job - 1] for job in trip.jobs)
        clock += instance.distances[plant]
        if instance.variant == "no-wait":
            require(
                finished[plant] <= clock * (1 + ROUNDING),
                f"trip {number} reaches plant {instance.plant_name(trip.plant)} at {clock:g}, but its jobs are "
                f"ready at {finished[plant]:g}, and a no-wait truck may not wait",
            )
        else:
            clock = max(clock, finished[plant])
        clock += instance.distances[plant]
        total += clock * len(trip.jobs)
    return total


def _check_jobs(instance: MultiPlant, schedule: Schedule) -> None:
    for number, trip in enumerate(schedule.trips, 1):
        require(
            1 <= trip.plant <= instance.plants,
            f"trip {number} goes to plant {trip.plant}, but the plants are 1 to {instance.plants}",
        )
        for job in trip.jobs:
            require(1 <= job <= instance.jobs, f"trip {number} carries job {job}, but there are {instance.jobs} jobs")
            given = instance.plant_of_job[job - 1] if instance.plant_of_job else trip.plant
            require(
                given == trip.plant,
                f"trip {number} fetches job {instance.job_name(job)} from plant {instance.plant_name(trip.plant)}, "
                f"but plant_of_job gives it to plant {instance.plant_name(given)}",
            )
    deliveries = Counter(job for trip in schedule.trips for job in trip.jobs)
    for job in range(1, instance.jobs + 1):
        require(deliveries[job] > 0, f"job {instance.job_name(job)} is never delivered")
        require(deliveries[job] == 1, f"job {instance.job_name(job)} is delivered {deliveries[job]} times")


def _check_loads(instance: MultiPlant, schedule: Schedule) -> None:
    loads = {number: len(trip.jobs) for number, trip in enumerate(schedule.trips, 1)}
    for number, load in loads.items():
        require(
            load <= instance.capacity, f"trip {number} carries {load} jobs, but the truck holds {instance.capacity}"
        )
    if instance.variant not in ("full-load", "last-partial"):
        return
    partial = [number for number, load in loads.items() if load < instance.capacity]
    for number in partial:
        require(loads[number] > 0, f"trip {number} is empty, which {instance.variant} does not allow")
        require(
            number == partial[0],
            f"trips {partial[0]} and {number} are both partial, but {instance.variant} allows only one",
        )
        require(
            instance.variant == "full-load" or number == len(loads),
            f"trip {number} is partial, but last-partial allows that only on the last trip",
        )
