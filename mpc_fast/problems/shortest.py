"""Among the minimum covers, one of least total length: a minimum-cost flow.

Once the width k is known, a *depot* with a demand of k, joined to and from every vertex,
closes the paths into cycles. All the excess must then reach a deficit, at a cost of 1 for
each visit to a vertex beyond its demand.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse.csgraph import dijkstra

from mpc_fast import progress
from mpc_fast.auto import solve_auto
from mpc_fast.auto.pairing import pair_up
from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.flow.network import CoverNetwork, Network
from mpc_fast.flow.preflow import drain
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import Array


def shortest_cover(
    graph: Adjacency, demand: Array, cheapest_flow: Callable[[Network, Array], None] | None
) -> Solution:
    """Return a shortest minimum cover, by the given minimum-cost solver or else our own."""
    n = graph.n
    antichain = solve_auto(graph, demand).antichain
    heads = np.concatenate([np.insert(graph.heads, graph.indptr[1:], n), np.arange(n)])
    closed = Adjacency.from_degrees(np.append(graph.degrees + 1, n), heads)
    demands = np.append(demand, demand[antichain].sum()).astype(np.int64)
    is_real = (closed.heads < n) & (np.arange(closed.m) < graph.m + n)
    units = np.zeros(closed.m, np.int64)
    units[is_real] = pair_up(graph, demand, demand)
    network = CoverNetwork.of(closed, units, demands)

    bypasses = network.first[: n + 1]
    cost = np.zeros(len(network.room), np.int64)
    cost[bypasses] = -1
    cost[bypasses[n]] = -(n + 1)  # No detour is as dear as one more path.
    cost[network.twin[bypasses]] = -cost[bypasses]
    (cheapest_flow or primal_dual)(network, cost)
    return Solution(Flow.on(graph, network.units()[is_real]), antichain)


def primal_dual(network: Network, cost: Array) -> None:
    """Move all the excess at least cost; no arc with room may cost less than 0.

    Each phase shifts the costs by shortest distances, so that every holder has a free way to a
    deficit, or in turn every deficit from a holder, and drains the arcs that are then free.
    """
    tails, links = network.head[network.twin], network.links.m
    reduced, from_holders = cost.astype(float), True
    total = int(network.excess.clip(0).sum())
    while left := int(network.excess.clip(0).sum()):
        progress.report("shortening", total - left, total)
        is_free = reduced[:links] == 0
        room = network.room[:links]
        free = Network(network.links.select(is_free), room[is_free], network.excess)
        drain(free)
        room[is_free] = free.room[: free.links.m]
        network.room[network.twin[:links]] = network.unbounded - room
        if network.excess.any():
            sign = 1 if from_holders else -1
            is_open = network.room != (0 if from_holders else network.unbounded)
            matrix = as_matrix(
                network.first, network.head, np.where(is_open, sign * reduced, np.inf)
            )
            distance = dijkstra(
                matrix, indices=np.flatnonzero(sign * network.excess > 0), min_only=True
            )
            np.minimum(distance, distance[sign * network.excess < 0].max(), out=distance)
            reduced += sign * (distance[tails] - distance[network.head])
            from_holders = not from_holders
