"""Each job's delivery time, in either formulation."""

import pyomo.environ as pyo

from ...problems.plants.instance import MultiPlant
from ...problems.plants.solution import Schedule
from ...problems.plants.timeline import Timeline
from ..block import Block, Expression, PyomoBlock, PyomoModel


class Delivery(Block):
    """`time[j]` is T_j, a time by which job j has reached the customer (Çelen 2009, constraint 18).

        T_j ≥ Q_k − M_k (1 − Y_jk)    for each job j and trip k

    M_k is the latest that trip k can end. T_j is bounded from below only, which is exact for deadlines and for
    any cost that does not fall as a delivery gets later. Where nothing uses T_j, a solver's presolve removes it.
    """

    role = "delivery"
    needs = ("assignment", "truck-timing")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        truck = m.truck_timing
        b.time = pyo.Var(m.jobs, within=pyo.NonNegativeReals)

        @b.Constraint(m.jobs, m.trip.numbers)
        def with_its_trip(_: PyomoBlock, j: int, k: int) -> Expression:
            return b.time[j] >= truck.back[k] - truck.latest[k] * (1 - m.assignment.on_trip[j, k])

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiPlant, solution: Schedule) -> None:
        b.time.set_values(Timeline.of(instance, solution).delivery_times())
