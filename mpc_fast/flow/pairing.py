"""A first cover for push-relabel: join each vertex to its nearest free successor.

A few greedy passes over ever smaller arrays do most of the joining, and leave the rest to the
flow. On a sparse graph, an edge that is the only choice left to one of its ends goes first, as in
Karp and Sipser's matching, because a wrong guess there could take a long residual path to undo.
"""

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, run_starts

MAX_GREEDY_PASSES = 4  # Passes in which each vertex takes its nearest free successor.
MAX_FORCED_PASSES = 20  # Passes that take the edges which are the only choice at one end.
MAX_DEGREE_FOR_FORCED = 4  # With more edges a vertex, such edges are too rare to look for.
MIN_FORCED_SHARE = 0.01  # A forced pass needs at least this share of the edges that are left.


def pair_up(graph: Adjacency, ends: Array, starts: Array) -> Array:
    """Return a flow on the edges that joins path ends to starts, given how many each vertex has."""
    units = np.zeros(graph.m, ends.dtype)
    ends, starts = ends.copy(), starts.copy()
    edges, tails, heads = np.arange(graph.m), graph.tails(), graph.heads
    nearest_offer = np.empty(graph.n, np.intp)
    greedy_passes = 0
    forced_left = MAX_FORCED_PASSES if graph.m <= MAX_DEGREE_FOR_FORCED * graph.n else 0
    while greedy_passes < MAX_GREEDY_PASSES:
        free = np.flatnonzero((ends > 0).take(tails) & (starts > 0).take(heads))
        if not len(free):
            break
        if len(free) < len(edges):
            edges, tails, heads = edges.take(free), tails.take(free), heads.take(free)
        offers = _only_choices(tails, heads) if forced_left else edges[:0]
        if len(offers) and len(offers) >= MIN_FORCED_SHARE * len(edges):
            forced_left -= 1
        else:
            offers = np.flatnonzero(run_starts(tails))
            greedy_passes += 1
        offered = heads.take(offers).astype(np.intp)
        nearest_offer[offered] = offers  # Of repeated indices, the last one written stays.
        taken = offers.compress(nearest_offer.take(offered) == offers)
        u, v = tails.take(taken).astype(np.intp), heads.take(taken).astype(np.intp)
        units[edges.take(taken)] = amounts = np.minimum(ends.take(u), starts.take(v))
        ends[u] -= amounts
        starts[v] -= amounts
    return units


def _only_choices(tails: Array, heads: Array) -> Array:
    """Return edges that are their tail's only out-edge or their head's only in-edge.

    At most one is returned for each tail.
    """
    is_first = run_starts(tails)
    is_only = (is_first & np.append(is_first[1:], True)) | (np.bincount(heads) == 1).take(heads)
    places = np.flatnonzero(is_only)
    return places.compress(run_starts(tails.take(places)))
