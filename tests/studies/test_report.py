"""Summaries, contradictions and the four formats, on made-up outcomes whose figures are worked out by hand."""

import base64
import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from support.studies import filled, outcome, rows, tiny

import tripblocks
from tripblocks.reports.studies.plots import time_ratios
from tripblocks.studies.contradictions import contradictions, departures
from tripblocks.studies.spec import TableSpec
from tripblocks.studies.store import opened
from tripblocks.studies.summary import summary

STUDY = tiny(2, time_limit=15, run=[{"name": "a"}, {"name": "b"}], sweep={"set": {"capacity": [2, 1]}})
OUTCOMES = {
    ("a", 1, 1): outcome(100.0, seconds=1.0, figures={"routes": 3}),
    ("a", 1, 2): outcome(200.0, seconds=7.0, figures={"routes": 4}),
    ("a", 2, 1): outcome(80.0, seconds=1.0),
    ("a", 2, 2): outcome(100.0, seconds=7.0),
    ("b", 1, 1): outcome(100.0, seconds=3.0),
    ("b", 1, 2): outcome(250.0, 200.0, seconds=15.0),
    ("b", 2, 1): outcome(88.0, 79.2, seconds=15.0),
    ("b", 2, 2): {"status": "crashed", "seconds": 0.1, "message": "it fell"},
}


def made_up(factors):
    return OUTCOMES[factors["run"], factors["capacity"], factors["instance_seed"]]


def runs_in(store):
    with opened(store) as source:
        return source.runs()


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return filled(tmp_path_factory.mktemp("report") / "results.sqlite", STUDY, made_up)


def table(store, **spec):
    return [[pytest.approx(cell) for cell in row] for row in summary(runs_in(store), TableSpec(**spec)).rows]


def test_the_standard_columns(store):
    assert table(store) == [
        ["a", 4, 4, 0, 0, 0, 0, 0, 3],  # (2 · 8 · 2 · 8)^¼ - 1
        ["b", 4, 1, 1, 0, 10, 20, 35 / 3, 2**3.5 - 1],  # (4 · 16 · 16 · 16)^¼ - 1, with the crash at its limit
    ]


def test_rows_by_any_factor_field_or_option(store):
    assert table(store, by="capacity", show=["objective", "routes"]) == [["1", 162.5, 3.5], ["2", 268 / 3, None]]
    assert table(store, by=["processing_times", "time_limit"], show="runs") == [["3", "15", 8]]
    with pytest.raises(tripblocks.InputError, match=r"unknown factor 'capacty'\. Did you mean 'capacity'"):
        tripblocks.report(store, by=["capacty"])


def test_savings_pair_each_run_with_its_baseline(store):
    assert table(store, by="capacity", show="saving", baseline={"capacity": 1}, where={"run": "a"}) == [
        ["1", 0],
        ["2", (20 + 50) / 2],
    ]
    assert table(store, by="capacity", across="run", show="excess", baseline="a") == [["1", 12.5], ["2", 10]]
    assert table(store, by=[], across="run", show="proven", pick="most") == [[4, 1, "a"]]
    assert table(store, by="capacity", show=["runs", "objective"], best_of="run") == [["1", 2, 150], ["2", 2, 90]]


def test_a_higher_objective_is_a_saving_where_the_problem_maximises(store):
    runs = [replace(run, maximises=True) for run in runs_in(store)]
    spec = TableSpec(by="run", show=["saving", "to_best"], baseline="a", where={"capacity": 1})
    assert summary(runs, spec).rows == [["a", 0, 10], ["b", 12.5, 0]]


def test_performance_ratios(store):
    ratios = time_ratios(runs_in(store))
    assert ratios["a"].tolist() == [1] * 4 and ratios["b"].tolist() == [3, *[float("inf")] * 3]


@pytest.mark.parametrize(
    ("change", "maximises", "expected"),
    [
        (outcome(100.00005), False, None),
        (outcome(120.0, 101.0), False, "b on .* proves a bound of 101, but a has a checked solution of 100"),
        (outcome(99.0, 90.0), False, "a on .* proves a bound of 100, but b has a checked solution of 99"),
        (outcome(99.0, 101.0), True, None),
        (outcome(101.0, 110.0), True, "a on .* proves a bound of 100, but b has a checked solution of 101"),
        ({"status": "infeasible", "objective": None, "bound": None, "verdict": None}, False, "there is no solution"),
        (outcome(120.0, scope="restricted", model="own"), False, None),
        (outcome(7.0, scope="repriced", model="own", checked_objective=130.0), False, None),
        (outcome(7.0, scope="repriced", model="own", checked_objective=95.0), False, "checked solution of 95"),
        (outcome(120.0, instance_digest="another"), False, None),
        ({"verdict": "fails the check: too heavy"}, False, "its solution fails the check"),
        ({"faults": ["lb9 claims too much"]}, False, "lb9 claims too much"),
    ],
)
def test_contradictions(store, change, maximises, expected):
    first = next(run for run in runs_in(store) if (run.run, run.objective, run.seconds) == ("a", 100, 1))
    first.maximises = maximises
    second = replace(first, configuration="b", **{name: change[name] for name in change.keys() - {"solution", "trace"}})
    found = contradictions([first, second])
    assert [bool(re.search(expected, line)) for line in found] == [True] if expected else not found
    assert bool(departures([first, second])) == (second.scope == "restricted")


def test_every_format_and_the_command_flag_a_contradiction(tmp_path, command):
    study = tiny(1, run=[{"name": "a"}, {"name": "b"}])
    store = filled(tmp_path / "r.sqlite", study, lambda factors: outcome(100.0 if factors["run"] == "a" else 110.0))
    for form in ("md", "tex", "csv"):
        ran = command(f"report '{store}' --format {form}")
        assert ran.status == 0 and "CONTRADICTION" in ran.err and ("CONTRADICTION" in ran.out) == (form != "csv")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_a_users_text_stays_text_and_the_page_loads_nothing(tmp_path):
    name = r"=1|<script>$\x_%&[a](b)$'--"
    study = tiny(1, title=name, run=[{"name": name}, {"name": "_b"}])
    store = filled(tmp_path / "r.sqlite", study, lambda factors: outcome(100.0 if factors["run"] == name else 110.0))
    assert rows(store)[0]["run"] == f"'{name}"
    assert r"| =1\|\<script>\$\\x\_%&[a\](b)\$'-- " in tripblocks.report(store, "md")
    assert r"=1\textbar{}\textless{}script\textgreater{}\$\textbackslash{}x\_\%\&{[}a{]}" in tripblocks.report(
        store, "tex"
    )
    tripblocks.report(store, out=tmp_path / "page.html")
    page = Page((tmp_path / "page.html").read_text(encoding="utf-8"))
    assert name in page.text and "CONTRADICTION" in page.text and "script" not in page.tags
    assert [link.partition(",")[0] for link in page.links] == ["data:image/svg+xml;base64"] * 2
    assert b"Performance profile" in base64.b64decode(page.links[0].partition(",")[2])


def test_a_report_says_what_is_missing_and_keeps_studies_apart(tmp_path):
    store = filled(tmp_path / "r.sqlite", STUDY | {"title": "one", "table": {"show": "vehicles"}}, lambda factors: None)
    assert "still to be made: 8" in tripblocks.report(store) and rows(store) == []
    filled(store, STUDY | {"title": "one", "table": {"show": "vehicles"}}, made_up)
    assert "Table 1 of one is left out: unknown column 'vehicles'" in tripblocks.report(store)
    filled(store, tiny(1, title="two", run={"name": "a"}), lambda factors: outcome())
    assert [row["study"] for row in rows(store)] == ["one"] * 8 + ["two"]
    assert [row["run"] for row in rows(store, by=["configuration"])] == ["one: a", "one: b", "two: a"]
    assert len(rows(store, study="two")) == 1
    with pytest.raises(tripblocks.InputError, match="is the store itself"):
        tripblocks.report(store, out=store)
