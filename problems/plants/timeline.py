"""When things happen in a schedule, for heuristics, MIP starts and reports. The checker has its own arithmetic."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .instance import MultiPlant
from .solution import Schedule, schedule_of

# A wait shorter than this share of the clock is rounding noise.
NOISE = 1e-11


class TimedTrip(NamedTuple):
    """The truck `leaves` the customer, `arrives` at the plant, `departs` from it, and `delivers`."""

    plant: int
    jobs: tuple[int, ...]
    leaves: float
    arrives: float
    ready: float
    """When the plant has finished these jobs."""
    departs: float
    delivers: float

    @property
    def wait(self) -> float:
        return self.departs - self.arrives


class Timeline:
    """A schedule that grows trip by trip, each as early as it can be. Plants and jobs are numbered from 1."""

    def __init__(self, instance: MultiPlant, trips: Iterable[tuple[int, Sequence[int]]] = ()) -> None:
        self.instance = instance
        self.trips: list[TimedTrip] = []
        self.clock = 0.0
        self.cost = 0.0
        self.work = dict.fromkeys(range(1, instance.plants + 1), 0.0)
        for plant, jobs in trips:
            self.add(plant, jobs)

    @classmethod
    def of(cls, instance: MultiPlant, schedule: Schedule) -> "Timeline":
        return cls(instance, ((trip.plant, trip.jobs) for trip in schedule.trips))

    def available(self, plant: int) -> float:
        """How much more work the plant can finish before the truck would arrive, if it went there next."""
        return (self.clock + self.instance.distances[plant - 1]) * (1 + NOISE) - self.work[plant]

    def delivery(self, plant: int, work: float) -> float:
        """When the truck would be back, if it went there next for jobs that take this long to make."""
        distance = self.instance.distances[plant - 1]
        return max(self.clock + distance, self.work[plant] + work) + distance

    def peek(self, plant: int, jobs: Sequence[int]) -> TimedTrip:
        """The times that this trip would have if it came next."""
        distance = self.instance.distances[plant - 1]
        times = self.instance.processing_times
        arrives = self.clock + distance
        ready = self.work[plant] + sum(times[job - 1] for job in jobs)
        departs = ready if ready > arrives * (1 + 2 * NOISE) else arrives
        return TimedTrip(plant, tuple(jobs), self.clock, arrives, ready, departs, departs + distance)

    def add(self, plant: int, jobs: Sequence[int]) -> None:
        trip = self.peek(plant, jobs)
        self.trips.append(trip)
        self.work[plant] = trip.ready
        self.clock = trip.delivers
        self.cost += trip.delivers * len(jobs)

    def delivery_times(self) -> dict[int, float]:
        return {job: trip.delivers for trip in self.trips for job in trip.jobs}

    def schedule(self) -> Schedule:
        return schedule_of((trip.plant, trip.jobs) for trip in self.trips)
