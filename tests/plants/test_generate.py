import pytest

import tripblocks
from tripblocks.problems.plants.generate import design, generate
from tripblocks.problems.plants.instance import VARIANTS, infeasibility


def test_a_seed_fixes_the_data_for_every_capacity_and_variant():
    first, second = generate(seed=3), generate(seed=3, capacity=8, variant="no-wait", given_plants=True)
    assert (first.processing_times, first.distances) == (second.processing_times, second.distances)
    assert first == tripblocks.generate("multi-plant", seed=3)
    assert first.processing_times != generate(seed=4).processing_times


def test_the_ranges_include_both_ends():
    instance = generate(jobs=300, plants=100, min_time=5, max_time=15, min_distance=32, max_distance=38)
    assert set(instance.processing_times) == set(range(5, 16))
    assert set(instance.distances) == set(range(32, 39))


def test_the_design_has_192_settings():
    assert len({generate(**setting).name for setting in design()}) == 192


@pytest.mark.parametrize("variant", VARIANTS)
def test_given_plants_leave_a_schedule(variant):
    assert not any(infeasibility(generate(variant=variant, given_plants=True, seed=seed)) for seed in range(20))


@pytest.mark.parametrize(
    "keywords", [{"jobs": -1}, {"plants": 0}, {"capacity": 0}, {"max_time": 0}, {"max_distance": 21}, {"min_time": -1}]
)
def test_a_bad_setting_is_named(keywords):
    with pytest.raises(tripblocks.InputError, match=next(iter(keywords))):
        tripblocks.generate("multi-plant", **keywords)
