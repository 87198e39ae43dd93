"""A schedule of the multi-plant problem."""

from collections.abc import Iterable

from ..base import Count, Record, Solution


class Trip(Record):
    """One drive from the customer to a plant and back. Without jobs it is an empty run."""

    plant: Count
    jobs: tuple[Count, ...] = ()


class Schedule(Solution):
    """The trips in order. Each plant makes its jobs in the order of pick-up, from time 0 and without a break."""

    trips: tuple[Trip, ...]


def schedule_of(trips: Iterable[tuple[int, Iterable[int]]]) -> Schedule:
    """A schedule from pairs of a plant and its jobs, all numbered from 1."""
    return Schedule(trips=tuple(Trip(plant=plant, jobs=tuple(jobs)) for plant, jobs in trips))
