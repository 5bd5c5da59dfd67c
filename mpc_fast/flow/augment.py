"""The three maximum-flow solvers: each uses residual paths until none is left (Section 4.1).

A residual path runs from a *sender*, a node with excess, to a deficit; see `network`. Whole
searches are compiled. The sequential steps run on memory views of the network's own arrays.
"""

import numpy as np

from mpc_fast import progress
from mpc_fast.flow.network import Network
from mpc_fast.graph.arrays import Array, Runs, chunks, flat, offsets_of
from mpc_fast.graph.traverse import follow, level_bounds


def ford_fulkerson(network: Network) -> None:
    """Use the residual paths that depth-first search finds. O(|f| (|V| + |E|))."""
    first, head, residual, excess = map(
        flat, (network.first, network.head, network.residual, network.excess)
    )
    augment = _Augmenter(network)
    # What a failed search has seen never reaches a deficit again, so its marks stay valid.
    seen_in = flat(np.zeros(2 * network.n, np.int64))
    has_failed = bytearray(1)
    senders = np.flatnonzero(network.excess > 0)[::-1].tolist()
    for done, sender in enumerate(senders):
        progress.report("augmenting", done, len(senders))
        while excess[sender] and not has_failed[seen_in[sender]]:
            seen_in[sender] = search = len(has_failed)
            has_failed.append(False)
            path: list[int] = []
            unread = [iter(range(first[sender], first[sender + 1]))]
            while unread:
                for arc in unread[-1]:
                    if (
                        residual[arc]
                        and (mark := seen_in[head[arc]]) != search
                        and not has_failed[mark]
                    ):
                        break
                else:
                    del unread[-1], path[-1:]
                    continue
                node = head[arc]
                path.append(arc)
                if excess[node] < 0:
                    augment(sender, path)
                    break
                seen_in[node] = search
                unread.append(iter(range(first[node], first[node + 1])))
            has_failed[search] = not unread
    network.refresh()


def edmonds_karp(network: Network) -> None:
    """Use a shortest residual path each time. O(|f| (|V| + |E|)).

    Distances never fall, so equally short paths that share no node can come from one search.
    """
    while (paths := _disjoint_paths(network)).size:
        _augment_along_all(network, paths.pick(np.flatnonzero(paths.lengths == paths.lengths[0])))


def augment_everywhere(network: Network) -> None:
    """Make the flow maximum. Each search augments in every component that still has a path."""
    while (paths := _disjoint_paths(network)).size:
        _augment_along_all(network, paths)


def dinitz(network: Network) -> None:
    """Use all the shortest residual paths at once: a blocking flow. O(|f| (|V| + |E|))."""
    while True:
        progress.report("augmenting")
        order, parent = network.search(np.flatnonzero(network.excess < 0))
        order = np.append(network.nowhere, order)
        bounds = level_bounds(order, parent)
        level = np.full(len(parent), -2, np.int32)
        level[order] = np.arange(len(bounds) - 1).repeat(np.diff(bounds))
        level[2 * network.n :] = -2
        senders = np.flatnonzero((network.excess > 0) & (level[: 2 * network.n] > 0))
        if not len(senders):
            return
        distance = level[senders].min()
        level[level > distance] = -2
        _send_blocking_flow(
            network, senders[level[senders] == distance], _level_graph(network, level)
        )
        network.refresh()


def _disjoint_paths(network: Network) -> Runs:
    """Return residual paths from one breadth-first search, as nodes, a shortest one first."""
    progress.report("augmenting")
    size, excess = 2 * network.n, network.excess
    order, parent = network.search(np.flatnonzero(excess < 0))
    order = order.compress(order < size)
    next_of = np.where((parent[:size] < 0) | (excess < 0), np.arange(size), parent[:size])
    walks = follow(next_of, order.compress(excess.take(order) > 0))
    return walks.pick(np.flatnonzero(excess[walks.values[walks.offsets[1:] - 1]] < 0))


def _augment_along_all(network: Network, paths: Runs) -> None:
    """Send as much as fits along each of some residual paths that share no node."""
    steps, lengths = paths.steps(), paths.lengths - 1
    arcs = network.arcs_between(paths.values[steps], paths.values[steps + 1])
    held = network.excess[paths.values[paths.offsets[:-1]]]
    wanted = -network.excess[paths.values[paths.offsets[1:] - 1]]
    residual = np.minimum.reduceat(network.residual[arcs], offsets_of(lengths)[:-1])
    network.send(arcs, np.minimum(np.minimum(held, wanted), residual).repeat(lengths))


def _level_graph(network: Network, level: Array) -> tuple[Array, Array]:
    """Return the level graph: its arcs, and where each node's arcs begin among them."""
    parts = []
    for lo, hi in chunks(network.first):
        below = (level[lo:hi] - 1).repeat(network.degree[lo:hi])
        heads = network.leads_to[network.first[lo] : network.first[hi]]
        parts.append(network.first[lo] + np.flatnonzero(level.take(heads) == below))
    arcs = np.concatenate(parts)
    return arcs, arcs.searchsorted(network.first)


def _send_blocking_flow(network: Network, senders: Array, level_graph: tuple[Array, Array]) -> None:
    """Use paths of the level graph until there is none; each node keeps a current arc."""
    arcs, current, end = (
        flat(level_graph[0]),
        flat(level_graph[1][:-1].copy()),
        flat(level_graph[1][1:]),
    )
    head, residual, excess = flat(network.head), flat(network.residual), flat(network.excess)
    augment = _Augmenter(network)
    for sender in senders[::-1].tolist():
        path: list[int] = []
        node = sender
        while excess[sender]:
            if excess[node] < 0:
                augment(sender, path)
                path, node = [], sender
            elif current[node] == end[node]:
                if not path:
                    break
                path.pop()
                node = head[path[-1]] if path else sender
                current[node] += 1
            elif residual[arc := arcs[current[node]]]:
                path.append(arc)
                node = head[arc]
            else:
                current[node] += 1


class _Augmenter:
    """Moves as much as one residual path allows, leaving `Network.refresh` for later."""

    def __init__(self, network: Network) -> None:
        self.head, self.twin = flat(network.head), flat(network.twin)
        self.residual, self.excess = flat(network.residual), flat(network.excess)

    def __call__(self, sender: int, arcs: list[int]) -> None:
        residual, twin, last = self.residual, self.twin, self.head[arcs[-1]]
        amount = min(self.excess[sender], -self.excess[last], *map(residual.__getitem__, arcs))
        for arc in arcs:
            residual[arc] -= amount
            residual[twin[arc]] += amount
        self.excess[sender] -= amount
        self.excess[last] += amount
