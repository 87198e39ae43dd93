"""The form in which a problem says what it offers. Name functions by `Lazy`, so that only those used are imported."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any

from ..problems.base import Instance, Solution
from ..runtime.budget import Budget
from ..runtime.lazy import Lazy

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..decomposition.search import Search
    from ..formats.table import Table
    from ..models.block import Block
    from ..models.formulation import Formulation


class When(Enum):
    """When a heuristic or bound runs without being asked for by name."""

    ALWAYS = "always"
    """It takes no time to speak of, and runs even when the time limit is zero."""
    IF_OPEN = "if open"
    """It runs, on a share of the time, if the quick ones have left a gap."""
    ON_REQUEST = "on request"


@dataclass(frozen=True)
class Heuristic:
    """`run(instance, budget)` gives a solution or None; it raises Refusal for an instance that it is not made for."""

    run: Callable[[Any, Budget], Solution | None]
    when: When = When.ALWAYS


@dataclass(frozen=True)
class Bound:
    """`run(instance, budget)` gives a lower bound on the cost, or the pair of one and a solution met on the way.

    It raises Refusal for an instance that its argument does not cover. A published bound that is not `proven`
    is shown in comparisons, so marked, and is never used in a solve.
    """

    run: Callable[[Any, Budget], float | tuple[float, Solution | None]]
    when: When = When.ALWAYS
    proven: bool = True


@dataclass(frozen=True)
class Method:
    """`run(search)` reports solutions and bounds to the search; it raises Refusal, by name, for what it lacks."""

    run: "Callable[[Search[Any]], None]"
    builds_model: bool = True
    """If false, the method knows only the shipped problem and is never given a user's blocks."""
    formulation: str | None = None
    """The formulation that it takes when the user names none; else the problem's first that accepts the instance."""
    prepares_itself: bool = False
    """If true, the IF_OPEN heuristics and bounds are skipped, because the method does their work."""
    whole_model: bool = False
    """If true, it builds every block, so a formulation that is too large is refused before anything runs."""
    switches: tuple[str, ...] = ()
    """Its own cut families and devices, which `--without` may name."""
    root_bound: "Callable[[Search[Any]], float] | None" = None
    """Its relaxation's bound before any branching, for comparisons."""


MIP = Method(Lazy("decomposition.mip:mip"), whole_model=True)
BRANCH_AND_CUT = Method(Lazy("decomposition.mip:branch_and_cut"), whole_model=True)


@dataclass(frozen=True)
class Offer:
    """One problem. `tripblocks list` shows the first line of each function's docstring."""

    summary: str
    instance: type[Instance]
    solution: type[Solution]
    check: Callable[[Any, Any], float]
    """The objective of a solution, from the instance alone; raises InvalidSolution."""
    formulations: "Mapping[str, Callable[[Any], Formulation]]"
    """Each gives the list of blocks for an instance. All must have the same optimum as `check` defines."""
    methods: Mapping[str, Method]
    """The exact methods; `auto` and `heuristic` come by themselves."""
    preferred_methods: Callable[[Any], Sequence[tuple[str, str]]]
    """For `auto`: (method, reason) in order of preference. The first that does not refuse runs, else `heuristic`."""
    heuristics: Mapping[str, Heuristic]
    tables: "Callable[[Any, Any], Sequence[Table]]"
    """A solution for people to read, on the terminal or in a spreadsheet; the main table first."""
    plot: "Callable[[Any, Any], Figure]"
    generate: Callable[..., Instance]
    """Takes `seed` and other annotated keywords, all with defaults; they become the command's options."""
    bounds: Mapping[str, Bound] = field(default_factory=dict)
    bound_cuts: "Callable[[Any, Formulation], Sequence[Block]]" = lambda instance, formulation: ()
    """Blocks that state bounds as cuts on parts of a formulation. The cut on the total cost comes by itself."""
    optional_blocks: "Mapping[str, Callable[[], Block]]" = field(default_factory=dict)
    """Blocks that `--with` adds by name."""
    measures: Callable[[Any, Any], Mapping[str, float]] = lambda instance, solution: {}
    """Figures of a solution beside its objective, such as the number of vehicles, for results and studies."""
    infeasibility: Callable[[Any], str | None] = lambda instance: None
    """The reason, if counting proves that the instance has no solution."""
