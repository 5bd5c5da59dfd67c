"""The index for graphs that are both deep and wide: tests in constant time, and then searches.

The queries that the tests leave open are searched together. Each first closes in greedily, which
finds most paths. The rest search from both ends, and every vertex found is tested in turn.
"""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Self

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, chunks, distinct, offsets_of
from mpc_fast.reach import hints
from mpc_fast.reach.frontiers import MOST_EDGES, Searches
from mpc_fast.reach.levels import Levels

BATCH = 1 << 13  # Queries whose labels stay in cache.
GREEDY_STEPS = 24
_VERTEX = 2**32 - 1


@dataclass(frozen=True)
class Sketch:
    """A graph in topological order with its hints. Vertex v of a query is number_of[v]."""

    indptr: Array
    heads: Array
    marks: Array
    below: Array
    above: Array
    window: Array
    number_of: Array

    @classmethod
    def build(cls, graph: Adjacency, levels: Levels) -> Self:
        """Label the vertices, in linear time."""
        columns, rows = graph.transpose(), (graph.indptr.copy(), graph.heads.copy())
        labels = hints.marks_of(graph, columns, levels), *hints.hub_bits(graph, columns)
        return cls(
            *rows, *labels, hints.window_bits(graph), np.arange(graph.n, dtype=rows[1].dtype)
        )

    @cached_property
    def _sides(self) -> tuple[Adjacency, Adjacency]:
        graph = Adjacency(self.indptr, self.heads)
        return graph, graph.transpose()

    def reaches(self, tails: Array, heads: Array) -> Array:
        """Answer each query."""
        pairs = np.array([self.number_of.take(tails), self.number_of.take(heads)])
        answers, unsure = self._test(*pairs)
        answers[unsure] = is_joined = self._close_in(pairs[:, unsure])
        if len(unsure := unsure[~is_joined]):
            searches = [Searches(side) for side in self._sides]
            waiting = np.array_split(unsure, 1 + len(unsure) // BATCH)
            while waiting:
                if (found := self._search(pairs[:, (part := waiting.pop())], searches)) is None:
                    waiting += np.array_split(part, 2)
                else:
                    answers[part] = found
        return answers

    def reaches_one(self, u: int, v: int) -> bool:
        """Answer one query."""
        return bool(self.reaches(np.array([u]), np.array([v]))[0])

    def _test(self, tails: Array, heads: Array) -> tuple[Array, Array]:
        """Return which pairs are surely joined, and the places of those that are still open."""
        answers, spans = np.zeros(len(tails), bool), heads - tails
        near = np.flatnonzero((spans >= 0) & (spans < 64 * self.window.shape[1]))
        bits = spans.take(near)
        answers[near] = self.window[tails.take(near), bits >> 6] >> (bits & 63) & 1
        far, unsure = np.flatnonzero(spans >= 64 * self.window.shape[1]), [near[:0]]
        for lo in range(0, len(far), BATCH):
            places = far[lo : lo + BATCH]
            u, v = (self.marks.take(ends.take(places), 0) for ends in (tails, heads))
            is_yes = (v[:, 8] <= u[:, 4]) & (u[:, 4] <= v[:, 10])
            is_yes |= (v[:, 9] <= u[:, 5]) & (u[:, 5] <= v[:, 11])
            answers[places] = is_yes
            is_no = _any(u[:, :8] > v[:, :8]) | (u[:, 1] == v[:, 1]) | (u[:, 2] == v[:, 2])
            places = places.compress(~(is_yes | is_no))
            u, v = tails.take(places), heads.take(places)
            below, above = self.below.take(u, 0), self.above.take(v, 0)
            answers[places] = is_yes = _any((below & above != 0)[:, : hints.HUBS // 64])
            is_no = _any((self.below.take(v, 0) & ~below) | (self.above.take(u, 0) & ~above) != 0)
            unsure.append(places.compress(~(is_yes | is_no)))
        return answers, np.concatenate(unsure)

    def _close_in(self, pairs: Array) -> Array:
        """Move the end with fewer edges to one neighbour that is still open, again and again."""
        is_joined, active = np.zeros(pairs.shape[1], bool), np.arange(pairs.shape[1])
        for _ in range(GREEDY_STEPS):
            outs, ins = (
                side.degrees.take(ends.take(active))
                for side, ends in zip(self._sides, pairs, strict=True)
            )
            moved = [active[:0]]
            for end, queries in enumerate((active[outs <= ins], active[outs > ins])):
                side = self._sides[end]
                for lo, hi in chunks(offsets_of(side.degrees.take(pairs[end].take(queries)))):
                    vertices = pairs[end].take(queries[lo:hi])
                    owners = queries[lo:hi].repeat(side.degrees.take(vertices))
                    found = side.heads.take(side.edges_from(vertices))
                    is_yes, unsure = self._test(
                        *(found, pairs[1 - end].take(owners))[:: 1 - 2 * end]
                    )
                    is_joined[owners.compress(is_yes)] = True
                    unsure = unsure[
                        :: 1 - 2 * end
                    ]  # The last one written is the nearest to the goal.
                    pairs[end, owners.take(unsure)] = found.take(unsure)
                    moved.append(distinct(owners.take(unsure)))
            active = np.concatenate(moved)
            if not len(active := active.compress(~is_joined.take(active))):
                break
        return is_joined

    def _search(self, pairs: Array, searches: list[Searches]) -> Array | None:
        """Advance each query's cheaper frontier until the two meet or one is empty.

        Returns None if several queries together take too much memory.
        """
        count, scanned = pairs.shape[1], 0
        is_joined, is_open = np.zeros(count, bool), np.ones(count, bool)
        keys = [np.arange(count) << 32 | ends for ends in pairs]  # Query and vertex, ascending.
        for each in searches:
            each.restart(1000 * count)
        while is_open.any():
            costs = [
                np.bincount(k >> 32, side.degrees.take(k & _VERTEX), count)
                for k, side in zip(keys, self._sides, strict=True)
            ]
            if (scanned := scanned + np.minimum(*costs).sum()) > MOST_EDGES and count > 1:
                return None
            for end, is_turn in enumerate((costs[0] <= costs[1], costs[0] > costs[1])):
                goes = is_turn.take(keys[end] >> 32)
                if not len(going := keys[end].compress(goes)):
                    continue
                new = searches[end].advance(
                    Adjacency.from_sorted(count, going >> 32, going & _VERTEX)
                )
                owners = new.tails().astype(np.int64)
                is_yes, unsure = self._test(
                    *(new.heads, pairs[1 - end].take(owners))[:: 1 - 2 * end]
                )
                found, others = owners.take(unsure) << 32 | new.heads.take(unsure), keys[1 - end]
                is_joined[owners.compress(is_yes)] = True
                is_joined[
                    found[others.take(others.searchsorted(found), mode="clip") == found] >> 32
                ] = True
                is_open &= ~is_turn | (np.bincount(found >> 32, minlength=count) > 0)
                keys[end] = np.sort(
                    np.concatenate([keys[end].compress(~goes), found]), kind="stable"
                )
            is_open &= ~is_joined
            keys = [each.compress(is_open.take(each >> 32)) for each in keys]
        return is_joined

    def renumbered(self, order: Array) -> Self:
        """Return the same graph, with order[v] as vertex v of a query."""
        return replace(self, number_of=self.number_of[order])

    def is_sound(self, n: int) -> bool:
        """Tell whether arrays from a file fit together, so that no query reads astray."""
        shapes = self.marks.shape, self.below.shape, self.above.shape, self.window.shape[:-1]
        is_fit = shapes == ((n, 12), (n, 8), (n, 8), (n,))
        return is_fit and is_sound_graph(self.indptr, self.heads, self.number_of, n)


def is_sound_graph(indptr: Array, heads: Array, number_of: Array, n: int) -> bool:
    """Do the same for the graph alone."""
    if (indptr.shape, number_of.shape) != ((n + 1,), (n,)) or heads.shape != (indptr[-1],):
        return False
    in_range = all(((part >= 0) & (part < n)).all() for part in (heads, number_of))
    return in_range and indptr[0] == 0 and bool((np.diff(indptr) >= 0).all())


def _any(rows: Array) -> Array:
    """Tell which rows of eight truth values hold a true one, by reading each as one word."""
    return reduce(np.bitwise_or, rows.view(np.uint64).T) != 0
