"""What was released keeps working, and what was stored opens whole. Add to the files here; never change them."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from support.surface import surface

import tripblocks

HERE = Path(__file__).parent
STORED = HERE / "version-1"
PROBLEMS = sorted(path.name.removesuffix(".result.json") for path in STORED.glob("*.result.json"))


def optimum(problem):
    return json.loads((STORED / f"{problem}.result.json").read_text())["objective"]


def test_no_public_name_has_gone():
    current, lines = surface(), (HERE / "surface.txt").read_text().splitlines()
    promised = [(group, name) for group, names in (line.split(": ") for line in lines) for name in names.split()]
    assert promised and [(group, name) for group, name in promised if name not in current.get(group, ())] == []


@pytest.mark.parametrize("problem", PROBLEMS)
def test_instances_and_results_open_and_mean_the_same(problem):
    instance = tripblocks.read(STORED / f"{problem}.instance.json")
    assert {tripblocks.read(path) == instance for path in STORED.glob(f"{problem}.instance.*")} == {True}
    for path in STORED.glob(f"{problem}.result.*"):
        assert tripblocks.check(instance, path) == pytest.approx(optimum(problem))


def test_a_store_is_reported_and_its_study_resumes_with_nothing_to_do(tmp_path):
    folder, store = shutil.copytree(STORED, tmp_path / "moved"), tmp_path / "store.sqlite"
    with closing(sqlite3.connect(store)) as connection:
        connection.executescript((STORED / "store.sql").read_text())
    for form in ("csv", "md", "tex", "html"):
        assert "multi-compartment" in tripblocks.report(store, form)
    summary = tripblocks.batch(folder / "study.toml", store)
    assert (summary.made, summary.statuses, summary.contradictions) == (0, {"optimal": len(PROBLEMS)}, [])
