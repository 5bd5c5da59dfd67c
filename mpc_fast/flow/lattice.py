"""Read all the heaviest antichains off one minimum flow (Picard and Queyranne, 1980).

The heaviest antichains are the cuts that no residual arc crosses. So a vertex is in some of them
if v_in and v_out lie in different strong components of the residual graph. It is in the earliest
if v_in is also in the component of the source s, and in the latest if v_out is in that of the sink.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mpc_fast.flow.flow import Flow
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, index_type
from mpc_fast.graph.order import strong_components


class Lattice(NamedTuple):
    """The earliest and the latest heaviest antichain, and the vertices that are in any."""

    earliest: Array
    latest: Array
    in_some: Array

    def mapped(self, carry: Callable[[Array], Array]) -> "Lattice":
        """Apply a function to each of the three sets of vertices."""
        return Lattice(*map(carry, self))

    @property
    def in_every(self) -> Array:
        """A vertex of both extremes is in each antichain between them too."""
        return self.earliest[np.isin(self.earliest, self.latest, kind="table")]


def lattice_of_flow(graph: Adjacency, weights: Array, flow: Flow) -> Lattice:
    """Return the lattice, given a minimum flow with the weights as its demands."""
    residual, node_in, node_out = _merged_residual_graph(graph, weights, flow)
    _, component = strong_components(residual)
    of_in, of_out, (of_source, of_sink) = component[node_in], component[node_out], component[-2:]
    in_some = np.flatnonzero((of_in != of_out) & (weights > 0))
    earliest = in_some.compress(of_in.take(in_some) == of_source)
    return Lattice(earliest, in_some.compress(of_out.take(in_some) == of_sink), in_some)


def _merged_residual_graph(
    graph: Adjacency, weights: Array, flow: Flow
) -> tuple[Adjacency, Array, Array]:
    """Return the residual graph, and the node of each v_in and v_out. The last two are s and t.

    The two ends of an edge with flow are in one component. So v_out is merged into t if a path ends
    at v, and v_in into s or into a predecessor's node, which more than halves the search. If no
    path visits v, the only arc into v_in comes from v_out, and those two are merged.
    """
    n, (through, starts, ends) = graph.n, flow.loads(weights)
    source, sink, dtype = n, n + 1, index_type(n + 2)
    node_out = np.where(ends > 0, sink, np.arange(n, dtype=dtype))
    used_tails, used_heads = node_out.repeat(flow.support.degrees), flow.support.heads
    node_in = node_out.copy()
    node_in[used_heads] = used_tails
    node_in[starts > 0] = source
    has_surplus = through > weights
    arcs = [
        (node_out, node_in),  # More paths can always visit a vertex,
        (node_in.take(graph.heads), node_out.repeat(graph.degrees)),  # or take an edge.
        (node_in.compress(has_surplus), node_out.compress(has_surplus)),
        (used_tails, node_in.take(used_heads)),
        # By the arcs above, every node reaches a source's v_in and is reached from a sink's v_out.
        np.broadcast_arrays(node_in.compress(graph.in_degrees == 0), source),
        np.broadcast_arrays(sink, node_out.compress(graph.degrees == 0)),
    ]
    tails, heads = (np.concatenate(side, dtype=dtype) for side in zip(*arcs, strict=True))
    is_kept = tails != heads
    residual = Adjacency.from_edges(n + 2, tails.compress(is_kept), heads.compress(is_kept))
    return residual, node_in, node_out
