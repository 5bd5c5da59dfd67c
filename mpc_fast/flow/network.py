"""The residual graph of a flow, in arrays whose shape never changes (Section 2.1).

The paper searches from the start of a path back to the end of another. Here the same arcs
are read the other way round: each path end is a unit of *excess* at v_out, each start a
unit of *deficit* at v_in, and moving excess onto a deficit joins two paths into one.
"""

from typing import Self

import numpy as np

from mpc_fast.flow.flow import Cut, loads
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import Array, index_type, inverse, ranges

MAX_LEVELS = 1024  # Searches tell this many distances apart; see `Network.search`.


class Network:
    """A residual network of unbounded links between left nodes 0..n-1 and right nodes n..2n-1.

    A link is a pair of opposite arcs, each the other's `twin`. The `residual` capacities of two
    twins add up to `unbounded`, so that of the arc against a link is the link's flow. Arc j is link
    j as seen from its left node, and the arcs of node x are first[x]..first[x + 1] - 1. A negative
    `excess` is a deficit.
    """

    def __init__(self, links: Adjacency, residual: Array, excess: Array) -> None:
        n, m = links.n, links.m
        dtype = index_type(2 * m + 2 * n + MAX_LEVELS + 1)
        columns, link_of = links.transpose_with(np.arange(m, dtype=dtype))
        self.n, self.links, self.excess = n, links, excess
        self.unbounded = int(np.iinfo(residual.dtype).max)
        self.first = np.concatenate([links.indptr[:-1], columns.indptr], dtype=dtype)
        self.first[n:] += m
        self.degree = np.concatenate([links.degrees, columns.degrees])
        self.head = np.concatenate([links.heads, columns.heads], dtype=dtype)
        self.head[:m] += n
        self.twin = np.concatenate([inverse(link_of) + m, link_of])
        self.residual = np.concatenate([residual, self.unbounded - residual.take(link_of)])
        self.prepare_searches()

    def prepare_searches(self) -> None:
        """Build the arrays that `search` uses, once the arcs and their capacities are set."""
        n, m, dtype = self.n, len(self.head) // 2, self.head.dtype
        # A saturated arc leads to this extra node instead, so no array is ever rebuilt.
        self.nowhere = 2 * n + MAX_LEVELS
        self._search_indptr = np.concatenate(
            [self.first, np.arange(2 * m + 1, 2 * m + MAX_LEVELS + 2)], dtype=dtype
        )
        # Each has space for the markers and the roots of a search, after the arcs.
        self._forwards, self._backwards = np.empty((2, 2 * m + MAX_LEVELS + 1 + 2 * n), dtype)
        for heads in (self._forwards, self._backwards):
            heads[2 * m : 2 * m + MAX_LEVELS] = np.arange(2 * n + 1, self.nowhere + 1)
            heads[2 * m + MAX_LEVELS] = 2 * n
        self.leads_to, self.comes_from = self._forwards[: 2 * m], self._backwards[: 2 * m]
        self.is_mirrored = False
        self.refresh()

    def refresh(self, is_usable: Array | None = None) -> None:
        """Derive from `residual` where each arc leads, and where its twin comes from.

        `is_usable` may close some links, by marking only the arcs of the others.
        """
        for target, closed in ((self.leads_to, 0), (self.comes_from, self.unbounded)):
            is_open = self.residual != closed
            self._close_others(is_open if is_usable is None else is_open & is_usable, target)

    def _close_others(self, is_open: Array, heads: Array) -> None:
        """Write the head of each open arc, and `nowhere` for the others."""
        # Arithmetic is several times as fast as np.where on so irregular a mask.
        heads = np.subtract(self.head, self.nowhere, out=heads[: len(is_open)])
        heads *= is_open
        heads += self.nowhere

    def mirror(self) -> None:
        """Swap excess with deficit, and each arc with its twin, so that the deficits move."""
        np.negative(self.excess, out=self.excess)
        np.subtract(self.unbounded, self.residual, out=self.residual)
        self._forwards, self._backwards = self._backwards, self._forwards
        self.leads_to, self.comes_from = self.comes_from, self.leads_to
        self.is_mirrored = not self.is_mirrored

    def arcs_of(self, nodes: Array) -> Array:
        """Return the arcs that leave these nodes, in their order."""
        return ranges(self.first.take(nodes), self.degree.take(nodes))

    def arcs_between(self, tails: Array, heads: Array) -> Array:
        """Return the one arc from each tail to its head."""
        arcs = self.arcs_of(tails)
        return arcs.compress(self.head.take(arcs) == heads.repeat(self.degree.take(tails)))

    def send(self, arcs: Array, amounts: Array, tails: Array | None = None) -> Array:
        """Move positive amounts of excess along distinct arcs, and return their heads."""
        twins = self.twin.take(arcs).astype(np.intp)
        heads = self.head.take(arcs)
        tails = self.head.take(twins) if tails is None else tails
        self.residual[twins] += amounts
        self.residual[arcs] = residual = self.residual.take(arcs) - amounts
        self.leads_to[twins] = tails
        self.comes_from[arcs] = heads
        full = (residual == 0).nonzero()[0]
        self.leads_to[arcs.take(full)] = self.comes_from[twins.take(full)] = self.nowhere
        np.subtract.at(self.excess, tails, amounts)
        np.add.at(self.excess, heads, amounts)
        return heads

    def search(self, deficits: Array, least_capacity: int = 1) -> tuple[Array, Array]:
        """Search breadth first, against the arcs, from all these nodes at once.

        Returns the nodes in the order found, and the next node on each one's shortest way
        to a deficit (negative where there is none). SciPy gives no distances, so a chain of
        MAX_LEVELS marker nodes, numbered from 2n, is searched too: one opens each level.
        Only arcs with a residual capacity of at least `least_capacity` are used.
        """
        heads = self._backwards
        if least_capacity > 1:
            heads = heads.copy()
            self._close_others(self.residual <= self.unbounded - least_capacity, heads)
        start = len(self.head) + MAX_LEVELS + 1
        heads[start : start + len(deficits)] = deficits
        self._search_indptr[-1] = start + len(deficits)
        graph = as_matrix(self._search_indptr, heads[: start + len(deficits)])
        order, parent = csgraph.breadth_first_order(graph, self.nowhere)
        return order[1:], parent


class CoverNetwork(Network):
    """The network of a path cover: v_out is node v, and v_in is node n + v.

    Each edge links u_out to v_in. Each vertex has a *bypass* from v_in to v_out, which
    carries the paths beyond its demand; it is the first arc of v_out and the last of v_in.
    """

    is_edge: Array

    @classmethod
    def of(cls, graph: Adjacency, units: Array, demand: Array, *, disjoint: bool = False) -> Self:
        """Build the network of a flow; `disjoint` leaves the bypasses out."""
        through, starts, ends = loads(graph, units, demand)
        residual = np.iinfo(demand.dtype).max - units.astype(demand.dtype, copy=False)
        links = graph
        is_edge = np.ones(graph.m + (0 if disjoint else graph.n), bool)
        if not disjoint:
            bypasses = graph.indptr[:-1] + np.arange(graph.n)
            is_edge[bypasses] = False
            heads = _interleave(graph.heads, np.arange(graph.n), is_edge, bypasses)
            links = Adjacency.from_degrees(graph.degrees + 1, heads)
            residual = _interleave(residual, through - demand, is_edge, bypasses)
        network = cls(links, residual, np.concatenate([ends, -starts]))
        network.is_edge = is_edge
        return network

    def cut(self) -> Cut:
        """Return the cut of a flow that is minimum."""
        _, parent = self.search(np.flatnonzero(self.excess < 0))
        return Cut(parent[: self.n] >= 0, parent[self.n : 2 * self.n] >= 0)

    def units(self) -> Array:
        """Return the flow on each edge of the graph."""
        return self.unbounded - self.residual[: self.links.m].compress(self.is_edge)


def _interleave(of_edges: Array, of_vertices: Array, is_edge: Array, bypasses: Array) -> Array:
    of_links = np.empty(len(is_edge), of_edges.dtype)
    of_links[is_edge] = of_edges
    of_links[bypasses] = of_vertices
    return of_links
