"""The greedy cover: take a path with the most uncovered vertices, again and again (Section 2.2)."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import dijkstra

from mpc_fast import progress
from mpc_fast.adjacency import Adjacency, as_matrix
from mpc_fast.arrays import Array, Runs, chunks, distinct
from mpc_fast.traverse import follow

# Given which vertices are uncovered, returns for each vertex the most uncovered vertices on
# a path that starts there, and the next vertex on such a path (itself at a sink).
BestGains = Callable[[Array], tuple[Array, Array]]


def best_gains(graph: Adjacency) -> BestGains:
    """Prepare the dynamic program in whichever form is cheaper on this graph."""
    bounds = _independent_ranges(graph)
    if 8000 * len(bounds) < 60 * graph.n + 6 * graph.m:  # Nanoseconds a pass, roughly.
        return gains_by_ranges(graph, bounds)
    return gains_by_dijkstra(graph)


def _independent_ranges(graph: Adjacency) -> Array:
    """Cut the order into ranges that hold no edge, and return their bounds."""
    nearest = np.full(graph.n + 1, graph.n, graph.heads.dtype)
    inner = np.flatnonzero(graph.degrees)
    nearest[inner] = graph.heads.take(graph.indptr.take(inner))
    range_end = np.minimum.accumulate(nearest[::-1])[::-1].copy()
    bounds = follow(range_end, np.zeros(1, int)).values
    return distinct(np.append(bounds, [lo for lo, _ in chunks(graph.indptr)]))


def gains_by_ranges(graph: Adjacency, bounds: Array) -> BestGains:
    """Run the program on a whole range of the order at a time: for shallow or dense graphs."""
    inner = np.flatnonzero(graph.degrees)  # reduceat misreads empty rows.
    steps = []
    for lo, hi in pairwise(distinct(inner.searchsorted(bounds)).tolist()):
        vertices = inner[lo:hi]
        starts = graph.indptr[vertices]
        heads = graph.heads[starts[0] : graph.indptr[vertices[-1] + 1]]
        steps.append((vertices, heads, (starts - starts[0]).astype(np.intp)))
    mask = 2**32 - 1

    def gains(is_uncovered: Array) -> tuple[Array, Array]:
        # A key is a gain above a vertex, so one maximum finds the best successor and its gain.
        key_of = (is_uncovered.astype(np.int64) << 32) | np.arange(graph.n)
        best_of = np.arange(graph.n)
        for vertices, heads, starts in reversed(steps):
            best_of[vertices] = best = np.maximum.reduceat(key_of.take(heads), starts)
            key_of[vertices] += best & ~mask
        return key_of >> 32, best_of & mask

    return gains


def gains_by_dijkstra(graph: Adjacency) -> BestGains:
    """Run the program as one compiled shortest-path search: for deep, sparse graphs.

    The search runs backwards from a node n after all the sinks. An edge costs its span in the
    order, less 1 if its tail is uncovered: never negative, and spans cancel along a path.
    """
    n = graph.n
    reverse = graph.transpose()
    sinks = np.flatnonzero(graph.degrees == 0)
    reverse = Adjacency.from_degrees(
        np.append(reverse.degrees, len(sinks)),
        np.concatenate([reverse.heads, sinks], dtype=reverse.heads.dtype),
    )
    spans = reverse.tails() - reverse.heads
    costs = np.empty(reverse.m)
    matrix = as_matrix(reverse.indptr, reverse.heads, costs)
    to_end = np.arange(n, 0, -1, dtype=np.int32)

    def gains(is_uncovered: Array) -> tuple[Array, Array]:
        for lo in range(0, reverse.m, 1 << 18):
            part = slice(lo, lo + (1 << 18))
            np.subtract(spans[part], is_uncovered.take(reverse.heads[part]), out=costs[part])
        distance, next_of = dijkstra(matrix, indices=n, return_predecessors=True)
        next_of[sinks] = sinks
        return to_end - distance[:n].astype(np.int32), next_of[:n]

    return gains


def best_paths(gains: BestGains, is_uncovered: Array, most: int | None = None) -> Runs:
    """Return paths that share no vertex and each hold the most uncovered vertices possible.

    Gains only fall as vertices are covered, so each is still a best path when its turn comes.
    """
    gain_of, next_of = gains(is_uncovered)
    best = gain_of.max()
    walks = follow(next_of, np.flatnonzero((gain_of == best) & is_uncovered)[:most])
    if walks.size == 1:
        length = np.count_nonzero(gain_of.take(walks.values))
        return Runs(walks.values[:length], np.array([0, length]))
    gained = np.add.reduceat(is_uncovered[walks.values], walks.offsets[:-1], dtype=np.int64)
    return walks.keep((gained == best).repeat(walks.lengths) & (gain_of[walks.values] > 0))


def take_paths(paths: Runs, unmet: Array) -> Array:
    """Take each path until it has met one vertex's demand; lower `unmet`, return the copies."""
    wanted = unmet[paths.values]
    wanted[wanted == 0] = np.iinfo(wanted.dtype).max
    copies = np.minimum.reduceat(wanted, paths.offsets[:-1])
    unmet[paths.values] = np.maximum(unmet[paths.values] - copies.repeat(paths.lengths), 0)
    progress.report("greedy paths", int((unmet == 0).sum()), len(unmet))
    return copies


def greedy_cover(graph: Adjacency, demand: Array) -> tuple[Runs, Array]:
    """Return the greedy paths and how often each is taken. O(k log |V|) passes."""
    gains, unmet = best_gains(graph), demand.copy()
    found, copies = [], [demand[:0]]
    while unmet.any():
        found.append(best_paths(gains, unmet > 0))
        copies.append(take_paths(found[-1], unmet))
    return Runs.join(found), np.concatenate(copies)
