"""A k-d tree of the places that have coordinates."""

import numpy as np
from numpy.random import Generator

from mpc_fast.fleets.trips.travel import GreatCircle
from mpc_fast.graph.arrays import Array, inverse

ROUNDING = 1e-15  # More than turning the axes can add to a distance.


class CellTree:
    """Level 0 is one cell of all the places, and cell c is divided into the cells 4c to 4c + 3.

    At level `depth`, no cell has two places. Each cell has the box around its places.
    """

    def __init__(self, circle: GreatCircle, random: Generator) -> None:
        self.circle, points = circle, np.array(circle.axes)
        count = points.shape[1]
        self.depth = ((count - 1).bit_length() + 1) // 2
        # Boxes are tightest if one axis points upwards. The other two are turned at random.
        turn = np.linalg.qr(np.c_[points.mean(axis=1), random.normal(size=(3, 2))])[0]
        self.points = points = np.einsum("ij,ik->jk", turn, points)
        order, self.boxes = np.arange(count), []
        for halvings in range(2 * self.depth + 1):
            cells = (np.arange(count) << halvings) // count
            starts = cells.searchsorted(np.arange(1 << halvings)).clip(max=count - 1)
            low, high = (f.reduceat(points, starts, axis=1) for f in (np.minimum, np.maximum))
            if halvings % 2 == 0:
                self.boxes.append((low, high))
            if halvings < 2 * self.depth:  # Sort each cell along its longest side.
                axes = (high - low).argmax(axis=0).take(cells)
                step = (2 * cells + points.ravel().take(axes * count + np.arange(count))).argsort()
                order, points = order.take(step), points.take(step, axis=1)
        self.leaf_of = cells.take(inverse(order))

    def cells(self, level: int) -> Array:
        """Return the cell of each place."""
        return self.leaf_of >> 2 * (self.depth - level)

    def least_drives(self, places: Array, level: int, cells: Array) -> Array:
        """Return for each place a time that no drive to its cell is shorter than."""
        squares = np.zeros(len(places))
        for axis, low, high in zip(self.points, *self.boxes[level], strict=True):
            at = axis.take(places)
            squares += np.maximum(np.maximum(low.take(cells) - at, at - high.take(cells)), 0) ** 2
        return self.circle.along_chords(np.maximum(np.sqrt(squares) - ROUNDING, 0))

    def widths(self, level: int) -> Array:
        """Return the drive along the diagonal of each cell."""
        low, high = self.boxes[level]
        return self.circle.along_chords(np.linalg.norm(high - low, axis=0))
