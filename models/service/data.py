"""The sets and parameters of profitable tours and service levels. Their only day is day 1."""

from typing import Any

import pyomo.environ as pyo

from ..block import PyomoModel
from ..routing.data import RoutingData

DAY = 1


class ProfitData(RoutingData):
    """Adds `profit[i]`, and the set `required` of customers that must be visited."""

    def parameters(self, m: PyomoModel) -> None:
        super().parameters(m)
        m.profit = pyo.Param(m.customers, within=pyo.NonNegativeReals)
        m.required = pyo.Set(dimen=1)

    def values(self, instance: Any) -> dict[str, Any]:
        customers = dict(enumerate(instance.customers, 1))
        return super().values(instance) | {
            "profit": {i: customer.profit for i, customer in customers.items()},
            "required": [i for i, customer in customers.items() if customer.required],
        }


class GroupData(ProfitData):
    """Adds `groups`, `group[i]`, `weight[i]` and `quota[g]`, which is the group's level times its total weight."""

    def parameters(self, m: PyomoModel) -> None:
        super().parameters(m)
        m.groups = pyo.Set(dimen=1)
        m.group = pyo.Param(m.customers, within=pyo.PositiveIntegers)
        m.weight = pyo.Param(m.customers, within=pyo.NonNegativeReals)
        m.quota = pyo.Param(m.groups, within=pyo.NonNegativeReals)

    def values(self, instance: Any) -> dict[str, Any]:
        quotas = dict(enumerate(instance.quotas, 1))
        return super().values(instance) | {
            "groups": list(quotas),
            "group": {i: customer.group for i, customer in enumerate(instance.customers, 1)},
            "weight": {i: customer.weight for i, customer in enumerate(instance.customers, 1)},
            "quota": quotas,
        }
