"""Branch-cut-and-price for a route programme: its root bound, its heuristics and its search tree."""

import heapq
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from math import inf
from typing import Any

import numpy as np
import psutil

from ...models.routes import Route, RouteProgram
from ...runtime.arrays import Floats
from ...runtime.budget import Budget
from ...runtime.errors import OutOfTime
from ..labelling.workspace import TooHard
from ..search import Search
from .bounding import Bounding
from .branching import Branching
from .context import SOURCE, Context, Separate, SolutionOf
from .diving import dive
from .master import Relaxation
from .network import stacked_paths
from .node import Node
from .polishing import Polishing

# The search dives at its root, and again whenever the number of nodes has grown this much.
DIVING_GROWTH, FIRST_DIVE = 3, 10
DIVING_MIP_SECONDS = 3.0
SHARE_OF_MEMORY = 0.85
# Of the memory limit. What the process holds beyond this when the search begins belongs to the caller.
OWN_SHARE_AT_START = 0.3


class Engine:
    """Solutions go to the search through `solution_of(routes, values)`, and bounds too.

    `separate(values, integral)` gives the violated rows of lazy families, which are part of the problem.
    `tighten` gives cuts that no solution violates. If the programme is only a relaxation, `solution_of` may return
    None or a dearer solution: the bound stays valid, and the search may end with a gap.
    """

    def __init__(
        self,
        problem: RouteProgram,
        search: Search[Any],
        solution_of: SolutionOf,
        separate: Separate | None = None,
        tighten: Separate | None = None,
    ) -> None:
        self.search, self._rows = search, problem.program.rows
        self._context = context = Context(problem, search, solution_of, separate, tighten)
        self._bounding = Bounding(context)
        self._branching = Branching(context, self._bounding)
        self._polishing = Polishing(context, self._bounding)
        self._root = Node(context.master.lower, context.master.upper, context.pricer.usable)
        self._order = count()
        self._open: list[tuple[float, int, Node]] = []
        self._current: Node | None = self._root
        self._undecided = inf
        self._next_dive = FIRST_DIVE
        self._foreign_memory = max(0.0, _megabytes() - OWN_SHARE_AT_START * search.budget.megabytes)
        context.on_bound = self._report

    @property
    def bound(self) -> float:
        """On the cost of every solution of the programme."""
        bound = min(self._undecided, self._current.bound if self._current else inf, *(top[0] for top in self._open[:1]))
        context = self._context
        if context.prunes(bound):
            return min(self.search.cost, self.search.rounded(context.cutoff / context.network.scale))
        return bound / context.network.scale

    @property
    def duals(self) -> Floats:
        """Of the programme's rows, in the last master that converged."""
        last = self._bounding.last
        return np.zeros(self._rows) if last is None else last.duals.values[: self._rows] / last.network.scale

    def add_routes(self, routes: Sequence[Route]) -> None:
        """First columns. Each must obey its graph's resources."""
        if routes:
            self._root.paths = stacked_paths([self._root.paths, self._context.network.paths(routes)])

    def start_from(self, routes: Sequence[Route]) -> None:
        """The routes of the search's solution."""
        self.add_routes(routes)
        self._context.incumbent = self._context.network.paths(routes)

    def root_bound(self, budget: Budget, cuts: bool = True) -> float:
        """The bound before any branching or enumeration; a Lagrangian one, or -inf, if the budget ends first."""
        with self._running(budget):
            self._bounding.run(self._root, cuts=cuts, finish=False)
        self.search.statistics["root_bound"] = self.bound
        return self.bound

    def solve(self, budget: Budget) -> None:
        """Search the tree, lowest bound first, until it is done or the budget is."""
        with self._running(budget):
            while self._current and not self.search.closed and not self._short_of_memory():
                self._process(self._current)
                self._current = heapq.heappop(self._open)[-1] if self._open else None
                self._report()
        self.search.statistics.setdefault("root_bound", self.bound)
        if self._current is None and not self.search.closed:
            self.search.stop_reason = self.search.stop_reason or "solver tolerance"

    def _process(self, node: Node) -> None:
        context = self._context
        if context.prunes(node.bound):
            return
        context.counts["nodes"] += 1
        relaxation = self._bounding.run(node)
        if node is self._root:
            self.search.statistics.setdefault("root_bound", self.bound)
        if relaxation is not None and self._solutions_due(node):
            cutoff = context.cutoff
            self._look_for_solutions(node)
            if context.cutoff < cutoff:
                relaxation = None if context.prunes(node.bound) else self._bounding.run(node)
        self._log(node, relaxation)
        children = [] if relaxation is None else self._branching.children(node, relaxation)
        for child in children:
            heapq.heappush(self._open, (child.bound, -next(self._order), child))
        if not children:
            self._undecided = min(self._undecided, node.bound)

    def _look_for_solutions(self, node: Node) -> None:
        context, proof = self._context, self._bounding.generation.proof
        if context.uses("diving"):
            with self.search.timed("diving"):
                dive(context, self._bounding, node, context.budget.within(share=0.3), DIVING_MIP_SECONDS)
        if context.uses("polishing") and node is self._root and proof is not None:
            with self.search.timed("polishing"):
                self._polishing.run(node, proof)

    def _solutions_due(self, node: Node) -> bool:
        context = self._context
        due = context.counts["nodes"] >= self._next_dive
        self._next_dive *= DIVING_GROWTH if due else 1
        at_root = node is self._root and (node.pool is None or context.cutoff == inf)
        return due or at_root

    @contextmanager
    def _running(self, budget: Budget) -> Iterator[None]:
        self._context.budget = budget
        self._bounding.generation.start()
        try:
            yield
        except OutOfTime:
            pass
        except TooHard:
            self.search.stop_reason = "memory limit"
        finally:
            self._report()
            self._record()

    def _short_of_memory(self) -> bool:
        if self._open and _megabytes() - self._foreign_memory > SHARE_OF_MEMORY * self._context.budget.megabytes:
            self.search.stop_reason = "memory limit"
            return True
        return False

    def _report(self) -> None:
        self.search.raise_bound(self.bound, SOURCE)

    def _record(self) -> None:
        counts, master, search = self._context.counts, self._context.master, self.search
        cuts = {name.removeprefix("cuts "): number for name, number in counts.items() if name.startswith("cuts ")}
        search.statistics |= {name: number for name, number in counts.items() if not name.startswith("cuts ")}
        search.statistics |= {"nodes": counts["nodes"], "columns": master.generated, "rows": self._rows}
        search.statistics |= {"cuts": sum(cuts.values()), "cuts_by_family": cuts}
        search.solver = master.lp.solver

    def _log(self, node: Node, relaxation: Relaxation | None) -> None:
        context = self._context
        if log := self.search.settings.solver.log:
            scale, pool = context.network.scale, "" if node.pool is None else f", {len(node.pool)} routes left"
            log(
                f"node {context.counts['nodes']} at depth {node.depth}, {len(self._open)} open: "
                f"bound {node.bound / scale:.6g}, best {self.search.cost:.6g}, "
                f"{int(node.allowed.sum()) - 1} arcs{pool}, {len(node.cuts)} cuts{'' if relaxation else ', done'}\n"
            )


def _megabytes() -> float:
    return float(psutil.Process().memory_info().rss / 2**20)
