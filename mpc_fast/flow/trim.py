"""Cut needless ends off the paths of a flow, before anyone writes them out.

A solver may move k path ends along a chain of n vertices, towards a start that only one of them
can use. There are no more paths as a result, but their total length would be k times n.
"""

import numpy as np

from mpc_fast.flow.flow import Flow, loads
from mpc_fast.flow.forest import carry
from mpc_fast.graph.arrays import Array

TOLERATED_LENGTH = 4  # Paths this many times as long as the demands are not worth trimming.


def trim(flow: Flow, demand: Array) -> Flow:
    """Shorten paths at both ends, over vertices that other paths cover, while that gains much."""
    enough = TOLERATED_LENGTH * demand.sum(dtype=float)
    length, before = flow.units.sum(dtype=float), np.inf
    if length <= enough:
        return flow
    graph, units = flow.support, flow.units.astype(demand.dtype)
    tails = graph.tails()
    while enough < length < 0.8 * before:
        through, starts, ends = loads(graph, units, demand)
        spare = through - demand
        _move_ends_inwards(ends, spare, graph.heads, tails, units)
        _move_ends_inwards(starts, spare, tails, graph.heads, units)
        length, before = units.sum(dtype=float), length
    return Flow.on(graph, units)


def _move_ends_inwards(ends: Array, spare: Array, near: Array, far: Array, units: Array) -> None:
    """Shorten paths that end at a vertex with more paths than it demands (`spare`).

    Each such end moves along the vertex's edge with the most flow, from `near` to `far`.
    """
    if not spare.compress(ends > 0).any():
        return
    fullest, edge_of = np.zeros_like(spare), np.zeros(len(spare), np.intp)
    np.maximum.at(fullest, near, units)
    edges = np.flatnonzero(units == fullest.take(near))
    edge_of[near.take(edges)] = edges
    capacity = np.minimum(spare, fullest)
    way_back = np.where(capacity > 0, far.take(edge_of), np.arange(len(spare), dtype=far.dtype))
    if len(senders := np.flatnonzero((ends > 0) & (capacity > 0))):
        vertices, amounts = carry(senders, ends, way_back, np.asarray, capacity)
        units[edge_of.take(vertices)] -= amounts
        spare[vertices] -= amounts
