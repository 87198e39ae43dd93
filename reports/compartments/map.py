"""The map of the trips."""

from matplotlib.figure import Figure

from ...problems.compartments.instance import Deliveries, MultiCompartment
from ..routing.map import panel_map


def trip_map(instance: MultiCompartment, solution: Deliveries) -> Figure:
    """The trips of one vehicle share a colour."""
    return panel_map(instance, {"": [(trip.vehicle, trip.customers) for trip in solution.routes]}, "vehicle")
