"""What each vertex reaches, as intervals of a spanning forest's preorder (Agrawal et al., 1989).

A vertex's place is its position in that preorder, and its row is its list of intervals. This form
suits wide, sparse graphs such as ontologies and citations, where a chain table would be nearly
empty. A tree needs one interval for each vertex.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from mpc_fast import progress
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import (
    LOW_HALF,
    Array,
    bisect_runs,
    chunks,
    distinct,
    inverse,
    offsets_of,
    ranges,
    run_starts,
)
from mpc_fast.graph.longest_paths import best_gains
from mpc_fast.reach.search import spanning_forest

_SAMPLE_SIZE = 24


def _estimated_count(graph: Adjacency, place_of: Array) -> int:
    """Estimate how many intervals there would be, from the rows of a few vertices."""
    total = 0
    # Each sampled vertex stands for a range of vertices. Early vertices reach the most and differ
    # the most, so their ranges are the shortest.
    bounds = distinct((graph.n * np.linspace(0, 1, _SAMPLE_SIZE) ** 3).astype(int))
    for lo, hi in pairwise(bounds.tolist()):
        reached = csgraph.breadth_first_order(
            graph.matrix(), (lo + hi) // 2, return_predecessors=False
        )
        total += (hi - lo) * int(np.count_nonzero(np.diff(np.sort(place_of.take(reached))) > 1))
    return total


@dataclass(frozen=True)
class Intervals:
    """The rows of all vertices, in flat arrays.

    The row of u is the count[u] intervals from index first[u] on. Interval i holds the places from
    starts[i] up to, but not including, ends[i]. A row need not hold its own vertex.
    """

    place_of: Array
    first: Array
    count: Array
    starts: Array
    ends: Array

    @classmethod
    def build(cls, graph: Adjacency, limit: int) -> Self | None:
        """Return the rows, or None if they have more than `limit` intervals."""
        height, _ = best_gains(graph)(np.ones(graph.n, bool))
        return cls._fill(graph, spanning_forest(graph)[0], height, limit)

    @classmethod
    def build_if_small(cls, graph: Adjacency, height: Array, limit: int) -> Self | None:
        """Like `build`, but first estimate the size from a sample, and give up if over `limit`."""
        place_of = spanning_forest(graph)[0]
        if _estimated_count(graph, place_of) > limit:
            return None
        return cls._fill(graph, place_of, height, limit)

    @classmethod
    def _fill(cls, graph: Adjacency, place_of: Array, height: Array, limit: int) -> Self | None:
        """Fill the rows by rising height. Return None if they exceed `limit` intervals."""
        first, count = np.zeros((2, graph.n), np.int64)
        starts, ends = np.empty((2, limit), np.int32)
        rows = cls(place_of, first, count, starts, ends)
        by_height = height.argsort(kind="stable")
        bounds = np.flatnonzero(run_starts(height[by_height]))
        used = 0
        for level in np.split(by_height, bounds[1:])[1:]:
            progress.report("indexing", used, limit)
            edges, degrees = graph.edges_from(level), graph.degrees[level]
            offsets = offsets_of(degrees)
            work = offsets_of(count[graph.heads[edges]] + 1)[offsets]
            if work[-1] > 64 * limit:  # Merging would take too long, even if the result fits.
                return None
            for lo, hi in chunks(work):
                part = edges[offsets[lo] : offsets[hi]]
                tails, new_starts, new_ends = rows._merge(degrees[lo:hi], graph.heads[part])
                if used + len(tails) > limit:
                    return None
                count[level[lo:hi]] = sizes = np.bincount(tails)
                first[level[lo:hi]] = used + offsets_of(sizes)[:-1]
                new = slice(used, used + len(tails))
                used = new.stop
                starts[new], ends[new] = new_starts, new_ends
        return cls(place_of, first, count, starts[:used].copy(), ends[:used].copy())

    def _merge(self, degrees: Array, heads: Array) -> tuple[Array, Array, Array]:
        """Return the tail, start and end of each interval in the rows of some tails.

        A row is the union of the tail's successors and their rows. To merge all rows in one sort,
        each bound becomes a key: the tail << 32 | the place.
        """
        tail_keys = (np.arange(len(degrees)) << 32).repeat(degrees)
        inherited = ranges(self.first[heads], self.count[heads])
        own = tail_keys + self.place_of[heads]
        inherited_keys = tail_keys.repeat(self.count[heads])
        # To unite intervals, their starts and their ends may be sorted separately.
        starts = np.sort(np.concatenate([own, inherited_keys + self.starts[inherited]]))
        ends = np.sort(np.concatenate([own + 1, inherited_keys + self.ends[inherited]]))
        gaps = np.flatnonzero(starts[1:] > ends[:-1])
        starts, ends = starts[np.append(0, gaps + 1)], ends[np.append(gaps, -1)]
        return starts >> 32, starts & LOW_HALF, ends & LOW_HALF

    def reaches(self, tails: Array, heads: Array) -> Array:
        """Answer each query with one binary search of the tail's row."""
        if not len(self.starts):
            return tails == heads
        lo, places = self.first[tails], self.place_of[heads]
        hi = lo + self.count[tails]
        found = bisect_runs(self.ends, lo, hi, places + 1)
        return (tails == heads) | (found < hi) & (self.starts.take(found, mode="clip") <= places)

    def reaches_one(self, u: int, v: int) -> bool:
        """Answer one query."""
        row = slice(self.first[u], self.first[u] + self.count[u])
        place = self.place_of[v]
        begun, ended = (
            bound[row].searchsorted(place, "right") for bound in (self.starts, self.ends)
        )
        return bool(u == v or begun > ended)

    def renumbered(self, order: Array) -> Self:
        """Return the rows with order[v] as vertex v."""
        per_vertex = (self.place_of[order], self.first[order], self.count[order])
        return type(self)(*per_vertex, self.starts, self.ends)

    def is_consistent(self, n: int) -> bool:
        """Tell whether arrays from a file fit together, so that no query reads out of bounds."""
        shapes = {self.place_of.shape, self.first.shape, self.count.shape}
        return shapes == {(n,)} and self.starts.shape == self.ends.shape == (self.ends.size,)

    def vertex_at(self) -> Array:
        """Return the vertices in preorder. The ranges of `spans` refer to this order."""
        return inverse(self.place_of)

    def spans(self, lo: int, hi: int) -> tuple[Array, Array, Array]:
        """Return the other vertices that lo..hi-1 reach, as ranges of `vertex_at()`.

        The three arrays give each range's tail (counted from lo), its start and its end.
        """
        places = ranges(self.first[lo:hi], self.count[lo:hi])
        return np.arange(hi - lo).repeat(self.count[lo:hi]), self.starts[places], self.ends[places]

    def counts(self) -> Array:
        """Return how many other vertices each vertex reaches."""
        before = offsets_of(self.ends - self.starts)
        return before[self.first + self.count] - before[self.first]
