"""Estimate how Graphviz will lay out a graph: to choose a direction, and to bound the work.

Graphviz puts the vertices in layers, and routes each arrow through one point in every layer
that it crosses. Its running time grows quickly with the number of those points.
"""

from typing import NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, inverse
from mpc_fast.graph.longest_paths import best_gains
from mpc_fast.graph.order import in_order
from mpc_fast.graph.traverse import DepthFirst

# Sizes are in points, for the 12-point font of the nodes.
NODE_GAP, LAYER_GAP, MAX_LAYER_GAP = 14, 32, 300
_CHARACTER_WIDTH, _LINE_HEIGHT, _PADDING = 7, 15, 18
_SCREEN_HEIGHT, _SCREEN_SHAPE = 600, 1.6  # The shape is the width over the height.


class Arrangement(NamedTuple):
    """The direction is "LR" (left to right) or "TB" (top to bottom). The gap is in points."""

    direction: str
    layer_gap: float


class Layers(NamedTuple):
    """The layer of each vertex, and the first and the last layer of each arrow."""

    of_vertex: Array
    of_arrow_start: Array
    of_arrow_end: Array

    @classmethod
    def of(cls, vertex_count: int, tails: Array, heads: Array) -> "Layers":
        """Put each vertex in the layer of its longest distance to a sink."""
        layer_of = np.zeros(vertex_count, np.int64)
        if len(tails):
            graph, order = _without_cycles(Adjacency.from_edges(vertex_count, tails, heads))
            layer_of[order] = best_gains(graph)(np.ones(vertex_count, bool))[0] - 1
        return cls(layer_of, *np.sort([layer_of[tails], layer_of[heads]], axis=0))

    @property
    def total_arrow_length(self) -> int:
        """The number of layers that the arrows cross, in all."""
        return int((self.of_arrow_end - self.of_arrow_start).sum())

    def arrangement(self, captions: list[str]) -> Arrangement:
        """Choose the direction that fits a screen better, and the gap between the layers."""
        if not captions:
            return Arrangement("LR", LAYER_GAP)
        lines = [caption.split("\n") for caption in captions]
        widths = _CHARACTER_WIDTH * np.array([max(map(len, each)) for each in lines]) + _PADDING
        heights = _LINE_HEIGHT * np.array(list(map(len, lines))) + _PADDING
        across_width, across_height = self._extent(widths, heights)
        down_height, down_width = self._extent(heights, widths)
        across_size = max(across_width / _SCREEN_SHAPE, across_height)
        down_size = max(down_width / _SCREEN_SHAPE, down_height)
        is_across = across_size <= max(down_size, _SCREEN_HEIGHT)
        # Between broad layers that are close together, the arrows would run along each other.
        breadth = across_height if is_across else down_width
        gap = breadth / (8 * (self.of_vertex.max() + 1))
        return Arrangement("LR" if is_across else "TB", min(max(gap, LAYER_GAP), MAX_LAYER_GAP))

    def _extent(self, along: Array, across: Array) -> tuple[float, float]:
        """Return the picture's size along the arrows and across them, given that of each node."""
        count = int(self.of_vertex.max()) + 1
        thickness = np.zeros(count)
        np.maximum.at(thickness, self.of_vertex, along)
        started = np.bincount(self.of_arrow_start, minlength=count).cumsum()
        ended = np.bincount(self.of_arrow_end, minlength=count).cumsum()
        breadth = np.bincount(self.of_vertex, across + NODE_GAP) + NODE_GAP * (started - ended)
        return float((thickness + LAYER_GAP).sum()), float(breadth.max())


def _without_cycles(graph: Adjacency) -> tuple[Adjacency, Array]:
    """Return a graph numbered in topological order, and that order.

    If it has cycles, edges are reversed to follow a depth-first search, much as Graphviz does.
    """
    if (ordered := in_order(graph)) is not None:
        return ordered[0], np.arange(graph.n) if ordered[1] is None else ordered[1]
    order = DepthFirst(graph).preorder(np.arange(graph.n))
    place_of = inverse(order)
    tails, heads = np.sort([place_of[graph.tails()], place_of[graph.heads]], axis=0)
    return Adjacency.from_edges(graph.n, tails[tails < heads], heads[tails < heads]), order
