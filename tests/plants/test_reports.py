import pytest
from support.plants import plants

from tripblocks.problems.plants.solution import schedule_of
from tripblocks.reports.figures import save_figure
from tripblocks.reports.plants.gantt import gantt
from tripblocks.reports.plants.tables import tables

NAMED = plants([3, 8, 4], [2, 5], 2, job_names=["bolt", "$\\nut$", "cog"], plant_names=["Ayr", "Rye"], name="$x")
SCHEDULE = schedule_of([(1, [1]), (1, []), (2, [3, 2])])


def test_the_tables_give_every_time_and_use_the_names():
    trips, jobs = tables(NAMED, SCHEDULE)
    assert trips.rows == [
        (1, "Ayr", "bolt", 0, 2, 1, 5, 5),
        (2, "Ayr", "(empty)", 5, 7, 0, 9, 0),
        (3, "Rye", "cog, $\\nut$", 9, 14, 0, 19, 38),
    ]
    assert jobs.rows == [("bolt", "Ayr", 0, 3, 1, 5), ("cog", "Rye", 0, 4, 3, 19), ("$\\nut$", "Rye", 4, 12, 3, 19)]


def test_the_chart_has_a_row_per_plant_and_the_truck(tmp_path):
    figure = gantt(NAMED, SCHEDULE)
    save_figure(figure, tmp_path / "chart.svg")
    axes = figure.axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["Ayr (d = 2)", "Rye (d = 5)", "Truck"]
    assert {"bolt", "cog", "to Rye", "2 jobs", "empty"} <= {text.get_text() for text in axes.texts}
    assert [(wait.get_x(), wait.get_width()) for wait in axes.patches] == [(2, 1)]


@pytest.mark.filterwarnings("error")
def test_a_schedule_of_no_length_is_drawn(tmp_path):
    save_figure(gantt(plants([], [0], 1), schedule_of([])), tmp_path / "chart.png")
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")
