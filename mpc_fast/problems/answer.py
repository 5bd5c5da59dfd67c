"""A problem's input and its answer, in vertex numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, offsets_of


class Instance(NamedTuple):
    """A graph, and the demands of its vertices or, for a cover of edges, of its edges.

    Walks may also have vertices marked as starts and as ends, and subpaths.
    """

    graph: Adjacency
    demand: Array
    is_start: Array | None = None
    is_end: Array | None = None
    subpaths: Runs = Runs.join([])

    @staticmethod
    def side_by_side(parts: Sequence["Instance"]) -> "Instance":
        """Return the disjoint union."""
        if len(parts) == 1:
            return parts[0]
        graphs, demands, is_start, is_end, subpaths = zip(*parts, strict=True)
        firsts = offsets_of(np.array([graph.n for graph in graphs])).tolist()
        moved = zip(subpaths, firsts, strict=False)
        return Instance(
            Adjacency.side_by_side(graphs),
            np.concatenate(demands),
            None if is_start[0] is None else np.concatenate(is_start),
            None if is_end[0] is None else np.concatenate(is_end),
            Runs.join(
                [Runs(runs.values + first, runs.offsets) for runs, first in moved if runs.size]
            ),
        )


class Answer(NamedTuple):
    """A cover in numbers. Each member of the proof is a vertex, an edge or a subpath."""

    walks: Runs
    proof: Runs

    def sorted_by(self, place_of: Array | None) -> "Answer":
        """Sort the walks and the proof by the places of their first vertices."""
        if place_of is None:
            return self
        return Answer(*(runs.pick(place_of[runs.firsts].argsort(kind="stable")) for runs in self))
