"""The paper's plug-in flow solvers (Section 4.1): OR-Tools, and LEMON through pylmcf."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.flow.network import Network
from mpc_fast.graph.arrays import Array


class _Arcs(NamedTuple):
    """The arcs of a network that have room, which no flow needs more of than all the excess."""

    numbers: Array
    tails: Array
    heads: Array
    room: Array

    @classmethod
    def of(cls, network: Network) -> "_Arcs":
        arcs = np.flatnonzero(network.room)
        total = network.excess.sum(where=network.excess > 0, dtype=np.int64)
        room = np.minimum(network.room[arcs].astype(np.int64), total)
        return cls(arcs, network.head[network.twin[arcs]], network.head[arcs], room)

    def send(self, network: Network, amounts: Array) -> None:
        """Move the excess as a solver has routed it; twin arcs cancel first."""
        net = np.zeros(len(network.room), np.int64)
        net[self.numbers] = amounts
        net -= net[network.twin]
        used = np.flatnonzero(net > 0)
        network.send(used, net[used].astype(network.room.dtype))


def ortools_flow(network: Network) -> None:
    """Find the maximum flow by OR-Tools' push-relabel."""
    from ortools.graph.python import max_flow

    arcs, solver = _Arcs.of(network), max_flow.SimpleMaxFlow()
    source, sink = 2 * network.n, 2 * network.n + 1
    holders, deficits = np.flatnonzero(network.excess > 0), np.flatnonzero(network.excess < 0)
    numbers = solver.add_arcs_with_capacity(arcs.tails, arcs.heads, arcs.room)
    solver.add_arcs_with_capacity(np.full(len(holders), source), holders, network.excess[holders])
    solver.add_arcs_with_capacity(deficits, np.full(len(deficits), sink), -network.excess[deficits])
    _expect_optimal(solver.solve(source, sink), solver)
    arcs.send(network, solver.flows(numbers))


def ortools_cheapest_flow(network: Network, cost: Array) -> None:
    """Move all the excess at least cost, by OR-Tools' cost scaling."""
    from ortools.graph.python import min_cost_flow

    arcs, solver = _Arcs.of(network), min_cost_flow.SimpleMinCostFlow()
    numbers = solver.add_arcs_with_capacity_and_unit_cost(
        arcs.tails, arcs.heads, arcs.room, cost[arcs.numbers]
    )
    solver.set_nodes_supplies(np.arange(2 * network.n), network.excess)
    _expect_optimal(solver.solve_max_flow_with_min_cost(), solver)
    arcs.send(network, solver.flows(numbers))


def lemon_flow(network: Network) -> None:
    """Find the maximum flow by LEMON's network simplex."""
    lemon_cheapest_flow(network, np.zeros(len(network.room), np.int64), stranding_cost=1)


def lemon_cheapest_flow(network: Network, cost: Array, stranding_cost: int | None = None) -> None:
    """Move the excess at least cost. With a `stranding_cost`, a unit may pay that to stay.

    A node outside the network takes those units, and fills the deficits that are left.
    """
    import pylmcf

    arcs, outside = _Arcs.of(network), 2 * network.n
    columns = [[arcs.tails], [arcs.heads], [arcs.room], [cost[arcs.numbers]]]
    nodes = np.flatnonzero(network.excess < 0 if stranding_cost is None else network.excess)
    excess = network.excess[nodes]
    columns[0].append(np.where(excess > 0, nodes, outside))
    columns[1].append(np.where(excess > 0, outside, nodes))
    columns[2].append(abs(excess))
    columns[3].append((stranding_cost or 0) * (excess > 0))
    tails, heads, room, costs = (np.concatenate(column, dtype=np.int64) for column in columns)
    order = ((tails << 32) | heads).argsort(kind="stable")  # pylmcf wants them sorted.
    solver = pylmcf.Graph(outside + 1, tails[order].astype(np.int32), heads[order].astype(np.int32))
    solver.set_node_supply(np.append(network.excess, -network.excess.sum()).astype(np.int64))
    solver.set_edge_capacities(room[order])
    solver.set_edge_costs(costs[order])
    solver.solve()
    amounts = np.empty(len(order), np.int64)
    amounts[order] = solver.result()
    arcs.send(network, amounts[: len(arcs.numbers)])


def _expect_optimal(status: object, solver: Any) -> None:
    if status != solver.OPTIMAL:
        raise RuntimeError(f"OR-Tools stopped with status {status}")


CHEAPEST_FLOW: dict[str, Callable[[Network, Array], None]] = {
    "ortools": ortools_cheapest_flow,
    "lemon": lemon_cheapest_flow,
}
