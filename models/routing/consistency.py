"""Driver consistency."""

from typing import Any

import pyomo.environ as pyo

from ..block import Block, PyomoBlock, PyomoModel


class DriverConsistency(Block):
    """A customer sees the same vehicle at every visit (Rodríguez-Martín, Salazar-González and Yaman 2019).

    Σ_k driver[i, k] = 1
    z[i, t, k] ≤ driver[i, k]
    """

    role = "driver-consistency"
    needs = ("vehicle index",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        z, vehicles = m.layers.z, m.layers.vehicles
        b.driver = pyo.Var(m.customers, vehicles, within=pyo.Binary)
        b.one_driver = pyo.Constraint(m.customers, rule=lambda _, i: sum(b.driver[i, k] for k in vehicles) == 1)
        b.same_driver = pyo.Constraint(m.stops, vehicles, rule=lambda _, i, t, k: z[i, t, k] <= b.driver[i, k])

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        driver_of = {i: k for (i, _, k), z in m.layers.z.items() if z.value}
        for (i, k), driver in b.driver.items():
            driver.set_value(int(k == driver_of.get(i, 1)))
