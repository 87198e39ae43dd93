"""Heuristics 1 to 4 of Çelen (2009), appendices B.1 to B.4: every trip but one is full."""

from collections.abc import Callable
from contextlib import suppress
from math import ceil

from ...problems.plants.instance import MultiPlant
from ...problems.plants.solution import Schedule
from ...problems.plants.timeline import Timeline
from ...runtime.budget import Budget
from ...runtime.errors import OutOfTime
from .backlog import Backlog, require_free_plants

# As a mere start, FTH1 and FTH2 weigh about this many pairs of a trip and a plant.
QUICK_EFFORT = 30_000

Construction = Callable[[MultiPlant, list[int], Budget], Timeline]


def lph1(instance: MultiPlant, budget: Budget) -> Schedule:
    """LPH1: full batches, shortest jobs first, each to the plant that delivers it soonest; the partial trip last."""
    require_free_plants(instance, "last-partial", "full-load", "general")
    return _in_order(instance, _loads(instance, instance.jobs // instance.capacity), budget).schedule()


def lph2(instance: MultiPlant, budget: Budget) -> Schedule:
    """LPH2: full batches by batch sliding, at the nearest plant that has one ready; the partial trip last."""
    require_free_plants(instance, "last-partial", "full-load", "general")
    return _by_sliding(instance, _loads(instance, instance.jobs // instance.capacity), budget).schedule()


def fth1(instance: MultiPlant, budget: Budget) -> Schedule:
    """FTH1: LPH1 with the partial trip in its best place."""
    require_free_plants(instance, "full-load", "general")
    return _with_best_partial_trip(instance, _in_order, budget)


def fth2(instance: MultiPlant, budget: Budget) -> Schedule:
    """FTH2: LPH2 with the partial trip in its best place."""
    require_free_plants(instance, "full-load", "general")
    return _with_best_partial_trip(instance, _by_sliding, budget)


def _loads(instance: MultiPlant, before_partial: int) -> list[int]:
    full, partial = divmod(instance.jobs, instance.capacity)
    loads = [instance.capacity] * full
    if partial:
        loads.insert(before_partial, partial)
    return loads


def _with_best_partial_trip(instance: MultiPlant, construct: Construction, budget: Budget) -> Schedule:
    """Try every place. A large instance that only needs a start tries evenly spaced ones, both ends included."""
    full, partial = divmod(instance.jobs, instance.capacity)
    best = construct(instance, _loads(instance, full), budget)
    stride = 1 if budget.thorough else max(1, ceil(full * full * instance.plants / QUICK_EFFORT))
    weighed = 0
    for place in range(0, full if partial else 0, stride):
        weighed += full * instance.plants
        if weighed > QUICK_EFFORT and budget.expired:
            break
        with suppress(OutOfTime):
            best = min(best, construct(instance, _loads(instance, place), budget), key=lambda timeline: timeline.cost)
    return best.schedule()


def _in_order(instance: MultiPlant, loads: list[int], budget: Budget) -> Timeline:
    """Of the plants that have sent equally many jobs, only the nearest is a candidate."""
    timeline, backlog = Timeline(instance), Backlog(instance)
    sent = dict.fromkeys(instance.nearest_first(), 0)
    for load in budget.watching(loads):
        nearest_by_count: dict[int, int] = {}
        for plant, count in sent.items():
            nearest_by_count.setdefault(count, plant)
        candidates = [nearest_by_count[count] for count in sorted(nearest_by_count)]
        plant = _soonest(timeline, candidates, backlog.work(load))
        timeline.add(plant, backlog.take(load))
        sent[plant] += load
    return timeline


def _by_sliding(instance: MultiPlant, loads: list[int], budget: Budget) -> Timeline:
    """The first trip goes to the nearest plant. Without a batch ready anywhere, the truck waits where it pays most."""
    timeline, backlog = Timeline(instance), Backlog(instance)
    nearest_first = instance.nearest_first()
    for number, load in enumerate(budget.watching(loads), 1):
        plants = nearest_first if number > 1 else nearest_first[:1]
        work = backlog.work(load)
        ready = next((plant for plant in plants if work <= timeline.available(plant)), None)
        if ready is None or (number == len(loads) and load < instance.capacity):
            timeline.add(_soonest(timeline, plants[::-1], work), backlog.take(load))
        else:
            timeline.add(ready, backlog.take_sliding(load, timeline.available(ready)))
    return timeline


def _soonest(timeline: Timeline, plants: list[int], work: float) -> int:
    return min(plants, key=lambda plant: timeline.delivery(plant, work))
