"""The route for weighted graphs of middle size: SciPy's compiled maximum flow (Dinitz).

It has little fixed cost, but it takes one phase for each length of augmenting path, counts in 32
bits, and cannot be stopped. `auto` therefore gives it only graphs of bounded size and depth.
"""

import numpy as np

from mpc_fast.flow.flow import Flow, Optimum
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import Array

UNBOUNDED = 2**30  # The capacity of an edge. The demands must add up to less.


def solve_by_dinitz(graph: Adjacency, demand: Array) -> Optimum:
    """Join as many path ends to path starts as possible.

    Node v holds the ends at v, and node n + v the starts. An edge leads from the ends of its tail
    to the starts of its head, and an arc from n + v to v lets paths pass through v.
    """
    n, m = graph.n, graph.m
    source, sink, vertices = 2 * n, 2 * n + 1, np.arange(n, dtype=np.int32)
    through, to_sink = slice(m, m + 2 * n, 2), slice(m + 1, m + 2 * n, 2)
    heads, capacities = np.empty(m + 3 * n, np.int32), np.full(m + 3 * n, UNBOUNDED, np.int32)
    np.add(graph.heads, n, out=heads[:m])
    heads[through] = heads[m + 2 * n :] = vertices
    heads[to_sink] = sink
    capacities[to_sink] = capacities[m + 2 * n :] = demand
    first_arc = np.concatenate(
        [graph.indptr, 2 * vertices + (m + 2), [m + 3 * n] * 2], dtype=np.int32
    )
    flow = csgraph.maximum_flow(as_matrix(first_arc, heads, capacities), source, sink).flow

    # SciPy returns every arc and its reverse, which carries the negated flow.
    tails = np.arange(2 * n + 2, dtype=np.int32).repeat(flow.indptr[1:] - flow.indptr[:-1])
    is_edge = (tails < n) & (flow.indices != tails + n) & (flow.indices < source)
    units = flow.data.compress(is_edge)
    is_residual = is_edge | (flow.data < 0) | (flow.indices == tails - n)
    from_source = slice(flow.indptr[source], flow.indptr[sink])
    is_residual[from_source] = flow.data[from_source] < demand.take(flow.indices[from_source])
    flow.indices[~is_residual] = source
    flow.data = np.broadcast_to(1.0, len(tails))
    is_reached = np.zeros(2 * n + 2, bool)
    is_reached[csgraph.breadth_first_order(flow, source, return_predecessors=False)] = True
    antichain = (is_reached[:n] & ~is_reached[n:source] & (demand > 0)).nonzero()[0]
    return Optimum(antichain, lambda: Flow.on(graph, units.astype(demand.dtype)))
