"""A Gantt chart of the plants and the truck."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...problems.plants.instance import MultiPlant
from ...problems.plants.solution import Schedule
from ...problems.plants.timeline import Timeline
from ..figures import colour, new_figure, plain
from .tables import job_runs

WIDTH = 11
BAR = 0.6
# About how many characters of a label fit across the whole time axis.
CHARACTERS_ACROSS = 135
MOST_PLANTS_SHOWN = 12
LONGEST_NAME = 28
EMPTY = "0.88"


def gantt(instance: MultiPlant, schedule: Schedule) -> Figure:
    """One row per plant, and one for the truck. A job has the colour of the trip that fetches it."""
    timeline = Timeline.of(instance, schedule)
    visited = sorted({trip.plant for trip in timeline.trips})
    plants = list(timeline.work) if instance.plants <= MOST_PLANTS_SHOWN else visited
    rows = {plant: row for row, plant in enumerate(plants)}
    figure = new_figure(WIDTH, min(40, 2 + 0.55 * len(rows)))
    axes = figure.add_subplot()
    axes.set_xlim(0, 1.01 * timeline.clock or 1)
    _draw_plants(axes, timeline, rows)
    _draw_truck(axes, timeline, len(rows))
    labels = [f"{_plant_label(instance, plant)} (d = {instance.distances[plant - 1]:g})" for plant in plants]
    axes.set_yticks(range(len(rows) + 1), [*map(plain, labels), "Truck"])
    axes.set_ylim(len(rows) + 0.6, -0.6)
    axes.set_xlabel("time")
    axes.spines[["top", "right"]].set_visible(False)
    title = f"{instance.variant}, sum of delivery times {timeline.cost:,.10g}"
    axes.set_title(plain(f"{instance.name}: {title}" if instance.name else title), loc="left", fontsize=11, wrap=True)
    _add_legend(figure, axes)
    return figure


def _draw_plants(axes: Axes, timeline: Timeline, rows: dict[int, int]) -> None:
    for run in job_runs(timeline):
        _bar(axes, rows[run.plant], run.starts, run.ends, timeline.instance.job_name(run.job), _tint(run.trip, 0.45))
    for number, trip in enumerate(timeline.trips, 1):
        if trip.jobs:
            top = rows[trip.plant] - BAR / 2 - 0.08
            axes.plot(trip.departs, top, "v", color=_tint(number, 0), markersize=6)


def _draw_truck(axes: Axes, timeline: Timeline, row: int) -> None:
    instance = timeline.instance
    for number, trip in enumerate(timeline.trips, 1):
        outward, homeward = (_tint(number, 0.8), _tint(number, 0.45)) if trip.jobs else (EMPTY, EMPTY)
        load = {0: "empty", 1: "1 job"}.get(len(trip.jobs), f"{len(trip.jobs)} jobs")
        _bar(axes, row, trip.leaves, trip.arrives, f"to {instance.plant_name(trip.plant)}", outward)
        _bar(axes, row, trip.departs, trip.delivers, load, homeward)
        if trip.wait:
            axes.barh(row, trip.wait, BAR, trip.arrives, color="white", edgecolor="0.35", hatch="////", linewidth=0)
        if trip.jobs:
            axes.plot(trip.delivers, row + BAR / 2 + 0.08, "^", color=_tint(number, 0), markersize=6)


def _bar(axes: Axes, row: int, start: float, end: float, label: str, face: str | tuple[float, ...]) -> None:
    """A label is left out where it would not fit."""
    room = (end - start) / axes.get_xlim()[1] * CHARACTERS_ACROSS
    axes.broken_barh([(start, end - start)], (row - BAR / 2, BAR), facecolor=face, edgecolor="white", lw=min(1, room))
    if room >= len(label):
        axes.text((start + end) / 2, row, plain(label), ha="center", va="center", fontsize=8, in_layout=False)


def _tint(trip: int, whiteness: float) -> tuple[float, ...]:
    """Grey is kept for empty runs, so the palette's grey is skipped."""
    red, green, blue, _ = colour((0, 1, 2, 3, 4, 5, 6, 8, 9)[(trip - 1) % 9])
    return tuple(part + (1 - part) * whiteness for part in (red, green, blue))


def _plant_label(instance: MultiPlant, plant: int) -> str:
    name = instance.plant_name(plant) if instance.plant_names else f"Plant {plant}"
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"


def _add_legend(figure: Figure, axes: Axes) -> None:
    marks = [
        axes.plot([], [], mark, color="0.35", label=name)[0] for mark, name in (("v", "pick-up"), ("^", "delivery"))
    ]
    waiting = Patch(facecolor="white", edgecolor="0.35", hatch="////", linewidth=0, label="truck waits")
    figure.legend(handles=[*marks, waiting], loc="outside lower right", ncols=3, frameon=False, fontsize=8)
