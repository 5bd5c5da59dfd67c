"""Drop the edges that one glance shows to be transitive.

The graph is split into lanes: paths that follow each vertex's nearest successor. An edge is a
shortcut if its tail, or the tail's nearest successor, lies on one lane before its head, or
before the head's nearest predecessor.
"""

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, scattered
from mpc_fast.graph.traverse import follow
from mpc_fast.shrink.step import Shrunk, Step, is_rare

SAMPLE = 4000  # Vertices, from the middle of a large graph, that show whether to go on.


def drop(graph: Adjacency, demand: Array) -> Shrunk:
    """Return the graph without them."""
    if graph.n > 8 * SAMPLE:
        lo, hi = graph.n // 2, graph.n // 2 + SAMPLE
        found = np.count_nonzero(_are_shortcuts(graph.interval(lo, hi)))
        if is_rare(found, graph.indptr[hi] - graph.indptr[lo]):
            return None
    is_kept = ~_are_shortcuts(graph)
    if is_rare(graph.m - np.count_nonzero(is_kept), graph.m):
        return None
    return graph.select(is_kept), demand, Step(lambda units: scattered(units, is_kept))


def _are_shortcuts(graph: Adjacency) -> Array:
    tails, heads = graph.tails(), graph.heads
    inner, nearest, _ = graph.row_ends
    next_of, is_first = np.arange(graph.n, dtype=heads.dtype), np.ones(graph.n, bool)
    next_of[inner], is_first[nearest] = nearest, False
    lanes = follow(next_of, np.flatnonzero(is_first))
    lane_of = np.empty(graph.n, heads.dtype)
    lane_of[lanes.values] = lanes.owners()

    after, before = next_of.repeat(graph.degrees), graph.nearest_tails.take(heads)
    lane_after, lane_before = lane_of.take(after), lane_of.take(before)
    is_shortcut = (after != heads) & (lane_after == lane_of.take(heads))
    is_shortcut |= (before != tails) & (lane_before == lane_of.repeat(graph.degrees))
    return is_shortcut | ((after <= before) & (lane_after == lane_before))
