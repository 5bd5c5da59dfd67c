"""Labels of a fixed size that settle most queries: the parts of a `Sketch`."""

from collections.abc import Iterator

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, chunks, inverse
from mpc_fast.graph.traverse import DepthFirst, follow
from mpc_fast.reach.levels import Levels

WINDOW = 1024  # The vertices after each one for which the answer is stored.
HUBS, GROUPS = 512, 512


def marks_of(graph: Adjacency, columns: Adjacency, levels: Levels) -> Array:
    """Return eight numbers for each vertex that never fall along a path, and four more.

    Twice, the graph is split into lanes, the longest first. A vertex notes the first place on
    them that it reaches, and the last place that reaches it on the first lane that does. So u
    reaches v if u's number 4 or 5 lies between v's numbers 8 and 10, or 9 and 11.
    """
    n, searches = graph.n, (DepthFirst(columns), DepthFirst(graph))
    down, up = (
        follow(next_of, np.argsort(-size, kind="stable"))
        for size, next_of in (levels[:2], levels[2:])
    )
    marks = np.zeros((12, n), graph.heads.dtype)
    marks[:3] = levels.rising()
    for i, lanes in enumerate((down, Runs(up.values[::-1], n - up.offsets[::-1]))):
        order, offsets = lanes.pick(np.argsort(-lanes.lengths, kind="stable"))
        start, end = (bound.repeat(np.diff(offsets)) for bound in (offsets[:-1], offsets[1:]))
        mirrored = start + end - 1 - np.arange(n)
        spot, entry = map(DepthFirst.first_roots, searches, (order, order.take(mirrored)))
        marks[4 + i :: 2] = spot, -entry, start.take(entry), mirrored.take(entry)
    return marks.T.copy()


def hub_bits(graph: Adjacency, columns: Adjacency) -> tuple[Array, Array]:
    """Return for each vertex a bit for each hub that it reaches, and for each that reaches it.

    Most hubs are the best connected vertex of a stretch of the order. The others have the most
    edges out, or in, and so tell the most vertices apart.
    """
    n, outs, ins = graph.n, graph.degrees.astype(np.int64), columns.degrees
    stretches = np.array_split((outs + 1) * (ins + 1), min(3 * HUBS // 4, n))
    firsts = np.cumsum([0, *map(len, stretches)]).tolist()
    hubs = [first + int(part.argmax()) for first, part in zip(firsts, stretches, strict=False)]
    for degrees in (outs, ins):
        hubs += np.argsort(-degrees, kind="stable")[: HUBS // 8].tolist()
    groups = [1 << HUBS + group for group in range(GROUPS)]
    below, above = (
        list(
            map(
                groups.__getitem__,
                (
                    inverse(DepthFirst(rows).preorder(np.arange(n))).astype(np.int64) * GROUPS // n
                ).tolist(),
            )
        )
        for rows in (graph, graph.backwards())
    )
    for bit, hub in enumerate(hubs):
        below[hub] |= 1 << bit
        above[n - 1 - hub] |= 1 << bit
    for bits, rows in ((below, graph), (above, graph.backwards())):
        for v, heads in _rows_backwards(rows):
            row = bits[v]
            for w in heads:
                row |= bits[w]
            bits[v] = row
    return _as_words(below, HUBS + GROUPS), _as_words(above[::-1], HUBS + GROUPS)


def window_bits(graph: Adjacency) -> Array:
    """Return for each vertex v a bit for each of v, v + 1... that it reaches."""
    rows, everything = [1] * graph.n, (1 << WINDOW) - 1
    for v, heads in _rows_backwards(graph.select(graph.heads - graph.tails() < WINDOW)):
        row = 1
        for w in heads:
            row |= rows[w] << w - v
        rows[v] = row & everything
    return _as_words(rows, WINDOW)


def _rows_backwards(graph: Adjacency) -> Iterator[tuple[int, list[int]]]:
    """Yield each vertex that has successors, with them. Python's integers then act as bit sets,
    at one small step an edge however deep the graph is."""
    for lo, hi in reversed(list(chunks(graph.indptr))):
        heads = graph.heads[graph.indptr[lo] : graph.indptr[hi]].tolist()
        inner = np.flatnonzero(graph.degrees[lo:hi])[::-1]
        bounds = ((graph.indptr[lo + inner + i] - graph.indptr[lo]).tolist() for i in (0, 1))
        yield from zip(
            (lo + inner).tolist(), map(heads.__getitem__, map(slice, *bounds)), strict=True
        )


def _as_words(rows: list[int], bits: int) -> Array:
    text = b"".join([row.to_bytes(bits // 8, "little") for row in rows])
    return np.frombuffer(text, "<i8").reshape(len(rows), bits // 64)
