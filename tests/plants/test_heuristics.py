from contextlib import suppress
from math import inf

import pytest
from support.plants import SAMPLE, optimum, plants, random_instance, scaled
from support.plants_published import PUBLISHED

import tripblocks
from tripblocks.problems.plants.check import check
from tripblocks.problems.plants.generate import generate
from tripblocks.problems.plants.instance import VARIANTS
from tripblocks.runtime.budget import Budget
from tripblocks.solving.offers.plants import MULTI_PLANT

NAMES = ("lph1", "lph2", "fth1", "fth2", "nwh1", "nwh2", "gh", "ratio")


def costs(instance, budget=None):
    """The checked cost from each heuristic that takes the instance."""
    found = {}
    for name in NAMES:
        with suppress(tripblocks.Refusal):
            schedule = MULTI_PLANT.heuristics[name].run(instance, budget or Budget())
            if schedule is not None:
                found[name] = check(instance, schedule)
    return found


def test_the_published_values_are_reproduced():
    for instance, _, published in PUBLISHED:
        assert costs(instance).items() >= published.items()


@pytest.mark.parametrize("given_plants", [False, True])
@pytest.mark.parametrize("variant", VARIANTS)
def test_every_feasible_instance_gets_a_valid_schedule(variant, given_plants):
    for seed in range(60):
        instance = random_instance(seed, variant, given_plants=given_plants, most_jobs=4)
        assert optimum(instance) <= min(costs(instance).values(), default=inf)
        assert bool(costs(instance)) == (optimum(instance) < inf)


@pytest.mark.parametrize("variant", VARIANTS)
def test_edge_cases(variant):
    assert set(costs(plants([], [3], 2, variant)).values()) == {0}
    assert set(costs(plants([0, 0, 0], [0], 2, variant)).values()) == {0}
    assert set(costs(plants([2], [3, 4], 10**12, variant)).values()) == {6}
    assert costs(plants([40, 50], [0, 1e-9, 6], 1, variant))


@pytest.mark.parametrize("given_plants", [False, True])
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_large_instance_gets_a_schedule_with_no_time_left(variant, given_plants):
    instance = generate(jobs=550, plants=10, variant=variant, max_time=120, given_plants=given_plants)
    assert costs(instance, Budget(deadline=0, thorough=True))


def test_a_power_of_two_as_the_unit_changes_no_decision():
    assert costs(scaled(SAMPLE, 2**-14)) == {name: cost * 2**-14 for name, cost in costs(SAMPLE).items()}


def test_the_ratio_rule_takes_the_quickest_trip_per_job():
    instance = plants([1, 1, 1], [2, 3], 2, plant_of_job=[1, 2, 2])
    assert costs(instance) == {"ratio": 2 * 6 + 10}


@pytest.mark.parametrize(
    ("name", "fields", "words"),
    [
        ("gh", {"variant": "no-wait"}, "made for general"),
        ("fth1", {"variant": "last-partial"}, "made for full-load"),
        ("lph1", {"plant_of_job": [1]}, "plant_of_job is given"),
        ("ratio", {}, "needs plant_of_job"),
    ],
)
def test_a_heuristic_refuses_what_it_is_not_made_for(name, fields, words):
    with pytest.raises(tripblocks.Refusal, match=f"{name}.*{words}"):
        tripblocks.solve(plants([1], [1], 1, **fields), method="heuristic", heuristic=name)
