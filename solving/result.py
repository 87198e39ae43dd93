"""What a solve returns."""

import math
import platform
import sys
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, Literal

from ..problems.base import Instance

FORMAT_VERSION = 1
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """All values are in the problem's own sense: where it maximises, `bound` is an upper bound."""

    problem: str
    status: Status
    objective: float | None
    bound: float | None
    gap: float | None
    """|objective - bound| / |objective|, as a fraction."""
    seconds: float
    method: str
    formulation: str | None
    scope: str
    """Which problem was solved: "standard", or by a user's blocks "restricted", "repriced" or "altered"."""
    solver: str | None
    stop_reason: str
    solution: Any
    found_by: str | None
    checked_objective: float | None
    """The checker's value of the solution. It differs from `objective` only under a user's own blocks."""
    measures: dict[str, float]
    conventions: dict[str, str]
    start_objective: float | None
    heuristics: dict[str, float]
    bounds: dict[str, float]
    statistics: dict[str, Any]
    timings: dict[str, float]
    trace: list[tuple[float, float | None, float | None]] = field(repr=False)
    """(seconds, objective, bound) as they improved."""
    notes: list[str]
    faults: list[str]
    """Solutions that failed the check and bounds that a solution disproved. None of them is part of the answer."""
    versions: dict[str, str] = field(repr=False)
    instance: Instance = field(repr=False)
    model: Any = field(repr=False, compare=False)
    """The Pyomo model, if one was built."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON form: every field but `instance` and `model`."""
        plain = {each.name: getattr(self, each.name) for each in fields(self) if each.name not in ("instance", "model")}
        plain["solution"] = None if self.solution is None else self.solution.model_dump(mode="json", exclude_none=True)
        return {"format_version": FORMAT_VERSION, **_without_infinities(plain)}


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None:
        return None
    if objective == 0:
        return 0.0 if bound == 0 else None
    return abs(objective - bound) / abs(objective)


def versions_in_use() -> dict[str, str]:
    libraries = ("tripblocks", "pyomo", "gurobipy", "highspy", "pyscipopt", "numba", "pyvrp")
    return {"python": platform.python_version()} | {name: _version(name) for name in libraries if name in sys.modules}


@cache
def _version(name: str) -> str:
    from importlib.metadata import version

    return str(getattr(sys.modules[name], "__version__", None) or version(name))


def _without_infinities(value: Any) -> Any:
    """JSON has none, and it has no numpy scalars either."""
    if isinstance(value, dict):
        return {key: _without_infinities(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_infinities(item) for item in value]
    if hasattr(value, "item"):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
