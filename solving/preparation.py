"""The steps before the exact method: the user's start, the heuristics and the combinatorial bounds."""

import math
from dataclasses import replace
from typing import Any

from ..decomposition.search import Search
from ..runtime.budget import QUICK_SECONDS
from ..runtime.errors import InvalidSolution, OutOfTime, Refusal
from .catalogue import known
from .files import solution_and_claim
from .offer import Offer, When
from .options import Options

# Of the time that is left, when an exact method is still to come.
HEURISTIC_SHARE = 0.25
BOUND_SHARE = 0.25


class Preparation:
    """Each step runs at most once, whichever method asks for it."""

    def __init__(self, search: Search[Any], offer: Offer, options: Options, bounds_hold: bool) -> None:
        self.search, self.offer, self.options, self.bounds_hold = search, offer, options, bounds_hold
        self.heuristic_costs: dict[str, float] = {}
        self._done: set[tuple[str, str]] = set()

    def quick(self, *, heuristics: bool) -> None:
        counts = self._first_time("step", "counting") and self.bounds_hold
        if counts and (reason := self.offer.infeasibility(self.search.instance)):
            self.search.note(f"infeasible: {reason}")
            self.search.raise_bound(math.inf, "counting")
        if self._first_time("step", "start") and self.options.start is not None:
            self._take_start()
        if self.search.bound == math.inf:
            return
        if heuristics:
            self._heuristics(When.ALWAYS, final=False)
        self._bounds(When.ALWAYS)

    def thorough(self, *, with_defaults: bool) -> None:
        """What was asked for by name, and `with_defaults` whatever else may narrow the gap."""
        if self.options.warm_start and (with_defaults or self.options.heuristic):
            self._heuristics(When.IF_OPEN, final=False)
        if with_defaults or self.options.bounds:
            self._bounds(When.IF_OPEN)

    def final(self) -> None:
        """The heuristics as the whole method."""
        if self.options.bounds:
            self._bounds(When.IF_OPEN)
        self._heuristics(When.IF_OPEN, final=True)

    def _first_time(self, kind: str, name: str) -> bool:
        first = (kind, name) not in self._done
        self._done.add((kind, name))
        return first

    def _skips(self, when: When, step: str, has_answer: bool) -> bool:
        """Quick steps outlive the time limit, unless the instance is so large that they are not quick."""
        search = self.search
        if when is not When.ALWAYS:
            return search.done
        return has_answer and search.budget.expired and search.timings.get(step, 0) > QUICK_SECONDS

    def _heuristics(self, when: When, *, final: bool) -> None:
        search, named = self.search, self.options.heuristic
        names = _due(self.offer.heuristics, when, None if named is None else (named,))
        for place, name in enumerate(names):
            skipped = self._skips(when, "heuristics", search.solution is not None)
            if skipped or not self._first_time("final heuristic" if final else "heuristic", name):
                continue
            share = (1 if final else HEURISTIC_SHARE) / (len(names) - place)
            budget = search.budget if when is When.ALWAYS else search.budget.within(share=share)
            with search.timed("heuristics"):
                try:
                    solution = self.offer.heuristics[name].run(search.instance, replace(budget, thorough=final))
                except Refusal as refusal:
                    if named:
                        raise Refusal(f"heuristic {name}: {refusal}") from None
                    continue
                except OutOfTime:
                    search.note(f"the time ran out in heuristic {name}")
                    return
                if solution is not None and (cost := search.offer(solution, name)) is not None:
                    self.heuristic_costs[name] = cost

    def _bounds(self, when: When) -> None:
        search, named = self.search, self.options.bounds
        if not (self.options.bound_cuts and self.bounds_hold):
            return
        for name in _due(self.offer.bounds, when, named):
            bound = self.offer.bounds[name]
            skipped = not bound.proven or self._skips(when, "bounds", bool(search.bounds))
            if skipped or not self._first_time("bound", name):
                continue
            budget = search.budget if when is When.ALWAYS else search.budget.within(share=BOUND_SHARE)
            with search.timed("bounds"):
                try:
                    found = bound.run(search.instance, budget)
                except Refusal as refusal:
                    if named:
                        raise Refusal(f"bound {name}: {refusal}") from None
                    continue
                except OutOfTime:
                    search.note(f"the time ran out in bound {name}")
                    return
                value, solution = found if isinstance(found, tuple) else (found, None)
                if solution is not None and self.options.warm_start and not self.options.heuristic:
                    search.offer(solution, name)
                search.raise_bound(value, name)

    def _take_start(self) -> None:
        search = self.search
        solution, claimed = solution_and_claim(search.instance, self.options.start)
        try:
            value = self.offer.check(search.instance, solution)
        except InvalidSolution as breach:
            search.note(f"the start is dropped: {breach}")
            return
        if claimed is not None and not math.isclose(claimed, value, rel_tol=1e-6):
            search.note(f"the start states an objective of {claimed:.10g}, but here it has {value:.10g}")
        if (cost := search.offer(solution, "the start")) is not None:
            self.heuristic_costs["start"] = cost


def require_known_names(offer: Offer, options: Options) -> None:
    if options.heuristic is not None:
        known("heuristic", options.heuristic, offer.heuristics)
    for name in options.bounds or ():
        if not offer.bounds[known("bound", name, offer.bounds)].proven:
            raise Refusal(f"bound {name} is not valid on every instance, so no solve uses it; `compare` shows it")


def _due(entries: Any, when: When, named: tuple[str, ...] | None) -> list[str]:
    """The entries that run at this stage. One that is ON_REQUEST runs with the IF_OPEN ones, if it is named."""
    if named is None:
        return [name for name, entry in entries.items() if entry.when is when]
    return [name for name in named if (entries[name].when is When.ALWAYS) == (when is When.ALWAYS)]
