"""Drop a demand that the neighbours meet anyway.

Paths through a predecessor with no other out-edge can all go on to v. If such predecessors
together demand as much as v does, v's demand can be dropped. The same holds for successors with
no other in-edge. The two cases are separate rules, or two equal neighbours would each have its
demand dropped because of the other's.

If the neighbours demand more than v, then v is in no heaviest antichain, since they could take its
place. `keeps_ties` drops only such demands, so that every heaviest antichain is still one.
"""

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, sum_by
from mpc_fast.shrink.step import Shrunk, Step, is_rare


def by_predecessors(graph: Adjacency, demand: Array, *, keeps_ties: bool = False) -> Shrunk:
    """Return the demands without those that predecessors meet."""
    tails = np.flatnonzero(graph.degrees == 1)
    edges = graph.indptr.take(tails)
    return _drop_met_demands(graph, demand, edges, tails, graph.heads.take(edges), keeps_ties)


def by_successors(graph: Adjacency, demand: Array, *, keeps_ties: bool = False) -> Shrunk:
    """Return the demands without those that successors meet."""
    if is_rare(np.count_nonzero(has_one_in_edge := graph.in_degrees == 1), graph.n):
        return None
    edges = np.flatnonzero(has_one_in_edge.take(graph.heads))
    heads = graph.heads.take(edges)
    return _drop_met_demands(
        graph, demand, edges, heads, graph.nearest_tails.take(heads), keeps_ties
    )


def _drop_met_demands(
    graph: Adjacency,
    demand: Array,
    edges: Array,
    neighbours: Array,
    vertices: Array,
    keeps_ties: bool,
) -> Shrunk:
    """Drop the demands that are met, where edges[i] joins neighbours[i] to vertices[i]."""
    wanted = demand.take(vertices)
    if keeps_ties:
        wanted += wanted > 0
    supplied = np.minimum(demand.take(neighbours), wanted)
    used = np.flatnonzero(
        (sum_by(vertices, supplied, graph.n).take(vertices) >= wanted) & (supplied > 0)
    )
    if is_rare(len(used), graph.n):
        return None
    edges, supplied, lowered = edges.take(used), supplied.take(used), demand.copy()
    lowered[vertices.take(used)] = 0

    def units(units: Array) -> Array:
        """Raise the flow on the neighbours' edges, so that it meets the dropped demands."""
        units[edges] = np.maximum(units.take(edges), supplied)
        return units

    return graph, lowered, Step(units)
