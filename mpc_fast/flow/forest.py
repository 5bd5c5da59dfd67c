"""Move excess along a forest of arcs in one step, however deep the forest is.

Pushing arc by arc costs a Python step for each arc, which is far too slow where excess must cross
a deep graph. Here the cost is that of one compiled walk.
"""

from collections.abc import Callable

import numpy as np

from mpc_fast.graph.arrays import Array, flat
from mpc_fast.graph.traverse import follow


def carry(
    senders: Array,
    held: Array,
    next_of: Array,
    arcs_from: Callable[[Array], Array],
    capacity: Array,
) -> tuple[Array, Array]:
    """Push the senders' excess along `next_of`, within capacity; return the arcs and amounts.

    `next_of` maps each node to a neighbour, or to itself at a root; no sender is a root.
    `arcs_from` returns, for an array of nodes, the arc from each to its next node.
    """
    nodes, walk_offsets = follow(next_of, senders)
    nodes = nodes.astype(np.intp)
    # A stretch is a run of nodes that nothing joins on the way, so it has a single inflow.
    is_junction = np.zeros(len(next_of), bool)
    is_junction[senders] = True
    is_junction[next_of[nodes[walk_offsets[1:] - 1]]] = True
    nodes = nodes.compress(next_of.take(nodes) != nodes)
    starts = np.flatnonzero(is_junction.take(nodes))
    lengths = np.diff(starts, append=len(nodes))

    arcs = arcs_from(nodes)
    capacity = capacity.take(arcs)
    stretch_of = np.full(len(next_of), len(starts), np.int32)
    stretch_of[nodes[starts]] = np.arange(len(starts))
    inflows = _inflows(
        np.maximum(held[nodes[starts]], 0),
        np.minimum.reduceat(capacity, starts),
        stretch_of[next_of[nodes[starts + lengths - 1]]],
    )
    return arcs, _running_minimum(np.minimum(capacity, inflows.repeat(lengths)), lengths)


def _inflows(own: Array, bottleneck: Array, feeds: Array) -> Array:
    """Return what enters each stretch, given the stretch that each one feeds.

    A stretch feeds the next one of its own walk, or one of an earlier walk. Taking the walks
    last to first therefore finishes every stretch before the one that it feeds.
    """
    count = len(own)
    inflows, is_fed = np.append(own, own.dtype.type(0)), np.zeros(count + 1, bool)
    order = np.flatnonzero(feeds < count)
    while len(order) > 100:  # While the leaves are many, array operations take them all at once.
        is_fed[order] = False
        is_fed[feeds.take(order)] = True
        is_inner = is_fed.take(order)
        leaves, order = order.compress(~is_inner), order.compress(is_inner)
        passed = np.minimum(inflows.take(leaves), bottleneck.take(leaves))
        np.add.at(inflows, feeds.take(leaves), passed)
        if 8 * len(leaves) < len(order):
            break
    ends_walk = feeds != np.arange(1, count + 1)
    order = order[(ends_walk - ends_walk.cumsum()).take(order).argsort(kind="stable")]
    view = flat(inflows)
    steps = (order.tolist(), bottleneck[order].tolist(), feeds[order].tolist())
    for stretch, most, fed in zip(*steps, strict=True):
        inflow = view[stretch]
        view[fed] += inflow if inflow < most else most
    return inflows[:count]


def _running_minimum(values: Array, lengths: Array) -> Array:
    """Return np.minimum.accumulate of each run. Offsets make one call serve all the runs."""
    span = int(values.max()) + 1
    if span * len(lengths) >= 2**63:
        levels, ranks = np.unique(values, return_inverse=True)
        return levels[_running_minimum(ranks, lengths)]
    drop = (np.arange(len(lengths)) * span).repeat(lengths)
    return (np.minimum.accumulate(values - drop) + drop).astype(values.dtype)
