"""Patterns that keep a least number of days between visits. The period does not wrap around."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations, pairwise
from math import comb

MOST_PATTERNS = 10_000


def even_spacing(days: int, frequency: int) -> int:
    """The period divided by the frequency, rounded up, but no more than still fits all the visits."""
    if frequency < 2:
        return 1
    return max(1, min(-(-days // frequency), (days - 1) // (frequency - 1)))


@lru_cache(maxsize=64)
def spaced_patterns(days: int, frequency: int, spacing: int) -> tuple[tuple[int, ...], ...]:
    """All choices of `frequency` days that are at least `spacing` apart."""
    free = _free_days(days, frequency, spacing)
    if free < frequency:
        raise ValueError(f"{frequency} visits with a spacing of {spacing} do not fit in {days} days")
    if comb(free, frequency) > MOST_PATTERNS:
        raise ValueError(f"{frequency} visits in {days} days give more than {MOST_PATTERNS:,} patterns; list them")
    return tuple(
        tuple(day + visit * (spacing - 1) for visit, day in enumerate(choice))
        for choice in combinations(range(1, free + 1), frequency)
    )


def spacing_of(patterns: Iterable[tuple[int, ...]], days: int) -> int | None:
    """The spacing that gives exactly these patterns, if there is one."""
    distinct = set(patterns)
    frequencies = {len(pattern) for pattern in distinct}
    spacing = min((later - day for pattern in distinct for day, later in pairwise(pattern)), default=1)
    frequency = frequencies.pop()
    complete = not frequencies and len(distinct) == comb(_free_days(days, frequency, spacing), frequency)
    return spacing if complete else None


def _free_days(days: int, frequency: int, spacing: int) -> int:
    """The days that are left when the forced gaps are taken out."""
    return days - max(0, frequency - 1) * (spacing - 1)
