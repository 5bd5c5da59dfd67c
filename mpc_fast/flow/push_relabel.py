"""The maximum flow for large graphs: push-relabel, with all active nodes moving together.

A node is *active* if it has excess and can still reach a deficit. A phase begins with a global
relabelling, which is one compiled search from all the deficits. Then all the excess moves at once,
in one of three ways. Every state on the way is a valid cover. An arc is *wide* if its residual
capacity is at least twice the excess that the last forest removed.

| Step | Helps where |
|---|---|
| Along the search's forest, over any distance | Almost everywhere. It is the cheapest |
| Arc by arc, with local relabelling (`pushes`) | A deficit is near, or the forest is saturated |
| Along a forest of wide arcs only | Much excess is held up on short paths of little capacity |

A forest brings each unit to its nearest deficit, so excess gathers at deficits that are too small
for it. From there it could fill only one more deficit in each phase. The network is then *mirrored*
(see `Network.mirror`): all the deficits move to the excess at once. Where the amounts differ or the
network is dense, a forest achieves less. Local pushes then follow every forest, and the network is
mirrored only after a slow phase, since mirroring undoes the progress of their labels.

The local steps are those of Goldberg and Tarjan (1988).
"""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from mpc_fast import progress
from mpc_fast.flow.flow import Cut
from mpc_fast.flow.forest import carry
from mpc_fast.flow.network import CoverNetwork, Network
from mpc_fast.flow.pushes import push_until_stalled
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array

# While this share of the nodes is active, in the first few phases, deficits are near. Local pushes
# are then cheaper than a forest, and leave less to undo.
MANY_ACTIVE, LOCAL_PHASES = 0.05, 3
MIN_GATHERED_SHARE = 0.15  # The network is mirrored if this share of the excess stops at the roots.
MIN_PHASE_PROGRESS = 0.1  # A phase is slow if it removes less than this share of the excess.
MANY_ARCS = 6  # With more arcs a node, a forest leaves too many of them unused.
QUICK_PHASES = 8  # Most flows end within so many phases, and need no remedy for slow ones.
LARGE_EXCESS = 16  # A node's excess is large if it is this many times the median.
MIN_LARGE_SHARE = 0.2  # Large excess matters if it is this share of the active excess.
MIN_WIDE_GAIN = 4  # The wide arcs must remove as much excess as this many phases.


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

    The marked side has every deficit that is left, and no residual arc leads into it.
    `before_phase` may change the excess.
    """
    excess, left_at_first = network.excess, 0
    sample = abs(excess[:: len(excess) // 999 + 1])
    sample = np.sort(sample.compress(sample > 0)) if sample.any() else np.ones(1, int)
    large_excess = LARGE_EXCESS * float(sample[len(sample) // 2])
    always_pushes = sample[-1] > 1 or len(network.head) > MANY_ARCS * len(excess)
    next_wide_phase, wait = QUICK_PHASES, 1

    def has_much_large_excess(held: Array) -> bool:
        return bool(held.compress(held > large_excess).sum() > MIN_LARGE_SHARE * held.sum())

    for phase in count():
        if before_phase:
            before_phase()
        search = _Search.of(network)
        if not len(search.active):
            break
        left = int(excess.take(search.active).sum())
        left_at_first = left_at_first or left
        progress.report_decay("solving", left, left_at_first)
        if phase < LOCAL_PHASES and len(search.active) > MANY_ACTIVE * len(excess):
            push_until_stalled(network, search.active, search.order, large_excess)
            continue
        removed, gathered = _push_along_forest(network, search)
        is_slow, active = removed < MIN_PHASE_PROGRESS * left, search.still_active(excess)
        if is_slow and phase >= next_wide_phase and has_much_large_excess(excess.take(active)):
            if not _try_wide_arcs(network, removed):
                wait *= 3
            next_wide_phase = phase + wait
        elif always_pushes:
            push_until_stalled(network, active, search.order, large_excess)
            held = excess.take(search.still_active(excess))
            if held.sum() > (1 - MIN_PHASE_PROGRESS) * left and has_much_large_excess(held):
                network.mirror()
        elif gathered > MIN_GATHERED_SHARE * (left - removed):
            network.mirror()
        elif is_slow and phase >= QUICK_PHASES:
            push_until_stalled(network, active, search.order, large_excess)
    if network.is_mirrored:
        network.mirror()
        return search.parent < 0
    return search.parent >= 0


class _Search(NamedTuple):
    """A search from the deficits: its order, each node's next node, and the active nodes."""

    deficits: Array
    order: Array
    parent: Array
    active: Array

    @classmethod
    def of(cls, network: Network, least_capacity: int = 1) -> "_Search":
        holding = (network.excess != 0).nonzero()[0]
        is_deficit = network.excess.take(holding) < 0
        deficits, others = holding.compress(is_deficit), holding.compress(~is_deficit)
        order, parent = network.search(deficits, least_capacity)
        parent = parent[: len(network.excess)]
        return cls(deficits, order, parent, others.compress(parent.take(others) >= 0))

    def still_active(self, excess: Array) -> Array:
        """Return the nodes that the search found and that have excess now."""
        return ((excess > 0) & (self.parent >= 0)).nonzero()[0]


def _push_along_forest(network: Network, search: _Search) -> tuple[int, int]:
    """Move the excess along a search's forest, towards its roots.

    Return how much of it has met a deficit, and how much more has reached the roots.
    """
    before, next_of = network.excess.take(search.deficits), search.parent
    next_of[search.deficits] = search.deficits

    def arcs_from(nodes: Array) -> Array:
        return network.arcs_between(nodes, next_of.take(nodes))

    network.send(*carry(search.active, network.excess, next_of, arcs_from, network.residual))
    after = network.excess.take(search.deficits)
    gathered = int(np.maximum(after, 0).sum())
    return int((after - before).sum()) - gathered, gathered


def _try_wide_arcs(network: Network, usual_gain: int) -> bool:
    """Move the excess along wide arcs, then the deficits, and tell whether the result is kept.

    Unless this gains far more than a phase it is undone, since it leaves the excess and the
    deficits at a few nodes, between which a forest has few paths.
    """
    residual, excess, removed = network.residual.copy(), network.excess.copy(), 0
    for _ in range(2):
        if len((search := _Search.of(network, 2 * usual_gain)).active):
            removed += _push_along_forest(network, search)[0]
        network.mirror()
    if removed >= MIN_WIDE_GAIN * usual_gain:
        return True
    network.residual[:], network.excess[:] = residual, excess
    network.refresh()
    return False
