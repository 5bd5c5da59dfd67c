"""Cut a deep graph into shallow windows, one of which holds a heaviest antichain.

A flow with weights needs more phases the deeper the graph is, and each phase searches the whole
graph. Windows have a bounded depth, and are solved side by side in batches of a bounded size. Most
are abandoned early, as soon as their flow shows that they cannot beat the best antichain so far.

Take a long path, and number the gaps before, between and after its vertices. The *span* of a
vertex is the gaps after the last path vertex that reaches it and before the first that it
reaches. If two spans share no gap, one vertex reaches the other by way of the path. So the spans
of an antichain overlap pairwise, and therefore all share a gap. A *window* is a range of gaps, and
holds the vertices whose spans meet it. Both ends of a span only grow along an edge, so a path
between two vertices of a window stays in it: an antichain of a window is one of the graph.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from mpc_fast import progress
from mpc_fast.flow.flow import Cut
from mpc_fast.flow.network import CoverNetwork
from mpc_fast.flow.pairing import pair_up
from mpc_fast.flow.push_relabel import push_relabel
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, count_type, inverse, offsets_of, ranges, sum_by
from mpc_fast.graph.traverse import DepthFirst

# A window is this many mean spans long, so the windows hold 1 + 1 / this times the vertices.
SPANS_PER_WINDOW = 2.0
MIN_WINDOWS = 6  # Fewer windows do not repay the vertices that they repeat.
# A window with more of the vertices holds most of the work, and its neighbours would repeat it.
MAX_WINDOW_SHARE = 0.5
# The vertices of the first batch, which sets the first weight to beat, and of the others.
FIRST_BATCH, BATCH = 10_000, 100_000

Solver: TypeAlias = Callable[[Adjacency, Array], Array | None]


class GraphWindows(NamedTuple):
    """The windows side by side as one graph. Window i is its vertices bounds[i]..bounds[i + 1] - 1.

    `vertex_of` gives the original vertex that each of them is a copy of.
    """

    graph: Adjacency
    vertex_of: Array
    bounds: Array

    def heaviest_antichain(self, weights: Array, solve_if_easy: Solver) -> Array:
        """Return the original graph's heaviest antichain, given its weights.

        `solve_if_easy` returns the heaviest antichain of a whole batch, or None if that is slow.
        """
        best, best_weight = self.vertex_of[:0], 0
        for batch in self.batches(weights):
            members = batch.antichains(best_weight, solve_if_easy)
            if (totals := batch.totals(members)).max() > best_weight:
                best = batch.vertex_of[members[batch.window_of(members) == totals.argmax()]]
                best_weight = totals.max()
        return best

    def batches(self, weights: Array) -> Iterator["Batch"]:
        """Yield the windows in their order, a bounded number of vertices at a time."""
        first = 0
        while (lo := int(self.bounds[first])) < self.graph.n:
            progress.report("solving", lo, self.graph.n)
            most = lo + (BATCH if first else FIRST_BATCH)
            end = max(first + 1, int(self.bounds.searchsorted(most, "right")) - 1)
            hi = int(self.bounds[end])
            vertices, starts = self.vertex_of[lo:hi], self.bounds[first:end] - lo
            batch_weights = weights.take(vertices)
            batch_weights = batch_weights.astype(count_type(int(batch_weights.sum(dtype=np.int64))))
            yield Batch(self.graph.interval(lo, hi), batch_weights, vertices, starts)
            first = end


class Batch(NamedTuple):
    """Consecutive windows as one graph. Window i begins at its vertex starts[i]."""

    graph: Adjacency
    weights: Array
    vertex_of: Array
    starts: Array

    def antichains(self, weight_to_beat: int, solve_if_easy: Solver) -> Array:
        """Return an antichain of each window, which is its heaviest if that beats the weight."""
        with progress.muted():
            if (members := solve_if_easy(self.graph, self.weights)) is None:
                members = _antichains(self.graph, self.weights, self.starts, weight_to_beat)
        return members

    def window_of(self, vertices: Array) -> Array:
        """Return the window of each of these vertices of the batch."""
        return self.starts.searchsorted(vertices, "right") - 1

    def totals(self, members: Array) -> Array:
        """Return the weight that these vertices have in each window."""
        return sum_by(self.window_of(members), self.weights.take(members), len(self.starts))


def _antichains(graph: Adjacency, weights: Array, starts: Array, weight_to_beat: int) -> Array:
    """Return the heaviest antichains of those windows of a batch that may beat a weight."""
    network = CoverNetwork.of(graph, pair_up(graph, weights, weights), weights)
    excess, sizes = network.excess.reshape(2, -1), np.diff(starts, append=graph.n)
    is_abandoned = np.zeros(len(starts), bool)

    def abandon_light_windows() -> None:
        """A window's excess counts the paths of a cover, and no antichain outweighs a cover."""
        paths = np.add.reduceat(excess.clip(0).sum(axis=0), starts)
        if (is_light := (paths <= weight_to_beat) & ~is_abandoned).any():
            excess[:, is_light.repeat(sizes)] = 0
            is_abandoned[is_light] = True

    reaches_deficit = push_relabel(network, abandon_light_windows)
    return Cut(reaches_deficit[: graph.n], reaches_deficit[graph.n :]).antichain(weights)


def cut_into_windows(graph: Adjacency, path: Array) -> GraphWindows | None:
    """Return the windows along a path of the graph, or None if one would hold much of it."""
    first_gap = len(path) - DepthFirst(graph).first_roots(path[::-1])
    first_gap[path] -= 1  # A vertex of the path spans the gap just before it.
    last_gap = DepthFirst(graph.transpose()).first_roots(path)
    length = int(SPANS_PER_WINDOW * (last_gap - first_gap + 1).mean()) + 1
    if len(path) < MIN_WINDOWS * length:
        return None
    first, last = first_gap // length, last_gap // length

    # Copies are listed by vertex, and then sorted by window, which keeps each window in order.
    counts = last - first + 1
    window_of = ranges(first, counts)
    if (sizes := np.bincount(window_of)).max() > MAX_WINDOW_SHARE * graph.n:
        return None
    order = window_of.astype(np.min_scalar_type(len(path) // length)).argsort(kind="stable")
    place_of = inverse(order)
    copy_in_window_0 = offsets_of(counts)[:-1] - first
    tails, heads = graph.tails(), graph.heads
    shared = np.maximum(last.take(tails) - first.take(heads) + 1, 0)
    windows = ranges(first.take(heads), shared)
    ends = (
        place_of.take(copy_in_window_0.take(vertices).repeat(shared) + windows)
        for vertices in (tails, heads)
    )
    vertex_of = np.arange(graph.n).repeat(counts).take(order)
    disjoint_union = Adjacency.from_edges(len(order), *ends)
    return GraphWindows(disjoint_union, vertex_of, offsets_of(sizes[sizes > 0]))
