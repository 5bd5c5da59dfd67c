"""Topological order, and what stands in its way: cycles."""

from graphlib import TopologicalSorter

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from mpc_fast.adjacency import Adjacency
from mpc_fast.arrays import Array, inverse
from mpc_fast.traverse import follow

CYCLE_SEARCHES = 8


def in_order(graph: Adjacency) -> tuple[Adjacency, Array | None] | None:
    """Renumber a graph in topological order, and give that order; None if there is a cycle.

    A graph that is in order already comes back as it is, with None for the order.
    """
    inner, nearest, farthest = graph.nearest_and_farthest()
    if (nearest > inner).all():
        return graph, None
    if (farthest < inner).all():
        order = np.arange(graph.n)[::-1]
        return graph.renumbered(order), order
    count, component_of = strong_components(graph)
    if count < graph.n:
        return None
    # SciPy numbers components as its search finishes them, but does not promise to.
    order = inverse(component_of)[::-1]
    renumbered = graph.renumbered(order)
    inner, nearest, _ = renumbered.nearest_and_farthest()
    if (nearest > inner).all():
        return renumbered, order
    if len(_self_loops(graph)):
        return None
    order = _order_slowly(graph)
    return graph.renumbered(order), order


def strong_components(graph: Adjacency) -> tuple[int, Array]:
    """Return the number of strong components, and the component of each vertex."""
    if not graph.n:
        return 0, np.zeros(0, np.int32)
    return connected_components(graph.matrix(), connection="strong")


def short_cycle(graph: Adjacency) -> Array:
    """Return a short cycle of a graph that has one, its lowest vertex first.

    A few searches start at the most entered vertices of the smallest strong component.
    """
    if len(loops := _self_loops(graph)):
        return loops[:1]
    _, component_of = strong_components(graph)
    sizes = np.bincount(component_of)
    is_inside = component_of == np.where(sizes > 1, sizes, graph.n + 1).argmin()
    graph = graph.select(is_inside.repeat(graph.degrees) & is_inside[graph.heads])
    entries = np.bincount(graph.heads, minlength=graph.n)
    roots = np.argsort(-entries, kind="stable")[: min(CYCLE_SEARCHES, is_inside.sum())]
    cycle = min((_shortest_cycle_through(graph, root) for root in roots), key=len)
    return np.roll(cycle, -cycle.argmin())


def _shortest_cycle_through(graph: Adjacency, root: int) -> Array:
    order, parent = breadth_first_order(graph.matrix(), root)
    closes = graph.find(order, np.full(len(order), root)) >= 0
    next_of = np.where(parent < 0, root, parent)
    return follow(next_of, order[closes][:1]).values[::-1]


def _self_loops(graph: Adjacency) -> Array:
    vertices = np.arange(graph.n)
    return vertices[graph.find(vertices, vertices) >= 0]


def _order_slowly(graph: Adjacency) -> Array:
    rows = (row.tolist() for row in np.split(graph.heads, graph.indptr[1:-1]))
    return np.array(list(TopologicalSorter(dict(enumerate(rows))).static_order())[::-1])
