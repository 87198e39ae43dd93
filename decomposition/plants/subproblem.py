"""The jobs of one route as an integer programme: the positional formulation, left with only the route's trips."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import pyomo.environ as pyo

from ...models.block import Block, PyomoBlock, PyomoModel
from ...models.compiled import CompiledModel
from ...models.formulation import Formulation
from ...models.plants.formulations import positional
from ...problems.plants.instance import MultiPlant
from ...runtime.budget import Budget
from ...solvers.choice import SolverChoice
from ...solvers.mip import solve_mip
from ...solvers.request import MipOutcome, MipRequest
from .shop import Shop, Skeleton, Stop

NONZEROS_PER_ASSIGNMENT = 7


@dataclass(frozen=True)
class RouteArcs(Block):
    """The only arcs are the route's: A = {(r_k, c_k, i_k)}, where trip k starts at position r_k."""

    role = "loads"
    needs = ("data",)
    provides = ("arcs",)
    skeleton: Skeleton

    def size(self, instance: MultiPlant) -> int:
        return NONZEROS_PER_ASSIGNMENT * instance.jobs * len(self.skeleton)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.arcs = pyo.Set(dimen=3, initialize=[(r, stop.load, stop.plant + 1) for r, stop in _numbered(self.skeleton)])


@dataclass(frozen=True)
class Departures(Block):
    """Trip k leaves its plant at the skeleton's time D_k: Q_(r_k) = D_k + d_(i_k)."""

    role = "departures"
    needs = ("position-timing",)
    skeleton: Skeleton

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.on_time = pyo.ConstraintList()
        for r, stop in _numbered(self.skeleton):
            b.on_time.add(m.truck_timing.back[r] == stop.departure + m.distances[stop.plant + 1])


def assignment_problem(shop: Shop, skeleton: Skeleton) -> tuple[Formulation, MultiPlant]:
    """In the shop's units and order. The route obeys the variant already, so the general blocks serve for all."""
    instance = MultiPlant(
        processing_times=tuple(shop.times.tolist()), distances=tuple(shop.distances.tolist()), capacity=shop.capacity
    )
    formulation = positional(instance).remove("delivery", "delivery-cuts").replace(RouteArcs(tuple(skeleton)))
    return formulation.add(Departures(tuple(skeleton))) if shop.no_wait else formulation, instance


def solve_route(
    shop: Shop, skeleton: Skeleton, cutoff: float, choice: SolverChoice, budget: Budget
) -> tuple[list[int] | None, MipOutcome]:
    """Each job's plant in the best assignment found below the cutoff, and what the solver proved."""
    model = CompiledModel(*assignment_problem(shop, skeleton), budget)
    request = MipRequest(choice, cutoff=math.inf if shop.no_wait else cutoff, absolute_gap=0.9 * shop.step)
    outcome = solve_mip(model.program, budget, request)
    if outcome.values is None:
        return None, outcome
    plant_of = {job: trip.plant - 1 for trip in model.extract(outcome.values).trips for job in trip.jobs}
    return [plant_of[job] for job in range(1, shop.jobs + 1)], outcome


def _numbered(skeleton: Skeleton) -> Iterator[tuple[int, Stop]]:
    position = 1
    for stop in skeleton:
        yield position, stop
        position += stop.load
