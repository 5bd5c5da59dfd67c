"""Turn the paths of a result into vertex and edge numbers, and check that the graph has them."""

from collections.abc import Callable, Hashable
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from mpc_fast.checks.cover_labels import edges_along, numbered_walks
from mpc_fast.checks.graph import Components
from mpc_fast.graph.arrays import Array, Runs, sum_by
from mpc_fast.intake.keys import Keys, keys_of
from mpc_fast.intake.routes import marked
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_ref.validation import faults


class Routes:
    """Paths or walks that are known to follow the edges of their graph.

    `steps` has the edge that each step takes. The parallel copies of all edges are numbered in
    one sequence, in which those of edge e are keys.copies.offsets[e] and onwards.
    """

    def __init__(self, graph: Any, given: Numbered | Ordered, named_walks: Any) -> None:
        self.original, self.given = graph, given
        self.walks = numbered_walks(given, named_walks)
        self.steps = edges_along(given, self.walks)
        self.counts: Array | None = None  # How often each is taken, unless all are taken once.

    @property
    def width(self) -> int:
        """The number of paths or walks, with every copy counted."""
        return self.walks.size if self.counts is None else int(self.counts.sum())

    def vertex_visits(self) -> Array:
        """Return how often each vertex is visited."""
        return self._tally(self.walks.values, self.walks.lengths, self.given.graph.n)

    def edge_visits(self) -> Array:
        """Return how often each edge is taken."""
        return self._tally(self.steps, self.walks.lengths - 1, self.given.graph.m)

    def _tally(self, items: Array, lengths: Array, size: int) -> Array:
        if self.counts is None:
            return np.bincount(items, minlength=size)
        return sum_by(items, self.counts.repeat(lengths), size)

    @cached_property
    def own_keys(self) -> Keys | None:
        """The keys of the parallel edges, or None unless the graph is a multigraph."""
        return keys_of(self.original, self.given)

    @cached_property
    def keys(self) -> Keys:
        """The keys of the parallel edges. Outside a multigraph, each edge has the one key 0."""
        graph = self.given.graph
        return self.own_keys or Keys(graph, Runs.of_rows(np.zeros(graph.m, int)))

    @cached_property
    def components(self) -> Components:
        """The strong components of the graph."""
        return Components(self.given.graph)

    def name_edge(self, edge: int) -> tuple[Any, Any]:
        """Return an edge as a pair of labels."""
        graph = self.given.graph
        tail = graph.indptr.searchsorted(edge, "right") - 1
        return self.given.labels.name_one(tail), self.given.labels.name_one(graph.heads[edge])

    def name_copy(self, copy: int) -> tuple[Any, ...]:
        """Return one parallel edge as the caller knows it, with its key in a multigraph."""
        pair = self.name_edge(int(self.keys.copies.offsets.searchsorted(copy, "right")) - 1)
        return (*pair, self.keys.copies.values[copy]) if self.own_keys else pair

    def find_copies(self, edges: Array, keys: Any) -> Array:
        """Return the number of the copy of each edge that has the given key, or -1."""
        copies = self.keys.copies
        known = zip(copies.owners().tolist(), copies.values.tolist(), strict=True)
        number_of = {copy: number for number, copy in enumerate(known)}
        wanted = zip(edges.tolist(), keys, strict=True)
        found = (number_of.get(x, -1) if isinstance(x[1], Hashable) else -1 for x in wanted)
        return np.fromiter(found, np.int64, len(edges))

    def copies_taken(self, keys: Any) -> Array:
        """Return the parallel edge that each step takes, by the keys of a result."""
        key_counts = np.fromiter(map(len, keys), np.int64)
        common = min(len(key_counts), self.walks.size)
        if len(wrong := np.flatnonzero(key_counts[:common] != self.walks.lengths[:common] - 1)):
            raise faults.false_keys(int(wrong[0]))
        if len(key_counts) != self.walks.size:
            raise faults.false_keys(common)
        copies = self.find_copies(self.steps, chain.from_iterable(keys))
        if copies.min(initial=0) < 0:
            raise faults.false_keys(int(key_counts.cumsum().searchsorted(copies.argmin(), "right")))
        return copies

    def allowed_ends(self, result: Any) -> tuple[Array, Array]:
        """Mark the vertices where the walks of a result may start, and those where they may end."""
        starts, ends = getattr(result, "starts", None), getattr(result, "ends", None)
        is_start = None if starts is None else marked(self.given, list(starts), "start")
        is_end = None if ends is None else marked(self.given, list(ends), "end")
        return (
            self.components.sources() if is_start is None else is_start,
            self.components.sinks() if is_end is None else is_end,
        )

    def check_ends(
        self,
        is_start: Array,
        is_end: Array,
        fault: Callable[[int, str, object], Exception] = faults.wrong_end,
    ) -> None:
        """Check that every walk runs from a start to an end."""
        for what, vertices, is_allowed in (
            ("start", self.walks.firsts, is_start),
            ("end", self.walks.lasts, is_end),
        ):
            if len(wrong := np.flatnonzero(~is_allowed.take(vertices))):
                raise fault(int(wrong[0]), what, self.given.labels.name_one(vertices[wrong[0]]))


def check_visits(
    what: str, visits: Array, demand: Array, name: Callable[[int], Any], *, disjoint: bool = False
) -> None:
    """Check the number of visits to each "vertex" or "edge" against its demand."""
    if (is_short := visits < demand).any():
        item = int(is_short.argmax())
        raise faults.missed(what, name(item), int(visits[item]), int(demand[item]))
    if disjoint and visits.max(initial=0) > 1:
        raise faults.not_disjoint(what, name(int((visits > 1).argmax())))
