"""A visit has one way in and one way out."""

from typing import Any

import pyomo.environ as pyo

from ..block import Block, PyomoBlock, PyomoModel
from .layers import customer_pairs


class Degree(Block):
    """In each layer, where the depot's number of visits is the number of routes:

    x(δ(i)) = 2 · visit[i]                  on edges    (3.6), (3.16)
    x(δ⁺(i)) = x(δ⁻(i)) = visit[i]          on arcs
    """

    role = "degree"
    needs = ("network", "fleet")

    def size(self, instance: Any) -> int:
        return 3 * customer_pairs(instance)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.passes = pyo.Constraint(pyo.Any)
        for layer, flow in m.network.flows.items():
            visits = {0: m.fleet.routes[layer.key], **layer.visit}
            for vertex, (i, visit) in enumerate(visits.items()):
                leaving, arriving = flow.tails == vertex, flow.heads == vertex
                if flow.directed:
                    b.passes["out", i, *layer.key] = sum(flow.variables[leaving]) == visit
                    b.passes["in", i, *layer.key] = sum(flow.variables[arriving]) == visit
                else:
                    b.passes[i, *layer.key] = sum(flow.variables[leaving | arriving]) == 2 * visit
