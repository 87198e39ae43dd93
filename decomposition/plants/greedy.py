"""A quick assignment of jobs to a skeleton."""

from collections import defaultdict, deque

from .shop import Shop, Skeleton

# Later trips of a plant seldom decide, and looking at all would take quadratic time.
TRIPS_AHEAD = 30


def tightest_first(shop: Shop, skeleton: Skeleton) -> list[int]:
    """Each job's plant. The shortest job left goes to the plant with the least time per job for one of its trips."""
    trips: dict[int, deque[tuple[int, float]]] = defaultdict(deque)
    for plant, load, departure in skeleton:
        trips[plant].append((load + (trips[plant][-1][0] if trips[plant] else 0), departure))
    made, work = dict.fromkeys(trips, 0), dict.fromkeys(trips, 0.0)

    def time_per_job(plant: int) -> float:
        ahead = zip(trips[plant], range(TRIPS_AHEAD), strict=False)
        return min((departure - work[plant]) / (jobs - made[plant]) for (jobs, departure), _ in ahead)

    allowed = {plant: time_per_job(plant) for plant in trips}
    plant_of_job = []
    for time in shop.times.tolist():
        plant = min(allowed, key=allowed.__getitem__)
        plant_of_job.append(plant)
        made[plant] += 1
        work[plant] += time
        if made[plant] == trips[plant][0][0]:
            trips[plant].popleft()
        if trips[plant]:
            allowed[plant] = time_per_job(plant)
        else:
            del allowed[plant]
    return plant_of_job
