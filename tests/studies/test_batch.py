"""Studies on real worker processes."""

import json
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from support.plants import optimum, plants
from support.studies import USER_FILE, filled, outcome, query, rows, tiny

import tripblocks
from tripblocks.studies import supervisor
from tripblocks.studies.batch import planned
from tripblocks.studies.dispatch import Runner, dispatch
from tripblocks.studies.store import opened
from tripblocks.studies.task import Task

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and resource limits")
SMALL = plants((3, 9, 14, 20), (4, 7), 2)
MANY = "method = 'heuristic'\nheuristic = 'gh'\nsweep.seed = {}\n[[generate]]\nproblem = 'multi-plant'\njobs = 3\n"


def command(folder, **keywords):
    words = [sys.executable, "-m", "tripblocks", "batch", "study.toml", "--out", "results.sqlite", "--workers", "1"]
    return psutil.Popen(words, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **keywords)


def test_runs_are_stored_whole_and_only_what_changed_is_made_again(tmp_path):
    (tmp_path / "instances").mkdir()
    tripblocks.write(SMALL, tmp_path / "instances" / "a.json")
    (tmp_path / "mine.py").write_text(USER_FILE)
    study, store = tmp_path / "study.toml", tmp_path / "results.sqlite"
    study.write_text("""
        instances = ["instances/*.json"]
        time_limit = 60
        method = "mip"
        bounds = ["lb6"]
        [[run]]
        name = "cold"
        formulation = "thesis"
        warm_start = false
        bound_cuts = false
        [[run]]
        name = "again"
        formulation = "mine.py:same"
        warm_start = false
        start = "best"
        seed = 4
    """)
    done = tripblocks.batch(study, store, workers=2)
    assert (done.made, done.statuses, done.contradictions) == (2, {"optimal": 2}, [])
    assert [
        (row["instance"], row["run"], float(row["objective"]), row["verdict"], row["seed"]) for row in rows(store)
    ] == [
        ("instances/a.json", "cold", optimum(SMALL), "passed", "0"),
        ("instances/a.json", "again", optimum(SMALL), "passed", "4"),
    ]
    cold, again = query(
        store,
        """SELECT solution, result, options, machine, versions, log
        FROM runs JOIN details USING (id) JOIN origins ON origins.id = origin ORDER BY runs.id""",
    )
    solution, _, options, machine, versions = map(json.loads, cold[:-1])
    assert tripblocks.check(SMALL, solution) == optimum(SMALL)
    assert options["formulation"] == "thesis" and machine["cores"] and versions["pyomo"] and len(cold[-1]) > 200
    assert json.loads(again[1])["heuristics"] == {"start": optimum(SMALL)}

    assert tripblocks.batch(study, store).made == 0
    (tmp_path / "mine.py").write_text(USER_FILE + "\nCHANGED = True\n")
    done = tripblocks.batch(study, store)
    assert (done.made, done.skipped) == (1, 1)
    assert (len(rows(store)), len(rows(store, superseded=True))) == (2, 3)


@posix
def test_a_run_that_crashes_hangs_or_eats_memory_is_recorded_and_the_rest_go_on(tmp_path):
    (tmp_path / "mine.py").write_text(USER_FILE)
    own = {
        "segfault": {},
        "sleeper": {"time_limit": 0.1},
        "glutton": {"memory_limit": 10},
        "broken": {},
        "compiler": {"time_limit": 0.1},
    }
    runs = [{"name": name, "formulation": f"{tmp_path}/mine.py:{name}", **options} for name, options in own.items()]
    runs += [{"name": "refused", "method": "heuristic", "bounds": ["lb1"]}, {"name": "fine"}]
    study = {"instances": [SMALL], "method": "mip", "heuristic": "gh", "bounds": ["lb6"], "grace": 2, "run": runs}
    store = tmp_path / "results.sqlite"
    tripblocks.batch(study, store, workers=1)
    found = {row["run"]: row for row in rows(store)}
    statuses = {name: row["status"] for name, row in found.items()}
    assert statuses.pop("compiler") in ("optimal", "feasible")
    assert statuses == {
        "segfault": "crashed",
        "sleeper": "hung",
        "glutton": "out of memory",
        "broken": "error",
        "refused": "refused",
        "fine": "optimal",
    }
    logs = dict(query(store, "SELECT run, log FROM runs JOIN details USING (id)"))
    assert "signal 11" in found["segfault"]["message"] and "about to fall" in logs["segfault"]
    assert "in sleeper" in logs["sleeper"] and "oops" in found["broken"]["message"]
    assert tripblocks.batch(study, store).made == 0
    assert not psutil.Process().children()


def test_failed_runs_are_made_again_on_request(tmp_path):
    crashed = {"status": "crashed", "seconds": 1.0}
    store = filled(
        tmp_path / "r.sqlite", tiny(), lambda factors: crashed if factors["instance_seed"] == 1 else outcome()
    )
    assert tripblocks.batch(tiny(), store, retry_failed=True).made == 1
    assert query(store, "SELECT count(*), sum(status = 'crashed') FROM runs JOIN details USING (id)") == [(2, 0)]
    assert query(store, "SELECT count(*) FROM details") == [(2,)]


@posix
@pytest.mark.parametrize(("signal", "status"), [(9, -9), (2, 130)], ids=["kill -9", "Ctrl-C"])
def test_a_study_that_is_cut_short_loses_and_doubles_nothing(tmp_path, signal, status):
    (tmp_path / "study.toml").write_text(MANY.format(list(range(150))))
    store = tmp_path / "results.sqlite"
    with command(tmp_path) as process:
        for _ in range(10):
            assert process.stderr.readline().startswith("[")
        workers = process.children()
        process.send_signal(signal)
        assert "Traceback" not in process.stderr.read()
        assert process.wait() == status
    psutil.wait_procs(workers, timeout=0.5)
    assert workers and all(not each.is_running() or each.status() == "zombie" for each in workers)
    before = query(store, "SELECT * FROM runs")
    assert 10 <= len(before) < 150
    assert tripblocks.batch(tmp_path / "study.toml", store, workers=1).made == 150 - len(before)
    assert query(store, "SELECT * FROM runs")[: len(before)] == before
    assert [int(row["seed"]) for row in rows(store)] == list(range(150))


@posix
def test_a_full_disk_stops_the_study_and_it_resumes(tmp_path):
    import resource

    (tmp_path / "study.toml").write_text(MANY.format(list(range(80))))
    with command(tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (120_000, 120_000))) as process:
        *finished, complaint = process.communicate()[1].splitlines()
        assert process.wait() == 2 and "stored so far are safe" in complaint
    store = tmp_path / "results.sqlite"
    assert 0 < len(finished) == len(rows(store)) < 80
    assert tripblocks.batch(tmp_path / "study.toml", store, workers=1).made == 80 - len(finished)
    assert query(store, "SELECT count(*), count(DISTINCT seed) FROM runs JOIN details USING (id)") == [(80, 80)]
    assert query(store, "PRAGMA integrity_check") == [("ok",)]


def test_a_run_that_starts_from_the_best_sees_all_earlier_runs_and_no_later_one():
    jobs = planned(tiny(3, run=[{"name": "a"}, {"name": "b"}, {"name": "best", "start": "best"}, {"name": "c"}]))[2]
    stored, seen = [], {}

    def task_of(job):
        if job.factors["run"] == "best":
            seen[job.instance] = {each.factors["run"] for each in stored if each.instance == job.instance}
        return 0.03 if job.factors["run"] == "a" else 0

    with ThreadPoolExecutor(8) as threads:
        for job, _ in dispatch(jobs, Runner(lambda seconds: threads.submit(time.sleep, seconds), 8), task_of):
            stored.append(job)
    assert len(stored) == 12 and list(seen.values()) == [{"a", "b"}] * 3


def test_the_best_stored_solution_is_the_cheapest_checked_one(tmp_path):
    outcomes = {"a": outcome(120.0), "b": outcome(110.0), "c": outcome(90.0, verdict="fails the check: no"), "d": None}
    study = tiny(1, run=[{"name": name} for name in outcomes])
    with opened(filled(tmp_path / "r.sqlite", study, lambda factors: outcomes[factors["run"]])) as store:
        assert store.best_solution(planned(study)[2][-1]) == {"made up": 110.0}
        assert store.best_solution(planned(tiny([5]))[2][0]) is None


def test_threads_in_use_never_exceed_the_cores(monkeypatch):
    busy, most, lock = [], [], threading.Lock()

    class Worker:
        reusable = True

        def __init__(self, stopping):
            pass

        def begin(self, task):
            return True

        def finish(self, task):
            with lock:
                busy.append(task.options["threads"])
                most.append(sum(busy))
            time.sleep(0.02)
            with lock:
                busy.remove(task.options["threads"])

    monkeypatch.setattr(supervisor, "_Worker", Worker)
    with ThreadPoolExecutor(6) as threads:
        list(
            threads.map(
                supervisor.WorkerPool(4).run, [Task("", {"threads": count}, 0) for count in [2, 2, 3, 1, 4] * 3]
            )
        )
    assert len(most) == 15 and max(most) == 4


def test_another_file_is_never_taken_for_a_store(tmp_path):
    text, foreign, later = tmp_path / "notes.txt", tmp_path / "foreign.sqlite", tmp_path / "later.sqlite"
    text.write_text("precious " * 50)
    query(foreign, "CREATE TABLE mine (a)")
    query(filled(later, tiny(), lambda factors: None), "PRAGMA user_version = 2")
    for path, message in ((text, "not a store"), (foreign, "not a store"), (later, "format version 2")):
        before = path.read_bytes()
        with pytest.raises(tripblocks.TripblocksError, match=message):
            tripblocks.batch(tiny(), path)
        assert path.read_bytes() == before
    with pytest.raises(tripblocks.InputError, match="no such file"):
        tripblocks.report(tmp_path / "missing.sqlite")
