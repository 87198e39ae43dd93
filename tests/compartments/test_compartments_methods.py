import math
from dataclasses import dataclass

import pyomo.environ as pyo
import pytest
from support.compartments import EXTENSIONS, example, named, optimum, orders, random_instance, scaled

import tripblocks
from tripblocks.decomposition.compartments import grid
from tripblocks.decomposition.compartments.choice import preferred_methods
from tripblocks.models.block import Block
from tripblocks.models.compiled import CompiledModel
from tripblocks.problems.compartments.generate import generate
from tripblocks.problems.compartments.listing import served_by
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal
from tripblocks.solvers.mip import solve_mip
from tripblocks.solvers.request import MipRequest

WHOLE = [extensions for extensions in EXTENSIONS if not extensions["split_delivery"]]
PLAIN = {"heuristic": "savings", "early_stop": False}
ENUMERATION = {"method": "enumeration"}
THESIS = {"method": "mip", "formulation": "thesis"}
TWO_INDEX = {"method": "branch-and-cut", "formulation": "two-index"}
ENGINE = {"method": "branch-and-price"}
AMOUNTS = {"method": "amount-pricing"}


def assert_solves(instance, expected, **options):
    result = tripblocks.solve(instance, **PLAIN | options)
    assert not result.faults
    assert result.status == ("infeasible" if expected == math.inf else "optimal")
    assert expected == math.inf or result.objective == pytest.approx(expected, rel=1e-6)
    return result


@pytest.mark.parametrize("extensions", EXTENSIONS, ids=named)
def test_enumeration_agrees_with_exhaustive_search(extensions):
    for seed in range(9):
        instance = random_instance(seed, **extensions)
        assert_solves(instance, optimum(instance), **ENUMERATION, bound_cuts=seed % 2 == 0, warm_start=seed % 4 < 2)


@pytest.mark.parametrize("extensions", EXTENSIONS, ids=named)
def test_the_thesis_s_model_agrees_with_exhaustive_search(extensions):
    for seed in range(6):
        instance = random_instance(seed, 2 + seed // 4 if extensions["split_delivery"] else 4, **extensions)
        result = assert_solves(instance, optimum(instance), **THESIS, bound_cuts=seed % 2 == 0)
        assert result.statistics.get("start_taken") is not False


@pytest.mark.parametrize("options", [TWO_INDEX, ENGINE], ids=["cut", "price"])
@pytest.mark.parametrize("extensions", WHOLE, ids=named)
def test_the_two_index_model_agrees_with_exhaustive_search(extensions, options):
    for seed in range(6):
        instance = random_instance(seed, **extensions)
        assert_solves(instance, optimum(instance), **options, bound_cuts=seed % 2 == 0, warm_start=seed < 3)


@pytest.mark.parametrize("extensions", EXTENSIONS, ids=named)
def test_amount_pricing_bounds_the_optimum_and_with_one_trip_proves_it(extensions):
    for seed in range(9):
        instance = random_instance(seed, **extensions)
        if tripblocks.solve(instance, method="heuristic", heuristic="savings").solution is None:
            continue
        result = tripblocks.solve(instance, **PLAIN | AMOUNTS)
        assert not result.faults
        assert result.bound <= optimum(instance) + 1e-7 <= result.objective + 2e-7
        if grid.has_faithful_grid(instance):
            assert result.gap <= (1e-6 if instance.max_trips == 1 else 0.1)


@pytest.mark.parametrize("limit", [("MOST_UNITS", 12), ("MOST_PRODUCTS", 2)])
@pytest.mark.parametrize("split", [False, True])
def test_amount_pricing_stays_a_bound_on_a_coarse_grid(limit, split, monkeypatch):
    monkeypatch.setattr(grid, *limit)
    instance = generate(customers=6, min_demand=1, max_demand=12, compartments=3, compartment_size=5, seed=4)
    instance = instance.model_copy(update={"split_delivery": split})
    result = tripblocks.solve(instance, **PLAIN | AMOUNTS, bound_cuts=False)
    least = tripblocks.solve(instance, **ENUMERATION).objective
    assert not result.faults and 0.6 * least < result.bound <= least + 1e-7
    assert any("only a bound" in note for note in result.notes)


@pytest.mark.parametrize("family", ["rounding", "compartment-capacity", "shift-packing"])
def test_amount_pricing_finds_the_same_optimum_without_a_cut_family(family):
    instance = random_instance(6, split_delivery=True)
    assert_solves(instance, optimum(instance), **AMOUNTS, without=[family])


def test_long_trips_that_cannot_pair_raise_the_bound():
    far = orders([(130, 0, 16, 1), (0, 130, 16, 1), (-130, 0, 16, 1), (0, -20, 16, 1)], max_trips=2)
    assert_solves(far, 3 * 400 + 1.4 * 820, **AMOUNTS)
    assert tripblocks.solve(far, **PLAIN | AMOUNTS, without=["shift-packing"]).bound == pytest.approx(
        2 * 400 + 1.4 * 820
    )
    for options in (TWO_INDEX, ENGINE):
        assert_solves(far, 3 * 400 + 1.4 * 820, **options)
        assert_solves(far.model_copy(update={"overtime": True}), 2 * 400 + 1.4 * 820 + 40 * 400 / 480, **options)


@pytest.mark.parametrize(("changes", "published"), [({}, 4542.98), ({"max_trips": 2}, 3342.98)])
@pytest.mark.parametrize("options", [{}, ENGINE, AMOUNTS])
def test_the_worked_example(changes, published, options):
    result = tripblocks.solve(example(**changes), **PLAIN | options)
    assert result.status == "optimal" and result.objective == pytest.approx(published, abs=0.05)


@pytest.mark.parametrize("overtime", [False, True])
def test_rows_pair_split_trips_as_exhaustive_search_does(overtime):
    for seed in range(0, 24, 2):
        instance = random_instance(seed, split_delivery=True, max_trips=2, overtime=overtime)
        assert_solves(instance, optimum(instance), method="mip", warm_start=seed % 4 == 0)


def test_the_pricing_methods_agree_with_enumeration_on_fifteen_customers():
    instance = generate(customers=15, min_demand=2, max_demand=9, seed=2)
    least = tripblocks.solve(instance, **ENUMERATION).objective
    assert_solves(instance, least, **ENGINE)
    assert_solves(instance, least, **AMOUNTS)


@pytest.mark.parametrize(
    ("name", "changes", "bound"),
    [
        ("set-partitioning", {}, 2377.86),
        ("set-partitioning", {"split_delivery": True}, 2289.31),
        ("two-index", {}, 469.15),
        ("thesis", {}, 1915.20),
        ("thesis", {"split_delivery": True}, 1861.36),
    ],
)
def test_each_formulation_s_lp_bound(name, changes, bound):
    instance = generate(customers=6, seed=1, **changes)
    program = CompiledModel(tripblocks.formulation(instance, name), instance).program.relaxed()
    assert solve_mip(program, Budget(), MipRequest()).bound == pytest.approx(bound, abs=0.01)


ODD_CASES = {
    "nobody": [],
    "one": [(3, 4, 5, 1)],
    "orders nothing": [(3, 4, 0, 1)],
    "one orders nothing": [(3, 4, 0, 1), (9, 0, 2, 2)],
    "same place": [(3, 4, 3, 1), (3, 4, 3, 2)],
    "at the depot": [(0, 0, 3, 1), (3, 4, 2, 1)],
}


@pytest.mark.parametrize("customers", ODD_CASES.values(), ids=ODD_CASES)
@pytest.mark.parametrize("extensions", [EXTENSIONS[0], EXTENSIONS[-2], EXTENSIONS[-1]], ids=named)
def test_odd_cases(customers, extensions):
    instance = orders(customers, compartments=[3, 2], **extensions)
    methods = [{}, ENUMERATION, THESIS, *([AMOUNTS] if instance.split_delivery else [TWO_INDEX, ENGINE])]
    for options in methods:
        assert_solves(instance, optimum(instance), **options)
    assert tripblocks.solve(instance, method="heuristic").objective == pytest.approx(optimum(instance))


@pytest.mark.parametrize("factor", [1 / 3, 1000, 1e-4])
def test_the_optimum_scales_with_the_costs(factor):
    whole, split = random_instance(2, max_trips=2, overtime=True), random_instance(2, split_delivery=True)
    for instance, methods in ((whole, [ENUMERATION, TWO_INDEX, ENGINE]), (split, [ENUMERATION, AMOUNTS])):
        for options in methods:
            assert_solves(scaled(instance, factor), factor * optimum(instance), **options)


@pytest.mark.parametrize("split", [False, True])
def test_no_time_still_gives_a_solution_and_a_bound(split):
    result = tripblocks.solve(generate(customers=300, split_delivery=split), time_limit=0)
    assert result.status == "feasible" and 0.7 * result.objective < result.bound < result.objective


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (ENGINE, "CompartmentSets"),
        (ENGINE | {"formulation": "thesis"}, "SlotArcs"),
    ],
)
def test_the_engine_refuses_split_delivery_by_name(options, message):
    with pytest.raises(Refusal, match=message):
        tripblocks.solve(random_instance(0, split_delivery=True), **PLAIN | options)


@pytest.mark.parametrize(
    ("name", "message"), [("set-partitioning", "too many possible workdays"), ("thesis", "memory")]
)
def test_a_huge_model_is_refused_before_it_is_built(name, message):
    with pytest.raises(Refusal, match=message):
        tripblocks.solve(generate(customers=400, max_demand=4), method="mip", formulation=name)


@dataclass(frozen=True)
class MostVehicles(Block):
    role = "most-vehicles"
    needs = ("vehicles",)
    most: int

    def declare(self, b, m):
        b.limit = pyo.Constraint(expr=m.vehicles.count <= self.most)


class NoOvertime(Block):
    role = "no-overtime"
    needs = ("working-time",)

    def declare(self, b, m):
        b.none = pyo.Constraint(expr=m.working_time.total <= 0)


@pytest.mark.parametrize("options", [ENUMERATION | {"formulation": "set-partitioning"}, THESIS, TWO_INDEX, ENGINE])
def test_a_user_s_block_fits_every_formulation(options):
    far = orders([(130, 0, 16, 1), (0, 130, 16, 1), (-130, 0, 16, 1), (0, -20, 16, 1)], max_trips=2, overtime=True)
    shipped = tripblocks.formulation(far, options.get("formulation", "two-index"))
    assert_solves(far, 3 * 400 + 1.4 * 820, **options | {"formulation": shipped.add(NoOvertime())})
    assert_solves(far, math.inf, **options | {"formulation": shipped.add(NoOvertime(), MostVehicles(2))})


def test_beside_a_user_s_block_every_workday_is_listed():
    class Apart(Block):
        role = "apart"
        needs = ("workdays",)

        def declare(self, b, m):
            days = enumerate(m.vehicles.listed)
            together = [w for w, day in days if served_by(day) == {1, 2} and len(day) == 1]
            b.apart = pyo.Constraint(expr=sum(m.vehicles.take[w] for w in together) == 0)

    instance = orders([(30, 0, 1, 1), (30, 40, 1, 1)], max_trips=2)
    assert_solves(instance, 400 + 1.4 * 160, formulation=tripblocks.formulation(instance).add(Apart()))


@pytest.mark.parametrize(
    ("fields", "method"),
    [
        ({"customers": 20}, "enumeration"),
        ({"max_demand": 8}, "branch-and-price"),
        ({"max_trips": 2}, "branch-and-price"),
        ({"max_trips": 2, "shift": 330}, "amount-pricing"),
        ({"max_demand": 8, "overtime": True, "shift": 180}, "amount-pricing"),
        ({"split_delivery": True}, "amount-pricing"),
        ({"customers": 300}, "heuristic"),
    ],
)
def test_auto_chooses_by_size_and_by_what_binds(fields, method):
    assert preferred_methods(generate(**{"customers": 50, "seed": 2} | fields))[0][0] == method
