"""Tightening the master at a fractional point."""

import numpy as np

from ...runtime.program import FEASIBILITY
from ..labelling.neighbourhoods import cycles
from .context import Context
from .master import Relaxation
from .node import AddedRow, Node, inequalities
from .subset_rows import SubsetRow, violated

CUTS_PER_ROUND = 60
SUBSET_ROWS_PER_ROUND = 50
SUBSET_ROWS_FROM_POOL = 100


class Cutting:
    """Each method says whether it changed the master."""

    def __init__(self, context: Context) -> None:
        self.context, self.master, self.network = context, context.master, context.network

    def add_rules(self, relaxation: Relaxation, integral: bool) -> bool:
        return self._add("lazy", [*self.context.broken_rules(relaxation.point, integral)])

    def add_cuts(self, relaxation: Relaxation) -> bool:
        """The cuts of the blocks, which change nothing in pricing but the arcs' costs."""
        context, point = self.context, relaxation.point
        if context.tighten is None or not context.search.settings.fractional_cuts:
            return False
        with context.search.timed("separation"):
            scored = [(row.violation(point), row) for row in context.tighten(point, False)]
        scored.sort(key=lambda each: -each[0])
        return self._add(
            "blocks", [*inequalities([row for excess, row in scored[:CUTS_PER_ROUND] if excess > 1e4 * FEASIBILITY])]
        )

    def add_subset_rows(self, node: Node, relaxation: Relaxation) -> bool:
        network = self.network
        if (
            not network.exclusive
            or not self.context.uses("subset-rows")
            or not self.context.search.settings.fractional_cuts
        ):
            return False
        most = SUBSET_ROWS_PER_ROUND if node.pool is None else SUBSET_ROWS_FROM_POOL
        most = max(most, network.item_count // 8)
        with self.context.search.timed("separation"):
            visits = network.head_item[relaxation.paths]
            cuts = violated(visits, relaxation.weights, network.item_count, most, self.subset_rows)
        if node.pool is not None:
            cuts = [cut.with_full_memory() for cut in cuts]
        members = {cut.members for cut in cuts}
        kept = [row for row in self.master.rows.added if not isinstance(row, SubsetRow) or row.members not in members]
        self.master.set_rows(kept)
        return self._add("subset-rows", [*cuts])

    def drop_subset_rows(self) -> bool:
        """Drop the newer half."""
        cuts = self.subset_rows
        dropped = set(cuts[len(cuts) // 2 :])
        self.master.set_rows([row for row in self.master.rows.added if row not in dropped])
        return bool(dropped)

    def drop_idle_cuts(self, node: Node, relaxation: Relaxation) -> None:
        duals = relaxation.duals
        idle = {row for row, dual in zip(duals.rows.added, duals.of_added.tolist(), strict=True) if dual < 1e-9}
        self.master.set_rows([row for row in self.master.rows.added if row not in idle or row in node.decisions])

    def forbid_cycles(self, relaxation: Relaxation, largest: int) -> bool:
        """Grow the neighbourhoods, up to a size, against the cycles of the routes in use; the shortest first."""
        network, labellers = self.network, self.context.pricer.labellers
        found = [
            (len(between), int(network.graph_of[path[0]]), vertex, between)
            for path in relaxation.paths[~network.elementary(relaxation.paths)]
            for vertex, between in cycles(network.visits(path))
        ]
        grown = [
            labellers[graph].neighbourhoods.forbid(vertex, between, largest)
            for _, graph, vertex, between in sorted(found)
        ]
        if not any(grown):
            return False
        paths = self.master.paths
        kept = network.elementary(paths)
        for row in np.flatnonzero(~kept):
            kept[row] = labellers[int(network.graph_of[paths[row, 0]])].neighbourhoods.allow(network.visits(paths[row]))
        self.master.keep_routes(kept)
        return True

    @property
    def subset_rows(self) -> list[SubsetRow]:
        return [row for row in self.master.rows.added if isinstance(row, SubsetRow)]

    def _add(self, family: str, rows: list[AddedRow]) -> bool:
        with self.context.search.timed("columns"):
            self.master.set_rows([*self.master.rows.added, *rows])
        self.context.counts[f"cuts {family}"] += len(rows)
        return bool(rows)
