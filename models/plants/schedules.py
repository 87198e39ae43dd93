"""Between schedules and the values of variables: what the blocks' `fill` and `extract` share."""

from collections.abc import Collection, Iterable
from typing import Any

import pyomo.environ as pyo

from ...problems.plants.instance import MultiPlant
from ...problems.plants.solution import Schedule, schedule_of
from ...problems.plants.timeline import TimedTrip, Timeline
from ...runtime.errors import InvalidSolution
from ..block import PyomoModel

Trips = list[tuple[int, list[int]]]


def set_ones(variable: Any, chosen: Collection[Any]) -> None:
    """Set a binary variable to 1 at the chosen indices, and to 0 elsewhere."""
    for index in chosen:
        if index not in variable:
            raise InvalidSolution(f"it needs {variable.name}{list(index)}, which the model does not have")
    variable.set_values(dict.fromkeys(variable, 0) | dict.fromkeys(chosen, 1))


def by_first_position(instance: MultiPlant, schedule: Schedule) -> dict[int, TimedTrip]:
    """The loaded trips, each under the position of its first job among all deliveries."""
    trips, position = {}, 1
    for trip in Timeline.of(instance, schedule).trips:
        if trip.jobs:
            trips[position] = trip
            position += len(trip.jobs)
    return trips


def chosen_trip(m: PyomoModel, instance: MultiPlant, k: int) -> Trips:
    """Trip k of a solved model with its jobs, shortest first; nothing if it is not made."""
    plants = [i for i in m.plants if (i, k) in m.trip.visits and m.trip.visits[i, k].value]
    return [(i, [j for j in instance.shortest_first() if pyo.value(m.assignment.on_trip[j, k])]) for i in plants]


def without_idle_runs(instance: MultiPlant, trips: Iterable[tuple[int, list[int]]]) -> Schedule:
    """The schedule less the empty runs that change nothing: those of no length, and those at the end."""
    kept = [(plant, jobs) for plant, jobs in trips if jobs or instance.distances[plant - 1]]
    while kept and not kept[-1][1]:
        kept.pop()
    return schedule_of(kept)
