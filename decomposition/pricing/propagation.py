"""What the rows imply for the bounds of integer variables, such as no arcs on a day without a visit."""

import numpy as np
from scipy import sparse

from ...runtime.program import FEASIBILITY
from .network import Network
from .node import Node

ROUNDS = 6


class Propagator:
    """In a row Σ a·x ≤ b, no variable can move further from its best end than the slack that all best ends leave."""

    def __init__(self, network: Network) -> None:
        self.network, program = network, network.program
        above, below = np.isfinite(program.row_upper), np.isfinite(program.row_lower)
        entries = sparse.vstack([program.matrix[above], -program.matrix[below]], "coo")
        entries.eliminate_zeros()
        self.sides = np.append(program.row_upper[above], -program.row_lower[below])
        self.row, self.column, self.coefficient = entries.row, entries.col, entries.data
        self.size, self.integer = np.abs(entries.data), program.integer[entries.col]

    def tighten(self, node: Node) -> bool:
        """Tighten the node's bounds and arcs. False if they leave no solution."""
        network, program = self.network, self.network.program
        lower, upper = np.zeros(program.columns), np.zeros(program.columns)
        open_columns = network.column[:-1][node.allowed[:-1]]
        upper[open_columns] = program.upper[open_columns]
        lower[network.own], upper[network.own] = node.lower, node.upper
        lower = np.where(program.integer, np.ceil(lower - FEASIBILITY), lower)
        upper = np.where(program.integer, np.floor(upper + FEASIBILITY), upper)
        for _ in range(ROUNDS):
            if (lower > upper).any():
                return False
            low, high, rising = lower[self.column], upper[self.column], self.coefficient > 0
            terms = self.coefficient * np.where(rising, low, high)
            slack = self.sides - np.bincount(self.row, terms, len(self.sides))
            slack += FEASIBILITY + 1e-11 * np.bincount(self.row, np.abs(terms), len(self.sides))
            if (slack < 0).any():
                return False
            room = np.floor(slack[self.row] / self.size + FEASIBILITY)
            tighter = self.integer & (room < high - low)
            if not tighter.any():
                break
            capped, raised = tighter & rising, tighter & ~rising
            np.minimum.at(upper, self.column[capped], low[capped] + room[capped])
            np.maximum.at(lower, self.column[raised], high[raised] - room[raised])
        node.lower, node.upper = lower[network.own], upper[network.own]
        allowed = node.allowed & np.append(upper[network.column[:-1]] >= 1, True)
        if allowed.sum() < node.allowed.sum():
            node.allowed = allowed
        return bool((lower <= upper).all())
