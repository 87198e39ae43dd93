"""A multi-plant schedule as tables."""

from collections.abc import Iterator
from typing import NamedTuple

from ...formats.table import Table
from ...problems.plants.instance import MultiPlant
from ...problems.plants.solution import Schedule
from ...problems.plants.timeline import Timeline


class JobRun(NamedTuple):
    job: int
    plant: int
    trip: int
    starts: float
    ends: float
    delivered: float


def job_runs(timeline: Timeline) -> Iterator[JobRun]:
    """Each plant works from time 0 without a break: by trip, and within a trip in the order listed."""
    busy_until = dict.fromkeys(timeline.work, 0.0)
    for number, trip in enumerate(timeline.trips, 1):
        for job in trip.jobs:
            starts = busy_until[trip.plant]
            busy_until[trip.plant] += timeline.instance.processing_times[job - 1]
            yield JobRun(job, trip.plant, number, starts, busy_until[trip.plant], trip.delivers)


def tables(instance: MultiPlant, schedule: Schedule) -> list[Table]:
    """The truck's trips, then the jobs in order of delivery."""
    timeline = Timeline.of(instance, schedule)
    trips = [
        (
            number,
            instance.plant_name(trip.plant),
            ", ".join(map(instance.job_name, trip.jobs)) or "(empty)",
            trip.leaves,
            trip.arrives,
            trip.wait,
            trip.delivers,
            trip.delivers * len(trip.jobs),
        )
        for number, trip in enumerate(timeline.trips, 1)
    ]
    jobs = [
        (instance.job_name(run.job), instance.plant_name(run.plant), run.starts, run.ends, run.trip, run.delivered)
        for run in job_runs(timeline)
    ]
    return [
        Table("Trips", ("trip", "plant", "jobs", "leaves", "at plant", "waits", "delivers", "cost"), trips),
        Table("Jobs", ("job", "plant", "starts", "ends", "trip", "delivered"), jobs),
    ]
