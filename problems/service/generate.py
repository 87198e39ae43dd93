"""Add profits, and groups with levels, to the customers of any routing instance."""

from collections.abc import Sequence
from random import Random
from typing import Any, Literal

import numpy as np

from ...runtime.errors import InputError
from ..routing.instance import Customer, FleetInstance
from .instance import ProfitableTourInstance, SelectiveInstance, ServiceLevelInstance

Grouping = Literal["random", "clustered"]
Weights = Literal["demand", "one"]

LEVELS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)


def with_profits(base: FleetInstance, random: Random) -> ProfitableTourInstance:
    """The base's own profits are kept, if it has them."""
    return ProfitableTourInstance.model_validate(_fields(base, random))


def with_groups(
    base: FleetInstance,
    groups: int,
    grouping: Grouping,
    levels: Sequence[float] | None,
    weights: Weights,
    random: Random,
) -> ServiceLevelInstance:
    """`levels` has one entry for all groups or one for each; without it they are drawn from LEVELS."""
    if levels is not None and len(levels) not in (1, groups):
        raise InputError(f"levels has {len(levels)} entries, and should have one, or one for each of {groups} groups")
    fields = _fields(base, random)
    group_of = _clustered(base, groups, random) if grouping == "clustered" else _dealt(base, groups, random)
    for customer, group in zip(fields["customers"], group_of, strict=True):
        customer.update(group=group + 1, weight=customer["demand"] if weights == "demand" else 1)
    chosen = [levels[group % len(levels)] if levels else random.choice(LEVELS) for group in range(groups)]
    name = f"{base.name or 'service'}-{groups}{grouping[0].upper()}"
    return ServiceLevelInstance.model_validate(fields | {"name": name, "service_levels": chosen})


def _fields(base: FleetInstance, random: Random) -> dict[str, Any]:
    customers = [
        customer.model_dump(include={*Customer.model_fields, "profit", "required"}) for customer in base.customers
    ]
    if not isinstance(base, SelectiveInstance):
        for customer, profit in zip(customers, _profits(base, random), strict=True):
            customer["profit"] = profit
    shared = {name: getattr(base, name) for name in FleetInstance.model_fields if name != "problem"}
    return shared | {"customers": customers}


def _profits(base: FleetInstance, random: Random) -> list[float]:
    """Even between 0 and twice the mean cost of a visit, so that some customers pay and some do not.

    A visit costs about its nearest leg, and its share of a full load on a round trip.
    """
    matrix, nodes = base.matrix, range(1, len(base.sites))
    shares = base.nodes.demand / base.capacity * (matrix[0] + matrix[:, 0])
    mean = float(sum(np.delete(matrix[node], node).min() + shares[node] for node in nodes)) / max(1, len(nodes))
    profits = [random.uniform(0, 2 * mean) for _ in nodes]
    return [round(profit) if mean >= 5 else float(f"{profit:.2g}") for profit in profits]


def _dealt(base: FleetInstance, groups: int, random: Random) -> list[int]:
    """Groups of nearly equal size."""
    return random.sample([number % groups for number in range(len(base.customers))], len(base.customers))


def _clustered(base: FleetInstance, groups: int, random: Random) -> list[int]:
    """Each customer joins its nearest centre. The first centre is random, and each next is farthest from the others."""
    if not base.customers:
        return []
    apart = base.matrix[1:, 1:]
    centres = [random.randrange(len(apart))]
    while len(centres) < min(groups, len(apart)):
        centres.append(int(apart[centres].min(axis=0).argmax()))
    return list(map(int, apart[centres].argmin(axis=0)))
