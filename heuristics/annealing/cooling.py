"""The schedule of an annealing run. Its kernel returns to Python after each stage."""

from collections.abc import Iterator

from ...runtime.budget import CLOCK, Budget


def stages(count: int, budget: Budget) -> Iterator[float]:
    """The progress, from 0 to below 1, at the start of each stage. There is always a first one.

    Stages are skipped where the time would not suffice for all, so a run that is cut short still ends cold.
    """
    began, seconds, done = CLOCK.now(), budget.seconds_left, 0.0
    while not done or (done < count and not budget.expired):
        yield done / count
        done = max(done + 1, count * (CLOCK.now() - began) / max(seconds, 1e-9))


def between(first: float, last: float, progress: float) -> float:
    """From `first` to `last` in equal ratios."""
    return float(first * (last / first) ** progress)
