"""Other libraries' flow solvers: LEMON, which the paper's program can use too, and OR-Tools."""

from typing import Any, NamedTuple

import numpy as np

from mpc_fast.costs.transshipment import CheapestFlow, FlowSolver, Transshipment, with_potentials
from mpc_fast.flow.network import Network
from mpc_fast.graph.arrays import Array
from mpc_ref.errors import LimitError


class _Arcs(NamedTuple):
    """The arcs that have residual capacity, which is capped at the total excess."""

    numbers: Array
    tails: Array
    heads: Array
    residual: Array

    @classmethod
    def of(cls, network: Network) -> "_Arcs":
        arcs = np.flatnonzero(network.residual)
        total = network.excess.sum(where=network.excess > 0, dtype=np.int64)
        residual = np.minimum(network.residual[arcs].astype(np.int64), total)
        return cls(arcs, network.head[network.twin[arcs]], network.head[arcs], residual)

    def send(self, network: Network, amounts: Array) -> None:
        """Apply a solver's flow to the network, after cancelling flow on opposite arcs."""
        net = np.zeros(len(network.residual), np.int64)
        net[self.numbers] = amounts
        net -= net[network.twin]
        used = np.flatnonzero(net > 0)
        network.send(used, net[used].astype(network.residual.dtype))


def ortools_flow(network: Network) -> None:
    """Find the maximum flow by OR-Tools' push-relabel."""
    from ortools.graph.python import max_flow

    arcs, solver = _Arcs.of(network), max_flow.SimpleMaxFlow()
    source, sink = 2 * network.n, 2 * network.n + 1
    excess_nodes, deficits = np.flatnonzero(network.excess > 0), np.flatnonzero(network.excess < 0)
    numbers = solver.add_arcs_with_capacity(arcs.tails, arcs.heads, arcs.residual)
    solver.add_arcs_with_capacity(
        np.full(len(excess_nodes), source), excess_nodes, network.excess[excess_nodes]
    )
    solver.add_arcs_with_capacity(deficits, np.full(len(deficits), sink), -network.excess[deficits])
    _expect_optimal(solver.solve(source, sink), solver)
    arcs.send(network, solver.flows(numbers))


def lemon_flow(network: Network) -> None:
    """Find the maximum flow by LEMON's network simplex, at a cost of 1 for each unsent unit."""
    arcs = _Arcs.of(network)
    problem = Transshipment(arcs.tails, arcs.heads, np.zeros_like(arcs.residual), network.excess)
    arcs.send(network, _lemon_units(problem, arcs.residual, allow_unsent=True))


def ortools_cheapest_flow(problem: Transshipment) -> CheapestFlow:
    """Ship all the supply at least cost, by OR-Tools' cost scaling."""
    from ortools.graph.python import min_cost_flow

    solver = min_cost_flow.SimpleMinCostFlow()
    numbers = solver.add_arcs_with_capacity_and_unit_cost(
        problem.tails, problem.heads, _ample_capacities(problem), problem.cost
    )
    solver.set_nodes_supplies(np.arange(len(problem.supply)), problem.supply)
    status = solver.solve_max_flow_with_min_cost()
    if status == solver.BAD_COST_RANGE:
        raise LimitError(
            "the costs are too large for method ortools, which multiplies them by the size of "
            "the graph; use method auto, or scale the costs down"
        )
    _expect_optimal(status, solver)
    return with_potentials(problem, solver.flows(numbers))


def lemon_cheapest_flow(problem: Transshipment) -> CheapestFlow:
    """Ship all the supply at least cost, by LEMON's network simplex."""
    units = _lemon_units(problem, _ample_capacities(problem), allow_unsent=False)
    return with_potentials(problem, units)


def _ample_capacities(problem: Transshipment) -> Array:
    """Return capacities that no flow saturates, so that the potentials can ignore them."""
    return np.full(len(problem.cost), problem.supply.clip(0).sum() + 1)


def _lemon_units(problem: Transshipment, capacity: Array, *, allow_unsent: bool) -> Array:
    """Return the units on each arc of LEMON's cheapest flow.

    LEMON needs supplies that add up to 0, so an extra node fills the deficits that are left. With
    `allow_unsent`, that node also takes any supply, at a cost of 1 for each unit.
    """
    import pylmcf

    extra = len(problem.supply)
    nodes = np.flatnonzero(problem.supply if allow_unsent else problem.supply < 0)
    supply = problem.supply[nodes]
    tails, heads, capacity, cost = (
        np.concatenate(parts, dtype=np.int64)
        for parts in (
            (problem.tails, np.where(supply > 0, nodes, extra)),
            (problem.heads, np.where(supply > 0, extra, nodes)),
            (capacity, abs(supply)),
            (problem.cost, supply > 0),
        )
    )
    order = (tails << 32 | heads).argsort(kind="stable")  # pylmcf requires sorted arcs.
    solver = pylmcf.Graph(extra + 1, tails[order].astype(np.int32), heads[order].astype(np.int32))
    solver.set_node_supply(np.append(problem.supply, -problem.supply.sum()).astype(np.int64))
    solver.set_edge_capacities(capacity[order])
    solver.set_edge_costs(cost[order])
    solver.solve()
    units = np.empty(len(order), np.int64)
    units[order] = solver.result()
    return units[: len(problem.cost)]


def _expect_optimal(status: object, solver: Any) -> None:
    if status != solver.OPTIMAL:
        raise RuntimeError(f"OR-Tools stopped with status {status}")


FLOW_SOLVERS: dict[str, FlowSolver] = {
    "ortools": ortools_cheapest_flow,
    "lemon": lemon_cheapest_flow,
}
