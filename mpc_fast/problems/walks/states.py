"""The graph of states, in which every requirement on the walks is a single vertex.

The states are the graph's vertices, then one state in the middle of each edge if the edges are
required, then some prefixes of the subpaths: those where subpaths branch, end or overlap. A prefix
has an arc to each of the next longer ones. A *leaf* is a prefix that nothing extends. It has an
arc to its last vertex and to each prefix that it ends with, and those arcs add nothing to a walk.
"""

from typing import NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, count_type, offsets_of, ranges
from mpc_fast.graph.order import condensed
from mpc_fast.problems.answer import Costs, Instance
from mpc_fast.problems.walks.overlaps import trie_of
from mpc_ref.validation.amounts import MAX_TOTAL_UNITS, too_large
from mpc_ref.validation.memory import check_walks_fit


class States(NamedTuple):
    """The graph of the states, their demands, and the vertices that each stands for.

    State x stands for the vertices text[end[x] - length[x]:end[x]]. A walk that enters it, except
    from a leaf, grows by the last added[x] of those.
    """

    graph: Adjacency
    demand: Array
    text: Array
    end: Array
    length: Array
    added: Array
    is_leaf: Array

    def sequences(self, states: Array) -> Runs:
        """Return the vertices that each state stands for."""
        lengths = self.length.take(states)
        return Runs(
            self.text.take(ranges(self.end.take(states) - lengths, lengths)), offsets_of(lengths)
        )

    def arc_costs(self, graph: Adjacency, costs: Costs, tails: Array, heads: Array) -> Array:
        """Return the cost of the edges and vertices of `graph` that each arc adds to a walk."""
        last_vertices = self.text.take(self.end.take(tails) - 1)
        arcs = np.flatnonzero(~self.is_leaf.take(tails) & (self.added.take(heads) > 0))
        counts = self.added.take(heads.take(arcs))
        firsts = offsets_of(counts)[:-1]
        vertices = self.text.take(ranges(self.end.take(heads.take(arcs)) - counts, counts))
        before = np.roll(vertices, 1)
        before[firsts] = last_vertices.take(arcs)
        # The state in the middle of an edge stands for both its ends, but the walk has so far
        # reached only the tail.
        from_middles = np.flatnonzero(self.added.take(tails.take(arcs)) == 0)
        middles = tails.take(arcs.take(from_middles))
        before[firsts.take(from_middles)] = self.text.take(self.end.take(middles) - 2)
        steps = costs.of_edges.take(graph.find(before, vertices)) + costs.of_vertices.take(vertices)
        result = np.zeros(len(tails), np.int64)
        if len(arcs):
            if (largest := np.add.reduceat(steps, firsts, dtype=float).max()) > 2 * MAX_TOTAL_UNITS:
                raise too_large(largest, "cost", MAX_TOTAL_UNITS)
            result[arcs] = np.add.reduceat(steps, firsts)
        return result

    def spell(self, walks: Runs) -> Runs:
        """Turn walks of states, which start and end at vertices, into walks in the graph."""
        if not self.is_leaf.any():
            return walks if self.added.all() else walks.keep((self.added > 0).take(walks.values))
        counts = self.added.take(walks.values) * ~np.roll(self.is_leaf.take(walks.values), 1)
        offsets = offsets_of(counts).take(walks.offsets)
        check_walks_fit(int(offsets[-1]), 32)
        return Runs(self.text.take(ranges(self.end.take(walks.values) - counts, counts)), offsets)


def states_of(instance: Instance, by_edge: bool) -> States:
    """Build the states: one for each vertex, then for each edge if `by_edge`, then prefixes."""
    graph, subpaths = instance.graph, instance.subpaths
    n, middles, tails = graph.n, graph.m * by_edge, graph.tails()
    demand, text = instance.demand, np.arange(n, dtype=tails.dtype)
    if by_edge:
        # Covering the edges visits every vertex that has one. Only a subpath requires any other.
        starts_subpath = np.zeros(n, bool)
        starts_subpath[subpaths.firsts] = True
        demand = np.r_[starts_subpath & (graph.degrees + graph.in_degrees == 0), demand]
        text = np.r_[text, np.column_stack([tails, graph.heads]).ravel()]
        degrees = np.r_[graph.degrees, np.ones(middles, int)]
        arcs = Adjacency.from_degrees(degrees, np.r_[n : n + middles, graph.heads])
    else:
        arcs = graph.select(tails != graph.heads)
    length = np.repeat(np.array([1, 2], np.int32), [n, middles])
    demand = demand.astype(count_type(int(demand.sum()) + subpaths.size))
    is_leaf = np.zeros(n + middles, bool)
    states = States(arcs, demand, text, length.cumsum(), length, 2 - length, is_leaf)
    subpaths = subpaths.pick(np.flatnonzero(subpaths.lengths > 1 + by_edge))
    if not subpaths.size:
        return states
    demand[subpaths.values] = 0  # What lies inside a subpath needs no demand of its own.
    if by_edge:
        steps = subpaths.steps()
        demand[n + graph.find(subpaths.values.take(steps), subpaths.values.take(steps + 1))] = 0
    return _with_prefixes(states, subpaths)


def _with_prefixes(states: States, subpaths: Runs) -> States:
    """Add the states and arcs of the subpaths. A prefix of one vertex is that vertex's state."""
    n, trie = states.graph.n, trie_of(subpaths, states.graph.n)
    is_leaf, (whole, suffixes) = trie.children == 0, trie.overlaps
    is_link = is_leaf.take(whole) & ~is_leaf.take(suffixes)
    whole, suffixes = whole[is_link], suffixes[is_link]
    is_state = (trie.children != 1) | (trie.length == 1)
    is_state[suffixes] = True
    new = np.flatnonzero(is_state & (trie.length > 1))
    last_vertex = subpaths.values.take(trie.last_place)
    state_of = last_vertex.astype(np.int64)
    state_of[new] = np.arange(n, n + len(new))

    places = np.flatnonzero(is_state.take(trie.prefix_at))
    along = state_of.take(trie.prefix_at.take(places))  # The states along each subpath.
    steps = np.flatnonzero(along[1:] >= n)
    added = np.empty(len(new), np.int64)
    added[along.take(steps + 1) - n] = np.diff(places).take(steps)
    tails = np.r_[along.take(steps), state_of[is_leaf], state_of.take(whole)]
    heads = np.r_[along.take(steps + 1), last_vertex[is_leaf], state_of.take(suffixes)]
    return States(
        states.graph.padded(n + len(new)).union(tails, heads),
        np.r_[states.demand, (is_leaf & ~trie.is_inside).take(new)],
        np.concatenate([states.text, subpaths.values], dtype=states.text.dtype),
        np.r_[states.end, len(states.text) + 1 + trie.last_place.take(new)],
        np.r_[states.length, trie.length.take(new)],
        np.r_[states.added, added],
        np.r_[states.is_leaf, is_leaf.take(new)],
    )


class StateComponents(NamedTuple):
    """The strong components of a graph of states, with the states of each numbered consecutively.

    State x of `graph` is state order[x] of the graph that was given.
    Component c is vertex c of `dag`, which is in topological order, and holds the states from
    offsets[c] up to offsets[c + 1]. `starts` and `ends` are where walks may start and end.
    """

    graph: Adjacency
    dag: Adjacency
    order: Array
    offsets: Array
    component_of: Array
    starts: Array
    ends: Array

    @classmethod
    def of(cls, states: Adjacency, instance: Instance) -> "StateComponents":
        """Find the strong components. The first states are the vertices of `instance.graph`."""
        dag, component_of = condensed(states)
        order = component_of.argsort(kind="stable").astype(dag.heads.dtype)
        component_of, is_vertex = component_of.take(order), order < instance.graph.n

        def allowed(is_given: Array | None, is_default_component: Array) -> Array:
            """Return the given start or end vertices, or else those of the default components."""
            if is_given is None:
                return np.flatnonzero(is_vertex & is_default_component.take(component_of))
            return np.flatnonzero(is_vertex & is_given.take(order, mode="clip"))

        return cls(
            states.renumbered(order) if dag.n < states.n else dag,
            dag,
            order,
            offsets_of(np.bincount(component_of)),
            component_of,
            allowed(instance.is_start, dag.in_degrees == 0),
            allowed(instance.is_end, dag.degrees == 0),
        )

    @property
    def is_cyclic(self) -> Array:
        """Marks the components that have more than one state."""
        return np.diff(self.offsets) > 1
