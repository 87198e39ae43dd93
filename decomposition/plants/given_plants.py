"""The exact method for jobs whose plants are given."""

import math
from functools import partial

import numpy as np

from ...problems.plants.instance import MultiPlant
from ...runtime.arrays import Floats, Ints
from ...runtime.errors import Refusal
from ..search import Search
from .queues import Queues, best_route, bytes_per_state
from .shop import Shop

SOURCE = "dynamic programme"
FIRST_WIDTH = 100
MEMORY_SHARE = 0.6


def dynamic_programme(search: Search[MultiPlant], most_width: float = math.inf) -> None:
    """For a given plant_of_job: the dynamic programme of Çelen (2009), with dominance and bounds."""
    instance = search.instance
    if instance.plant_of_job is None:
        raise Refusal("the dynamic programme needs plant_of_job; use --method skeleton")
    shop = Shop(instance, search.budget)
    place = {number: plant for plant, number in enumerate(shop.plant_numbers)}
    plant_of_job = [place[instance.plant_of_job[job - 1]] for job in shop.job_numbers]
    queues = _queues(shop, np.array(plant_of_job, dtype=int))
    fitting = int(MEMORY_SHARE * search.budget.megabytes * 1e6 / bytes_per_state(shop))
    width = min(FIRST_WIDTH, fitting)
    while width and not search.budget.expired:
        skeleton, bound = best_route(shop, queues, shop.cutoff(search.cost), width, search.budget)
        if skeleton is not None:
            search.offer(shop.schedule(skeleton, plant_of_job), SOURCE)
        search.raise_bound(min(shop.proven(bound), search.cost), SOURCE)
        search.statistics["width"] = width
        if search.done or width >= most_width:
            return
        width = min(8 * width, fitting) if width < fitting else 0
    if not width:
        search.stop_reason = "memory limit"


def _queues(shop: Shop, plant_of_job: Ints) -> Queues:
    """Each plant makes its jobs shortest first (Theorem 1 of the thesis)."""
    sizes = np.bincount(plant_of_job, minlength=shop.plants)
    ready = np.zeros((shop.plants, sizes.max() + 1))
    unhindered = np.zeros_like(ready)
    for plant, size in enumerate(sizes):
        ready[plant, 1 : size + 1] = np.cumsum(shop.times[plant_of_job == plant])
        unhindered[plant, :size] = np.cumsum(ready[plant, size:0:-1] + shop.distances[plant])[::-1]
    return Queues(ready, sizes, partial(_estimate, shop, sizes, unhindered))


def _estimate(shop: Shop, sizes: Ints, unhindered: Floats, taken: Ints, clock: Floats) -> Floats:
    """The greater of two bounds: every job is ready at once, or every job has a truck of its own.

    In the first, each plant's jobs go in full trips and one partial trip, since moving a job to an earlier trip of
    its plant delays no other. Smith's rule then orders the trips by time per job.
    """
    left = sizes - taken
    full, rest = np.divmod(left, shop.capacity)
    trips = np.hstack([full, rest > 0])
    loads = np.hstack([np.full_like(rest, shop.capacity), rest])
    round_trips = np.tile(2 * shop.distances, 2)
    order = np.argsort(round_trips / np.maximum(loads, 1), axis=1)
    trips, loads = np.take_along_axis(trips, order, 1), np.take_along_axis(loads, order, 1)
    round_trips = round_trips[order]
    ends = np.cumsum(trips * round_trips, axis=1)
    driving = (trips * loads * (ends - (trips - 1) * round_trips / 2)).sum(axis=1) + left.sum(axis=1) * clock
    return np.asarray(np.maximum(driving, unhindered[np.arange(shop.plants), taken].sum(axis=1)))
