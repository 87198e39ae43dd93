"""Small studies, and stores filled with made-up outcomes."""

import csv
import io
import sqlite3
from contextlib import closing

import tripblocks
from tripblocks.studies.batch import planned
from tripblocks.studies.store import opened

# A user's file, whose functions but the first misbehave on purpose.
USER_FILE = """
import os, signal, time
import tripblocks

def same(instance):
    return tripblocks.formulation(instance, "positional")

def segfault(instance):
    print("about to fall")
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.kill(os.getpid(), signal.SIGSEGV)

def sleeper(instance):
    time.sleep(600)

def glutton(instance):
    held = b"x" * (450 * 2**20)
    time.sleep(600)

def compiler(instance):
    from tripblocks.runtime.budget import CLOCK
    CLOCK.pause()
    time.sleep(3)
    CLOCK.resume()
    return same(instance)

def broken(instance):
    raise KeyError("oops")
"""


def tiny(seeds=2, **more):
    return {
        "generate": {"problem": "multi-plant", "jobs": 3, "seeds": seeds},
        "method": "heuristic",
        "heuristic": "gh",
        **more,
    }


def rows(store, **choices):
    return list(csv.DictReader(io.StringIO(tripblocks.report(store, "csv", **choices))))


def query(store, sql):
    with closing(sqlite3.connect(store, timeout=30)) as connection, connection:
        return connection.execute(sql).fetchall()


def outcome(objective=100.0, bound=None, seconds=1.0, **more):
    bound = objective if bound is None else bound
    return {
        "status": "optimal" if bound == objective else "feasible",
        "scope": "standard",
        "objective": objective,
        "checked_objective": objective,
        "bound": bound,
        "gap": abs(objective - bound) / abs(objective),
        "seconds": seconds,
        "verdict": "passed",
        "solution": {"made up": objective},
        "trace": [(seconds / 4, objective * 1.1, bound * 0.9), (seconds / 2, objective, bound * 0.95)],
    } | more


def filled(store, study, outcome_of):
    """Store `outcome_of(factors)` for each job of the study, unless it is None, without solving anything."""
    name, spec, jobs = planned(study)
    with opened(store, create=True) as target:
        target.set_plan(name, spec.title, [table.model_dump() for table in spec.table], jobs)
        for job in jobs:
            if (made_up := outcome_of(job.factors)) is not None:
                target.add(name, job, made_up)
    return store
