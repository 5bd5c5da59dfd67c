"""The critical path method: one longest-path pass in each direction, on whole arrays.

A pass takes the topological order a block at a time. Edges between blocks are relaxed all at once.
Inside a block, a few such rounds settle a wide graph, and SciPy's Dijkstra settles a deep one. So
no graph needs a Python step for each task or each layer. O(|E| + |V| log BLOCK) time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import as_matrix
from mpc_fast.graph.arrays import Array, offsets_of
from mpc_fast.graph.traverse import follow
from mpc_fast.schedules.tasks import Tasks

BLOCK = 1 << 16  # Tasks in a block, whose arrays then stay in cache.
FEW_EDGES = 1000  # A loop over so few is quicker than arrays, and needs no SciPy.
MIN_SHRINKAGE = 0.6  # Rounds go on while each leaves at most this share of the edges to relax.
EXACT_BITS = 52  # Sums below 2^52 are exact in the floats that SciPy's Dijkstra uses.


class _Edges(NamedTuple):
    """Edges with their offsets. Each leads to a higher number, and they are sorted by one end."""

    tails: Array
    heads: Array
    offset: Array

    def chosen(self, places: Array) -> "_Edges":
        return _Edges(*(part.take(places) for part in self))


def earliest_starts(tasks: Tasks) -> Array:
    """Return when each task can start if workers are never short."""
    earliest = np.zeros(tasks.graph.n, np.int64)
    for lo, hi, inner, outer in _blocks(tasks, is_backwards=False):
        _settle(earliest[lo:hi], inner)
        np.maximum.at(earliest, outer.heads, earliest.take(outer.tails) + outer.offset)
    return earliest


def remaining_times(tasks: Tasks) -> Array:
    """Return the least time from each task's start to the end of all that depends on it."""
    remaining = tasks.duration.copy()
    for lo, hi, inner, outer in _blocks(tasks, is_backwards=True):
        np.maximum.at(remaining, outer.tails, remaining.take(outer.heads) + outer.offset)
        last, backwards = hi - lo - 1, remaining[lo:hi][::-1].copy()
        turned = _Edges(last - inner.heads[::-1], last - inner.tails[::-1], inner.offset[::-1])
        _settle(backwards, turned)
        remaining[lo:hi] = backwards[::-1]
    return remaining


def critical_path(tasks: Tasks, remaining: Array, slack: Array) -> Array:
    """Return a path that takes as long as any, by following what sets each remaining time."""
    graph, critical = tasks.graph, np.flatnonzero(slack == 0)
    if not graph.n:
        return critical
    edges, tails = graph.edges_from(critical), critical.repeat(graph.degrees.take(critical))
    heads = graph.heads.take(edges)
    is_tight = tasks.offset.take(edges) + remaining.take(heads) == remaining.take(tails)
    next_of, path = np.arange(graph.n), [int(remaining.argmax())]
    np.maximum.at(next_of, tails.compress(is_tight), heads.compress(is_tight).astype(np.intp))
    if len(critical) > FEW_EDGES:
        return follow(next_of, np.array(path)).values
    while next_of[path[-1]] != path[-1]:
        path.append(next_of[path[-1]])
    return np.array(path)


def _blocks(tasks: Tasks, *, is_backwards: bool) -> Iterator[tuple[int, int, _Edges, _Edges]]:
    """Yield each block's bounds, its inner edges numbered from 0, and the edges that leave it."""
    graph = tasks.graph
    for lo in range(0, graph.n, BLOCK)[:: -1 if is_backwards else 1]:
        hi = min(lo + BLOCK, graph.n)
        own = slice(graph.indptr[lo], graph.indptr[hi])
        tails = np.arange(lo, hi).repeat(graph.degrees[lo:hi])
        edges = _Edges(tails, graph.heads[own].astype(np.intp), tasks.offset[own])
        is_inner = edges.heads < hi
        tails, heads, offset = edges.chosen(np.flatnonzero(is_inner))
        yield (
            lo,
            hi,
            _Edges(tails - lo, heads - lo, offset),
            edges.chosen(np.flatnonzero(~is_inner)),
        )


def _settle(time: Array, edges: _Edges) -> None:
    """Raise the times as little as possible until each head's is its tail's plus the offset."""
    if len(edges.tails) <= FEW_EDGES and len(time) <= FEW_EDGES:
        times = time.tolist()
        for u, v, offset in zip(*(part.tolist() for part in edges), strict=True):
            times[v] = max(times[v], times[u] + offset)
        time[:] = times
        return
    floor, active = time.copy(), edges
    while len(active.tails):
        before = time.copy()
        np.maximum.at(time, active.heads, time.take(active.tails) + active.offset)
        unsettled = np.flatnonzero((time > before).take(edges.tails))
        if len(unsettled) > MIN_SHRINKAGE * len(active.tails):
            time[:] = _by_dijkstra(floor, np.flatnonzero(time == floor), edges)
            return
        active = edges.chosen(unsettled)


def _by_dijkstra(floor: Array, roots: Array, edges: _Edges) -> Array:
    """Settle a block by shortest paths. Only the `roots` may end up at their `floor`.

    It starts from times that are valid but too late: each task waits for all those before it. If
    these are too large for floats, the same search on rounded numbers first brings them close.
    """
    longest_wait = np.zeros_like(floor)
    np.maximum.at(longest_wait, edges.heads, edges.offset)
    latest = longest_wait.sum(dtype=float) + floor.max()  # Many tasks may share one long wait.
    if not (shift := max(0, int(latest).bit_length() - EXACT_BITS)):
        return _tightened(_valid_times(floor, longest_wait), floor, roots, edges)
    # Rounding up keeps the times valid.
    rough_floor, rough_wait, offset = (-(-x >> shift) for x in (floor, longest_wait, edges.offset))
    late = _valid_times(rough_floor, rough_wait)
    late = _tightened(late, rough_floor, roots, edges._replace(offset=offset))
    return _tightened(late << shift, floor, roots, edges)


def _valid_times(floor: Array, longest_wait: Array) -> Array:
    waited = longest_wait.cumsum()
    return waited + np.maximum.accumulate(floor - waited)


def _tightened(late: Array, floor: Array, roots: Array, edges: _Edges) -> Array:
    """Return the least valid times, given valid ones.

    The time to spare on an edge is never negative. A task can be moved forward by the least sum
    of such times on any path to it from a root, which is a shortest path.
    """
    n, (tails, heads, offset) = len(late), edges
    spare = late.take(heads) - late.take(tails) - offset
    cannot_move = late == floor
    cannot_move[heads.compress(spare == 0)] = True
    if cannot_move.all():  # As where the tasks run one after another.
        return late
    # An extra vertex n leads to each root, by an edge for the time that the root has to spare.
    lengths = np.concatenate([spare, (late - floor).take(roots)], dtype=float)
    if (tails[1:] < tails[:-1]).any():  # They are sorted by head, so the matrix is transposed.
        columns = as_matrix(_row_starts(heads, n), tails.astype(np.int32), lengths[: len(tails)])
        rows = columns.tocsc()
        indptr, heads, lengths[: len(tails)] = rows.indptr, rows.indices, rows.data
    else:
        indptr = _row_starts(tails, n)
    indptr = np.append(indptr, np.int32(len(lengths)))
    matrix = as_matrix(indptr, np.concatenate([heads, roots], dtype=np.int32), lengths)
    return late - csgraph.dijkstra(matrix, indices=n)[:n].astype(np.int64)


def _row_starts(rows: Array, n: int) -> Array:
    return offsets_of(np.bincount(rows, minlength=n), np.int32)
