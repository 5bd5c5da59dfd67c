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
from mpc_fast.graph.arrays import Array, distinct

# Labels are stored shifted, so that one minimum over label + arc finds both.
_ONE = 1 << 36
_DEAD = _ONE << 25
# Costs, in arcs scanned, that balance the pushes of a phase against its search.
_STEP_COST = 3000
_NODE_COST = 10
PILE = 8  # How much more company makes a pile.
SPELL, STEPS = 0.2, 4  # A spell of pushes scans this share of the arcs, in at least so many steps.
STALLED = 0.85  # Pushing stops when a spell leaves this share of the excess.


def minimize(
    graph: Adjacency, units: Array, demand: Array, *, disjoint: bool = False
) -> tuple[Array, Cut]:
    """Turn the units on the graph's edges into those of a minimum flow, and give its cut."""
    network = CoverNetwork.of(graph, units, demand, disjoint=disjoint)
    is_live = drain(network)
    units = network.units()
    if disjoint:  # What is stranded on the wrong side is a second edge at a vertex: drop it.
        for ends in (graph.heads, graph.tails()):
            used, edge_at = np.flatnonzero(units), np.empty(graph.n, np.intp)
            edge_at[ends[used]] = used
            units[used[edge_at[ends[used]] != used]] = 0
    return units, Cut(is_live[: graph.n], is_live[graph.n :])


def drain(network: Network) -> Array:
    """Move all the excess that can reach a deficit; mark one side of a cut between the two.

    The marked side has every deficit that is left, and no arc with room leads into it.
    """
    size, excess = 2 * network.n, network.excess
    label, total = np.empty(network.nowhere + 1, np.int64), 0
    while True:
        order, parent = network.search(np.flatnonzero(excess < 0))
        parent = parent[:size]
        is_live = parent >= 0
        holders = np.flatnonzero((excess > 0) & is_live)
        if not len(holders):
            break
        # What is left falls by a steady factor, so its logarithm measures the work to come.
        left = int(100 * np.log(excess.take(holders).sum() + 1))
        if total:  # At first most excess is near a deficit, and pushes are cheaper.
            roots = np.flatnonzero(~is_live | (excess < 0))
            parent[roots] = roots
            _carry(network, holders, parent)
            holders = np.flatnonzero((excess > 0) & is_live)
        total = total or left
        progress.report("solving", total - left, total)
        label.fill(_DEAD)
        level_sizes = np.diff(np.flatnonzero(order >= size), append=len(order))
        label[order] = (np.arange(HORIZON) * _ONE).repeat(level_sizes)
        active = holders.compress(label.take(holders) < (HORIZON - 1) * _ONE)
        _push_while_it_pays(network, active, label)
        if _is_piled(excess, holders=np.flatnonzero((excess > 0) & is_live)):
            network.mirror()
    if network.is_mirrored:
        network.mirror()
        return ~is_live
    return is_live


def _is_piled(excess: Array, holders: Array) -> bool:
    """Tell whether a unit of excess typically has far more company than a unit of deficit.

    A pile, as at a hub, leaves by one arc a step. The deficits can all come to it at once.
    """
    held, wanted = excess.take(holders).astype(float), excess.compress(excess < 0).astype(float)
    return bool((held * held).sum() * -wanted.sum() > PILE * (wanted * wanted).sum() * held.sum())


def _carry(network: Network, holders: Array, next_of: Array) -> None:
    def arcs_from(nodes: Array) -> Array:
        return network.arcs_between(nodes, next_of.take(nodes))

    network.send(*carry(holders, network.excess, next_of, arcs_from, network.room))


def _push_while_it_pays(network: Network, active: Array, label: Array) -> None:
    """Push in spells, each costing a part of a search, until one gets rid of little excess."""
    spell, before = SPELL * len(network.head) + 4 * _STEP_COST, np.inf
    while len(active) and (held := network.excess.take(active).sum()) < STALLED * before:
        before, spent, steps = held, 0, 0
        while len(active) and (spent < spell or steps < STEPS):
            spent, steps = spent + _STEP_COST + _NODE_COST * len(active), steps + 1
            active, scanned = _push(network, active, label)
            spent += scanned


def _push(network: Network, active: Array, label: Array) -> tuple[Array, int]:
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
    label[active] = (best & -_ONE) + _ONE
    if not (can_move := best < _DEAD).all():
        active, best = active.compress(can_move), best.compress(can_move)
    chosen = best & (_ONE - 1)
    held, room = network.excess.take(active), network.room.take(chosen)
    heads = network.send(chosen, np.minimum(held, room), active)
    moved = active.compress(held > room), heads.compress(network.excess.take(heads) > 0)
    return distinct(np.concatenate(moved, dtype=network.head.dtype)).astype(np.intp), len(arcs)
