"""Handing out a study's runs, to local processes or to a cluster, and taking back their outcomes."""

import os
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass

from .jobs import Job
from .supervisor import WorkerPool
from .task import Outcome, Task


@dataclass(frozen=True)
class Runner:
    submit: Callable[[Task], Future[Outcome]]
    room: int
    """How many tasks to hand over at a time."""
    outcome: Callable[[Future[Outcome]], Outcome] = Future.result


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_runner(workers: int | None) -> Iterator[Runner]:
    """Runs go on at once while their threads fit the cores; a user who asks for more workers than cores gets them."""
    workers = workers or usable_cores()
    pool = WorkerPool(max(workers, usable_cores()))
    with ThreadPoolExecutor(workers) as threads:
        try:
            # One task in reserve each keeps the workers busy while a finished run is committed.
            yield Runner(lambda task: threads.submit(pool.run, task), room=2 * workers)
        finally:
            pool.close()


def dispatch(jobs: Iterable[Job], runner: Runner, task_of: Callable[[Job], Task]) -> Iterator[tuple[Job, Outcome]]:
    """Each job with its outcome, as it ends. The caller stores an outcome before it asks for the next."""
    queue = _Queue(jobs)
    running: dict[Future[Outcome], Job] = {}
    while True:
        while len(running) < runner.room and (job := queue.take()):
            running[runner.submit(task_of(job))] = job
        if not running:
            return
        ended, _ = wait(running, return_when=FIRST_COMPLETED)
        for future in sorted(ended, key=lambda each: each.cancelled() or each.exception() is not None):
            job = running.pop(future)
            yield job, runner.outcome(future)
            queue.release(job)


class _Queue:
    """Jobs in the study's order, but one that starts from the best solution waits for its instance's earlier jobs.

    Later jobs of that instance wait behind it, so its start does not depend on the number of workers.
    """

    def __init__(self, jobs: Iterable[Job]) -> None:
        self._ready = deque(jobs)
        self._held: dict[str, list[Job]] = {}
        self._running: Counter[str] = Counter()

    def take(self) -> Job | None:
        while self._ready:
            job = self._ready.popleft()
            digest = job.data.digest
            if digest in self._held or (job.setting.starts_from_best and self._running[digest]):
                self._held.setdefault(digest, []).append(job)
            else:
                self._running[digest] += 1
                return job
        return None

    def release(self, job: Job) -> None:
        digest = job.data.digest
        self._running[digest] -= 1
        if not self._running[digest]:
            self._ready.extendleft(reversed(self._held.pop(digest, [])))
