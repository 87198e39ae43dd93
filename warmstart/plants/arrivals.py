"""The earliest time by which r jobs can have reached the customer: a valid replacement for Lower Bound 5."""

from math import ceil, inf

from ...problems.plants.instance import MultiPlant
from ...runtime.budget import Budget
from .bounds import full_load_returns, last_partial_returns, least_work


def arrivals(instance: MultiPlant, budget: Budget) -> float:
    """The sum over r of the earliest time by which r jobs can arrive (any variant); replaces Lower Bound 5."""
    return sum(earliest_deliveries(instance, budget))


def earliest_deliveries(instance: MultiPlant, budget: Budget) -> list[float]:
    """A lower bound on the first, second, ..., n-th delivery time of every schedule, whatever its objective.

    Each is the largest of these, with d the least distance:
    - the time that the plants need to make r jobs and have them fetched (`_production_bound`);
    - the previous delivery, and 2d after delivery r − K, which an earlier trip made;
    - under a load rule, the earliest end of trip ⌈r/K⌉ from Lower Bound 1 or 3.
    Under a load rule, r is first raised to the next count at which a trip can end. Under no-wait, the time is then
    raised to one at which the truck can be back.
    """
    distances, work, capacity = sorted(instance.distances), least_work(instance), instance.capacity
    trip_ends = _trip_ends(instance)
    times: list[float] = []
    for position in budget.watching(range(1, instance.jobs + 1)):
        time = max(
            _production_bound(_end_of_trip(instance, position), work, distances, capacity),
            times[-1] if times else 0.0,
            times[-capacity] + 2 * distances[0] if position > capacity else 0.0,
            trip_ends[(position - 1) // capacity] if trip_ends else 0.0,
        )
        times.append(_without_waiting(time, distances) if instance.variant == "no-wait" else time)
    return times


def _production_bound(jobs: int, work: list[float], distances: list[float], capacity: int) -> float:
    """Say that the first r jobs to arrive come from u plants, and the last of them arrives at time T.

    Take these plants by their last visits, latest first. The truck leaves the l-th by T − 2(d₁ + … + dₗ₋₁) − dₗ,
    and together they have done at least P(r) by then. Their times add up to most if they are the u nearest, in
    order. Also one plant makes ⌈r/u⌉ jobs, one makes a job as long as the r-th shortest, and the truck drives
    to each of the u plants and makes ⌈r/K⌉ trips in all. The bound is the least T over u.
    """
    trips, nearest = -(-jobs // capacity), distances[0]
    best, driving, lost = inf, 0.0, 0.0
    for used, distance in enumerate(distances[:jobs], 1):
        lost += driving + distance
        driving += 2 * distance
        if driving >= best:
            break
        busiest = max(work[-(-jobs // used)], work[jobs] - work[jobs - 1])
        needed = max((work[jobs] + lost) / used, busiest + nearest, driving + 2 * nearest * max(0, trips - used))
        best = min(best, needed)
    return best


def _trip_ends(instance: MultiPlant) -> list[float]:
    if instance.variant == "last-partial":
        return last_partial_returns(instance, instance.jobs)
    return full_load_returns(instance) if instance.variant == "full-load" else []


def _end_of_trip(instance: MultiPlant, position: int) -> int:
    """The fewest jobs that have arrived when the job in this position has."""
    if instance.variant not in ("full-load", "last-partial"):
        return position
    after_full_trips = min(instance.jobs, position + -position % instance.capacity)
    after_partial_trip = position + (instance.jobs - position) % instance.capacity
    return after_full_trips if instance.variant == "last-partial" else min(after_full_trips, after_partial_trip)


def _without_waiting(time: float, distances: list[float]) -> float:
    """A truck that never stands still needs ⌈T / 2d_max⌉ round trips to be back at T or later, each at least 2d."""
    if not distances[-1]:
        return time
    trips = ceil(time / (2 * distances[-1]) * (1 - 1e-9))
    return max(time, 2 * distances[0] * trips)
