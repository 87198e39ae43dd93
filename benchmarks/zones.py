"""Multi-zone routing: our methods against the report's two-phase method, on the same instances in one run.

    python benchmarks/zones.py --families A1 A2 B1 B2 C1 C2 --seconds 300 --threads 2
    python benchmarks/zones.py my/*.json --runs prices two-phase
    python benchmarks/zones.py --zones 9 18 36 72 144 --runs prices

Prints Markdown tables: one row per run, and the mean saving of each method over each two-phase method.
"""

import argparse
from statistics import mean

import tripblocks

HEURISTICS = ("prices", "two-phase", "two-phase-nearest", "two-phase-fewest")
COLUMNS = ("instance", "customers", "zones", "run", "cost", "bound", "gap %", "routes", "vehicles", "seconds")


def arguments():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", help="instance files")
    parser.add_argument("--families", nargs="+", default=[], help="the report's sets, A1 to C2 and D1 to D6")
    parser.add_argument("--zones", nargs="+", type=int, default=[], help="cities of this many zones, each as in C2")
    parser.add_argument("--seeds", type=int, default=1, help="instances of each generated kind")
    parser.add_argument("--runs", nargs="+", choices=("default", *HEURISTICS), default=["default", "two-phase"])
    parser.add_argument("--seconds", type=float, default=300, help="time limit of each run")
    parser.add_argument("--threads", type=int, default=1)
    options = parser.parse_args()
    if not (options.files or options.families or options.zones):
        parser.error("name some files, --families or --zones")
    return options


def instances(options):
    for path in options.files:
        instance = tripblocks.read(path)
        yield instance.name or path, instance
    for seed in range(1, options.seeds + 1):
        for family in options.families:
            yield f"{family}-{seed}", tripblocks.generate("multi-zone", family=family, seed=seed)
        for zones in options.zones:
            size = {"zones": zones, "customers": 50 * zones, "side": round(300 * (zones / 72) ** 0.5)}
            yield f"{zones} zones-{seed}", tripblocks.generate("multi-zone", family="C2", seed=seed, **size)


def solved(instance, run, options):
    choice = {} if run == "default" else {"method": "heuristic", "heuristic": run}
    result = tripblocks.solve(instance, time_limit=options.seconds, threads=options.threads, **choice)
    if result.faults or result.objective is None:
        raise SystemExit(f"{run}: {'; '.join(result.faults or result.notes)}")
    return result


def row(*cells):
    print(
        "| " + " | ".join(f"{cell:,.2f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def header(*columns):
    row(*columns)
    row(*["---"] * len(columns))


def main():
    options = arguments()
    costs = {run: [] for run in options.runs}
    header(*COLUMNS)
    for name, instance in instances(options):
        for run in options.runs:
            result = solved(instance, run, options)
            costs[run].append(result.objective)
            proof = (result.bound, 100 * result.gap) if run == "default" else ("", "")
            size = len(instance.customers), len(instance.supply_points)
            fleet = int(result.measures["routes"]), int(result.measures["vehicles"])
            row(name, *size, run, result.objective, *proof, *fleet, result.seconds)
    baselines = [run for run in options.runs if run.startswith("two-phase")]
    if baselines:
        print()
        header("mean saving % of", *(f"over {baseline}" for baseline in baselines))
        for run in options.runs:
            pairs = (zip(costs[run], costs[baseline], strict=True) for baseline in baselines)
            row(run, *(mean(100 * (1 - ours / theirs) for ours, theirs in each) for each in pairs))


if __name__ == "__main__":
    main()
