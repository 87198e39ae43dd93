"""The last-partial rule of the positional formulation."""

from collections.abc import Sequence

from .any_load import AnyLoad


class LastPartialArcs(AnyLoad):
    """Only the last trip may be partial.

    c = min(K, n − r + 1)    for r = 1, K + 1, 2K + 1, ...
    """

    uses = ("last-partial",)

    def loads(self, delivered: int, jobs: int, capacity: int) -> Sequence[int]:
        return [] if delivered % capacity else [min(capacity, jobs - delivered)]
