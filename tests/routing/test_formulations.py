"""Every formulation has the checker's optimum, or refuses by name."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from support.routing import KINDS, changed, exactly, optimum, periodic, random_instance, routing, with_customers

import tripblocks
from tripblocks.decomposition.admission import admitted
from tripblocks.models.compiled import CompiledModel
from tripblocks.models.routing.duration import RouteDuration
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal
from tripblocks.solvers.choice import SolverChoice
from tripblocks.solvers.lp.warm import WarmLp
from tripblocks.solving import catalogue

PLAIN = ("two-index", "three-index", "flow", "mtz")
PERIODIC = ("m1", "m2", "m3", "m4", "flow")
SQUARE = routing([(0, 0), (0, 10), (10, 10), (10, 0)], [6, 6, 3], 10, rounding="nearest")


@pytest.fixture
def no_counting(monkeypatch):
    """Leave it to the models to find that an instance is infeasible."""
    for problem in ("routing", "periodic"):
        offer = replace(catalogue.offer_for(problem), infeasibility=lambda instance: None)
        monkeypatch.setattr(f"tripblocks.solving.offers.routing.{problem.upper()}", offer)


@pytest.mark.parametrize(("kind", "days"), list(product(KINDS, [None, 2])))
def test_formulations_agree_with_exhaustive_search(kind, days, no_counting):
    for seed in range(3):
        instance = random_instance(seed, kind, days)
        for name in PERIODIC if days else PLAIN:
            method = "mip" if seed == 0 else "branch-and-cut"
            assert exactly(instance, method, formulation=name) == pytest.approx(optimum(instance)), (seed, name)


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_open_solvers_agree(solver):
    for kind in ("plain", "duration", "windows"):
        instance = random_instance(4, kind, days=2)
        assert exactly(instance, solver=solver) == pytest.approx(optimum(instance))


@pytest.mark.parametrize(("kind", "days"), list(product(KINDS, [None, 2])))
def test_blocks_fill_a_complete_start(kind, days):
    instance = next(each for seed in range(50) if optimum(each := random_instance(seed, kind, days)) < math.inf)
    best = tripblocks.solve(instance, method="mip", warm_start=False)
    for name in PERIODIC if days else PLAIN:
        model = CompiledModel(tripblocks.formulation(instance, name), instance)
        values = model.filled(best.solution)
        assert not np.isnan(values).any()
        assert np.array_equal(admitted(model, best.solution, Budget()), values)
        assert model.program.value(values) == pytest.approx(best.objective)
        assert tripblocks.check(instance, model.extract(values)) == pytest.approx(best.objective)


def test_spacing_agrees_with_spaced_patterns():
    base = random_instance(1)
    customers = with_customers(base, frequency=[1, 2, 2, 3, 4], spacing=[None, None, 3, None, None])
    instance = changed(base, problem="periodic", days=4, customers=customers, vehicles=2, capacity=12)
    for name in ("m4", "m5", "m6"):
        assert exactly(instance, formulation=name) == pytest.approx(optimum(instance))


@pytest.mark.parametrize("name", ["m5", "m6"])
def test_spacing_refuses_other_patterns(name):
    instance = periodic(SQUARE, 3, [[[1, 3]], [[1, 2]], [[1], [2], [3]]])
    with pytest.raises(Refusal, match=f"{name}, block VisitSpacing.*customer 2.*spaced_patterns"):
        tripblocks.solve(instance, formulation=name, method="mip")
    spaced = changed(instance, spaced_patterns=True)
    assert exactly(spaced, formulation=name) == optimum(spaced)


def test_undirected_blocks_refuse_what_needs_a_direction():
    instance = random_instance(0, "asymmetric")
    with pytest.raises(Refusal, match=r"block Edges.*differs from the distance back"):
        tripblocks.formulation(SQUARE).accept(instance)
    with pytest.raises(Refusal, match="time windows"):
        RouteDuration().accept(random_instance(0, "windows"))


@pytest.mark.parametrize("name", ["flow", "mtz"])
def test_compact_formulations_need_no_callback(name):
    instance = random_instance(0, "light")
    model = CompiledModel(tripblocks.formulation(instance, name), instance)
    assert not [separator for _, separator in model.separators if separator.lazy]


def test_customers_of_a_long_route_may_still_have_routes_of_their_own():
    """The fleet as a whole has time to spare, so only the cut on the route 0, 1, 2, 0 forbids it."""
    instance = routing([(0, 0), (10, 1), (10, -1), (-1, 0), (0, 1)], [1, 1, 9, 9], 9, max_duration=21)
    assert exactly(instance, "mip") == pytest.approx(optimum(instance)) == pytest.approx(4 + 4 * math.hypot(10, 1))


def test_a_binding_duration_limit_on_thirteen_customers():
    """Two-path cuts close this one. Gurobi ignored a lazy row here as long as they were given as user cuts."""
    instance = changed(tripblocks.generate("routing", customers=13, capacity=200, seed=2), max_duration=150)
    result = tripblocks.solve(instance, method="branch-and-cut")
    assert (result.status, result.objective, result.faults) == ("optimal", 389, [])


CORNERS = {
    "no customer": routing([(0, 0)], [], 5),
    "one customer": routing([(0, 0), (3, 4)], [5], 5),
    "one customer and no single routes": routing([(0, 0), (3, 4)], [5], 5, single_customer_routes=False),
    "too large": routing([(0, 0), (3, 4), (1, 1)], [6, 0], 5),
    "zero demands at one place": routing([(0, 0), (9, 9), (9, 9), (9, 9)], [0, 0, 0], 5, max_duration=99),
    "at the depot": routing([(0, 0), (0, 0), (3, 4)], [5, 1], 5),
    "three orders of six": routing([(0, 0), (1, 0), (0, 1), (1, 1)], [6, 6, 6], 10, vehicles=2),
    "huge limits": routing([(0, 0), (9, 9), (9, 8), (8, 9), (1, 0)], [1, 2, 3, 4], 1e12, max_duration=1e12),
    "tiny loads": routing([(0, 0), (9, 9), (9, 8), (8, 9), (1, 0)], [1e-6, 1e-6, 1e-6, 4e-4], 5e-4),
    "all at the depot": routing([(0, 0), (0, 0), (0, 0)], [0, 0], 5, max_duration=1),
    "decimals that fill a vehicle": routing([(0, 0), (5, 0), (5, 1)], [0.1, 0.2], 0.3),
}


@pytest.mark.parametrize("corner", CORNERS)
def test_corner_cases(corner, no_counting):
    plain = CORNERS[corner]
    weekly = periodic(plain, 3, [[[1, 3]]] * len(plain.customers))
    for instance, names in ((plain, PLAIN), (weekly, (*PERIODIC, "m5", "m6"))):
        for name in names:
            assert exactly(instance, formulation=name) == pytest.approx(optimum(instance)), name


@pytest.mark.parametrize("factor", [1 / 3, 1000, 1e-4])
def test_scaling_the_distances_scales_the_optimum(factor):
    instance = random_instance(2, days=2, count=6)
    scaled = changed(instance, distances=(factor * instance.matrix).tolist())
    for name in ("m1", "m4", "flow"):
        assert exactly(scaled, formulation=name) == pytest.approx(factor * optimum(instance))


def relaxation(instance, name):
    """The LP bound before and after all separators are exhausted."""
    model = CompiledModel(tripblocks.formulation(instance, name), instance)
    lp = WarmLp(model.program.relaxed(), SolverChoice("highs"))
    first = outcome = lp.solve(Budget())
    while rows := [row for family in model.separators for row in model.violated(*family, outcome.values, False)]:
        lp.add_rows(rows)
        outcome = lp.solve(Budget())
    return round(first.value, 1), round(outcome.value, 1)


def test_lp_bounds_are_pinned():
    plain = tripblocks.generate("routing", customers=9, capacity=30, vehicles=3, seed=1)
    weekly = changed(tripblocks.generate("periodic", customers=9, days=4, seed=1), spaced_patterns=True)
    assert {name: relaxation(plain, name) for name in PLAIN} == {
        "two-index": (292.8, 358.0),
        "three-index": (262.1, 323.2),
        "flow": (334.8, 358.0),
        "mtz": (252.9, 358.0),
    }
    assert {name: relaxation(weekly, name) for name in (*PERIODIC, "m5", "m6")} == {
        "m1": (709.5, 869.7),
        "m2": (709.5, 869.7),
        "m3": (709.5, 869.7),
        "m4": (713.8, 872.5),
        "flow": (809.8, 878.4),
        "m5": (709.5, 869.7),
        "m6": (713.8, 872.5),
    }
