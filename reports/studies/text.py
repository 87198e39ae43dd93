"""A study's report as CSV, Markdown or LaTeX."""

from collections import defaultdict
from collections.abc import Sequence

from ...formats.table import Cell, Table
from ...studies.records import StoredRun, shown
from ...studies.report import Findings
from .markup import csv_text, latex, latex_text, markdown, markdown_text

MOST_LISTED = 50
RUN_FIELDS = ("instance", "run", "status", "objective", "bound", "gap", "seconds", "method", "solver", "stop_reason")
LEGEND = (
    "Proven runs are optimal or infeasible. Gaps are over the runs that have both a solution and a bound, and “no gap” "
    "counts the others. “To best” is the mean distance from the best solution of any run. “Time” is the geometric mean "
    "shifted by 1 s, in which a failed run counts with its whole time limit."
)


def report_csv(found: Findings) -> str:
    return csv_text(found.tables()[0] if found.requested and found.runs else every_run(found.runs))


def report_markdown(found: Findings) -> str:
    parts = [f"# {markdown_text(found.title)}\n"]
    if found.contradictions:
        items = "".join(f"- {markdown_text(line)}\n" for line in shortened(found.contradictions))
        parts.append(f"## CONTRADICTION: these results cannot all be right\n\n{items}")
    parts += map(markdown, [*found.tables(), *failures(found.runs)])
    parts += [f"{markdown_text(note)}\n" for note in (*found.notes, LEGEND)]
    return "\n".join(parts)


def report_latex(found: Findings) -> str:
    """Contradictions are typeset, so that they cannot go into a paper unseen; the notes are comments."""
    parts = ["% Needs \\usepackage{booktabs}\n"]
    parts += [f"\\noindent\\textbf{{CONTRADICTION:}} {latex_text(line)}\n" for line in shortened(found.contradictions)]
    parts += map(latex, found.tables())
    parts += [f"% {' '.join(note.split())}\n" for note in (*found.notes, LEGEND)]
    return "\n".join(parts)


def every_run(runs: Sequence[StoredRun]) -> Table:
    """One row for each run: its result, its factors, and the measures of its solution."""
    fixed = (*RUN_FIELDS, "seed", "verdict", "message", "id")
    factors = [
        name
        for name in dict.fromkeys(name for run in runs for name in run.factors)
        if name not in ("run", "seed", "file")
    ]
    figures = list(dict.fromkeys(name for run in runs for name in run.figures))
    rows = [
        [
            *(getattr(run, name) for name in RUN_FIELDS),
            *(run.options["seed"], run.verdict, run.message, run.id),
            *(_cell(run.factors[name]) if name in run.factors else None for name in factors),
            *map(run.figures.get, figures),
        ]
        for run in runs
    ]
    factors = [f"{name}_asked" if name in fixed or name in figures else name for name in factors]
    return Table("Runs", [*fixed, *factors, *figures], rows)


def failures(runs: Sequence[StoredRun]) -> list[Table]:
    """A table of the runs that gave no result, if there are any, with equal failures in one row."""
    groups = defaultdict(list)
    for run in runs:
        if run.failed:
            groups[run.configuration, run.status, run.message].append(run)
    rows: list[list[Cell]] = [
        [name, status, len(group), group[0].instance, message] for (name, status, message), group in groups.items()
    ]
    title = "Failed runs" if len(rows) <= MOST_LISTED else f"Failed runs, the first {MOST_LISTED} kinds"
    return [Table(title, ["run", "status", "runs", "first instance", "cause"], rows[:MOST_LISTED])] if rows else []


def shortened(lines: Sequence[str]) -> list[str]:
    return [*lines[:MOST_LISTED], *([f"and {len(lines) - MOST_LISTED:,} more"] if len(lines) > MOST_LISTED else [])]


def _cell(level: object) -> Cell:
    return level if isinstance(level, int | float) and not isinstance(level, bool) else shown(level)
