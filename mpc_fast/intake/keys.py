"""The keys that tell the parallel edges of a multigraph apart."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, offsets_of
from mpc_fast.intake.libraries import is_networkx
from mpc_fast.labels.numbered import Numbered, Ordered


class Keys(NamedTuple):
    """The keys of a multigraph's edges.

    `graph` has one edge for each set of parallel edges. Run e of `copies` holds the keys of the
    parallel edges that edge e stands for.
    """

    graph: Adjacency
    copies: Runs

    def along(self, walks: Runs) -> Runs:
        """Return a key for each step of the walks. Repeated steps use parallel edges in turn."""
        edges = self.graph.edges_along(walks)
        order, turn = edges.argsort(kind="stable"), np.empty(len(edges), np.int64)
        counts = np.bincount(edges)
        turn[order] = np.arange(len(edges)) - offsets_of(counts)[:-1].repeat(counts)
        places = self.copies.offsets.take(edges) + turn % self.copies.lengths.take(edges)
        return Runs(self.copies.values.take(places), walks.offsets - np.arange(walks.size + 1))


def keys_of(graph: Any, given: Numbered | Ordered) -> Keys | None:
    """Return the keys of a multigraph's edges, or None if the graph is not a multigraph.

    They are NetworkX's keys, or the edge names in a file, or else the numbers 0, 1, ...
    """
    named: Mapping[Any, Sequence[Any]] | None = getattr(graph, "edge_names", None)
    if is_networkx(graph) and graph.is_multigraph():
        named = {(u, v): keys for u, row in graph.adjacency() for v, keys in row.items()}
    if named is None and not given.parallel:
        return None
    edges = given.labels.name_pairs(given.graph.tails(), given.graph.heads)
    keys = [named[edge] if named else range(given.parallel.get(edge, 1)) for edge in edges]
    offsets = offsets_of(np.fromiter(map(len, keys), np.int64))
    values: Array = np.fromiter(chain.from_iterable(keys), object, offsets[-1])
    return Keys(given.graph, Runs(values, offsets))
