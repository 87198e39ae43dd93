import math
from dataclasses import replace

import pytest
from support.local_search import cost_of, random_task

import tripblocks
from tripblocks.heuristics.routing.insertion import insert_all
from tripblocks.runtime.budget import Budget

MIXES = ["plain", "windows", "shift asymmetric", "pairs", "patterns windows", "pairs patterns", "prizes shift"]


@pytest.mark.parametrize("rules", [*MIXES, "pairs prizes", "pairs windows asymmetric"])
def test_an_answer_keeps_every_rule(rules):
    tasks = [random_task(seed, rules.split(), customers=20) for seed in range(12)]
    answers = [(task, trips) for task in tasks if (trips := insert_all(task, Budget())) is not None]
    assert len(answers) >= 4
    assert all(cost_of(task, trips) < math.inf for task, trips in answers)


def test_too_small_a_fleet_gives_nothing():
    assert insert_all(replace(random_task(0, [], customers=20), vehicles=1), Budget()) is None


@pytest.mark.parametrize(
    ("problem", "settings"),
    [("routing", {}), ("routing", {"window": 60}), ("periodic", {}), ("profitable-tour", {}), ("service-level", {})],
)
def test_both_heuristics_pass_the_checker_and_the_search_does_better(problem, settings):
    instance = tripblocks.generate(problem, customers=14, seed=1, **settings)
    quick, thorough = (
        tripblocks.solve(instance, method="heuristic", heuristic=name) for name in ("construction", "genetic-search")
    )
    assert not quick.faults and not thorough.faults
    assert thorough.objective > quick.objective if instance.maximises else thorough.objective < quick.objective
