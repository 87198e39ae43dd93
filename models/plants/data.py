"""The sets and parameters of the multi-plant problem."""

from collections.abc import Mapping
from typing import Any

import pyomo.environ as pyo

from ...problems.plants.instance import VARIANTS, MultiPlant
from ...runtime.errors import Refusal
from ..block import DataBlock, PyomoBlock, PyomoModel

# Solvers' tolerances are absolute. Some way beyond these limits all three gave wrong optima.
SHORTEST_TIME = 1e-5
LONGEST_HORIZON = 1e9


class PlantData(DataBlock):
    """n jobs with processing times p_j, m plants at distances d_i, and a truck that holds K jobs.

    Derived from them: the total work P = Σ_j p_j, d_max, and the largest load min(K, n), which the blocks use as K.
    """

    def accept(self, instance: MultiPlant) -> None:
        shortest = min((time for time in instance.processing_times + instance.distances if time), default=1.0)
        horizon = sum(instance.processing_times) + 2 * instance.jobs * max(instance.distances)
        if shortest < SHORTEST_TIME:
            raise Refusal(
                f"a time of {shortest:g} is lost in a MIP solver's tolerance; "
                f"round it to 0, or use a unit in which it is at least {SHORTEST_TIME:g}"
            )
        if horizon > LONGEST_HORIZON:
            raise Refusal(
                f"a schedule may last {horizon:.3g}, too long for a MIP solver's arithmetic; "
                f"use a unit in which that is at most {LONGEST_HORIZON:g}"
            )

    def parameters(self, m: PyomoModel) -> None:
        m.jobs = pyo.Set(dimen=1)
        m.plants = pyo.Set(dimen=1)
        m.processing_times = pyo.Param(m.jobs, within=pyo.NonNegativeReals)
        m.distances = pyo.Param(m.plants, within=pyo.NonNegativeReals)
        m.capacity = pyo.Param(within=pyo.PositiveIntegers)
        m.variant = pyo.Param(within=list(VARIANTS), default="general")
        m.plant_of_job = pyo.Param(m.jobs, within=m.plants)

    def values(self, instance: MultiPlant) -> Mapping[str, Any]:
        given = {"plant_of_job": dict(enumerate(instance.plant_of_job, 1))} if instance.plant_of_job else {}
        return {
            "jobs": list(range(1, instance.jobs + 1)),
            "plants": list(range(1, instance.plants + 1)),
            "processing_times": dict(enumerate(instance.processing_times, 1)),
            "distances": dict(enumerate(instance.distances, 1)),
            "capacity": instance.capacity,
            "variant": instance.variant,
            **given,
        }

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.total_work = pyo.Param(initialize=sum(m.processing_times.values()))
        b.farthest = pyo.Param(initialize=max(m.distances.values()))
        b.largest_load = pyo.Param(initialize=max(1, min(m.capacity.value, len(m.jobs))))
