import json

import pytest
from support.service import selective

import tripblocks
from tripblocks import InputError, InvalidSolution

SITES = [(3, 4, 6, 20, {"name": "Mill"}), (0, 2, 6, 1), (0, -9, 2, 5, {"required": True})]
VRPLIB = """NAME : six
TYPE : CVRP
DIMENSION : 7
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 50 0
2 0 0
3 0 3
4 2 1
5 99 0
6 97 2
7 98 4
DEMAND_SECTION
1 0
2 1
3 2
4 3
5 4
6 5
7 6
DEPOT_SECTION
1
-1
EOF
"""


def routes(*customers):
    return {"routes": [{"customers": each} for each in customers]}


def test_the_two_objectives_add_up_to_all_profits():
    solution = routes([1], [3])
    assert tripblocks.check(selective("profitable-tour", SITES), solution) == 25 - 28
    assert tripblocks.check(selective("service-level", SITES, [0.6]), solution) == 28 + 1


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        (routes([1]), "customer 3 is required"),
        (routes([1, 3], [1]), r"customer 1 \(Mill\) is visited 2 times"),
        (routes([3]), "group 1 has a visited weight of 1, and its level needs 1.8"),
        (routes([1, 2, 3]), "over the capacity"),
        (routes([3], [4]), "no customer 4"),
    ],
)
def test_the_checker_names_the_broken_rule(solution, message):
    with pytest.raises(InvalidSolution, match=message):
        tripblocks.check(selective("service-level", SITES, [0.6]), solution)


@pytest.mark.parametrize(("level", "quota"), [(0, 0), (0.55, 11), (0.56, 12), (1, 20)])
def test_a_quota_is_rounded_up_but_not_for_noise(level, quota):
    assert selective("service-level", [(1, 1, 1, 1)] * 20, [level]).quotas == (quota,)


def test_the_cost_step_covers_the_profits():
    def step(profit):
        return selective("profitable-tour", [(3, 4, 1, profit)], rounding="nearest").cost_step()

    assert (step(7), step(7.25), step(1 / 3)) == (1, 0.25, None)


@pytest.mark.parametrize(
    ("more", "levels", "message"),
    [
        ({"group": 2}, [1], "customer 1 is in group 2, but service_levels has 1"),
        ({}, [1.5], "service_levels"),
        ({"weight": -1}, [1], "weight"),
        ({"required": "maybe"}, [1], "required"),
    ],
)
def test_bad_input_is_named(more, levels, message):
    with pytest.raises(InputError, match=message):
        selective("service-level", [(1, 1, 1, 1, more)], levels)


@pytest.mark.parametrize(
    ("sites", "level", "reason"),
    [
        ([(1, 1, 11, 0, {"required": True})], 0, "are required, customer 1 orders 11"),
        ([(1, 1, 6, 0)] * 2, 1, "the levels call for, the orders come to at least 12"),
        ([(1, 1, 11, 0), (1, 1, 11, 0), (1, 1, 1, 0)], 0.6, "group 1 needs a weight of 2"),
        ([(1, 1, 6, 0)] * 4, 0.5, "at least 2 routes"),
    ],
)
def test_counting_gives_the_reason_for_infeasibility(sites, level, reason):
    result = tripblocks.solve(selective("service-level", sites, [level], vehicles=1), method="heuristic")
    assert result.status == "infeasible"
    assert reason in result.notes[0]


def test_groups_are_added_to_a_vrplib_file(command, scratch):
    (scratch / "six.vrp").write_text(VRPLIB)
    ran = command("generate service-level --source six.vrp --groups 2 --grouping clustered --levels 0.5 1 --vehicles 3")
    instance = tripblocks.instance(json.loads(ran.out))
    assert sorted(instance.groups) == [(1, 2, 3), (4, 5, 6)]
    assert [customer.weight for customer in instance.customers] == [1, 2, 3, 4, 5, 6]
    assert (instance.service_levels, instance.vehicles, instance.rounding) == ((0.5, 1), 3, "nearest")


def test_a_source_keeps_its_profits_and_random_groups_are_even(tmp_path):
    tour = tripblocks.generate("profitable-tour", seed=3)
    tripblocks.write(tour, tmp_path / "tour.json")
    made = [tripblocks.generate("service-level", source=tmp_path / "tour.json", groups=5, seed=s) for s in (0, 0, 1)]
    assert made[0] == made[1] != made[2]
    assert made[0].profits.tolist() == tour.profits.tolist()
    assert [len(group) for group in made[0].groups] == [3] * 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--levels 0.1 0.2 0.3", "levels has 3 entries"),
        ("--source examples/plants.json", "this is multi-plant"),
        ("--source examples/plants.json --customers 4", "not both"),
        ("--source nowhere.vrp", "nowhere.vrp"),
    ],
)
def test_the_generator_refuses_bad_settings(command, scratch, options, message):
    ran = command(f"generate service-level {options}")
    assert ran.status == 2 and message in ran.err


def test_the_output_shows_groups_and_who_is_left_out(command, scratch):
    tripblocks.write(selective("service-level", SITES, [0.6]), scratch / "three.json")
    ran = command("solve three.json --method heuristic --plot map.svg")
    assert "Groups" in ran.out and "Not visited" in ran.out and "lost profit 1" in ran.out
    assert "Mill" in (scratch / "map.svg").read_text()
