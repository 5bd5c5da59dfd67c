"""Minimum-cost flow: remove the nodes that have no choice, then call a solver on the rest."""

from collections.abc import Callable

import numpy as np

from mpc_fast import progress
from mpc_fast.costs.primal_dual import primal_dual
from mpc_fast.costs.transshipment import (
    CheapestFlow,
    FlowSolver,
    Transshipment,
)
from mpc_fast.graph.arrays import Array, offsets_of, run_starts, sum_by
from mpc_fast.graph.traverse import ancestor_jumps, climb_to_roots

__all__ = ["CheapestFlow", "Transshipment", "cheapest_across_cut", "cheapest_flow"]

MIN_CONTRACTED_SHARE = 0.05  # Contracting fewer of the nodes costs more than it saves.


def cheapest_flow(problem: Transshipment, solver: FlowSolver = primal_dual) -> CheapestFlow:
    """Ship all the supply at least cost. Raises ValueError if some of it reaches no deficit."""
    problem = Transshipment(*(np.asarray(array, np.int64) for array in problem))
    expansions = []
    while contraction := _contract_forced_nodes(problem):
        problem, expand = contraction
        expansions.append(expand)
    if problem.supply.max(initial=0) > 0:
        flow = solver(problem)
    else:
        flow = CheapestFlow(np.zeros_like(problem.cost), np.zeros_like(problem.supply))
    while expansions:
        flow = expansions.pop()(flow)
    return flow


def cheapest_across_cut(
    problem: Transshipment, is_upper: Array, solver: FlowSolver = primal_dual
) -> CheapestFlow:
    """Ship as much supply as can be shipped, at least cost, given a minimum cut.

    No arc enters the nodes that `is_upper` marks, and a maximum flow uses none that leaves them.
    It ships all their supply, and fills all the deficits of the other nodes. So the two sides
    are separate problems. Supply that is not shipped has the highest potential.
    """
    units, potential = np.zeros(len(problem.cost), np.int64), np.zeros(len(is_upper), np.int64)
    upper_share = np.count_nonzero(is_upper) / max(len(is_upper), 1)
    for is_inside, whole, span in (
        (is_upper, problem, (0, upper_share)),
        (~is_upper, problem.reversed(), (upper_share, 1)),
    ):
        side, arcs = whole.induced(is_inside)
        with progress.part(*span):
            units[arcs], potential[is_inside] = cheapest_flow(side, solver)
    upper, lower = potential[is_upper], potential[~is_upper]
    potential[~is_upper] = upper.max(initial=0) + lower.max(initial=0) - lower
    return CheapestFlow(units, potential)


def _contract_forced_nodes(
    problem: Transshipment,
) -> tuple[Transshipment, Callable[[CheapestFlow], CheapestFlow]] | None:
    """Merge each node that has no deficit and only one arc out into the head of that arc.

    Returns the smaller problem and a function that expands its answer, or None if few nodes
    would go. Whatever such a node has or receives must leave by its one arc.
    """
    tails, heads, cost, supply = problem
    n = len(supply)
    is_forced = (np.bincount(tails, minlength=n) == 1) & (supply >= 0)
    if np.count_nonzero(is_forced) <= MIN_CONTRACTED_SHARE * n:
        return None
    forced_arcs = np.flatnonzero(is_forced.take(tails))
    parent, length = np.arange(n), np.zeros(n, np.int64)
    parent[tails.take(forced_arcs)] = heads.take(forced_arcs)
    length[tails.take(forced_arcs)] = cost.take(forced_arcs)
    root, distance = climb_to_roots(parent, length)
    if len(trapped := np.flatnonzero(is_forced.take(root))):  # They lead into a closed cycle.
        is_forced[trapped], distance[trapped] = False, 0
        parent[trapped] = root[trapped] = trapped
        forced_arcs = forced_arcs.compress(is_forced.take(tails.take(forced_arcs)))
        if not len(forced_arcs):
            return None

    new_node_of = offsets_of(~is_forced).take(root)
    new_tails, new_heads = new_node_of.take(tails), new_node_of.take(heads)
    new_cost = cost + distance.take(heads)
    arcs = _cheapest_of_parallel_arcs(new_tails, new_heads, new_cost)
    new_supply = sum_by(new_node_of, supply, n - len(forced_arcs))

    def expand(flow: CheapestFlow) -> CheapestFlow:
        passing = supply + sum_by(heads.take(arcs), flow.units, n)
        for climbing, ancestors in ancestor_jumps(parent):
            np.add.at(passing, ancestors, passing.take(climbing))
        units = np.zeros(len(tails), np.int64)
        units[arcs], units[forced_arcs] = flow.units, passing.take(tails.take(forced_arcs))
        return CheapestFlow(units, flow.potential.take(new_node_of) + distance)

    return Transshipment(new_tails[arcs], new_heads[arcs], new_cost[arcs], new_supply), expand


def _cheapest_of_parallel_arcs(tails: Array, heads: Array, cost: Array) -> Array:
    """Return one cheapest arc from each tail to each other node that it leads to."""
    arcs = np.flatnonzero(tails != heads)
    keys = (tails << 32 | heads).take(arcs)
    order = keys.argsort(kind="stable")
    arcs, is_first = arcs.take(order), run_starts(keys.take(order))
    if is_first.all():
        return arcs
    cost, group = cost.take(arcs), is_first.cumsum() - 1
    is_least = cost == np.minimum.reduceat(cost, np.flatnonzero(is_first)).take(group)
    return arcs.compress(is_least).compress(run_starts(group.compress(is_least)))
