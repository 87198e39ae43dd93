import math
from itertools import product
from random import Random

import numpy as np
import pytest
from numba import njit
from support.compartments import example, holds, orders

import tripblocks
from tripblocks.problems.compartments.check import check
from tripblocks.problems.compartments.fit_kernel import holds as kernel_holds
from tripblocks.problems.compartments.generate import generate
from tripblocks.problems.compartments.instance import Deliveries, Trip
from tripblocks.problems.compartments.legs import Legs
from tripblocks.problems.compartments.loading import fits, loading_plan, room_for
from tripblocks.problems.compartments.workdays import cheapest_days, share_out
from tripblocks.reports.compartments.tables import measures, tables
from tripblocks.runtime.errors import InputError, InvalidSolution

THREE = [(30, 0, 5, 1), (30, 40, 3, 1), (0, 40, 9, 2)]


def plan(*trips):
    fields = ("vehicle", "customers", "amounts")
    return Deliveries(routes=tuple(Trip(**dict(zip(fields, trip, strict=False))) for trip in trips))


def test_cost_is_vehicles_distance_and_overtime():
    trips = plan((1, [1, 2]), (1, [3]))
    assert check(orders(THREE, max_trips=2), trips) == pytest.approx(400 + 1.4 * 200)
    late = orders(THREE, max_trips=2, shift=80, speed=2, overtime=True)
    assert check(late, trips) == pytest.approx(400 + 1.4 * 200 + 20 * 400 / 80)
    assert measures(late, trips) == {"vehicles": 1, "trips": 2, "distance": 200, "overtime": 20, "split_orders": 0}


@pytest.mark.parametrize(
    ("fields", "trips", "message"),
    [
        ({}, [(1, [1, 2, 3])], "route 1 carries 8 of product 1, 9 of product 2, which does not fit"),
        ({}, [(1, [1, 2])], "customer 3 is not visited"),
        ({}, [(1, [1, 2]), (2, [3]), (3, [])], "route 3 is empty"),
        ({}, [(1, [1, 2]), (1, [3])], "vehicle 1 makes 2 trips, but max_trips is 1"),
        ({"max_trips": 2, "shift": 199}, [(1, [1, 2]), (1, [3])], "vehicle 1 drives for 200 minutes"),
        ({}, [(1, [1, 2, 3], [1, 3, 9]), (2, [1], [4])], "customer 1 is visited 2 times"),
        ({"split_delivery": True}, [(1, [1, 2, 3], [1, 3, 9]), (2, [1], [3])], "customer 1 receives 4, and ordered 5"),
        ({"split_delivery": True}, [(1, [1, 2], [5])], "route 1 has 2 customers and 1 amounts"),
        ({"split_delivery": True}, [(1, [4])], "there is no customer 4"),
    ],
)
def test_the_checker_names_the_broken_rule(fields, trips, message):
    with pytest.raises(InvalidSolution, match=message):
        check(orders(THREE, **fields), plan(*trips))


def test_every_test_of_a_load_agrees_with_trying_all_owners():
    compiled, random = njit(lambda loads, sizes: kernel_holds(loads, sizes)), Random(1)
    for _ in range(300):
        sizes = tuple(sorted((float(random.choice([2, 2, 3, 7])) for _ in range(random.randint(1, 4))), reverse=True))
        loads = [float(random.choice([0, 1, 2, 3, 4, 5, 9])) for _ in range(3)]
        expected = holds(list(enumerate(loads)), sizes)
        assert fits(loads, sizes) == compiled(np.array(loads), np.array(sizes)) == expected
        instance = orders([(1, 1, load, kind) for kind, load in enumerate(loads, 1)], compartments=sizes[::-1])
        if not expected:
            with pytest.raises(InvalidSolution):
                check(instance, plan((1, [1, 2, 3])))
            continue
        check(instance, plan((1, [1, 2, 3])))
        most = loads[0] + room_for(0, loads, sizes)
        assert fits([most, *loads[1:]], sizes) and not fits([most + 0.5, *loads[1:]], sizes)
        fillings = loading_plan(instance, Trip(vehicle=1, customers=(1, 2, 3)))
        assert [filling.size for filling in fillings] == list(instance.compartments)
        assert all(filling.amount <= filling.size for filling in fillings)
        assert [sum(each.amount for each in fillings if each.product == kind) for kind in (1, 2, 3)] == loads


def test_decimal_loads_fill_a_compartment_exactly():
    instance = orders([(1, 0, 0.1, "oats"), (2, 0, 0.2, "oats"), (3, 0, 0.7, "bran")], compartments=[0.3, 0.7])
    assert tripblocks.solve(instance).measures["vehicles"] == 1


@pytest.mark.parametrize("most_trips", [1, 2, 3])
def test_trips_are_shared_out_with_the_least_excess(most_trips):
    random = Random(most_trips)
    for _ in range(40):
        lengths = [random.randint(0, 9) for _ in range(random.randint(1, 6))]
        vehicles = math.ceil(len(lengths) / most_trips) + random.randint(0, 1)
        if vehicles > 3:
            continue
        least = min(
            sum(
                max(0, sum(length for length, by in zip(lengths, owners, strict=True) if by == k) - 10)
                for k in range(3)
            )
            for owners in product(range(vehicles), repeat=len(lengths))
            if max(map(owners.count, owners)) <= most_trips
        )
        days, excess, proven = share_out(lengths, vehicles, most_trips, 10)
        assert (excess, proven) == (least, True)
        assert sorted(trip for day in days for trip in day) == list(range(len(lengths)))
        assert max(map(len, days)) <= most_trips


def test_the_thesis_s_seven_trips_pair_up_on_four_vehicles():
    assert len(cheapest_days(example(max_trips=2), [175, 211, 134, 154, 207, 264, 114])) == 4


def test_a_sharing_that_is_cut_short_is_not_called_proven():
    lengths = [26 + number / 7 for number in range(30)] + [50, 51, 52]
    assert not share_out(lengths, 11, 4, 90, quota=50).proven


@pytest.mark.parametrize("all_pairs", [500, 0])
def test_with_split_delivery_a_trip_passes_customers_where_that_is_shorter(all_pairs, monkeypatch):
    monkeypatch.setattr("tripblocks.problems.compartments.legs.MOST_FOR_ALL_PAIRS", all_pairs)
    distances = [[0, 1, 50, 50], [1, 0, 1, 50], [50, 1, 0, 1], [50, 50, 1, 0]]
    instance = orders([(0, 0, 0, 1), (0, 0, 0, 1), (0, 0, 4, 1)], distances=distances, split_delivery=True)
    solution = Legs(instance).deliveries([[[(3, 4.0)]]])
    assert solution.routes[0].customers == (1, 2, 3, 2, 1)
    assert check(instance, solution) == pytest.approx(400 + 1.4 * 6)


@pytest.mark.parametrize("method", ["auto", "heuristic", "mip", "branch-and-price"])
@pytest.mark.parametrize(
    ("customer", "reason"),
    [
        ({"x": 1, "y": 0, "demand": 17}, "customer 1 (Mill) orders 17, and a vehicle holds 16"),
        ({"x": 241, "y": 0, "demand": 1}, "customer 1 (Mill) is out of reach: going there and back takes 482 minutes"),
    ],
)
def test_an_impossible_order_is_named(customer, reason, method):
    instance = orders([]).model_copy(update={"customers": [customer | {"product": 1, "name": "Mill"}]})
    result = tripblocks.solve(instance, method=method)
    assert result.status == "infeasible"
    assert any(reason in note for note in result.notes)
    relaxed = instance.model_copy(update={"overtime": True, "split_delivery": True})
    assert tripblocks.solve(relaxed).status == "optimal"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"compartments": []}, "compartments"),
        ({"compartments": [4, 0]}, "compartments"),
        ({"compartments": list(range(1, 12))}, "their number is limited to 10"),
        ({"shift": 0}, "shift"),
        ({"max_trips": 0}, "max_trips"),
        ({"customers": [{"x": 1, "y": 1, "demand": 1, "product": 0}]}, "should be a name, or a whole number from 1"),
        ({"customers": [{"x": 1, "y": 1, "demand": 1e9, "product": 1}], "split_delivery": True}, "share a unit"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(InputError, match=message):
        tripblocks.instance(orders(THREE).model_dump() | change)


def test_the_generator_follows_the_thesis_s_design():
    large, small = generate(customers=2000, min_demand=4, max_demand=12, seed=3), generate(customers=10, seed=3)
    assert {customer.demand for customer in large.customers} == set(range(4, 13))
    assert large.products == (1, 2, 3, 4)
    assert [(each.point, each.product) for each in small.customers] == [
        (each.point, each.product) for each in large.customers[:10]
    ]
    points = np.array([customer.point for customer in large.customers])
    counts = np.sort(np.histogram2d(*points.T, bins=4, range=[[-100, 100]] * 2)[0].ravel())
    assert counts.sum() == 2000
    assert counts[-4:].mean() / counts[:-4].mean() == pytest.approx(4, rel=0.15)
    with pytest.raises(InputError, match="max_demand"):
        generate(min_demand=5, max_demand=4)


def test_tables_give_the_loading_plan_and_the_parts_of_split_orders():
    instance = orders([(30, 0, 5, "oats"), (0, 40, 9, "bran")], compartments=[2, 7, 4], split_delivery=True)
    trips, loading, *_ = tables(instance, plan((1, [1, 2], [4, 9]), (2, [1], [1])))
    assert trips.rows[0] == [1, 1, "1 (4 of 5), 2", 13, 120]
    assert [row[2:] for row in loading.rows[:3]] == [[1, 2, "bran", 2], [2, 7, "bran", 7], [3, 4, "oats", 4]]
    assert [row[4] for row in loading.rows[3:]] == ["empty", "oats", "empty"]


def test_the_command_line_solves_checks_and_plots(command, scratch):
    ran = command("solve examples/compartments.json --set max_trips=2 --out result.json --plot map.png")
    assert ran.status == 0 and "objective 3343" in ran.out
    assert (scratch / "map.png").stat().st_size > 10_000
    assert command("check examples/compartments.json result.json --set max_trips=2").status == 0
    assert command("check examples/compartments.json result.json").status != 0
