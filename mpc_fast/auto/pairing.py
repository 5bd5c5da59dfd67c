"""The first cover on most graphs: join each vertex to its nearest free successor.

A few passes over shrinking arrays do most of the joining, and leave the flow the rest. On a
sparse graph, an edge that is the last choice of either end goes first, as in Karp and Sipser's
matching: a wrong guess there could take a long residual path to undo.
"""

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, run_starts

GUESSES, ROUNDS = 4, 24  # The most passes that take the nearest successor, and the most in all.
SPARSE = 4  # With more edges a vertex than this, last choices are too rare to look for.
WORTHWHILE = 0.01  # A pass takes last choices only if they are this share of the edges left.


def pair_up(graph: Adjacency, ends: Array, starts: Array) -> Array:
    """Return units for the edges that join some of these path ends to these starts."""
    units = np.zeros(graph.m, ends.dtype)
    ends, starts = ends.copy(), starts.copy()
    edges, tails, heads = np.arange(graph.m), graph.tails(), graph.heads
    nearest_offer = np.empty(graph.n, np.intp)
    guesses, sure_rounds = 0, (ROUNDS - GUESSES) * (graph.m <= SPARSE * graph.n)
    while guesses < GUESSES:
        free = np.flatnonzero((ends > 0).take(tails) & (starts > 0).take(heads))
        if not len(free):
            break
        if len(free) < len(edges):
            edges, tails, heads = edges.take(free), tails.take(free), heads.take(free)
        if sure_rounds and len(offers := _last_choices(tails, heads)) >= WORTHWHILE * len(edges):
            sure_rounds -= 1
        else:
            offers, guesses = np.flatnonzero(run_starts(tails)), guesses + 1
        offered = heads.take(offers).astype(np.intp)
        nearest_offer[offered] = offers  # Of repeated indices, the last one written stays.
        taken = offers.compress(nearest_offer.take(offered) == offers)
        u, v = tails.take(taken).astype(np.intp), heads.take(taken).astype(np.intp)
        units[edges.take(taken)] = amounts = np.minimum(ends.take(u), starts.take(v))
        ends[u] -= amounts
        starts[v] -= amounts
    return units


def _last_choices(tails: Array, heads: Array) -> Array:
    """Return edges that are the only one of their tail or of their head, at most one a tail."""
    is_first = run_starts(tails)
    is_only = (is_first & np.append(is_first[1:], True)) | (np.bincount(heads) == 1).take(heads)
    places = np.flatnonzero(is_only)
    return places.compress(run_starts(tails.take(places)))
