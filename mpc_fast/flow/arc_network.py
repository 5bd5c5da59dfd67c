"""Maximum flow on any arcs of unlimited capacity, by the project's push-relabel."""

import numpy as np

from mpc_fast.flow.network import Network
from mpc_fast.flow.push_relabel import push_relabel
from mpc_fast.graph.arrays import Array, grouped_by, inverse, run_starts


def maximum_flow(
    tails: Array, heads: Array, units: Array, excess: Array, *, deficits_move: bool
) -> tuple[Array, Array]:
    """Move as much excess to deficits as can get there; return the new units and excess.

    Excess may also go against an arc, by taking back the `units` on it. Excess that reaches no
    deficit may still have moved. With `deficits_move` so may deficits, which is often faster, but
    suits only a problem in which every deficit must be filled.
    """
    network = (ArcNetwork if deficits_move else _OneWayNetwork)(tails, heads, units, excess)
    push_relabel(network)
    return network.residual.take(network.reverse_arcs), network.excess[: len(excess)]


class ArcNetwork(Network):
    """A network whose links may join any two nodes, and may be parallel."""

    def __init__(self, tails: Array, heads: Array, units: Array, excess: Array) -> None:
        self.n, links = (len(excess) + 1) // 2, len(tails)  # A network has 2n nodes.
        self.excess = np.append(excess, np.zeros(len(excess) % 2, excess.dtype))
        self.unbounded = int(np.iinfo(units.dtype).max)
        order, self.first = grouped_by(np.concatenate([tails, heads]), 2 * self.n)
        place_of = inverse(order)
        self.degree = np.diff(self.first)
        self.head = np.concatenate([heads, tails], dtype=self.first.dtype).take(order)
        self.twin = np.roll(place_of, links).take(order)
        self.residual = np.concatenate([self.unbounded - units, units]).take(order)
        self.reverse_arcs = place_of[links:]
        self.prepare_searches()

    def arcs_between(self, tails: Array, heads: Array) -> Array:
        """Return one unsaturated arc from each tail to its head."""
        arcs, degrees = self.arcs_of(tails), self.degree.take(tails)
        arcs = arcs.compress(self.leads_to.take(arcs) == heads.repeat(degrees))
        if len(arcs) == len(tails):
            return arcs
        return arcs.compress(run_starts(self.head.take(self.twin.take(arcs))))


class _OneWayNetwork(ArcNetwork):
    """A network in which only the excess moves."""

    def mirror(self) -> None:
        """Do nothing, since pushing in the mirrored network would move the deficits."""
