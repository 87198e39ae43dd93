import json
from io import BytesIO
from pathlib import Path

import pytest
from support.zones import CORNER_CASES, line, plan

import tripblocks
from tripblocks.heuristics.zones.nearest import nearest_neighbour
from tripblocks.reports.zones.plot import plot
from tripblocks.reports.zones.tables import tables
from tripblocks.runtime.budget import Budget

NAME = r"$\oops$ <b>"


def named(instance):
    fields = instance.model_dump()
    for kind in ("supply_points", "waiting_stations", "customers"):
        fields[kind][0]["name"] = f"{NAME} {kind}"
    return tripblocks.instance(fields | {"name": NAME})


def test_the_workday_lists_every_stop_with_its_times_and_name():
    trips, totals, stops = tables(named(line(0, [(25, 20)])), plan((1, 1, [1], 1), (1, 2, [2])))
    assert [row[-1] for row in trips.rows] == [60, 5]
    assert totals.rows == [[2, 65, 1, 0, 1]]
    assert [row[1:] for row in stops.rows] == [
        ("load", f"{NAME} supply_points", 0, 2),
        ("serve", f"{NAME} customers", 12, 17),
        ("wait at station", f"{NAME} waiting_stations", 42, 75),
        ("load", "2", 100, 102),
        ("serve", "2", 107, 112),
    ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("instance", [named(line(0, [(25, 20)])), CORNER_CASES["nothing at all"]])
def test_the_figure_has_a_map_and_a_timeline(instance):
    figure = plot(instance, nearest_neighbour(instance, Budget()))
    figure.savefig(BytesIO(), format="png", dpi=30)
    _, timeline = figure.axes
    assert len(timeline.collections) == (4 if instance.customers else 0)


def test_the_command_line_solves_and_checks_the_example(scratch, command):
    result = json.loads(command("solve examples/zones.json --json --out result.json").out)
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(1036.303, abs=1e-3))
    assert (result["measures"]["direct_moves"], result["measures"]["station_moves"]) == (1, 1)
    assert command("check examples/zones.json result.json").status == 0


def test_a_shipped_study_shows_that_stations_save_distance(scratch, command):
    study = Path("examples/studies/zones-stations.toml")
    small = study.read_text().replace('["A1", "A2"]', '"A1"\ncustomers = 20').replace("seeds = 3", "seeds = 1")
    study.write_text(small)
    assert command(f"batch {study} --out runs.sqlite --workers 1").status == 0
    table = command("report runs.sqlite --format md").out.partition("Number of waiting stations")[2]
    rows = [[cell.strip() for cell in row.split("|")[1:-1]] for row in table.splitlines()]
    distances = {row[0]: float(row[2]) for row in rows if len(row) == 8 and row[0] in ("1", "50")}
    assert distances["50"] < distances["1"]
