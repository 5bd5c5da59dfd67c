"""Push-relabel with all active nodes moving together: the maximum flow for large graphs.

A phase begins with a global relabelling, which is one compiled search. Then all the excess moves
at once: first along the search's own forest, which covers any distance in one step, and then arc
by arc with local relabelling, which finds ways round bottlenecks. Every state on the way is a
valid cover. A node is *active* if it has excess and can still reach a deficit.
The method is that of Goldberg and Tarjan (1988).
"""

from collections.abc import Callable

import numpy as np

from mpc_fast import progress
from mpc_fast.flow.flow import Cut
from mpc_fast.flow.forest import carry
from mpc_fast.flow.network import MAX_LEVELS, CoverNetwork, Network
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, distinct, ranges, run_starts, share_out

# Labels are stored in the high bits, so one minimum of label + arc finds both.
_ONE_LEVEL = 1 << 36
_UNREACHABLE = _ONE_LEVEL << 25
# Costs, in arcs scanned, that balance the pushes of a phase against its search.
_STEP_COST = 3000
_NODE_COST = 10
LARGE_EXCESS = 16  # Excess of this many times the usual amount is spread over equally good arcs.
# The network is mirrored after a phase that removes less than the first share of the excess, if
# nodes with large excess hold at least the second share.
MIN_PHASE_PROGRESS, MIN_LARGE_SHARE = 0.08, 0.2
# A batch of pushes scans this share of the arcs, in at least so many steps.
PUSH_BUDGET, MIN_PUSH_STEPS = 0.2, 4
STALLED_SHARE = 0.85  # Pushing stops when a batch leaves this share of the active excess.


def minimize(
    graph: Adjacency, units: Array, demand: Array, *, disjoint: bool = False
) -> tuple[Array, Cut]:
    """Turn the units on the graph's edges into those of a minimum flow, and give its cut."""
    network = CoverNetwork.of(graph, units, demand, disjoint=disjoint)
    reaches_deficit = push_relabel(network)
    units = network.units()
    if disjoint:  # Excess left on the wrong side shows as a second edge at a vertex: drop it.
        for ends in (graph.heads, graph.tails()):
            used, edge_at = np.flatnonzero(units), np.empty(graph.n, np.intp)
            edge_at[ends[used]] = used
            units[used[edge_at[ends[used]] != used]] = 0
    return units, Cut(reaches_deficit[: graph.n], reaches_deficit[graph.n :])


def push_relabel(network: Network, before_phase: Callable[[], None] | None = None) -> Array:
    """Move all the excess that can reach a deficit; mark one side of a cut between the two.

    The marked side has every deficit that is left, and no residual arc leads into it. In one
    phase, a node with much excess fills only its nearest deficits. In the reversed network, all
    those deficits are excess and can move to it at once. So after a phase that gains little because
    of such nodes, the network is reversed (see `Network.mirror`). Elsewhere that would undo the
    progress of the labels. `before_phase` may change the excess.
    """
    size, excess = 2 * network.n, network.excess
    label, left_at_first = np.empty(network.nowhere + 1, np.int64), 0
    sample = abs(excess[:: size // 999 + 1])
    large_excess = (
        LARGE_EXCESS * float(np.median(sample[sample > 0])) if sample.any() else LARGE_EXCESS
    )
    while True:
        if before_phase:
            before_phase()
        order, parent = network.search(np.flatnonzero(excess < 0))
        parent = parent[:size]
        reaches_deficit = parent >= 0
        senders = np.flatnonzero((excess > 0) & reaches_deficit)
        if not len(senders):
            break
        left, before = int(excess.take(senders).sum()), excess.clip(0).sum()
        if left_at_first:  # At first most excess is near a deficit, and pushes are cheaper.
            push_along_forest(network, senders, parent)
            senders = np.flatnonzero((excess > 0) & reaches_deficit)
        left_at_first = left_at_first or left
        progress.report_decay("solving", left, left_at_first)
        label.fill(_UNREACHABLE)
        level_sizes = np.diff(np.flatnonzero(order >= size), append=len(order))
        label[order] = (np.arange(MAX_LEVELS) * _ONE_LEVEL).repeat(level_sizes)
        active = senders.compress(label.take(senders) < (MAX_LEVELS - 1) * _ONE_LEVEL)
        _push_until_stalled(network, active, label, large_excess)
        if before - excess.clip(0).sum() < MIN_PHASE_PROGRESS * left:
            held = excess.compress(reaches_deficit & (excess > 0))
            if held.compress(held > large_excess).sum() >= MIN_LARGE_SHARE * held.sum():
                network.mirror()
    if network.is_mirrored:
        network.mirror()
        return ~reaches_deficit
    return reaches_deficit


def push_along_forest(network: Network, senders: Array, next_of: Array) -> None:
    """Move the excess of these nodes along a search's forest, towards its roots."""
    is_root = (next_of < 0) | (network.excess < 0)
    next_of = np.where(is_root, np.arange(len(next_of), dtype=next_of.dtype), next_of)

    def arcs_from(nodes: Array) -> Array:
        return network.arcs_between(nodes, next_of.take(nodes))

    network.send(*carry(senders, network.excess, next_of, arcs_from, network.residual))


def _push_until_stalled(network: Network, active: Array, label: Array, large_excess: float) -> None:
    """Push in batches, each costing a part of a search, until one removes little excess."""
    budget, before = PUSH_BUDGET * len(network.head) + 4 * _STEP_COST, np.inf
    while len(active) and (held := network.excess.take(active).sum()) < STALLED_SHARE * before:
        before, spent, steps = held, 0, 0
        while len(active) and (spent < budget or steps < MIN_PUSH_STEPS):
            spent, steps = spent + _STEP_COST + _NODE_COST * len(active), steps + 1
            active, scanned = _push(network, active, label, large_excess)
            spent += scanned


def _push(network: Network, active: Array, label: Array, large_excess: float) -> tuple[Array, int]:
    """Relabel every active node and push its excess to its lowest neighbour.

    Returns the nodes that are active afterwards, and the number of arcs scanned.
    """
    degrees = network.degree.take(active)
    starts = degrees.cumsum() - degrees
    arcs = (network.first.take(active) - starts).repeat(degrees)
    arcs += np.arange(len(arcs))
    keys = label.take(network.leads_to.take(arcs))
    keys += arcs
    best = np.minimum.reduceat(keys, starts)
    label[active] = (best & -_ONE_LEVEL) + _ONE_LEVEL
    held, moved = network.excess.take(active), []
    is_single = best < _UNREACHABLE
    if held.max() > large_excess:  # It would otherwise try a hub's arcs one at a time.
        overfull = np.flatnonzero((held > large_excess) & is_single & (degrees > 2))
        is_single[overfull] = False
        places = ranges(starts.take(overfull), degrees.take(overfull))
        owners = overfull.repeat(degrees.take(overfull))
        is_tie = keys.take(places) ^ best.take(owners) < _ONE_LEVEL
        spread = _spread(network, arcs.take(places[is_tie]), owners[is_tie], held)
        moved = [active.take(overfull), network.send(*spread)]
    if not is_single.all():
        active, best, held = (each.compress(is_single) for each in (active, best, held))
    chosen = best & (_ONE_LEVEL - 1)
    residual = network.residual.take(chosen)
    moved += (
        active.compress(held > residual),
        network.send(chosen, np.minimum(held, residual), active),
    )
    active = np.concatenate(moved, dtype=network.head.dtype)
    return distinct(active.compress(network.excess.take(active) > 0)).astype(np.intp), len(arcs)


def _spread(network: Network, arcs: Array, owners: Array, held: Array) -> tuple[Array, Array]:
    """Divide what each owner holds evenly among its arcs, within their residual capacities."""
    held = held.take(owners)
    shares = (held - 1) // np.bincount(owners).astype(held.dtype).take(owners) + 1
    amounts = share_out(np.minimum(network.residual.take(arcs), shares), run_starts(owners), held)
    is_used = amounts > 0
    return arcs.compress(is_used), amounts.compress(is_used)
