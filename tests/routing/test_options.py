"""Optional blocks, cut families, starts, limits and a user's own blocks on the routing models."""

from itertools import combinations

import pyomo.environ as pyo
import pytest
from support.routing import changed, exactly, optimum, periodic, random_instance, routing

import tripblocks
from tripblocks.models.block import Block
from tripblocks.runtime.errors import FormulationError, Refusal
from tripblocks.solving.offers.routing import PERIODIC

# Each day pairs two of three neighbours. One driver could serve all three, but day 4 needs two vehicles.
TRIANGLE = periodic(
    routing([(0, 0), (20, 0), (20, 1), (21, 0)], [5, 5, 5], 10, vehicles=2, rounding="nearest"),
    4,
    [[[1, 2, 4]], [[1, 3, 4]], [[2, 3, 4]]],
)
FREE, CONSISTENT = 207, 286


def test_driver_consistency_keeps_a_customer_on_one_vehicle():
    assert optimum(TRIANGLE) == FREE
    result = tripblocks.solve(TRIANGLE, method="branch-and-cut", formulation="m1", with_blocks=["driver-consistency"])
    assert (result.status, result.objective, result.faults) == ("optimal", CONSISTENT, [])
    assert len({(i, route.vehicle) for route in result.solution.routes for i in route.customers}) == 3


@pytest.mark.parametrize("pair", list(combinations(PERIODIC.optional_blocks, 2)))
def test_every_pair_of_optional_blocks_is_right_or_refused(pair):
    expected = CONSISTENT if "driver-consistency" in pair else FREE
    assert exactly(TRIANGLE, formulation="m1", with_blocks=pair) == expected
    with pytest.raises(FormulationError, match=r"(VehicleOrder|DriverConsistency).*vehicle index"):
        exactly(TRIANGLE, formulation="m4", with_blocks=pair)


@pytest.mark.parametrize("seed", range(4))
def test_vehicle_order_keeps_an_optimum(seed):
    instance = random_instance(seed, days=2)
    assert exactly(instance, formulation="m1", with_blocks=["vehicle-order"]) == pytest.approx(optimum(instance))


def test_vehicle_order_takes_a_start_with_other_labels():
    routes = [(1, [1, 2], 2), (2, [1, 3], 2), (3, [2, 3], 2), (4, [1, 2], 2), (4, [3], 1)]
    start = {"routes": [{"day": day, "customers": stops, "vehicle": vehicle} for day, stops, vehicle in routes]}
    options = {"formulation": "m1", "with_blocks": ["vehicle-order"], "start": start, "warm_start": False}
    result = tripblocks.solve(TRIANGLE, method="mip", **options)
    assert result.objective == FREE
    assert result.statistics["start_taken"]


@pytest.mark.parametrize(
    ("name", "family"),
    [("m4", "period-capacity"), ("m4", "two-path"), ("flow", "rounded-capacity"), ("flow", "capacity-cuts")],
)
def test_switching_off_a_cut_family_keeps_the_optimum(name, family):
    instance = random_instance(2, "duration", days=2, count=6)
    assert optimum(instance) < 1000
    assert exactly(instance, formulation=name, without=[family]) == pytest.approx(optimum(instance))


class KeepApart(Block):
    role = "apart"
    needs = ("network",)

    def declare(self, b, m):
        legs = [link for link in m.network.use if set(link[:2]) == {1, 2}]
        b.apart = pyo.Constraint(legs, rule=lambda _, *link: m.network.use[link] <= 0)


@pytest.mark.parametrize("name", ["m1", "m4", "flow"])
def test_one_block_on_use_fits_every_formulation(name):
    distances = TRIANGLE.matrix.copy()
    distances[1, 2] = distances[2, 1] = 1000
    derived = tripblocks.formulation(TRIANGLE, name).add(KeepApart())
    assert exactly(TRIANGLE, formulation=derived) == optimum(changed(TRIANGLE, distances=distances.tolist()))


@pytest.mark.parametrize("method", ["auto", "heuristic", *PERIODIC.methods])
def test_a_time_limit_near_zero_gives_a_result(method):
    result = tripblocks.solve(tripblocks.generate("periodic", customers=12), method=method, time_limit=1e-6)
    assert result.status in ("feasible", "unknown")
    assert not result.faults


def test_a_huge_model_is_refused_before_it_is_built():
    with pytest.raises(Refusal, match=r"three-index would have about .* nonzeros"):
        tripblocks.solve(tripblocks.generate("routing", customers=400), method="mip", formulation="three-index")
