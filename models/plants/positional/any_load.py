"""The trips that the positional formulation may choose from."""

from collections.abc import Sequence

import pyomo.environ as pyo

from ....problems.plants.instance import MultiPlant
from ...block import Block, PyomoBlock, PyomoModel

# What the other blocks add for each job and each pair of a plant and a first position.
NONZEROS_PER_ASSIGNMENT = 7


class AnyLoad(Block):
    """A trip carries from 1 to K jobs.

        A = {(r, c, i) : 1 ≤ c ≤ K, r + c − 1 ≤ n}

    Arc (r, c, i) is a trip to plant i that delivers positions r to r + c − 1. A load rule only narrows `loads`.
    """

    role = "loads"
    needs = ("data",)
    provides = ("arcs",)

    def loads(self, delivered: int, jobs: int, capacity: int) -> Sequence[int]:
        """The loads that a trip may have after this many deliveries."""
        return range(1, min(capacity, jobs - delivered) + 1)

    def size(self, instance: MultiPlant) -> int:
        """The arcs decide how large the other blocks are, so those are counted here."""
        counts = [len(self.loads(done, instance.jobs, instance.largest_load)) for done in range(instance.jobs)]
        starts = sum(map(bool, counts))
        per_plant = sum(counts) * (instance.largest_load + 4) + NONZEROS_PER_ASSIGNMENT * starts * instance.jobs
        return instance.plants * per_plant

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        jobs, capacity = len(m.jobs), m.data.largest_load.value
        arcs = [(r, c, i) for r in range(1, jobs + 1) for c in self.loads(r - 1, jobs, capacity) for i in m.plants]
        b.arcs = pyo.Set(dimen=3, initialize=arcs)
