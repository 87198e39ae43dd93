"""What profitable tours and service levels offer."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Annotated

from pydantic import Field

from ...problems.routing.generate import Customers, generate_routing
from ...problems.routing.instance import FleetInstance, RoutingSolution
from ...problems.service.check import check_profitable_tour, check_service_level
from ...problems.service.counting import infeasibility
from ...problems.service.generate import Grouping, Weights, with_groups, with_profits
from ...problems.service.instance import Level, ProfitableTourInstance, ServiceLevelInstance
from ...problems.settings import Amount
from ...runtime.errors import InputError
from ...runtime.lazy import Lazy
from ..files import read
from ..offer import Bound, Offer
from .routing import HEURISTICS, METHODS, OPTIONAL_BLOCKS, preferred_methods

CUSTOMERS = 15


def generate_profitable_tour(
    *,
    source: Path | None = None,
    customers: Customers | None = None,
    capacity: Amount | None = None,
    vehicles: Amount | None = None,
    seed: int = 0,
) -> ProfitableTourInstance:
    """Random profits for the customers of a routing file (`source`), or for `customers` random ones (15 by default).

    `capacity` and `vehicles` replace the file's.
    """
    return with_profits(_base(source, customers, capacity, vehicles, seed), Random(seed))


def generate_service_level(
    *,
    source: Path | None = None,
    customers: Customers | None = None,
    capacity: Amount | None = None,
    vehicles: Amount | None = None,
    groups: Annotated[int, Field(ge=1, le=1000)] = 2,
    grouping: Grouping = "random",
    levels: Sequence[Level] | None = None,
    weights: Weights = "demand",
    seed: int = 0,
) -> ServiceLevelInstance:
    """Groups for the customers of a routing file (`source`), or for `customers` random ones (15 by default).

    `grouping` is random or clustered, and `weights` is demand or one. `levels` gives one level for all groups or one
    for each; otherwise they are drawn from 0.5, 0.6, ..., 1. A file's profits are kept, and drawn if it has none.
    `capacity` and `vehicles` replace the file's.
    """
    base = _base(source, customers, capacity, vehicles, seed)
    return with_groups(base, groups, grouping, levels, weights, Random(seed))


def _base(
    source: Path | None, customers: int | None, capacity: int | None, vehicles: int | None, seed: int
) -> FleetInstance:
    fleet = {name: value for name, value in (("capacity", capacity), ("vehicles", vehicles)) if value is not None}
    if source is None:
        count = CUSTOMERS if customers is None else customers
        base = generate_routing(customers=count, max_demand=min(15, capacity or 15), seed=seed)
        return base.model_copy(update=fleet | {"name": f"n{count}-s{seed}"})
    if customers is not None:
        raise InputError("give either source or customers, not both")
    found = read(source, **fleet)
    if not isinstance(found, FleetInstance) or found.problem == "periodic":
        raise InputError(f"{source}: profits and groups are added to routing instances, and this is {found.problem}")
    return found


PROFITABLE_TOUR = Offer(
    summary="Capacitated routes to the customers worth a visit; most profit less distance",
    instance=ProfitableTourInstance,
    solution=RoutingSolution,
    check=check_profitable_tour,
    formulations={
        "two-index": Lazy("models.service.formulations:two_index"),
        "three-index": Lazy("models.service.formulations:three_index"),
        "flow": Lazy("models.service.formulations:flow"),
    },
    methods=METHODS,
    preferred_methods=preferred_methods,
    heuristics=HEURISTICS,
    bounds={"knapsack": Bound(Lazy("warmstart.service.bounds:knapsack"))},
    optional_blocks=OPTIONAL_BLOCKS,
    tables=Lazy("reports.service.tables:tables"),
    measures=Lazy("reports.service.tables:measures"),
    plot=Lazy("reports.routing.map:route_map"),
    generate=generate_profitable_tour,
    infeasibility=infeasibility,
)

SERVICE_LEVEL = replace(
    PROFITABLE_TOUR,
    summary="Capacitated routes that serve each group of customers up to its level; least distance and lost profit",
    instance=ServiceLevelInstance,
    check=check_service_level,
    generate=generate_service_level,
)
