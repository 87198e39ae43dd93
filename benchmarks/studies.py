"""What a study costs beyond its solves: `python benchmarks/studies.py [overhead] [speed-up] [large]`."""

import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import tripblocks
from tripblocks.studies.attempt import attempt
from tripblocks.studies.batch import planned
from tripblocks.studies.store import Store, opened
from tripblocks.studies.task import Task

TINY = 'method = "heuristic"\nheuristic = "gh"\n[[generate]]\nproblem = "multi-plant"\njobs = 3\nseeds = 1000\n'
# A node limit, unlike a time limit, gives each run the same work however many go on at once.
SOLVER_BOUND = """
method = "mip"
formulation = "thesis"
solver = "gurobi"
solver_options = { NodeLimit = 1000 }
early_stop = false
heuristic = "gh"
bounds = ["lb6", "arrivals"]
[[generate]]
problem = "multi-plant"
jobs = 10
seeds = 20
"""
FIVE_RUNS = "".join(f'[[run]]\nname = "run {number}"\n' for number in range(1, 6))
LARGE = {
    "10,000 files and 5 runs": f'instances = "instances"\n{FIVE_RUNS}',
    "50,000 generated instances": '[[generate]]\nproblem = "multi-plant"\ncapacity = [2, 4]\nseeds = 25000\n',
}


def seconds_of(folder: Path, *words: str) -> float:
    started = time.monotonic()
    subprocess.run([sys.executable, "-m", "tripblocks", *words], cwd=folder, check=True, capture_output=True)
    return time.monotonic() - started


def batch_seconds(folder: Path, store: str, workers: int = 1) -> float:
    return seconds_of(folder, "batch", "study.toml", "--out", store, "--workers", str(workers))


def overhead(folder: Path) -> None:
    (folder / "study.toml").write_text(TINY)
    seconds = batch_seconds(folder, "tiny.sqlite")
    with opened(folder / "tiny.sqlite") as store:
        solving = sum(run.seconds for run in store.runs())
    print(f"1,000 tiny runs: {seconds:.1f} s, of which {solving:.1f} s solving: {seconds - solving:.1f} ms a run")


def speed_up(folder: Path) -> None:
    (folder / "study.toml").write_text(SOLVER_BOUND)
    one, two = (batch_seconds(folder, f"{workers}.sqlite", workers) for workers in (1, 2))
    print(f"20 solver-bound runs: {one:.1f} s on one worker, {two:.1f} s on two: {one / two:.2f} times as fast")


def large(folder: Path) -> None:
    (folder / "instances").mkdir()
    for seed in range(10_000):
        tripblocks.write(tripblocks.generate("multi-plant", seed=seed), folder / "instances" / f"{seed}.json")
    for name, text in LARGE.items():
        (folder / "study.toml").write_text(f'method = "heuristic"\n{text}')
        fill(folder / "study.toml", folder / "large.sqlite")
        times = {"resume": batch_seconds(folder, "large.sqlite")}
        times |= {
            form: seconds_of(folder, "report", "large.sqlite", "--format", form) for form in ("csv", "md", "html")
        }
        print(f"50,000 runs, as {name}: " + ", ".join(f"{step} {seconds:.1f} s" for step, seconds in times.items()))
        (folder / "large.sqlite").unlink()


def fill(study: Path, path: Path) -> None:
    """Store the outcome of one real run for every job, with a random time and a log of 2 kB."""
    name, _, jobs = planned(study)
    outcome, random = attempt(Task(jobs[0].data.text, jobs[0].setting.options, 0)), Random(0)
    with opened(path, create=True) as store:
        store.set_plan(name, None, [], jobs)
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF")
        for job in jobs:
            seconds = random.lognormvariate(0, 1)
            Store(connection).add(name, job, outcome | {"status": "optimal", "seconds": seconds, "log": "log\n" * 500})


if __name__ == "__main__":
    parts = {"overhead": overhead, "speed-up": speed_up, "large": large}
    for part in sys.argv[1:] or parts:
        with TemporaryDirectory() as scratch:
            parts[part](Path(scratch))
