"""A graph's resources in the form that labelling needs: each from 0 to a horizon, and the same read from either end."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...models.routes import Graph, Resource
from ...problems.routing.instance import SLACK
from ...runtime.arrays import Bools, Floats, Ints

LENIENCE = 1e-9
# A route that revisits vertices may be this many times longer than any real one before its arcs are counted.
LONGEST_WALK = 4


class Limits(NamedTuple):
    """One resource by arc, or several side by side."""

    use: Floats
    earliest: Floats
    latest: Floats


@dataclass(frozen=True)
class Resources:
    """The first resource is the one that ends routes soonest. No route can take an arc that is not `usable`."""

    forward: Limits
    horizon: Floats
    usable: Bools
    reverse: Ints | None
    """Each arc's reverse, if every route can be run backwards with the same variables."""

    @property
    def backward(self) -> Limits:
        """Levels that count back from the horizon: two halves of a route fit if their levels sum to at most that."""
        use, earliest, latest = self.forward
        return Limits(use, self.horizon - latest + use, np.minimum(self.horizon, self.horizon - earliest + use))


def resources_of(graph: Graph, columns: Ints) -> Resources:
    given = [_by_arc(graph, resource) for resource in _with_total_load(graph)]
    usable = np.ones(len(graph.tails), bool)
    for limits in given:
        usable &= _reachable(graph, limits)
    binding = [_capped(graph, limits, usable) for limits in given if _binds(graph, limits, usable)]
    binding.sort(key=lambda limits: _looseness(graph, limits, usable))
    if all(_longest_walk(graph, limits, usable) > LONGEST_WALK * len(graph.nodes) for limits in binding):
        binding.append(_by_arc(graph, Resource("arcs", np.ones(len(usable)), len(graph.nodes))))
    reverse = _reverse_arcs(graph, columns)
    if reverse is not None and all(_same_both_ways(graph, limits, reverse) for limits in given):
        usable = usable & usable[reverse]
        binding = [limits._replace(use=(limits.use + limits.use[reverse]) / 2) for limits in binding]
    else:
        reverse = None
    shifted, horizons = zip(*(_shifted(graph, limits, usable) for limits in binding), strict=True)
    forward = Limits(*(np.column_stack(part) for part in zip(*shifted, strict=True)))
    usable &= (np.maximum(forward.use, forward.earliest) <= forward.latest).all(axis=1)
    return Resources(forward, np.array(horizons), usable, reverse)


def _with_total_load(graph: Graph) -> tuple[Resource, ...]:
    if graph.compartments is None:
        return graph.resources
    sizes, amount = graph.compartments.sizes, np.where(graph.heads > 0, graph.compartments.amount[graph.heads], 0.0)
    products = int(graph.compartments.product.max(initial=0)) + 1
    return (*graph.resources, Resource("total load", amount, sum(sizes) + products * SLACK))


def _by_arc(graph: Graph, resource: Resource) -> Limits:
    use, earliest, latest = (
        np.full(len(graph.tails), part, dtype=float) for part in (resource.use, resource.earliest, resource.latest)
    )
    return Limits(use, np.maximum(earliest, 0), latest * (1 + LENIENCE))


def _by_vertex(reduce: np.ufunc, graph: Graph, vertices: Ints, values: Floats, initial: float) -> Floats:
    result = np.full(len(graph.nodes), initial, dtype=float)
    reduce.at(result, vertices, values)
    return result


def _reachable(graph: Graph, limits: Limits) -> Bools:
    lowest = _by_vertex(np.minimum, graph, graph.heads, np.maximum(limits.use, limits.earliest), np.inf)
    lowest[0] = 0
    level = np.maximum(lowest[graph.tails] + limits.use, limits.earliest)
    return np.asarray((level <= limits.latest) & np.isfinite(level))


def _ceiling(graph: Graph, limits: Limits, usable: Bools) -> float:
    """A level that no elementary route exceeds."""
    dearest = _by_vertex(np.maximum, graph, graph.heads[usable], limits.use[usable], 0)
    return float(limits.earliest[usable].max(initial=0) + dearest.sum())


def _binds(graph: Graph, limits: Limits, usable: Bools) -> bool:
    return bool(_ceiling(graph, limits, usable) > limits.latest[usable].min(initial=np.inf))


def _capped(graph: Graph, limits: Limits, usable: Bools) -> Limits:
    """Levels never fall, so none exceeds the latest end of a route."""
    last = min(
        limits.latest[usable & (graph.heads == 0)].max(initial=0), _ceiling(graph, limits, usable) * (1 + LENIENCE)
    )
    use, earliest = np.where(usable, limits.use, 0), np.where(usable, limits.earliest, 0)
    return Limits(use, earliest, np.minimum(limits.latest, last))


def _looseness(graph: Graph, limits: Limits, usable: Bools) -> tuple[bool, float]:
    """Windows order the visits best; else the resource that allows the fewest of them."""
    cheapest = _by_vertex(np.minimum, graph, graph.heads[usable], limits.use[usable], np.inf)
    return not limits.earliest.any(), -float(cheapest[np.isfinite(cheapest)].sum() / max(limits.latest.max(), 1e-300))


def _longest_walk(graph: Graph, limits: Limits, usable: Bools) -> float:
    inner = usable & (graph.tails > 0) & (graph.heads > 0)
    onward = _by_vertex(np.minimum, graph, graph.tails[inner], limits.use[inner], np.inf)
    two_arcs = (limits.use[inner] + onward[graph.heads[inner]]).min(initial=np.inf)
    return float(2 * _shifted(graph, limits, usable)[1] / two_arcs) if two_arcs > 0 else np.inf


def _reverse_arcs(graph: Graph, columns: Ints) -> Ints | None:
    """A column serves an arc and its reverse at most, so every arc has one if every column occurs twice."""
    order = np.argsort(columns, kind="stable")
    if not np.array_equal(columns[order[0::2]], columns[order[1::2]]):
        return None
    reverse = np.empty_like(order)
    reverse[order[0::2]], reverse[order[1::2]] = order[1::2], order[0::2]
    return reverse


def _same_both_ways(graph: Graph, limits: Limits, reverse: Ints) -> bool:
    """Whether there is just a limit on the total use, and a route and its reverse use the same."""
    ends = limits.latest[graph.heads == 0]
    limit = ends.max(initial=0)
    if limits.earliest.any() or (limits.latest < limit).any() or not np.isfinite(limits.use).all():
        return False
    excess, starts = limits.use - limits.use[reverse], graph.tails == 0
    potential = np.zeros(len(graph.nodes))
    potential[graph.heads[starts]] = excess[starts]
    return bool((np.abs(excess - potential[graph.heads] + potential[graph.tails]) <= 1e-13 * limit).all())


def _shifted(graph: Graph, limits: Limits, usable: Bools) -> tuple[Limits, float]:
    """The levels on arrival at customers, moved to start at 0. The first and last arcs keep only their windows."""
    starts, ends = graph.tails == 0, graph.heads == 0
    earliest = np.where(starts, np.maximum(limits.use, limits.earliest), np.where(ends, 0, limits.earliest))
    latest = np.where(ends, limits.latest - limits.use, limits.latest)
    lowest = earliest[usable & starts].min(initial=np.inf)
    highest = min(latest[usable & ends].max(initial=0), latest[usable & ~ends].max(initial=0))
    lowest = min(lowest, highest)
    use = np.where(starts | ends, 0, limits.use)
    return Limits(use, np.maximum(earliest - lowest, 0), np.minimum(latest, highest) - lowest), float(highest - lowest)
