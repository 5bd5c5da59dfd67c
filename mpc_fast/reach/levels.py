"""Longest paths from and to each vertex: the first thing that reachability asks of a graph."""

from typing import NamedTuple, Self

import numpy as np

from mpc_fast.flow.gains import best_gains
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array


class Levels(NamedTuple):
    """The vertices on a longest path from each vertex and to it, and its neighbours on those."""

    height: Array
    after: Array
    depth: Array
    before: Array

    @classmethod
    def of(cls, graph: Adjacency) -> Self:
        """Measure a graph in topological order."""
        everyone = np.ones(graph.n, bool)
        (height, after), (depth, before) = (
            best_gains(side)(everyone) for side in (graph, graph.backwards())
        )
        return cls(height, after, depth[::-1].copy(), graph.n - 1 - before[::-1])

    def least_width(self) -> int:
        """Return the size of the largest level; the vertices of one level are an antichain."""
        return max(int(np.bincount(level).max(initial=0)) for level in (self.height, self.depth))

    def rising(self) -> Array:
        """Return three rows of numbers, each of which grows along every edge."""
        return np.array([np.arange(len(self.height)), -self.height, self.depth], np.int32)
