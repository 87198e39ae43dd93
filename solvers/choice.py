"""Which solver a user wants, and which one a model gets."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ..runtime.errors import Refusal
from . import gurobi_licence

SOLVERS = ("gurobi", "highs", "scip")


@dataclass(frozen=True)
class SolverChoice:
    """`options` go to the solver under its own names; `log` receives its log, piece by piece."""

    name: str = "auto"
    options: Mapping[str, object] = field(default_factory=dict)
    log: Callable[[str], None] | None = None

    def pick(self, columns: int, rows: int, *, fallback: str = "highs") -> tuple[str, str]:
        """The solver for a model of this size, and the reason."""
        if self.name not in ("auto", "gurobi"):
            return self.name, "as asked"
        obstacle = gurobi_licence.obstacle(columns, rows)
        if obstacle is None:
            return "gurobi", "as asked" if self.name == "gurobi" else "its licence admits the model"
        if self.name == "gurobi":
            raise Refusal(
                f"{obstacle}. Use --solver highs or --solver scip, which have no size limit, "
                "or point GRB_LICENSE_FILE at a full licence (free for academic use)"
            )
        return fallback, obstacle
