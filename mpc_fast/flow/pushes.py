"""The local steps of push-relabel, which all active nodes take together."""

import numpy as np

from mpc_fast.flow.network import MAX_LEVELS, Network
from mpc_fast.graph.arrays import Array, distinct, ranges, run_starts, share_out

# Labels are stored in the high bits, so one minimum of label + arc finds both.
_ONE_LEVEL = 1 << 36
_UNREACHABLE = _ONE_LEVEL << 25
# Costs, in arcs scanned, that balance the pushes of a phase against its search.
_STEP_COST = 3000
_NODE_COST = 10
# A batch of pushes scans this share of the arcs, in at least so many steps.
PUSH_BUDGET, MIN_PUSH_STEPS = 0.2, 4
STALLED_SHARE = 0.85  # Pushing stops when a batch leaves this share of the active excess.


def push_until_stalled(network: Network, active: Array, order: Array, large_excess: float) -> None:
    """Push in batches, each costing a part of a search, until one removes little excess.

    The first labels are the distances in the `order` of a search. Excess above `large_excess` is
    spread over all the arcs that are equally good.
    """
    label = np.full(network.nowhere + 1, _UNREACHABLE)
    level_sizes = np.diff(np.flatnonzero(order >= 2 * network.n), append=len(order))
    label[order] = (np.arange(MAX_LEVELS) * _ONE_LEVEL).repeat(level_sizes)
    active = active.compress(label.take(active) < (MAX_LEVELS - 1) * _ONE_LEVEL)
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
