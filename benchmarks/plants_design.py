"""Solve the design of Çelen (2009): 192 settings, 5 draws, 4 variants. Then measure its heuristics and bounds.

python benchmarks/plants_design.py [--draws 5] [--seconds 120]
"""

import argparse
from collections import defaultdict
from contextlib import suppress
from itertools import product
from statistics import mean, median

from plants_common import print_table, solved, warm_up

from tripblocks.problems.plants.generate import JOB_COUNTS, design, generate
from tripblocks.problems.plants.instance import VARIANTS
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal
from tripblocks.solving.offers.plants import MULTI_PLANT


def quick_bounds(instance):
    for name, bound in MULTI_PLANT.bounds.items():
        if name != "skeleton":
            with suppress(Refusal):
                yield name, bound.run(instance, Budget())


def time_row(label, runs):
    seconds = [taken for _, taken in runs]
    proven = [taken for status, taken in runs if status == "optimal"]
    within = sum(taken <= 10 for taken in proven)
    return label, len(runs), len(proven), within, *(f"{each(seconds):.3f}" for each in (median, mean, max))


def gap_rows(gaps):
    for (name, variant), percents in sorted(gaps.items()):
        exact, wrong_side = sum(abs(gap) < 1e-6 for gap in percents), sum(gap < -1e-6 for gap in percents)
        shares = (f"{100 * count / len(percents):.1f}" for count in (exact, wrong_side))
        yield f"`{name}`, {variant}", f"{mean(percents):.2f}", f"{max(percents):.2f}", *shares


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=120, help="time limit of one solve")
    options = parser.parse_args()
    warm_up()
    runs, heuristics, bounds = defaultdict(list), defaultdict(list), defaultdict(list)
    for (number, setting), draw, variant in product(enumerate(design()), range(options.draws), VARIANTS):
        instance = generate(**setting, variant=variant, seed=1000 * draw + number)
        result, seconds = solved(instance, time_limit=options.seconds)
        for group in (variant, f"{instance.jobs} jobs", "all"):
            runs[group].append((result.status, seconds))
        if result.status != "optimal" or seconds > 5:
            print(f"{instance.name}: {result.status} after {seconds:.1f} s, gap {result.gap:.3%}", flush=True)
        if result.status == "optimal":
            for name, cost in result.heuristics.items():
                heuristics[name, variant].append(100 * (cost / result.objective - 1))
            for name, bound in quick_bounds(instance):
                bounds[name, variant].append(100 * (1 - bound / result.objective))
    header = ("Instances", "Count", "Proven", "Within 10 s", "Median s", "Mean s", "Longest s")
    groups = (*VARIANTS, *(f"{jobs} jobs" for jobs in JOB_COUNTS), "all")
    print_table(header, (time_row(group, runs[group]) for group in groups))
    header = ("Heuristic", "Mean % above", "Worst %", "% optimal")
    print_table(header, (row[:-1] for row in gap_rows(heuristics)))
    print_table(("Bound", "Mean % below", "Worst %", "% tight", "% above the optimum"), gap_rows(bounds))


if __name__ == "__main__":
    main()
