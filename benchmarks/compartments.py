"""The figures of docs/benchmarks/multi-compartment.md, on generated instances.

python benchmarks/compartments.py exact|heuristic|large [SECONDS]
"""

import resource
import sys
from itertools import product

import tripblocks

DEMANDS = [(1, 8), (1, 16), (4, 12)]
VARIANTS = {"basic": {}, "multi-trip": {"max_trips": 2}, "split": {"split_delivery": True}}


def drawn(customers, demands, variant="basic"):
    least, most = demands
    fields = {"customers": customers, "min_demand": least, "max_demand": most, "seed": 1, **VARIANTS[variant]}
    return tripblocks.generate("multi-compartment", **fields)


def show(variant, instance, label=None, **options):
    result = tripblocks.solve(instance, **options)
    cells = [variant, instance.name, label or result.method, result.status, f"{result.objective:.2f}"]
    print(" | ".join([*cells, f"{result.bound:.2f}", f"{result.gap:.2%}", f"{result.seconds:.1f} s"]), flush=True)


def exact(seconds):
    for variant, customers, demands in product(VARIANTS, (20, 50, 100), DEMANDS):
        show(variant, drawn(customers, demands, variant), time_limit=seconds)


def heuristic(seconds):
    for demands, name in product(DEMANDS, ("local-search", "rsh1")):
        show("basic", drawn(100, demands), name, method="heuristic", heuristic=name, time_limit=seconds)


def large(seconds):
    for variant, demands in zip(VARIANTS, DEMANDS, strict=True):
        show(variant, drawn(1000, demands, variant), time_limit=seconds)
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    {"exact": exact, "heuristic": heuristic, "large": large}[sys.argv[1]](float(sys.argv[2]) if sys.argv[2:] else 120)
