"""A study on a real Dask scheduler and worker processes, all started here on the loopback interface."""

import socket
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest
from support.studies import USER_FILE, query, rows, tiny

import tripblocks

distributed = pytest.importorskip("distributed")
LOOPBACK = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
WORKER = """
import asyncio, sys
from distributed import Worker

async def main():
    async with Worker(sys.argv[1], nthreads=1, death_timeout=120, **{}) as worker:
        await worker.finished()

asyncio.run(main())
"""


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address and two worker processes, whose folder holds none of the study's files."""
    (tmp_path / "elsewhere").mkdir()
    with ExitStack() as running:
        scheduler = running.enter_context(
            distributed.LocalCluster(
                n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False}
            )
        )
        words = [sys.executable, "-c", WORKER.format(LOOPBACK), scheduler.scheduler_address]
        workers = [psutil.Popen(words, cwd=tmp_path / "elsewhere", stderr=subprocess.DEVNULL) for _ in range(2)]
        for worker in workers:
            running.callback(worker.wait)
            running.callback(lambda each=worker: each.poll() is None and each.kill())
        scheduler.wait_for_workers(2, timeout=120)
        yield scheduler.scheduler_address, workers


def test_a_study_needs_no_shared_files_and_survives_the_loss_of_a_worker(cluster, tmp_path):
    address, workers = cluster
    files = {"mine.py": "from helper import same", "helper.py": USER_FILE}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    tripblocks.write(tripblocks.generate("multi-plant", jobs=3), tmp_path / "a.json")
    runs = [
        {"name": "quick", "sweep": {"seed": list(range(40))}},
        {"name": "own", "method": "mip", "formulation": f"{tmp_path}/mine.py:same", "start": "best"},
    ]
    store, study = (
        tmp_path / "results.sqlite",
        tiny(generate=[], instances=[tmp_path / "a.json"], bounds=["lb6"], run=runs),
    )

    def interfere(finished, total, latest):
        if latest is None:
            for name in (*files, "a.json"):
                (tmp_path / name).unlink()
        elif finished == 1:
            assert workers[0].children()
            workers[0].kill()

    done = tripblocks.batch(study, store, scheduler=address, progress=interfere)
    assert (done.made, done.contradictions) == (41, []) and set(done.statuses) <= {"optimal", "feasible"}
    assert [int(row["seed"]) for row in rows(store)] == [*range(40), 0] and rows(store)[-1]["status"] == "optimal"
    assert query(store, "SELECT count(*) FROM runs") == [(41,)]
    assert not workers[1].children()


def test_a_scheduler_that_cannot_be_reached_gets_one_message(tmp_path):
    import dask

    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.5s"}):
        deaf.bind(("127.0.0.1", 0))
        port = deaf.getsockname()[1]
        for address in (f"tcp://127.0.0.1:{port}", f"tpc://127.0.0.1:{port}"):
            with pytest.raises(tripblocks.InputError, match="cannot reach the Dask scheduler"):
                tripblocks.batch(tiny(), tmp_path / "results.sqlite", scheduler=address)
