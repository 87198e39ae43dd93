"""A comparison of relaxations as tables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean

from ...formats.table import Cell, Table
from ...solving.catalogue import known
from ...studies.comparison import CombinatorialBound, Comparison, Contribution, InstanceComparison, Measured
from .markup import csv_text, latex, latex_text, markdown, markdown_text

FORMATS = ("md", "tex", "csv")
CSV_COLUMNS = ("instance", "best_known", "source", "kind", "bound", "gap", "seconds", "finished", "note")


def comparison_text(comparison: Comparison, format: str) -> str:
    if known("format", format, FORMATS) == "csv":
        rows: list[list[Cell]] = [
            [each.name, each.best_known, source, kind, one.bound, one.gap, one.seconds, int(one.finished), one.note]
            for each in comparison.instances
            for source, kind, one in each.relaxations()
        ]
        return csv_text(Table("Bounds", CSV_COLUMNS, rows))
    table_as, text_as = (markdown, markdown_text) if format == "md" else (latex, latex_text)
    warnings = [f"CONTRADICTION: {text_as(line)}\n" for line in all_contradictions(comparison)]
    return "\n".join([*warnings, *map(table_as, comparison_tables(comparison))])


def all_contradictions(comparison: Comparison) -> list[str]:
    return [f"{each.name}: {line}" for each in comparison.instances for line in dict.fromkeys(each.contradictions)]


def comparison_tables(comparison: Comparison) -> list[Table]:
    tables = [table for each in comparison.instances for table in _tables_of(each)]
    if len(comparison.instances) > 1:
        tables += [_mean_gaps(comparison), _mean_contributions(comparison)]
    return [table for table in tables if table.rows]


def by_relaxation(comparison: Comparison) -> dict[tuple[str, str], list[Measured]]:
    """For each source and kind of bound, its figures on the instances where it has a gap."""
    found = defaultdict(list)
    for prefix, each in _prefixed(comparison):
        for source, kind, measured in each.relaxations():
            if measured.gap is not None:
                found[prefix + source, kind].append(measured)
    return found


def by_part(comparison: Comparison) -> dict[tuple[str, str], list[Contribution]]:
    found = defaultdict(list)
    for prefix, each in _prefixed(comparison):
        for source, part in each.contributions():
            found[prefix + source, part.name].append(part)
    return found


def mean_percent(shares: Iterable[float | None]) -> float | None:
    present = [100 * share for share in shares if share is not None]
    return fmean(present) if present else None


def _prefixed(comparison: Comparison) -> list[tuple[str, InstanceComparison]]:
    """Different problems give the same names to different formulations."""
    mixed = len({each.problem for each in comparison.instances}) > 1
    return [(f"{each.problem} " if mixed else "", each) for each in comparison.instances]


def _tables_of(each: InstanceComparison) -> Iterator[Table]:
    yield Table(
        f"{each.name}: size of the formulations",
        ("formulation", "columns", "integer", "rows", "nonzeros", "build (s)"),
        [
            (one.name, one.columns, one.integer_columns, one.rows, one.nonzeros, one.build_seconds)
            for one in each.formulations
            if one.columns is not None
        ],
    )
    own = {
        one.name: f"another problem ({one.scope}), whose best known solution is {_number(one.best_known)}"
        for one in each.formulations
        if one.scope and one.best_known != each.best_known
    }
    rows: list[Sequence[Cell]] = [
        (source, kind, one.bound, mean_percent([one.gap]), one.seconds, _note(one, own.get(source), kind))
        for source, kind, one in each.relaxations()
        if not (one.refused and isinstance(one, CombinatorialBound))
    ]
    if refused := [bound.name for bound in each.bounds if bound.refused]:
        rows.append(("others", "combinatorial", None, None, None, f"not for this instance: {', '.join(refused)}"))
    yield Table(
        f"{each.name}: {'upper' if each.maximises else 'lower'} bounds; {_reference(each)}",
        ("source", "kind", "bound", "gap %", "time (s)", "note"),
        rows,
    )
    yield Table(
        f"{each.name}: what each optional part adds to the bound",
        ("source", "part", "kind", "alone", "alone %", "last", "last %"),
        [
            (
                *(source, part.name, part.kind),
                *(part.alone, mean_percent([part.alone_share]), part.last, mean_percent([part.last_share])),
            )
            for source, part in each.contributions()
        ],
    )


def _mean_gaps(comparison: Comparison) -> Table:
    return Table(
        f"Over the {len(comparison.instances)} instances: bounds",
        ("source", "kind", "instances", "mean gap %", "worst gap %", "mean time (s)", "cut short"),
        [
            (
                *(source, kind, len(all_), mean_percent(one.gap for one in all_)),
                *(max(100 * (one.gap or 0.0) for one in all_), fmean(one.seconds or 0 for one in all_)),
                sum(not one.finished for one in all_),
            )
            for (source, kind), all_ in by_relaxation(comparison).items()
        ],
    )


def _mean_contributions(comparison: Comparison) -> Table:
    return Table(
        f"Over the {len(comparison.instances)} instances: what each optional part adds to the bound",
        ("source", "part", "instances", "alone %", "last %"),
        [
            (
                *(source, name, len(parts)),
                *(mean_percent(part.alone_share for part in parts), mean_percent(part.last_share for part in parts)),
            )
            for (source, name), parts in by_part(comparison).items()
        ],
    )


def _note(measured: Measured, own_problem: str | None, kind: str) -> str:
    return "; ".join(filter(None, (measured.note, own_problem if kind == "LP" else None)))


def _reference(each: InstanceComparison) -> str:
    if each.best_known is None:
        return "there is no solution" if each.status == "infeasible" else "no solution is known"
    return f"the {'optimum' if each.status == 'optimal' else 'best known solution'} is {_number(each.best_known)}"


def _number(value: float | None) -> str:
    return "none" if value is None else f"{value:.8g}"
