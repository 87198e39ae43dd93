"""A Gantt chart of the plants and the truck."""

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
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
MOST_JOBS_LABELLED = 120
EMPTY = (0.88, 0.88, 0.88)


class Bar(NamedTuple):
    row: int
    start: float
    end: float
    face: tuple[float, ...]
    labels: tuple[str, ...]
    """The first that fits is shown."""


def gantt(instance: MultiPlant, schedule: Schedule) -> Figure:
    """One row per plant, and one for the truck. A job has the colour of the trip that fetches it."""
    timeline = Timeline.of(instance, schedule)
    visited = sorted({trip.plant for trip in timeline.trips})
    plants = list(timeline.work) if instance.plants <= MOST_PLANTS_SHOWN else visited
    rows = {plant: row for row, plant in enumerate(plants)}
    figure = new_figure(WIDTH, min(40, 2 + 0.55 * len(rows)))
    axes = figure.add_subplot()
    axes.set_xlim(0, 1.01 * timeline.clock or 1)
    _draw_bars(axes, [*_job_bars(timeline, rows), *_truck_bars(timeline, len(rows))])
    _draw_events(axes, timeline, rows)
    labels = [f"{_plant_label(instance, plant)} (d = {instance.distances[plant - 1]:g})" for plant in plants]
    axes.set_yticks(range(len(rows) + 1), [*map(plain, labels), "Truck"])
    axes.set_ylim(len(rows) + 0.6, -0.6)
    axes.set_xlabel("time")
    axes.spines[["top", "right"]].set_visible(False)
    title = f"{instance.variant}, sum of delivery times {timeline.cost:,.10g}"
    axes.set_title(plain(f"{instance.name}: {title}" if instance.name else title), loc="left", fontsize=11, wrap=True)
    _add_legend(figure, axes)
    return figure


def _job_bars(timeline: Timeline, rows: dict[int, int]) -> Iterator[Bar]:
    instance = timeline.instance
    for run in job_runs(timeline):
        labels = (instance.job_name(run.job),) if instance.jobs <= MOST_JOBS_LABELLED else ()
        yield Bar(rows[run.plant], run.starts, run.ends, _tint(run.trip, 0.45), labels)


def _truck_bars(timeline: Timeline, row: int) -> Iterator[Bar]:
    for number, trip in enumerate(timeline.trips, 1):
        outward, homeward = (_tint(number, 0.8), _tint(number, 0.45)) if trip.jobs else (EMPTY, EMPTY)
        plant, load = timeline.instance.plant_name(trip.plant), len(trip.jobs)
        yield Bar(row, trip.leaves, trip.arrives, outward, (f"to {plant}", f"→{plant}"))
        words = {0: "empty", 1: "1 job"}.get(load, f"{load} jobs")
        yield Bar(row, trip.departs, trip.delivers, homeward, (words, str(load)))


def _draw_bars(axes: Axes, bars: list[Bar]) -> None:
    """One collection, since an artist for each bar is slow."""
    outlines, line_widths, span = [], [], axes.get_xlim()[1]
    for row, start, end, _, labels in bars:
        top, bottom = row - BAR / 2, row + BAR / 2
        outlines.append([(start, top), (end, top), (end, bottom), (start, bottom)])
        room = (end - start) / span * CHARACTERS_ACROSS
        line_widths.append(min(1, room))
        if label := next((label for label in labels if len(label) <= room), None):
            axes.text((start + end) / 2, row, plain(label), ha="center", va="center", fontsize=8, in_layout=False)
    faces = [bar.face for bar in bars]
    axes.add_collection(PolyCollection(outlines, facecolors=faces, edgecolors="white", linewidths=line_widths))


def _draw_events(axes: Axes, timeline: Timeline, rows: dict[int, int]) -> None:
    """Pick-ups above the plants, deliveries below the truck, and its waits."""
    loaded = {number: trip for number, trip in enumerate(timeline.trips, 1) if trip.jobs}
    trips, colours, gap = loaded.values(), [_tint(number, 0) for number in loaded], BAR / 2 + 0.08
    axes.scatter([trip.departs for trip in trips], [rows[trip.plant] - gap for trip in trips], 30, colours, marker="v")
    axes.scatter([trip.delivers for trip in trips], [len(rows) + gap] * len(trips), 30, colours, marker="^")
    for trip in trips:
        if trip.wait:
            axes.barh(len(rows), trip.wait, BAR, trip.arrives, color="white", edgecolor="0.35", hatch="////", lw=0)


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
    figure.legend(
        handles=[*marks, waiting] if axes.patches else marks,
        loc="outside lower right",
        ncols=3,
        frameon=False,
        fontsize=8,
    )
