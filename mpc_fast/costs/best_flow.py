"""The paths that gain the most, by successive shortest paths.

Each augmenting path adds one path to the flow, and gains no more than the one before. Potentials
keep the lengths of the residual arcs non-negative, so SciPy's Dijkstra can find it (Edmonds and
Karp, 1972).
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from mpc_fast import progress
from mpc_fast.costs.gain_network import ArcFlow, GainNetwork, gain_at, reduce_series_parallel
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import as_matrix
from mpc_fast.graph.arrays import (
    Array,
    count_type,
    grouped_by,
    inverse,
    offsets_of,
    ranges,
    run_starts,
)
from mpc_fast.graph.traverse import follow

RECENT_PATHS = 4
LARGE_SEARCH = 0.25  # A search that settles this share of the nodes is as slow as a whole one.


class Budget(NamedTuple):
    """Paths are added until there are `paths` of them, or until they have gained `gain`."""

    paths: int
    gain: int


def best_flow(network: GainNetwork, budget: Budget) -> tuple[ArcFlow, list[int]]:
    """Return the best flow within a budget, and what each further path gained.

    No path is added that gains nothing. The prices add up to the last gain along each path of the
    flow, and to no more along any other.
    """
    network, expansions = reduce_series_parallel(network, budget.paths)
    flow, gains = _add_paths(network, budget)
    while expansions:
        flow = expansions.pop()(flow)
    return flow, gains


def _add_paths(network: GainNetwork, budget: Budget) -> tuple[ArcFlow, list[int]]:
    residual = _Residual(network)
    gains: list[int] = []
    gained = 0
    while len(gains) < budget.paths and gained < budget.gain:
        if budget.paths < len(network.gains.values):
            progress.report("finding paths", len(gains), budget.paths)
        else:
            progress.report("finding paths", 1000 * gained // budget.gain, 1000)
        if (path := residual.next_path()) is None:
            break
        gain, count = residual.gain, 1
        needed = min(budget.paths - len(gains), -((gained - budget.gain) // gain))
        # Once gains have repeated lately, this one is likely to repeat too.
        recent = [*gains[-RECENT_PATHS:], gain]
        if needed > 2 and len(set(recent)) < len(recent) - 1:
            count = residual.augment_all_ties(needed)
        else:
            residual.augment(path)
        gains += [gain] * count
        gained += gain * count
    prices = residual.potential.take(network.tails) - residual.potential.take(network.heads)
    return ArcFlow(residual.units.astype(count_type(len(gains))), prices), gains


class _Residual:
    """The residual graph of a flow, with one entry for each direction of each arc.

    The entries of node x are first[x]..first[x + 1] - 1. `loss` is the negated gain of sending a
    unit along an entry, or infinity if none can go. The `length` of an entry is its loss plus
    potential[tail] - potential[head]. All numbers are whole and below 2^53, so floats are exact.
    """

    def __init__(self, network: GainNetwork) -> None:
        self.network = network
        size, arcs = network.size, len(network.tails)
        tails = np.concatenate([network.tails, network.heads])
        order, self.first = grouped_by(tails, size)
        self.degree = np.diff(self.first)
        self.head = np.roll(tails, arcs).take(order).astype(self.first.dtype, copy=False)
        self.is_forward = order < arcs
        self.arc = np.where(self.is_forward, order, order - arcs)
        entry_of = inverse(order.astype(np.intp))
        self.forward, self.backward = entry_of[:arcs], entry_of[arcs:]
        self.opposite = np.roll(entry_of, arcs).take(order)
        self.units = np.zeros(arcs, np.int64)
        gains = gain_at(network.gains, np.arange(arcs), self.units)
        self.loss = np.full(2 * arcs, np.inf)
        self.loss[self.forward] = -gains
        # No path from a node gains more than the best arcs of that node and of all later ones.
        best_gain = np.zeros(size, np.int64)
        np.maximum.at(best_gain, network.tails, gains)
        self.potential = best_gain[::-1].cumsum()[::-1].copy()
        self.length = np.empty(2 * arcs)
        self._update_all_lengths()
        self.near = np.arange(size)  # Holds every node that the source reaches at length 0.
        self.radius = 0.0  # How far the next search from the source is first allowed to go.
        self.needs_exact_potentials = True

    @property
    def gain(self) -> int:
        """What the path that was found last gains."""
        return int(self.potential[0] - self.potential[-1])

    def next_path(self) -> Array | None:
        """Return the nodes of the best augmenting path, or None if it would gain nothing.

        A search of the whole graph from the sink makes the potentials exact. They then direct
        searches from the source, as in A*, which see little of the graph. When those have grown
        large, it is time to search from the sink again.
        """
        return (
            self._search_from_sink() if self.needs_exact_potentials else self._search_from_source()
        )

    def _search_from_sink(self) -> Array | None:
        sink, is_first = self.network.size - 1, not self.radius
        distance, parent = csgraph.dijkstra(
            as_matrix(self.first, self.head, self.length.take(self.opposite)),
            indices=sink,
            return_predecessors=True,
        )
        if distance[0] >= self.gain:
            return None
        if distance.max() == np.inf:
            np.minimum(distance, distance[distance < np.inf].max(), out=distance)
        self.potential -= distance.astype(np.int64)
        self._update_all_lengths()
        self.near, self.needs_exact_potentials = np.arange(sink + 1), False
        self.radius = 1 + (self.gain / 16 if is_first else max(2 * distance[0], self.radius / 2))
        parent[sink] = sink
        return follow(parent, np.zeros(1, int)).values

    def _search_from_source(self) -> Array | None:
        """Search within a radius that is guessed from the last searches, and grows if need be."""
        size, farthest = self.network.size, self.gain - 1
        while True:
            radius = min(self.radius, farthest)
            distance, parent = csgraph.dijkstra(
                as_matrix(self.first, self.head, self.length),
                indices=0,
                limit=radius,
                return_predecessors=True,
            )
            is_large = np.count_nonzero(distance < np.inf) > LARGE_SEARCH * size
            if (to_sink := distance[-1]) < np.inf:
                break
            if radius == farthest:
                return None
            if is_large:
                return self._search_from_sink()
            self.radius = 3 * radius
        self.near = np.flatnonzero(distance <= to_sink)
        nearer = self.near.compress(distance.take(self.near) < to_sink)
        self.potential[nearer] -= (to_sink - distance.take(nearer)).astype(np.int64)
        self.radius = 1 + max(2 * to_sink, self.radius / 2)
        self.needs_exact_potentials = len(self.near) > LARGE_SEARCH * size
        if self.needs_exact_potentials:
            self._update_all_lengths()
        else:
            self._update_lengths(self.arc.take(self._entries_of(nearer)))
        parent[0] = 0
        return follow(parent, np.array([size - 1])).values[::-1]

    def augment(self, path: Array) -> None:
        """Send one unit along a path of nodes."""
        entries = self._entries_of(path[:-1])
        is_step = self.head.take(entries) == path[1:].repeat(self.degree.take(path[:-1]))
        entries = entries.compress(is_step)
        self._send(entries, 1)

    def augment_all_ties(self, most: int) -> int:
        """Send up to `most` units along entries of length 0, and return how many went."""
        entries = self._entries_of(self.near)
        is_tight = self.length.take(entries) == 0
        tails = self.near.repeat(self.degree.take(self.near)).compress(is_tight)
        entries = entries.compress(is_tight)
        number_of = np.empty(self.network.size, np.int32)
        number_of[self.near] = np.arange(len(self.near))
        tails, heads = number_of.take(tails), number_of.take(self.head.take(entries))
        sink, before_source = len(self.near) - 1, len(self.near)
        capacities = np.append(np.minimum(self._units_at_same_loss(entries), most), most)
        ends = (
            np.append(tails, before_source).astype(np.int32),
            np.append(heads, 0).astype(np.int32),
        )
        matrix = csr_array((capacities.astype(np.int32), ends), shape=(before_source + 1,) * 2)
        result = csgraph.maximum_flow(matrix, before_source, sink)
        amounts = result.flow[tails, heads]
        self._send(entries.compress(amounts > 0), amounts.compress(amounts > 0))
        return int(result.flow_value)

    def _entries_of(self, nodes: Array) -> Array:
        return ranges(self.first.take(nodes), self.degree.take(nodes))

    def _send(self, entries: Array, amounts: Array | int) -> None:
        network, arcs = self.network, self.arc.take(entries)
        self.units[arcs] += np.where(self.is_forward.take(entries), amounts, -amounts)
        units = self.units.take(arcs)
        ahead = -gain_at(network.gains, arcs, units).astype(float)
        if network.is_limited is not None:
            lengths = network.gains.offsets.take(arcs + 1) - network.gains.offsets.take(arcs)
            ahead[network.is_limited.take(arcs) & (units == lengths)] = np.inf
        self.loss[self.forward.take(arcs)] = ahead
        back = np.where(units > 0, gain_at(network.gains, arcs, units - 1), np.inf)
        self.loss[self.backward.take(arcs)] = back
        self._update_lengths(arcs)

    def _update_all_lengths(self) -> None:
        potential = self.potential.astype(float)
        np.subtract(potential.repeat(self.degree), potential.take(self.head), out=self.length)
        self.length += self.loss

    def _update_lengths(self, arcs: Array) -> None:
        tails, heads = self.network.tails.take(arcs), self.network.heads.take(arcs)
        fall = self.potential.take(tails) - self.potential.take(heads)
        forward, backward = self.forward.take(arcs), self.backward.take(arcs)
        self.length[forward] = self.loss.take(forward) + fall
        self.length[backward] = self.loss.take(backward) - fall

    @cached_property
    def _changes_of_gain(self) -> tuple[Array, Array]:
        """The places where a new gain or a new arc begins, and how many lie before each place."""
        gains = self.network.gains
        is_new = np.append(run_starts(gains.values), True)
        is_new[gains.offsets] = True
        return np.flatnonzero(is_new), offsets_of(is_new)

    def _units_at_same_loss(self, entries: Array) -> Array:
        """Return how many units each open entry can take before its loss changes."""
        gains, arcs = self.network.gains, self.arc.take(entries)
        changes, changes_before = self._changes_of_gain
        place, end = gains.offsets.take(arcs) + self.units.take(arcs), gains.offsets.take(arcs + 1)
        following = changes_before.take(np.minimum(place, end))
        next_change = changes.take(changes_before.take(np.minimum(place, end) + 1), mode="clip")
        ahead = np.where(place < end, next_change - place, np.iinfo(np.int64).max)
        back = place - np.where(place > end, end, changes.take(following - 1))
        return np.where(self.is_forward.take(entries), ahead, back)
