"""The jobs that a constructive heuristic has yet to send."""

from bisect import bisect_right

from ...problems.plants.instance import MultiPlant, Variant
from ...runtime.errors import Refusal


class Backlog:
    """Unsent jobs, shortest first. A batch is a run of neighbours in that order."""

    def __init__(self, instance: MultiPlant) -> None:
        self.jobs = instance.shortest_first()
        self.times = [instance.processing_times[job - 1] for job in self.jobs]

    def __len__(self) -> int:
        return len(self.jobs)

    def work(self, size: int, start: int = 0) -> float:
        return sum(self.times[start : start + size])

    def take(self, size: int, start: int = 0) -> list[int]:
        batch = self.jobs[start : start + size]
        del self.jobs[start : start + size], self.times[start : start + size]
        return batch

    def take_sliding(self, size: int, available: float) -> list[int]:
        """Batch sliding: the longest batch that fits in the time, which saves short jobs for later; else the first."""
        starts = range(len(self) - size + 1)
        fitting = bisect_right(starts, available, key=lambda start: self.work(size, start))
        return self.take(size, max(0, fitting - 1))

    def count_ready(self, available: float, most: int, ratio_to_wait: float = 1.0) -> int:
        """How many jobs fit in the time; the last counts once the share `ratio_to_wait` of it is done."""
        most = min(most, len(self))
        for count in range(most):
            if ratio_to_wait * self.times[count] > available:
                return count
            available -= self.times[count]
        return most


def require_free_plants(instance: MultiPlant, *variants: Variant) -> None:
    instance.require_variant(*variants)
    if instance.plant_of_job:
        raise Refusal("it chooses the jobs' plants itself, and plant_of_job is given")
