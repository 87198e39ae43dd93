import math
from itertools import product

import pytest
from support.zones import city, line, plan

import tripblocks
from tripblocks.problems.zones.check import check, measures, workdays
from tripblocks.problems.zones.generate import RECIPES, generate
from tripblocks.problems.zones.instance import infeasibility
from tripblocks.problems.zones.packing import fewest_routes
from tripblocks.runtime.errors import InputError, InvalidSolution

DIRECT = plan((1, 1, [1]), (1, 2, [2]))
BY_STATION = plan((1, 1, [1], 1), (1, 2, [2]))
STATION = [(25, 20)]


def test_a_direct_move_may_use_the_last_customers_whole_window():
    # Service may end as late as 25, so the vehicle can arrive at 55.
    (first, _), *_ = workdays(line(45), DIRECT).values()
    assert (first.starts, first.ends, first.move.arrives) == ((20,), 25, 55)
    assert check(line(45), DIRECT) == 100 + 10 + 30 + 5
    with pytest.raises(InvalidSolution, match="by 55 but may not wait there before 56; it needs a waiting station"):
        check(line(44), DIRECT)


def test_a_station_adds_its_detour_and_holds_the_vehicle_until_it_is_just_in_time():
    instance = line(0, STATION)
    assert check(instance, BY_STATION) == 100 + 10 + 50 + 5
    move = workdays(instance, BY_STATION)[1][0].move
    assert (move.reaches_station, move.leaves_station, move.arrives) == (42, 75, 100)
    expected = {"routes": 2, "distance": 65, "vehicles": 1, "direct_moves": 0, "station_moves": 1}
    assert measures(instance, BY_STATION) == expected


@pytest.mark.parametrize(
    ("instance", "solution", "message"),
    [
        (line(None, opens=46), DIRECT, "reaches supply point 2 at 47, after it opens at 46"),
        (line(None, STATION, opens=66), BY_STATION, "at 67, after it opens at 66"),
        (line(None, opens=0), DIRECT, "both open at 0"),
        (line(None, due=11), DIRECT, "reaches customer 1 at 12, after its due time of 11"),
        (line(None), BY_STATION, "no waiting station 1"),
        (line(None), plan((1, 1, [1])), "customer 2 is not visited"),
        (line(None), plan((1, 1, [1]), (2, 1, [1]), (1, 2, [2])), "customer 1 is visited 2 times"),
        (line(None), plan((1, 1, [1, 2])), "customer 2, which is in zone 2"),
        (line(None), plan((1, 1, [1]), (1, 3, [2])), "no zone 3"),
        (line(None), plan((1, 1, [1, 3]), (1, 2, [2])), "no customer 3"),
        (line(None), plan((1, 1, [1]), (1, 2, [2]), (2, 2, [])), "vehicle 2 in zone 2 is empty"),
        (city([(0, 0, 0)], [(1, 0, 1, 6)] * 2), plan((1, 1, [1, 2])), "carries 12, over the capacity of 10"),
    ],
)
def test_the_checker_names_the_broken_rule(instance, solution, message):
    with pytest.raises(InvalidSolution, match=message):
        check(instance, solution)


def test_customers_that_cannot_be_served_are_named():
    late = line(None, due=11)
    named = late.model_copy(update={"customers": [late.customers[0].model_copy(update={"name": "Mill"})]})
    assert infeasibility(named).startswith(
        "customer 1 (Mill) is due by 11, but a vehicle from supply point 1 arrives at 12"
    )
    assert infeasibility(city([(0, 0, 0)], [(1, 0, 1, 11)] * 5)).endswith("of 10; and 2 more cannot be served")
    assert infeasibility(line(None, due=12)) is None


def test_a_customer_needs_a_zone_that_exists():
    with pytest.raises(ValueError, match="customer 1 is in zone 2, but supply_points has 1 entries"):
        city([(0, 0, 0)], [(1, 0, 2, 1)])


def test_instances_compare_by_their_data_after_a_solver_has_read_them():
    one, other = line(0), line(0)
    assert one.network is not other.network
    assert one == other
    assert math.isinf(one.network.legs[1, 2])
    assert one.with_unlimited_waiting().network.legs[1, 2] == 30


def test_the_bin_packing_bound_is_valid_and_beats_the_total_demand():
    def bound(demands):
        return fewest_routes(city([(0, 0, 0)], [(1, 0, 1, demand) for demand in demands]).network, 1)

    def fewest(demands):
        for count in range(1, 5):
            for bins in product(range(count), repeat=4):
                if all(sum(d for d, b in zip(demands, bins, strict=True) if b == k) <= 10 for k in range(count)):
                    return count
        return None

    for demands in product((0, 3, 5, 7, 8), repeat=4):
        assert max(1, math.ceil(sum(demands) / 10)) <= bound(demands) <= fewest(demands)
    assert bound((8, 8, 8, 3)) == 4


@pytest.mark.parametrize("family", ["A1", "B2", "D1", "D6"])
def test_the_generator_follows_the_reports_recipe(family):
    instance, (zones, customers, side) = generate(family=family, seed=3), RECIPES[family]
    small = family.startswith("D")
    assert (len(instance.supply_points), len(instance.customers)) == (zones, customers)
    assert len(instance.waiting_stations) == (0 if small else customers // 100)
    assert {point.max_wait for point in instance.supply_points} == {None if small else 100}
    assert not small or {len(members) for members in instance.network.members[1:]} == {customers // zones}
    assert all(150 <= c.due - c.ready <= 450 and 5 <= c.demand <= 25 and c.x <= side for c in instance.customers)
    assert infeasibility(instance) is None
    assert instance == generate(family=family, seed=3) != generate(family=family, seed=4)


def test_each_sensitivity_option_changes_only_its_own_part():
    def variant(**options):
        return generate(family="A2", **options)

    base, more = variant(), variant(stations_per_hundred=4, waiting_share=0.25, max_wait=50)
    assert (more.customers, more.waiting_stations[:4]) == (base.customers, base.waiting_stations)
    assert len(more.waiting_stations) == 16
    assert sorted(point.max_wait for point in more.supply_points) == [0] * 6 + [50] * 2
    assert variant(max_wait=math.inf).supply_points == base.with_unlimited_waiting().supply_points
    for wide, narrow in zip(variant(window_factor=2).customers, base.customers, strict=True):
        assert (wide.ready, wide.due) == (narrow.ready, 2 * narrow.due - narrow.ready)
    border = variant(supply_location="border")
    assert all({0, 100} & set(point.point) for point in border.supply_points)
    assert [(c.point, c.zone) for c in border.customers] == [(c.point, c.zone) for c in base.customers]
    assert infeasibility(border) is None


@pytest.mark.parametrize("options", [{"family": "E1"}, {"zones": 0}, {"waiting_share": 2}, {"max_wait": math.nan}])
def test_the_generator_names_a_bad_option(options):
    with pytest.raises(InputError, match=next(iter(options))):
        tripblocks.generate("multi-zone", **options)
