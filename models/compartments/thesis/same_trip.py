"""How the arcs, which have no index, are tied to the slots."""

from itertools import combinations, permutations
from typing import Any

import pyomo.environ as pyo

from ...block import Block, Effect, Expression, PyomoBlock, PyomoModel
from ...routing.flows import routes_in


class SameTrip(Block):
    """With u the arcs, and s a slot, each route is the customers of one slot, and `leg` follows its arcs.

    routes = Σ_s used[s]                                         (8), (9)
    |visit[i, s] − visit[j, s]| ≤ 1 − u[i, j] − u[j, i]          (10), (11), joined
    leg[i, j, s] ≥ visit[i, s] + u[i, j] − 1                     (12) to (14), with j in place of the depot
    Σ_s leg[i, j, s] ≤ u[i, j]                                   (15) to (17)

    The thesis's t[i, j, s] is the travel time of the arc times `leg`. `distance[s]` sums a slot's legs.
    """

    role = "trips"
    needs = ("slots", "arcs", "degree")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        slots, visit, arcs = m.slots.all, m.slots.visit, list(permutations(m.nodes, 2))
        u = {(i, j): m.network.use[i, j, 1] for i, j in arcs}
        b.leg = pyo.Var(arcs, slots, bounds=(0, 1))
        b.departures = pyo.Constraint(
            m.fleet.routes.index_set(), rule=lambda _, t: m.fleet.routes[t] == sum(m.slots.used.values())
        )
        b.follows = pyo.Constraint(
            list(permutations(m.customers, 2)),
            slots,
            rule=lambda _, i, j, *s: visit[i, *s] - visit[j, *s] <= 1 - u[i, j] - u[j, i],
        )
        b.driven = pyo.Constraint(
            arcs, slots, rule=lambda _, i, j, *s: b.leg[i, j, *s] >= visit[i or j, *s] + u[i, j] - 1
        )
        b.once = pyo.Constraint(arcs, rule=lambda _, i, j: sum(b.leg[i, j, *s] for s in slots) <= u[i, j])
        b.distance = {s: sum(m.distance[i, j] * b.leg[i, j, *s] for i, j in arcs) for s in slots}
        b.customers_of = lambda: _customers_by_slot(m)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        for (i, j, *slot), leg in b.leg.items():
            leg.set_value(m.network.use[i, j, 1].value * m.slots.visit[i or j, *slot].value)


class ShortSubtours(Block):
    """The subtours of two and three customers, which the thesis rules out from the start.

    u[i, j] + u[j, i] ≤ 1                        (19)
    Σ of the six arcs among i, j and h ≤ 2       (20)
    """

    role = "short-subtours"
    needs = ("arcs", "connectivity")
    effect = Effect.CUT

    def size(self, instance: Any) -> int:
        return len(instance.customers) ** 3

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        def open_ended(_: PyomoBlock, *members: int) -> Expression:
            return sum(m.network.use[i, j, 1] for i, j in permutations(members, 2)) <= len(members) - 1

        b.pairs = pyo.Constraint(list(combinations(m.customers, 2)), rule=open_ended)
        b.triples = pyo.Constraint(list(combinations(m.customers, 3)), rule=open_ended)


def _customers_by_slot(m: PyomoModel) -> dict[tuple[int, int], tuple[int, ...]]:
    return {next(s for s in m.slots.all if m.slots.visit[trip[0], *s].value): trip for _, trip in routes_in(m)}
