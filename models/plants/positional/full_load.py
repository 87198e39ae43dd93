"""The full-load rule of the positional formulation."""

from collections.abc import Sequence

from .any_load import AnyLoad


class FullLoadArcs(AnyLoad):
    """At most one trip is partial, and so carries s = n mod K jobs.

    c ∈ {K, s}    if r − 1 is a multiple of K (the partial trip is yet to come)
    c = K         if n − r + 1 is a multiple of K (it has been made)
    """

    uses = ("full-load",)

    def loads(self, delivered: int, jobs: int, capacity: int) -> Sequence[int]:
        left = jobs - delivered
        if delivered % capacity and left % capacity:
            return []
        return [load for load in (capacity, left % capacity) if 0 < load <= left]
