"""Walks and searches of any depth, made by SciPy's compiled routines."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import (
    Array,
    Runs,
    index_type,
    inverse,
    offsets_of,
    ranges,
    run_starts,
)


def follow(next_of: Array, firsts: Array) -> Runs:
    """Walk from each first node in turn until the next one is one already walked.

    A node that points to itself ends its walk. A first node that was already walked gives
    no walk. O(len(next_of)), however long the walks are.
    """
    n, walks = len(next_of), len(firsts)
    if not walks:
        return Runs.join([])
    dtype = index_type(n + 2 * walks)
    if walks == 1:
        pointers = as_matrix(np.arange(n + 1, dtype=dtype), next_of.astype(dtype, copy=False))
        nodes = csgraph.breadth_first_order(pointers, firsts[0], return_predecessors=False)
        return Runs(nodes, np.array([0, len(nodes)]))
    # SciPy rescans a row after each child, so one root above all the walks would be
    # quadratic. Instead, helper n + i leads to walk i and then to the next helper.
    heads = np.empty(n + 2 * walks, dtype)
    heads[:n] = next_of
    heads[n::2] = firsts
    heads[n + 1 :: 2] = np.arange(n + 1, n + walks + 1)
    heads[-1] = n
    indptr = np.arange(n + walks + 1, dtype=dtype)
    indptr[n:] += np.arange(walks + 1, dtype=dtype)
    nodes = csgraph.depth_first_order(as_matrix(indptr, heads), n, return_predecessors=False)
    is_real = nodes < n
    helpers = np.flatnonzero(~is_real)
    offsets = np.append(helpers, len(nodes)) - np.arange(len(helpers) + 1)
    return Runs(nodes[is_real], offsets[run_starts(offsets)])


def follow_apart(next_of: Array, firsts: Array) -> Runs:
    """Like `follow`, but faster, for walks that never meet and end by pointing past the array.

    A breadth-first search is several times as fast as a depth-first one, and lists the walks'
    nodes in step. Between two steps at which some walk ends, that list is a matrix.
    """
    n, walks = len(next_of), len(firsts)
    dtype = index_type(n + walks)
    indptr = np.arange(n + 2, dtype=dtype)
    indptr[-1] = n + walks
    is_last = next_of >= n
    heads = np.concatenate([next_of, firsts], dtype=dtype)
    heads[np.flatnonzero(is_last)] = n
    order = csgraph.breadth_first_order(as_matrix(indptr, heads), n, return_predecessors=False)[1:]
    is_last = is_last.take(order)
    lasts = is_last.nonzero()[0]
    active, lengths, blocks, place, step = np.arange(walks), np.empty(walks, np.int64), [], 0, 0
    while count := len(active):
        steps = (int(lasts[walks - count]) - place) // count + 1
        end = place + steps * count
        blocks.append((active, step, order[place:end].reshape(steps, count)))
        place, step = end, step + steps
        lengths[active] = step
        active = active[~is_last[end - count : end]]
    offsets, values = offsets_of(lengths), np.empty_like(order)
    for active, step, block in blocks:
        values[offsets[active][:, None] + np.arange(step, step + len(block))] = block.T
    return Runs(values, offsets)


def reachable(graph: Adjacency, sources: Array) -> Array:
    """Mark the sources and all that they reach."""
    return _search_from(graph, sources) >= 0


def search_parents(graph: Adjacency, roots: Array) -> Array:
    """Return the vertex before each on a shortest way from a root; itself if there is none."""
    parent = _search_from(graph, roots)
    return np.where(
        (parent < 0) | (parent == graph.n), np.arange(graph.n, dtype=parent.dtype), parent
    )


def _search_from(graph: Adjacency, roots: Array) -> Array:
    dtype = index_type(graph.m + len(roots))
    indptr = np.concatenate([graph.indptr, [graph.m + len(roots)]], dtype=dtype)
    heads = np.concatenate([graph.heads, roots], dtype=dtype)
    return csgraph.breadth_first_order(as_matrix(indptr, heads), graph.n)[1][:-1]


def level_bounds(order: Array, parent: Array) -> Array:
    """Return where each level begins in a breadth-first order, and then its length.

    SciPy gives no distances. But parents come in the same order as their children, so a level
    ends with the last child of the level before.
    """
    place_of = np.empty(len(parent), np.intp)
    place_of[order] = np.arange(len(order))
    children = np.bincount(place_of.take(parent.take(order[1:])), minlength=len(order))
    next_bound = offsets_of(children) + 1
    return follow(next_bound, np.zeros(1, int)).values


def subtrees(parent: Array) -> tuple[Array, Array]:
    """Number a forest in preorder: v is first[v], and its subtree ends before end[v].

    A root's parent is n. One walk goes round the forest, entering v as node v and leaving it
    as node n + 1 + v.
    """
    n = len(parent)
    children = Adjacency.from_edges(n + 1, parent, np.arange(n))
    parents, eldest, youngest = children.row_ends
    next_of = np.tile(np.arange(n + 1, 2 * n + 2), 2)
    next_of[parents] = eldest
    next_of[n + 1 + children.heads[:-1]] = children.heads[1:]
    next_of[n + 1 + youngest] = n + 1 + parents
    tour = follow(next_of, np.array([n])).values
    entered_before = offsets_of(tour < n).take(inverse(tour))
    return entered_before[:n], entered_before[n + 1 : -1]


class DepthFirst:
    """Depth-first searches that try successors in ascending order, in linear time.

    SciPy rescans a row after each child, so long rows are cut into a chain of helper nodes;
    so is the list of roots.
    """

    ROW = 64

    def __init__(self, graph: Adjacency) -> None:
        n, row = graph.n, self.ROW
        pieces = np.maximum(-(-graph.degrees // row), 1)
        self.node_of = offsets_of(pieces)
        nodes = int(self.node_of[-1])
        degrees = np.full(nodes, row + 1)
        degrees[self.node_of[1:] - 1] = graph.degrees - (pieces - 1) * row
        helpers = ranges(self.node_of[:-1] + 1, pieces - 1)
        dtype = index_type(graph.m + 3 * nodes)
        self.indptr = np.concatenate(
            [offsets_of(degrees), np.zeros(n)], dtype=dtype, casting="unsafe"
        )
        self.heads = np.empty(self.indptr[nodes] + 2 * n, dtype)
        is_edge = np.ones(self.indptr[nodes], bool)
        is_edge[self.indptr[helpers] - 1] = False
        self.heads[: len(is_edge)][is_edge] = self.node_of.astype(dtype)[graph.heads]
        self.heads[self.indptr[helpers] - 1] = helpers
        self.vertex_of = np.full(nodes + n, -1, dtype)
        self.vertex_of[self.node_of[:-1]] = np.arange(n)
        self.indptr[nodes:] = len(is_edge) + 2 * np.arange(n + 1)
        self.heads[len(is_edge) + 1 :: 2] = np.arange(nodes + 1, nodes + n + 1)

    def preorder(self, roots: Array) -> Array:
        """Search from each root in turn, and return the vertices in the order of discovery."""
        order = self.vertex_of.take(self._search(roots, False))
        return order.compress(order >= 0)

    def first_roots(self, roots: Array) -> Array:
        """Return for each vertex the place of the first root that reaches it, or len(roots)."""
        nodes = self._search(roots, False)
        order = self.vertex_of.take(nodes)
        found = np.full(len(self.node_of) - 1, len(roots), nodes.dtype)
        places = (nodes >= self.node_of[-1]).cumsum(dtype=nodes.dtype) - 1
        found[order.compress(order >= 0)] = places.compress(order >= 0)
        return found

    def parents(self, roots: Array) -> Array:
        """Return each vertex's parent in a search that reaches them all; n for a root."""
        n = len(self.node_of) - 1
        _, parent = self._search(roots, True)
        owner = np.arange(n + 1).repeat(np.append(np.diff(self.node_of), n))
        return owner.take(parent.take(self.node_of[:-1]))

    def _search(self, roots: Array, with_parents: bool) -> Any:
        nodes = int(self.node_of[-1])
        first, end = self.indptr[nodes], self.indptr[nodes + len(roots)]
        self.heads[first:end:2] = self.node_of.take(roots)
        matrix = as_matrix(self.indptr[: nodes + len(roots) + 1], self.heads[:end])
        self.heads[end - 1] = nodes  # The last helper has no next one.
        found = csgraph.depth_first_order(matrix, nodes, return_predecessors=with_parents)
        self.heads[end - 1] = nodes + len(roots)
        return found


def ancestor_jumps(parent: Array) -> Iterator[tuple[Array, Array]]:
    """Do pointer jumping on a forest: yield nodes and their ancestors 1, 2, 4, ... levels up.

    A node is left out once it has reached its root. A root is its own parent. Nodes that lead
    into a cycle have no root, so the rounds stop after as many as the deepest tree could need.
    """
    above = parent.copy()
    climbing = np.flatnonzero(above != np.arange(len(above), dtype=above.dtype))
    for _ in range(len(above).bit_length() + 1):
        if not len(climbing):
            return
        ancestors = above.take(climbing)
        yield climbing, ancestors
        above[climbing] = further = above.take(ancestors)
        climbing = climbing.compress(further != ancestors)


def climb_to_roots(parent: Array, length: Array) -> tuple[Array, Array]:
    """Return each node's root, and the sum of the lengths on the way. A root has length 0."""
    root, total = parent.copy(), length.copy()
    for climbing, ancestors in ancestor_jumps(parent):
        total[climbing] += total.take(ancestors)
        root[climbing] = root.take(ancestors)
    return root, total
