"""Run a study, or what is left of it."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ..formats.output import require_writable
from ..runtime.errors import InputError
from ..solving.validation import validated
from .contradictions import contradictions, departures
from .dispatch import Runner, dispatch, local_runner
from .fingerprint import InstanceData
from .jobs import Job, plan
from .records import label_of
from .sources import generated_sources, given_sources
from .spec import Study, read_study
from .store import Store, opened
from .task import Task

Progress = Callable[[int, int, str | None], Any]


@dataclass(frozen=True)
class BatchSummary:
    made: int
    """Runs made by this call."""
    skipped: int
    """Runs that the store already held."""
    statuses: dict[str, int]
    """How many of the study's runs ended in each status."""
    contradictions: list[str]
    notes: list[str]


def batch(
    study: str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str],
    *,
    instances: Sequence[Any] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    retry_failed: bool = False,
    progress: Progress | None = None,
) -> BatchSummary:
    """Make each run of a study, given as a TOML file or as the same in a dict, that the store `out` does not hold.

    `instances` take the place of the study's own. `scheduler` is a Dask address or cluster. `progress` is called with
    the runs finished, the runs in all, and a line on the latest run.
    """
    if workers is not None and (workers < 1 or scheduler is not None):
        raise InputError("workers should be at least 1" if workers < 1 else "give workers or a scheduler, not both")
    name, spec, jobs = planned(study, instances, _already_read(Path(out)))
    with opened(Path(out), create=True) as store:
        store.set_plan(name, spec.title, [table.model_dump(mode="json") for table in spec.table], jobs)
        finished = store.finished_keys(failed_too=not retry_failed)
        due = list({job.key: job for job in jobs if job.key not in finished}.values())
        skipped = len(jobs) - len(due)
        tell = progress or (lambda *_: None)
        tell(skipped, len(jobs), None)
        if due:
            with _runner(workers, scheduler) as runner:
                outcomes = dispatch(due, runner, lambda job: _task(job, spec, store))
                for count, (job, outcome) in enumerate(outcomes, skipped + 1):
                    store.add(name, job, outcome)
                    ending = ": ".join(filter(None, (outcome["status"], outcome.get("message"))))
                    tell(count, len(jobs), f"{label_of(job.configuration, job.instance, job.factors)}: {ending}")
        runs = store.runs()
    statuses = Counter(run.status for run in runs if run.study == name)
    return BatchSummary(len(due), skipped, dict(statuses), contradictions(runs), departures(runs))


def planned(
    study: str | PathLike[str] | Mapping[str, Any],
    instances: Sequence[Any] | None = None,
    read: dict[str, InstanceData] | None = None,
) -> tuple[str, Study, list[Job]]:
    """The study's name in a store, its form, and its jobs. Every name is checked, and every instance not yet `read`."""
    if isinstance(study, Mapping):
        place, folder, spec = "study", Path(), validated(Study, study, "study")
        name = spec.title or ", ".join(run.name for run in spec.runs)
    else:
        place, folder, spec = str(study), Path(study).parent, read_study(Path(study))
        name = Path(study).stem
    try:
        if instances:
            sources = given_sources([instances] if isinstance(instances, str | PathLike) else instances, Path())
        else:
            generated = {source.label: source for grid in spec.generate for source in generated_sources(grid, folder)}
            sources = [*given_sources(spec.instances, folder), *generated.values()]
        return name, spec, plan(spec, sources, folder, read or {})
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _already_read(out: Path) -> dict[str, InstanceData]:
    """A new store is made only once the study is known to be sound, but its place is checked first."""
    require_writable(out)
    if not out.exists():
        return {}
    with opened(out, create=True) as store:
        return store.instances_by_stamp()


def _runner(workers: int | None, scheduler: Any) -> AbstractContextManager[Runner]:
    if scheduler is None:
        return local_runner(workers)
    from .cluster import cluster_runner

    return cluster_runner(scheduler)


def _task(job: Job, study: Study, store: Store) -> Task:
    setting = job.setting
    start = store.best_solution(job) if setting.starts_from_best else setting.start
    return Task(store.instance_text(job), setting.options, study.grace, start, setting.code)
