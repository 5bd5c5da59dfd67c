"""The route for graphs with many unbranched runs, such as version histories.

A run of vertices that nothing enters or leaves midway acts as one vertex with the largest of
their demands. Merging runs shortens every search and every way that excess must travel.
"""

from collections.abc import Callable

import numpy as np

from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, run_starts
from mpc_fast.graph.traverse import follow

SMALLEST = 2000
WORTHWHILE = 0.2  # The share of the vertices that must vanish.


def unary_edges(graph: Adjacency) -> Array | None:
    """Mark the edges that are the only way out and the only way in, if there are enough."""
    if graph.n < SMALLEST:
        return None
    only_ways_out = graph.indptr[:-1].compress(graph.degrees == 1)
    in_degrees = np.bincount(graph.heads, minlength=graph.n)
    edges = only_ways_out.compress(in_degrees.take(graph.heads.take(only_ways_out)) == 1)
    if len(edges) <= WORTHWHILE * graph.n:
        return None
    is_unary = np.zeros(graph.m, bool)
    is_unary[edges] = True
    return is_unary


def solve_merged(
    graph: Adjacency, demand: Array, is_unary: Array, solve: Callable[[Adjacency, Array], Solution]
) -> Solution:
    """Merge each run into one vertex, solve that graph, and spread the answer out again."""
    tails, heads = graph.tails(), graph.heads
    next_of = np.arange(graph.n, dtype=heads.dtype)
    next_of[tails[is_unary]] = heads[is_unary]
    is_first = np.ones(graph.n, bool)
    is_first[heads[is_unary]] = False
    # Runs are numbered by first vertex, which keeps the order topological and rows sorted.
    runs = follow(next_of, np.flatnonzero(is_first))
    run_of = np.empty_like(next_of)
    run_of[runs.values] = owners = runs.owners()
    lasts = runs.values[runs.offsets[1:] - 1]
    outer_edges = graph.edges_from(lasts)
    merged = Adjacency.from_degrees(graph.degrees[lasts], run_of[heads[outer_edges]])
    demands = demand[runs.values]
    merged_demand = np.maximum.reduceat(demands, runs.offsets[:-1])

    solution = solve(merged, merged_demand)

    flow = solution.flow(merged.n)
    units = flow.loads(merged_demand).through.take(run_of.take(tails))
    units[outer_edges] = flow.spread_over(merged, demand.dtype)
    heaviest = np.flatnonzero(demands == merged_demand[owners])
    heaviest = runs.values[heaviest[run_starts(owners[heaviest])]]
    return Solution(Flow.on(graph, units), np.sort(heaviest[solution.antichain]))
