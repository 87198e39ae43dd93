import math
import random
import threading
from dataclasses import replace

import numpy as np
import pytest
from support.local_search import RULES, cost_of, optimum, random_task

from tripblocks.heuristics.routing.crossover import crossover
from tripblocks.heuristics.routing.education import Educator, Individual
from tripblocks.heuristics.routing.engine.arrays import GROUPS, data_of
from tripblocks.heuristics.routing.genetic import evolve
from tripblocks.heuristics.routing.population import Population
from tripblocks.heuristics.routing.task import Prizes, Task, Trip
from tripblocks.runtime.budget import Budget

MIXES = [
    *RULES,
    "windows patterns",
    "windows prizes asymmetric",
    "pairs patterns shift",
    "pairs prizes",
    "compartments trips",
    "compartments trips overtime asymmetric",
]


def on_a_line(positions, **fields):
    points = np.array([0, *positions], dtype=float)
    fields = {"demand": np.append(0, np.ones(len(positions))), "compartments": (100,)} | fields
    return Task(abs(points[:, None] - points), **fields)


@pytest.mark.parametrize("rules", MIXES)
def test_finds_the_optimum_of_small_tasks(rules):
    for seed in range(5):
        task = random_task(seed, rules.split())
        trips, best = evolve(task, Budget(seed=seed)), optimum(task)
        assert (trips is None) == (best == math.inf), seed
        assert trips is None or cost_of(task, trips) == pytest.approx(best), seed


@pytest.mark.parametrize("rules", MIXES)
def test_running_totals_match_the_rules_with_many_trips(rules):
    """With this many trips a customer is offered only those near it."""
    task = random_task(3, rules.split(), customers=240)
    found = Educator(data_of(task)).educate([], 1500, 0.2, 1, Budget())
    assert not found.breach
    assert cost_of(task, found.trips) == pytest.approx(found.cost + (task.prizes.profit.sum() if task.prizes else 0))


def test_unequal_compartments_are_filled_where_the_greedy_rule_fails():
    task = on_a_line([10, 10], demand=np.array([0, 6, 5]), product=np.array([0, 0, 1]), compartments=(5, 3, 3))
    assert len(evolve(task, Budget())) == 1


def test_a_cluster_is_visited_though_none_of_it_pays_alone():
    profit = np.array([0, 30, 30, 30, 30, 30, 30, 30, 30])
    prizes = Prizes(profit > 0, profit, np.zeros(9, int), np.zeros(9), np.empty(0))
    (trip,) = evolve(on_a_line(range(100, 108), prizes=prizes), Budget())
    assert sorted(trip.customers) == list(range(1, 9))


def test_each_group_adapts_its_own_penalty():
    """Group 0 is served for its profit, and group 1 only once its penalty outweighs a long way."""
    prizes = Prizes(np.ones(5, bool), np.array([0, 9, 9, 9, 0]), np.array([0, 0, 0, 0, 1]), np.ones(5), np.ones(2))
    educator = Educator(data_of(on_a_line([1, 2, 3, 500], prizes=prizes)))
    assert not educator.educate([], 10_000, 0.2, 0, Budget()).breach
    easy, hard = (educator.work.weights / educator.work.first_weights)[GROUPS:]
    assert easy < 1 < hard


def test_no_customer_and_one():
    assert evolve(on_a_line([]), Budget()) == []
    assert evolve(on_a_line([0]), Budget(thorough=True)) == [Trip(0, 0, (1,))]
    assert evolve(on_a_line([4], single_customer_routes=False), Budget()) is None
    assert evolve(on_a_line([4], days=2, patterns=[[], [()]]), Budget()) == []


@pytest.mark.parametrize("factor", [1 / 3, 1000, 1e-4])
def test_the_unit_of_distance_does_not_matter(factor):
    task = random_task(1, [], customers=12)
    scaled = replace(task, distances=task.distances * factor)
    assert cost_of(task, evolve(scaled, Budget())) == pytest.approx(cost_of(task, evolve(task, Budget())))


def test_a_huge_distance_stands_for_a_missing_arc():
    task = random_task(0, ["asymmetric"])
    task.distances[task.distances > 35] = 1e12
    assert cost_of(task, evolve(task, Budget())) == pytest.approx(optimum(task))


@pytest.mark.parametrize("threads", [1, 2])
def test_ends_by_itself_and_repeats_for_a_seed(threads):
    task, runs = random_task(0, ["windows"], customers=14), []
    for seed in (5, 5, 6):
        runs.append([])
        evolve(task, Budget(seed=seed, threads=threads, thorough=True), on_plan=runs[-1].append)
    assert runs[0] == runs[1] != runs[2]
    assert all(cost_of(task, trips) < math.inf for trips in runs[0])


def test_an_ended_budget_still_gives_a_first_solution():
    task, stop, plans = random_task(0, [], customers=60), threading.Event(), []
    stop.set()
    for budget in (Budget(deadline=0), Budget(interruption=stop, thorough=True)):
        assert cost_of(task, evolve(task, budget, on_plan=plans.append)) < math.inf
    assert len(plans) == 2


def test_a_start_is_completed_and_never_made_worse():
    task = random_task(0, [], customers=40)
    good = evolve(task, Budget())
    renamed = [trip._replace(vehicle=1000 + trip.vehicle) for trip in good]
    assert cost_of(task, evolve(task, Budget(deadline=0), start=renamed)) <= cost_of(task, good) + 1e-9
    assert cost_of(task, evolve(task, Budget(deadline=0), start=good[:2])) < math.inf


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ([Trip(0, 0, (4,))], "customer 4 on day 0"),
        ([Trip(1, 0, (1,))], "customer 1 on day 1"),
        ([Trip(0, 0, (1, 2, 1))], "twice"),
        ([Trip(0, 0, (1,)), Trip(0, 1, (2,))], "more vehicles or trips"),
        ([Trip(0, 0, (1,)), Trip(0, 0, (2,))], "more vehicles or trips"),
    ],
)
def test_a_start_that_does_not_fit_the_arrays_is_refused(start, message):
    with pytest.raises(ValueError, match=message):
        evolve(on_a_line([1, 2, 3], vehicles=1), Budget(), start=start)


def test_a_child_has_trips_of_both_parents_and_no_visit_twice():
    task, dice = on_a_line([1, 2, 11, 12, 21, 22], vehicles=3), random.Random(0)
    donor = [Trip(0, 0, (2, 1)), Trip(0, 1, (4, 3)), Trip(0, 2, (6, 5))]
    host = [Trip(0, 0, (5, 6)), Trip(0, 1, (1, 2)), Trip(0, 2, (3, 4))]
    for _ in range(10):
        child = crossover(donor, host, task.distances, dice)
        assert cost_of(task, child) == cost_of(task, host)
        assert {trip.customers[0] % 2 for trip in child} == {0, 1}


def test_the_population_drops_a_clone_before_a_worse_member():
    def member(route, cost):
        return Individual([Trip(0, 0, route)], cost, 0)

    best, clone, different = member((1, 2, 3), 10), member((3, 2, 1), 10), member((2, 1, 3), 99)
    assert Population(2, [best, clone, different]).members == [best, different]
