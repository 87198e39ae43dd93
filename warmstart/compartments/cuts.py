"""The fleet bound as a cut."""

import pyomo.environ as pyo

from ...models.block import Block, Effect, PyomoBlock, PyomoModel
from ...models.formulation import Formulation
from ...problems.compartments.counting import fewest_trips, fewest_vehicles
from ...problems.compartments.instance import MultiCompartment


class FleetCut(Block):
    """trips ≥ the fewest that the compartments allow, and vehicles ≥ that over max_trips, rounded up."""

    role = "fleet-cut"
    needs = ("vehicles",)
    effect = Effect.CUT

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        instance = m.instance.value
        b.trips = pyo.Constraint(expr=m.vehicles.trips >= fewest_trips(instance))
        b.vehicles = pyo.Constraint(expr=m.vehicles.count >= fewest_vehicles(instance))


def bound_cuts(instance: MultiCompartment, formulation: Formulation) -> list[Block]:
    return [FleetCut()] if "vehicles" in formulation.roles else []
