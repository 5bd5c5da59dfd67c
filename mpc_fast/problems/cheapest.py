"""Among the minimum covers, one of least cost, with the prices that prove it.

Each kind of cover is written as paths through a network whose arcs have demands and costs. Every
path of a minimum cover takes exactly one arc of the antichain. So the part above the antichain
and the part below it are two separate minimum-cost flows. `docs/use/costs.md` explains the prices.
"""

from typing import NamedTuple

import numpy as np

from mpc_fast.costs.min_cost import cheapest_across_cut, cheapest_flow
from mpc_fast.costs.transshipment import FlowSolver, Transshipment
from mpc_fast.flow.ends import units_up_forest
from mpc_fast.flow.flow import Flow
from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency, as_matrix
from mpc_fast.graph.arrays import Array, grouped_by, sum_by
from mpc_fast.graph.traverse import reachable
from mpc_fast.problems.answer import Costs, Pricing


class Ends(NamedTuple):
    """The nodes at which paths may start, or end, and what it costs to do so at each."""

    nodes: Array
    cost: Array

    @classmethod
    def free(cls, nodes: Array) -> "Ends":
        """Allow these nodes, at no cost."""
        return cls(nodes, np.zeros(len(nodes), np.int64))


class CheapestCover(NamedTuple):
    """A cover as a flow, with the number of paths through each vertex, its cost and its prices."""

    flow: Flow
    through: Array
    pricing: Pricing


class _PathNetwork(NamedTuple):
    """Arcs that must each be taken by `demand` paths. Without `starts` or `ends`, any node is."""

    size: int
    tails: Array
    heads: Array
    demand: Array
    cost: Array
    starts: Ends | None
    ends: Ends | None

    def net_inflow(self, units: Array) -> Array:
        """Return how many more units enter each node than leave it."""
        return sum_by(self.heads, units, self.size) - sum_by(self.tails, units, self.size)

    def total_cost(self, units: Array) -> int:
        """Return what a flow pays for its arcs and for its starts."""
        total = exact_dot(units, self.cost)
        if self.starts is not None:
            starting = -self.net_inflow(units).take(self.starts.nodes)
            total += exact_dot(starting.clip(0), self.starts.cost)
        return total


def exact_dot(counts: Array, amounts: Array) -> int:
    """Return the sum of the products of non-negative integers, however large it is."""
    if (counts * amounts.astype(float)).sum() < 2**62:
        return int(counts @ amounts)
    return int(counts.astype(object) @ amounts.astype(object))


def cheapest_vertex_cover(
    graph: Adjacency,
    demand: Array,
    costs: Costs,
    antichain: Array,
    solver: FlowSolver,
    ends: tuple[Ends, Ends] | None = None,
) -> CheapestCover:
    """Cover the vertices of a DAG. `ends` gives where paths may start and end, if not anywhere."""
    network = _split_vertices(graph, demand, costs, ends)
    is_upper = reachable(graph.transpose(), antichain).repeat(2)
    is_upper[2 * antichain + 1] = False
    units, prices = _cheapest_paths(network, is_upper, solver)
    pricing = Pricing(prices[: graph.n] * (demand > 0), network.total_cost(units))
    return CheapestCover(Flow.on(graph, units[graph.n :]), units[: graph.n], pricing)


def cheapest_disjoint_cover(
    graph: Adjacency, costs: Costs, witness: Array, solver: FlowSolver
) -> CheapestCover:
    """Visit each vertex exactly once: a cheapest maximum matching of vertices to successors."""
    n = graph.n
    is_upper = np.ones(2 * n, bool)
    is_upper[2 * witness + 1] = is_upper[2 * graph.heads.take(graph.edges_from(witness))] = False
    tails, heads = 2 * graph.tails().astype(np.int64) + 1, 2 * graph.heads.astype(np.int64)
    matching = Transshipment(tails, heads, costs.of_edges, np.tile([-1, 1], n))
    units, potential = cheapest_across_cut(matching, is_upper, solver)
    prices = costs.of_vertices + potential[1::2] - potential[::2]
    total = exact_dot(units, costs.of_edges) + int(costs.of_vertices.sum())
    return CheapestCover(Flow.on(graph, units), np.ones(n, np.int64), Pricing(prices, total))


def cheapest_edge_cover(
    graph: Adjacency,
    demand: Array,
    costs: Costs,
    antichain: Array,
    solver: FlowSolver,
    *,
    end_to_end: bool,
) -> tuple[Flow, Pricing]:
    """Cover the edges of a DAG. An edge pays for its head, and a start for the first vertex."""
    tails, heads = graph.tails().astype(np.int64), graph.heads.astype(np.int64)
    starts = ends = None
    if end_to_end:
        sources = np.flatnonzero(graph.in_degrees == 0)
        starts = Ends(sources, costs.of_vertices.take(sources))
        ends = Ends.free(np.flatnonzero(graph.degrees == 0))
    elif costs.of_vertices.any():
        starts = Ends(np.arange(graph.n), costs.of_vertices)
    cost = costs.of_edges + costs.of_vertices.take(heads)
    network = _PathNetwork(graph.n, tails, heads, demand.astype(np.int64), cost, starts, ends)
    is_upper = reachable(graph.transpose(), tails.take(antichain))
    units, prices = _cheapest_paths(network, is_upper, solver)
    return Flow.on(graph, units), Pricing(prices * (demand > 0), network.total_cost(units))


def cheapest_cover_with_cycles(
    graph: Adjacency,
    demand: Array,
    costs: Costs,
    walks_at: Array,
    solver: FlowSolver,
    ends: tuple[Ends, Ends],
) -> CheapestCover:
    """Meet the demands of a graph with cycles, by as many walks as `walks_at` counts.

    The antichain does not cut such a graph in two. Instead each weak component gets a source that
    supplies its number of walks, and a sink that takes them. The flow may contain closed cycles,
    so the caller's demands must keep it connected.
    """
    network = _split_vertices(graph, demand, costs, ends)
    count, component_of = csgraph.connected_components(graph.matrix(), connection="weak")
    walks, (first, last) = sum_by(component_of, walks_at.astype(np.int64), count), ends
    sources = network.size + component_of.take(first.nodes)
    sinks = network.size + count + component_of.take(last.nodes)
    problem = Transshipment(
        np.concatenate([network.tails, sources, 2 * last.nodes + 1]),
        np.concatenate([network.heads, 2 * first.nodes, sinks]),
        np.concatenate([network.cost, first.cost, last.cost]),
        np.concatenate([network.net_inflow(network.demand), walks, -walks]),
    )
    units = network.demand + cheapest_flow(problem, solver).units[: len(network.demand)]
    pricing = Pricing(None, network.total_cost(units))
    return CheapestCover(Flow.on(graph, units[graph.n :]), units[: graph.n], pricing)


def _split_vertices(
    graph: Adjacency, demand: Array, costs: Costs, ends: tuple[Ends, Ends] | None
) -> _PathNetwork:
    """Turn vertex v into arc v, from node 2v to node 2v + 1. The edges follow those arcs."""
    entries = np.arange(0, 2 * graph.n, 2)
    return _PathNetwork(
        2 * graph.n,
        np.concatenate([entries, (entries + 1).repeat(graph.degrees)]),
        np.concatenate([entries + 1, 2 * graph.heads.astype(np.int64)]),
        np.concatenate([demand, np.zeros(graph.m, np.int64)]),
        np.concatenate([costs.of_vertices, costs.of_edges]),
        ends and ends[0]._replace(nodes=2 * ends[0].nodes),
        ends and ends[1]._replace(nodes=2 * ends[1].nodes + 1),
    )


def _cheapest_paths(
    network: _PathNetwork, is_upper: Array, solver: FlowSolver
) -> tuple[Array, Array]:
    """Return the units and the price of each arc. `is_upper` marks the nodes above the antichain.

    The flow lets paths start and end anywhere. Where they may not, a path also pays for the
    cheapest way from an allowed start, and to an allowed end. Those distances are folded into the
    costs of the arcs, and the ways themselves are added afterwards.
    """
    tails, heads, cost = network.tails, network.heads, network.cost
    from_starts = _CheapestWays(network.size, tails, heads, cost, network.starts)
    to_ends = _CheapestWays(network.size, heads, tails, cost, network.ends)
    shift = np.where(is_upper, -from_starts.distance, to_ends.distance)
    shifted_cost = cost + shift.take(heads) - shift.take(tails)
    problem = Transshipment(tails, heads, shifted_cost, network.net_inflow(network.demand))
    units, potential = cheapest_across_cut(problem, is_upper, solver)
    units += network.demand
    ending = network.net_inflow(units)
    from_starts.add_ways(units, (-ending).clip(0))
    to_ends.add_ways(units, ending.clip(0))
    potential += shift
    return units, cost + potential.take(heads) - potential.take(tails)


class _CheapestWays:
    """The cheapest way to each node from the given roots. Without roots, every node is one."""

    def __init__(
        self, size: int, tails: Array, heads: Array, cost: Array, roots: Ends | None
    ) -> None:
        self.distance = np.zeros(size, np.int64)
        self.parent, self.arc_into = np.arange(size), np.zeros(size, np.int64)
        if roots is None:
            return
        # Node `size` leads to each root, at that root's cost.
        order, first = grouped_by(tails, size)
        matrix = as_matrix(
            np.concatenate([first, [len(tails) + len(roots.nodes)]], dtype=first.dtype),
            np.concatenate([heads.take(order), roots.nodes], dtype=first.dtype),
            np.concatenate([cost.take(order), roots.cost], dtype=float),
        )
        distance, parent = csgraph.dijkstra(matrix, indices=size, return_predecessors=True)
        is_reached = distance < np.inf
        self.distance[:] = np.minimum(distance, distance[is_reached].max())[:size]
        arcs = np.flatnonzero(parent.take(heads) == tails)
        self.parent[heads.take(arcs)], self.arc_into[heads.take(arcs)] = tails.take(arcs), arcs

    def add_ways(self, units: Array, paths_at: Array) -> None:
        """Add to the units the ways from the roots to the nodes where paths start."""
        paths_at = paths_at * (self.parent != np.arange(len(paths_at)))
        if paths_at.any():
            nodes, amounts = units_up_forest(self.parent, paths_at)
            units[self.arc_into.take(nodes)] += amounts
