"""The default method, the thesis's MIPs on Gurobi with no start and no cuts, and CP-SAT, on one sample of the design.

    pip install ".[benchmarks]"
    python benchmarks/plants_compare.py [--sample 8] [--seconds 60]

Times are CPU seconds on one thread, after a warm-up. A run that reaches the limit counts as the time that it used.
"""

import argparse
import json
import subprocess
import sys
from itertools import cycle
from pathlib import Path
from random import Random
from statistics import geometric_mean, median

from plants_common import print_table, solved, warm_up

from tripblocks.problems.plants.generate import design, generate
from tripblocks.problems.plants.instance import VARIANTS

THESIS = {"method": "mip", "formulation": "thesis", "solver": "gurobi", "warm_start": False, "bound_cuts": False}


def own(instance, seconds, **options):
    result, taken = solved(instance, time_limit=seconds, **options)
    return {"proven": result.status == "optimal", "objective": result.objective, "seconds": taken}


def cp_sat(instance, seconds):
    command = [sys.executable, str(Path(__file__).with_name("plants_cpsat.py")), str(seconds)]
    done = subprocess.run(command, input=instance.model_dump_json(), capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"CP-SAT failed; is the `benchmarks` extra installed?\n{done.stderr}")
    return json.loads(done.stdout)


def side_by_side(instance, seconds):
    runs = {
        "default": own(instance, seconds),
        "thesis MIP": own(instance, seconds, **THESIS),
        "CP-SAT": cp_sat(instance, seconds),
    }
    best = min(run["objective"] for run in runs.values() if run["objective"] is not None)
    if any(run["proven"] and run["objective"] > best + 1e-3 for run in runs.values()):
        raise SystemExit(f"{instance.name}: the methods disagree: {runs}")
    return runs


def ratio_row(name, rows):
    theirs, ours = ([runs[method]["seconds"] for runs in rows.values()] for method in (name, "default"))
    ratios = [their / our for their, our in zip(theirs, ours, strict=True)]
    figures = (sum(theirs) / sum(ours), median(ratios), geometric_mean(ratios), min(ratios))
    return name, sum(runs[name]["proven"] for runs in rows.values()), *(f"{figure:,.0f}" for figure in figures)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sample", type=int, default=8)
    parser.add_argument("--seconds", type=float, default=60, help="time limit of one solve")
    options = parser.parse_args()
    warm_up()
    own(generate(jobs=3), options.seconds, **THESIS)
    settings = Random(0).choices([each for each in design() if each["jobs"] == 10], k=options.sample)
    rows = {}
    for seed, (setting, variant) in enumerate(zip(settings, cycle(VARIANTS))):
        instance = generate(**setting, variant=variant, seed=seed)
        rows[instance.name] = side_by_side(instance, options.seconds)
    cells = (
        (name, *(f"{'' if run['proven'] else '> '}{run['seconds']:.3g}" for run in runs.values()))
        for name, runs in rows.items()
    )
    print_table(("Instance", "Default s", "Thesis MIP s", "CP-SAT s"), cells)
    header = ("Against the default", "Proven", "Ratio of totals", "Median ratio", "Geometric mean", "Least ratio")
    print_table(header, (ratio_row(name, rows) for name in ("thesis MIP", "CP-SAT")))


if __name__ == "__main__":
    main()
