from math import inf

import pytest
from support.plants import optimum, plants, random_instance

import tripblocks
from tripblocks.problems.plants.instance import infeasibility

GOOD = {"problem": "multi-plant", "processing_times": [3, 4], "distances": [2, 5], "capacity": 2}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"processing_times": [3, -1]}, "processing_times"),
        ({"processing_times": [3, "long"]}, "processing_times"),
        ({"processing_times": [3, float("nan")]}, "processing_times"),
        ({"distances": [-2]}, "distances"),
        ({"distances": []}, "at least one plant"),
        ({"capacity": 0}, "capacity"),
        ({"capacity": 1.5}, "capacity"),
        ({"capacity": True}, "capacity"),
        ({"capacty": 3}, "capacty"),
        ({"variant": "nowait"}, "no-wait"),
        ({"plant_of_job": [1]}, "each of the 2 processing_times, but has 1"),
        ({"plant_of_job": [1, 3]}, "job 2 to plant 3"),
        ({"plant_of_job": [0, 1]}, "plant_of_job"),
        ({"job_names": ["a"]}, "job_names"),
        ({"plant_names": ["a", "b", "c"]}, "plant_names"),
        ({"variant": "no-wait", "processing_times": [1e9]}, "same unit"),
    ],
)
def test_bad_input_is_named(change, words):
    with pytest.raises(tripblocks.InputError, match=words):
        tripblocks.instance(GOOD | change)


def test_counting_finds_exactly_the_infeasible_instances():
    instances = [random_instance(seed, given_plants=True, most_jobs=4) for seed in range(150)]
    instances += [plants([1], [0, 0], 1, "no-wait"), plants([0], [0], 1, "no-wait"), plants([5], [0, 1], 1, "no-wait")]
    verdicts = [(infeasibility(instance) is not None, optimum(instance) == inf) for instance in instances]
    assert set(verdicts) == {(True, True), (False, False)}


def test_the_optimum_is_a_multiple_of_the_cost_step():
    assert plants([0.5, 2], [1.25], 1).cost_step() == 0.25
    assert plants([0.5, 2], [6, 9], 1, "no-wait").cost_step() == 6
    assert plants([1 / 3], [1], 1).cost_step() is None
    for seed in range(100):
        instance = random_instance(seed, most_jobs=4, zeros=False)
        assert optimum(instance) % instance.cost_step() == 0
