"""`tripblocks batch`, `report` and `compare`."""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from .arguments import AsJson, Overrides, WithBlocks, assignments

INTERRUPTED = 130
MOST_WARNINGS = 20


def batch(
    study: Annotated[Path, Argument(metavar="STUDY.toml", help="The instances, runs and sweeps.")],
    out: Annotated[Path, Option(metavar="FILE", help="The SQLite store. Runs that it holds are skipped.")],
    instances: Annotated[
        list[str] | None, Option(metavar="PATTERN", help="Files or a folder, in place of the study's instances.")
    ] = None,
    workers: Annotated[int | None, Option(metavar="N", help="Runs at a time; by default as the cores allow.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    retry_failed: Annotated[bool, Option("--retry-failed", help="Make failed runs again.")] = False,
) -> None:
    """Run a study and store each result. The same command resumes it."""
    from ..studies.batch import batch as run_study

    try:
        with _progress_bar() as progress:
            done = run_study(
                study,
                out,
                instances=instances,
                workers=workers,
                scheduler=scheduler,
                retry_failed=retry_failed,
                progress=progress,
            )
    except KeyboardInterrupt:
        print("tripblocks: interrupted. Finished runs are stored; the same command resumes.", file=sys.stderr)
        raise Exit(INTERRUPTED) from None
    statuses = ", ".join(f"{count:,} {status}" for status, count in done.statuses.items())
    print(f"{out}: {done.made:,} runs made, {done.skipped:,} already stored; {statuses}")
    _warn("note", done.notes)
    _warn("CONTRADICTION", done.contradictions)


def report(
    store: Annotated[Path, Argument(metavar="RESULTS", help="A store that `batch` wrote.")],
    format: Annotated[
        str | None, Option(metavar="csv|md|tex|html", help="By default what --out ends in, or else md.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write here, not to standard output.")] = None,
    by: Annotated[list[str] | None, Option(metavar="FACTOR,...", help="One table, with these as its rows.")] = None,
    show: Annotated[list[str] | None, Option(metavar="COLUMN,...", help="One table, with these columns.")] = None,
    study: Annotated[str | None, Option(metavar="NAME", help="Only this one of the store's studies.")] = None,
    superseded: Annotated[bool, Option("--superseded", help="Add the runs of a study's earlier forms.")] = False,
) -> None:
    """Write the stored results as a list of runs, as tables for a paper, or as a page with plots."""
    from ..studies.report import written

    choices = {"by": _split(by), "show": _split(show), "study": study, "superseded": superseded}
    text, contradictions = written(store, format, out=out, **choices)
    if out is None:
        _write(text)
    _warn("CONTRADICTION", contradictions)


def compare(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Instances, in any format that `solve` reads.")],
    formulation: Annotated[
        list[str] | None, Option(metavar="NAME", help="Only this shipped one, or also your own as file.py:NAME.")
    ] = None,
    with_blocks: WithBlocks = None,
    ablation: Annotated[bool, Option(help="Measure what each optional block and cut family adds.")] = True,
    start: Annotated[Path | None, Option(metavar="FILE", help="A known solution, for the gaps.")] = None,
    solver: Annotated[str, Option(metavar="NAME", help="auto, gurobi, highs or scip.")] = "auto",
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For each bound, and for the best solution.")] = 10,
    memory_limit: Annotated[float, Option(metavar="MB", help="For each model.")] = 2000,
    overrides: Overrides = None,
    as_json: AsJson = False,
    format: Annotated[str | None, Option(metavar="md|tex|csv", help="Print the tables in this form.")] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save them too: .md, .tex, .csv or .json.")] = None,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Save a chart: .png, .svg or .pdf.")] = None,
) -> None:
    """Compare the bounds of formulations, cut families, column generation and combinatorial arguments."""
    from ..formats.output import IMAGE_SUFFIXES, require_writable, write_text
    from ..reports.studies.markup import print_on_terminal
    from ..reports.studies.relaxations import FORMATS, all_contradictions, comparison_tables
    from ..solving.catalogue import known
    from ..solving.files import read
    from ..studies.compare import compare as compare_relaxations
    from .terminal import standard_output_kept_clean

    shown = "json" if as_json else format and known("format", format, FORMATS)
    for path, suffixes in ((out, tuple(f".{name}" for name in (*FORMATS, "json"))), (plot, IMAGE_SUFFIXES)):
        if path:
            require_writable(path, suffixes)
    instances = {str(file): read(file, **assignments(overrides, "--set")) for file in files}
    with standard_output_kept_clean(), _status_line() as progress:
        comparison = compare_relaxations(
            instances,
            formulations=formulation or (),
            with_blocks=with_blocks or (),
            ablation=ablation,
            start=start,
            solver=solver,
            time_limit=time_limit,
            memory_limit=memory_limit,
            progress=progress,
        )

    def text(form: str) -> str:
        return json.dumps(comparison.to_dict(), allow_nan=False) + "\n" if form == "json" else comparison.text(form)

    if shown:
        _write(text(shown))
    else:
        print_on_terminal(comparison_tables(comparison))
    _warn("CONTRADICTION", all_contradictions(comparison))
    if out:
        write_text(out, text(out.suffix.lower()[1:]))
    if plot:
        comparison.plot(plot)


def _write(text: str) -> None:
    """Always as UTF-8, since the output is a file's content."""
    sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()


def _split(lists: list[str] | None) -> list[str]:
    return [name.strip() for names in lists or () for name in names.split(",")]


def _warn(kind: str, lines: Sequence[str]) -> None:
    for line in lines[:MOST_WARNINGS]:
        print(f"tripblocks: {kind}: {line}", file=sys.stderr)
    if len(lines) > MOST_WARNINGS:
        print(f"tripblocks: {kind}: and {len(lines) - MOST_WARNINGS:,} more", file=sys.stderr)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int, str | None], None]]:
    """A bar on a terminal; elsewhere, as in a cluster job's log, a line for each run."""
    if not sys.stderr.isatty():

        def log(finished: int, total: int, latest: str | None) -> None:
            if latest:
                print(f"[{finished}/{total}] {latest}", file=sys.stderr)

        yield log
        return
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    columns = (
        progress.BarColumn(24),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1)),
    )
    with progress.Progress(
        *columns, console=Console(stderr=True), expand=True, transient=True, speed_estimate_period=86_400
    ) as bar:
        task = bar.add_task("reading the instances", total=None)

        def show(finished: int, total: int, latest: str | None) -> None:
            if latest is None:  # the runs that were skipped must not count as speed
                bar.reset(task, total=total, completed=finished, description="starting")
            else:
                bar.update(task, completed=finished, description=latest)

        yield show


@contextmanager
def _status_line() -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as status:
        yield lambda step: status.update(Text(step))
