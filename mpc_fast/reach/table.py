"""For each vertex and each chain, the first vertex of the chain that it reaches.

A vertex reaches all of a chain from that one on, so this is the whole transitive closure in
O(k |V|) space. It is the form for narrow graphs, and for any graph that is small enough.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mpc_fast import progress
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, chunks, inverse
from mpc_fast.graph.traverse import DepthFirst

ROW_COST = 6000  # Nanoseconds to fill a row; a column takes 15 a vertex and 4 an edge.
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
        dtype = rank_type(chains)
        chain_of, rank_of = np.zeros(graph.n, np.intp), np.zeros(graph.n, dtype)
        chain_of[chains.values] = chains.owners()
        rank_of[chains.values] = np.arange(len(chains.values)) - chains.offsets[:-1].repeat(
            chains.lengths
        )
        table = cls(np.full((graph.n, chains.size), np.iinfo(dtype).max, dtype), chain_of, rank_of)
        if chains.size * (15 * graph.n + 4 * graph.m) < ROW_COST * graph.n:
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
        first, chain_of, least = self.first, self.chain_of, np.minimum.reduce
        rank_of = np.full(graph.n, np.iinfo(first.dtype).max, first.dtype)
        rank_of[chains.values] = self.rank_of[chains.values]
        for lo, hi in reversed(list(chunks(graph.indptr))):
            progress.report("indexing", graph.n - hi, graph.n)
            edges = slice(graph.indptr[lo], graph.indptr[hi])
            heads = graph.heads[edges].astype(np.intp)
            columns, ranks = chain_of.take(heads), rank_of.take(heads)
            beyond = np.zeros_like(ranks)  # What the tail reaches of the head's chain in 2+ steps.
            bounds = (graph.indptr[lo : hi + 1] - edges.start).tolist()
            for v in np.flatnonzero(graph.degrees[lo:hi])[::-1].tolist():
                row, a, b = first[lo + v], bounds[v], bounds[v + 1]
                least(first.take(heads[a : min(b, a + _BATCH)], 0), 0, None, row)
                if b - a > _BATCH:
                    rest = np.arange(a + _BATCH, b)
                    while len(rest := rest[_may_add(row, columns[rest], ranks[rest])]):
                        np.minimum(row, least(first.take(heads[rest[:_BATCH]], 0)), out=row)
                        rest = rest[_BATCH:]
                beyond[a:b] = row.take(columns[a:b])
                np.minimum.at(row, columns[a:b], ranks[a:b])
            if is_transitive is not None:
                is_transitive[edges] |= (beyond <= ranks) & (ranks < np.iinfo(first.dtype).max)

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


def rank_type(chains: Runs) -> np.dtype[np.unsignedinteger]:
    """Return the narrowest type that holds every rank, and a larger value for "none"."""
    return np.min_scalar_type(int(chains.lengths.max(initial=0)) + 1)


def _may_add(row: Array, columns: Array, ranks: Array) -> Array:
    """Mark the successors that a row does not reach yet, or that lie on none of its chains."""
    return (row.take(columns) > ranks) | (ranks == np.iinfo(row.dtype).max)
