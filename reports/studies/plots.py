"""Performance profiles, and solutions and bounds over time."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullFormatter, PercentFormatter

from ...runtime.arrays import Floats
from ...studies.records import StoredRun
from ...studies.summary import best_objectives, excess
from ..figures import colour, new_figure, plain

# Differences between shorter times are noise.
SHORTEST_SECONDS = 0.01
MOST_STEPS = 300
MOST_CURVES = 20
PANELS_PER_ROW = 3
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":")
Runs = Sequence[StoredRun]


def time_ratios(runs: Runs) -> dict[str, Floats]:
    """Dolan and Moré's ratios: each run's time to a proof over the fastest on its case; infinite without a proof."""
    fastest: dict[Any, float] = defaultdict(lambda: math.inf)
    for run in runs:
        if run.proven:
            fastest[run.case] = min(fastest[run.case], max(run.seconds, SHORTEST_SECONDS))
    return _by_configuration(
        runs, lambda run: max(run.seconds, SHORTEST_SECONDS) / fastest[run.case] if run.proven else None
    )


def profiles(runs: Runs) -> Figure:
    best = best_objectives(runs)
    figure = new_figure(11, 7.5)
    (ratio, seconds), (gap, quality) = figure.subplots(2, 2, sharey=True)
    times = _by_configuration(runs, lambda run: max(run.seconds, SHORTEST_SECONDS) if run.proven else None)
    gaps = _by_configuration(runs, lambda run: 0.0 if run.proven else run.gap and 100 * run.gap)
    misses = _by_configuration(runs, lambda run: excess(run, best.get(run.problem_solved)))
    _shares(ratio, time_ratios(runs), 1, "Performance profile", "proven within this multiple of the fastest time")
    _shares(seconds, times, SHORTEST_SECONDS, "Time to a proof", "proven within this many seconds")
    _shares(gap, gaps, 0, "Final gap", "gap of at most this many percent")
    _shares(quality, misses, 0, "Quality of the solution", "within this many percent of the best found")
    for axes in (ratio, gap):
        axes.set_ylabel("share of runs")
    _legend(figure, list(times), dashed=True)
    return figure


def progress(cases: Sequence[Runs], traces: Mapping[int, Sequence[Sequence[Any]]], names: Sequence[str]) -> Figure:
    """One panel for each case: the best solution as a solid line, the bound as a dashed one."""
    columns = min(PANELS_PER_ROW, len(cases))
    rows = math.ceil(len(cases) / columns)
    figure = new_figure(11, 3.1 * rows + 0.7)
    for number, runs in enumerate(cases, 1):
        axes = figure.add_subplot(rows, columns, number)
        for run in runs:
            if run.configuration in names[:MOST_CURVES]:
                _trace(axes, run, traces[run.id], colour(names.index(run.configuration)))
        _zoom(axes, runs)
        axes.set_title(plain(textwrap.fill(runs[0].instance, 150 // columns, max_lines=3)), fontsize=8)
        axes.set_xlabel("seconds", fontsize=9)
        axes.set_xlim(left=0)
        axes.tick_params(labelsize=8)
        axes.grid(alpha=0.25)
    _legend(figure, names, dashed=False)
    return figure


def _by_configuration(runs: Runs, value: Callable[[StoredRun], float | None]) -> dict[str, Floats]:
    values = defaultdict(list)
    for run in runs:
        each = value(run)
        values[run.configuration].append(math.inf if each is None else each)
    return {name: np.sort(each) for name, each in values.items()}


def _shares(axes: Axes, values: dict[str, Floats], least: float, title: str, label: str) -> None:
    """For each configuration, the share of its runs whose value is at most x. A positive `least` starts a log scale."""
    largest = max((each[np.isfinite(each)].max(initial=least) for each in values.values()), default=least)
    right = max(largest * 1.15, 2 * least if least else 0.1)
    for number, each in enumerate(list(values.values())[:MOST_CURVES]):
        steps = np.unique(each[np.isfinite(each)])
        steps = np.concatenate([[least], steps[:: -(len(steps) // MOST_STEPS + 1)][::-1], [right]])
        shares = np.searchsorted(each, steps + 1e-9, side="right") / len(each)
        axes.step(steps, shares, where="post", color=colour(number), linestyle=DASHES[number % len(DASHES)])
    if least:
        axes.set_xscale("log", base=2 if least == 1 else 10)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.set(title=title, xlabel=label, xlim=(least, right), ylim=(-0.02, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(alpha=0.25)


def _trace(axes: Axes, run: StoredRun, trace: Sequence[Sequence[Any]], shade: Any) -> None:
    points = np.array([*trace, (max(run.seconds, trace[-1][0] if trace else 0), run.objective, run.bound)], dtype=float)
    for column, dashes in ((1, "-"), (2, "--")):
        axes.step(points[:, 0], points[:, column], where="post", color=shade, linestyle=dashes, linewidth=1.3)
        axes.plot(points[-1, 0], points[-1, column], "o", color=shade, markersize=3.5)


def _zoom(axes: Axes, runs: Runs) -> None:
    """A first bound of 0 or a poor first solution would flatten all that follows."""
    final = [value for run in runs for value in (run.objective, run.bound) if value is not None]
    if final:
        margin = 0.3 * max(map(abs, final)) or 1
        bottom, top = axes.get_ylim()
        axes.set_ylim(max(bottom, min(final) - margin), min(top, max(final) + margin))


def _legend(figure: Figure, names: Sequence[str], *, dashed: bool) -> None:
    names = names[:MOST_CURVES]
    lines = [
        Line2D([], [], color=colour(number), linestyle=DASHES[number % len(DASHES)] if dashed else "-")
        for number in range(len(names))
    ]
    columns = max(1, min(len(names), 110 // (max(map(len, names)) + 8)))
    figure.legend(lines, [plain(name) for name in names], loc="outside lower center", ncols=columns, frameon=False)
