"""Heuristics 5 to 7 of Çelen (2009), appendices B.5 to B.7: go farther only if the extra jobs justify it."""

from itertools import count
from statistics import fmean

from ...problems.plants.instance import MultiPlant, infeasibility
from ...problems.plants.solution import Schedule
from ...problems.plants.timeline import Timeline
from ...runtime.budget import Budget
from .backlog import Backlog, require_free_plants
from .empty_runs import plant_for_empty_runs


def nwh1(instance: MultiPlant, budget: Budget) -> Schedule | None:
    """NWH1: take the shortest jobs that are ready, from the nearest plant unless a farther one gains enough."""
    require_free_plants(instance, "no-wait", "general")
    return None if infeasibility(instance) else _construct(instance, budget, sliding=False).schedule()


def nwh2(instance: MultiPlant, budget: Budget) -> Schedule | None:
    """NWH2: NWH1 with batch sliding."""
    require_free_plants(instance, "no-wait", "general")
    return None if infeasibility(instance) else _construct(instance, budget, sliding=True).schedule()


def gh(instance: MultiPlant, budget: Budget) -> Schedule:
    """GH: NWH2, but wait for a job of which a given share is done; the best of the shares 0.1, 0.2, ..., 1."""
    require_free_plants(instance, "general")
    shares = budget.watching(tenths / 10 for tenths in range(1, 11))
    timelines = (_construct(instance, budget, sliding=True, ratio_to_wait=share) for share in shares)
    return min(timelines, key=lambda timeline: timeline.cost).schedule()


def _construct(instance: MultiPlant, budget: Budget, *, sliding: bool, ratio_to_wait: float = 1.0) -> Timeline:
    timeline, backlog = Timeline(instance), Backlog(instance)
    plants = instance.nearest_first()
    mean_time = fmean(instance.processing_times or [0])
    detour = plant_for_empty_runs(instance) if instance.variant == "no-wait" else None
    for _ in budget.watching(count()):
        if not backlog:
            break
        plant, load = _choose(timeline, backlog, plants, mean_time, ratio_to_wait)
        if load == 0 and detour:
            timeline.add(detour, ())
        elif load == 0:  # where the truck may wait, that is never worse than the thesis's empty run
            timeline.add(min(plants, key=lambda each: timeline.delivery(each, backlog.work(1))), backlog.take(1))
        else:
            timeline.add(
                plant, backlog.take_sliding(load, timeline.available(plant)) if sliding else backlog.take(load)
            )
    return timeline


def _choose(
    timeline: Timeline, backlog: Backlog, plants: list[int], mean_time: float, ratio_to_wait: float
) -> tuple[int, int]:
    """The first plant whose gain in jobs exceeds its longer round trip, counted in mean jobs; and its load."""
    instance, nearest = timeline.instance, plants[0]
    base = backlog.count_ready(timeline.available(nearest), instance.capacity, ratio_to_wait)
    if base < instance.capacity:
        for plant in plants[1:]:
            load = backlog.count_ready(timeline.available(plant), instance.capacity, ratio_to_wait)
            loss = 2 * (instance.distances[plant - 1] - instance.distances[nearest - 1])
            if (load - base) * mean_time > loss:
                return plant, load
    return nearest, base
