"""Exact search for the jobs of one route.

Each plant makes its jobs shortest first, so it is enough to hand out the jobs in that order, each to a plant.
"""

from typing import NamedTuple

import numpy as np

from ...problems.plants.timeline import NOISE
from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.kernel import bare_helper, kernel
from .shop import Shop, Skeleton

# Less than inf, which marks a plant that has been tried.
UNLIMITED = 1e300


class Task(NamedTuple):
    times: Floats
    shortest: Floats
    levels: Floats
    below: Ints
    """The number of jobs shorter than each level."""
    plants: int
    # By trip:
    plant: Ints
    load: Ints
    through: Ints
    """The jobs that its plant has made by then."""
    distance: Floats
    deadline: Floats


class Progress(NamedTuple):
    """Where a search stands, so that it can be taken up again."""

    made: Ints
    work: Floats
    """By plant and number of jobs made."""
    chosen: Ints
    allowed: Floats
    """By job and plant not yet tried, the time per job of the plant's tightest trip."""
    barred: Bools
    """Once a plant has been tried for a job, the other branches deny it the jobs of equal length too."""
    next_job: Ints
    best: Ints
    """The plants of the best assignment found, or -1."""


def fresh_progress(task: Task) -> Progress:
    jobs, plants = len(task.times), task.plants
    made, chosen = np.zeros(plants, np.int64), np.zeros(jobs, np.int64)
    allowed, barred = np.empty((jobs + 1, plants)), np.zeros((jobs + 1, plants), bool)
    return Progress(made, np.zeros((plants, jobs + 1)), chosen, allowed, barred, np.zeros(1, np.int64), chosen - 1)


def task_of(shop: Shop, skeleton: Skeleton, *, timed: bool) -> tuple[Task, Ints]:
    """The task, in which the route's plants are numbered afresh, and their numbers in the shop."""
    visited, load, departure = map(np.array, zip(*skeleton, strict=True))
    used, plant = np.unique(visited, return_inverse=True)
    through = np.empty_like(load)
    for own in range(len(used)):
        through[plant == own] = np.cumsum(load[plant == own])
    levels = shop.levels
    deadline = departure * (1 + NOISE) if timed else np.full(len(load), np.inf)
    below = np.searchsorted(shop.times, levels)
    distance = shop.distances[visited]
    return Task(shop.times, shop.shortest, levels, below, len(used), plant, load, through, distance, deadline), used


@kernel
def assign(task: Task, progress: Progress, cutoff: float, nodes: int) -> bool:
    """Go on for this many nodes, depth first. Return whether the search is over.

    It looks for ever cheaper assignments below the cutoff, or with deadlines for the first that keeps them.
    """
    made, work, chosen, allowed, barred, next_job, best = progress
    jobs, job, entering = len(task.times), next_job[0], True
    departure, latest, excess = np.empty(len(task.plant)), np.empty(len(task.plant)), np.empty(task.plants)
    while job >= 0:
        if entering:
            nodes -= 1
            if nodes < 0:
                next_job[0] = job
                return False
            cost = _timetable(task, job, made, work, departure)
            for plant in range(task.plants):
                allowed[job, plant] = np.inf
            if cost < cutoff and job == jobs:
                cutoff = cost
                for each in range(jobs):
                    best[each] = chosen[each]
                if task.deadline[0] < np.inf:
                    return True
            elif cost < cutoff:
                _latest(task, departure, cutoff - cost, latest)
                if _could_fit(task, job, made, work, latest, excess):
                    _rank_plants(task, progress, job, latest)
        else:
            made[chosen[job]] -= 1
            barred[job, chosen[job]] = True
        entering = _branch(task, progress, job)
        job += 1 if entering else -1
    return True


@bare_helper
def _rank_plants(task: Task, progress: Progress, job: int, latest: Floats) -> None:
    for trip in range(len(latest)):
        plant = task.plant[trip]
        made = progress.made[plant]
        if task.through[trip] > made and not progress.barred[job, plant]:
            per_job = (latest[trip] - progress.work[plant, made]) / (task.through[trip] - made)
            progress.allowed[job, plant] = min(progress.allowed[job, plant], per_job, UNLIMITED)


@bare_helper
def _branch(task: Task, progress: Progress, job: int) -> bool:
    """Give the job to the tightest plant not yet tried, if there is one."""
    made, work, chosen, allowed, barred, _, _ = progress
    tightest = 0
    for plant in range(task.plants):
        if allowed[job, plant] < allowed[job, tightest]:
            tightest = plant
    if allowed[job, tightest] == np.inf:
        return False
    allowed[job, tightest], chosen[job] = np.inf, tightest
    work[tightest, made[tightest] + 1] = work[tightest, made[tightest]] + task.times[job]
    made[tightest] += 1
    equal = job + 1 < len(task.times) and task.times[job + 1] == task.times[job]
    for plant in range(task.plants):
        barred[job + 1, plant] = barred[job, plant] and equal
    return True


@bare_helper
def _timetable(task: Task, job: int, made: Ints, work: Floats, departure: Floats) -> float:
    """The earliest departures if every plant could have the shortest jobs left, and their cost; inf if one is late."""
    clock = cost = 0.0
    for trip in range(len(departure)):
        plant = task.plant[trip]
        missing = max(0, task.through[trip] - made[plant])
        ready = work[plant, task.through[trip] - missing] + (task.shortest[job + missing] - task.shortest[job])
        departure[trip] = max(clock + task.distance[trip], ready)
        if departure[trip] > task.deadline[trip]:
            return np.inf
        clock = departure[trip] + task.distance[trip]
        cost += task.load[trip] * clock
    return cost


@bare_helper
def _latest(task: Task, departure: Floats, slack: float, latest: Floats) -> None:
    """The latest that each trip can leave without missing its deadline or adding more than `slack` to the cost."""
    for trip in range(len(latest)):
        if task.deadline[trip] < np.inf:
            latest[trip] = task.deadline[trip]
            continue
        # A delay reaches each later trip once it has used up the waits before that one.
        delayed, waits, spared, delay = 0, 0.0, 0.0, np.inf
        for later in range(trip, len(latest)):
            if later > trip:
                waits += departure[later] - departure[later - 1] - task.distance[later] - task.distance[later - 1]
            if waits >= delay:
                break
            delayed += task.load[later]
            spared += task.load[later] * waits
            delay = (slack + spared) / delayed
        latest[trip] = (departure[trip] + delay) * (1 + NOISE)


@bare_helper
def _could_fit(task: Task, job: int, made: Ints, work: Floats, latest: Floats, excess: Floats) -> bool:
    """Whether the jobs left would meet these departures if they could be split.

    A plant that needs a jobs in time t needs them to fall short of a level λ by λ a − t in all. The plants together
    cannot need more of that than the jobs left have.
    """
    for level in range(len(task.levels)):
        if task.below[level] < job:
            continue
        size, needed = task.levels[level], 0.0
        for plant in range(task.plants):
            excess[plant] = 0.0
        for trip in range(len(latest)):
            plant = task.plant[trip]
            if task.through[trip] > made[plant]:
                short = size * (task.through[trip] - made[plant]) - latest[trip] + work[plant, made[plant]]
                excess[plant] = max(excess[plant], short)
        for plant in range(task.plants):
            needed += excess[plant]
        available = size * (task.below[level] - job) - (task.shortest[task.below[level]] - task.shortest[job])
        if needed > available + NOISE * size:
            return False
    return True
