"""What users of similar packages have reported, tried on every problem with its default method."""

import copy
import json

import pytest

import tripblocks
from tripblocks.runtime import budget
from tripblocks.solving.catalogue import PROBLEMS

DEPOT = {"x": 0, "y": 0}
CUSTOMERS = [
    {"x": 3, "y": 4, "demand": 4},
    {"x": -6, "y": 2, "demand": 5},
    {"x": 5, "y": -7, "demand": 3},
    {"x": 8, "y": 9, "demand": 6},
]


def customers(**columns):
    return [each | {name: values[at] for name, values in columns.items()} for at, each in enumerate(CUSTOMERS)]


FLEET = {"depot": DEPOT, "capacity": 10, "vehicles": 3}
PROFITS = [20, 3, 25, 30]
FIELDS = {
    "multi-plant": {"processing_times": [9, 2, 7, 4], "distances": [3, 5], "capacity": 2},
    "routing": FLEET | {"customers": CUSTOMERS},
    "periodic": FLEET | {"days": 2, "customers": customers(patterns=[[[1], [2]], [[1, 2]], [[1], [2]], [[2]]])},
    "profitable-tour": FLEET | {"customers": customers(profit=PROFITS)},
    "service-level": FLEET
    | {"service_levels": [0.8], "customers": customers(profit=PROFITS, weight=[1] * 4, group=[1] * 4)},
    "multi-compartment": {"depot": DEPOT, "compartments": [6, 4], "fixed_cost": 20, "cost_per_distance": 1.5}
    | {"shift": 40, "customers": customers(product=[1, 2, 1, 2])},
    "multi-zone": {"capacity": 10, "fixed_cost": 20, "waiting_stations": [{"x": 1, "y": 1}]}
    | {"supply_points": [DEPOT | {"opens": opens, "loading": 2, "max_wait": 5} for opens in (0, 60)]}
    | {"customers": customers(zone=[1, 1, 2, 2], ready=[0] * 4, due=[40, 40, 100, 100], service=[1] * 4)},
}
LENGTHS = {"x", "y", "processing_times", "distances", "profit", "fixed_cost", "shift"}
TIMES = {"opens", "loading", "max_wait", "ready", "due", "service"}

every_problem = pytest.mark.parametrize("problem", PROBLEMS)
every_routing_problem = pytest.mark.parametrize("problem", [name for name in FIELDS if "customers" in FIELDS[name]])


def make(problem, **changes):
    return tripblocks.instance(FIELDS[problem] | changes, problem=problem)


def proven(instance, **options):
    result = tripblocks.solve(instance, **options)
    assert (result.status, result.faults) == ("optimal", [])
    assert tripblocks.check(instance, result) == pytest.approx(result.objective)
    return result.objective


def scaled(value, factor, name=None):
    if isinstance(value, dict):
        return {key: scaled(item, factor, key) for key, item in value.items()}
    if isinstance(value, list):
        return [scaled(item, factor, name) for item in value]
    return value * factor if name in LENGTHS | TIMES else value


@every_problem
@pytest.mark.parametrize("factor", [1 / 3, 1000, 1e-4])
def test_scaling_all_costs_scales_the_optimum(problem, factor):
    expected = pytest.approx(factor * proven(make(problem)), rel=2e-6)
    instance = make(problem, **scaled(FIELDS[problem], factor))
    assert proven(instance) == expected
    assert proven(instance, method="mip", early_stop=False) == expected


@every_problem
@pytest.mark.parametrize("count", [0, 1])
def test_no_item_and_one_alone(problem, count):
    items = "customers" if "customers" in FIELDS[problem] else "processing_times"
    instance = make(problem, **{items: FIELDS[problem][items][:count]})
    assert proven(instance) == pytest.approx(proven(instance, method="mip", warm_start=False, bound_cuts=False))
    assert (proven(instance) > 0) == bool(count)


@every_routing_problem
@pytest.mark.parametrize(
    "change", [{"demand": 0}, {"x": -6, "y": 2}, DEPOT], ids=["no demand", "twins", "at the depot"]
)
def test_degenerate_customers(problem, change):
    changed = copy.deepcopy(FIELDS[problem]["customers"])
    changed[0] |= change
    instance = make(problem, customers=changed)
    assert proven(instance) == pytest.approx(proven(instance, method="mip", warm_start=False, bound_cuts=False))


@pytest.mark.parametrize("method", ["auto", "mip", "branch-and-cut", "branch-and-price"])
def test_three_orders_of_six_do_not_fit_two_vehicles_of_ten(method):
    instance = make("routing", vehicles=2, customers=[each | {"demand": 6} for each in CUSTOMERS[:3]])
    result = tripblocks.solve(instance, method=method)
    assert (result.status, result.solution) == ("infeasible", None)


@pytest.mark.parametrize("method", ["auto", "mip", "branch-and-price"])
def test_serving_nobody_is_best_when_profits_are_small(method):
    result = tripblocks.solve(make("profitable-tour", customers=customers(profit=[1] * 4)), method=method)
    assert (result.status, result.objective, result.gap, result.solution.routes) == ("optimal", 0, 0, ())


@every_problem
@pytest.mark.parametrize("seconds", [0, 0.003])
@pytest.mark.parametrize("method", ["auto", "mip", "heuristic"])
def test_a_time_limit_near_zero_gives_a_result_and_keeps_a_start(problem, seconds, method):
    instance = make(problem)
    best = tripblocks.solve(instance)
    cold = tripblocks.solve(instance, method=method, time_limit=seconds, warm_start=False)
    assert cold.status != "infeasible"
    assert not cold.faults
    warm = tripblocks.solve(instance, method=method, time_limit=seconds, start=best)
    assert warm.objective == pytest.approx(best.objective)
    assert json.loads(json.dumps(warm.to_dict(), allow_nan=False))["solution"]


@every_problem
def test_solving_twice_gives_the_same_solution(problem):
    first, second = (tripblocks.solve(make(problem), seed=5) for _ in range(2))
    assert (first.objective, first.solution) == (second.objective, second.solution)


def test_a_start_costed_under_another_rounding_is_reported_and_does_no_harm():
    rounded = tripblocks.solve(make("routing", rounding="nearest"))
    result = tripblocks.solve(make("routing"), start=rounded)
    assert result.objective == pytest.approx(proven(make("routing")))
    assert any(f"states an objective of {rounded.objective:g}" in note for note in result.notes)


@every_problem
def test_every_form_of_output(problem, scratch, command):
    tripblocks.write(make(problem), "instance.json")
    for out in ("result.json", "result.csv", "result.xlsx"):
        assert "optimal: " in command(f"solve instance.json --out {out}").out
        assert (scratch / out).stat().st_size
    assert command("check instance.json result.json").out.startswith("valid")
    assert command("export instance.json --to model.lp").status == 0
    assert tripblocks.plot(tripblocks.solve(make(problem))).axes


@pytest.mark.parametrize("problem", ["multi-plant", "routing"])
def test_a_first_solution_that_proves_slow_is_given_up_at_the_time_limit(problem, monkeypatch):
    monkeypatch.setattr(budget, "QUICK_SECONDS", -1)
    result = tripblocks.solve(make(problem), time_limit=0)
    assert (result.status, result.stop_reason, result.heuristics) == ("unknown", "time limit", {})
    assert any("the time ran out in heuristic" in note for note in result.notes)
    assert tripblocks.solve(make(problem)).status == "optimal"
