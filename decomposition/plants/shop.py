"""An instance in the form that the searches read: sorted, numbered from 0, and in whole units of time if possible."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...problems.plants.instance import MultiPlant
from ...problems.plants.solution import Schedule, schedule_of
from ...problems.plants.timeline import NOISE
from ...runtime.arrays import Floats, Ints
from ...runtime.budget import Budget
from ...warmstart.plants.arrivals import earliest_deliveries
from ..search import OPTIMALITY_GAP
from .pauses import Pauses

MOST_UNITS = 10**7
MOST_LEVELS = 60


class Stop(NamedTuple):
    """One trip of a skeleton: the truck leaves `plant` at `departure` with `load` jobs, whichever they are."""

    plant: int
    load: int
    departure: float


Skeleton = Sequence[Stop]


class Shop:
    """Jobs stand shortest first and plants nearest first. Times and costs are multiples of `unit`.

    `step` is 1 if all times are then whole, and 0 if they have no common divisor.
    """

    def __init__(self, instance: MultiPlant, budget: Budget) -> None:
        self.instance, self.budget = instance, budget
        self.jobs = instance.jobs
        self.capacity = instance.largest_load
        self.no_wait = instance.variant == "no-wait"
        self.job_numbers = instance.shortest_first()
        self.plant_numbers = instance.nearest_first()
        if not (self.no_wait or instance.plant_of_job):
            # A plant's work can move to any nearer plant that has none.
            del self.plant_numbers[max(1, self.jobs) :]
        self.plants = len(self.plant_numbers)
        times = [instance.processing_times[job - 1] for job in self.job_numbers]
        distances = [instance.distances[plant - 1] for plant in self.plant_numbers]
        divisor = _common_divisor(times + distances)
        self.unit, self.step = (divisor, 1.0) if divisor else (2.0 ** (math.frexp(max(times + distances))[1] - 10), 0.0)
        self.times, self.distances = self._in_units(times), self._in_units(distances)
        self.shortest = np.append(0.0, np.cumsum(self.times))
        """The work of the a shortest jobs, by a."""

    @cached_property
    def levels(self) -> Floats:
        """The distinct processing times, or an even choice of them with the least and the greatest."""
        levels = np.unique(self.times)
        return np.asarray(levels[np.unique(np.linspace(0, len(levels) - 1, MOST_LEVELS).round().astype(int))])

    @cached_property
    def pauses(self) -> Pauses:
        """A plant has no backlog when the truck leaves it, so one load is the most that a pause waits for."""
        return Pauses(2 * self.distances, float(self.times[-self.capacity :].sum()))

    @cached_property
    def driving(self) -> Floats:
        """By jobs delivered, the least that the others add beyond the clock: full trips to the nearest plant."""
        left = np.arange(self.jobs, -1.0, -1)
        trips = np.ceil(left / self.capacity)
        return np.asarray(2 * self.distances[0] * trips * (left - self.capacity * (trips - 1) / 2))

    @cached_property
    def earliest(self) -> Floats:
        """A lower bound on the time of the r-th delivery, by r."""
        times = np.append(0.0, earliest_deliveries(self.instance, self.budget)) / self.unit * (1 - NOISE)
        return np.asarray(np.ceil(times) if self.step else times)

    @cached_property
    def all_loads(self) -> Ints:
        """The loads that the variant allows on any trip, in order."""
        return np.array(sorted({*self.loads(0), self.jobs % self.capacity} - {0}))

    def loads(self, delivered: int) -> Sequence[int]:
        """The loads that the variant allows on the next trip."""
        most = min(self.capacity, self.jobs - delivered)
        if self.instance.variant == "last-partial":
            return (most,)
        if self.instance.variant == "full-load":
            return sorted({most, (self.jobs - delivered) % self.capacity} - {0})
        return range(1, most + 1)

    def cutoff(self, cost: float) -> float:
        """The bound, in units, from which on nothing improves on a schedule of this cost by enough to count."""
        if math.isinf(cost):
            return math.inf
        return cost / self.unit - max(0.99 * self.step, 0.4 * OPTIMALITY_GAP * cost / self.unit)

    def proven(self, bound: float) -> float:
        """A bound in units as a bound on the cost."""
        if self.step and math.isfinite(bound):
            bound = math.ceil(bound - 1e-3 - NOISE * abs(bound))
        return bound * self.unit

    def schedule(self, skeleton: Skeleton, plant_of_job: Sequence[int]) -> Schedule:
        """The skeleton's trips, each plant's jobs taken shortest first. A trip whose jobs are late is held up."""
        made: dict[int, list[int]] = {stop.plant: [] for stop in skeleton}
        for job, plant in enumerate(plant_of_job):
            made[plant].append(job)
        queues = {plant: iter(jobs) for plant, jobs in made.items()}
        work = dict.fromkeys(made, 0.0)
        trips: list[tuple[int, list[int]]] = []
        clock = 0.0
        for plant, load, departure in skeleton:
            jobs = list(islice(queues[plant], load))
            if self.no_wait:
                work[plant] += self.times[jobs].sum()
                late = max(work[plant], departure) * (1 - NOISE) - clock - self.distances[plant]
                empty_runs = self.pauses.empty_runs(late)
                trips += [(self.plant_numbers[visited], []) for visited in empty_runs]
                clock += 2 * self.distances[[*empty_runs, plant]].sum()
            trips.append((self.plant_numbers[plant], [self.job_numbers[job] for job in jobs]))
        return schedule_of(trips)

    def _in_units(self, values: list[float]) -> Floats:
        scaled = np.array(values, dtype=float) / self.unit
        return np.asarray(np.round(scaled) if self.step else scaled)


def _common_divisor(values: list[float]) -> float | None:
    """The largest unit in which all values are whole but for floating-point error, so thirds have one too."""
    largest, units = max(values), 1
    for value in set(values) - {0}:
        share = Fraction(value / largest).limit_denominator(MOST_UNITS)
        units = math.lcm(units, share.denominator)
        if units > MOST_UNITS or not math.isclose(share, value / largest, rel_tol=1e-15):
            return None
    return largest / units or 1.0
