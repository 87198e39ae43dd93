"""Instances that counting shows to have no solution."""

from ..routing.instance import SLACK
from .instance import MultiCompartment
from .legs import Legs


def infeasibility(instance: MultiCompartment) -> str | None:
    """The first order that fits no vehicle, or the first customer that no trip can serve within a shift."""
    for node in () if instance.split_delivery else instance.to_serve:
        if instance.demand[node] > instance.capacity + SLACK:
            return (
                f"{instance.describe(node)} orders {instance.demand[node]:.10g}, and a vehicle holds "
                f"{instance.capacity:.10g}; set split_delivery to serve it in parts"
            )
    legs = Legs(instance)
    for node in () if instance.overtime else instance.to_serve:
        round_trip = legs.outward[node] + legs.homeward[node]
        if round_trip * (1 - 1e-9) > instance.longest_day:
            return (
                f"{instance.describe(node)} is out of reach: going there and back takes "
                f"{round_trip / instance.speed:.10g} minutes, and the shift is {instance.shift:.10g}; "
                "set overtime to allow it"
            )
    return None
