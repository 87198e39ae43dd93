"""Maps of routes: one panel, or one per day."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.linalg import eigh

from ...problems.routing.network import DepotInstance
from ...problems.routing.periodic import PeriodicInstance, PeriodicSolution
from ...runtime.arrays import Floats
from ..figures import colour, new_figure, plain

MOST_LABELS = 60
MOST_LEGEND_ENTRIES = 12
LONGEST_LABEL = 18

Panel = Sequence[tuple[int, Sequence[int]]]
"""Routes as (number, customers). Routes with one number, such as the trips of a vehicle, share a colour."""


def route_map(instance: DepotInstance, solution: Any) -> Figure:
    """One panel. Customers that no route visits are hollow."""
    return panel_map(instance, {"": [(number, route.customers) for number, route in enumerate(solution.routes, 1)]})


def day_map(instance: PeriodicInstance, solution: PeriodicSolution) -> Figure:
    """One panel per day. Customers that are not visited on a day are hollow."""
    panels: dict[str, list[tuple[int, Sequence[int]]]] = {f"day {day}": [] for day in range(1, instance.days + 1)}
    for route in solution.routes:
        panel = panels[f"day {route.day}"]
        panel.append((route.vehicle or len(panel) + 1, route.customers))
    return panel_map(instance, panels, "vehicle")


def panel_map(instance: DepotInstance, panels: Mapping[str, Panel], noun: str = "route") -> Figure:
    columns = len(panels) if len(panels) <= 3 else math.ceil(math.sqrt(len(panels)))
    rows = math.ceil(len(panels) / columns)
    side = 7.0 if len(panels) == 1 else min(4.2, 24 / columns)
    figure, points = new_figure(side * columns + 1.2, side * rows + 0.5), positions(instance)
    lengths = {title: sum(instance.route_length(stops) for _, stops in panel) for title, panel in panels.items()}
    lines = {}
    for place, (title, panel) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, place)
        for number, customers in panel:
            lines[number] = draw_route(axes, points[[0, *customers, 0]], number)
        _draw_sites(axes, instance, points, {node for _, customers in panel for node in customers})
        axes.set_title(title and f"{title}: distance {lengths[title]:,.6g}", fontsize=10)
    if 0 < len(lines) <= MOST_LEGEND_ENTRIES:
        numbers = sorted(lines)
        names = [f"{noun} {number}" for number in numbers]
        figure.legend([lines[number] for number in numbers], names, loc="outside right center", frameon=False)
    figure.suptitle(plain(f"{instance.name or instance.problem}: distance {sum(lengths.values()):,.7g}"))
    return figure


def draw_route(axes: Axes, path: Floats, number: int) -> Any:
    """A line through the rows (x, y) of `path`, with an arrow on its first leg. Returns the line, for a legend."""
    shade = colour(number - 1)
    (line,) = axes.plot(*path.T, color=shade, linewidth=1.4, zorder=1)
    start, end = path[:2]
    arrow = {"arrowstyle": "-|>", "color": shade, "linewidth": 0, "mutation_scale": 13}
    axes.annotate("", 0.4 * start + 0.6 * end, start, arrowprops=arrow, zorder=1)
    return line


def positions(instance: DepotInstance) -> Floats:
    """The coordinates by node, or else points that keep the distances as well as a plane can (classical scaling)."""
    if _has_coordinates(instance):
        return np.array([site.point for site in instance.sites], dtype=float)
    count = len(instance.sites)
    if count == 1:
        return np.zeros((1, 2))
    squares = ((instance.matrix + instance.matrix.T) / 2) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = eigh(-centred / 2, subset_by_index=[count - 2, count - 1])
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0)))[:, ::-1]


def _has_coordinates(instance: DepotInstance) -> bool:
    return all(site.x is not None for site in instance.sites)


def _draw_sites(axes: Axes, instance: DepotInstance, points: Floats, visited: set[int]) -> None:
    customers = range(1, len(points))
    faces = ["0.2" if node in visited else "white" for node in customers]
    size = 18 if len(customers) <= 200 else 5
    axes.scatter(points[1:, 0], points[1:, 1], s=size, facecolors=faces, edgecolors="0.4", linewidths=0.7, zorder=2)
    axes.scatter(points[0, 0], points[0, 1], s=70, marker="s", color="black", zorder=3)
    for node in customers if len(customers) <= MOST_LABELS else ():
        label, shade = plain(instance.label(node)[:LONGEST_LABEL]), "0.1" if node in visited else "0.55"
        axes.annotate(label, points[node], (3, 3), textcoords="offset points", fontsize=7, color=shade)
    axes.set_aspect("equal", adjustable="datalim")
    axes.tick_params(labelsize=7)
    if not _has_coordinates(instance):
        axes.set(xticks=[], yticks=[], xlabel="positions estimated from the distances")
