"""The minimum-cost flow problem behind every cheapest cover, and what its solvers share.

A flow without capacity limits is called a transshipment. A cover becomes one when each demand is
met in advance: the paths that then end at a node are its supply, and those that start there are
its deficit. Shipping a unit from a supply to a deficit joins two paths into one.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from mpc_fast.graph.arrays import Array, offsets_of
from mpc_fast.graph.traverse import climb_to_roots


class Transshipment(NamedTuple):
    """Arcs of unlimited capacity, with costs of 0 or more, and the supply of each node.

    A positive supply must be shipped in full. A negative one is a deficit: the most that the node
    can absorb. Arcs may be parallel and may form cycles.
    """

    tails: Array
    heads: Array
    cost: Array
    supply: Array

    def reversed(self) -> "Transshipment":
        """Reverse the arcs, and swap supplies with deficits."""
        return Transshipment(self.heads, self.tails, self.cost, -self.supply)

    def induced(self, is_kept: Array) -> tuple["Transshipment", Array]:
        """Return the problem on the marked nodes, and the numbers that its arcs have here."""
        arcs = np.flatnonzero(is_kept.take(self.tails) & is_kept.take(self.heads))
        number_of = offsets_of(is_kept)
        tails, heads = (number_of.take(ends.take(arcs)) for ends in (self.tails, self.heads))
        return Transshipment(tails, heads, self.cost.take(arcs), self.supply[is_kept]), arcs


class CheapestFlow(NamedTuple):
    """The units on each arc, and a potential for each node that proves their cost least.

    Every arc has potential[tail] <= cost + potential[head], with equality if it is used. No
    potential is negative, and a node whose deficit is not filled has potential 0.
    """

    units: Array
    potential: Array


FlowSolver: TypeAlias = Callable[[Transshipment], CheapestFlow]


def with_potentials(problem: Transshipment, units: Array) -> CheapestFlow:
    """Find the potentials that prove a flow cheapest, for a solver that gives none.

    The least potentials are longest paths. Howard's policy iteration finds them: each node takes
    the neighbour that raises it most as its parent, and whole branches are then summed at once.
    """
    used = np.flatnonzero(units)
    sources = np.concatenate([problem.tails, problem.heads.take(used)])
    targets = np.concatenate([problem.heads, problem.tails.take(used)])
    lengths = np.concatenate([-problem.cost, problem.cost.take(used)])
    parent = np.arange(len(problem.supply))
    potential, length_from_parent = np.zeros((2, len(parent)), np.int64)
    while True:
        candidates = potential.take(sources) + lengths
        better = np.flatnonzero(candidates > potential.take(targets))
        if not len(better):
            return CheapestFlow(units, potential)
        np.maximum.at(potential, targets.take(better), candidates.take(better))
        best = better.compress(candidates.take(better) == potential.take(targets.take(better)))
        parent[targets.take(best)] = sources.take(best)
        length_from_parent[targets.take(best)] = lengths.take(best)
        _, potential = climb_to_roots(parent, length_from_parent)
