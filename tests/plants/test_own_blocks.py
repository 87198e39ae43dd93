"""The tutorial's blocks, against exhaustive search."""

import re
from math import inf
from pathlib import Path
from random import Random
from runpy import run_path

import pytest
from support.plants import optimum, plants, random_instance

import tripblocks
from tripblocks.problems.plants.instance import VARIANTS

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "own_blocks.py"
Deadlines, WeightedDelivery = map(run_path(str(EXAMPLE)).get, ("Deadlines", "WeightedDelivery"))
FORMULATIONS = ("positional", "thesis")


def solve(instance, name, weights=None, deadlines=None):
    formulation = tripblocks.formulation(instance, name)
    if weights:
        formulation = formulation.replace(WeightedDelivery(dict(enumerate(weights, 1))))
    if deadlines:
        formulation = formulation.add(Deadlines({job: due for job, due in enumerate(deadlines, 1) if due < inf}))
    result = tripblocks.solve(instance, formulation=formulation)
    assert not result.faults
    assert result.status in ("optimal", "infeasible")
    return inf if result.objective is None else pytest.approx(result.objective)


@pytest.mark.parametrize("name", FORMULATIONS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_deadlines_and_weights_give_the_optimum_of_exhaustive_search(variant, name):
    for seed in range(6):
        instance, random = random_instance(seed + 20, variant, most_jobs=3 + (name == "positional")), Random(seed)
        times, distance = instance.processing_times, max(instance.distances)
        weights = tuple(random.randint(0, 9) for _ in times) if seed % 3 else None
        deadlines = (
            tuple(time + 2 * distance if time == max(times) else inf for time in times) if seed % 2 == 0 else None
        )
        assert solve(instance, name, weights, deadlines) == optimum(instance, weights, deadlines), instance


@pytest.mark.parametrize("name", FORMULATIONS)
def test_a_long_job_may_go_before_a_short_one(name):
    instance = plants([2, 10], [1], 1)
    assert solve(instance, name, deadlines=(inf, 11)) == 11 + 13
    assert solve(instance, name, weights=(1, 100)) == 100 * 11 + 13
    assert solve(instance, name, deadlines=(inf, 10)) == inf


def test_the_example_file_is_a_formulation():
    instance = tripblocks.read(ROOT / "examples" / "plants-named.json")
    result = tripblocks.solve(instance, formulation=f"{EXAMPLE}:rush_orders")
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum(instance, (1, 1, 1, 5, 1, 1), (inf,) * 5 + (45,)))


def test_the_tutorial_shows_the_example_file_and_its_optima():
    tutorial = (ROOT / "docs" / "tutorials" / "own-blocks.md").read_text()
    classes = re.findall(r"@dataclass.*?\n\n\n", EXAMPLE.read_text(), re.DOTALL)
    assert len(classes) == 2
    assert all(source.strip() in tutorial for source in classes)
    instance = tripblocks.read(ROOT / "examples" / "plants-named.json")
    weights, deadlines = (1, 1, 1, 5, 1, 1), (inf,) * 5 + (45,)
    optima = [optimum(instance), optimum(instance, None, deadlines), optimum(instance, weights, deadlines)]
    assert [int(value) for value in re.findall(r'== \("optimal", (\d+)\)', tutorial)] == optima
