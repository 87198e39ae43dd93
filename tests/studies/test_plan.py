"""From a study file to its jobs."""

import json
from pathlib import Path

import pytest
from support.plants import SAMPLE
from support.studies import filled, outcome, rows, tiny

import tripblocks
from tripblocks.studies.batch import planned
from tripblocks.studies.spec import read_study

EXAMPLES = sorted((Path(__file__).parents[2] / "examples" / "studies").glob("*.toml"))


def jobs_of(study):
    return planned(study)[2]


def keys(study):
    return [job.key for job in jobs_of(study)]


def test_files_are_found_beside_the_study_in_natural_order(tmp_path):
    folder = tmp_path / "a [b]" / "instances"
    folder.mkdir(parents=True)
    for name in ("n10.json", "n9.json"):
        tripblocks.write(SAMPLE, folder / name)
    (folder / "n9.sol").write_text("Route #1: 1")
    study = folder.parent / "study.toml"
    for entry in ("instances/*.json", "instances"):
        study.write_text(f'instances = ["{entry}", "instances/n9.json"]')
        assert [job.instance for job in jobs_of(study)] == ["instances/n9.json", "instances/n10.json"]


def test_a_grid_is_crossed_with_sweeps_and_runs():
    times = [{"min_time": 1, "max_time": 2}, {"min_time": 8, "max_time": 9}]
    jobs = jobs_of(
        {
            "generate": {"problem": "multi-plant", "jobs": [3, 4], "times": times, "seeds": [7]},
            "sweep": {"solver": ["highs", "scip"], "set": {"capacity": [1, 2]}},
            "run": [{"name": "swept"}, {"name": "fixed", "solver": "gurobi", "set": {"capacity": 3}}],
        }
    )
    assert len(jobs) == len({job.key for job in jobs}) == 4 * (4 + 1)
    last, fields = jobs[-2], json.loads(jobs[-2].data.text)
    assert last.configuration == "swept solver=scip"
    assert last.factors == {
        "problem": "multi-plant",
        "jobs": 4,
        "times": [8, 9],
        "instance_seed": 7,
        "capacity": 2,
        "solver": "scip",
        "run": "swept",
    }
    assert fields["capacity"] == 2 and len(fields["processing_times"]) == 4 and min(fields["processing_times"]) >= 8
    assert jobs[-1].setting.options["solver"] == "gurobi" and jobs[-1].data.traits["capacity"] == 3


def test_a_run_can_be_limited_to_some_levels():
    jobs = jobs_of(tiny(3, run=[{"name": "all"}, {"name": "some", "where": {"instance_seed": [1, 3]}}]))
    assert [job.factors["run"] for job in jobs] == ["all", "some", "all", "all", "some"]


def test_a_field_of_every_item_can_be_swept_and_set_to_null():
    customers = [{"x": 1, "y": 0, "demand": 1}, {"x": 2, "y": 0, "demand": 2}]
    instance = tripblocks.instance(
        problem="routing", depot={"x": 0, "y": 0}, customers=customers, capacity=9, vehicles=2
    )
    study = {"instances": [instance], "set": {"vehicles": "null"}, "sweep": {"set": {"customers": {"demand": [3, 4]}}}}
    job = jobs_of(study)[1]
    changed = tripblocks.instance(json.loads(job.data.text))
    assert job.factors["demand"] == 4
    assert [customer.demand for customer in changed.customers] == [4, 4] and changed.vehicles is None


def test_a_solvers_own_options_are_merged_and_swept():
    run = {"name": "a", "solver_options": {"Cuts": 0}, "sweep": {"solver_options": {"MIPFocus": [1, 2]}}}
    job = jobs_of(tiny(1, solver_options={"Cuts": 2, "Presolve": 1}, run=run))[1]
    assert job.setting.options["solver_options"] == {"Cuts": 0, "Presolve": 1, "MIPFocus": 2}
    assert job.configuration == "a MIPFocus=2"


def test_a_study_gives_a_table_of_customers_its_other_fields(tmp_path):
    (tmp_path / "a.csv").write_text("x,y,demand\n1,2,3\n4,5,6\n")
    fields = {"problem": "routing", "capacity": 9, "depot": {"x": 7, "y": 8}}
    (job,) = jobs_of({"instances": tmp_path / "a.csv", "set": fields})
    assert json.loads(job.data.text)["depot"] == {"x": 7, "y": 8}


def test_a_generators_file_is_found_beside_the_study_and_watched(tmp_path):
    (tmp_path / "study.toml").write_text("[[generate]]\nproblem = 'service-level'\nsource = 'a.json'")
    seen = {}
    for customers in (4, 5):
        tripblocks.write(tripblocks.generate("routing", customers=customers), tmp_path / "a.json")
        (job,) = planned(tmp_path / "study.toml", read=seen)[2]
        seen[job.stamp] = job.data
        assert job.data.traits["customers"] == customers


def test_a_key_follows_the_data_and_not_the_layout(tmp_path):
    file, study = tmp_path / "a.json", {"instances": [tmp_path / "a.json"]}
    fields = SAMPLE.model_dump(mode="json")
    file.write_text(json.dumps(fields))
    before = keys(study)
    file.write_text(json.dumps(fields, indent=4, sort_keys=True))
    assert keys(study) == keys(study | {"seed": 0}) == before
    assert keys(study | {"sweep": {"seed": [0, 1]}})[:1] == before
    assert before not in (keys(study | {"time_limit": 5}), keys(study | {"formulation": "thesis"}))
    file.write_text(json.dumps(fields | {"capacity": 3}))
    assert keys(study) != before


def test_a_resumed_study_reads_only_the_files_that_changed(tmp_path, monkeypatch):
    for name in "ab":
        tripblocks.write(tripblocks.generate("multi-plant", seed=ord(name)), tmp_path / f"{name}.json")
    study = {"instances": f"{tmp_path}/*.json", "method": "heuristic", "heuristic": "gh"}
    store = filled(tmp_path / "results.sqlite", study, lambda factors: outcome())
    tripblocks.write(SAMPLE, tmp_path / "b.json")
    read, reader = [], tripblocks.read
    monkeypatch.setattr("tripblocks.solving.files.read", lambda path: read.append(path.name) or reader(path))
    done = tripblocks.batch(study, store)
    assert (read, done.made, done.skipped) == (["b.json"], 1, 1)
    assert [float(row["objective"]) >= 1106 for row in rows(store)] == [False, True]


def test_a_key_follows_a_users_file_its_imports_and_a_start_file(tmp_path):
    (tmp_path / "parts").mkdir()
    texts = {"mine.py": "from parts import one", "parts/one.py": "from .two import x", "parts/two.py": "x = 1"}
    for name, text in (texts | {"start.json": '{"trips": []}'}).items():
        (tmp_path / name).write_text(text)
    study = tiny(1, formulation=f"{tmp_path}/mine.py:a", start=f"{tmp_path}/start.json")
    seen = [*keys(study), *keys(study | {"formulation": f"{tmp_path}/mine.py:b"})]
    for name, text in [*((name, f"{text}\ny = 2") for name, text in texts.items()), ("start.json", '{"trips": [1]}')]:
        (tmp_path / name).write_text(text)
        seen += keys(study)
    assert len(set(seen)) == 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time_limt = 5", "unknown key 'time_limt'. Did you mean 'time_limit'"),
        ("time_limit = -1", "time_limit: should be greater than or equal to 0"),
        ("format_version = 2", "reads version 1"),
        ("method = 'mipp'", "run default, on the problem multi-plant: unknown method 'mipp'"),
        ("formulation = 'none.py:X'", "none.py: cannot read"),
        ("start = 'none.json'", "none.json: cannot read"),
        ("instances = ['none/*.json']", "no file matches"),
        ("instances = [3]", "should be a file name"),
        ('instances = ["C:\\data"]', "write / for"),
        ("sweep.capacity = [1, 2]", "write set.capacity"),
        ("sweep.seed = [1, 1]", "seed has a level twice"),
        ("sweep.seed = [2020-01-01]", "seed: should be a valid integer"),
        ("threads.most = 2", "threads.most: unknown field"),
        ("sweep.seed = []", "sweep.seed"),
        ("set.capacity = 0", "seed=1: capacity: should be greater"),
        ("set.jobs.time = 1", "cannot set jobs.time"),
        ("run = [{name = 'a'}, {name = 'a'}]", "two runs are named 'a'"),
        ("run = [{name = 'a', where = {job = 1}}]", "run a: where: no instance has job=1"),
        ("run = [{method = 'mip'}]", r"run\[1\].name: is missing"),
        ("table = [{show = ['saving']}]", "need a baseline"),
        ("table = [{acros = 'run'}]", "did you mean 'across'"),
        (f"sweep.seed = {list(range(1001))}\nsweep.threads = {list(range(1, 1001))}", "1,001,000 runs"),
        ("a = " + "[" * 5000, "nested too deeply"),
        ("a = ", r"not valid TOML.*line 1"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_is_named_before_anything_is_stored(tmp_path, text, message):
    study = tmp_path / "study.toml"
    study.write_text(f"{text}\n[[generate]]\nproblem = 'multi-plant'\n")
    with pytest.raises(tripblocks.InputError, match=f"study.toml: .*{message}"):
        tripblocks.batch(study, tmp_path / "results.sqlite")
    assert not (tmp_path / "results.sqlite").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_on_windows_reads_the_same(tmp_path, encoding):
    study = tmp_path / "study.toml"
    study.write_bytes('title = "Étude"\r\ntime_limit = 5\r\n'.encode(encoding))
    assert (read_study(study).title, read_study(study).options) == ("Étude", {"time_limit": 5})


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_shipped_study_can_be_planned(path, monkeypatch):
    """On the first instance of each grid, for speed."""
    from tripblocks.studies import batch, sources

    monkeypatch.setattr(batch, "generated_sources", lambda *grid: [next(sources.generated_sources(*grid))])
    assert {job.factors["run"] for job in jobs_of(path)} == {run.name for run in read_study(path).runs}
