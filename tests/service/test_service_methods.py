from dataclasses import dataclass

import pyomo.environ as pyo
import pytest
from support.service import PROBLEMS, optimum, random_instance, scaled, selective, solutions

import tripblocks
from tripblocks.decomposition.admission import admitted
from tripblocks.models.compiled import CompiledModel
from tripblocks.problems.routing.instance import RoutingSolution
from tripblocks.problems.service.counting import infeasibility
from tripblocks.runtime.budget import Budget
from tripblocks.solvers.mip import solve_mip
from tripblocks.solvers.request import MipRequest
from tripblocks.warmstart.service.bounds import knapsack

WAYS = [
    ("branch-and-cut", "two-index"),
    ("branch-and-cut", "three-index"),
    ("mip", "flow"),
    ("branch-and-price", "two-index"),
]
COLD = {"warm_start": False, "bound_cuts": False}


def assert_solved(instance, expected, **options):
    result = tripblocks.solve(instance, **options)
    assert not result.faults
    assert result.status == ("infeasible" if expected is None else "optimal"), options
    assert result.objective == pytest.approx(expected, rel=1e-6, abs=1e-9), options
    return result


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("seed", range(10))
def test_every_method_meets_exhaustive_search(problem, seed):
    instance = random_instance(problem, seed)
    best = optimum(instance)
    for method, formulation in WAYS:
        assert_solved(instance, best, method=method, formulation=formulation, **COLD)
    assert_solved(instance, best)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_counting_never_cuts_off_a_solution(problem):
    for seed in range(60):
        instance = random_instance(problem, seed, customers=5)
        instance = instance.model_copy(update={"vehicles": 1}) if seed % 2 else instance
        best = optimum(instance)
        if best is not None:
            assert infeasibility(instance) is None, seed
            assert knapsack(instance, Budget()) <= (-best if instance.maximises else best) + 1e-9, seed


@pytest.mark.parametrize("seed", range(6))
def test_the_model_and_its_cuts_admit_every_solution_at_its_cost(seed):
    instance = random_instance("service-level", seed, customers=5)
    model = CompiledModel(tripblocks.formulation(instance, "flow"), instance)
    for value, solution in solutions(instance):
        assert model.program.value(admitted(model, RoutingSolution(**solution), Budget())) == pytest.approx(value)


@pytest.mark.parametrize(
    ("problem", "name", "bound"),
    [
        ("profitable-tour", "two-index", -162.3125),
        ("profitable-tour", "three-index", -179.3125),
        ("profitable-tour", "flow", -136.2667),
        ("service-level", "two-index", 347),
        ("service-level", "three-index", 319),
        ("service-level", "flow", 347.1048),
    ],
)
def test_linear_relaxations(problem, name, bound):
    instance = tripblocks.generate(problem, customers=8, capacity=30, vehicles=3, seed=2)
    program = CompiledModel(tripblocks.formulation(instance, name), instance).program
    assert solve_mip(program.relaxed(), Budget(), MipRequest()).bound == pytest.approx(bound, abs=1e-3)


@pytest.mark.parametrize(
    ("sites", "profit"),
    [
        ([], 0),
        ([(3, 4, 1, 12)], 2),
        ([(3, 4, 1, 8)], 0),
        ([(3, 4, 1, 8, {"required": True})], -2),
        ([(3, 4, 0, 8), (3, 4, 0, 8), (3, 4, 0, 0)], 6),
        ([(0, 0, 1, 5), (3, 4, 11, 99)], 5),
    ],
    ids=["nobody", "one who pays", "one who does not", "required", "one place and no demand", "depot and too large"],
)
@pytest.mark.parametrize("problem", PROBLEMS)
def test_edge_cases(problem, sites, profit):
    instance = selective(problem, sites)
    expected = profit if instance.maximises else sum(site[3] for site in sites) - profit
    for method, formulation in WAYS:
        assert_solved(instance, expected, method=method, formulation=formulation, **COLD)
    assert tripblocks.solve(instance, method="heuristic").objective == pytest.approx(expected)


@pytest.mark.parametrize("factor", [1 / 3, 1000, 1e-4])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_optimum_scales_with_the_costs(problem, factor):
    instance = random_instance(problem, 0)
    for options in ({}, {"method": "branch-and-cut", **COLD}):
        assert_solved(scaled(instance, factor), optimum(instance) * factor, **options)


@pytest.mark.parametrize("weight", [1e-9, 1 / 3, 0.1, 1e9])
def test_the_unit_of_weight_does_not_matter(weight):
    instance = selective("service-level", [(x, 0, 1, 0, {"weight": weight}) for x in range(1, 6)], [0.6])
    assert_solved(instance, 6, method="branch-and-cut", **COLD)
    assert tripblocks.solve(instance, method="heuristic").objective == 6


def test_optional_blocks_and_cuts_keep_the_optimum():
    instance = random_instance("service-level", 0)
    best, options = optimum(instance), {"method": "branch-and-cut", **COLD}
    assert_solved(instance, best, without=["least-effort"], **options)
    assert_solved(instance, best, formulation="three-index", with_blocks=["capacity-cuts", "vehicle-order"], **options)


def test_a_time_limit_of_zero_gives_a_solution_and_a_bound():
    result = tripblocks.solve(tripblocks.generate("service-level", customers=30), time_limit=0)
    assert result.status == "feasible" and not result.faults
    assert 0 < result.bound < result.objective


@dataclass(frozen=True)
class NotBoth(tripblocks.Block):
    role = "not-both"
    needs = ("visits",)

    def declare(self, b, m):
        b.row = pyo.Constraint(expr=m.visits.y[1, 1] + m.visits.y[2, 1] <= 1)


@pytest.mark.parametrize("method", ["branch-and-cut", "branch-and-price"])
def test_a_users_block_on_visits_is_honoured(method):
    instance = selective("profitable-tour", [(3, 4, 1, 20), (3, 4, 1, 30), (0, 1, 1, 1)])
    assert_solved(
        instance, 31 - 6 - 18**0.5, method=method, formulation=tripblocks.formulation(instance).add(NotBoth())
    )
