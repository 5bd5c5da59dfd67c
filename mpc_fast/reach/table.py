"""For each vertex and each chain, the first vertex of the chain that it reaches.

A vertex reaches all of a chain from that one on, so this is the whole transitive closure in
O(k |V|) space. It is the form for narrow graphs, and for any graph that is small enough.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mpc_fast import progress
from mpc_fast.auto import solve_auto
from mpc_fast.flow.chains import chains_of
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, chunks, flat, inverse, ones
from mpc_fast.graph.traverse import DepthFirst

SMALL_TABLE = 128_000_000  # Bytes that are not worth saving.
ROW_COST = 800  # Nanoseconds to merge a row.
_FEW = 24  # Up to so many successors are merged one by one, unless reached already.
_BATCH = 64  # Successors whose rows are merged at once; the rest are often reached by then.
_QUERIES = 1 << 15


@dataclass(frozen=True)
class ChainTable:
    """u reaches v if first[u, chain_of[v]] <= rank_of[v]."""

    first: Array
    chain_of: Array
    rank_of: Array

    @classmethod
    def build(cls, graph: Adjacency, chains: Runs, is_transitive: Array | None = None) -> Self:
        """Fill the table, and mark the transitive edges if an array is given for them.

        The chains may be only some of a cover; then only edges into them are marked.
        """
        dtype = _rank_type(chains)
        chain_of, rank_of = np.zeros(graph.n, np.intp), np.zeros(graph.n, dtype)
        chain_of[chains.values] = chains.owners()
        rank_of[chains.values] = chains.ranks()
        table = cls(np.full((graph.n, chains.size), np.iinfo(dtype).max, dtype), chain_of, rank_of)
        if _column_cost(graph) * chains.size < _rows_cost(graph):
            table._fill_columns(graph, chains, is_transitive)
        else:
            table._fill_rows(graph, chains, is_transitive)
        table.first[chains.values, chain_of[chains.values]] = rank_of[chains.values]
        return table

    def _fill_columns(self, graph: Adjacency, chains: Runs, is_transitive: Array | None) -> None:
        """One compiled search a chain, backwards from each of its vertices in turn."""
        search, inner = DepthFirst(graph.transpose()), np.flatnonzero(graph.degrees)
        for c, chain in enumerate(chains.split()):
            progress.report("indexing", c, chains.size)
            is_member = np.zeros(graph.n, bool)
            is_member[chain] = True
            order = search.preorder(chain)
            column = np.full(graph.n, len(chain), self.first.dtype)
            column[order] = is_member.take(order).cumsum() - 1
            column[chain] += 1  # Until the table is done, no vertex reaches itself.
            self.first[:, c] = column
            if is_transitive is not None and graph.m:
                beyond = np.minimum.reduceat(column[graph.heads], graph.indptr[inner])
                is_passed = beyond.repeat(graph.degrees[inner]) <= self.rank_of[graph.heads]
                is_transitive |= is_passed & is_member[graph.heads]

    def _fill_rows(self, graph: Adjacency, chains: Runs, is_transitive: Array | None) -> None:
        """One Python step a vertex, last to first: a row is the least of its successors' rows."""
        first, chain_of, none = self.first, self.chain_of, int(np.iinfo(self.first.dtype).max)
        cells, width = flat(first.reshape(-1)), chains.size
        rank_of = np.full(graph.n, none, first.dtype)
        rank_of[chains.values] = self.rank_of[chains.values]
        for lo, hi in reversed(list(chunks(graph.indptr))):
            progress.report("indexing", graph.n - hi, graph.n)
            edges = slice(graph.indptr[lo], graph.indptr[hi])
            heads = graph.heads[edges].astype(np.intp)
            columns, ranks = chain_of.take(heads), rank_of.take(heads)
            beyond = np.full_like(ranks, none)  # At most the rank, if a longer path leads there.
            bounds = (graph.indptr[lo : hi + 1] - edges.start).tolist()
            head_at, column_at, rank_at, beyond_at = map(flat, (heads, columns, ranks, beyond))
            for v in np.flatnonzero(graph.degrees[lo:hi])[::-1].tolist():
                a, b, start = bounds[v], bounds[v + 1], (lo + v) * width
                if b - a > _FEW:
                    beyond[a:b] = _merge_many(first, lo + v, heads[a:b], columns[a:b], ranks[a:b])
                    continue
                cells[start : start + width] = cells[head_at[a] * width : (head_at[a] + 1) * width]
                for edge in range(a, b):
                    cell, rank = start + column_at[edge], rank_at[edge]
                    if cells[cell] <= rank < none:
                        beyond_at[edge] = rank
                        continue
                    if edge > a:
                        row = first[lo + v]
                        np.minimum(row, first[head_at[edge]], out=row)
                    if rank < none:
                        cells[cell] = rank
            if is_transitive is not None:
                is_transitive[edges] |= (beyond <= ranks) & (ranks < none)

    def reaches(self, tails: Array, heads: Array) -> Array:
        """Answer each query with one read of the table."""
        answers, cells = np.empty(len(tails), bool), self.first.reshape(-1)
        for lo in range(0, len(tails), _QUERIES):  # Keeps the temporaries in cache.
            part = slice(lo, lo + _QUERIES)
            goals = heads[part].astype(np.intp, copy=False)
            places = np.multiply(tails[part], self.first.shape[1], dtype=np.intp)
            places += self.chain_of.take(goals, mode="wrap")
            found = cells.take(places, mode="wrap")
            np.less_equal(found, self.rank_of.take(goals, mode="wrap"), out=answers[part])
        return answers

    def reaches_one(self, u: int, v: int) -> bool:
        """Answer one query."""
        return bool(self.first[u, self.chain_of[v]] <= self.rank_of[v])

    def renumbered(self, order: Array) -> Self:
        """Return the table with order[v] as vertex v."""
        return type(self)(self.first[order], self.chain_of[order], self.rank_of[order])

    def is_sound(self, n: int) -> bool:
        """Tell whether arrays from a file fit together, so that no query reads astray."""
        if self.first.ndim != 2 or not (n,) == self.chain_of.shape == self.rank_of.shape:
            return False
        chains = self.first.shape[1]
        return len(self.first) == n and bool(
            ((self.chain_of >= 0) & (self.chain_of < chains)).all()
        )

    def vertex_at(self) -> Array:
        """Return the vertices chain by chain: the order in which `spans` counts."""
        return inverse(self._chain_bounds()[self.chain_of] + self.rank_of)

    def spans(self, lo: int, hi: int) -> tuple[Array, Array, Array]:
        """Return what the vertices lo..hi-1 reach but themselves: (owner, start, end) of spans."""
        bounds, first = self._chain_bounds(), self.first[lo:hi].copy()
        first[np.arange(hi - lo), self.chain_of[lo:hi]] += 1
        owners, chains = np.nonzero(first < np.diff(bounds))
        return owners, bounds[chains] + first[owners, chains], bounds[chains + 1]

    def counts(self) -> Array:
        """Return how many other vertices each vertex reaches."""
        lengths = np.diff(self._chain_bounds()).astype(self.first.dtype)
        groups = np.array_split(self.first, 1 + (self.first.size >> 22))
        missed = [np.minimum(rows, lengths).sum(axis=1, dtype=np.int64) for rows in groups]
        return len(self.first) - 1 - np.concatenate(missed)

    def _chain_bounds(self) -> Array:
        return np.append(0, np.bincount(self.chain_of).cumsum())


def fewest_chains(graph: Adjacency) -> Runs:
    """Return a minimum chain cover, with long chains cut if narrower ranks then save bytes."""
    chains = chains_of(solve_auto(graph, ones(graph.n)), graph.n)
    ranks = chains.ranks()
    cuts = (np.append(np.flatnonzero(ranks % most == 0), graph.n) for most in (254, 65534))
    return min(chains, *(Runs(chains.values, offsets) for offsets in cuts), key=row_bytes)


def row_bytes(chains: Runs) -> int:
    """Return the size of one vertex's row."""
    return chains.size * _rank_type(chains).itemsize


def groups_of(chains: Runs, n: int, size: int) -> list[Runs]:
    """Split the chains, longest first, into groups whose table takes about `size` bytes."""
    each = max(size // (max(n, 1) * _rank_type(chains).itemsize), 1)
    order = np.argsort(-chains.lengths, kind="stable")
    return [chains.pick(order[lo : lo + each]) for lo in range(0, chains.size, each)]


def filling_cost(graph: Adjacency, width: int, size: int) -> float:
    """Estimate the nanoseconds to fill a table of so many chains, `size` bytes at a time."""
    cells = graph.n * width
    return min(_column_cost(graph) * width, _rows_cost(graph) * (1 + cells // (size + 1)) + cells)


def _column_cost(graph: Adjacency) -> int:
    return 15 * graph.n + 4 * graph.m


def _rows_cost(graph: Adjacency) -> int:
    return ROW_COST * min(graph.m, 8 * graph.n)


def _rank_type(chains: Runs) -> np.dtype[np.unsignedinteger]:
    """Return the narrowest type that holds every rank, and a larger value for "none"."""
    return np.min_scalar_type(int(chains.lengths.max(initial=0)) + 1)


def _merge_many(first: Array, v: int, heads: Array, columns: Array, ranks: Array) -> Array:
    """Fill v's row; return what it reaches of each successor's chain in two or more steps."""
    row, rest = first[v], np.arange(len(heads))
    while len(rest):
        np.minimum(row, np.minimum.reduce(first.take(heads[rest[:_BATCH]], 0)), out=row)
        if len(rest := rest[_BATCH:]):
            rest = rest[_may_add(row, columns[rest], ranks[rest])]
    beyond = row.take(columns)
    np.minimum.at(row, columns, ranks)
    return beyond


def _may_add(row: Array, columns: Array, ranks: Array) -> Array:
    """Mark the successors that a row does not reach yet, or that lie on none of its chains."""
    return (row.take(columns) > ranks) | (ranks == np.iinfo(row.dtype).max)
