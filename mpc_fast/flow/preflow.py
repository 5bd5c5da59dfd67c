"""Push-relabel in lock step: the maximum flow behind auto and every derived problem.

Each phase labels the nodes by one compiled search, then moves all the excess at once: first
along the search's own forest, which covers any distance, then arc by arc with local
relabelling, which gets round the bottlenecks. Every state on the way is a valid cover.
"""

import numpy as np

from mpc_fast import progress
from mpc_fast.flow.flow import Cut
from mpc_fast.flow.forest import carry
from mpc_fast.flow.network import HORIZON, CoverNetwork, Network
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, distinct, run_starts, share_out

# Labels are stored shifted, so that one minimum over label + arc finds both.
_ONE = 1 << 36
_DEAD = _ONE << 25
# Costs, in arcs scanned, that balance the pushes of a phase against its search.
_STEP_COST = 3000
_NODE_COST = 10


def minimize(
    graph: Adjacency, units: Array, demand: Array, *, disjoint: bool = False
) -> tuple[Array, Cut]:
    """Turn the units on the graph's edges into those of a minimum flow, and give its cut."""
    network = CoverNetwork.of(graph, units, demand, disjoint=disjoint)
    is_live = drain(network)
    units = network.units()
    if disjoint:  # Excess stranded at v_in is a second edge into v, which must go again.
        used = np.flatnonzero(units)
        edge_into = np.empty(graph.n, np.intp)
        edge_into[graph.heads[used]] = used
        units[used[edge_into[graph.heads[used]] != used]] = 0
    return units, Cut(is_live[: graph.n], is_live[graph.n :])


def drain(network: Network) -> Array:
    """Move all the excess that can reach a deficit; mark the nodes that can still reach one."""
    size, excess = 2 * network.n, network.excess
    label = None
    while True:
        progress.report("solving")
        order, parent = network.search(np.flatnonzero(excess < 0))
        parent = parent[:size]
        is_live = parent >= 0
        holders = np.flatnonzero((excess > 0) & is_live)
        if not len(holders):
            return is_live
        if label is None:  # At first most excess is near a deficit, and pushes are cheaper.
            label = np.empty(network.nowhere + 1, np.int64)
        else:
            roots = np.flatnonzero(~is_live | (excess < 0))
            parent[roots] = roots
            carry(network, holders, parent)
            holders = np.flatnonzero((excess > 0) & is_live)
        label.fill(_DEAD)
        level_sizes = np.diff(np.flatnonzero(order >= size), append=len(order))
        label[order] = (np.arange(HORIZON) * _ONE).repeat(level_sizes)
        active = holders.compress(label.take(holders) < (HORIZON - 1) * _ONE)
        budget = len(network.head) + 8 * _STEP_COST
        while len(active) and budget > 0:
            budget -= _STEP_COST + _NODE_COST * len(active)
            active, scanned = _push(network, active, label)
            budget -= scanned


def _push(network: Network, active: Array, label: Array) -> tuple[Array, int]:
    """Relabel every active node and push its excess to its lowest neighbours.

    Returns the nodes that are active afterwards, and the number of arcs scanned.
    """
    degrees = network.degree.take(active)
    ends = degrees.cumsum()
    starts = ends - degrees
    arcs = (network.first.take(active) - starts).repeat(degrees)
    arcs += np.arange(len(arcs))
    keys = label.take(network.leads_to.take(arcs))
    keys += arcs
    best = np.minimum.reduceat(keys, starts)
    chosen = best & (_ONE - 1)
    lowest = best - chosen
    label[active] = lowest + _ONE
    held = network.excess.take(active)
    can_move = lowest < _DEAD
    if held.max() <= 4:
        chosen = chosen.compress(can_move)
        amounts = np.minimum(held.compress(can_move), network.room.take(chosen))
    else:  # A pile at a hub would otherwise leave by one arc a step.
        ties = np.flatnonzero(keys - arcs == np.where(can_move, lowest, -1).repeat(degrees))
        chosen, amounts = _spread(network, arcs.take(ties), ends.searchsorted(ties, "right"), held)
    moved = np.concatenate([active.compress(can_move), network.send(chosen, amounts)])
    return distinct(moved.compress(network.excess.take(moved) > 0)), len(arcs)


def _spread(network: Network, arcs: Array, owners: Array, held: Array) -> tuple[Array, Array]:
    """Divide what each owner holds evenly among its arcs, as far as they have room."""
    held = held.take(owners)
    shares = (held - 1) // np.bincount(owners).astype(held.dtype).take(owners) + 1
    amounts = share_out(np.minimum(network.room.take(arcs), shares), run_starts(owners), held)
    is_used = amounts > 0
    return arcs.compress(is_used), amounts.compress(is_used)
