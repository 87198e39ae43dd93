"""A side constraint for periodic routing that both exact methods honour.

tripblocks solve week.json --formulation examples/week_limit.py:few_routes --method branch-and-price
"""

from dataclasses import dataclass

import pyomo.environ as pyo

import tripblocks


@dataclass(frozen=True)
class WeekLimit(tripblocks.Block):
    """Σ_t routes[t] ≤ most."""

    most: int

    role = "week-limit"
    needs = ("fleet",)

    def declare(self, b, m):
        b.limit = pyo.Constraint(expr=sum(m.fleet.on_day[t] for t in m.days) <= self.most)


def few_routes(instance):
    return tripblocks.formulation(instance, "m4").add(WeekLimit(4))
