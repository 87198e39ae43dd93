"""Lower Bounds 1 to 4 and 6 of Çelen (2009), sections 4.2.2.3, 4.2.5 and 4.3.5.

All put every plant at the least distance d, so two deliveries are at least 2d apart. P(a) is the work of the a
shortest jobs, and q and n − qK are the number of full trips and the partial load. A bound that holds for a variant
also holds for its restrictions: last-partial is one of full-load, and every variant or plant_of_job one of general.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate

from ...problems.plants.instance import MultiPlant
from ...runtime.budget import Budget


def lb1(instance: MultiPlant, budget: Budget) -> float:
    """Lower Bound 1 (last-partial): within k trips some plant is visited ⌈k/m⌉ times, and must make those loads."""
    instance.require_variant("last-partial")
    return _full_loads_first(instance, last_partial_returns(instance, instance.jobs), instance.jobs)


def lb2(instance: MultiPlant, budget: Budget) -> float:
    """Lower Bound 2 (full-load): the first trip waits for the smallest load that it may carry; no other trip waits."""
    instance.require_variant("full-load", "last-partial")
    smallest = _smallest_load(instance)
    return _full_loads_first(instance, _returns(instance, instance.jobs, lambda trip: smallest), instance.jobs)


def lb3(instance: MultiPlant, budget: Budget) -> float:
    """Lower Bound 3 (full-load): as Lower Bound 1, but any of the plant's loads may be the partial one."""
    instance.require_variant("full-load", "last-partial")
    return _full_loads_first(instance, full_load_returns(instance), instance.jobs)


def lb4(instance: MultiPlant, budget: Budget) -> float:
    """Lower Bound 4 (full-load): Lower Bound 1 for the q full trips alone, which the partial trip can only delay."""
    instance.require_variant("full-load", "last-partial")
    jobs = instance.jobs - instance.jobs % instance.capacity
    return _full_loads_first(instance, last_partial_returns(instance, jobs), jobs)


def lb6(instance: MultiPlant, budget: Budget) -> float:
    """Lower Bound 6 (any variant): the first loaded trip waits for the shortest job; no other trip waits."""
    return _full_loads_first(instance, _returns(instance, instance.jobs, lambda trip: 1), instance.jobs)


def last_partial_returns(instance: MultiPlant, jobs: int) -> list[float]:
    """The earliest end of each trip, if this many jobs go in full trips and then a partial one (table 4.1)."""
    capacity = instance.capacity
    return _returns(instance, jobs, lambda k: k // instance.plants * capacity + min(capacity, jobs - k * capacity))


def full_load_returns(instance: MultiPlant) -> list[float]:
    """The earliest end of each trip, wherever the partial one is (table 4.3)."""
    smallest = _smallest_load(instance)
    return _returns(instance, instance.jobs, lambda k: k // instance.plants * instance.capacity + smallest)


def least_work(instance: MultiPlant) -> list[float]:
    """P(0), P(1), ..., P(n)."""
    return list(accumulate(sorted(instance.processing_times), initial=0.0))


def _smallest_load(instance: MultiPlant) -> int:
    return instance.jobs % instance.capacity or instance.capacity


def _returns(instance: MultiPlant, jobs: int, busiest: Callable[[int], int]) -> list[float]:
    """Earliest trip ends, if some plant has made `busiest(k)` jobs for the trip that k trips precede, or earlier."""
    distance, work = min(instance.distances), least_work(instance)
    returns, clock = [], 0.0
    for earlier_trips in range(-(-jobs // instance.capacity)):
        clock = max(clock + distance, work[busiest(earlier_trips)]) + distance
        returns.append(clock)
    return returns


def _full_loads_first(instance: MultiPlant, returns: Sequence[float], jobs: int) -> float:
    """Trips end ever later, so no other split of the jobs over them costs less."""
    return sum(returns[position // instance.capacity] for position in range(jobs))
