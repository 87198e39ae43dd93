"""Periodic routing: each customer is visited on the days of one of its patterns."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ..base import Count, Solution
from .instance import Customer, FleetInstance, Route

MOST_DAYS = 366


def _distinct_days(days: tuple[int, ...]) -> tuple[int, ...]:
    if len(set(days)) < len(days):
        raise ValueError("a day is repeated")
    return tuple(sorted(days))


Pattern = Annotated[tuple[Count, ...], AfterValidator(_distinct_days)]


class PeriodicCustomer(Customer):
    """`demand` is delivered at each visit. Patterns may differ in length, and an empty one means no visit."""

    patterns: tuple[Pattern, ...] = Field(min_length=1)


class PeriodicInstance(FleetInstance):
    """`vehicles` is the limit for each day."""

    problem: Literal["periodic"] = "periodic"
    customers: tuple[PeriodicCustomer, ...]
    days: Count = Field(le=MOST_DAYS)

    @model_validator(mode="after")
    def _patterns_fit_the_period(self) -> Self:
        for node, customer in enumerate(self.customers, 1):
            last = max((day for pattern in customer.patterns for day in pattern), default=0)
            if last > self.days:
                raise ValueError(f"{self.describe(node)} has a pattern with day {last}, but days is {self.days}")
        return self


class PeriodicRoute(Route):
    """`vehicle` is given only where it matters who drives, as under driver consistency."""

    day: Count
    vehicle: Count | None = None


class PeriodicSolution(Solution):
    routes: tuple[PeriodicRoute, ...]
