"""A problem's input and its answer, in vertex numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs


class Instance(NamedTuple):
    """A graph, and the demands of its vertices or, for a cover of edges, of its edges."""

    graph: Adjacency
    demand: Array

    @staticmethod
    def side_by_side(parts: Sequence["Instance"]) -> "Instance":
        """Return the disjoint union."""
        if len(parts) == 1:
            return parts[0]
        graph = Adjacency.side_by_side([part.graph for part in parts])
        return Instance(graph, np.concatenate([part.demand for part in parts]))


class Answer(NamedTuple):
    """A cover in numbers. The proof lists vertices, or edges as the rows of an (m, 2) array."""

    walks: Runs
    proof: Array

    def sorted_by(self, place_of: Array | None) -> "Answer":
        """Sort the walks and the proof by the places of their first vertices."""
        if place_of is None:
            return self
        walk_order = place_of[self.walk_starts()].argsort(kind="stable")
        proof_order = place_of[self.proof_starts()].argsort(kind="stable")
        return Answer(self.walks.pick(walk_order), self.proof[proof_order])

    def walk_starts(self) -> Array:
        """Return the first vertex of each walk."""
        return self.walks.values[self.walks.offsets[:-1]]

    def proof_starts(self) -> Array:
        """Return the proof's vertices, or the tails of its edges."""
        return self.proof if self.proof.ndim == 1 else self.proof[:, 0]
