"""The flow that proves an antichain of vertices or of edges to be the heaviest."""

import numpy as np

from mpc_fast.auto import solve_auto
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.problems.edges import minimum_edge_flow


def proving_flow(graph: Adjacency, weights: Array, of_edges: bool) -> Array:
    """Return the paths on each edge of a minimum cover that has the weights as its demands."""
    if not weights.any():
        return np.zeros(graph.m, np.int64)
    if of_edges:
        return minimum_edge_flow(graph, weights)[0].spread_over(graph, np.int64)
    return solve_auto(graph, weights).flow(graph.n).spread_over(graph, np.int64)
