"""Walks along long chains of pointers, made by SciPy's compiled searches."""

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, depth_first_order

from mpc_fast.adjacency import Adjacency, as_matrix
from mpc_fast.arrays import Array, Runs, index_type, run_starts


def follow(next_of: Array, firsts: Array) -> Runs:
    """Walk from each first node in turn until the next one is one already walked.

    A node that points to itself ends its walk. A first node that was already walked gives
    no walk. O(len(next_of)), however long the walks are.
    """
    n, walks = len(next_of), len(firsts)
    if not walks:
        return Runs.join([])
    dtype = index_type(n + 2 * walks)
    if walks == 1:
        pointers = as_matrix(np.arange(n + 1, dtype=dtype), next_of.astype(dtype, copy=False))
        nodes = breadth_first_order(pointers, firsts[0], return_predecessors=False)
        return Runs(nodes, np.array([0, len(nodes)]))
    # SciPy rescans a row after each child, so one root above all the walks would be
    # quadratic. Instead, helper n + i leads to walk i and then to the next helper.
    heads = np.empty(n + 2 * walks, dtype)
    heads[:n] = next_of
    heads[n::2] = firsts
    heads[n + 1 :: 2] = np.arange(n + 1, n + walks + 1)
    heads[-1] = n
    indptr = np.arange(n + walks + 1, dtype=dtype)
    indptr[n:] += np.arange(walks + 1, dtype=dtype)
    nodes = depth_first_order(as_matrix(indptr, heads), n, return_predecessors=False)
    is_real = nodes < n
    helpers = np.flatnonzero(~is_real)
    offsets = np.append(helpers, len(nodes)) - np.arange(len(helpers) + 1)
    return Runs(nodes[is_real], offsets[run_starts(offsets)])


def reachable(graph: Adjacency, sources: Array) -> Array:
    """Mark the sources and all that they reach."""
    dtype = index_type(graph.m + len(sources))
    indptr = np.concatenate([graph.indptr, [graph.m + len(sources)]], dtype=dtype)
    heads = np.concatenate([graph.heads, sources], dtype=dtype)
    is_reached = np.zeros(graph.n + 1, bool)
    is_reached[breadth_first_order(as_matrix(indptr, heads), graph.n, True, False)] = True
    return is_reached[:-1]
