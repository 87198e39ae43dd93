import csv
import runpy
import shutil
import sys
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.fixture
def benchmark(scratch, monkeypatch, capsys):
    (scratch / "cvrp").mkdir()
    shutil.copy("examples/routing.vrp", "cvrp/A-own-k9.vrp")
    monkeypatch.syspath_prepend(BENCHMARKS)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["routing.py", ".", *line.split()])
        with pytest.raises(SystemExit) as ended:
            runpy.run_path(str(BENCHMARKS / "routing.py"), run_name="__main__")
        return ended.value.code, "".join(capsys.readouterr())

    return run


def test_pyvrp_runs_only_where_it_has_the_problem(benchmark):
    status, text = benchmark("cvrp service-2C --method heuristic --seconds 0.1 --pyvrp --out runs.csv")
    rows = list(csv.DictReader(Path("runs.csv").read_text().splitlines()))
    assert [(row["set"], row["solver"]) for row in rows] == [
        ("cvrp", "heuristic"),
        ("cvrp", "pyvrp"),
        ("service-2C", "heuristic"),
    ]
    assert all(float(row["objective"]) > 0 for row in rows)
    assert status == 0 and "| cvrp | pyvrp | 1 | 1 | 0 |" in text


def test_a_missing_folder_is_named(benchmark):
    status, text = benchmark("cptp")
    assert status == 2 and "no file to run in cptp" in text
