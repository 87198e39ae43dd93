"""Solving by a list of all workdays."""

from ...problems.compartments.instance import MultiCompartment
from ..mip import mip
from ..search import Search


def enumeration(search: Search[MultiCompartment]) -> None:
    """Set partitioning over all workdays on a MIP solver, with no local search before it."""
    mip(search)
