"""Lower Bound 5 of Çelen (2009), appendix A.3, kept only to reproduce the thesis's tables."""

from bisect import bisect_right
from itertools import count

from ...problems.base import MOST_ITEMS
from ...problems.plants.instance import MultiPlant
from ...runtime.budget import Budget
from ...runtime.errors import Refusal
from .bounds import least_work


def lb5(instance: MultiPlant, budget: Budget) -> float:
    """Lower Bound 5 (no-wait) as published. It is NOT a valid bound, and no solve uses it.

    It lets trip k end at 2kd, and loads it with what a tour of the plants from the farthest inwards would find.
    But another route can find more: for p = (12, 12), d = (3, 4) and K = 1 it gives 42, and the optimum is 38.
    """
    instance.require_variant("no-wait")
    distances, work = sorted(instance.distances, reverse=True), least_work(instance)
    nearest, capacity = distances[-1], instance.capacity
    left, total, clock = instance.jobs, 0.0, 0.0
    for trip in count():
        if not left:
            break
        if trip > instance.jobs + instance.plants * MOST_ITEMS or (trip > instance.jobs and not distances[0]):
            raise Refusal("its procedure does not end on this instance")
        rounds, turn = divmod(trip, instance.plants)
        made = bisect_right(work, clock + distances[turn]) - 1
        sent_before = min(bisect_right(work, (2 * rounds - 1) * nearest) - 1, rounds * capacity) if rounds else 0
        load = min(left, capacity, made - sent_before)
        total += 2 * (trip + 1) * nearest * load
        left -= load
        clock += 2 * distances[turn]
    return total
