"""A study spelt out as jobs: one for each instance, run and combination of swept levels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from ..formats.reading import read_solution
from ..runtime.errors import InputError, Refusal
from ..solving.catalogue import known, offer_for
from ..solving.options import Options
from ..solving.preparation import require_known_names
from ..solving.user_code import names_a_file
from ..solving.validation import validated
from .fingerprint import InstanceData, digest_of, readers_digest
from .records import is_among, shown
from .sources import Source
from .spec import MOST_RUNS, Run, Study
from .user_code import gather

BEST = "best"
OPTIONS = [name for name in Options.model_fields if name not in ("log", "progress")]
FIELD = "set."
SOLVER_OPTION = "solver_options."


@dataclass(frozen=True, eq=False)
class Setting:
    """A run at one level of each of its sweeps."""

    name: str
    where: dict[str, Any]
    options: dict[str, Any]
    changes: dict[str, Any]
    """The instance fields that it sets."""
    swept_options: dict[str, Any]
    swept_fields: dict[str, Any]
    start: Any
    """The content of its start file."""
    code: dict[str, str] | None

    @property
    def starts_from_best(self) -> bool:
        return bool(self.options["start"] == BEST)

    @cached_property
    def configuration(self) -> str:
        return f"{self.name} {shown({name: at for name, at in self.swept_options.items() if name != 'seed'})}".strip()

    @cached_property
    def model(self) -> str:
        formulation = self.options["formulation"]
        return digest_of(Path(formulation).name if self.code else formulation, self.code, self.options["with_blocks"])

    @cached_property
    def digest(self) -> str:
        """Files count by content, not by place. Defaults are left out, so a later release may add options."""
        default = Options().model_dump(mode="json")
        chosen = {name: value for name, value in self.options.items() if value != default[name]}
        return digest_of(
            self.name, self.model, chosen | {"formulation": None, "start": self.start or chosen.get("start")}
        )

    @cached_property
    def changes_digest(self) -> str:
        return digest_of(self.changes, readers_digest())


@dataclass(frozen=True, slots=True)
class Job:
    instance: str
    factors: dict[str, Any]
    stamp: str
    """Equal for jobs whose instances are made in the same way from the same source."""
    data: InstanceData
    setting: Setting

    @property
    def configuration(self) -> str:
        return self.setting.configuration

    @property
    def key(self) -> str:
        """Equal for jobs that would repeat each other."""
        return f"{self.data.digest}-{self.setting.digest}"


def plan(study: Study, sources: Sequence[Source], folder: Path, read: dict[str, InstanceData]) -> list[Job]:
    """Instance by instance, so that a study which is cut short still compares like with like.

    `read` holds the instances that need not be read again, by `Job.stamp`, and gains the others.
    """
    if not sources:
        raise InputError("names no instances; give instances = [...] or a [[generate]] table")
    grids = [(run, _sweeps(study, run)) for run in study.runs]
    count = len(sources) * sum(math.prod(map(len, sweeps.values())) for _, sweeps in grids)
    if count > MOST_RUNS:
        raise InputError(f"has {count:,} runs, and the limit is {MOST_RUNS:,}")
    settings = [setting for run, sweeps in grids for setting in _settings(study, run, sweeps, folder)]
    jobs = [job for source in sources for job in _jobs(source, settings, read)]
    for setting, problem in dict.fromkeys((job.setting, job.data.problem) for job in jobs):
        _require_offered(setting, problem)
    made = {job.setting.name for job in jobs}
    if idle := next((run for run in study.runs if run.name not in made), None):
        raise InputError(f"run {idle.name}: where: no instance has {shown(idle.where)}")
    return jobs


def _jobs(source: Source, settings: Sequence[Setting], read: dict[str, InstanceData]) -> Iterator[Job]:
    for setting in settings:
        swept = {**setting.swept_fields, **setting.swept_options}
        if twice := next((name for name in swept if name in source.factors), None):
            raise InputError(f"{twice} is both swept and given to the generator; keep one of the two")
        factors = {**source.factors, **swept, "run": setting.name}
        if not all(name in factors and is_among(factors[name], wanted) for name, wanted in setting.where.items()):
            continue
        stamp = f"{source.digest}-{setting.changes_digest}"
        if stamp not in read:
            read[stamp] = InstanceData.of(source.instance(setting.changes))
        label = f"{source.label} {shown(setting.swept_fields)}" if setting.swept_fields else source.label
        yield Job(label, factors, stamp, read[stamp], setting)


def _sweeps(study: Study, run: Run) -> dict[str, list[Any]]:
    """What a run fixes for itself is not swept for it."""
    fixed = {*run.options, *(FIELD + name for name in run.set)}
    sweeps = {name: levels for name, levels in study.sweep.items() if name not in fixed} | run.sweep
    for name, levels in sweeps.items():
        if not name.startswith((FIELD, SOLVER_OPTION)) and name not in OPTIONS:
            try:
                known("option", name, OPTIONS)
            except InputError as error:
                raise InputError(f"sweep: {error}. For a field of the instance, write set.{name}") from None
        if len(set(map(shown, levels))) < len(levels):
            raise InputError(f"sweep: {name} has a level twice")
    return sweeps


def _settings(study: Study, run: Run, sweeps: dict[str, list[Any]], folder: Path) -> Iterator[Setting]:
    for name in study.options:
        known("key", name.partition(".")[0], [*Study.model_fields, *OPTIONS])
    try:
        for name in run.options:
            known("key", name.partition(".")[0], [*Run.model_fields, *OPTIONS])
        for levels in product(*sweeps.values()):
            swept = dict(zip(sweeps, levels, strict=True))
            fields = {name.removeprefix(FIELD): level for name, level in swept.items() if name.startswith(FIELD)}
            options = {name: level for name, level in swept.items() if not name.startswith(FIELD)}
            chosen = _checked(study.options | run.options | options)
            yield Setting(
                name=run.name,
                where=run.where,
                changes=study.set | run.set | fields,
                swept_options={name.removeprefix(SOLVER_OPTION): level for name, level in options.items()},
                swept_fields=_short_names(fields),
                start=_start(chosen["start"], folder),
                **_with_user_code(chosen, folder),
            )
    except InputError as error:
        raise InputError(f"run {run.name}: {error}") from None


def _checked(options: dict[str, Any]) -> dict[str, Any]:
    for name, form in (("formulation", "a name or file.py:NAME"), ("start", '"best" or a file')):
        if not isinstance(options.get(name), str | None):
            raise InputError(f"{name}: should be {form}")
    if not isinstance(given := options.get("solver_options", {}), dict):
        raise InputError("solver_options: should be a table")
    own = {name.removeprefix(SOLVER_OPTION): value for name, value in options.items() if name.startswith(SOLVER_OPTION)}
    options = {name: value for name, value in options.items() if not name.startswith(SOLVER_OPTION)}
    return validated(Options, options | {"solver_options": own | given}, "options").model_dump(
        mode="json", include=set(OPTIONS)
    )


def _short_names(fields: dict[str, Any]) -> dict[str, Any]:
    """`supply_points.max_wait` is the factor `max_wait`, unless that could mean something else."""
    taken = [*(name.rpartition(".")[2] for name in fields), *OPTIONS, "run", "file"]
    return {
        name if taken.count(short := name.rpartition(".")[2]) > 1 else short: level for name, level in fields.items()
    }


def _start(start: str | None, folder: Path) -> Any:
    return None if start in (None, BEST) else read_solution(folder / str(start))


def _with_user_code(options: dict[str, Any], folder: Path) -> dict[str, Any]:
    reference = options["formulation"]
    if reference is None or not names_a_file(reference):
        return {"options": options, "code": None}
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(f"name the formulation in the file, as {reference}:NAME")
    path = (folder / file).absolute()
    return {"options": options | {"formulation": f"{path}:{name}"}, "code": gather(path)}


def _require_offered(setting: Setting, problem: str) -> None:
    """A misspelt name should stop the study now, and not fail each of its runs."""
    offer, options = offer_for(problem), Options(**setting.options)
    try:
        known("method", options.method, ["auto", *offer.methods, "heuristic"])
        require_known_names(offer, options)
        if options.formulation is not None and setting.code is None:
            known("formulation", options.formulation, offer.formulations)
        for name in options.with_blocks:
            known("optional block", name, offer.optional_blocks)
    except (InputError, Refusal) as error:
        raise InputError(f"run {setting.name}, on the problem {problem}: {error}") from None
