"""The options of a solve: the same from Python, from the command line and in a study."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ..problems.base import NonNegative, Positive, Record

Names = Annotated[tuple[str, ...], BeforeValidator(lambda value: (value,) if isinstance(value, str) else value)]


class Options(Record):
    method: str = "auto"
    formulation: Any = None
    """A name, a Formulation, a function from instance to Formulation, or "file.py:NAME"."""
    with_blocks: Names = ()
    without: Names = ()
    heuristic: str | None = None
    bounds: Names | None = None
    solver: Literal["auto", "gurobi", "highs", "scip"] = "auto"
    solver_options: dict[str, bool | int | float | str] = Field(default_factory=dict)
    warm_start: bool = True
    bound_cuts: bool = True
    early_stop: bool = True
    fractional_cuts: bool = True
    start: Any = None
    """A Solution, a Result, a dict in the JSON form, or the path of a solution file."""
    time_limit: NonNegative | None = None
    memory_limit: Positive = 2000
    threads: int = Field(default=1, ge=1, le=1024)
    seed: int = Field(default=0, ge=0, le=2_000_000_000)
    log: Callable[[str], Any] | None = None
    progress: Callable[[float, float | None, float | None], Any] | None = None
    """Called with seconds, objective and bound whenever one of the last two improves."""
