"""One run, as it is made inside a worker process."""

import json
import sys
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..problems.base import Instance
from ..runtime.budget import CLOCK
from ..runtime.errors import InvalidSolution, Refusal, TripblocksError
from ..solving import files, tools
from ..solving.pipeline import solve
from ..solving.result import Result
from .task import Outcome, Task, failure
from .user_code import is_in_place, unpack

COPIED = (
    "status",
    "scope",
    "objective",
    "bound",
    "gap",
    "checked_objective",
    "method",
    "solver",
    "stop_reason",
    "faults",
)


def warm_up(task: Task) -> None:
    """Import the large libraries off the clock, or each worker's first run would look slower than the rest."""
    if task.options["method"] != "heuristic":
        for module in ("solving.setup", "decomposition.mip", "solvers.gurobi", "solvers.highs"):
            with suppress(ImportError):
                import_module(f"..{module}", __package__)


def attempt(task: Task) -> Outcome:
    started = CLOCK.now()
    trace: list[tuple[float, float | None, float | None]] = []
    try:
        instance = files.instance(json.loads(task.instance))
        with _user_code_at_hand(task) as formulation:
            options = task.options | {"formulation": formulation, "start": task.start}
            result = solve(
                instance,
                **options,
                log=sys.stdout.write,
                progress=lambda _, objective, bound: trace.append((CLOCK.now() - started, objective, bound)),
            )
        return _outcome(result) | {"trace": trace}
    except Exception as error:
        traceback.print_exc()
        message = str(error) if isinstance(error, TripblocksError) else f"{type(error).__name__}: {error}"
        return failure(_status_of(error), message, CLOCK.now() - started)


def _outcome(result: Result) -> Outcome:
    plain = result.to_dict()
    del plain["trace"]
    solution = plain.pop("solution")
    figures = {**plain["statistics"], "start_objective": plain["start_objective"], **plain["measures"]}
    return {
        **{name: plain[name] for name in COPIED},
        **({"status": "out of memory"} if result.stop_reason == "out of memory" else {}),
        "seconds": result.seconds - result.timings.get("compilation", 0),
        "verdict": None if solution is None else _verdict(result.instance, solution),
        "figures": {name: value + 0 for name, value in figures.items() if isinstance(value, int | float)},
        "solution": solution,
        "result": plain,
    }


def _verdict(instance: Instance, solution: dict[str, Any]) -> str:
    """The checker's word on the solution in the form in which it is stored."""
    try:
        tools.check(instance, solution)
    except InvalidSolution as breach:
        return f"fails the check: {breach}"
    return "passed"


def _status_of(error: BaseException) -> str:
    if isinstance(error, MemoryError) or isinstance(error.__cause__, MemoryError):
        return "out of memory"
    if isinstance(error, TripblocksError):
        return "refused" if isinstance(error, Refusal) else "error"
    return "crashed"


@contextmanager
def _user_code_at_hand(task: Task) -> Iterator[str | None]:
    """The formulation's name on this machine. Its modules are forgotten afterwards: another file may reuse a name."""
    if task.code is None:
        yield task.options["formulation"]
        return
    path, _, name = task.options["formulation"].rpartition(":")
    file, before = Path(path), set(sys.modules)
    with ExitStack() as cleanup:
        if not is_in_place(file, task.code):
            file = unpack(task.code, Path(cleanup.enter_context(TemporaryDirectory())))
        try:
            yield f"{file}:{name}"
        finally:
            own = {Path(relative).parts[0].removesuffix(".py") for relative in list(task.code)[1:]}
            for module in set(sys.modules) - before:
                if module.partition(".")[0] in own:
                    del sys.modules[module]
