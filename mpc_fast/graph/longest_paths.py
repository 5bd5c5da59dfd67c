"""Longest paths, by the dynamic program behind the greedy cover (Section 2.2), in two forms."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import LOW_HALF, Array, chunks, distinct, offsets_of, ranges
from mpc_fast.graph.traverse import follow

BLOCK = 1 << 18  # Vertices per search: its arrays stay in cache, and Ctrl-C works between two.

# Given which vertices are uncovered, returns for each vertex the most uncovered vertices on
# a path that starts there, and the next vertex on such a path (itself at a sink).
# The next call may overwrite both.
BestGains = Callable[[Array], tuple[Array, Array]]


def best_gains(graph: Adjacency) -> BestGains:
    """Prepare the dynamic program in whichever form is cheaper on this graph."""
    bounds = _independent_ranges(graph)
    if 8000 * len(bounds) < 60 * graph.n + 6 * graph.m:  # Nanoseconds a pass, roughly.
        return gains_by_ranges(graph, bounds)
    return gains_by_dijkstra(graph)


def longest_path(graph: Adjacency) -> Array:
    """Return a path with the most vertices, in a graph that is in topological order."""
    gain_of, next_of = best_gains(graph)(np.ones(graph.n, bool))
    return follow(next_of, np.array([gain_of.argmax()])).values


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

    def gains(is_uncovered: Array) -> tuple[Array, Array]:
        # A key is gain << 32 | vertex, so one maximum finds the best successor and its gain.
        key_of = (is_uncovered.astype(np.int64) << 32) | np.arange(graph.n)
        best_of = np.arange(graph.n)
        for vertices, heads, starts in reversed(steps):
            best_of[vertices] = best = np.maximum.reduceat(key_of.take(heads), starts)
            key_of[vertices] += best & ~LOW_HALF
        return key_of >> 32, best_of & LOW_HALF

    return gains


def gains_by_dijkstra(graph: Adjacency) -> BestGains:
    """Run the program as compiled shortest-path searches: for deep, sparse graphs."""
    blocks = [_Interval(graph, lo, min(lo + BLOCK, graph.n)) for lo in range(0, graph.n, BLOCK)]
    gain_of, next_of = np.empty((2, graph.n), graph.heads.dtype)

    def gains(is_uncovered: Array) -> tuple[Array, Array]:
        for block in reversed(blocks):
            block.fill(is_uncovered, gain_of, next_of)
        return gain_of, next_of

    return gains


class _Interval:
    """An interval of the order, searched backwards from a root that stands for all beyond it.

    An edge costs its span in the order, less 1 if its tail is uncovered: never negative, and
    spans cancel along a path. The root leads to the sinks, and to the vertices that have
    edges out of the block (`exits`).
    """

    def __init__(self, graph: Adjacency, lo: int, hi: int) -> None:
        self.lo, self.hi = lo, hi
        inside, degrees = graph.interval(lo, hi), graph.degrees[lo:hi]
        self.sinks = np.flatnonzero(degrees == 0)
        self.exits = np.flatnonzero(inside.degrees < degrees)
        counts = degrees[self.exits] - inside.degrees[self.exits]
        self.beyond = graph.heads[ranges(graph.indptr[lo + self.exits + 1] - counts, counts)]
        self.beyond_starts = offsets_of(counts)[:-1]
        reverse = inside.transpose()
        self.reverse = Adjacency.from_degrees(
            np.append(reverse.degrees, len(self.sinks) + len(self.exits)),
            np.concatenate([reverse.heads, self.sinks, self.exits], dtype=reverse.heads.dtype),
        )
        self.spans = self.reverse.tails() - self.reverse.heads

    def fill(self, is_uncovered: Array, gain_of: Array, next_of: Array) -> None:
        """Find the gains and next vertices of this block, given those of the later ones."""
        lo, hi, root, reverse = self.lo, self.hi, self.hi - self.lo, self.reverse
        keys = (gain_of[self.beyond].astype(np.int64) << 32) | self.beyond
        best = np.maximum.reduceat(keys, self.beyond_starts)
        most = int(best.max(initial=0)) >> 32
        costs = np.subtract(self.spans, is_uncovered[lo:hi].take(reverse.heads), dtype=float)
        costs[reverse.indptr[root] :] += most - np.pad(best >> 32, (len(self.sinks), 0))
        matrix = as_matrix(reverse.indptr, reverse.heads, costs)
        distance, nexts = csgraph.dijkstra(matrix, indices=root, return_predecessors=True)
        gain_of[lo:hi] = np.arange(root + most, most, -1, dtype=float) - distance[:root]
        np.add(nexts[:root], lo, out=next_of[lo:hi])
        next_of[lo + self.sinks] = lo + self.sinks
        leaves = nexts[self.exits] == root
        next_of[lo + self.exits[leaves]] = best[leaves] & LOW_HALF
