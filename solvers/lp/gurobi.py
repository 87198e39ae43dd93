"""A warm linear programme on Gurobi."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB
from scipy import sparse

from ...runtime.arrays import Floats, Ints
from ...runtime.program import Program
from ..gurobi_licence import environment
from .backend import TOLERANCE, LpOutcome

PRIMAL_SIMPLEX, DUAL_SIMPLEX = 0, 1
SETTLED = (GRB.OPTIMAL, GRB.INFEASIBLE, GRB.UNBOUNDED, GRB.TIME_LIMIT, GRB.INTERRUPTED)


class GurobiLp:
    """Gurobi has no rows with two different sides, so such a row is an equation with a bounded slack."""

    def __init__(self) -> None:
        self.model = gurobipy.Model(env=environment())
        settings = {"Threads": 1, "Presolve": 0, "FeasibilityTol": TOLERANCE, "OptimalityTol": TOLERANCE}
        for name, value in settings.items():
            self.model.setParam(name, value)
        self.variables: list[Any] = []
        self.constraints: list[Any] = []
        self.slacks: list[Any] = []
        self.sides: list[tuple[float, float]] = []

    @property
    def hidden_columns(self) -> int:
        return sum(slack is not None for slack in self.slacks)

    def add_columns(self, matrix: sparse.csc_array, cost: Floats, lower: Floats, upper: Floats) -> None:
        entries = _lines(matrix, self.constraints)
        for each, low, high, entry in zip(cost.tolist(), lower.tolist(), upper.tolist(), entries, strict=True):
            self.variables.append(self.model.addVar(low, high, each, GRB.CONTINUOUS, "", gurobipy.Column(*entry)))

    def add_rows(self, matrix: sparse.csr_array, lower: Floats, upper: Floats) -> None:
        for low, high, entry in zip(lower.tolist(), upper.tolist(), _lines(matrix, self.variables), strict=True):
            activity, slack = gurobipy.LinExpr(*entry), None
            if high == inf:
                sense, side = GRB.GREATER_EQUAL, low
            elif low == -inf:
                sense, side = GRB.LESS_EQUAL, high
            elif low == high:
                sense, side = GRB.EQUAL, low
            else:
                sense, side, slack = GRB.EQUAL, 0.0, self.model.addVar(low, high)
                activity.add(slack, -1.0)
            self.constraints.append(self.model.addLConstr(activity, sense, side))
            self.slacks.append(slack)
            self.sides.append((low, high))

    def delete_columns(self, columns: Ints) -> None:
        self._remove(_take_out(self.variables, columns))

    def delete_rows(self, rows: Ints) -> None:
        slacks = [slack for slack in _take_out(self.slacks, rows) if slack is not None]
        self._remove(_take_out(self.constraints, rows) + slacks)
        _take_out(self.sides, rows)

    def set_bounds(self, columns: Ints, lower: Floats, upper: Floats) -> None:
        self._set("LB", columns, lower)
        self._set("UB", columns, upper)

    def set_costs(self, columns: Ints, cost: Floats) -> None:
        self._set("Obj", columns, cost)

    def solve(self, seconds: float, primal: bool) -> LpOutcome:
        self.model.setParam("TimeLimit", seconds)
        status = self._run(primal)
        if status not in SETTLED:
            self.model.reset()
            status = self._run(True)
        if status == GRB.OPTIMAL:
            values, duals = self._get("X", self.variables), self._get("Pi", self.constraints)
            return LpOutcome("optimal", self.model.ObjVal, values, duals)
        if status == GRB.INFEASIBLE:
            return LpOutcome("infeasible")
        return LpOutcome("unbounded" if status == GRB.UNBOUNDED else "stopped")

    def program(self) -> Program:
        """The programme as it stands, for another solver to take over."""
        self.model.update()
        columns = [variable.index for variable in self.variables]
        matrix = self.model.getA()[:, columns] if columns and self.constraints else (len(self.sides), len(columns))
        row_lower, row_upper = np.array(self.sides).reshape(-1, 2).T.copy()
        cost, lower, upper = (self._get(name, self.variables) for name in ("Obj", "LB", "UB"))
        return Program(cost, sparse.csr_array(matrix), row_lower, row_upper, lower, upper, np.zeros(len(cost), bool))

    def _run(self, primal: bool) -> int:
        self.model.setParam("Method", PRIMAL_SIMPLEX if primal else DUAL_SIMPLEX)
        self.model.optimize()
        return int(self.model.Status)

    def _get(self, name: str, items: list[Any]) -> Floats:
        return np.array(self.model.getAttr(name, items) if items else [], dtype=float)

    def _set(self, name: str, columns: Ints, values: Floats) -> None:
        self.model.setAttr(name, [self.variables[column] for column in columns.tolist()], values.tolist())

    def _remove(self, items: list[Any]) -> None:
        self.model.update()
        self.model.remove(items)
        self.model.update()


def _lines(matrix: Any, crossing: list[Any]) -> Iterator[tuple[list[float], list[Any]]]:
    """The coefficients of each compressed row or column, and the items that they multiply."""
    data, items = matrix.data.tolist(), [crossing[index] for index in matrix.indices.tolist()]
    return ((data[start:end], items[start:end]) for start, end in pairwise(matrix.indptr.tolist()))


def _take_out(items: list[Any], positions: Ints) -> list[Any]:
    return [items.pop(position) for position in positions[::-1].tolist()]
