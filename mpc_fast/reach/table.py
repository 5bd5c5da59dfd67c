"""The chain table: for each vertex and each chain, the first vertex of the chain that it reaches.

A vertex reaches the whole rest of a chain from that vertex on, so with k chains the table holds the
transitive closure in O(k |V|) space. It suits narrow graphs, and any graph that is small enough.
A vertex's rank is its position in its chain.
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

SMALL_TABLE_BYTES = 128_000_000  # For a table up to this size, no smaller form is looked for.
ROW_COST = 800  # Roughly the nanoseconds to merge one row into another.
# A vertex with at most this many successors merges their rows one by one, and skips those that it
# reaches already. Others merge ROWS_PER_MERGE rows at once, and skip between those merges.
MAX_DEGREE_ONE_BY_ONE = 24
ROWS_PER_MERGE = 64
_QUERIES_PER_CHUNK = 1 << 15  # Few enough for the temporary arrays to stay in the cache.


@dataclass(frozen=True)
class ChainTable:
    """u reaches v if first[u, chain_of[v]] <= rank_of[v]."""

    first: Array
    chain_of: Array
    rank_of: Array

    @classmethod
    def build(cls, graph: Adjacency, chains: Runs, is_transitive: Array | None = None) -> Self:
        """Fill the table, and mark the transitive edges if an array is given for them.

        The chains need not cover every vertex; then only edges into them are marked.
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
        """Fill a column for each chain, by searching backwards from its vertices in turn."""
        search, non_sinks = DepthFirst(graph.transpose()), np.flatnonzero(graph.degrees)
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
                # For each tail, the first rank that it reaches in two or more steps.
                indirect = np.minimum.reduceat(column[graph.heads], graph.indptr[non_sinks])
                is_implied = indirect.repeat(graph.degrees[non_sinks]) <= self.rank_of[graph.heads]
                is_transitive |= is_implied & is_member[graph.heads]

    def _fill_rows(self, graph: Adjacency, chains: Runs, is_transitive: Array | None) -> None:
        """Fill the rows from last to first: each is the minimum of its successors' rows."""
        first, chain_of, unreached = self.first, self.chain_of, int(np.iinfo(self.first.dtype).max)
        cells, width = flat(first.reshape(-1)), chains.size
        rank_of = np.full(graph.n, unreached, first.dtype)
        rank_of[chains.values] = self.rank_of[chains.values]
        for lo, hi in reversed(list(chunks(graph.indptr))):
            progress.report("indexing", graph.n - hi, graph.n)
            edges = slice(graph.indptr[lo], graph.indptr[hi])
            heads = graph.heads[edges].astype(np.intp)
            columns, ranks = chain_of.take(heads), rank_of.take(heads)
            # An edge is transitive if its tail reaches its head's chain in two or more steps, at
            # the head's rank or earlier. For such an edge, this will hold one such rank.
            indirect = np.full_like(ranks, unreached)
            bounds = (graph.indptr[lo : hi + 1] - edges.start).tolist()
            head_at, column_at, rank_at, indirect_at = map(flat, (heads, columns, ranks, indirect))
            for v in np.flatnonzero(graph.degrees[lo:hi])[::-1].tolist():
                a, b = bounds[v], bounds[v + 1]  # The edges of vertex lo + v, within this chunk.
                start = (lo + v) * width
                if b - a > MAX_DEGREE_ONE_BY_ONE:
                    indirect[a:b] = _merge_many(first, lo + v, heads[a:b], columns[a:b], ranks[a:b])
                    continue
                cells[start : start + width] = cells[head_at[a] * width : (head_at[a] + 1) * width]
                for edge in range(a, b):
                    cell, rank = start + column_at[edge], rank_at[edge]
                    if cells[cell] <= rank < unreached:
                        indirect_at[edge] = rank
                        continue
                    if edge > a:
                        row = first[lo + v]
                        np.minimum(row, first[head_at[edge]], out=row)
                    if rank < unreached:
                        cells[cell] = rank
            if is_transitive is not None:
                is_transitive[edges] |= (indirect <= ranks) & (ranks < unreached)

    def reaches(self, tails: Array, heads: Array) -> Array:
        """Answer each query with one read of the table."""
        answers, cells = np.empty(len(tails), bool), self.first.reshape(-1)
        for lo in range(0, len(tails), _QUERIES_PER_CHUNK):
            part = slice(lo, lo + _QUERIES_PER_CHUNK)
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

    def is_consistent(self, n: int) -> bool:
        """Tell whether arrays from a file fit together, so that no query reads out of bounds."""
        if self.first.ndim != 2 or not (n,) == self.chain_of.shape == self.rank_of.shape:
            return False
        chains = self.first.shape[1]
        return len(self.first) == n and bool(
            ((self.chain_of >= 0) & (self.chain_of < chains)).all()
        )

    def vertex_at(self) -> Array:
        """Return the vertices chain by chain. The ranges of `spans` refer to this order."""
        return inverse(self._chain_bounds()[self.chain_of] + self.rank_of)

    def spans(self, lo: int, hi: int) -> tuple[Array, Array, Array]:
        """Return the other vertices that lo..hi-1 reach, as ranges of `vertex_at()`.

        The three arrays give each range's tail (counted from lo), its start and its end.
        """
        bounds, first = self._chain_bounds(), self.first[lo:hi].copy()
        first[np.arange(hi - lo), self.chain_of[lo:hi]] += 1
        tails, chains = np.nonzero(first < np.diff(bounds))
        return tails, bounds[chains] + first[tails, chains], bounds[chains + 1]

    def counts(self) -> Array:
        """Return how many other vertices each vertex reaches."""
        lengths = np.diff(self._chain_bounds()).astype(self.first.dtype)
        groups = np.array_split(self.first, 1 + (self.first.size >> 22))
        missed = [np.minimum(rows, lengths).sum(axis=1, dtype=np.int64) for rows in groups]
        return len(self.first) - 1 - np.concatenate(missed)

    def _chain_bounds(self) -> Array:
        """Return where each chain starts in `vertex_at()`, and then the number of vertices."""
        return np.append(0, np.bincount(self.chain_of).cumsum())


def fewest_chains(graph: Adjacency) -> Runs:
    """Return the chain cover with the smallest table: a minimum one, perhaps with chains cut.

    Cutting to at most 254 or 65,534 vertices adds chains, but lets a rank fit in one or two bytes.
    """
    chains, _ = chains_of(solve_auto(graph, ones(graph.n)), graph.n)
    ranks = chains.ranks()
    cuts = (np.append(np.flatnonzero(ranks % length == 0), graph.n) for length in (254, 65534))
    return min(chains, *(Runs(chains.values, offsets) for offsets in cuts), key=row_bytes)


def row_bytes(chains: Runs) -> int:
    """Return the bytes of one vertex's row in the table of these chains."""
    return chains.size * _rank_type(chains).itemsize


def groups_of(chains: Runs, n: int, size: int) -> list[Runs]:
    """Split the chains, longest first, into groups whose table takes about `size` bytes."""
    per_group = max(size // (max(n, 1) * _rank_type(chains).itemsize), 1)
    order = np.argsort(-chains.lengths, kind="stable")
    return [chains.pick(order[lo : lo + per_group]) for lo in range(0, chains.size, per_group)]


def filling_cost(graph: Adjacency, width: int, size: int) -> float:
    """Estimate the nanoseconds to fill a table of `width` chains, `size` bytes at a time."""
    cells = graph.n * width
    return min(_column_cost(graph) * width, _rows_cost(graph) * (1 + cells // (size + 1)) + cells)


def _column_cost(graph: Adjacency) -> int:
    """Estimate the nanoseconds to fill one column."""
    return 15 * graph.n + 4 * graph.m


def _rows_cost(graph: Adjacency) -> int:
    """Estimate the nanoseconds to fill all rows; each needs about eight merges at most."""
    return ROW_COST * min(graph.m, 8 * graph.n)


def _rank_type(chains: Runs) -> np.dtype[np.unsignedinteger]:
    """Return the narrowest type that holds every rank, and a larger value for "not reached"."""
    return np.min_scalar_type(int(chains.lengths.max(initial=0)) + 1)


def _merge_many(first: Array, v: int, heads: Array, columns: Array, ranks: Array) -> Array:
    """Fill the row of a vertex v with many successors, given their chains and ranks.

    Return for each successor the first rank of its chain that v reaches in two or more steps.
    """
    row, rest = first[v], np.arange(len(heads))
    while len(rest):
        np.minimum(row, np.minimum.reduce(first.take(heads[rest[:ROWS_PER_MERGE]], 0)), out=row)
        if len(rest := rest[ROWS_PER_MERGE:]):
            rest = rest[_may_add(row, columns[rest], ranks[rest])]
    indirect = row.take(columns)
    np.minimum.at(row, columns, ranks)
    return indirect


def _may_add(row: Array, columns: Array, ranks: Array) -> Array:
    """Mark the successors that a row does not reach yet, or that are on none of the chains."""
    return (row.take(columns) > ranks) | (ranks == np.iinfo(row.dtype).max)
