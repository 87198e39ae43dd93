"""Branch-and-price on composed models: the shipped ones against exhaustive search, and users' blocks."""

import math
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo
import pytest
from support import routing, service

import tripblocks
from tripblocks.decomposition.search import Search, Settings
from tripblocks.models.routes import BranchFirst, Resource, RouteStructure
from tripblocks.models.routing.capacity import RoundedCapacity
from tripblocks.problems.routing.check import check_routing
from tripblocks.runtime.budget import Budget
from tripblocks.solving.offers.pricing import BRANCH_AND_PRICE, SWITCHES

METHOD = "branch-and-price"


def priced(instance, **options):
    return routing.exactly(instance, METHOD, **options)


@pytest.mark.parametrize("days", [None, 2])
@pytest.mark.parametrize("kind", routing.KINDS)
def test_routing_has_the_optimum_of_exhaustive_search(kind, days):
    for seed in range(2):
        instance = routing.random_instance(seed, kind, days)
        assert priced(instance) == pytest.approx(routing.optimum(instance))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("problem", service.PROBLEMS)
def test_optional_visits_have_the_optimum_of_exhaustive_search(problem, seed):
    instance = service.random_instance(problem, seed, customers=5)
    optimum = service.optimum(instance)
    assert priced(instance) == (math.inf if optimum is None else pytest.approx(optimum))


@pytest.mark.parametrize("name", ["three-index", "flow", "mtz"])
def test_any_formulation_gives_a_master(name):
    instance = routing.random_instance(1, "windows")
    assert priced(instance, formulation=name) == pytest.approx(routing.optimum(instance))


@pytest.mark.parametrize("factor", [1 / 3, 1000, 1e-4, 0])
def test_the_optimum_scales_with_the_costs(factor):
    instance = routing.random_instance(3, "non-metric")
    scaled = routing.changed(
        instance, distances=(instance.matrix * factor).tolist(), rounding="none", max_duration=None
    )
    assert priced(scaled) == pytest.approx(routing.optimum(scaled))


@pytest.mark.parametrize("points", [[], [(3, 4)], [(0, 0)], [(3, 4), (3, 4), (0, 0)]])
def test_few_and_coinciding_customers(points):
    instance = routing.routing([(0, 0), *points], [0] * len(points), 5)
    assert priced(instance, early_stop=False) == (10 if (3, 4) in points else 0)


def test_a_time_limit_leaves_a_valid_bound():
    instance = tripblocks.generate("routing", customers=14, seed=1)
    optimum = priced(instance)
    for limit in (0, 0.03, 0.1):
        result = tripblocks.solve(instance, method=METHOD, time_limit=limit, warm_start=False, bounds=())
        assert not result.faults and (result.bound is None or result.bound <= optimum + 1e-6)


def test_every_switch_can_be_named():
    instance = routing.random_instance(0, "plain")
    assert priced(instance, without=SWITCHES, fractional_cuts=False) == pytest.approx(routing.optimum(instance))


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_open_solvers_give_the_same_optimum(solver):
    instance = tripblocks.generate("periodic", customers=6, seed=8)
    assert priced(instance, solver=solver) == pytest.approx(priced(instance))


def test_the_root_bound_is_valid_and_cuts_raise_it():
    instance = tripblocks.generate("routing", customers=14, seed=1)

    def root(**settings):
        formulation = tripblocks.formulation(instance, "two-index")
        return BRANCH_AND_PRICE.root_bound(Search(instance, check_routing, Budget(), Settings(**settings), formulation))

    assert root(fractional_cuts=False) < root() <= priced(instance) + 1e-6


SQUARE = routing.routing([(0, 0), (0, 3), (4, 3), (4, 0), (-5, 0), (-5, 1)], [1] * 5, 3)


def with_block(block, instance=SQUARE, name="two-index"):
    return tripblocks.formulation(instance, name).add(block)


@dataclass(frozen=True)
class Hired(BranchFirst, tripblocks.Block):
    """A bonus for each pair of routes, by a variable of its own."""

    role = "hired"
    needs = ("fleet",)

    def declare(self, b, m):
        b.pairs = pyo.Var(within=pyo.NonNegativeIntegers)
        b.enough = pyo.Constraint(expr=2 * b.pairs <= m.fleet.on_day[1])

    def cost(self, b, m):
        return -30 * b.pairs

    def branch_first(self, b, m):
        return [b.pairs]


@dataclass(frozen=True)
class Apart(tripblocks.Block):
    """Two nodes are not next to each other, as a lazy constraint."""

    role = "apart"
    needs = ("network",)

    def separators(self, b, m, instance):
        return [tripblocks.Separator("apart", lambda point: [m.network.use[4, 5, 1] <= 0] * point.integral)]


@pytest.mark.parametrize("block", [Hired(), Apart()])
def test_a_users_block_gives_the_optimum_of_branch_and_cut(block):
    optimum = routing.exactly(SQUARE, formulation=with_block(block))
    assert optimum != pytest.approx(priced(SQUARE))
    assert priced(SQUARE, formulation=with_block(block)) == pytest.approx(optimum)


def test_driver_consistency_stays_in_the_master():
    instance = routing.random_instance(2, "plain", days=2, count=4)
    options = {"formulation": "m1", "with_blocks": ["driver-consistency"]}
    assert priced(instance, **options) == pytest.approx(routing.exactly(instance, **options))


@dataclass(frozen=True)
class TwoStops(RouteStructure, tripblocks.Block):
    role = "two-stops"
    needs = ("network",)

    def declare(self, b, m):
        b.inner = pyo.ConstraintList()
        for i in m.customers:
            b.inner.add(sum(x for (j, k, _), x in m.network.use.items() if j and i in (j, k)) <= 1)

    def restrict(self, graph, instance):
        return graph.with_resource(Resource("stops", np.where(graph.heads > 0, 1.0, 0), 2))


def test_a_users_resource_takes_the_place_of_its_rows():
    expected = routing.optimum(routing.changed(SQUARE, capacity=2))
    assert priced(SQUARE, formulation=with_block(TwoStops())) == pytest.approx(expected)


@dataclass(frozen=True)
class OnLoads(tripblocks.Block):
    role = "on-loads"
    needs = ("loading",)
    in_cost: bool

    def declare(self, b, m):
        b.total = pyo.Expression(expr=sum(m.loading.component_data_objects(pyo.Var)))
        b.limit = pyo.Constraint(expr=pyo.Constraint.Skip if self.in_cost else b.total <= 99)

    def cost(self, b, m):
        return b.total if self.in_cost else 0


@pytest.mark.parametrize(("in_cost", "user"), [(False, "block OnLoads"), (True, "the objective")])
def test_a_use_of_a_replaced_variable_is_refused_by_name(in_cost, user):
    with pytest.raises(tripblocks.Refusal, match=f"{user}.* of block LoadFlow"):
        priced(SQUARE, formulation=with_block(OnLoads(in_cost), name="flow"))


def test_rows_added_by_inheritance_are_refused_by_name():
    class Stricter(RoundedCapacity):
        def declare(self, b, m):
            super().declare(b, m)
            b.more = pyo.Constraint(expr=m.fleet.on_day[1] >= 3)

    with pytest.raises(tripblocks.Refusal, match="Stricter"):
        priced(SQUARE, formulation=tripblocks.formulation(SQUARE, "two-index").replace(Stricter()))
