import math

import pyomo.environ as pyo
import pytest
from support.zones import CORNER_CASES, line, optimum, plan, random_instance, scaled

import tripblocks
from tripblocks.decomposition.admission import admitted
from tripblocks.decomposition.zones.relaxations import lb1, lb2
from tripblocks.heuristics.zones.nearest import nearest_neighbour
from tripblocks.models.block import Block
from tripblocks.models.compiled import CompiledModel
from tripblocks.models.zones import formulations
from tripblocks.problems.zones.check import check
from tripblocks.problems.zones.generate import generate
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal
from tripblocks.solvers.mip import solve_mip
from tripblocks.solvers.request import MipRequest
from tripblocks.warmstart.zones.bounds import bin_packing

EXACT = [
    {"method": "mip", "formulation": "two-index"},
    {"method": "mip", "formulation": "three-index"},
    {"method": "branch-and-cut"},
    {"method": "branch-and-price"},
    {"method": "trip-columns"},
]
UNAIDED = {"warm_start": False, "bound_cuts": False}
each_method = pytest.mark.parametrize("method", EXACT, ids=lambda options: " ".join(options.values()))


def proven(instance, **options):
    result = tripblocks.solve(instance, **options)
    assert (result.status, list(result.faults)) == ("optimal", [])
    return result.objective


def model_optimum(formulation, instance, relaxed=False):
    program = CompiledModel(formulation, instance).program
    return solve_mip(program.relaxed() if relaxed else program, Budget(), MipRequest()).bound


@each_method
def test_every_method_agrees_with_exhaustive_search(method):
    for instance in [*CORNER_CASES.values(), *map(random_instance, range(25))]:
        assert proven(instance, **method, **UNAIDED) == pytest.approx(optimum(instance)), instance


@each_method
@pytest.mark.parametrize("factor", [1 / 3, 1000, 1e-4])
def test_the_optimum_scales_with_the_unit(method, factor):
    for instance in map(random_instance, range(3)):
        found = proven(scaled(instance, factor), **method, heuristic="nearest-neighbour")
        assert found == pytest.approx(factor * optimum(instance))


@each_method
def test_no_time_still_gives_a_solution_and_a_bound(method):
    instance = random_instance(1)
    result = tripblocks.solve(instance, time_limit=1e-9, **method)
    assert result.bound <= optimum(instance) <= result.objective + 1e-9
    assert not result.faults


@each_method
def test_an_unreachable_customer_is_named(method):
    result = tripblocks.solve(line(None, due=11), **method)
    assert result.status == "infeasible"
    assert any("customer 1 is due by 11" in note for note in result.notes)


@pytest.mark.parametrize("compose", [formulations.two_index, formulations.three_index])
def test_the_model_alone_knows_that_a_customer_is_unreachable(compose):
    instance = line(None, due=11)
    assert model_optimum(compose(instance), instance) == math.inf


@pytest.mark.parametrize("name", ["two-index", "three-index"])
def test_a_start_fills_every_variable_at_its_own_cost(name):
    for instance in map(random_instance, range(10)):
        model, start = (
            CompiledModel(tripblocks.formulation(instance, name), instance),
            nearest_neighbour(instance, Budget()),
        )
        assert model.program.value(admitted(model, start, Budget())) == pytest.approx(check(instance, start))


@pytest.mark.parametrize("name", ["two-index", "three-index"])
def test_a_start_by_a_poor_station_and_with_any_vehicle_number_is_taken(name):
    instance = line(0, [(25, 20), (25, 25)])
    start = plan((7, 1, [1], 2), (7, 2, [2]))
    result = tripblocks.solve(instance, method="mip", formulation=name, start=start, warm_start=True, early_stop=False)
    assert (result.objective, list(result.faults)) == (165, [])


@pytest.mark.parametrize(
    ("name", "off"),
    [("two-index", off) for off in ("moves", "fewest-routes", "capacity-cuts")] + [("three-index", "vehicle-order")],
)
def test_optional_blocks_leave_the_optimum(name, off):
    for instance in map(random_instance, range(4)):
        found = proven(instance, method="branch-and-cut", formulation=name, without=[off], warm_start=False)
        assert found == pytest.approx(optimum(instance))


def test_as_printed_the_reports_model_never_needs_a_station():
    instance = line(0, [(25, 20)])
    mended = formulations.three_index(instance).replace(formulations.BestStation().fallback())
    assert model_optimum(mended, instance) == pytest.approx(165)
    assert model_optimum(mended.remove("waiting-limit"), instance) == pytest.approx(145)


class ClosedStation(Block):
    role = "closed-station"
    needs = ("zone arcs",)

    def declare(self, b, m):
        b.unused = pyo.Constraint(expr=sum(x for _, move, x in m.network.exits if move.station == 1) <= 0)


@pytest.mark.parametrize("method", ["mip", "branch-and-price", "auto"])
def test_a_users_block_can_turn_vehicles_to_another_station(method):
    instance = line(0, [(25, 20), (25, 36)])
    result = tripblocks.solve(
        instance, method=method, formulation=formulations.two_index(instance).add(ClosedStation())
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(100 + 10 + 78 + 5))
    assert result.solution.routes[0].station == 2


def test_trip_columns_refuses_a_users_block_by_name():
    instance = line(0, [(25, 20)])
    with pytest.raises(Refusal, match="ClosedStation"):
        tripblocks.solve(
            instance, method="trip-columns", formulation=formulations.two_index(instance).add(ClosedStation())
        )


def test_a_huge_model_is_refused_before_it_is_built():
    with pytest.raises(Refusal, match="nonzeros"):
        tripblocks.solve(generate(family="A1"), method="mip", formulation="three-index")


def test_the_bounds_are_in_order_below_the_optimum():
    for instance in [*CORNER_CASES.values(), *map(random_instance, range(12))]:
        free = optimum(instance.with_unlimited_waiting())
        assert lb1(instance, Budget()) == pytest.approx(free)
        assert model_optimum(formulations.lb1(instance), instance) == pytest.approx(free)
        assert lb2(instance, Budget()) == pytest.approx(model_optimum(formulations.lb2(instance), instance))
        assert max(lb2(instance, Budget()), bin_packing(instance, Budget())) <= free + 1e-6 <= optimum(instance) + 2e-6


@pytest.mark.parametrize(
    ("name", "bound"), [("two_index", 1023.73), ("three_index", 1003.39), ("lb1", 537.20), ("lb2", 987.16)]
)
def test_the_linear_relaxations_keep_their_strength(name, bound):
    instance = generate(customers=12, zones=3, horizon=900, max_wait=20, stations_per_hundred=10, seed=2)
    assert model_optimum(getattr(formulations, name)(instance), instance, relaxed=True) == pytest.approx(
        bound, abs=0.01
    )
