"""The first cover on most graphs: join each vertex to its nearest free successor.

A few passes over shrinking arrays do most of the joining, and leave the flow the rest.
"""

import numpy as np

from mpc_fast.adjacency import Adjacency
from mpc_fast.arrays import Array, run_starts

ROUNDS = 4


def pair_up(graph: Adjacency, ends: Array, starts: Array) -> Array:
    """Return units for the edges that join some of these path ends to these starts."""
    units = np.zeros(graph.m, ends.dtype)
    ends, starts = ends.copy(), starts.copy()
    edges, tails, heads = np.arange(graph.m), graph.tails(), graph.heads
    nearest_offer = np.empty(graph.n, np.intp)
    for _ in range(ROUNDS):
        free = np.flatnonzero((ends > 0).take(tails) & (starts > 0).take(heads))
        if not len(free):
            break
        if len(free) < len(edges):
            edges, tails, heads = edges.take(free), tails.take(free), heads.take(free)
        offers = np.flatnonzero(run_starts(tails))
        offered = heads.take(offers).astype(np.intp)
        nearest_offer[offered] = offers  # Of repeated indices, the last one written stays.
        taken = offers.compress(nearest_offer.take(offered) == offers)
        u, v = tails.take(taken).astype(np.intp), heads.take(taken).astype(np.intp)
        units[edges.take(taken)] = amounts = np.minimum(ends.take(u), starts.take(v))
        ends[u] -= amounts
        starts[v] -= amounts
    return units
