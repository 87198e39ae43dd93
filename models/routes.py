"""How blocks describe routes to branch-and-price.

The engine replaces every arc variable by the routes that use it. It drops the rows and the other variables of the
`RouteStructure` blocks, whose rules the routes obey by construction, and keeps all the rest in its master.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..runtime.arrays import Floats, Ints
from ..runtime.program import Program
from .block import PyomoBlock, PyomoModel


@dataclass(frozen=True, eq=False)
class Resource:
    """A level that starts at 0 and, along arc a, becomes max(level + use[a], earliest[a]), at most latest[a].

    `use` is never negative. Nothing need be whole or above zero. Limits are kept to nine digits, so a block whose
    checker is more lenient adds that slack to `latest`.
    """

    name: str
    use: Floats
    latest: Floats | float
    earliest: Floats | float = 0.0


@dataclass(frozen=True, eq=False)
class Compartments:
    """Each compartment holds one product. `product` (numbered from 0) and `amount` are by vertex; 0's are ignored."""

    product: Ints
    amount: Floats
    sizes: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Graph:
    """A route leaves vertex 0, visits other vertices once each, and ends with an arc into vertex 0.

    Arc a runs from vertex `tails[a]` to vertex `heads[a]`. Vertex 0 need not be a place: the arcs into it may stand
    for different ends, each with its own variable and deadline, and may be parallel. No arc is a loop.
    """

    nodes: Ints
    """The instance's number for each vertex, all different; `nodes[0]` is 0."""
    tails: Ints
    heads: Ints
    period: Hashable = None
    """A solution visits a node at most once over all graphs of one period. The master's rows must see to that."""
    resources: tuple[Resource, ...] = ()
    compartments: Compartments | None = None
    single_visits: bool = True
    """Whether a route may visit just one vertex."""
    most_routes: int | None = None
    """A number of routes that the master's rows never let this graph exceed; it only sharpens early bounds."""
    exclusive: bool = True
    """False if several routes may visit one node. Bounds stay valid, but the search may then leave a gap."""

    def with_resource(self, resource: Resource) -> "Graph":
        return replace(self, resources=(*self.resources, resource))


class RouteStructure:
    """Mixin for a block whose rows and variables only say what a single route may be.

    A block that has nothing to add, such as connectivity, overrides neither method. The block's separators are
    still used as cuts, as long as they speak only of arc variables and of variables that stay in the master.
    """

    def graphs(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[tuple[Graph, Sequence[Any]]]:
        """For the block that declares the arc variables: each graph, with the variable of each of its arcs.

        A variable counts the routes on one arc, or on an arc and its reverse. The block that extracts the solution
        must manage with these and the master's variables: the dropped ones are 0.
        """
        return ()

    def restrict(self, graph: Graph, instance: Any) -> Graph:
        """The graph under this block's rule, with the same arcs."""
        return graph


class BranchFirst:
    """Mixin for a block with integer variables that decide much, such as a fleet size.

    They are branched on while any is fractional. After them, strong branching chooses among numbers of routes,
    the master's other integer variables (patterns, visits) and arc variables.
    """

    def branch_first(self, b: PyomoBlock, m: PyomoModel) -> Iterable[Any]:
        raise NotImplementedError


class Route(NamedTuple):
    """The position of a graph, and the arcs taken in it, in order."""

    graph: int
    arcs: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class RouteProgram:
    """What the engine solves: `program`, where column `columns[g][a]` counts the routes on arc a of `graphs[g]`.

    A column serves one arc, or an arc and its reverse. Columns that serve no arc are the master's own variables.
    """

    program: Program
    graphs: Sequence[Graph]
    columns: Sequence[Ints]
    branch_first: Sequence[int] = ()

    def nodes(self, route: Route) -> list[int]:
        """The instance's numbers of the vertices that the route visits."""
        graph = self.graphs[route.graph]
        return [int(graph.nodes[graph.heads[arc]]) for arc in route.arcs[:-1]]
