"""Instances for the tests of the skeleton search."""

from math import inf
from random import Random

from support.plants import plants, random_instance

from tripblocks.decomposition.plants.estimate import driving_only
from tripblocks.decomposition.plants.labels import rules_of
from tripblocks.decomposition.plants.routes import Routes
from tripblocks.decomposition.plants.sweep import Sweep
from tripblocks.problems.plants.generate import generate
from tripblocks.runtime.budget import Budget

# Three busy plants, and the optimum. Its proof needs several sweeps.
BUSY = generate(jobs=40, capacity=8, min_time=25, max_time=35, seed=3), 11687


def varied_instance(seed, variant, *, given_plants=False):
    """Small enough for exhaustive search; with whole, decimal, arbitrary, huge or tiny times, on 1 to 4 plants."""
    random = Random(seed)
    change = [
        lambda time: time,
        lambda time: time and round(time + random.random(), 2),
        lambda time: time * (1 + random.random() / 3),
        lambda time: time and time * 60_000 + random.randrange(60_000),
        lambda time: time / 3e5,
    ][seed % 5]
    # Exhaustive search tries every sum of round trips that a no-wait truck can run.
    most_jobs = 4 if variant == "no-wait" else 5
    most_plants = 2 if variant == "no-wait" and seed % 5 else 4
    small = random_instance(seed, variant, given_plants=given_plants, most_jobs=most_jobs, most_plants=most_plants)
    times, distances = ([*map(change, values)] for values in (small.processing_times, small.distances))
    return plants(times, distances, small.capacity, variant, plant_of_job=small.plant_of_job)


def swept(shop, spacing, estimate=None, width=10**5, guide=None, cutoff=inf):
    sweep = Sweep(shop, rules_of(shop, spacing), estimate or driving_only(shop), guide, cutoff, Budget())
    return Routes(shop, sweep.run(width), cutoff)
