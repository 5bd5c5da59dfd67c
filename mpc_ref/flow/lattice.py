"""Read all the maximum antichains off one minimum flow (Picard and Queyranne, 1980).

A maximum antichain is a cut between s and t that no residual arc leaves. Such a cut can pass
between v_in and v_out unless they lie in one strong component of the residual graph. The earliest
cut has only the component of s before it, and the latest has only that of t after it.
"""

from typing import NamedTuple

from mpc_ref.flow.flow import Flow, S, T, node_in, node_out
from mpc_ref.graph.adjacency import Adjacency
from mpc_ref.graph.order import strong_components


class Lattice(NamedTuple):
    """The two extreme maximum antichains, and the vertices in some and in every one."""

    earliest: list[int]
    latest: list[int]
    in_some: list[int]
    in_every: list[int]


def lattice_of(flow: Flow) -> Lattice:
    """Return the lattice, given that the flow is minimum. O(|V| + |E|)."""
    residual = _residual_graph(flow)
    component = [0] * len(residual)
    for number, members in enumerate(strong_components(residual)):
        for x in members:
            component[x] = number
    in_some = [
        v
        for v, demand in enumerate(flow.demand)
        if demand and component[node_in(v)] != component[node_out(v)]
    ]
    earliest = [v for v in in_some if component[node_in(v)] == component[S]]
    latest = [v for v in in_some if component[node_out(v)] == component[T]]
    return Lattice(earliest, latest, in_some, sorted(set(earliest) & set(latest)))


def _residual_graph(flow: Flow) -> Adjacency:
    """Return the residual graph, with the arcs v_in -> s and t -> v_out that `Flow.arcs` omits.

    The nodes t and s come last, where the negative indices T and S find them.
    """
    size = 2 * len(flow.demand) + 2
    residual = [list(flow.arcs(x)) for x in [*range(size - 2), T, S]]
    for v in range(len(flow.demand)):
        residual[node_in(v)].append(S)
        residual[T].append(node_out(v))
    return [[y % size for y in heads] for heads in residual]
