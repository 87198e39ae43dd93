"""Runs that cannot both be right."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from .records import StoredRun

# Twice the gap that `optimal` allows, since each of two runs may use it up.
TOLERANCE = 2e-6


def contradictions(runs: Sequence[StoredRun]) -> list[str]:
    """One sentence for each bound beyond a solution, each failed check, and each fault that a solve caught itself.

    Runs are set against each other only where they solve the same problem. Whatever its blocks, though, a checked
    solution is one of the shipped problem, at the checker's value.
    """
    found = [f"{run.label}: its solution {run.verdict}" for run in runs if run.verdict not in (None, "passed")]
    found += [f"{run.label}: {fault}" for run in runs for fault in run.faults]
    witnesses: dict[tuple[str, str], tuple[float, StoredRun]] = {}
    for run in runs:
        for problem, cost in _costs(run):
            if problem not in witnesses or cost < witnesses[problem][0]:
                witnesses[problem] = cost, run
    for run in runs:
        if run.problem_solved in witnesses:
            cost, witness = witnesses[run.problem_solved]
            if exceeds(_cost_bound(run), cost):
                found.append(f"{run.label} {_claim(run)}, but {_evidence(witness, run, cost)}")
    return found


def departures(runs: Sequence[StoredRun]) -> list[str]:
    """A user's formulations that provably miss a solution of the shipped problem: by design, or by a wrong cut."""
    best: dict[str, StoredRun] = {}
    for run in sorted((run for run in runs if run.scope == "standard" and run.verdict == "passed"), key=_cost):
        best.setdefault(run.instance_digest, run)
    examples: dict[str, list[str]] = defaultdict(list)
    for run in runs:
        witness = best.get(run.instance_digest)
        if witness and run.scope == "restricted" and exceeds(_cost_bound(run), _cost(witness)):
            examples[run.configuration].append(
                f"on {run.instance} it {_claim(run)}, and {_evidence(witness, run, _cost(witness))}"
            )
    return [
        f"The extra blocks of {name} cut off the optimum of the shipped problem in {len(cases)} of its runs: "
        f"{cases[0]}. If they are meant as valid cuts, one of them is wrong."
        for name, cases in examples.items()
    ]


def _costs(run: StoredRun) -> Iterator[tuple[tuple[str, str], float]]:
    if run.verdict == "passed" and run.checked_objective is not None:
        yield run.problem_solved, _cost(run)
        yield (run.instance_digest, "standard"), run.sense * run.checked_objective


def _cost(run: StoredRun) -> float:
    return math.inf if run.objective is None else run.sense * run.objective


def _cost_bound(run: StoredRun) -> float:
    if run.status == "infeasible":
        return math.inf
    return -math.inf if run.bound is None else run.sense * run.bound


def exceeds(bound: float, cost: float) -> bool:
    return bound > cost + max(TOLERANCE * abs(cost), 1e-9)


def _claim(run: StoredRun) -> str:
    return "says that there is no solution" if run.status == "infeasible" else f"proves a bound of {run.bound:.10g}"


def _evidence(witness: StoredRun, run: StoredRun, cost: float) -> str:
    who = witness.configuration if witness.instance == run.instance else witness.label
    return f"{who} has a checked solution of {run.sense * cost:.10g}"
