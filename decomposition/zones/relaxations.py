"""The report's lower bounds (section 5), solved from their blocks."""

from contextlib import suppress

from ...heuristics.zones.prices import price_search
from ...models.compiled import CompiledModel
from ...models.zones import formulations
from ...problems.zones.check import check
from ...problems.zones.instance import MultiZone
from ...runtime.budget import Budget
from ...runtime.errors import OutOfTime
from ...runtime.lazy import Lazy
from ...solvers.mip import solve_mip
from ...solvers.request import MipRequest
from ..search import Search

branch_and_price = Lazy("decomposition.pricing.method:branch_and_price")


def lb1(instance: MultiZone, budget: Budget) -> float:
    """The report's LB1: the optimum if vehicles may wait at supply points for any time, by branch-and-price.

    Any solution stays one, at no greater cost, when its moves by a station are made directly.
    """
    relaxed = instance.with_unlimited_waiting()
    search = Search(relaxed, check, budget, formulation=formulations.lb1(relaxed))
    search.raise_bound(0, "no cost is negative")
    search.offer(price_search(relaxed, budget.within(share=0.1)), "prices")
    with suppress(OutOfTime):
        if not search.done:
            branch_and_price(search)
    return search.bound


def lb2(instance: MultiZone, budget: Budget) -> float:
    """The report's LB2: LB1 without windows and loads, but with the bin-packing bound on each zone's routes.

    It is a network flow with whole bounds, so its linear relaxation has the same optimum.
    """
    with suppress(OutOfTime):
        program = CompiledModel(formulations.lb2(instance), instance, budget).program
        return max(0.0, solve_mip(program.relaxed(), budget, MipRequest()).bound)
    return 0.0
