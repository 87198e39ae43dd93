"""Choosing a few routes of the incumbent anew."""

import pytest

import tripblocks
from tripblocks.decomposition.pricing import polishing

NO_OTHER_SOLUTIONS = ["diving", "enumeration", "subset-rows"]


@pytest.mark.parametrize(
    ("problem", "settings", "heuristic"),
    [
        ("routing", {"customers": 26, "capacity": 70, "max_demand": 30}, "construction"),
        ("multi-compartment", {"customers": 32, "min_demand": 1, "max_demand": 8}, "savings"),
    ],
)
def test_it_improves_a_poor_start_and_leaves_the_optimum_as_it_is(problem, settings, heuristic, monkeypatch):
    gains, run = [], polishing.Polishing.run

    def watched(self, *arguments):
        before = self.context.search.cost
        run(self, *arguments)
        gains.append(before - self.context.search.cost)

    monkeypatch.setattr(polishing.Polishing, "run", watched)
    monkeypatch.setattr(polishing, "FEWEST_ROUTES", 0)
    monkeypatch.setattr(polishing, "IDLE_SHARE", 1000)
    monkeypatch.setattr(polishing, "PATIENCE", 2)
    options = {"method": "branch-and-price", "heuristic": heuristic}
    for seed in range(3):
        instance = tripblocks.generate(problem, seed=seed, **settings)
        polished = tripblocks.solve(instance, without=NO_OTHER_SOLUTIONS, **options)
        plain = tripblocks.solve(instance, without=["polishing"], **options)
        assert (polished.status, plain.status, polished.faults) == ("optimal", "optimal", [])
        assert polished.objective == pytest.approx(plain.objective)
    assert max(gains, default=0) > 0
