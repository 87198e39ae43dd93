import json
import os
import re
import select
import signal
import subprocess
import sys
from pathlib import Path

import highspy
import pytest
from support.plants import optimum

import tripblocks
from tripblocks.solving.catalogue import PROBLEMS

pytestmark = pytest.mark.usefixtures("scratch")
SMALL = {"problem": "multi-plant", "processing_times": [9, 2, 7, 4], "distances": [3, 5], "capacity": 2}
OPTIMUM = round(optimum(tripblocks.instance(SMALL)))


def saved(name="small.json", **changes):
    Path(name).write_text(json.dumps({key: value for key, value in (SMALL | changes).items() if value is not None}))
    return name


def test_json_is_one_object_and_nothing_else_even_with_a_log_and_a_block_that_prints():
    Path("loud.py").write_text(
        "import os, tripblocks\nos.write(1, b'noise')\nprint('noise')\nf = tripblocks.formulation"
    )
    line = f"solve {saved()} --json --log --no-early-stop --no-bound-cuts --no-warm-start --formulation loud.py:f"
    ran = subprocess.run(
        [sys.executable, "-m", "tripblocks", *line.split()], capture_output=True, text=True, check=True
    )
    result = json.loads(ran.stdout)
    assert (result["status"], result["objective"], result["solver"]) == ("optimal", OPTIMUM, "gurobi")
    assert "Gurobi Optimizer" in ran.stderr


def test_a_terminal_shows_live_progress_until_ctrl_c():
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    line = "solve examples/plants.json --method mip --formulation thesis --heuristic gh --bound lb6 --time-limit 60"
    arguments = [sys.executable, "-m", "tripblocks", *line.split()]
    environment = os.environ | {"TERM": "xterm", "TTY_COMPATIBLE": "1", "TTY_INTERACTIVE": "1"}
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=terminal, env=environment) as solving:
        shown = ""
        while "%" not in shown and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 1000).decode()
        solving.send_signal(signal.SIGINT)
    os.close(screen)
    os.close(terminal)
    assert re.search(r"incumbent 11\d\d +bound \d+ +gap", shown)
    assert solving.returncode == 0


def test_a_saved_result_can_be_checked_and_started_from(command):
    solved = command(f"solve {saved(job_names=['[red]a', 'b', 'c', 'd'])} --method mip --out result.json --plot g.png")
    assert f"optimal: objective {OPTIMUM}" in solved.out
    assert "[red]a" in solved.out
    assert Path("g.png").read_bytes().startswith(b"\x89PNG")
    assert command("check small.json result.json").out == f"valid: objective {OPTIMUM}\n"
    started = command("solve small.json --method heuristic --start result.json --json")
    assert json.loads(started.out)["heuristics"]["start"] == OPTIMUM
    broken = command("check small.json result.json --set capacity=1")
    assert (broken.status, broken.out[:8]) == (1, "invalid:")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"processing_times": [3, -1]}, "processing_times[2]: should be greater than or equal to 0 (found -1)"),
        ({"capacity": 0}, "capacity: should be greater than or equal to 1 (found 0)"),
        ({"capacity": True}, "capacity: should be a number"),
        ({"distances": []}, "at least one plant"),
        ({"capacity": None, "capacty": 2}, "capacty: unknown field; did you mean 'capacity'?"),
        ({"capacity": None}, "capacity: is missing"),
        ({"problem": "multiplant"}, "Did you mean 'multi-plant'?"),
        ({"problem": None}, "problem: is missing"),
        ({"format_version": 2, "new_field": 1}, "this release reads version 1, not 2"),
        ({"distances": [float("nan")]}, "distances[1]"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(command, changes, message):
    ran = command(f"solve {saved('bad.json', **changes)} --json")
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert "bad.json: " in ran.err
    assert message in ran.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve absent.json", "absent.json: cannot read"),
        ("solve examples", "examples: cannot read"),
        ("solve small.json --set capacity", "NAME=VALUE"),
        ("solve small.json --set capacity=many", "--set capacity: should be a valid integer"),
        ("solve small.json --out nowhere/result.json", "nowhere does not exist"),
        ("solve small.json --out result.sol", "should end in .json, .csv, .xlsx"),
        ("solve small.json --out small.json", "is the input"),
        ("solve small.json --plot chart.bmp", "should end in .png"),
        ("export small.json --to model.txt", "should end in .lp"),
        ("check small.json small.json", "unknown field"),
        ("generate multi-plant --jobs -3", "jobs"),
        ("list routes", "Did you mean 'routing'?"),
    ],
)
def test_a_bad_command_is_refused_before_any_work(command, line, message):
    saved()
    ran = command(line)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_an_exported_model_has_readable_names_and_the_same_optimum(command, suffix):
    assert command(f"export {saved()} --to model.{suffix}").status == 0
    assert "assignment_" in Path(f"model.{suffix}").read_text()
    highs = highspy.Highs()
    highs.readModel(f"model.{suffix}")
    highs.run()
    highs.resetGlobalScheduler(True)
    assert highs.getObjectiveValue() == pytest.approx(OPTIMUM)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_generate_is_seeded(command, problem):
    first, again, other = (command(f"generate {problem} --seed {seed}").out for seed in (1, 1, 2))
    assert json.loads(first)["problem"] == problem
    assert first == again != other
    assert "--seed" in command(f"generate {problem} --help").out


def test_list_describes_everything_that_is_offered(command):
    offers = json.loads(command("list --json").out)
    assert list(offers) == list(PROBLEMS)
    assert "truck-timing" in offers["multi-plant"]["formulations"]["thesis"]["blocks"]
    for offer in offers.values():
        described = [offer[kind] for kind in ("methods", "heuristics", "bounds", "optional_blocks")]
        assert all(text for entries in described for text in entries.values())
    assert "lph1" in command("list multi-plant").out
