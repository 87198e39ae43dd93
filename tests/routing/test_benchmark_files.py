"""Cordeau, VRPLIB and Solomon files, clean and as found in the wild."""

import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tripblocks
from tripblocks.formats.benchmark.detect import parse_benchmark
from tripblocks.formats.benchmark.sol import format_sol, parse_sol
from tripblocks.problems.routing.instance import Route, RoutingSolution
from tripblocks.problems.routing.periodic import PeriodicSolution
from tripblocks.runtime.errors import InputError

HEAD = "NAME : tiny\nTYPE : CVRP\nDIMENSION : 4\nCAPACITY : 10\n"
COORDINATES = "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4.5\n3 6 8\n4 0 5\n"
DEMANDS = "DEMAND_SECTION\n1 0\n2 4\n3 5\n4 6\nDEPOT_SECTION\n1\n-1\nEOF\n"
VRPLIB = HEAD + COORDINATES + DEMANDS
SOLOMON = """tiny

VEHICLE
NUMBER     CAPACITY
  2         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0    0     0     0   99    0
    1      3    4.5   4    10   20    2
    2      6    8     5     0   50    2
"""
CORDEAU = "1 2 2 3\n50 10\n50 10\n50 10\n0 0 0 0 0 0 0\n1 3 4.5 1 4 1 2 4 1\n2 6 8 0 5 2 1 6\n"
MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
LAYOUTS = {
    "FULL_MATRIX": "9 1 2 3 1 9 4 5 2 4 9 6 3 5 6 9",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_COL": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
}


def explicit(layout, numbers):
    return f"{HEAD}EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\n{DEMANDS}"


def read(text):
    return tripblocks.instance(parse_benchmark(text))


def test_vrplib():
    instance = read(VRPLIB)
    assert (instance.problem, instance.name, instance.rounding, instance.capacity) == ("routing", "tiny", "nearest", 10)
    assert [(each.x, each.y, each.demand) for each in instance.customers] == [(3, 4.5, 4), (6, 8, 5), (0, 5, 6)]


def test_vrplib_with_fleet_duration_windows_or_prizes():
    limited = read("VEHICLES: 2\nDISTANCE: 40\nSERVICE_TIME: 3\n" + VRPLIB)
    assert (limited.vehicles, limited.max_duration, limited.nodes.service.tolist()) == (2, 40, [0, 3, 3, 3])
    timed = read(HEAD + COORDINATES + "TIME_WINDOW_SECTION\n1 0 90\n2 1 9\n3 2 20\n4 3 30\n" + DEMANDS)
    assert timed.nodes.due.tolist() == [90, 9, 20, 30]
    prizes = parse_benchmark(
        HEAD.replace("CVRP", "CPTP") + COORDINATES + "PRIZE_SECTION\n1 0\n2 7\n3 8\n4 9\n" + DEMANDS
    )
    assert (prizes["problem"], prizes["rounding"], prizes["customers"][0]["profit"]) == ("profitable-tour", "none", 7)


def test_solomon():
    instance = read(SOLOMON)
    assert (instance.rounding, instance.vehicles, instance.capacity, instance.depot.due) == ("floor-tenths", 2, 10, 99)
    assert [(each.ready, each.due, each.service) for each in instance.customers] == [(10, 20, 2), (0, 50, 2)]
    assert (
        read(SOLOMON.replace("VEHICLE\nNUMBER     CAPACITY\n  2         10", "CAPACITY: 10\nVEHICLE NUMBER 2"))
        == instance
    )


def test_cordeau():
    instance = read(CORDEAU)
    assert (instance.days, instance.vehicles, instance.max_duration, instance.rounding) == (3, 2, 50, "none")
    assert [each.patterns for each in instance.customers] == [((1,), (3,)), ((1, 2),)]
    timed = read("4 2 1 1\n0 10\n0 0 0 0 0 0 0 0 99\n1 3 4 1 4 1 1 1 5 20\n")
    assert (timed.problem, timed.nodes.due.tolist()) == ("routing", [99, 20])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_matrix_layout_at_any_width(layout):
    words = LAYOUTS[layout].split()
    for width in (1, 4, 5, 99):
        wrapped = "\n".join(" ".join(words[start : start + width]) for start in range(0, len(words), width))
        assert read(explicit(layout, wrapped)).matrix.tolist() == MATRIX


def test_a_depot_that_is_not_node_one_moves_to_the_front():
    def moved(text):
        return read(text.replace("1 0\n2 4\n3 5", "1 5\n2 4\n3 0").replace("1\n-1", "3\n-1"))

    instance = moved(VRPLIB)
    assert instance.depot.point == (6, 8)
    assert [(each.name, each.demand) for each in instance.customers] == [("node 1", 5), ("node 2", 4), ("node 4", 6)]
    one_way = moved(explicit("FULL_MATRIX", " ".join(map(str, range(16)))))
    assert one_way.distances == ((0, 8, 9, 11), (2, 0, 1, 3), (6, 4, 0, 7), (14, 12, 13, 0))


SAME = {
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old line ends": lambda text: text.replace("\n", "\r"),
    "empty rows and a mark": lambda text: "\ufeff" + text.replace("\n", "\n \n"),
    "tabs": lambda text: re.sub(" +", "\t", text),
    "semicolons": lambda text: re.sub(r"(?<=\d) +", ";", text),
    "commas": lambda text: re.sub(r"(?<=\d) +", ",", text),
    "decimal comma": lambda text: text.replace("4.5", "4,5"),
    "lower case": str.lower,
    "title": lambda text: "Deliveries in March\n" + text,
    "title with a year first": lambda text: "2024 deliveries\n" + text,
    "comment": lambda text: "# made on 1 May\n" + text,
}


@pytest.mark.parametrize("change", SAME)
@pytest.mark.parametrize("text", [VRPLIB, SOLOMON, CORDEAU], ids=["vrplib", "solomon", "cordeau"])
def test_another_way_of_saving_reads_the_same(text, change):
    assert read(SAME[change](text)) == read(text)


@pytest.mark.parametrize(
    "text",
    [
        VRPLIB.replace("_SECTION", "_SECTION :"),
        VRPLIB.replace(" : ", " "),
        VRPLIB.replace("EOF\n", ""),
        VRPLIB.replace("DEPOT_SECTION\n1\n-1\n", ""),
        VRPLIB.replace("2 4\n3 5", "3 5\n2 4"),
        COORDINATES + "CAPACITY: 10\n" + DEMANDS.replace("EOF", "DIMENSION: 4\nNAME: tiny"),
        "COMMENT : Bulh\xf5es \x85 5 trucks: best\nAUTHOR: me\nBEST_DISTANCE: 31\nDISPLAY_DATA_TYPE: NO_DISPLAY\n"
        + VRPLIB,
    ],
)
def test_vrplib_in_the_wild(text):
    assert read(text) == read(VRPLIB)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VRPLIB.replace("DEPOT_S", "BACKHAUL_SECTION\n2\nDEPOT_S"), "line 16: BACKHAUL_SECTION is not modelled"),
        ("VEHICLES_MAX_DISTANCE: 9\n" + VRPLIB, "line 1: VEHICLES_MAX_DISTANCE is not modelled"),
        (VRPLIB.replace("CVRP", "OVRP"), "line 2: TYPE OVRP is not modelled"),
        (VRPLIB.replace("EUC_2D", "GEO"), "line 5: EDGE_WEIGHT_TYPE GEO"),
        (VRPLIB.replace("N : 4", "N : 5"), "line 6: NODE_COORD_SECTION has 4 rows, but DIMENSION is 5"),
        (VRPLIB.replace("N : 4", "N : 999999999"), "line 3: .* the limit is 5,000"),
        (VRPLIB.replace("3 5\n", "2 5\n"), "line 14: node 2 is given twice"),
        (VRPLIB.replace("3 6 8", "3 6 8 1"), "line 9: expected 3 numbers"),
        (VRPLIB.replace("3 6 8", "3 6 nan"), "line 9: 'nan' is not a number"),
        (VRPLIB.replace("3 5\n", "3 1,500\n"), "line 14: .* decimals or thousands"),
        (VRPLIB.replace("1\n-1", "1\n2\n-1"), "line 16: DEPOT_SECTION lists 2 depots"),
        (VRPLIB.replace("CAPACITY : 10\n", ""), "has no CAPACITY"),
        ("CAPACITY: 12\n" + VRPLIB, "line 5: CAPACITY is given twice"),
        (VRPLIB + "5 1 1\n", "line 20: there is data after EOF"),
        (explicit("LOWER_ROW", "1 2 3"), "line 7: .* has 3 numbers, but LOWER_ROW with DIMENSION 4 needs 6"),
        (SOLOMON.replace("    1      3", "    7      3"), "line 11: expected the row of node 1"),
        (SOLOMON.replace("50    2", "50"), "line 12: expected 7 numbers"),
        (SOLOMON.replace("READY TIME  DUE DATE", "DUE DATE  READY TIME"), "line 8: expected the columns"),
        (CORDEAU.replace("1 2 2 3", "1 2 3 3"), "line 1: 3 customers and the depot need 4 rows"),
        (CORDEAU.replace("1 2 2 3", "2 2 2 3"), "line 1: Cordeau type 2 .several depots."),
        (CORDEAU.replace("50 10\n0", "50 12\n0"), "line 4: .* differs between days"),
        (CORDEAU.replace("2 1 6", "2 2 6"), "line 7: the row announces 2 patterns and has 1"),
        (CORDEAU.replace("2 1 6", "2 1 7"), "line 7: pattern 7 has 3 visits"),
        (CORDEAU.replace("2 1 6", "2 1 9"), "line 7: pattern 9 does not fit in 3 days"),
    ],
)
def test_faults_name_their_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_benchmark(text)


@pytest.mark.parametrize(
    "text", ["", '{"name": "DEMAND_SECTION"}', "x,y,demand,due\n1,2,3,4\n5,6,7,8\n", "param p :=\n1 2 3 4\n5 6\n;"]
)
def test_other_formats_are_left_alone(text):
    assert parse_benchmark(text) is None


def test_solutions_go_out_and_come_back():
    plain = RoutingSolution(routes=[{"customers": [2, 1]}, {"customers": [3]}])
    assert format_sol(plain, 31.0) == "Route #1: 2 1\nRoute #2: 3\nCost 31\n"
    weekly = PeriodicSolution(routes=[{"customers": [2, 1], "day": 3}, {"customers": [3], "day": 1, "vehicle": 2}])
    for solution in (plain, weekly):
        fields = parse_sol(format_sol(solution, 12.25))
        assert (type(solution)(**fields["solution"]), fields["objective"]) == (solution, 12.25)
    wild = parse_sol("route 1 : 0 2 1 0\nRoute #2: 3\nRoute #3:\nTime 4.2\ncost: 31")
    assert (RoutingSolution(**wild["solution"]), wild["objective"]) == (plain, 31)


def test_solutions_that_the_format_cannot_hold_are_refused():
    class SplitRoute(Route):
        amounts: tuple[float, ...]

    class Split(RoutingSolution):
        routes: tuple[SplitRoute, ...]

    with pytest.raises(InputError, match=r"save it as \.json"):
        format_sol(Split(routes=[{"customers": [1], "amounts": [2]}]), 1)
    with pytest.raises(InputError, match="line 1: the route passes through the depot"):
        parse_sol("Route #1: 1 0 2")


WORDS = ["", "\n", "-1", "0", "1", "5", "2.5", "1e400", "9" * 30, "9" * 5000, ":", ";", ",", "²", "٣", "EOF", "x"]
WORDS += ["DEPOT_SECTION", "TYPE", "\nDIMENSION: 1\n", "\nVEHICLES\n", "\nEDGE_WEIGHT_SECTION", '"', "\x00"]
SAMPLES = [VRPLIB, SOLOMON, CORDEAU, explicit("LOWER_ROW", "1 2 4 3 5 6"), "Route #1 day 2: 1 2\nCost 3\n"]


@st.composite
def damaged(draw):
    pieces = re.split(r"(\s+)", draw(st.sampled_from(SAMPLES)))
    for _ in range(draw(st.integers(1, 4))):
        start, length = draw(st.integers(0, len(pieces))), draw(st.sampled_from([0, 1, 1, 1, 4, 999]))
        pieces[start : start + length] = [draw(st.sampled_from(WORDS) | st.text(max_size=3))]
    return "".join(pieces)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(damaged())
def test_a_damaged_file_gives_an_instance_or_a_clear_error(text):
    with suppress(InputError):
        assert set(parse_sol(text)) == {"solution", "objective"}
    with suppress(InputError):
        fields = parse_benchmark(text)
        assert fields is None or tripblocks.instance(fields).matrix.min() == 0
