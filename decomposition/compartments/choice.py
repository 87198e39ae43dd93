"""Which method `auto` takes for an instance."""

import math

from ...heuristics.compartments.savings import savings
from ...problems.compartments.instance import MultiCompartment
from ...problems.compartments.listing import count_workdays, sets_of_one_product
from ...runtime.budget import Budget
from .grid import has_faithful_grid

# Up to so many workdays, a MIP solver is done sooner than pricing.
FEW_WORKDAYS, FEW_SPLIT_WORKDAYS, FEW_SPLIT_NONZEROS = 5000, 4000, 400_000
# Pricing may leave a gap with several trips to a vehicle, so small instances are listed for longer.
FEW_CUSTOMERS, FEW_WORKDAYS_IF_SMALL, FEW_WORKDAYS_IF_LARGE = 16, 20_000, 2000
MOST_FOR_PRICING = 250


def preferred_methods(instance: MultiCompartment) -> list[tuple[str, str]]:
    if len(instance.customers) > MOST_FOR_PRICING:
        return [("heuristic", f"beyond {MOST_FOR_PRICING} customers pricing seldom gets to a bound")]
    engine = ("branch-and-price", "there are too many workdays to list")
    amounts = ("amount-pricing", "there are too many workdays to list, and it prices amounts, overtime and shifts")
    pricing = [amounts] if instance.split_delivery else [engine, amounts]
    most = _few_workdays(instance)
    if count_workdays(instance, most) <= most:
        return [("enumeration", "a vehicle has few enough possible workdays to list them all"), *pricing]
    return pricing[::-1] if _time_decides(instance) and has_faithful_grid(instance) else pricing


def _few_workdays(instance: MultiCompartment) -> int:
    if instance.split_delivery:
        return min(FEW_SPLIT_WORKDAYS, FEW_SPLIT_NONZEROS // max(1, sets_of_one_product(instance)))
    if instance.max_trips == 1:
        return FEW_WORKDAYS
    return FEW_WORKDAYS_IF_SMALL if len(instance.customers) <= FEW_CUSTOMERS else FEW_WORKDAYS_IF_LARGE


def _time_decides(instance: MultiCompartment) -> bool:
    """Whether the lengths of single trips matter for the cost of the fleet, which the engine sees only in sum."""
    solution = savings(instance, Budget())
    if solution is None:
        return False
    if instance.overtime:
        return any(instance.route_length(trip.customers) > instance.reach for trip in solution.routes)
    return len(solution.by_vehicle()) > math.ceil(len(solution.routes) / instance.max_trips)
