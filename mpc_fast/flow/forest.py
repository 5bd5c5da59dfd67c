"""Carry excess down a forest of arcs in one go, however deep the forest is.

Lock-step pushes cost a Python step per arc travelled, which is ruinous where excess must
cross a deep graph. Here the cost is that of one compiled walk.
"""

import numpy as np

from mpc_fast.flow.network import Network
from mpc_fast.graph.arrays import Array
from mpc_fast.graph.traverse import follow


def carry(network: Network, holders: Array, next_of: Array) -> None:
    """Move the holders' excess along `next_of` as far as there is room.

    `next_of` maps each node to a neighbour, or to itself at a root; no holder is a root.
    """
    nodes, walk_offsets = follow(next_of, holders)
    nodes = nodes.astype(np.intp)
    # A stretch is a run of nodes that nothing joins on the way, so it has a single inflow.
    is_junction = np.zeros(len(next_of), bool)
    is_junction[holders] = True
    is_junction[next_of[nodes[walk_offsets[1:] - 1]]] = True
    nexts = next_of.take(nodes)
    is_moving = nexts != nodes
    nodes, nexts = nodes.compress(is_moving), nexts.compress(is_moving)
    starts = np.flatnonzero(is_junction.take(nodes))
    lengths = np.diff(starts, append=len(nodes))

    arcs = network.arcs_between(nodes, nexts)
    room = network.room.take(arcs)
    stretch_of = np.full(len(next_of), len(starts), np.int32)
    stretch_of[nodes[starts]] = np.arange(len(starts))
    inflows = _inflows(
        np.maximum(network.excess[nodes[starts]], 0),
        np.minimum.reduceat(room, starts),
        stretch_of[nexts[starts + lengths - 1]],
    )
    amounts = _running_minimum(np.minimum(room, inflows.repeat(lengths)), lengths)
    network.send(arcs, amounts)


def _inflows(own: Array, bottleneck: Array, feeds: Array) -> Array:
    """Return what enters each stretch, given the stretch that each one feeds.

    A stretch feeds the next one of its own walk, or one of an earlier walk. Taking the walks
    last to first therefore finishes every stretch before the one that it feeds.
    """
    count = len(own)
    stretches = np.arange(count)
    ends_walk = (feeds != stretches + 1) | (feeds == count)
    order = np.argsort(ends_walk - ends_walk.cumsum(), kind="stable")
    order = order.compress(feeds.take(order) < count)
    inflows = own.tolist()
    steps = (order.tolist(), bottleneck[order].tolist(), feeds[order].tolist())
    for stretch, most, fed in zip(*steps, strict=True):
        inflow = inflows[stretch]
        inflows[fed] += inflow if inflow < most else most
    return np.array(inflows, own.dtype)


def _running_minimum(values: Array, lengths: Array) -> Array:
    """Return np.minimum.accumulate of each run, by lowering each run below the one before."""
    span = int(values.max()) + 1
    if span * len(lengths) >= 2**63:
        levels, ranks = np.unique(values, return_inverse=True)
        return levels[_running_minimum(ranks, lengths)]
    drop = (np.arange(len(lengths)) * span).repeat(lengths)
    return (np.minimum.accumulate(values - drop) + drop).astype(values.dtype)
