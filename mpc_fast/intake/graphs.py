"""Number the vertices of any kind of graph that the calls accept. Cycles are not checked here."""

from collections.abc import Collection, Iterable, Mapping, Set
from itertools import chain, starmap
from typing import Any

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import inverse
from mpc_fast.intake import libraries, matrices
from mpc_fast.intake.libraries import is_frame, is_networkx
from mpc_fast.labels import is_integers, number_labels
from mpc_fast.labels.numbered import Labelled, Numbered
from mpc_ref.validation import inputs


def number(graph: Any) -> Numbered:
    """Number the vertices as the graph lists them, or else in order of first mention."""
    if isinstance(graph, np.ndarray):  # Asked first, since the tests below take longer.
        return _from_array(graph)
    if isinstance(graph, Labelled):
        return graph.as_numbered()
    if matrices.is_scipy(graph):
        return matrices.from_scipy(graph)
    if matrices.is_graphblas(graph):
        return matrices.from_graphblas(graph)
    if is_networkx(graph):
        return _from_networkx(graph)
    if is_frame(graph):
        from mpc_fast.tables.frames import from_frame

        return from_frame(graph)
    if libraries.is_indexed(graph):
        return libraries.from_indexed(graph)
    if hasattr(graph, "__array__"):
        return _from_array(graph)
    if hasattr(graph, "vertices") and hasattr(graph, "edges"):  # The reference's Dag.
        numbered = _from_pairs(graph.edges(), graph.vertices)
        return numbered._replace(parallel=getattr(graph, "parallel_edges", {}))
    if isinstance(graph, Mapping) and not isinstance(graph, Set):  # G.edges is both.
        inputs.check_not_columns(graph)
        return _from_mapping(graph)
    inputs.check_edge_list(graph)
    return _from_pairs(graph)


def with_vertices(numbered: Numbered, vertices: Iterable[Any]) -> Numbered:
    """Put these vertices first, adding those that the graph lacks."""
    first = _listed(vertices)
    labels, numbers = number_labels(first + numbered.labels.all().tolist())
    place_of = numbers[len(first) :]
    graph = numbered.graph.padded(labels.n)
    is_new = np.ones(labels.n, bool)
    is_new[place_of] = False
    order = inverse(np.concatenate([place_of, np.flatnonzero(is_new)]))
    return Numbered(labels, graph.renumbered(order), numbered.parallel)


def _from_array(graph: Any) -> Numbered:
    edges = matrices.edge_array(graph)
    return matrices.from_integers(edges) if is_integers(edges) else _from_pairs(edges.tolist())


def _from_pairs(pairs: Iterable[Any], vertices: Collection[Any] = ()) -> Numbered:
    edges = _listed(pairs)
    if not (set(map(type, edges)) <= {tuple, list} and set(map(len, edges)) <= {2}):
        for index, edge in enumerate(edges):
            inputs.check_pair(edge, index)
    labels, numbers = number_labels([*vertices, *chain.from_iterable(edges)])
    ends = numbers[len(vertices) :]
    return Numbered(labels, Adjacency.from_edges(labels.n, ends[::2], ends[1::2]))


def _from_mapping(graph: Mapping[Any, Any]) -> Numbered:
    rows = list(graph.values())
    if not set(map(type, rows)) <= {list, tuple, dict}:
        rows = list(starmap(_successors, graph.items()))
    labels, numbers = number_labels([*graph, *chain.from_iterable(rows)])
    tails = numbers[: len(rows)].repeat(np.fromiter(map(len, rows), np.intp, len(rows)))
    return Numbered(labels, Adjacency.from_edges(labels.n, tails, numbers[len(rows) :]))


def _from_networkx(graph: Any) -> Numbered:
    inputs.check_directed(graph)
    rows = dict(graph.adjacency())
    if not graph.is_multigraph():
        return _from_mapping(rows)
    copies = {(u, v): len(keys) for u in rows for v, keys in rows[u].items() if len(keys) > 1}
    return _from_mapping(rows)._replace(parallel=copies)


def _successors(vertex: Any, successors: Any) -> list[Any]:
    inputs.check_successors(vertex, successors)
    return _listed(successors)


def _listed(items: Iterable[Any]) -> list[Any]:
    """Return the items as a list. A set is sorted, so that its order is the same in every run."""
    return items.tolist() if isinstance(items, np.ndarray) else list(inputs.in_fixed_order(items))
