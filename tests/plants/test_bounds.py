from contextlib import suppress
from itertools import permutations, product

import pytest
from support.plants import optimum, plants, random_instance
from support.plants_published import PUBLISHED

import tripblocks
from tripblocks.problems.plants.instance import VARIANTS
from tripblocks.runtime.budget import Budget
from tripblocks.solving.offers.plants import MULTI_PLANT
from tripblocks.warmstart.plants.arrivals import earliest_deliveries

PROVEN = ("lb1", "lb2", "lb3", "lb4", "lb6", "arrivals")
IN_THE_TABLES = {"last-partial": ["lb1"], "full-load": ["lb3", "lb4"], "no-wait": ["lb5"], "general": ["lb6"]}


def bounds(instance, names=PROVEN):
    found = {}
    for name in names:
        with suppress(tripblocks.Refusal):
            found[name] = MULTI_PLANT.bounds[name].run(instance, Budget())
    return found


def test_the_published_values_are_reproduced():
    for instance, published, _ in PUBLISHED:
        assert max(bounds(instance, IN_THE_TABLES[instance.variant]).values()) == published


def test_lower_bound_2_follows_its_formula():
    # B = max(5, 2), q = 2: nB + Kdq² + (n − qK)(2q + 1)d
    assert bounds(plants([5, 6, 7, 8, 9], [2, 3], 2, "full-load"))["lb2"] == 5 * 5 + 2 * 2 * 4 + 1 * 5 * 2


@pytest.mark.parametrize("variant", VARIANTS)
def test_no_bound_exceeds_the_optimum(variant):
    for seed in range(120):
        instance = random_instance(seed, variant, given_plants=seed % 5 == 0, most_jobs=4 + (variant != "no-wait"))
        found = bounds(instance)
        assert max(found.values()) <= optimum(instance) + 1e-9, instance
        assert all(found["arrivals"] >= value for name, value in found.items() if name != "lb4"), instance


@pytest.mark.parametrize("variant", VARIANTS)
def test_no_schedule_delivers_a_position_earlier(variant):
    """Deadlines just under the bound, on any r jobs, leave no schedule."""
    for seed in range(25):
        instance = random_instance(seed, variant, most_jobs=4, zeros=False)
        for position, earliest in enumerate(earliest_deliveries(instance, Budget()), 1):
            pattern = [earliest - 1e-6] * position + [1e9] * (instance.jobs - position)
            assert all(optimum(instance, None, deadlines) > 1e9 for deadlines in set(permutations(pattern))), instance


def test_lower_bound_5_overshoots_and_its_replacement_does_not():
    instance = plants([12, 12], [3, 4], 1, "no-wait")
    assert bounds(instance, ["lb5", "arrivals"]) == {"lb5": 42, "arrivals": 36}
    result = tripblocks.solve(instance, method="mip")
    assert (result.status, result.objective, result.faults) == ("optimal", 38, [])
    assert "lb5" not in result.bounds
    with pytest.raises(tripblocks.Refusal, match="lb5 is not valid"):
        tripblocks.solve(instance, bounds=["lb5"])


def test_nothing_to_do_costs_nothing():
    for variant, times in product(VARIANTS, ([], [0, 0, 0])):
        assert set(bounds(plants(times, [0], 2, variant), (*PROVEN, "lb5")).values()) == {0}
