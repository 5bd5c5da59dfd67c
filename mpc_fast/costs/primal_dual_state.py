"""The state of the primal-dual method, and the steps that change it.

The *reduced cost* of an arc is cost + potential[head] - potential[tail]. It is never negative, and
is 0 on every arc that carries flow. So the flow is always the cheapest for what it has shipped. A
node is *active* if it has supply that is not yet shipped.
"""

from typing import NamedTuple

import numpy as np

from mpc_fast import progress
from mpc_fast.costs.transshipment import Transshipment
from mpc_fast.flow.arc_network import maximum_flow
from mpc_fast.flow.forest import carry
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import as_matrix
from mpc_fast.graph.arrays import Array, count_type, grouped_by, run_starts, share_out

ARCS_PER_NODE = 2  # In a denser network, a search first tries only so many of the cheapest arcs.
SAMPLE = 1000  # The number of arcs that are looked at to choose those.
UNREACHED = 2.0**52  # Farther than any path is long, and still exact as a float.


class ResidualArcs(NamedTuple):
    """Ways to move a unit: along `arcs[:forward]`, and against the flow on the other `arcs`."""

    arcs: Array
    forward: int
    origins: Array
    targets: Array


class Forest(NamedTuple):
    """Shortest paths by some moves, from each node to its nearest deficit, which is its root."""

    moves: ResidualArcs
    active: Array  # Those whose path now has a reduced cost of 0.
    distance: Array
    parent: Array
    root: Array


class Residual:
    """A flow, the excess that it leaves at each node, and its potentials."""

    def __init__(self, problem: Transshipment) -> None:
        self.tails, self.heads = problem.tails, problem.heads
        self.reduced_cost = problem.cost.copy()
        self.excess = problem.supply.astype(count_type(4 * int(abs(problem.supply).sum())))
        self.units = np.zeros(len(problem.cost), self.excess.dtype)
        self.discount = np.zeros(len(problem.cost), np.int64)
        self.potential = np.zeros(len(problem.supply), np.int64)
        self.has_spare_node = self.is_reversed = False
        self._needed_cost = 0.0  # Recent searches needed arcs up to this reduced cost.

    def unshipped(self) -> int:
        """Return the total supply that is not yet shipped."""
        return int(self.excess.clip(0).sum())

    def has_many_ties(self) -> bool:
        """Tell whether clearly more arcs have a reduced cost of 0 than a forest would have."""
        return bool(np.count_nonzero(self.reduced_cost == 0) > 1.05 * len(self.excess))

    def update_potentials(self) -> Forest:
        """Add each node's distance from a deficit to its potential, up to a limit.

        The limit is the distance of the farthest active node. If the search left out an arc that it
        needed, it is the distance up to that arc.
        """
        active, bound = np.flatnonzero(self.excess > 0), self._bound_of_search()
        moves = self._arcs_up_to(bound)
        distance, parent, root = self._search(moves)
        farthest = min(distance.take(active).max(), UNREACHED)
        rise = np.minimum(distance, farthest).astype(np.int64)
        reduced = self.reduced_cost + rise.take(self.heads) - rise.take(self.tails)
        self._needed_cost /= 2
        if moves.forward < len(reduced) and len(missed := np.flatnonzero(reduced < 0)):
            farthest = (self.reduced_cost.take(missed) + rise.take(self.heads.take(missed))).min()
            np.minimum(rise, farthest, out=rise)
            reduced = self.reduced_cost + rise.take(self.heads) - rise.take(self.tails)
            self._needed_cost = 2 * bound + 1
        elif farthest == UNREACHED:
            raise ValueError("some supply cannot reach a deficit")
        self.reduced_cost = reduced
        self.potential += rise
        active = active.compress(distance.take(active) <= farthest)
        return Forest(moves, active, distance, parent, root)

    def ship_to_nearest(self, forest: Forest) -> None:
        """Fill each deficit from the nearest active nodes in its tree.

        The other active nodes stay where they are. If they gathered at the root, all of them would
        have the same nearest deficit in the next phase.
        """
        (arcs, forward, origins, targets), active, distance, parent, root = forest
        if not len(active):
            return
        excess, roots = self.excess, root.take(active)
        if len(active) > 1:
            order = _by_root_and_distance(roots, distance.take(active), len(excess))
            active, roots = active.take(order), roots.take(order)
        sent = np.zeros_like(excess)
        sent[active] = share_out(excess.take(active), run_starts(roots), -excess.take(roots))
        in_forest = np.flatnonzero(parent.take(origins) == targets)
        in_forest = in_forest.compress(self.reduced_cost.take(arcs.take(in_forest)) == 0)
        move_from = np.zeros(len(excess), np.intp)
        move_from[origins.take(in_forest)] = in_forest
        capacity = np.full(len(arcs), np.iinfo(excess.dtype).max, excess.dtype)
        capacity[forward:] = self.units.take(arcs[forward:])
        next_of = np.where(parent < 0, np.arange(len(parent), dtype=parent.dtype), parent)
        senders = active.compress(sent.take(active) > 0)
        made, amounts = carry(senders, sent, next_of, move_from.take, capacity)
        self.units[arcs.take(made)] += np.where(made < forward, amounts, -amounts)
        excess[origins.take(made)] -= amounts
        np.add.at(excess, targets.take(made), amounts)

    def ship_within(self, epsilon: int) -> None:
        """Ship all that can go by arcs of at most this reduced cost, and discount those used."""
        arcs = np.flatnonzero(self.reduced_cost <= epsilon)
        with progress.muted():
            units, self.excess = maximum_flow(
                self.tails.take(arcs),
                self.heads.take(arcs),
                self.units.take(arcs),
                self.excess,
                deficits_move=self.has_spare_node,
            )
        self.units[arcs] = units
        used = arcs.compress(units > 0)
        self.discount[used] += self.reduced_cost.take(used)
        self.reduced_cost[used] = 0

    def withdraw_discounts(self, *, above: int) -> None:
        """Remove the discount from unused arcs, and from arcs whose discount exceeds `above`.

        The flow on those arcs is taken back.
        """
        arcs = np.flatnonzero(self.discount > np.where(self.units > 0, above, 0))
        self.reduced_cost[arcs] += self.discount.take(arcs)
        np.add.at(self.excess, self.tails.take(arcs), self.units.take(arcs))
        np.subtract.at(self.excess, self.heads.take(arcs), self.units.take(arcs))
        self.units[arcs] = self.discount[arcs] = 0

    def add_spare_node(self, deficits: Array) -> None:
        """Add a last node that fills, at no cost, what is left of the problem's own deficits.

        Deficits then equal supplies, so that each must be filled, also one that arises when flow
        is taken back. Filling one of the original deficits takes flow back from the new node.
        """
        unfilled = (-self.excess.take(deficits)).clip(0)
        self.tails = np.append(self.tails, np.full(len(deficits), len(self.excess)))
        self.heads = np.append(self.heads, deficits)
        self.reduced_cost = np.append(self.reduced_cost, self.potential.take(deficits))
        self.units = np.append(self.units, unfilled)
        self.discount = np.pad(self.discount, (0, len(deficits)))
        self.excess[deficits] += unfilled
        self.excess = np.append(self.excess, -self.excess.sum(dtype=self.excess.dtype))
        self.potential = np.append(self.potential, 0)
        self.has_spare_node = True

    def reverse(self) -> None:
        """Reverse the arcs, and swap active nodes with deficits. The two must be equal in total."""
        self.tails, self.heads = self.heads, self.tails
        self.excess, self.potential = -self.excess, -self.potential
        self.is_reversed = not self.is_reversed

    def _bound_of_search(self) -> float:
        """Return the largest reduced cost of an arc that the next search looks at."""
        arcs, wanted = len(self.units), ARCS_PER_NODE * len(self.excess)
        if arcs <= 1.5 * wanted or not self.potential.any():
            return np.inf
        sample = np.sort(self.reduced_cost[:: arcs // SAMPLE + 1])
        return max(self._needed_cost, float(sample[len(sample) * wanted // arcs]))

    def _arcs_up_to(self, bound: float) -> ResidualArcs:
        used = np.flatnonzero(self.units > 0)
        if bound == np.inf:
            arcs, tails, heads = np.arange(len(self.units)), self.tails, self.heads
        else:
            arcs = np.flatnonzero(self.reduced_cost <= int(bound))
            tails, heads = self.tails.take(arcs), self.heads.take(arcs)
        origins = np.concatenate([tails, self.heads.take(used)])
        targets = np.concatenate([heads, self.tails.take(used)])
        return ResidualArcs(np.concatenate([arcs, used]), len(arcs), origins, targets)

    def _search(self, moves: ResidualArcs) -> tuple[Array, Array, Array]:
        """Return each node's distance to a deficit, its next node, and that deficit."""
        if not len(deficits := np.flatnonzero(self.excess < 0)):
            raise ValueError("some supply cannot reach a deficit")
        order, first = grouped_by(moves.targets, len(self.excess))
        order = order.astype(np.intp)
        lengths = self.reduced_cost.take(moves.arcs.take(order)).astype(float)
        backwards = as_matrix(first, moves.origins.take(order).astype(first.dtype), lengths)
        return csgraph.dijkstra(
            backwards, indices=deficits, min_only=True, return_predecessors=True
        )


def _by_root_and_distance(roots: Array, distance: Array, size: int) -> Array:
    """Return the order that sorts active nodes by their roots, and the nearest first."""
    span = int(distance.max()) + 1
    if span * size >= 2**63:
        return np.lexsort((distance, roots))
    return (roots.astype(np.int64) * span + distance.astype(np.int64)).argsort(kind="stable")
