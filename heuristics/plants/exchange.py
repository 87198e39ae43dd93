"""Annealing over the jobs of a fixed route: two jobs on different trips change places."""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, kernel
from ..annealing.chance import below, tolerated, uniform


class FixedRoute(NamedTuple):
    """By trip. With a finite deadline a trip costs the time by which its jobs are late, and else its deliveries."""

    plant: Ints
    load: Ints
    distance: Floats
    deadline: Floats


@kernel
def exchange(
    route: FixedRoute, times: Floats, trip_of_job: Ints, enough: float, heat: float, moves: int, dice: Ints
) -> float:
    """Improve `trip_of_job` until it costs `enough`, and return its cost. The jobs stand shortest first."""
    jobs = len(times)
    current = trip_of_job.copy()
    work, finished = np.zeros(len(route.plant)), np.zeros(len(route.plant))
    for job in range(jobs):
        work[current[job]] += times[job]
    least = cost = _cost(route, work, finished)
    for move in range(moves):
        if least <= enough:
            break
        # Mostly jobs of similar length, since a good assignment has little time to spare.
        shorter = below(dice, jobs)
        longer = shorter + 1 + int(uniform(dice) ** 3 * jobs / 2)
        if longer >= jobs or times[shorter] == times[longer] or current[shorter] == current[longer]:
            continue
        gaining, losing, difference = current[shorter], current[longer], times[longer] - times[shorter]
        before = work[gaining], work[losing]
        work[gaining] += difference
        work[losing] -= difference
        changed = _cost(route, work, finished)
        if changed > cost + tolerated(dice, heat * (1 - move / moves) ** 3):
            work[gaining], work[losing] = before
            continue
        cost, current[shorter], current[longer] = changed, losing, gaining
        if cost < least:
            least = cost
            for job in range(jobs):
                trip_of_job[job] = current[job]
    return least


@bare_helper
def _cost(route: FixedRoute, work: Floats, finished: Floats) -> float:
    for trip in range(len(work)):
        finished[trip] = 0.0
    clock = cost = 0.0
    for trip in range(len(work)):
        plant = route.plant[trip]
        finished[plant] += work[trip]
        if route.deadline[trip] < np.inf:
            cost += max(0.0, finished[plant] - route.deadline[trip])
        else:
            clock = max(clock + route.distance[trip], finished[plant]) + route.distance[trip]
            cost += route.load[trip] * clock
    return cost
