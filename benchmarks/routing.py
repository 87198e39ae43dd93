"""Run the public routing sets from a data folder, and PyVRP beside them where it has the problem.

    python benchmarks/routing.py DATA cvrp cptp --seconds 120
    python benchmarks/routing.py DATA cvrp solomon-50 --method heuristic --seconds 2 --pyvrp --out runs.csv

DATA holds the folders cvrp, solomon, cptp, periodic-rodriguez-martin and periodic-cordeau.
"""

import argparse
import csv
import statistics
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import routing_pyvrp
from routing_sets import SETS, Case, cases

import tripblocks


class Run(NamedTuple):
    set: str
    case: str
    solver: str
    status: str
    objective: float | None
    bound: float | None
    best_known: float | None
    percent_behind: float | None
    """How far the objective is from the best known; below 0 it is better."""
    seconds: float


def runs_of(name: str, case: Case, options: argparse.Namespace) -> Iterator[Run]:
    instance, known = case.load(), case.best_known

    def run(solver: str, status: str, objective: float | None, bound: float | None, seconds: float) -> Run:
        behind = None
        if objective is not None and known:
            behind = 100 * (known - objective if instance.maximises else objective - known) / abs(known)
        return Run(name, case.name, solver, status, objective, bound, known, behind, seconds)

    result = tripblocks.solve(
        instance, method=options.method, time_limit=options.seconds, threads=options.threads, seed=options.seed
    )
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    yield run(
        options.method, "fault" if result.faults else result.status, result.objective, result.bound, result.seconds
    )
    if options.pyvrp and routing_pyvrp.takes(instance):
        objective, seconds = routing_pyvrp.solve(instance, options.seconds, options.seed)
        yield run("pyvrp", "unknown" if objective is None else "feasible", objective, None, seconds)


def summary(runs: list[Run]) -> str:
    """A Markdown table with a row for each set and solver."""
    lines = [
        "| set | solver | cases | answered | proven | mean behind best known | worst | median s | longest s |",
        "|---|---|--:|--:|--:|--:|--:|--:|--:|",
    ]
    for key in dict.fromkeys((run.set, run.solver) for run in runs):
        own = [run for run in runs if (run.set, run.solver) == key]
        behind = [run.percent_behind for run in own if run.percent_behind is not None]
        seconds = [run.seconds for run in own]
        proven = sum(run.status in ("optimal", "infeasible") for run in own)
        answered = proven + sum(run.status == "feasible" for run in own)
        gaps = [f"{statistics.mean(behind):z.3f}%", f"{max(behind):z.2f}%"] if behind else ["", ""]
        cells = [*key, len(own), answered, proven, *gaps, f"{statistics.median(seconds):.1f}", f"{max(seconds):.1f}"]
        lines.append(f"| {' | '.join(map(str, cells))} |")
    return "\n".join(lines)


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("sets", nargs="+", choices=SETS, metavar="SET", help=", ".join(SETS))
    parser.add_argument("--method", default="auto")
    parser.add_argument("--seconds", type=float, default=120, help="time limit for each case and solver")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="keep the files whose name contains this")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="keep every N-th file")
    parser.add_argument("--pyvrp", action="store_true", help="run PyVRP too, on one thread")
    parser.add_argument("--out", type=Path, help="a CSV file with a row for each run, written as they finish")
    return parser


def main() -> int:
    parser = argument_parser()
    options = parser.parse_args()
    chosen, runs = [], []
    for name in options.sets:
        found = [case for case in cases(options.data, name) if options.only in case.name][:: max(1, options.every)]
        if not found:
            parser.error(f"{name}: no file to run in {options.data / SETS[name].folder / SETS[name].pattern}")
        chosen += [(name, case) for case in found]
    # Load the kernels now, so that the first case does not pay for it.
    tripblocks.solve(tripblocks.generate("routing"), method="heuristic")
    try:
        with ExitStack() as stack:
            file = stack.enter_context(options.out.open("w", newline="")) if options.out else sys.stderr
            rows = csv.writer(file)
            rows.writerow(Run._fields)
            for name, case in chosen:
                for run in runs_of(name, case, options):
                    runs.append(run)
                    rows.writerow(run)
                    file.flush()
    except (tripblocks.TripblocksError, OSError) as error:
        parser.exit(2, f"{error}\n")
    except KeyboardInterrupt:
        print("interrupted; the table covers the runs that finished", file=sys.stderr)
    print(summary(runs))
    return int(any(run.status == "fault" for run in runs))


if __name__ == "__main__":
    sys.exit(main())
