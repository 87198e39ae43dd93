"""The one place that decides what is proven."""

import math

import pytest
from support.plants import plants

from tripblocks.decomposition.search import Search
from tripblocks.problems.plants.check import check
from tripblocks.problems.plants.solution import schedule_of

ONE_TRIP = schedule_of([(1, [1, 2])])  # costs 28


@pytest.fixture
def search():
    return Search(plants((3, 8), (3,), 2), check)


def test_a_solution_that_fails_the_check_is_not_kept(search):
    assert search.offer(schedule_of([(1, [1])]), "careless") is None
    assert search.solution is None
    assert "careless" in search.faults[0]


@pytest.mark.parametrize("bound", [29, math.inf])
@pytest.mark.parametrize("bound_first", [True, False])
def test_a_bound_above_a_solution_proves_nothing_then_or_later(search, bound, bound_first):
    steps = [lambda: search.raise_bound(bound, "false"), lambda: search.offer(ONE_TRIP, "true")]
    for step in steps if bound_first else reversed(steps):
        step()
    search.raise_bound(28, "false")
    assert (search.cost, search.bound, search.closed) == (28, -math.inf, False)
    assert "false claims a bound" in search.faults[0]


@pytest.mark.parametrize(("bound", "rounded"), [(26.5, 27), (27.0000001, 27.0000001), (27.01, 28)])
def test_a_bound_is_rounded_up_to_the_cost_step_but_not_by_noise(search, bound, rounded):
    search.offer(ONE_TRIP, "heuristic")
    search.raise_bound(bound, "relaxation")
    assert (search.bound, search.closed) == (rounded, rounded == 28)


@pytest.mark.parametrize(("gap", "closed"), [(1e-4, False), (2e-6, False), (9e-7, True)])
@pytest.mark.parametrize("scale", [1e-4 / 3, 1000 / 3])
def test_optimal_means_a_relative_gap_of_1e_6(gap, closed, scale):
    search = Search(plants((3.1 * scale, 8 * scale), (3 * scale,), 2), check)
    search.raise_bound(search.offer(ONE_TRIP, "heuristic") * (1 - gap), "relaxation")
    assert search.closed == closed
