"""What the checkers need to know about a graph: what reaches what, and its best walks.

The solvers have searches of their own. These are separate on purpose, and rest only on SciPy, so
that one mistake of ours cannot both cause a wrong result and hide it.
"""

from bisect import bisect_right
from graphlib import TopologicalSorter
from typing import Any

import numpy as np

from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import Array, index_type, inverse, offsets_of
from mpc_ref.validation.claims import Exact

MAX_EXACT_FLOAT = 2**53  # A 64-bit float holds every whole number up to this one.


def reached_from(graph: Adjacency, roots: Array) -> Array:
    """Mark the roots and every vertex that they reach."""
    matrix = _with_root_above(graph.indptr, graph.heads, roots)
    is_reached = np.zeros(graph.n + 1, bool)
    is_reached[csgraph.breadth_first_order(matrix, graph.n, return_predecessors=False)] = True
    return is_reached[:-1]


def _with_root_above(
    indptr: Array, heads: Array, roots: Array, lengths: Array | None = None
) -> Any:
    """Return a graph as a matrix, with one more vertex that has an edge to each root."""
    size = len(heads) + len(roots)
    dtype = index_type(max(size, len(indptr)))
    rows = (
        np.concatenate([indptr, [size]], dtype=dtype),
        np.concatenate([heads, roots], dtype=dtype),
    )
    return as_matrix(*rows, lengths)


class Components:
    """The strong components of a graph, numbered in topological order.

    `of[v]` is the component of v. Edge `between[i]` leads from the component `tails[i]` to the
    later component `heads[i]`, and these edges are sorted by tail.
    """

    def __init__(self, graph: Adjacency) -> None:
        tails, heads = graph.tails(), graph.heads
        if (tails < heads).all():
            self.count, self.of = graph.n, np.arange(graph.n, dtype=heads.dtype)
            self.between, self.tails, self.heads = np.arange(graph.m), tails, heads
        else:
            self.count, self.of = _ordered_components(graph)
            tails, heads = self.of.take(tails), self.of.take(heads)
            between = np.flatnonzero(tails != heads)
            self.between = between.take(tails.take(between).argsort(kind="stable"))
            self.tails, self.heads = tails.take(self.between), heads.take(self.between)
        self.has_cycle = len(self.between) < graph.m

    def sources(self) -> Array:
        """Mark the vertices of the components that no edge enters."""
        return (np.bincount(self.heads, minlength=self.count) == 0).take(self.of)

    def sinks(self) -> Array:
        """Mark the vertices of the components that no edge leaves."""
        return (np.bincount(self.tails, minlength=self.count) == 0).take(self.of)

    def largest_value(
        self,
        of_component: Array,
        of_edge: Array,
        is_start: Array,
        is_end: Array,
        *,
        needs_edge: bool = False,
    ) -> Exact:
        """Return the largest value of a walk from a start to an end, or 0 if there is no such walk.

        A walk gains the value of each component that it enters, and of each edge between two.
        The values are int64, or Python's own numbers where that would not be exact.
        """
        can_start, can_end = (
            np.bincount(self.of[is_marked], minlength=self.count) > 0
            for is_marked in (is_start, is_end)
        )
        gains = of_edge.take(self.between) + of_component.take(self.heads)
        found = self._best_by_dijkstra(of_component, gains, np.flatnonzero(can_start))
        best, is_reached = found or self._best_by_loop(of_component, gains, can_start)
        if needs_edge:
            last_edges = np.flatnonzero(is_reached.take(self.tails) & can_end.take(self.heads))
            values = best.take(self.tails.take(last_edges)) + gains.take(last_edges)
        else:
            values = best[is_reached & can_end]
        return values.max(keepdims=True).tolist()[0] if len(values) else 0

    def _best_by_dijkstra(
        self, of_component: Array, gains: Array, starts: Array
    ) -> tuple[Array, Array] | None:
        """Return the best value of a walk to each component, and which of them are reached.

        This is a longest-path problem, which a potential turns into a shortest-path problem. Let
        potential[c] be the sum, over the components up to c, of the most that entering each can
        gain. An edge then has the length potential[head] - potential[tail] - gain, which is never
        negative, so Dijkstra's algorithm applies. Returns None if floats would not be exact.
        """
        if gains.dtype == object or not self.count:
            return None
        most_on_entry = of_component.clip(0)
        np.maximum.at(most_on_entry, self.heads, gains)
        potential = most_on_entry.cumsum()
        lengths = np.concatenate(
            [
                potential.take(self.heads) - potential.take(self.tails) - gains,
                potential.take(starts) - of_component.take(starts),
            ],
            dtype=np.float64,
        )
        indptr = offsets_of(np.bincount(self.tails, minlength=self.count))
        matrix = _with_root_above(indptr, self.heads, starts, lengths)
        distance = csgraph.dijkstra(matrix, indices=self.count)[:-1]
        is_reached = np.isfinite(distance)
        distance[~is_reached] = 0
        if distance.max() >= MAX_EXACT_FLOAT:
            return None
        return potential - distance.astype(np.int64), is_reached

    def _best_by_loop(
        self, of_component: Array, gains: Array, can_start: Array
    ) -> tuple[Array, Array]:
        """Return what `_best_by_dijkstra` does, using exact numbers and one pass over the edges."""
        best, is_reached = of_component.tolist(), can_start.tolist()
        edges = zip(self.tails.tolist(), self.heads.tolist(), gains.tolist(), strict=True)
        for tail, head, gain in edges:
            if is_reached[tail] and (not is_reached[head] or best[tail] + gain > best[head]):
                best[head], is_reached[head] = best[tail] + gain, True
        return np.array(best, object), np.array(is_reached, bool)


def _ordered_components(graph: Adjacency) -> tuple[int, Array]:
    """Return the number of strong components, and each vertex's one in topological order."""
    count, component_of = csgraph.connected_components(graph.matrix(), connection="strong")
    component_of = count - 1 - component_of
    tails, heads = component_of.repeat(graph.degrees), component_of.take(graph.heads)
    if (tails > heads).any():  # SciPy numbers them backwards today, but does not promise to.
        sorter = TopologicalSorter[int](dict.fromkeys(range(count), ()))
        for tail, head in np.column_stack([tails, heads])[tails != heads].tolist():
            sorter.add(head, tail)
        component_of = inverse(np.array(list(sorter.static_order()))).take(component_of)
    return count, component_of


def first_without_path(dag: Adjacency, tails: Array, heads: Array) -> int | None:
    """Return the first i such that no path leads from tails[i] to heads[i] in an ordered DAG.

    An edge or a spanning forest settles most pairs at once, and each of the rest gets a search.
    """
    unsure = np.flatnonzero(dag.find(tails, heads) < 0)
    if not len(unsure):
        return None
    entered, left = _tour_of_forest(dag)
    u, v = tails.take(unsure), heads.take(unsure)
    is_ancestor = (entered.take(u) < entered.take(v)) & (entered.take(v) < left.take(u))
    indptr, successors, enters, leaves = dag.indptr.data, dag.heads.data, entered.data, left.data

    def has_path(source: int, goal: int) -> bool:
        """Search from `source` for `goal` or a forest ancestor of it, skipping later vertices."""
        stack, seen = [source] if source < goal else [], {source}
        while stack:
            x = stack.pop()
            if enters[x] <= enters[goal] < leaves[x]:
                return True
            row_end = bisect_right(successors, goal, indptr[x], indptr[x + 1])
            ahead = [w for w in successors[indptr[x] : row_end] if w not in seen]
            seen.update(ahead)
            stack += ahead
        return False

    pairs = np.column_stack([unsure, u, v])[~is_ancestor].tolist()
    return next((index for index, source, goal in pairs if not has_path(source, goal)), None)


def _tour_of_forest(dag: Adjacency) -> tuple[Array, Array]:
    """Return the times at which an Euler tour of a spanning forest enters and leaves each vertex.

    A vertex's parent is its last predecessor, and that of a source is the root n. In the tour,
    node v enters v and node n + 1 + v leaves it. Each node has one next node, so that SciPy's
    search lists the whole tour.
    """
    n = dag.n
    parent = np.full(n, -1, dag.heads.dtype)
    np.maximum.at(parent, dag.heads, dag.tails())
    parent[parent < 0] = n
    children = parent.argsort(kind="stable")
    parents = parent.take(children)
    is_last_child = np.append(parents[1:] != parents[:-1], True)
    is_first_child = np.roll(is_last_child, 1)

    next_node = np.tile(np.arange(n + 1, 2 * n + 2, dtype=index_type(2 * n + 2)), 2)
    next_node[parents[is_first_child]] = children[is_first_child]
    next_node[n + 1 + children] = np.where(is_last_child, n + 1 + parents, np.roll(children, -1))
    matrix = as_matrix(np.arange(2 * n + 3, dtype=next_node.dtype), next_node)
    time_of = inverse(csgraph.breadth_first_order(matrix, n, return_predecessors=False))
    return time_of[:n], time_of[n + 1 : -1]
