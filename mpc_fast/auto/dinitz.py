"""The route for small, shallow graphs with weights: SciPy's compiled maximum flow (Dinitz).

It has little fixed cost, but it takes one phase for each length of augmenting path, counts in 32
bits, and cannot be stopped. `auto` therefore gives it only graphs of bounded size and depth.
"""

from typing import TYPE_CHECKING

import numpy as np

from mpc_fast.flow.flow import Flow, Optimum
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import Array, sum_by

if TYPE_CHECKING:
    from scipy.sparse import csr_array

UNBOUNDED = 2**30  # The capacity of an edge. The demands must add up to less.
SOURCE, SINK = 0, 1  # The lowest nodes, so that their arcs come first in the rows.


def solve_by_dinitz(graph: Adjacency, demand: Array) -> Optimum:
    """Join as many path ends to path starts as possible.

    Each vertex has a node for its ends and one for its starts. An edge leads from the ends of its
    tail to the starts of its head, and an arc from the starts to the ends lets paths pass through
    a vertex. An edge that is the only way into its head, or out of its tail, merges its two nodes.
    """
    tails, heads = graph.tails().astype(np.intp), graph.heads.astype(np.intp)
    n, degrees, in_degrees = graph.n, graph.degrees, graph.in_degrees
    is_only_way_in = (in_degrees == 1).take(heads)
    is_merged = is_only_way_in | (degrees == 1).take(tails)
    ways_in, ways_out = is_only_way_in.nonzero()[0], (is_merged ^ is_only_way_in).nonzero()[0]
    size = 2 * n + 2
    ends_at, starts_at = np.arange(3, size, 2), np.arange(2, size, 2)
    starts_at[heads.take(ways_in)] = ends_at.take(tails.take(ways_in))
    ends_at[tails.take(ways_out)] = starts_at.take(heads.take(ways_out))

    edges, inner = (~is_merged).nonzero()[0], (np.minimum(degrees, in_degrees) > 0).nonzero()[0]
    arc_tails = np.concatenate([ends_at.take(tails.take(edges)), starts_at.take(inner)])
    arc_heads = np.concatenate([starts_at.take(heads.take(edges)), ends_at.take(inner)])
    surplus = sum_by(ends_at, demand, size) - sum_by(starts_at, demand, size)
    flow = _maximum_flow(arc_tails, arc_heads, surplus)
    is_reached = _reached(flow, surplus)
    antichain = (is_reached.take(ends_at) & ~is_reached.take(starts_at) & (demand > 0)).nonzero()[0]

    def build_cover() -> Flow:
        network = Adjacency(flow.indptr, flow.indices)
        places = network.find(arc_tails, arc_heads)
        distinct, firsts = np.unique(places, return_index=True)  # Parallel arcs are one to SciPy.
        on_arcs = np.zeros(len(places), demand.dtype)
        on_arcs[firsts] = flow.data.take(distinct)
        units, visits = np.empty(graph.m, demand.dtype), demand.copy()
        units[edges] = on_arcs[: len(edges)]
        visits[inner] += on_arcs[len(edges) :]
        units[ways_in] = visits.take(heads.take(ways_in))
        units[ways_out] = visits.take(tails.take(ways_out))
        return Flow.on(graph, units)

    return Optimum(antichain, build_cover)


def _maximum_flow(tails: Array, heads: Array, surplus: Array) -> "csr_array":
    """Send surplus to the nodes that lack some, and return the flow on each arc and its reverse."""
    can_send, can_receive = np.zeros((2, len(surplus)), bool)
    can_send[tails] = can_receive[heads] = True
    senders = (can_send & (surplus > 0)).nonzero()[0]
    receivers = (can_receive & (surplus < 0)).nonzero()[0]
    tails = np.concatenate([np.full(len(senders), SOURCE), receivers, tails])
    heads = np.concatenate([senders, np.full(len(receivers), SINK), heads])
    network = Adjacency.from_edges(len(surplus), tails, heads)
    capacities = np.full(network.m, UNBOUNDED, np.int32)
    capacities[: len(senders)] = surplus.take(senders)
    capacities[network.indptr.take(receivers)] = -surplus.take(receivers)
    return csgraph.maximum_flow(network.matrix(capacities), SOURCE, SINK).flow


def _reached(flow: "csr_array", surplus: Array) -> Array:
    """Mark the nodes to which the surplus that is left could still go."""
    network, sent = Adjacency(flow.indptr, flow.indices), slice(flow.indptr[SINK])
    is_residual = (network.heads > network.tails()) | (flow.data < 0)  # Arcs lead to higher nodes.
    is_residual[sent] = flow.data[sent] < surplus.take(network.heads[sent])
    residual = as_matrix(network.indptr, network.heads * is_residual)  # The others go to SOURCE.
    is_reached = surplus > 0  # The surplus of a node that has no arcs is all left.
    is_reached[network.heads[sent]] = False
    is_reached[csgraph.breadth_first_order(residual, SOURCE, return_predecessors=False)] = True
    return is_reached
