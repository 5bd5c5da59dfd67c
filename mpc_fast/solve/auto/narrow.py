"""The route for deep, narrow graphs such as pangenomes: a few greedy paths, and a local proof.

Each path is one compiled search. On such graphs the greedy cover is nearly always minimum,
and the vertices that it covers last lie where the graph is widest. An interval of the order
holds every path between its vertices, so an antichain found there is one of the whole graph,
and the residual network of the whole graph is never built.
"""

import numpy as np

from mpc_fast.adjacency import Adjacency
from mpc_fast.arrays import Array, Runs
from mpc_fast.solve.auto.core import solve_by_core
from mpc_fast.solve.flow import Flow, Solution
from mpc_fast.solve.greedy import best_paths, gains_by_dijkstra

SMALLEST = 8000  # Below this many vertices the flow alone is as quick.
MOST_PATHS = 24  # About this many searches cost as much as the flow.
WINDOW = 1000  # The proof is sought this far to either side of a vertex covered last.


def looks_narrow(graph: Adjacency, demand: Array) -> bool:
    """Tell whether the graph is large, with few sinks and sources and mostly short edges."""
    if graph.n < SMALLEST or not graph.m or demand.max() != 1:
        return False
    if graph.n - np.count_nonzero(graph.degrees) > MOST_PATHS:
        return False
    sample = np.arange(0, graph.n, graph.n // 256 + 1)
    sample = sample[graph.degrees[sample] > 0]
    spans = graph.heads[graph.indptr[sample]] - sample
    return 2 * np.count_nonzero(spans > MOST_PATHS // 2) <= len(sample)


def solve_narrow(graph: Adjacency, demand: Array) -> Solution | None:
    """Solve a graph with demands of 0 and 1, or give up once it proves too wide."""
    gains = gains_by_dijkstra(graph)
    is_uncovered = demand > 0
    left = np.count_nonzero(is_uncovered)
    found: list[Runs] = []
    while left:
        found.append(best_paths(gains, is_uncovered, most=1))
        is_uncovered[found[-1].values] = False
        gained, left = left, np.count_nonzero(is_uncovered)
        gained -= left
        if len(found) + left / gained > MOST_PATHS:
            if left > graph.n // 8:
                return None
            break  # What is left is little, and the paths so far are a good start.
    del gains
    paths = Runs.join(found)
    if not left:
        for vertex in dict.fromkeys(found[-1].values[[0, -1]].tolist()):
            lo, hi = max(vertex - WINDOW, 0), min(vertex + WINDOW, graph.n)
            _, cut = solve_by_core(graph.interval(lo, hi), demand[lo:hi])
            if len(antichain := cut.antichain(demand[lo:hi])) == paths.size:
                return Solution(paths, lo + antichain)
    flow, cut = solve_by_core(graph, demand, Flow.of_paths(graph.n, paths))
    return Solution(flow, cut.antichain(demand))
