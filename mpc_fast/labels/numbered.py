"""A graph with numbered vertices, before and after it is put in topological order."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, inverse
from mpc_fast.graph.order import in_order, short_cycle
from mpc_fast.labels import Labels
from mpc_ref.errors import CycleError


class Numbered(NamedTuple):
    """A graph whose vertices are numbered in the order in which the caller lists them.

    `parallel` gives the number of copies of each edge that a multigraph repeats.
    """

    labels: Labels
    graph: Adjacency
    parallel: Mapping[tuple[Any, Any], int] = {}

    def listing(self) -> Array:
        """Return the vertices as the caller lists them."""
        return np.arange(self.graph.n)

    def ordered(self) -> "Ordered":
        """Renumber the vertices in topological order, or raise `CycleError`."""
        if (result := in_order(self.graph)) is None:
            raise CycleError(self.labels.name(short_cycle(self.graph)))
        graph, order = result
        return Ordered(self.labels.pick(order), graph, order, self.parallel)


class Ordered(NamedTuple):
    """A graph whose vertices are numbered in topological order.

    Vertex v has the index order[v] in the caller's list. If `order` is None, that index is v.
    """

    labels: Labels
    graph: Adjacency
    order: Array | None = None
    parallel: Mapping[tuple[Any, Any], int] = {}

    def listing(self) -> Array:
        """Return the vertices as the caller lists them."""
        return np.arange(self.graph.n) if self.order is None else inverse(self.order)

    def numbered(self) -> Numbered:
        """Go back to the caller's numbering."""
        if self.order is None:
            return Numbered(self.labels, self.graph, self.parallel)
        listing = self.listing()
        return Numbered(self.labels.pick(listing), self.graph.renumbered(listing), self.parallel)

    def with_edges(self, graph: Adjacency) -> "Ordered":
        """Return a graph with the same vertices and labels, and these edges."""
        return Ordered(self.labels, graph, self.order)


class Labelled(ABC):
    """One of this package's own graph types, whose vertices are numbered already."""

    @abstractmethod
    def as_numbered(self) -> Numbered:
        """Return the graph numbered as the caller lists it."""

    @abstractmethod
    def as_ordered(self) -> Ordered:
        """Return the graph in topological order, or raise `CycleError`."""

    def own_form(self, subpath: list[Any]) -> list[Any]:
        """Return a subpath as this graph stores it. A GFA path may be given in either direction."""
        return subpath
