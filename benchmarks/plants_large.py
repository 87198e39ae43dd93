"""The proven gap on 550 jobs, ten times the largest size of Çelen (2009), with 3 and with 10 plants.

python benchmarks/plants_large.py [--sample 8] [--seconds 60]
"""

import argparse
from itertools import cycle, product
from random import Random

import psutil
from plants_common import print_table, solved, warm_up

from tripblocks.problems.plants.generate import design, generate
from tripblocks.problems.plants.instance import VARIANTS


def row(instance, seconds):
    result, _ = solved(instance, time_limit=seconds)
    within = (time for time, cost, bound in result.trace if cost and bound and bound >= 0.99 * cost)
    reached = next((f"{time:.1f}" for time in within), "never")
    return instance.name, f"{100 * result.gap:.3f}", reached, f"{result.seconds:.1f}"


def peak_megabytes():
    memory = psutil.Process().memory_info()
    if hasattr(memory, "peak_wset"):
        return memory.peak_wset / 1e6
    from resource import RUSAGE_SELF, getrusage

    return getrusage(RUSAGE_SELF).ru_maxrss / (1e6 if psutil.MACOS else 1e3)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=8)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--jobs", type=int, default=550)
    options = parser.parse_args()
    warm_up()
    # Elsewhere in the design one plant can nearly keep the truck busy, and the problem is easy.
    busy = [each for each in design() if each["jobs"] == 55 and each["max_time"] == 35 and each["capacity"] > 2]
    settings = Random(0).choices(busy, k=options.sample)
    instances = (
        generate(**setting | {"jobs": options.jobs, "plants": plants}, variant=variant, seed=seed)
        for seed, (setting, (plants, variant)) in enumerate(zip(settings, cycle(product((3, 10), VARIANTS))))
    )
    print_table(("Instance", "Gap %", "1% after s", "Seconds"), (row(each, options.seconds) for each in instances))
    print(f"\nPeak memory: {peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main()
