"""The trips of MIP-1 and MIP-2."""

from collections.abc import Collection

import pyomo.environ as pyo

from ...block import PyomoBlock
from .trips import Trips


class FewestTrips(Trips):
    """There are q′ = ⌈n / K⌉ trips, as many as a load rule allows, and all are made.

    Σ_i W_ik = 1    (7)
    """

    provides = ("numbered-trips", "fewest-trips")

    def count(self, times: Collection[float], distances: Collection[float], capacity: int) -> int:
        return -(-len(times) // capacity)

    def declare_use(self, b: PyomoBlock) -> None:
        b.one_plant = pyo.Constraint(b.numbers, rule=lambda _, k: b.made[k] == 1)
