"""A schedule for jobs whose plants are given, which the thesis's heuristics do not cover."""

from collections import deque
from collections.abc import Iterator
from itertools import count, islice
from math import inf

from ...problems.plants.instance import MultiPlant, infeasibility
from ...problems.plants.solution import Schedule
from ...problems.plants.timeline import Timeline
from ...runtime.budget import Budget
from ...runtime.errors import Refusal
from .empty_runs import plant_for_empty_runs


def ratio(instance: MultiPlant, budget: Budget) -> Schedule | None:
    """For a given plant_of_job: always make the trip that takes the least time per job (Smith's ratio rule)."""
    if not instance.plant_of_job:
        raise Refusal("it needs plant_of_job")
    if infeasibility(instance):
        return None
    queues: dict[int, deque[int]] = {}
    for job in instance.shortest_first():
        queues.setdefault(instance.plant_of_job[job - 1], deque()).append(job)
    timeline, left, detour = Timeline(instance), instance.jobs, plant_for_empty_runs(instance)
    for _ in budget.watching(count()):
        if not left:
            break
        options = [
            (time_per_job, -load, plant)
            for plant, queue in queues.items()
            for load, time_per_job in _loads(timeline, plant, queue, left)
        ]
        if options:
            _, negative_load, plant = min(options)
            timeline.add(plant, [queues[plant].popleft() for _ in range(-negative_load)])
            left += negative_load
        else:
            assert detour, "only a no-wait truck can find nothing to fetch"
            timeline.add(detour, ())
    return timeline.schedule()


def _loads(timeline: Timeline, plant: int, queue: deque[int], left: int) -> Iterator[tuple[int, float]]:
    """The loads that the variant allows from this plant now, each with the trip's time per job."""
    instance = timeline.instance
    least = min(instance.capacity, len(queue)) if instance.variant in ("full-load", "last-partial") else 1
    if instance.variant == "last-partial" and least < min(instance.capacity, left):
        return
    work, previous = 0.0, inf
    for load, job in enumerate(islice(queue, instance.largest_load), 1):
        work += instance.processing_times[job - 1]
        if instance.variant == "no-wait" and work > timeline.available(plant):
            return
        if load >= least:
            time_per_job = (timeline.delivery(plant, work) - timeline.clock) / load
            if time_per_job > previous:  # the jobs only get longer, so the ratio will not fall again
                return
            previous = time_per_job
            yield load, time_per_job
