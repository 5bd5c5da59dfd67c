"""Remove transitive edges cheaply, before a solver runs (Section 3)."""

import numpy as np

from mpc_fast.flow.greedy import best_paths, take_paths
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, chunks, inverse, offsets_of, run_starts
from mpc_fast.graph.longest_paths import best_gains
from mpc_fast.graph.traverse import DepthFirst, subtrees


def sparsify_by_dfs(graph: Adjacency) -> Adjacency:
    """Algorithm 3, with array operations for its loop. O(|V| + |E|), apart from sorting.

    When successors are tried in order, the algorithm drops (v, w) exactly if a descendant of v in
    the search tree also has an edge to w. It is enough to test the in-neighbour of w that comes
    next after v in preorder.
    """
    if not graph.m:
        return graph
    first, end = subtrees(DepthFirst(graph).parents(np.arange(graph.n)))
    preorder = inverse(first)
    into = graph.renumbered(preorder).transpose()
    end_of = end[preorder].astype(into.heads.dtype)
    is_kept = np.ones(into.m, bool)
    np.greater_equal(into.heads[1:], end_of[into.heads[:-1]], out=is_kept[:-1])
    is_kept[into.indptr[1:] - 1] = True
    return into.select(is_kept).transpose().renumbered(first)


def sparsify_greedily(graph: Adjacency, demand: Array) -> tuple[Adjacency, tuple[Runs, Array]]:
    """Algorithm 4: of a vertex's edges into one greedy path, keep the first.

    Returns the greedy paths too, and how often each is taken. O(k (|V| + |E|) log |V|).
    """
    unmet, found, copies = demand.copy(), [], [demand[:0]]
    gains, is_on_a_path = best_gains(graph), np.zeros(graph.m, bool)
    while unmet.any():
        found.append(paths := best_paths(gains, unmet > 0))
        copies.append(take_paths(paths, unmet))
        steps = paths.steps()
        is_on_a_path[graph.find(paths.values[steps], paths.values[steps + 1])] = True
        is_kept = is_on_a_path | ~_later_edges_into(graph, paths)
        if not is_kept.all():
            graph, is_on_a_path = graph.select(is_kept), is_on_a_path[is_kept]
            gains = best_gains(graph)
    return graph, (Runs.join(found), np.concatenate(copies))


def _later_edges_into(graph: Adjacency, paths: Runs) -> Array:
    """Mark each edge into one of these disjoint paths, except each tail's first into that path."""
    path_of = np.zeros(graph.n, np.int32)
    path_of[paths.values] = paths.owners() + 1
    is_later = np.zeros(graph.m, bool)
    for lo, hi in chunks(graph.indptr):
        start = graph.indptr[lo]
        entered = path_of.take(graph.heads[start : graph.indptr[hi]])
        edges = np.flatnonzero(entered)
        counts = np.diff(edges.searchsorted(offsets_of(graph.degrees[lo:hi])))
        keys = np.arange(hi - lo).repeat(counts) << 32 | entered[edges]
        order = keys.argsort(kind="stable")
        is_later[start + edges[order[~run_starts(keys[order])]]] = True
    return is_later
