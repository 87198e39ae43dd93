"""What the multi-plant benchmarks share."""

import time
from collections.abc import Iterable, Sequence

import tripblocks


def solved(instance, **options):
    """The result and the CPU seconds that it took, which other jobs on the machine change less than wall time."""
    started = time.process_time()
    result = tripblocks.solve(instance, **options)
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    if result.faults:
        raise SystemExit(f"{instance.name}: {result.faults}")
    return result, time.process_time() - started


def warm_up() -> None:
    """Compile or load the kernels, so that no measured solve pays for it."""
    solved(tripblocks.generate("multi-plant", jobs=550, capacity=8, min_time=25, max_time=35), time_limit=8)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
