"""Exhaustive search and seeded random instances for the multi-plant problem."""

from functools import cache
from itertools import combinations
from math import inf
from random import Random

from tripblocks.problems.plants.instance import VARIANTS, MultiPlant


def plants(times, distances, capacity, variant="general", **fields):
    return MultiPlant(processing_times=times, distances=distances, capacity=capacity, variant=variant, **fields)


# Çelen (2009), the sample problem; its optimum is 1106.
SAMPLE = plants((6, 6, 10, 11, 22, 25, 27, 29, 33, 34), (26, 30, 37), 4)


def scaled(instance, factor):
    times, distances = ([factor * x for x in xs] for xs in (instance.processing_times, instance.distances))
    return MultiPlant(**instance.model_dump() | {"processing_times": times, "distances": distances})


def random_instance(seed, variant=None, *, given_plants=False, most_jobs=5, most_plants=3, zeros=True):
    """Small, with ties, zeros, and jobs both short and long beside a trip. It may be infeasible."""
    random = Random(seed)
    jobs, count = random.randint(1, most_jobs), random.randint(1, most_plants)
    least = 0 if zeros and random.random() < 0.25 else 1
    longest, farthest = random.choice([(4, 4), (12, 5), (12, 12), (30, 12), (10, 30)])
    nearest = least and random.choice([1, farthest // 2])
    return plants(
        [random.randint(least, longest) for _ in range(jobs)],
        [random.randint(nearest, farthest) for _ in range(count)],
        random.randint(1, 4),
        variant or random.choice(VARIANTS),
        plant_of_job=[random.randint(1, count) for _ in range(jobs)] if given_plants else None,
    )


@cache
def optimum(instance, weights=None, deadlines=None):
    """The least weighted sum of delivery times over every sequence of trips, or inf. Good for about six jobs.

    Its only shortcut: a truck runs empty only in the no-wait variant, and only until all work could be done.
    """
    times, capacity, variant = instance.processing_times, instance.capacity, instance.variant
    weights, deadlines = weights or (1,) * len(times), deadlines or (inf,) * len(times)

    def loads(left, partial_used):
        most = min(capacity, len(left))
        if variant == "last-partial":
            return [most]
        if variant == "full-load":
            return [load for load in range(1, most + 1) if load == capacity or not partial_used]
        return range(1, most + 1)

    @cache
    def best(left, work, clock, partial_used):
        if not left:
            return 0
        options = [inf]
        for plant, distance in enumerate(instance.distances):
            if variant == "no-wait" and distance > 0 and clock < sum(times):
                options.append(best(left, work, clock + 2 * distance, partial_used))
            here = [job for job in left if not instance.plant_of_job or instance.plant_of_job[job] == plant + 1]
            for load in loads(left, partial_used):
                for jobs in combinations(here, load):
                    ready = work[plant] + sum(times[job] for job in jobs)
                    back = max(clock + distance, ready) + distance
                    waits = ready > (clock + distance) * (1 + 1e-11)
                    if (variant == "no-wait" and waits) or any(back > deadlines[job] for job in jobs):
                        continue
                    rest = tuple(job for job in left if job not in jobs)
                    after = (*work[:plant], ready, *work[plant + 1 :])
                    used = variant == "full-load" and (partial_used or load < capacity)
                    options.append(back * sum(weights[job] for job in jobs) + best(rest, after, back, used))
        return min(options)

    return best(tuple(range(len(times))), (0,) * instance.plants, 0, False)
