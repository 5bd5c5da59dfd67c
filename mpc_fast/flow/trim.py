"""Cut needless ends off the paths of a flow, before anyone writes them out.

A solver may drag k path ends along a chain of n vertices in search of a start that one of
them finds. The flow is no larger for it, but its paths would be k times n long.
"""

import numpy as np

from mpc_fast.flow.flow import Flow
from mpc_fast.flow.forest import carry
from mpc_fast.flow.network import CoverNetwork
from mpc_fast.graph.arrays import Array

TOLERATED = 4  # Paths this many times as long as the demands are not worth trimming.


def trim(flow: Flow, demand: Array) -> Flow:
    """Pull path ends back over vertices that other paths cover, while that gains much."""
    enough = TOLERATED * demand.sum(dtype=float)
    length, before = flow.units.sum(dtype=float), np.inf
    while enough < length < 0.8 * before:
        network = CoverNetwork.of(flow.support, flow.units, demand)
        way_back = _way_back(network)
        holders = np.flatnonzero((network.excess > 0) & (way_back != np.arange(len(way_back))))
        if len(holders):
            carry(network, holders, way_back)
        flow = Flow.on(flow.support, network.units())
        length, before = flow.units.sum(dtype=float), length
    return flow


def _way_back(network: CoverNetwork) -> Array:
    """Point each v_out over its bypass, and each v_in over its fullest edge, if any."""
    n = network.n
    way_back = np.arange(2 * n, dtype=network.head.dtype)
    way_back[:n][network.room.take(network.first[:n]) > 0] += n
    in_arcs = slice(network.links.m, None)
    units = network.room[in_arcs].copy()
    units[network.first[n + 1 :] - in_arcs.start - 1] = 0  # The bypasses.
    fullest = np.maximum.reduceat(units, network.first[n:-1] - in_arcs.start)
    arcs = in_arcs.start + np.flatnonzero(
        (units > 0) & (units == fullest.repeat(network.degree[n:]))
    )
    way_back[network.head[network.twin[arcs]]] = network.head[arcs]
    return way_back
