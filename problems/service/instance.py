"""Customers with profits, who need not all be visited, and groups of them with a least level of service."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from ...runtime.arrays import Floats
from ..base import Count, NonNegative, Number, common_step
from ..routing.instance import SLACK, Customer, FleetInstance

Level = Annotated[Number, Field(ge=0, le=1)]


class ProfitCustomer(Customer):
    profit: NonNegative
    required: StrictBool = False


class GroupCustomer(ProfitCustomer):
    profit: NonNegative = 0
    weight: NonNegative = 1
    group: Count = 1


class SelectiveInstance(FleetInstance):
    """Each customer is visited at most once, and a required one exactly once."""

    customers: tuple[ProfitCustomer, ...]

    @property
    def profits(self) -> Floats:
        """By node."""
        return np.array([0.0, *(customer.profit for customer in self.customers)])

    @property
    def indispensable(self) -> Sequence[int]:
        """The customers that every solution visits."""
        return [node for node, customer in enumerate(self.customers, 1) if customer.required]

    def features(self) -> frozenset[str]:
        switched_on = {
            "profits": any(customer.profit for customer in self.customers),
            "required customers": any(customer.required for customer in self.customers),
        }
        return super().features() | {name for name, on in switched_on.items() if on}

    def cost_step(self) -> float | None:
        step = self.distance_step()
        return common_step([step, *(customer.profit for customer in self.customers)]) if step else None


class ProfitableTourInstance(SelectiveInstance):
    """Maximise the profits of the visited customers less the distance."""

    maximises: ClassVar[bool] = True

    problem: Literal["profitable-tour"] = "profitable-tour"


class ServiceLevelInstance(SelectiveInstance):
    """Minimise the distance plus the profits of the unvisited customers, with every group at its level."""

    problem: Literal["service-level"] = "service-level"
    customers: tuple[GroupCustomer, ...]
    service_levels: tuple[Level, ...]
    """For each group, the share of its weight that must be visited."""

    @model_validator(mode="after")
    def _groups_have_levels(self) -> Self:
        for node, customer in enumerate(self.customers, 1):
            if customer.group > len(self.service_levels):
                raise ValueError(
                    f"{self.describe(node)} is in group {customer.group}, "
                    f"but service_levels has {len(self.service_levels)} entries"
                )
        return self

    @property
    def weights(self) -> Floats:
        """By node."""
        return np.array([0.0, *(customer.weight for customer in self.customers)])

    @property
    def indispensable(self) -> Sequence[int]:
        """The required customers, and those without whom the rest of their group falls short."""
        needed, weights = set(super().indispensable), self.weights
        for members, quota in zip(self.groups, self.quotas, strict=True):
            total = weights[list(members)].sum()
            needed |= {node for node in members if total - weights[node] < quota - 1e-12 * total}
        return sorted(needed)

    @cached_property
    def groups(self) -> tuple[tuple[int, ...], ...]:
        """The customers of each group."""
        members: list[list[int]] = [[] for _ in self.service_levels]
        for node, customer in enumerate(self.customers, 1):
            members[customer.group - 1].append(node)
        return tuple(map(tuple, members))

    @cached_property
    def quotas(self) -> tuple[float, ...]:
        """The least visited weight of each group, for solvers.

        A visited weight is a multiple of the weights' common step, so the quota is rounded up to one.
        """
        quotas = []
        for members, level in zip(self.groups, self.service_levels, strict=True):
            weights = [self.customers[node - 1].weight for node in members]
            quota, step = level * sum(weights), common_step(weights)
            least = quota - weight_slack(sum(weights))
            quotas.append(math.ceil(least / step) * step if step and step > SLACK else (quota + least) / 2)
        return tuple(max(0.0, quota) for quota in quotas)

    def features(self) -> frozenset[str]:
        return super().features() | ({"service levels"} if any(self.quotas) else set())


def weight_slack(total: float) -> float:
    """By how much a group of this total weight may miss its level: the noise of adding decimals, and no more."""
    return max(SLACK * min(1.0, total), 1e-14 * total)
