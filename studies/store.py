"""The SQLite file that holds finished runs.

A run is one transaction, keyed by all that decides its result, so it is stored whole and once or not at all. The
default rollback journal is kept, because a write-ahead log does not work on the network disks of clusters.
"""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

from ..formats.output import require_writable
from ..runtime.errors import InputError, TripblocksError
from .fingerprint import InstanceData
from .jobs import Job
from .records import FAILED, StoredRun
from .task import Outcome

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"TRIP")
SCHEMA = f"""
CREATE TABLE IF NOT EXISTS studies (name TEXT PRIMARY KEY, title TEXT, tables TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS plan (
    study TEXT NOT NULL, instance TEXT NOT NULL, configuration TEXT NOT NULL, factors TEXT NOT NULL, key TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS instances (
    digest TEXT PRIMARY KEY, problem TEXT NOT NULL, maximises INTEGER NOT NULL, traits TEXT NOT NULL,
    fields TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS sources (stamp TEXT PRIMARY KEY, digest TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS runs (
    id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, study TEXT NOT NULL, instance TEXT NOT NULL, run TEXT NOT NULL,
    configuration TEXT NOT NULL, factors TEXT NOT NULL, options TEXT NOT NULL, seed INTEGER NOT NULL,
    instance_digest TEXT NOT NULL, model TEXT NOT NULL, scope TEXT, status TEXT NOT NULL, objective REAL, bound REAL,
    gap REAL, seconds REAL NOT NULL, checked_objective REAL, verdict TEXT, method TEXT, solver TEXT, stop_reason TEXT,
    message TEXT, faults TEXT NOT NULL, figures TEXT NOT NULL, megabytes INTEGER, finished TEXT NOT NULL,
    origin INTEGER);
CREATE INDEX IF NOT EXISTS runs_by_instance ON runs (instance_digest);
CREATE TABLE IF NOT EXISTS details (id INTEGER PRIMARY KEY, trace TEXT, solution TEXT, result TEXT, log TEXT);
CREATE TABLE IF NOT EXISTS origins (
    id INTEGER PRIMARY KEY, machine TEXT NOT NULL, versions TEXT NOT NULL, UNIQUE (machine, versions));
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
"""
PLAIN_FIELDS = (
    *("scope", "status", "objective", "bound", "gap", "seconds", "checked_objective", "verdict"),
    *("method", "solver", "stop_reason", "message"),
)
DETAIL_FIELDS = ("trace", "solution", "result")


class StoreError(TripblocksError):
    """The store cannot be read or written."""


@contextmanager
def opened(path: Path, *, create: bool = False) -> Iterator["Store"]:
    if create:
        require_writable(path)
    elif not path.is_file():
        raise InputError(f"{path}: no such file")
    try:
        address = f"{path.resolve().as_uri()}?mode={'rwc' if create else 'rw'}"
        with closing(sqlite3.connect(address, uri=True, timeout=120)) as connection:
            _require_format(path, connection, create)
            yield Store(connection)
    except sqlite3.Error as error:
        raise StoreError(f"{path}: {_explained(error)}") from None


def _require_format(path: Path, connection: sqlite3.Connection, create: bool) -> None:
    tables, application, version = connection.execute(
        "SELECT (SELECT count(*) FROM sqlite_master), * FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if create and not tables:
        connection.executescript(f"BEGIN IMMEDIATE; {SCHEMA} COMMIT;")
    elif application != APPLICATION_ID:
        raise InputError(f"{path}: is not a store of results from `tripblocks batch`")
    elif version != FORMAT_VERSION:
        raise InputError(f"{path}: has format version {version}, and this tripblocks reads version {FORMAT_VERSION}")


def _explained(error: sqlite3.Error) -> str:
    kind = getattr(error, "sqlite_errorname", "")
    if kind == "SQLITE_NOTADB":
        return "is not a store of results from `tripblocks batch`"
    if kind.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        return f"{error}. The runs stored so far are safe: if the disk is full, make room and repeat the command"
    return str(error)


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._sql = connection
        self._sql.row_factory = sqlite3.Row

    def set_plan(self, study: str, title: str | None, tables: Sequence[Any], jobs: Sequence[Job]) -> None:
        """Say which runs a study now consists of. Runs that it no longer has stay stored, but are not reported."""
        rows = [(study, job.instance, job.configuration, json.dumps(job.factors), job.key) for job in jobs]
        with self._sql:
            self._sql.execute("INSERT OR REPLACE INTO studies VALUES (?, ?, ?)", (study, title, json.dumps(tables)))
            self._add_instances({job.stamp: job.data for job in jobs if job.data.packed})
            planned = self._sql.execute("SELECT * FROM plan WHERE study = ? ORDER BY rowid", (study,))
            if rows != list(map(tuple, planned)):
                self._sql.execute("DELETE FROM plan WHERE study = ?", (study,))
                self._sql.executemany("INSERT INTO plan VALUES (?, ?, ?, ?, ?)", rows)

    def _add_instances(self, by_stamp: dict[str, InstanceData]) -> None:
        self._sql.executemany(
            "INSERT OR IGNORE INTO instances VALUES (?, ?, ?, ?, ?)",
            (
                (each.digest, each.problem, each.maximises, json.dumps(each.traits), each.text)
                for each in by_stamp.values()
            ),
        )
        stamps = ((stamp, each.digest) for stamp, each in by_stamp.items())
        self._sql.executemany("INSERT OR REPLACE INTO sources VALUES (?, ?)", stamps)

    def instances_by_stamp(self) -> dict[str, InstanceData]:
        rows = self._sql.execute("SELECT stamp, digest, problem, maximises FROM sources JOIN instances USING (digest)")
        return {stamp: InstanceData(digest, problem, bool(maximises)) for stamp, digest, problem, maximises in rows}

    def instance_text(self, job: Job) -> str:
        return str(self._sql.execute("SELECT fields FROM instances WHERE digest = ?", (job.data.digest,)).fetchone()[0])

    def finished_keys(self, *, failed_too: bool) -> set[str]:
        rows = self._sql.execute("SELECT key, status FROM runs")
        return {key for key, status in rows if failed_too or status not in FAILED}

    def add(self, study: str, job: Job, outcome: Outcome) -> None:
        row = {
            **{name: outcome.get(name) for name in (*PLAIN_FIELDS, "megabytes")},
            **{name: getattr(job, name) for name in ("key", "instance", "configuration")},
            "study": study,
            "run": job.factors["run"],
            "factors": json.dumps(job.factors),
            "options": json.dumps(job.setting.options),
            "seed": job.setting.options["seed"],
            "instance_digest": job.data.digest,
            "model": job.setting.model,
            "faults": json.dumps(outcome.get("faults", [])),
            "figures": json.dumps(outcome.get("figures", {})),
            "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        }
        details = [None if outcome.get(name) is None else json.dumps(outcome[name]) for name in DETAIL_FIELDS]
        with self._sql:
            self._sql.execute("DELETE FROM details WHERE id IN (SELECT id FROM runs WHERE key = ?)", (job.key,))
            row["origin"] = self._origin_id(outcome["origin"]) if "origin" in outcome else None
            added = self._sql.execute(
                f"INSERT OR REPLACE INTO runs ({', '.join(row)}) VALUES ({', '.join(f':{name}' for name in row)})", row
            )
            self._sql.execute(
                "INSERT INTO details VALUES (?, ?, ?, ?, ?)", (added.lastrowid, *details, outcome.get("log"))
            )

    def _origin_id(self, origin: dict[str, Any]) -> int:
        texts = json.dumps(origin["machine"]), json.dumps(origin["versions"])
        self._sql.execute("INSERT OR IGNORE INTO origins (machine, versions) VALUES (?, ?)", texts)
        return int(self._sql.execute("SELECT id FROM origins WHERE machine = ? AND versions = ?", texts).fetchone()[0])

    def origins(self) -> list[dict[str, Any]]:
        """Each machine that made a run, with the versions of its software."""
        rows = self._sql.execute("SELECT machine, versions FROM origins")
        return [{"machine": json.loads(machine), "versions": json.loads(versions)} for machine, versions in rows]

    def best_solution(self, job: Job) -> Any:
        """The best checked solution of the job's instance.

        A user's blocks may forbid what other runs found or price it otherwise, so their own solutions come first.
        """
        row = self._sql.execute(
            """SELECT solution FROM runs JOIN details USING (id)
            WHERE instance_digest = :digest AND verdict = 'passed'
            ORDER BY model = :model AND scope != 'standard' DESC,
                     :sense * CASE model WHEN :model THEN objective ELSE checked_objective END, id LIMIT 1""",
            {"digest": job.data.digest, "model": job.setting.model, "sense": -1 if job.data.maximises else 1},
        ).fetchone()
        return row and json.loads(row[0])

    def studies(self) -> dict[str, tuple[str | None, list[Any]]]:
        """The title and the tables of each study."""
        rows = self._sql.execute("SELECT * FROM studies ORDER BY name")
        return {name: (title, json.loads(tables)) for name, title, tables in rows}

    def runs(self, *, superseded_too: bool = False) -> list[StoredRun]:
        """The finished runs of each study as it was last planned, in its order."""
        parsed = cache(json.loads)
        instances = {
            digest: {"instance_digest": digest, "maximises": bool(maximises), "traits": json.loads(traits)}
            for digest, maximises, traits in self._sql.execute("SELECT digest, maximises, traits FROM instances")
        }
        query = f"""SELECT id, {{0}}.study, {{0}}.instance, run, {{0}}.configuration, {{0}}.factors, options,
            instance_digest, model, {", ".join(f"runs.{name}" for name in PLAIN_FIELDS)}, faults, figures FROM"""
        rows = self._sql.execute(f"{query.format('plan')} plan JOIN runs USING (key) ORDER BY plan.rowid").fetchall()
        if superseded_too:
            rows += self._sql.execute(f"{query.format('runs')} runs WHERE key NOT IN (SELECT key FROM plan)")
        return [
            StoredRun(
                **{name: row[name] for name in ("id", "study", "instance", "run", "configuration", "model")},
                **{name: row[name] for name in PLAIN_FIELDS},
                **instances[row["instance_digest"]],
                factors=json.loads(row["factors"]),
                figures=json.loads(row["figures"]),
                options=parsed(row["options"]),
                faults=parsed(row["faults"]),
            )
            for row in rows
        ]

    def unfinished(self) -> dict[str, int]:
        """By study, how many of its runs are still to be made."""
        query = "SELECT study, count(*) FROM plan WHERE key NOT IN (SELECT key FROM runs) GROUP BY study"
        return dict(self._sql.execute(query))

    def superseded(self) -> int:
        return int(self._sql.execute("SELECT count(*) FROM runs WHERE key NOT IN (SELECT key FROM plan)").fetchone()[0])

    def detail(self, run: StoredRun, name: str) -> Any:
        """One of DETAIL_FIELDS, or None if the run has none."""
        (text,) = self._sql.execute(f"SELECT {name} FROM details WHERE id = ?", (run.id,)).fetchone()
        return text and json.loads(text)
