"""Numbered graphs in compressed sparse rows: the only form that the solvers see."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Self

import numpy as np

from mpc_fast.graph.arrays import (
    CHUNK,
    Array,
    Runs,
    bisect_runs,
    chunks,
    index_type,
    inverse,
    offsets_of,
    ranges,
    run_starts,
    sort_in_place,
)

if TYPE_CHECKING:
    from scipy.sparse import csr_array

SMALL = 1000  # The most vertices and edges, added together, of a small graph.
FEW_ROWS = 300  # With fewer rows, searching for where each begins is quicker than counting.
_ONE = np.ones(1)


def as_matrix(indptr: Array, heads: Array, data: Array | None = None) -> "csr_array":
    """Wrap rows as a square matrix without copying them.

    csgraph converts data to float64, so the default is one such number, broadcast.
    """
    if data is None:
        data = np.ndarray(len(heads), float, _ONE, strides=(0,))
    # SciPy's constructor takes longer than a search of a thousand vertices. It would also copy a
    # short view, and scan wide indices to narrow them. So an empty matrix is copied and filled.
    empty, shape = _empty_matrix(), (len(indptr) - 1,) * 2
    matrix = object.__new__(type(empty))
    vars(matrix).update(vars(empty), _shape=shape)
    if matrix.shape != shape:  # A later SciPy may keep its shape under another name.
        matrix = type(empty)(shape)
    matrix.indptr, matrix.indices, matrix.data = indptr, heads, data
    return matrix


@cache
def _empty_matrix() -> "csr_array":
    from scipy.sparse import csr_array

    return csr_array((1, 1))


@dataclass(frozen=True, eq=False)
class Adjacency:
    """The successors of v are heads[indptr[v]:indptr[v + 1]], ascending and distinct.

    An edge's number is its place in `heads`. Both arrays have the same integer type.
    """

    indptr: Array
    heads: Array

    @classmethod
    def from_degrees(cls, degrees: Array, heads: Array) -> Self:
        """Wrap heads that are already grouped by tail."""
        dtype = index_type(max(len(degrees), len(heads)))
        return cls(offsets_of(degrees, dtype), np.ascontiguousarray(heads, dtype))

    @classmethod
    def from_sorted(cls, n: int, tails: Array, heads: Array) -> Self:
        """Wrap distinct edges that are sorted by tail, then head."""
        return cls.from_degrees(np.bincount(tails, minlength=n), heads)

    @classmethod
    def from_edges(cls, n: int, tails: Array, heads: Array, columns: int = 0) -> Self:
        """Sort edges and drop the repeated ones; `columns` bounds the heads, if n does not."""
        shift = (columns or n).bit_length()
        keys: Array = tails.astype(np.uint32 if (n + 1) << shift < 2**32 else np.int64)
        keys <<= shift
        np.bitwise_or(keys, heads, out=keys, dtype=keys.dtype, casting="unsafe")
        sort_in_place(keys)
        if np.count_nonzero(keys[1:] == keys[:-1]):
            keys = keys[run_starts(keys)]
        dtype = index_type(max(n, len(keys)))
        if len(keys) > 16 * n or n < FEW_ROWS:
            row_keys = np.arange(0, (n + 1) << shift, 1 << shift, dtype=keys.dtype)
            indptr = keys.searchsorted(row_keys).astype(dtype)
        else:
            indptr = offsets_of(np.bincount(keys >> shift, minlength=n), dtype)
        keys &= (1 << shift) - 1
        heads = keys.view(np.int32) if keys.itemsize == 4 else keys
        return cls(indptr, heads.astype(dtype, copy=False))

    @classmethod
    def disjoint_union(cls, graphs: Sequence["Adjacency"]) -> Self:
        """Return the disjoint union, each graph numbered after the one before."""
        degrees = np.concatenate([graph.degrees for graph in graphs])
        heads = np.concatenate([graph.heads for graph in graphs], dtype=index_type(len(degrees)))
        firsts = offsets_of(np.array([graph.n for graph in graphs]), heads.dtype)
        heads += firsts[:-1].repeat([graph.m for graph in graphs])
        return cls.from_degrees(degrees, heads)

    @classmethod
    def from_chunks(cls, n: int, max_edges: int, parts: Iterable["Adjacency"]) -> Self:
        """Stack groups of rows as they are made, into at most `max_edges` edges."""
        degrees, heads = np.empty(n, np.int64), np.empty(max_edges, index_type(max(n, max_edges)))
        rows = edges = 0
        for part in parts:
            degrees[rows : rows + part.n] = part.degrees
            heads[edges : edges + part.m] = part.heads
            rows, edges = rows + part.n, edges + part.m
        return cls.from_degrees(degrees, heads[:edges])

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.indptr) - 1

    @property
    def m(self) -> int:
        """The number of edges."""
        return len(self.heads)

    @property
    def is_small(self) -> bool:
        """Whether plain Python is quicker on this graph than array operations and SciPy."""
        return len(self.indptr) + len(self.heads) <= SMALL

    @cached_property
    def degrees(self) -> Array:
        """The out-degree of each vertex."""
        return self.indptr[1:] - self.indptr[:-1]

    @cached_property
    def in_degrees(self) -> Array:
        """The in-degree of each vertex."""
        return np.bincount(self.heads, minlength=self.n).astype(self.heads.dtype)

    @cached_property
    def nearest_tails(self) -> Array:
        """The last predecessor of each vertex, or n for a source."""
        nearest = np.full(self.n, self.n, self.heads.dtype)
        nearest[self.heads] = self.tails()  # Of repeated indices, the last one written stays.
        return nearest

    def tails(self, lo: int = 0, hi: int | None = None) -> Array:
        """Return the tail of each edge that leaves the vertices lo..hi-1."""
        hi = self.n if hi is None else hi
        return np.arange(lo, hi, dtype=self.heads.dtype).repeat(self.degrees[lo:hi])

    def successor_lists(self) -> list[list[int]]:
        """Return the successors of each vertex as Python lists."""
        heads = self.heads.tolist()
        return [heads[lo:hi] for lo, hi in pairwise(self.indptr.tolist())]

    def edges_from(self, vertices: Array) -> Array:
        """Return the numbers of the edges that leave these vertices, in their order."""
        return ranges(self.indptr[vertices], self.degrees[vertices])

    @cached_property
    def row_ends(self) -> tuple[Array, Array, Array]:
        """The vertices that have a successor, and the first and last one of each."""
        inner = (self.degrees > 0).nonzero()[0]  # Several times as fast as on the integers.
        firsts, ends = self.indptr.take(inner), self.indptr[1:].take(inner)
        return inner, self.heads.take(firsts), self.heads.take(ends - 1)

    def has_sorted_rows(self) -> bool:
        """Check that each row is ascending and has no repeats, as this class promises."""
        return bool(self.matrix().has_canonical_format)

    def first_edge_to(self, tails: Array, heads: Array | int) -> Array:
        """Return, for each tail, its first edge to the given head or a later vertex."""
        return bisect_runs(self.heads, self.indptr[tails], self.indptr[tails + 1], heads)

    def find(self, tails: Array, heads: Array) -> Array:
        """Return the number of each edge, or -1 where there is no such edge."""
        if not self.m:
            return np.full(len(tails), -1)
        edges = self.first_edge_to(tails, heads)
        exists = (edges < self.indptr[tails + 1]) & (self.heads.take(edges, mode="clip") == heads)
        return np.where(exists, edges, -1)

    def edges_along(self, walks: Runs) -> Array:
        """Return the edge that each step of some walks takes, or -1 if there is no such edge."""
        found = np.empty(len(walks.values), self.heads.dtype)
        for lo in range(0, len(found), CHUNK):
            part = walks.values[lo : lo + CHUNK + 1]
            found[lo : lo + len(part) - 1] = self.find(part[:-1], part[1:])
        return np.delete(found, walks.offsets[1:] - 1)

    def select(self, is_kept: Array) -> Self:
        """Return the subgraph of the marked edges."""
        indptr = np.zeros_like(self.indptr)
        heads = np.empty(np.count_nonzero(is_kept), self.heads.dtype)
        for lo, hi in chunks(self.indptr):
            edges, done = slice(self.indptr[lo], self.indptr[hi]), indptr[lo]
            kept_before = offsets_of(is_kept[edges], indptr.dtype)
            indptr[lo : hi + 1] = done + kept_before.take(self.indptr[lo : hi + 1] - edges.start)
            heads[done : indptr[hi]] = self.heads[edges].compress(is_kept[edges])
        return type(self)(indptr, heads)

    def induced(self, is_kept: Array) -> Self:
        """Return the subgraph on the marked vertices, renumbered in their order."""
        rows = self.select(is_kept.repeat(self.degrees) & is_kept.take(self.heads))
        number_of = offsets_of(is_kept, self.heads.dtype)
        return self.from_degrees(rows.degrees.compress(is_kept), number_of.take(rows.heads))

    def backwards(self) -> Self:
        """Reverse the edges and the order, so that a topological order stays one."""
        columns = self.transpose()
        return self.from_degrees(columns.degrees[::-1], self.n - 1 - columns.heads[::-1])

    def union(self, tails: Array, heads: Array) -> Self:
        """Return the graph with these edges added."""
        merged = self.pattern() + self.from_edges(self.n, tails, heads).pattern()
        return type(self)(merged.indptr, merged.indices)

    def interval(self, lo: int, hi: int) -> Self:
        """Return the subgraph on lo..hi-1, renumbered from 0, of a graph in topological order."""
        heads = self.heads[self.indptr[lo] : self.indptr[hi]] - lo
        rows = type(self)(self.indptr[lo : hi + 1] - self.indptr[lo], heads)
        return rows.select(heads < hi - lo) if heads.max(initial=0) >= hi - lo else rows

    def middle(self, n: int) -> tuple[int, int]:
        """Return the bounds of the interval of at most n vertices in the middle of the order."""
        return max(self.n - n, 0) // 2, min((self.n + n) // 2, self.n)

    def split(self, bounds: Array) -> list[Self]:
        """Undo `disjoint_union`, given where each graph begins and then n."""
        edge_bounds = self.indptr[bounds]
        heads = self.heads - bounds[:-1].astype(self.heads.dtype).repeat(np.diff(edge_bounds))
        spans = zip(pairwise(bounds.tolist()), pairwise(edge_bounds.tolist()), strict=True)
        return [type(self)(self.indptr[lo : hi + 1] - a, heads[a:b]) for (lo, hi), (a, b) in spans]

    def padded(self, n: int) -> Self:
        """Return the graph with isolated vertices added, up to n."""
        return type(self)(np.pad(self.indptr, (0, n - self.n), mode="edge"), self.heads)

    def renumbered(self, order: Array | None) -> Self:
        """Make order[v] vertex v. The rows need not be sorted or distinct beforehand."""
        order = np.arange(self.n) if order is None else order
        place_of = inverse(order).astype(self.heads.dtype)
        if self.m <= CHUNK:
            return self.from_edges(self.n, place_of.repeat(self.degrees), place_of.take(self.heads))
        degrees = self.degrees.take(order)

        def rows(lo: int, hi: int) -> Adjacency:
            tails = np.arange(hi - lo, dtype=np.int32).repeat(degrees[lo:hi])
            edges = ranges(self.indptr.take(order[lo:hi]), degrees[lo:hi])
            return self.from_edges(hi - lo, tails, place_of.take(self.heads.take(edges)), self.n)

        parts = (rows(lo, hi) for lo, hi in chunks(offsets_of(degrees)))
        return self.from_chunks(self.n, self.m, parts)

    def transpose(self) -> Self:
        """Return the graph with every edge reversed."""
        return self.transpose_with(np.ones(self.m, bool))[0]

    def transpose_with(self, values: Array) -> tuple[Self, Array]:
        """Reverse every edge, and carry one value along with each."""
        columns = as_matrix(self.indptr, self.heads, values).tocsc()
        return type(self)(columns.indptr, columns.indices), columns.data

    def matrix(self, data: Array | None = None) -> "csr_array":
        """Return a SciPy view of the graph."""
        return as_matrix(self.indptr, self.heads, data)

    def pattern(self) -> "csr_array":
        """Return the graph as a Boolean matrix."""
        return self.matrix(np.ones(self.m, bool))
