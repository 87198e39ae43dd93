"""A comparison of relaxations as a bar chart."""

from os import PathLike
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...studies.comparison import Comparison
from ..figures import colour, new_figure, plain, save_figure
from .relaxations import by_part, by_relaxation, mean_percent

KINDS = ("LP", "LP with bound cuts", "separation", "root without cuts", "root", "combinatorial", "unproven")
ROW_INCHES = 0.27


def comparison_figure(comparison: Comparison, path: str | PathLike[str] | None = None) -> Figure:
    heights = [len(by_relaxation(comparison)) + 4, *([len(parts) + 4] if (parts := by_part(comparison)) else [])]
    figure = new_figure(8.5, ROW_INCHES * sum(heights) + 0.6)
    panels = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    _gaps(panels[0], comparison)
    if parts:
        _ablation(panels[1], comparison)
    names = [each.name for each in comparison.instances]
    figure.suptitle(plain(names[0]) if len(names) == 1 else f"Mean of {len(names)} instances; a dot for each")
    if path is not None:
        save_figure(figure, Path(path))
    return figure


def _gaps(axes: Axes, comparison: Comparison) -> None:
    relaxations = by_relaxation(comparison)
    for row, ((_, kind), measured) in enumerate(relaxations.items()):
        gaps = [100 * (one.gap or 0.0) for one in measured]
        mean = sum(gaps) / len(gaps)
        axes.barh(row, mean, color=colour(KINDS.index(kind)))
        if len(comparison.instances) > 1:
            axes.plot(gaps, [row] * len(gaps), "o", color="black", markersize=2.5, alpha=0.6)
        text = f" {mean:z.2f}{'' if all(one.finished for one in measured) else ' (time limit)'}"
        axes.annotate(text, (max(0, *gaps), row), (3, 0), textcoords="offset points", va="center", fontsize=8)
    _rows(axes, [source if kind in KINDS[-2:] else f"{source}, {kind}" for source, kind in relaxations])
    axes.set_xlabel("gap to the best known solution, %")
    present = {kind for _, kind in relaxations}
    _legend(axes, [Patch(color=colour(KINDS.index(kind)), label=kind) for kind in KINDS if kind in present])


def _ablation(axes: Axes, comparison: Comparison) -> None:
    parts = by_part(comparison)
    alone = [mean_percent(part.alone_share for part in each) or 0 for each in parts.values()]
    last = [mean_percent(part.last_share for part in each) or 0 for each in parts.values()]
    series = (("as the only optional part", alone, -0.2, "0.7"), ("on top of all the others", last, 0.2, "0.25"))
    for _, shares, shift, shade in series:
        axes.barh([row + shift for row in range(len(parts))], shares, height=0.4, color=shade)
    _rows(axes, [f"{source}: {name}" for source, name in parts])
    axes.set_xlabel("added to the bound, % of the best known solution")
    _legend(axes, [Patch(color=shade, label=label) for label, _, _, shade in series])


def _rows(axes: Axes, labels: list[str]) -> None:
    axes.set_yticks(range(len(labels)), [plain(label) for label in labels], fontsize=9)
    axes.set_ylim(max(1, len(labels)) - 0.4, -0.6)
    axes.margins(x=0.15)
    axes.grid(axis="x", alpha=0.25)
    axes.set_axisbelow(True)


def _legend(axes: Axes, patches: list[Patch]) -> None:
    axes.legend(handles=patches, loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, fontsize=8)
