"""The heaviest antichain of vertices or of edges, and the flow that proves it heaviest."""

from collections.abc import Mapping
from typing import Any

from mpc_ref.flow.minimum import minimum_flow
from mpc_ref.graph.adjacency import Adjacency, Edge
from mpc_ref.problems.edges import minimum_subdivided_flow


def heaviest_antichain(
    graph: Adjacency, weights: Mapping[Any, int], of_edges: bool
) -> list[tuple[int, ...]]:
    """Return the members, given the weight of each vertex (v,) or of each edge (u, v)."""
    if of_edges:
        flow, edge_at = minimum_subdivided_flow(graph, weights)
        return [edge_at[x] for x in flow.antichain()]
    return [(v,) for v in minimum_flow(graph, list(weights.values())).antichain()]


def proving_flow(graph: Adjacency, weights: Mapping[Any, int], of_edges: bool) -> dict[Edge, int]:
    """Return the paths on each edge of a minimum cover that has the weights as its demands."""
    if of_edges:
        flow, edge_at = minimum_subdivided_flow(graph, weights)
        return {edge: flow.through[x] for x, edge in edge_at.items()}
    flow = minimum_flow(graph, list(weights.values()))
    return {(u, v): units for u, out in enumerate(flow.out) for v, units in out.items()}
