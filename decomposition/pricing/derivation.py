"""The route programme that a composed model stands for, and the ways between its routes and the model's solutions."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from ...models.block import Block, Effect
from ...models.compiled import CompiledModel
from ...models.formulation import Formulation, blaming
from ...models.routes import BranchFirst, Graph, Route, RouteProgram, RouteStructure
from ...models.separator import Separator
from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.errors import InvalidSolution, Refusal
from ...runtime.lazy import PACKAGE
from ...runtime.program import Program, Row
from .context import Separate


def require_routes(formulation: Formulation) -> None:
    """Refuse, before anything is built, a formulation whose blocks do not describe its routes."""
    structures = [block for block in formulation.blocks if isinstance(block, RouteStructure)]
    if all(type(block).graphs is RouteStructure.graphs for block in structures):
        raise Refusal(
            f"branch-and-price needs a block that describes routes, and formulation {formulation.name} has none"
        )
    for block in structures:
        if _changed_by_inheritance(block):
            raise Refusal(
                f"branch-and-price cannot honour block {block.label}: it changes the rows of a block that routes "
                "replace; put the new rows in a block of their own, or state them for routes in restrict()"
            )


def _changed_by_inheritance(block: Block) -> bool:
    """Whether a user's subclass has rows of its own but no word on routes, so that they would be dropped unseen."""
    for kind in type(block).__mro__:
        shipped = kind.__module__.startswith(f"{PACKAGE}.")
        if shipped or RouteStructure in kind.__bases__ or {"graphs", "restrict"} & vars(kind).keys():
            break
        if {"declare", "separators"} & vars(kind).keys():
            return True
    return False


class Derivation:
    """The master has all rows and variables but those of the route-structure blocks, whose arc variables stay."""

    def __init__(self, model: CompiledModel, without: frozenset[str]) -> None:
        self.model = model
        blocks = model.formulation.blocks
        self._structures = [block for block in blocks if isinstance(block, RouteStructure)]
        graphs, columns = self._graphs()
        dropped = self._owned(model.variables)
        for each in columns:
            dropped[each] = False
        self._kept = np.flatnonzero(~dropped)
        self._dropped, self._place = dropped, np.cumsum(~dropped) - 1
        first = [
            model.column_of[id(variable)]
            for block in blocks
            if isinstance(block, BranchFirst)
            for variable in block.branch_first(block.on(model.pyomo), model.pyomo)
        ]
        first = [int(self._place[column]) for column in first if not dropped[column]]
        self.problem = RouteProgram(self._program(), graphs, [self._place[each] for each in columns], first)
        families = [(block, each) for block, each in model.separators if each.lazy or each.name not in without]
        rules = [pair for pair in families if _removes_solutions(*pair)]
        cuts = [pair for pair in families if not _removes_solutions(*pair)]
        self.separate, self.tighten = self._separation(rules, True), self._separation(cuts, False)

    def solution_of(self, routes: list[Route], values: Floats) -> Any:
        return self.model.extract(self._widened(values))

    def routes_of(self, solution: Any) -> list[Route]:
        """The routes along the arc variables that the blocks fill from a solution; none if they cannot."""
        try:
            left = np.nan_to_num(self.model.filled(solution))[self._kept]
        except InvalidSolution:
            return []
        pairs = enumerate(zip(self.problem.graphs, self.problem.columns, strict=True))
        return [Route(number, arcs) for number, (graph, columns) in pairs for arcs in _walks(graph, columns, left)]

    def _graphs(self) -> tuple[list[Graph], list[Ints]]:
        model, graphs, columns = self.model, list[Graph](), list[Ints]()
        for block in self._structures:
            with blaming(block, "describe its routes"):
                for graph, variables in block.graphs(block.on(model.pyomo), model.pyomo, model.instance):
                    graphs.append(graph)
                    columns.append(np.array([model.column_of[id(variable)] for variable in variables], dtype=np.int64))
        for block in self._structures:
            with blaming(block, "restrict the routes"):
                graphs = [block.restrict(graph, model.instance) for graph in graphs]
        return graphs, columns

    def _owned(self, components: list[Any]) -> Bools:
        """Which variables or constraints belong to a route-structure block."""
        owned: dict[int, bool] = {}
        for component in components:
            if id(component.parent_component()) not in owned:
                owned[id(component.parent_component())] = isinstance(self.model.owner(component), RouteStructure)
        return np.array([owned[id(component.parent_component())] for component in components], bool)

    def _program(self) -> Program:
        model, program, kept = self.model, self.model.program, self._kept
        rows = np.flatnonzero(~self._owned(model.constraints))
        entries = program.matrix[rows].tocoo()
        for entry in np.flatnonzero(self._dropped[entries.col]):
            raise self._refusal(model.describe(model.constraints[rows[entries.row[entry]]]), entries.col[entry])
        for column in np.flatnonzero(self._dropped & (program.cost != 0)):
            raise self._refusal("the objective", int(column))
        return replace(
            program,
            cost=program.cost[kept],
            matrix=program.matrix[rows][:, kept],
            row_lower=program.row_lower[rows],
            row_upper=program.row_upper[rows],
            lower=program.lower[kept],
            upper=program.upper[kept],
            integer=program.integer[kept],
        )

    def _refusal(self, user: str, column: int) -> Refusal:
        return Refusal(
            f"branch-and-price cannot honour {user}: it uses {self.model.describe(self.model.variables[column])}, "
            "which routes replace; state it over arcs and visits, or use --method branch-and-cut"
        )

    def _separation(self, families: list[tuple[Block, Separator]], required: bool) -> Separate | None:
        def separate(values: Floats, integral: bool) -> list[Row]:
            rows, point = [], self._widened(values)
            for block, separator in families:
                for row in self.model.violated(block, separator, point, integral):
                    dropped = row.columns[self._dropped[row.columns]]
                    if len(dropped) and required:
                        raise self._refusal(f"the {separator.name} constraints of block {block.label}", dropped[0])
                    if not len(dropped):
                        rows.append(replace(row, columns=self._place[row.columns]))
            return rows

        return separate if families else None

    def _widened(self, values: Floats) -> Floats:
        widened = np.zeros(len(self._dropped))
        widened[self._kept] = values
        return widened


def _removes_solutions(block: Block, separator: Separator) -> bool:
    """Whether routes that satisfy the master may still violate the family."""
    return block.effect is Effect.DOMINANCE or (separator.lazy and not isinstance(block, RouteStructure))


def _walks(graph: Graph, columns: Ints, left: Floats) -> list[tuple[int, ...]]:
    """Follow the arcs from vertex 0, using up the flow that is `left` in their columns."""
    leaving: dict[int, list[int]] = defaultdict(list)
    for arc in np.flatnonzero(left[columns] > 0.5).tolist():
        leaving[int(graph.tails[arc])].append(arc)
    walks, walk, vertex = [], [], 0
    while (arc := next((arc for arc in leaving[vertex] if left[columns[arc]] > 0.5), -1)) >= 0:
        left[columns[arc]] -= 1
        walk.append(arc)
        if (vertex := int(graph.heads[arc])) == 0:
            walks.append(tuple(walk))
            walk = []
    return walks
