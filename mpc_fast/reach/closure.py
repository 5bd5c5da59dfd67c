"""Choose the form in which to hold reachability, and read the closure or reduction off it."""

import numpy as np

from mpc_fast.auto import solve_auto
from mpc_fast.flow.chains import chains_of
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, chunks, offsets_of, ones, ranges
from mpc_fast.reach.intervals import Intervals
from mpc_fast.reach.search import Search
from mpc_fast.reach.table import ChainTable, rank_type
from mpc_ref.errors import memory

SMALL_TABLE = 1 << 27  # Bytes up to which a table is built without trying intervals first.
NARROW = 64  # So is one with at most this many chains.


def queryable(graph: Adjacency) -> ChainTable | Intervals | Search:
    """Return the quickest form that fits."""
    return compact_closure(graph, minimum_chains(graph)) or Search.build(graph)


def closure_of(graph: Adjacency, bytes_each: int) -> Adjacency:
    """Return the transitive closure, or raise `LimitError` before building any of it."""
    chains = minimum_chains(graph)
    rows = compact_closure(graph, chains)
    if rows is None:  # Count it without holding it, and stop as soon as it is too large.
        total = 0
        for some in _affordable_groups(graph, chains, SMALL_TABLE):
            first = ChainTable.build(graph, some).first
            total += int((some.lengths - np.minimum(first, some.lengths)).sum())
            memory.check_closure_fits(total - graph.n, bytes_each, is_exact=False)
        rows = Intervals.build(graph, total)
        assert rows is not None  # No row has more intervals than vertices.
    offsets, vertex_at = offsets_of(rows.counts()), rows.vertex_at()
    memory.check_closure_fits(int(offsets[-1]), bytes_each)

    def expanded(lo: int, hi: int) -> Adjacency:
        owners, starts, ends = rows.spans(lo, hi)
        heads = vertex_at.take(ranges(starts, ends - starts))
        return Adjacency.from_edges(hi - lo, owners.repeat(ends - starts), heads, graph.n)

    work = offsets + np.arange(graph.n + 1) * (chains.size if isinstance(rows, ChainTable) else 1)
    parts = (expanded(lo, hi) for lo, hi in chunks(work, 1 << 20))
    return Adjacency.from_chunks(graph.n, int(offsets[-1]), parts)


def reduction_of(graph: Adjacency) -> Adjacency:
    """Return the transitive reduction; the closure is never written out."""
    chains, is_transitive = minimum_chains(graph), np.zeros(graph.m, bool)
    if compact_closure(graph, chains, is_transitive) is None:
        for some in _affordable_groups(graph, chains, _table_budget()):
            ChainTable.build(graph, some, is_transitive)
    return graph.select(~is_transitive)


def minimum_chains(graph: Adjacency) -> Runs:
    """Return a minimum chain cover."""
    return chains_of(solve_auto(graph, ones(graph.n)), graph.n)


def compact_closure(
    graph: Adjacency, chains: Runs, is_transitive: Array | None = None
) -> ChainTable | Intervals | None:
    """Return a table, or intervals if they are far smaller, or None if neither fits."""
    size = graph.n * chains.size * rank_type(chains).itemsize
    fits = size <= _table_budget()
    if not fits or (size > SMALL_TABLE and chains.size > NARROW):
        most = min(size // 64, _table_budget() // 16)
        if (intervals := Intervals.build(graph, most, is_transitive)) is not None:
            return intervals
    return ChainTable.build(graph, chains, is_transitive) if fits else None


def _table_budget() -> int:
    return memory.memory_budget() // 4


def _affordable_groups(graph: Adjacency, chains: Runs, size: int) -> list[Runs]:
    """Split the chains, longest first, into groups whose table takes about `size` bytes."""
    each = max(size // (graph.n * rank_type(chains).itemsize), 1)
    order = np.argsort(-chains.lengths, kind="stable")
    return [chains.pick(order[lo : lo + each]) for lo in range(0, chains.size, each)]
