"""The longest paths from and to each vertex, which rule out many pairs and bound the width."""

from typing import NamedTuple, Self

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.graph.longest_paths import best_gains


class Levels(NamedTuple):
    """Four arrays, indexed by vertex.

    `height` is the number of vertices on a longest path that starts at the vertex, and `after` is
    the next vertex on that path. `depth` and `before` are the same for a path that ends there.
    """

    height: Array
    after: Array
    depth: Array
    before: Array

    @classmethod
    def of(cls, graph: Adjacency) -> Self:
        """Compute the levels of a graph in topological order."""
        every_vertex = np.ones(graph.n, bool)
        (height, after), (depth, before) = (
            best_gains(side)(every_vertex) for side in (graph, graph.backwards())
        )
        return cls(height, after, depth[::-1].copy(), graph.n - 1 - before[::-1])

    def least_width(self) -> int:
        """Bound the width from below: the vertices of one height or depth are an antichain."""
        return max(int(np.bincount(level).max(initial=0)) for level in (self.height, self.depth))

    def rising(self) -> Array:
        """Return three rows that increase along every edge: position, negated height, depth."""
        return np.array([np.arange(len(self.height)), -self.height, self.depth], np.int32)
