"""Random graphs, and their routes by exhaustive search."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np

from tripblocks.models.routes import Compartments, Graph, Resource

KINDS = ("load", "edges", "windows", "ends", "compartments", "free", "light", "duration")


def random_graph(seed, kind, customers=6):
    """A graph, and for each arc a column numbered from 0."""
    random, vertices = np.random.default_rng([seed, KINDS.index(kind)]), customers + 1
    undirected = kind in ("edges", "duration") or (kind not in ("load", "ends") and seed % 2 == 0)
    tails, heads = np.nonzero(np.triu(np.ones((vertices, vertices)), 1) if undirected else 1 - np.eye(vertices))
    kept = (random.random(len(tails)) < 0.9) | (tails == 0)
    tails, heads, columns = tails[kept], heads[kept], np.arange(kept.sum())
    if undirected:
        tails, heads, columns = np.append(tails, heads), np.append(heads, tails), np.tile(columns, 2)
    if kind == "ends":
        tails, heads = np.append(tails, np.arange(1, vertices)), np.append(heads, np.zeros(customers, int))
        columns = np.arange(len(tails))
    graph = Graph(np.arange(vertices), tails, heads, single_visits=seed % 3 > 0)
    demand = np.append(0, random.choice([0, 0, 1e-7, 5] if kind == "light" else [1, 2, 7 / 3, 3, 4], customers))
    travel = random.choice([0, 1, 2.5, 4, 6], columns.max() + 1)[columns]
    if kind == "compartments":
        sizes = (3.0, 3.0, 3.0) if seed % 4 < 2 else (2.0, 5.0, 3.0)
        return replace(graph, compartments=Compartments(random.integers(0, 3, vertices), demand, sizes)), columns
    if kind != "free":
        graph = graph.with_resource(Resource("load", demand[heads], 9 if kind in ("load", "edges", "light") else 12))
    if kind == "duration":
        graph = graph.with_resource(Resource("time", travel + demand[tails], np.where(heads == 0, 21, np.inf)))
    if kind in ("windows", "ends"):
        ready = 100 + random.integers(0, 12, vertices)
        latest = np.where(heads > 0, (ready + random.choice([3, 8, np.inf], vertices))[heads], 108 + 3 * travel[::-1])
        graph = graph.with_resource(Resource("time", travel, latest, np.where(heads > 0, ready[heads], 0)))
    return graph, columns


def obeys(graph, arcs):
    for resource in graph.resources:
        use, earliest, latest = (np.broadcast_to(part, len(graph.tails)) for part in _parts(resource))
        level = 0
        for arc in arcs:
            level = max(level + use[arc], earliest[arc])
            if level > latest[arc] + 1e-10:
                return False
    return graph.compartments is None or _fits(graph.compartments, [v for v in graph.heads[list(arcs)] if v])


def all_routes(graph):
    """Every elementary route, as a tuple of arcs."""

    def extensions(arcs, vertex, seen):
        for arc in np.flatnonzero(graph.tails == vertex).tolist():
            head = int(graph.heads[arc])
            if head in seen or not obeys(graph, (*arcs, arc)):
                continue
            if head:
                yield from extensions((*arcs, arc), head, seen | {head})
            elif graph.single_visits or len(arcs) > 1:
                yield (*arcs, arc)

    return list(extensions((), 0, frozenset()))


def random_cuts(random, customers, count):
    """Members and memory of subset-row cuts, as sets of vertices."""
    triples = list(combinations(range(1, customers + 1), 3))
    members = [set(triples[index]) for index in random.integers(len(triples), size=count)]
    return [(each, each | {v for v in range(1, customers + 1) if random.random() < 0.5}) for each in members]


def pairs_counted(visits, members, memory):
    count = half = 0
    for vertex in visits:
        half = (half if vertex in memory else 0) + (vertex in members)
        count, half = count + half // 2, half % 2
    return count


def _parts(resource):
    return resource.use, resource.earliest, resource.latest


def _fits(compartments, vertices):
    loads = np.bincount(compartments.product[vertices], compartments.amount[vertices], 3) if vertices else np.zeros(3)
    owners = product(range(3), repeat=len(compartments.sizes))
    return any((np.bincount(each, compartments.sizes, 3) >= loads - 1e-9).all() for each in owners)
