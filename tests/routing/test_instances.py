"""Instances, checkers, generators and reports."""

import numpy as np
import pytest
from support.routing import changed, optimum, periodic, routing, with_customers

import tripblocks
from tripblocks.problems.routing.periodic import PeriodicSolution
from tripblocks.problems.routing.sites import ROUNDED
from tripblocks.problems.routing.spacing import even_spacing, spaced_patterns, spacing_of
from tripblocks.reports.figures import save_figure
from tripblocks.reports.routing.map import day_map, positions, route_map
from tripblocks.reports.routing.tables import tables
from tripblocks.runtime.errors import InputError, InvalidSolution

PAIR = routing([(0, 0), (3, 4), (3, 0)], [4, 5], 10)
WEEK = periodic(PAIR, 2, [[[1], [2]], [[1, 2]]], vehicles=2)


def plan(*routes):
    return {"routes": [{"customers": list(route)} for route in routes]}


def week(*routes):
    return {"routes": [dict(zip(("day", "customers", "vehicle"), route, strict=False)) for route in routes]}


@pytest.mark.parametrize("rounding", ROUNDED)
def test_matrix_equals_the_checkers_distances_even_on_ties(rounding):
    points = [(0, 0), (2.675, 0), (1.005, 0), (0.125, 0), (1.5, 2), (0.3, 0.4), (17, 76), (1.115, 0)]
    instance = routing(points, [1] * 7, 10, rounding=rounding)
    expected = [[instance.distance(i, j) for j in range(8)] for i in range(8)]
    assert instance.matrix == pytest.approx(np.array(expected), abs=1e-12)


def test_cost_step_follows_the_rounding_or_the_matrix():
    assert [changed(PAIR, rounding=rule).cost_step() for rule in ROUNDED] == [None, 1, 0.01, 0.1]
    assert changed(PAIR, distances=[[7, 1.5, 2], [1.5, 0, 3], [2, 3, 0]], rounding="nearest").cost_step() == 0.5
    assert changed(PAIR, distances=(PAIR.matrix / 3).tolist()).cost_step() is None


def test_copies_forget_cached_arrays():
    twin = changed(PAIR)
    assert twin.matrix[0, 1] == PAIR.matrix[0, 1] == 5
    assert twin == PAIR
    assert PAIR.model_copy(update={"depot": {"x": 3, "y": 3}}).matrix[0, 1] == 1


@pytest.mark.parametrize(
    ("base", "fields", "message"),
    [
        (PAIR, {"customers": [{"demand": 1}]}, "customer 1 has no x and y"),
        (PAIR, {"customers": [{"x": 1, "demand": 1}]}, "y is missing"),
        (PAIR, {"distances": [[0, 1], [1, 0]]}, "distances has 2 rows"),
        (PAIR, {"distances": [[0, 1, 1], [1, 0], [1, 1, 0]]}, "row 2 of distances has 2 entries"),
        (PAIR, {"customers": with_customers(PAIR, ready=[0, 5], due=[9, 4])}, "due .4. is before ready"),
        (PAIR, {"depot": {"x": 0, "y": 0, "demand": 2}}, "depot's demand"),
        (WEEK, {"days": 1}, "customer 1 has a pattern with day 2"),
        (WEEK, {"customers": [{"x": 1, "y": 1, "demand": 1}]}, "patterns or a frequency"),
        (WEEK, {"customers": with_customers(PAIR, patterns=[[[1, 1]], [[1]]])}, "a day is repeated"),
        (WEEK, {"customers": with_customers(PAIR, frequency=[1, 3])}, "customer 2: 3 visits .* do not fit in 2 days"),
        (WEEK, {"customers": with_customers(WEEK, frequency=[1, 1])}, "does not have the frequency"),
        (WEEK, {"days": 99, "customers": with_customers(PAIR, frequency=[1, 9], spacing=[1, 1])}, "more than 10,000"),
    ],
)
def test_bad_instances_name_the_cause(base, fields, message):
    with pytest.raises(InputError, match=message):
        changed(base, **fields)


@pytest.mark.parametrize(
    ("instance", "solution", "message"),
    [
        (PAIR, plan([1]), "customer 2 is not visited"),
        (PAIR, plan([1, 2], [1]), "customer 1 is visited 2 times"),
        (PAIR, plan([1, 2, 3]), "there is no customer 3"),
        (PAIR, plan([1, 2], []), "route 2 is empty"),
        (changed(PAIR, vehicles=1), plan([1], [2]), "there are 2 routes"),
        (changed(PAIR, capacity=8), plan([1, 2]), "carries 9"),
        (changed(PAIR, single_customer_routes=False), plan([1], [2]), "has one customer"),
        (changed(PAIR, max_duration=11), plan([1, 2]), "takes 12"),
        (changed(PAIR, customers=with_customers(PAIR, ready=[8, 0], due=[9, 11])), plan([1, 2]), "customer 2 at 12"),
        (changed(PAIR, depot={"x": 0, "y": 0, "ready": 5, "due": 16}), plan([1, 2]), "the depot at 17"),
        (WEEK, week((1, [1, 2])), r"customer 2 is visited on days \[1\]"),
        (WEEK, week((1, [1, 2]), (3, [2])), "day 3"),
        (WEEK, week((1, [1], 1), (1, [2], 1), (2, [2])), "vehicle 1 has 2 routes"),
        (WEEK, week((1, [1, 2], 3), (2, [2])), "there is no vehicle 3"),
    ],
)
def test_checkers_name_the_broken_rule(instance, solution, message):
    with pytest.raises(InvalidSolution, match=message):
        tripblocks.check(instance, solution)


def test_checkers_give_the_distance():
    assert tripblocks.check(PAIR, plan([1, 2])) == 12
    assert tripblocks.check(WEEK, week((2, [2]), (1, [1, 2]))) == 18


def test_spacing_is_that_of_the_thesis():
    cases = {(3, 2): 2, (4, 2): 2, (4, 3): 1, (5, 2): 3, (5, 3): 2, (5, 4): 1, (5, 5): 1}
    assert {case: even_spacing(*case) for case in cases} == cases
    assert spaced_patterns(5, 2, 3) == ((1, 4), (1, 5), (2, 5))
    assert spacing_of([(1, 4), (1, 5), (2, 5)], 5) == 3
    assert spacing_of([(1, 4), (2, 5)], 5) is None
    assert spacing_of([(1,), (1, 2)], 2) is None


def test_generators_are_seeded_and_their_instances_have_solutions():
    for problem, settings in (("routing", {"window": 30}), ("routing", {"clusters": 2}), ("periodic", {})):
        made = [tripblocks.generate(problem, customers=4, seed=seed, **settings) for seed in (0, 0, 1, 2, 3)]
        assert made[0] == made[1] != made[2]
        assert max(map(optimum, made)) < np.inf
    with pytest.raises(InputError, match="max_demand"):
        tripblocks.generate("routing", capacity=3)


def test_tables_show_names_days_and_times():
    instance = changed(WEEK, customers=with_customers(WEEK, name=["Mill", None], service=[2, 0]))
    routes, stops = tables(instance, PeriodicSolution(**week((2, [2]), (1, [1, 2]))))
    assert routes.columns == ["day", "route", "customers", "load", "distance", "returns"]
    assert routes.rows == [[1, 1, "Mill, 2", 9, 12, 14], [2, 2, "2", 5, 6, 6]]
    assert stops.rows[1] == [1, 1, 2, "2", 5, 11]


def test_maps_have_a_panel_per_day_and_take_any_name(tmp_path):
    instance = changed(WEEK, name="$\\bad{$", customers=with_customers(WEEK, name=["$\\bad{$", None]))
    figure = day_map(instance, PeriodicSolution(**week((2, [2]), (1, [1, 2]))))
    save_figure(figure, tmp_path / "map.svg")
    assert [axes.get_title() for axes in figure.axes] == ["day 1: distance 12", "day 2: distance 6"]


def test_a_matrix_alone_gives_a_map():
    instance = changed(PAIR, depot={}, customers=[{"demand": 1}] * 2, distances=PAIR.matrix.tolist())
    points = positions(instance)
    assert np.linalg.norm(points[:, None] - points, axis=2) == pytest.approx(PAIR.matrix)
    assert "estimated" in route_map(instance, PeriodicSolution(routes=())).axes[0].get_xlabel()
