"""Each zone has enough routes for its demand."""

import pyomo.environ as pyo

from ..block import Block, Effect, PyomoBlock, PyomoModel


class FewestRoutes(Block):
    """A zone's routes are bins for its orders, so there are at least as many as the bin-packing bound n(D_s).

    routes[s] ≥ bins[s]      (37)
    """

    role = "fewest-routes"
    needs = ("fleet",)
    effect = Effect.CUT

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.enough = pyo.Constraint(m.zones, rule=lambda _, s: m.fleet.on_day[s] >= m.bins[s])
