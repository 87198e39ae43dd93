"""Runs summed up in tables, by any factor."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from ..formats.table import Cell, Table
from ..runtime.errors import InputError
from ..solving.catalogue import known
from .records import StoredRun, is_among, is_level, shown
from .spec import TableSpec

SHIFT_SECONDS = 1.0
Runs = Sequence[StoredRun]


@dataclass(frozen=True)
class Column:
    heading: str
    of: Callable[[Runs], float | None]


def summary(runs: Runs, spec: TableSpec) -> Table:
    """One row for each combination of the levels of `spec.by`."""
    _require_factors(runs, spec)
    columns = _columns(runs, spec)
    wanted_runs = [run for run in runs if all(is_among(run.level(name), wanted) for name, wanted in spec.where.items())]
    kept = _best_of(wanted_runs, spec.best_of)
    headings = ["run" if name == "configuration" else name for name in spec.by]
    groups = _in_order(_grouped(kept, spec.by))
    if spec.across is None:
        rows: list[list[Cell]] = [[*levels, *(column.of(group) for column in columns)] for levels, group in groups]
        return Table(_title(spec), [*headings, *(column.heading for column in columns)], rows)
    levels = [level for (level,), _ in _in_order(_grouped(kept, [spec.across]))]
    if {*spec.show} <= {"saving", "excess"} and spec.across in spec.baseline:
        levels = [level for level in levels if level != shown(spec.baseline[spec.across])]
    words = all(isinstance(run.level(spec.across), str) for run in kept)
    prefix = "" if words else f"{spec.across}="
    headings += [f"{prefix}{level}: {column.heading}" for column in columns for level in levels]
    rows = [[*labels, *_cells_across(group, spec, levels, columns)] for labels, group in groups]
    return Table(_title(spec), [*headings, *([spec.pick] if spec.pick else [])], rows)


def shifted_geometric_mean(runs: Runs) -> float:
    """A run that failed counts with its whole time limit, so that failing early is not rewarded."""
    times = (max(run.seconds, run.options.get("time_limit") or 0) if run.failed else run.seconds for run in runs)
    return math.exp(fmean(math.log(seconds + SHIFT_SECONDS) for seconds in times)) - SHIFT_SECONDS


def best_objectives(runs: Runs) -> dict[tuple[str, str], float]:
    """The best objective that any run found, for each problem solved."""
    best: dict[tuple[str, str], float] = {}
    for run in runs:
        if run.objective is not None and run.sense * run.objective <= run.sense * best.get(
            run.problem_solved, run.objective
        ):
            best[run.problem_solved] = run.objective
    return best


def excess(run: StoredRun, reference: float | None) -> float | None:
    """By how many percent the run's objective is worse than the reference."""
    if run.objective is None or reference is None:
        return None
    if run.objective == reference:
        return 0.0
    return 100 * run.sense * (run.objective - reference) / abs(reference) if reference else None


def _mean(value: Callable[[StoredRun], float | None]) -> Callable[[Runs], float | None]:
    def of(runs: Runs) -> float | None:
        values = [each for each in map(value, runs) if each is not None]
        return fmean(values) if values else None

    return of


def _count(holds: Callable[[StoredRun], bool]) -> Callable[[Runs], int]:
    return lambda runs: sum(map(holds, runs))


def _columns(runs: Runs, spec: TableSpec) -> list[Column]:
    best = best_objectives(runs) if "to_best" in spec.show else {}
    above_baseline = _against_baseline(runs, spec)
    columns = {
        "runs": Column("runs", len),
        "proven": Column("proven", _count(lambda run: run.proven)),
        "failed": Column("failed", _count(lambda run: run.failed)),
        "no_gap": Column("no gap", _count(lambda run: run.gap is None and not run.proven and not run.failed)),
        "mean_gap": Column("mean gap %", _mean(lambda run: None if run.gap is None else 100 * run.gap)),
        "worst_gap": Column(
            "worst gap %", lambda group: max((100.0 * run.gap for run in group if run.gap is not None), default=None)
        ),
        "to_best": Column("to best %", _mean(lambda run: excess(run, best.get(run.problem_solved)))),
        "time": Column("time (s)", shifted_geometric_mean),
        "seconds": Column("mean time (s)", _mean(lambda run: run.seconds)),
        "objective": Column("objective", _mean(lambda run: run.objective)),
        "bound": Column("bound", _mean(lambda run: run.bound)),
        "excess": Column("excess %", _mean(above_baseline)),
        "saving": Column("saving %", _mean(lambda run: (worse := above_baseline(run)) and -worse)),
    }
    for name in {name for run in runs for name in run.figures} - columns.keys():
        columns[name] = Column(name.replace("_", " "), _mean(_figure(name)))
    return [columns[known("column", name, columns)] for name in spec.show]


def _figure(name: str) -> Callable[[StoredRun], float | None]:
    return lambda run: run.figures.get(name)


def _against_baseline(runs: Runs, spec: TableSpec) -> Callable[[StoredRun], float | None]:
    """A run's partner has the baseline's levels, and the run's own in every other factor that the partner has."""
    if not spec.baseline:
        return lambda run: None
    candidates = [run for run in runs if all(is_level(run.level(name), level) for name, level in spec.baseline.items())]
    partners: dict[tuple[str, ...], dict[tuple[str, ...], StoredRun]] = defaultdict(dict)
    for run in _best_of(candidates, spec.best_of):
        names = tuple(name for name in run.factors if name not in spec.baseline and name != spec.best_of)
        if partners[names].setdefault(_levels(run, names), run) is not run:
            raise InputError(f"the baseline {shown(spec.baseline)} fits several runs at once, such as {run.label}")

    def above(run: StoredRun) -> float | None:
        found = (by_levels.get(_levels(run, names)) for names, by_levels in partners.items())
        return next((excess(run, partner.objective) for partner in found if partner), None)

    return above


def _best_of(runs: Runs, factor: str | None) -> Runs:
    if factor is None:
        return runs
    groups = defaultdict(list)
    for run in runs:
        groups[shown({name: level for name, level in run.factors.items() if name != factor})].append(run)
    return [
        min(group, key=lambda run: math.inf if run.objective is None else run.sense * run.objective)
        for group in groups.values()
    ]


def _cells_across(runs: Runs, spec: TableSpec, levels: Sequence[str], columns: Sequence[Column]) -> list[Cell]:
    groups = {level: group for (level,), group in _grouped(runs, [spec.across or ""]).items()}
    values = [[column.of(groups[level]) if level in groups else None for level in levels] for column in columns]
    cells: list[Cell] = [value for part in values for value in part]
    if spec.pick:
        present = {level: value for level, value in zip(levels, values[0], strict=True) if value is not None}
        choose = min if spec.pick == "least" else max
        cells.append(choose(present, key=lambda level: round(present[level], 9)) if present else None)
    return cells


def _levels(run: StoredRun, factors: Iterable[str]) -> tuple[str, ...]:
    return tuple([shown(run.level(name)) for name in factors])


def _grouped(runs: Runs, factors: Sequence[str]) -> dict[tuple[str, ...], list[StoredRun]]:
    groups = defaultdict(list)
    for run in runs:
        groups[_levels(run, factors)].append(run)
    return groups


def _in_order(groups: dict[tuple[str, ...], list[StoredRun]]) -> list[tuple[tuple[str, ...], list[StoredRun]]]:
    """Numbers by size, and after them other levels in the order of the study."""
    first_seen = {level: rank for rank, level in enumerate(dict.fromkeys(level for key in groups for level in key))}

    def rank(level: str) -> tuple[int, float]:
        try:
            return 0, float(level)
        except ValueError:
            return 1, first_seen[level]

    return sorted(groups.items(), key=lambda item: [rank(level) for level in item[0]])


def _require_factors(runs: Runs, spec: TableSpec) -> None:
    names = dict.fromkeys(("run", "configuration", "instance", "study", "status"), None)
    for run in runs:
        names |= run.factors
    for name in (*spec.by, spec.across, spec.best_of, *spec.where, *spec.baseline):
        if name is not None and name not in names:
            known("factor", name, dict.fromkeys(each for run in runs for each in (*names, *run.traits, *run.options)))


def _title(spec: TableSpec) -> str:
    names = ["run" if name == "configuration" else name for name in spec.by]
    return spec.title or f"By {' and '.join(names)}"
