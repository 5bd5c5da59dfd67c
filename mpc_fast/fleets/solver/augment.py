"""Enlarge a matching on listed pairs: greedily, and then along augmenting paths."""

from itertools import count

import numpy as np
from numpy.random import Generator

from mpc_fast import progress
from mpc_fast.fleets.solver.matching import Pairs
from mpc_fast.flow.push_relabel import minimize
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import Array, flat, index_type, inverse, ones
from mpc_fast.graph.traverse import follow

FOREST_PHASES = 30  # If these leave augmenting paths, push-relabel takes over.


class Matching:
    """Trip after[a] follows trip a, and before[b] comes before b. Both have -1 for none."""

    def __init__(self, n: int, random: Generator) -> None:
        self.n, self.random = n, random
        self.after, self.before = np.full((2, n), -1, np.int32)

    def pairs(self) -> Pairs:
        """Return the matched pairs."""
        earlier = np.flatnonzero(self.after >= 0)
        return earlier, self.after.take(earlier)

    def add_greedily(self, pairs: Pairs, latest_first: Array) -> None:
        """Given pairs of unmatched trips, let each trip in turn take the vehicle that came last.

        Spare vehicles then wait long, and their pairs let augmenting paths cross the day in a few
        steps.
        """
        choices = Adjacency.from_edges(self.n, pairs[1], inverse(latest_first).take(pairs[0]))
        vehicles, first, taken_by = flat(choices.heads), choices.indptr.tolist(), [-1] * self.n
        for b in np.flatnonzero(choices.degrees).tolist():
            for vehicle in vehicles[first[b] : first[b + 1]]:
                if taken_by[vehicle] < 0:
                    taken_by[vehicle] = b
                    break
        later = np.array(taken_by)
        self._join(latest_first[later >= 0], later[later >= 0])

    def maximize(self, graph: Adjacency) -> list[tuple[Array, Array]]:
        """Make the matching maximum in a graph that has its pairs, and return two minimum cuts.

        A cut is the masks of a witness and of its followers. The first has the smallest witness,
        and the second the largest.
        """
        sides = (graph, self.after, self.before), (graph.transpose(), self.before, self.after)
        reached: list[Array] = []
        for phase in count():
            progress.report("augmenting")
            if phase == FOREST_PHASES and not reached:
                self._push_relabel(graph)
            if (found := self._augment(*sides[phase % 2])) is not None:
                reached.insert(phase % 2, found)
            if len(reached) == 2:
                break
        is_witness, is_follower = reached[0], ~reached[1]
        return [
            (is_witness, (self.before >= 0) & is_witness.take(self.before)),
            ((self.after < 0) | is_follower.take(self.after), is_follower),
        ]

    def _join(self, earlier: Array, later: Array) -> None:
        self.after[earlier], self.before[later] = later, earlier

    def _augment(self, graph: Adjacency, mate: Array, other_mate: Array) -> Array | None:
        """Search from the unmatched trips of one side, and use an augmenting path of each tree.

        If there is none, return the mask of the trips of that side that the search has reached.
        """
        n, m = graph.n, graph.m
        roots, goals = np.flatnonzero(mate < 0), np.flatnonzero(other_mate < 0)
        # A matched pair is one node, numbered as on the searching side. The goals come after those.
        node_of, top = other_mate.copy(), n + len(goals)
        node_of[goals] = np.arange(n, top)
        dtype = index_type(m + 2 * n)
        heads = np.concatenate(
            [node_of.take(graph.heads), self.random.permutation(roots)], dtype=dtype
        )
        indptr = np.concatenate([graph.indptr, np.full(len(goals), m), [len(heads)]], dtype=dtype)
        order, parent = csgraph.breadth_first_order(as_matrix(indptr, heads), top)
        if not len(found := order[1:].compress(order[1:] >= n)):
            return parent[:n] >= 0
        parent[roots] = roots
        paths = follow(parent.clip(0), found)
        paths = paths.pick(
            np.flatnonzero(parent.take(paths.lasts) == paths.lasts)
        )  # The whole ones.
        steps = paths.steps()
        own, others = paths.values[steps + 1], np.append(mate, goals).take(paths.values[steps])
        mate[own], other_mate[others] = others, own
        return None

    def _push_relabel(self, graph: Adjacency) -> None:
        demand = ones(self.n)
        units = np.zeros(graph.m, demand.dtype)
        units[graph.find(*self.pairs())] = 1
        used = np.flatnonzero(minimize(graph, units, demand, disjoint=True)[0])
        self.after[:] = self.before[:] = -1
        self._join(graph.indptr.searchsorted(used, "right") - 1, graph.heads.take(used))
