"""The thesis's model with no more vehicles than can pay, and its Lower Bound 3."""

from contextlib import suppress

from ...heuristics.compartments.savings import savings
from ...models.compartments import formulations
from ...models.formulation import Formulation
from ...problems.compartments.check import check
from ...problems.compartments.instance import Deliveries, MultiCompartment
from ...problems.compartments.obstacles import infeasibility
from ...runtime.budget import Budget
from ...runtime.errors import OutOfTime
from ...warmstart.compartments.bounds import radial_distance
from ..mip import mip
from ..search import Search

THESIS_SECONDS = 300


def thesis(instance: MultiCompartment) -> Formulation:
    """The model of Taşar (2016), with an index for trips and vehicles, and subtours cut on demand."""
    solution = None if infeasibility(instance) else savings(instance, Budget())
    if solution is None or not instance.fixed_cost:
        return formulations.thesis(instance)
    left_for_vehicles = check(instance, solution) - instance.cost_per_distance * radial_distance(instance)
    return formulations.thesis(instance, int(left_for_vehicles / instance.fixed_cost + 1e-6))


def lower_bound_3(instance: MultiCompartment, budget: Budget) -> tuple[float, Deliveries | None]:
    """The solver's bound on the thesis's model after five minutes at most; the thesis reads its best solution."""
    search = Search(instance, check, budget.within(THESIS_SECONDS), formulation=thesis(instance))
    with suppress(OutOfTime):
        mip(search)
    return search.bound, search.solution
