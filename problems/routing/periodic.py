"""Periodic routing: each customer is visited on the days of one of its patterns."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ..base import Count, Solution
from .instance import Customer, FleetInstance, Route
from .spacing import even_spacing, spaced_patterns

MOST_DAYS = 366


def _distinct_days(days: tuple[int, ...]) -> tuple[int, ...]:
    if len(set(days)) < len(days):
        raise ValueError("a day is repeated")
    return tuple(sorted(days))


Pattern = Annotated[tuple[Count, ...], AfterValidator(_distinct_days)]


class PeriodicCustomer(Customer):
    """`demand` is delivered at each visit. Patterns may differ in length, and an empty one means no visit.

    In place of patterns a customer may give a `frequency`, and a least `spacing` in days between its visits.
    """

    patterns: tuple[Pattern, ...] = ()
    frequency: Count | None = None
    spacing: Count | None = None

    @model_validator(mode="after")
    def _days_are_given(self) -> Self:
        if not self.patterns and self.frequency is None:
            raise ValueError("give patterns or a frequency")
        for pattern in self.patterns:
            if len(pattern) != (self.frequency or len(pattern)):
                raise ValueError(f"pattern {list(pattern)} does not have the frequency of {self.frequency}")
            if any(later - day < (self.spacing or 1) for day, later in pairwise(pattern)):
                raise ValueError(f"pattern {list(pattern)} does not keep the spacing of {self.spacing}")
        return self

    def spaced(self, days: int) -> Self:
        """This customer with every choice of days that has its frequency and keeps its spacing."""
        frequency, *others = {len(pattern) for pattern in self.patterns} or {self.frequency or 0}
        if others:
            raise ValueError("its patterns differ in length, so it has no frequency for spaced_patterns")
        spacing = self.spacing or even_spacing(days, frequency)
        return self.model_copy(update={"patterns": spaced_patterns(days, frequency, spacing)})


class PeriodicInstance(FleetInstance):
    """`vehicles` is the limit for each day. Once validated, every customer's `patterns` are the ones in force."""

    problem: Literal["periodic"] = "periodic"
    customers: tuple[PeriodicCustomer, ...]
    days: Count = Field(le=MOST_DAYS)
    spaced_patterns: bool = False

    @model_validator(mode="after")
    def _settle_patterns(self) -> Self:
        settled = []
        for node, customer in enumerate(self.customers, 1):
            last = max((day for pattern in customer.patterns for day in pattern), default=0)
            if last > self.days:
                raise ValueError(f"{self.describe(node)} has a pattern with day {last}, but days is {self.days}")
            try:
                settled.append(
                    customer.spaced(self.days) if self.spaced_patterns or not customer.patterns else customer
                )
            except ValueError as cause:
                raise ValueError(f"{self.describe(node)}: {cause}") from None
        self.__dict__["customers"] = tuple(settled)
        return self

    def conventions(self) -> dict[str, str]:
        return super().conventions() | ({"patterns": "spaced"} if self.spaced_patterns else {})

    @property
    def customers_by_day(self) -> dict[int, list[int]]:
        by_day: dict[int, list[int]] = {day: [] for day in range(1, self.days + 1)}
        for node, customer in enumerate(self.customers, 1):
            for day in set().union(*customer.patterns):
                by_day[day].append(node)
        return by_day


class PeriodicRoute(Route):
    """`vehicle` is given only where it matters who drives, as under driver consistency."""

    day: Count
    vehicle: Count | None = None


class PeriodicSolution(Solution):
    routes: tuple[PeriodicRoute, ...]
