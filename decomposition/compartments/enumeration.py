"""Solving by a list of all workdays."""

from ...problems.compartments.instance import MultiCompartment
from ...runtime.errors import Refusal
from ..mip import branch_and_cut
from ..search import Search


def enumeration(search: Search[MultiCompartment]) -> None:
    """Set partitioning over all workdays on a MIP solver, with no local search before it."""
    assert search.formulation is not None
    if not any("workdays" in block.provides for block in search.formulation.blocks):
        raise Refusal(f"formulation {search.formulation.name} lists no workdays; use --method mip or branch-and-cut")
    branch_and_cut(search)
