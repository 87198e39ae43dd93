"""Runs on Dask distributed.

Each Dask worker makes its runs in supervised processes of its own, as a local study does, so a solver that crashes
or hangs does not take the Dask worker with it. Dask sends the runs of a lost worker to another.
"""

import logging
import threading
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from ..runtime.errors import InputError, TripblocksError
from .dispatch import Runner
from .supervisor import Stopped, WorkerPool
from .task import Outcome, Task, failure

# An adaptive cluster grows with the backlog that it can see.
BACKLOG = 1000
LOST = "the Dask scheduler is lost. Finished runs are stored; the same command resumes"

_pools: dict[tuple[str, str], WorkerPool] = {}
_pools_lock = threading.Lock()


@contextmanager
def cluster_runner(scheduler: Any) -> Iterator[Runner]:
    """`scheduler` is an address, or a Dask cluster object."""
    batch = uuid.uuid4().hex
    with _connected(scheduler) as client:
        executor = client.get_executor(pure=False)

        def submit(task: Task) -> Future[Outcome]:
            if client.status != "running":
                raise TripblocksError(LOST)
            future: Future[Outcome] = executor.submit(_run, batch, task)
            return future

        try:
            yield Runner(submit, BACKLOG, _outcome)
        finally:
            with suppress(Exception):  # the scheduler may be gone; idle processes then end by themselves
                executor.shutdown(wait=False)
                client.run(_close, batch, on_error="ignore", callback_timeout=10)


@contextmanager
def _connected(scheduler: Any) -> Iterator[Any]:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError("--scheduler needs Dask: install tripblocks with its extra, as in `.[dask]`") from None
    with ExitStack() as cleanup:
        logger = logging.getLogger("distributed.client")  # it prints a traceback for each failure that we report
        cleanup.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        try:
            if isinstance(scheduler, str):
                get_address_host_port(scheduler)
            client = cleanup.enter_context(Client(scheduler, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach the Dask scheduler {scheduler}: {error}") from None
        yield client


def _outcome(future: Future[Outcome]) -> Outcome:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return failure("crashed", "every Dask worker that took this run died", 0.0)
    except TripblocksError:
        raise
    except (CancelledError, OSError, Stopped):
        raise TripblocksError(LOST) from None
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
