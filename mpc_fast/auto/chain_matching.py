"""The algorithm for demands of 0 and 1: a matching in the closure, which is never built.

Linking each vertex to at most one vertex that it reaches splits the graph into chains, and a
maximum matching gives the fewest. Each phase runs one compiled breadth-first search from the
ends of all chains at once. Every tree of that search which holds the start of a chain gives one
augmenting path. Where that is too few, `hubs` finds more in the same search.

The search graph has two nodes for each vertex. Node u means "u needs a link", and leads to node
n + w for each successor w. Node n + w means "the search has reached w", and has two arcs: to the
vertex that is linked to w now, which would need a new link, and to w itself, through which the
search goes on to w's descendants. So an augmentation changes one arc for each link.
"""

from collections.abc import Iterable

import numpy as np

from mpc_fast import progress
from mpc_fast.auto.hubs import starts_taken_over
from mpc_fast.flow.flow import Flow
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import (
    LOW_HALF,
    Array,
    Runs,
    flat,
    index_type,
    inserted,
    ranges,
    run_starts,
)
from mpc_fast.graph.traverse import follow

GREEDY_PASSES = 6
# If a search finds more than so many starts, arrays augment from those that are near their roots.
MANY_STARTS, NEAR_STEPS = 100, 8
# A phase is poor if it links less than this share of the starts that its search found.
MIN_PHASE_PROGRESS = 0.1
MAX_STEPS_PER_VERTEX = 4  # The matching gives up at a poor phase after so many Python steps.
# Progress has stalled if a poor phase links at least this share of what an earlier one did.
STALLED_SHARE = 0.6
FEW_LINKS = 10  # A stalled phase that links this many ends the matching at once.
# Handing over to push-relabel costs about as much as a few phases, and on a small graph as many.
# The matching gives up after so many stalled phases, unless they find only a few starts.
PATIENCE, PATIENCE_IF_SMALL, SMALL_SIZE, FEW_STARTS = 6, 16, 30_000, 20
MAX_SKIPS_PER_VERTEX = 32  # Links made along paths skip at most this many times n vertices in all.


class ChainMatching:
    """Links between the vertices of demand 1, in a graph in topological order."""

    def __init__(self, graph: Adjacency, demand: Array) -> None:
        self.graph = graph
        n, m = self.n, self.m = graph.n, graph.m
        self.is_required = demand > 0
        dtype = index_type(m + 3 * n)
        self.arcs = np.empty(m + 3 * n, dtype)  # The last n are for the roots of a search.
        np.add(graph.heads, n, out=self.arcs[:m])
        self.linked_from = self.arcs[m : m + 2 * n : 2]  # The vertex itself, if there is none.
        self.linked_from[:] = self.arcs[m + 1 : m + 2 * n : 2] = np.arange(n, dtype=dtype)
        self.first_arc = np.concatenate(
            [graph.indptr, np.arange(m + 2, m + 2 * n + 3, 2, dtype=dtype)], dtype=dtype
        )
        self.is_end = self.is_required.copy()
        self.is_start_node = np.concatenate([np.zeros(n, bool), self.is_required, [False]])
        # Links are made in batches. For each batch, `skips` pairs the head of a link with each
        # vertex that the link skips. A pair is out of date once a later batch relinks its head.
        self.skips: list[tuple[Array, Array]] = []
        self.batch_of = np.zeros(n, np.int32)  # The batch that made the link into each vertex.
        self.is_reached = np.zeros(0, bool)  # What the search that found no start reached.
        self.steps = 0  # The nodes that Python has climbed, in all phases.
        self._link_greedily()

    def _link_greedily(self) -> None:
        """Each chain end proposes to its nearest unlinked successor, which accepts the first."""
        graph, is_end, is_start = self.graph, self.is_end, self.is_start_node[self.n :]
        tails, heads = graph.tails().astype(np.intp), graph.heads.astype(np.intp)
        choice = np.empty(self.n, np.intp)
        for done in range(GREEDY_PASSES):
            if done or not self.is_required.all():
                free = (is_end.take(tails) & is_start.take(heads)).nonzero()[0]
                tails, heads = tails.take(free), heads.take(free)
            if not len(tails):
                break
            choice[tails[::-1]] = heads[::-1]  # Of repeated indices, the last one written stays.
            chosen = choice.take(tails)
            self.linked_from[chosen[::-1]] = tails[::-1]
            is_end[self.linked_from.take(chosen)] = is_start[chosen] = False

    def maximize(self) -> bool:
        """Augment until the matching is maximum, or return False if the phases gain too little.

        They gain little where many ends must pass through the same few vertices, since only one
        tree of a search can own those.
        """
        n, roots_at = self.n, self.m + 2 * self.n
        matrix = as_matrix(self.first_arc, self.arcs)
        weights, roots = matrix.data, (self.is_end & (self.graph.degrees > 0)).nonzero()[0]
        earlier = [n] * 3  # The links of each phase, after three entries to compare the first with.
        patience = PATIENCE_IF_SMALL if n + self.m < SMALL_SIZE else PATIENCE
        first_found, has_linked_along_paths, may_have_hubs = 0, False, True
        while True:
            self.first_arc[-1] = size = roots_at + len(roots)
            self.arcs[roots_at:size] = roots
            matrix.indices, matrix.data = self.arcs[:size], weights[:size]
            order, parent = csgraph.breadth_first_order(matrix, 2 * n)
            starts = order.compress(self.is_start_node.take(order))
            if not len(starts):
                self.is_reached = parent >= 0
                self.is_reached[:n] |= self.is_end  # The sinks were not searched from.
                return True
            found = min(len(starts), len(roots))
            parent[roots] = roots
            steps_before, linked = self.steps, self._augment(starts, parent)
            # Links that all run along one long path would take quadratic space. A flow does not.
            skips_to_come = found * (self.steps - steps_before) // linked
            if linked < MIN_PHASE_PROGRESS * found and skips_to_come > MAX_SKIPS_PER_VERTEX * n:
                return False
            is_poor = linked < min(MIN_PHASE_PROGRESS * found, FEW_LINKS)
            if is_poor and has_linked_along_paths and may_have_hubs:
                more = self._augment_through_hubs(starts, parent)
                may_have_hubs, linked = more >= linked, linked + more
            first_found = first_found or found
            progress.report_decay("solving", found, first_found)
            if linked < MIN_PHASE_PROGRESS * found:
                is_stalled = linked >= STALLED_SHARE * earlier[-3]
                patience -= is_stalled
                if (is_stalled and linked >= FEW_LINKS) or (patience < 0 and found > FEW_STARTS):
                    return False
                if self.steps > MAX_STEPS_PER_VERTEX * n:
                    return False
                if not has_linked_along_paths and linked >= STALLED_SHARE * earlier[-1]:
                    self._link_along_paths()
                    has_linked_along_paths = True
            earlier.append(linked)
            roots = roots.compress(self.is_end.take(roots))

    def _link_along_paths(self) -> None:
        """Link chain ends with an edge into a path to chain starts with an edge from later in it.

        Where many chains must pass through one bottleneck, this links them all at once. Along each
        path, ends and starts pair up as opening and closing brackets do.
        """
        graph, n, is_start = self.graph, self.n, self.is_start_node[self.n : -1]
        paths, place_of = self.paths(), np.full(n + 1, -1)
        place_of[paths.values] = np.arange(len(paths.values))
        ends, starts = (self.is_end & (graph.degrees > 0)).nonzero()[0], is_start.nonzero()[0]
        neighbours = graph.heads.take(graph.indptr.take(ends)), graph.nearest_tails.take(starts)
        places, vertices = place_of.take(np.concatenate(neighbours)), np.concatenate([ends, starts])
        order = places.argsort(kind="stable")
        order = order.compress(places.take(order) >= 0)
        opening, closing = _matching_brackets(
            order < len(ends), paths.offsets.searchsorted(places.take(order), "right")
        )
        opening, closing = order.take(opening), order.take(closing)
        lengths = places.take(closing) + 1 - places.take(opening)
        shortest = lengths.argsort(kind="stable")
        shortest = shortest.compress(lengths.take(shortest).cumsum() <= MAX_SKIPS_PER_VERTEX * n)
        opening, closing, lengths = (part.take(shortest) for part in (opening, closing, lengths))
        ends, starts = vertices.take(opening), vertices.take(closing)
        self.linked_from[starts] = ends
        self.is_end[ends] = is_start[starts] = False
        self.batch_of[starts] = len(self.skips)
        skipped = paths.values.take(ranges(places.take(opening), lengths))
        self.skips.append((starts.repeat(lengths), skipped))

    def _augment(self, starts: Array, parent_of: Array) -> int:
        """Augment from the first of these start nodes in each tree, and return how many."""
        # Two steps up a tree lead from one reached vertex to the one before, or to the root.
        above = parent_of.take(parent_of, mode="clip")
        if len(starts) <= MANY_STARTS:
            return self._augment_in_turn(starts, parent_of, above)
        starts, ancestors = _one_for_each_ancestor(starts, above)
        is_near = ancestors < self.n  # Such an ancestor is a root.
        if (count := int(np.count_nonzero(is_near))) <= MANY_STARTS // 2:
            return self._augment_in_turn(starts, parent_of, above)
        self.is_end[ancestors.compress(is_near)] = False
        self._augment_together(starts.compress(is_near), parent_of, above)
        return count + self._augment_in_turn(starts.compress(~is_near), parent_of, above)

    def _augment_together(self, nodes: Array, parent_of: Array, above: Array) -> None:
        """Climb from start nodes of different trees to the roots in step, and relink on the way."""
        n, batch, heads, skipped = self.n, len(self.skips), [], []
        self.is_start_node[nodes] = False
        targets = nodes - n  # The vertex into which each climb makes its next link.
        while len(nodes):
            vertices, nodes = parent_of.take(nodes), above.take(nodes)
            is_skipped = nodes - n == vertices
            heads.append(targets.compress(is_skipped))
            skipped.append(vertices.compress(is_skipped))
            # A link from a skipped vertex is overwritten further up.
            self.linked_from[targets] = vertices
            self.batch_of[targets] = batch
            goes_on = (nodes >= n).nonzero()[0]
            targets = np.where(is_skipped, targets, nodes - n).take(goes_on)
            nodes = nodes.take(goes_on)
        self.skips.append((np.concatenate(heads), np.concatenate(skipped)))

    def _augment_in_turn(self, starts: Array, parent_of: Array, above: Array) -> int:
        """Climb from one start node at a time, and relink if the root of its tree is unused."""
        n, up, is_end = self.n, flat(above), flat(self.is_end)
        is_climbed, chosen = bytearray(2 * n), []
        for start in starts.tolist():
            node = start
            while node >= n and not is_climbed[node]:
                is_climbed[node] = True
                node = up[node]
            if node < n and is_end[node]:
                is_end[node] = False
                chosen.append(start)
        self.steps += is_climbed.count(True)
        return self._relink(chosen, parent_of, above)

    def _augment_through_hubs(self, starts: Array, parent_of: Array) -> int:
        """Augment from more start nodes of the trees that are used up, and return how many."""
        parent_of[parent_of < 0] = 2 * self.n  # The nodes that were not reached form one tree.
        above, starts = parent_of.take(parent_of), starts.compress(self.is_start_node.take(starts))
        return self._relink(starts_taken_over(self, starts, parent_of, above), parent_of, above)

    def _relink(self, starts: Iterable[int], parent_of: Array, above: Array) -> int:
        """Augment from each start node up to the root of its tree, and return how many."""
        n, parent, up = self.n, flat(parent_of), flat(above)
        linked_from, batch_of, batch = flat(self.linked_from), flat(self.batch_of), len(self.skips)
        is_start_node, count, heads, skipped = flat(self.is_start_node), 0, [], []
        for node in starts:
            is_start_node[node], target, count = False, node - n, count + 1
            while node >= n:
                v, node = parent[node], up[node]
                if node == n + v:  # The search passed through v.
                    heads.append(target)
                    skipped.append(v)
                else:
                    linked_from[target], batch_of[target] = v, batch
                    target = node - n
        self.skips.append((np.array(heads, np.intp), np.array(skipped, np.intp)))
        return count

    def antichain(self) -> Array:
        """Return the minimum cut: each v for which the last search reached node v but not n + v."""
        needs_link, is_reached = self.is_reached[: self.n], self.is_reached[self.n : -1]
        return (needs_link & ~is_reached).nonzero()[0]

    def paths(self) -> Runs:
        """Return the chains, with the vertices that their links skip put in."""
        n = self.n
        next_of = np.arange(n, dtype=self.arcs.dtype)
        linked = (self.linked_from != next_of).nonzero()[0]
        next_of[self.linked_from.take(linked)] = linked
        chains = follow(next_of, self.is_start_node[n:].nonzero()[0])
        if not self.skips:
            return chains
        heads, skipped = self._current_skips()
        # Skipped vertices go just before the head of their link, in topological order.
        place_of = np.empty(n, np.int64)
        place_of[chains.values] = np.arange(len(chains.values))
        keys = place_of.take(heads) << 32 | skipped
        keys.sort()
        places = keys >> 32
        values = inserted(chains.values, places, keys & LOW_HALF)
        return Runs(values, chains.offsets + places.searchsorted(chains.offsets))

    def flow(self) -> Flow:
        """Return the flow of `paths`, read off the links without following the chains."""
        before = self.linked_from.astype(np.int64)  # The vertex before each on its chain's path.
        steps = []
        if self.skips:
            heads, skipped = self._current_skips()
            keys = np.sort(heads.astype(np.int64) << 32 | skipped)
            heads, skipped = keys >> 32, keys & LOW_HALF
            previous = np.where(run_starts(heads), before.take(heads), np.roll(skipped, 1))
            steps.append(previous << 32 | skipped)
            before[heads] = skipped  # Of repeated indices, the last one written stays.
        linked = (before != np.arange(self.n)).nonzero()[0]
        keys = np.concatenate([*steps, before.take(linked) << 32 | linked])
        keys.sort()
        firsts = run_starts(keys).nonzero()[0]
        edges, units = keys.take(firsts), np.diff(firsts, append=len(keys)).astype(np.int32)
        return Flow(Adjacency.from_sorted(self.n, edges >> 32, edges & LOW_HALF), units)

    def _current_skips(self) -> tuple[Array, Array]:
        """Pair the head of each link with each vertex that the link skips."""
        heads, skipped = map(np.concatenate, zip(*self.skips, strict=True))
        batches = np.arange(len(self.skips)).repeat([len(part) for part, _ in self.skips])
        current = (self.batch_of.take(heads) == batches).nonzero()[0]
        return heads.take(current), skipped.take(current)


def _one_for_each_ancestor(starts: Array, above: Array) -> tuple[Array, Array]:
    """Keep the first start below each near ancestor, and return those and their ancestors."""
    ancestors = starts
    for _ in range(NEAR_STEPS):
        ancestors = above.take(ancestors)
    first_below = np.empty_like(above)
    first_below[ancestors[::-1]] = starts[::-1]
    is_first = first_below.take(ancestors) == starts
    return starts.compress(is_first), ancestors.compress(is_first)


def _matching_brackets(is_opening: Array, groups: Array) -> tuple[Array, Array]:
    """Return the places of the opening and closing brackets that match within a group."""
    depth_outside = (2 * is_opening - 1).cumsum() - is_opening
    keys = (groups << 32) + depth_outside
    order = keys.argsort(kind="stable")
    is_pair = ~run_starts(keys.take(order))[1:] & is_opening.take(order[:-1])
    return order[:-1].compress(is_pair), order[1:].compress(is_pair)
