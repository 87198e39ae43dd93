"""Runs on Dask distributed.

Each Dask worker makes its runs in supervised processes of its own, as a local study does, so a solver that crashes
or hangs does not take the Dask worker with it. Dask sends the runs of a lost worker to another.
"""

import threading
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from typing import Any

from ..runtime.errors import InputError, TripblocksError
from .dispatch import Runner
from .supervisor import Stopped, WorkerPool
from .task import Outcome, Task, failure

# An adaptive cluster grows with the backlog that it can see.
BACKLOG = 1000

_pools: dict[tuple[str, str], WorkerPool] = {}
_pools_lock = threading.Lock()


@contextmanager
def cluster_runner(scheduler: Any) -> Iterator[Runner]:
    """`scheduler` is an address, or a Dask cluster object."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install tripblocks with its extra, as in `.[dask]`") from None
    try:
        client = Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler {scheduler}: {error}") from None
    batch = uuid.uuid4().hex
    with client:
        executor = client.get_executor(pure=False)
        try:
            yield Runner(lambda task: executor.submit(_run, batch, task), BACKLOG, _outcome)
        finally:
            with suppress(Exception):  # the scheduler may be gone; idle processes then end by themselves
                executor.shutdown(wait=False)
                client.run(_close, batch, on_error="ignore", callback_timeout=10)


def _outcome(future: Future[Outcome]) -> Outcome:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return failure("crashed", "every Dask worker that took this run died", 0.0)
    except TripblocksError:
        raise
    except (CancelledError, OSError, Stopped):
        raise TripblocksError("the Dask scheduler is lost. Finished runs are stored; repeat the command") from None
    except Exception as error:
        raise TripblocksError(
            f"the cluster cannot make runs ({type(error).__name__}: {error}). "
            "Its scheduler and workers need the same version of tripblocks as this machine"
        ) from None


def _run(batch: str, task: Task) -> Outcome:
    from distributed import get_worker

    worker = get_worker()
    with _pools_lock:
        pool = _pools.setdefault((batch, worker.id), WorkerPool(worker.state.nthreads))
    return pool.run(task)


def _close(batch: str, dask_worker: Any) -> None:
    """The closed pool stays listed, so that a task which Dask has already handed out cannot open another."""
    with _pools_lock:
        _pools.setdefault((batch, dask_worker.id), WorkerPool(1)).close()
