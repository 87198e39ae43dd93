"""What the store says of each run, without the bulky solution and log."""

import json
from dataclasses import dataclass
from typing import Any

PROVEN = ("optimal", "infeasible")
FAILED = ("refused", "error", "crashed", "hung", "out of memory")


@dataclass(slots=True)
class StoredRun:
    id: int
    study: str
    instance: str
    run: str
    configuration: str
    """The run's name with its swept options, but for the seed: one competitor in a comparison."""
    factors: dict[str, Any]
    """Where the run stands in the study's grid; no two runs of a study agree in all of them."""
    options: dict[str, Any]
    traits: dict[str, Any]
    """The instance's single-valued fields, and the lengths of its lists."""
    instance_digest: str
    maximises: bool
    model: str
    """Equal for runs with the same formulation and blocks."""
    scope: str | None
    status: str
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    checked_objective: float | None
    """The checker's value of the solution, which is not the objective if a user's block has a cost."""
    verdict: str | None
    method: str | None
    solver: str | None
    stop_reason: str | None
    message: str | None
    faults: list[str]
    figures: dict[str, float]
    """The solution's measures and the method's counts."""

    @property
    def proven(self) -> bool:
        return self.status in PROVEN

    @property
    def failed(self) -> bool:
        return self.status in FAILED

    @property
    def sense(self) -> int:
        """What turns an objective into a cost."""
        return -1 if self.maximises else 1

    @property
    def problem_solved(self) -> tuple[str, str]:
        """Equal for runs that must have the same optimum."""
        return self.instance_digest, "standard" if self.scope == "standard" else self.model

    @property
    def case(self) -> tuple[str, Any]:
        """Equal for runs that differ in their configuration alone."""
        return self.instance, self.options.get("seed")

    @property
    def label(self) -> str:
        return label_of(self.configuration, self.instance, self.factors)

    def is_option(self, name: str) -> bool:
        return name in self.options or name in self.options["solver_options"]

    def level(self, factor: str) -> Any:
        """The run's value of a factor, an option or an instance field; None if it has no such thing."""
        if factor in self.factors:
            return self.factors[factor]
        if factor in ("study", "instance", "configuration", "status", "method", "solver"):
            return getattr(self, factor) or self.options.get(factor)
        return self.traits[factor] if factor in self.traits else self.options.get(factor)


def label_of(configuration: str, instance: str, factors: dict[str, Any]) -> str:
    """How messages name a run."""
    seed = f" with seed {factors['seed']}" if "seed" in factors else ""
    return f"{configuration}{seed} on {instance}"


def shown(level: Any) -> str:
    """A factor's level as text."""
    if isinstance(level, str):
        return level
    if isinstance(level, dict):
        return " ".join(f"{name}={shown(value)}" for name, value in level.items())
    if isinstance(level, list):
        return f"[{', '.join(map(shown, level))}]"
    return json.dumps(int(level) if isinstance(level, float) and level.is_integer() else level, default=str)


def is_level(level: Any, wanted: Any) -> bool:
    return bool(level == wanted or shown(level) == wanted)


def is_among(level: Any, wanted: Any) -> bool:
    """`wanted` is one level or a list of them."""
    return is_level(level, wanted) or (isinstance(wanted, list) and any(is_level(level, each) for each in wanted))
