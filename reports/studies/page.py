"""A study's report as one HTML page that loads nothing."""

import base64
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from ...formats.table import Table
from ...studies.records import StoredRun
from ...studies.report import Findings
from .markup import printed
from .plots import MOST_CURVES, profiles, progress
from .text import LEGEND, failures, shortened

MOST_PANELS = 9
MOST_ROWS = 1000


def report_page(found: Findings) -> str:
    runs = found.runs
    tables = [*found.tables(), *failures(runs)]
    names = list(dict.fromkeys(run.configuration for run in runs))
    cases = _slowest_cases(runs)
    traces = {run.id: found.store.detail(run, "trace") or [] for case in cases for run in case}
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)
    return templates.get_template("page.html.jinja").render(
        title=found.title,
        counts={
            "runs": len(runs),
            "instances": len({run.instance for run in runs}),
            "proven": sum(run.proven for run in runs),
            "failed": sum(run.failed for run in runs),
        },
        contradictions=shortened(found.contradictions),
        notes=found.notes,
        tables=[printed(table) for table in tables],
        legend=LEGEND,
        profiles=_image(profiles(runs)) if runs else None,
        curves_left_out=max(0, len(names) - MOST_CURVES),
        progress=_image(progress(cases, traces, names)) if cases else None,
        runs=printed(_run_table(runs)),
        origins=found.store.origins(),
    )


def _slowest_cases(runs: Sequence[StoredRun]) -> list[list[StoredRun]]:
    cases = defaultdict(list)
    for run in runs:
        if not run.failed and (run.objective is not None or run.bound is not None):
            cases[run.case].append(run)
    return sorted(cases.values(), key=lambda case: -sum(run.seconds for run in case))[:MOST_PANELS]


def _run_table(runs: Sequence[StoredRun]) -> Table:
    table = Table(
        "Every run",
        ["instance", "run", "seed", "status", "objective", "bound", "gap %", "time (s)", "method", "solver"],
        [
            [
                *(run.instance, run.configuration, run.options["seed"], run.status, run.objective, run.bound),
                *(run.gap and 100 * run.gap, run.seconds, run.method, run.solver),
            ]
            for run in runs[:MOST_ROWS]
        ],
    )
    return table if len(runs) <= MOST_ROWS else replace(table, title=f"The first {MOST_ROWS:,} runs; the CSV has all")


def _image(figure: Figure) -> str:
    image = BytesIO()
    figure.savefig(image, format="svg", metadata={"Date": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
