"""Read all the heaviest antichains off one minimum flow (Picard and Queyranne, 1980).

The heaviest antichains are the cuts that no residual arc crosses. So a vertex is in some of them
if v_in and v_out lie in different strong components of the residual graph. It is in the earliest
if v_in is also in the component of the source s, and in the latest if v_out is in that of the sink.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mpc_fast.flow.flow import Flow
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import Array, index_type, offsets_of

if TYPE_CHECKING:
    from scipy.sparse import csr_array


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
    """Return the lattice, given a minimum flow with the weights as its demands. O(|V| + |E|)."""
    n = graph.n
    _, component = csgraph.connected_components(
        _reversed_residual_graph(graph, weights, flow), connection="strong"
    )
    of_out, of_in, (of_source, of_sink) = component[:n], component[n : 2 * n], component[2 * n :]
    in_some = np.flatnonzero((of_in != of_out) & (weights > 0))
    earliest = in_some.compress(of_in.take(in_some) == of_source)
    return Lattice(earliest, in_some.compress(of_out.take(in_some) == of_sink), in_some)


def _reversed_residual_graph(graph: Adjacency, weights: Array, flow: Flow) -> "csr_array":
    """Return the residual graph with its arcs reversed, which changes no component.

    Node v is v_out and node n + v is v_in. The source and the sink come last. The row of v_out or
    v_in begins with two arcs of its own, of which one that does not exist is a loop.
    """
    n, (through, starts, ends) = graph.n, flow.loads(weights)
    used, source, sink = flow.support.transpose(), 2 * n, 2 * n + 1
    dtype = index_type(graph.m + used.m + 6 * n + 2)
    outs = np.arange(n, dtype=dtype)
    # The source leads to every v_in, but by way of the graph's sources it reaches them all.
    from_source, from_sink = n + np.flatnonzero(graph.in_degrees == 0), np.flatnonzero(ends)
    last_degrees = [len(from_source), len(from_sink)]
    degrees = np.concatenate([graph.degrees + 2, used.degrees + 2, last_degrees], dtype=dtype)
    indptr = offsets_of(degrees, dtype)
    heads, is_edge = np.empty(indptr[-1], dtype), np.ones(indptr[-1], bool)
    firsts = indptr[:source].astype(np.intp)
    heads[firsts[:n]], heads[firsts[n:]] = sink, outs
    is_edge[firsts] = False
    firsts += 1
    heads[firsts[:n]] = np.where(through > weights, outs + n, outs)
    heads[firsts[n:]] = np.where(starts > 0, source, outs + n)
    is_edge[firsts] = False
    rest = [graph.heads.astype(dtype, copy=False) + n, used.heads, from_source, from_sink]
    heads[is_edge] = np.concatenate(rest, dtype=dtype)
    return as_matrix(indptr, heads)
