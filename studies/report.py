"""What a store holds, arranged for reading."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ..formats.output import require_writable, write_text
from ..formats.table import Table
from ..runtime.errors import InputError
from ..runtime.lazy import Lazy
from ..solving.catalogue import known
from ..solving.validation import validated
from .contradictions import contradictions, departures
from .records import StoredRun, shown
from .spec import TableSpec
from .store import Store, opened
from .summary import summary

WRITERS = {
    "csv": Lazy("reports.studies.text:report_csv"),
    "md": Lazy("reports.studies.text:report_markdown"),
    "tex": Lazy("reports.studies.text:report_latex"),
    "html": Lazy("reports.studies.page:report_page"),
}
# Factors that only tell repeats apart get no table of their own unless it is asked for.
REPEATS = ("run", "file", "seed", "instance_seed")


@dataclass(frozen=True)
class Findings:
    """The runs to report, while their store is open."""

    store: Store
    title: str
    runs: list[StoredRun]
    contradictions: list[str]
    notes: list[str]
    requested: TableSpec | None
    own_tables: dict[str, list[TableSpec]]

    def tables(self) -> list[Table]:
        """The one that was asked for; or else the studies' own, then one by run, then one for each factor."""
        if not self.runs:
            return []
        if self.requested:
            return [summary(self.runs, self.requested)]
        by_factor = [TableSpec(by=[factor, "configuration"]) for factor in _varied_factors(self.runs)]
        standard = [summary(self.runs, spec) for spec in (TableSpec(by=["configuration"]), *by_factor)]
        return [*self._tables_of_studies(), *standard]

    def _tables_of_studies(self) -> Iterator[Table]:
        for study, specs in self.own_tables.items():
            runs = [run for run in self.runs if run.study == study]
            for number, spec in enumerate(specs if runs else (), 1):
                try:
                    yield summary(runs, spec)
                except InputError as error:  # the runs that give it a factor or a measure may not be made yet
                    self.notes.append(f"Table {number} of {study} is left out: {error}")


def report(
    store: str | PathLike[str],
    format: str | None = None,
    *,
    out: str | PathLike[str] | None = None,
    by: Sequence[str] = (),
    show: Sequence[str] = (),
    study: str | None = None,
    superseded: bool = False,
) -> str:
    """The results in a store as "csv", "md", "tex" or "html": by default what `out` ends in, or else "md".

    `by` and `show` ask for one table with these factors as its rows and these columns. `study` picks one of several
    in the store. `superseded` adds the runs that no study asks for any more.
    """
    return written(store, format, out=out, by=by, show=show, study=study, superseded=superseded)[0]


def written(
    store: str | PathLike[str], format: str | None, *, out: str | PathLike[str] | None, **choices: Any
) -> tuple[str, list[str]]:
    """The report, and the contradictions in it."""
    if out is not None:
        require_writable(Path(out))
        if Path(out).exists() and Path(store).exists() and Path(out).samefile(store):
            raise InputError(f"{out}: is the store itself; give the report another name")
    suffix = Path(out or "").suffix.lower()[1:]
    writer = WRITERS[known("format", (format or (suffix if suffix in WRITERS else "md")).lower(), WRITERS)]
    with opened(Path(store)) as source:
        found = findings(source, **choices)
        text: str = writer(found)
    if out is not None:
        write_text(Path(out), text)
    return text, found.contradictions


def findings(
    store: Store, by: Sequence[str] = (), show: Sequence[str] = (), study: str | None = None, superseded: bool = False
) -> Findings:
    studies = store.studies()
    if study is not None:
        studies = {study: studies[known("study", study, studies)]}
    runs = [run for run in store.runs(superseded_too=superseded) if run.study in studies]
    if len(studies) > 1:
        for run in runs:
            run.configuration = f"{run.study}: {run.configuration}"
            run.factors = {"study": run.study, **run.factors}
    notes = [
        f"Runs of {name} that are still to be made: {count:,}."
        for name, count in store.unfinished().items()
        if name in studies
    ]
    if not superseded and (count := store.superseded()):
        notes.append(f"Runs left out because their study has changed since: {count:,}; --superseded shows them.")
    asked = {name: names for name, names in (("by", by), ("show", show)) if names}
    return Findings(
        store=store,
        title=", ".join(title or name for name, (title, _) in studies.items()),
        runs=runs,
        contradictions=contradictions(runs),
        notes=[*departures(runs), *notes, *_mixed_origins(store)],
        requested=validated(TableSpec, asked, "report") if asked else None,
        own_tables={name: [TableSpec(**table) for table in tables] for name, (_, tables) in studies.items()},
    )


def _varied_factors(runs: Sequence[StoredRun]) -> list[str]:
    """Swept options are left out, since they already tell the configurations apart."""
    levels = defaultdict(set)
    for run in runs:
        for name, level in run.factors.items():
            if name not in REPEATS and name != "study" and not run.is_option(name):
                levels[name].add(shown(level))
    return [name for name, seen in levels.items() if len(seen) > 1]


def _mixed_origins(store: Store) -> Iterator[str]:
    machines = {(origin["machine"]["processor"], origin["machine"]["cores"]) for origin in store.origins()}
    if len(machines) > 1:
        yield f"The runs come from {len(machines)} kinds of machine, so their times may not be comparable."
    if len({origin["versions"].get("tripblocks") for origin in store.origins()}) > 1:
        yield "The runs come from more than one version of tripblocks."
