"""The route for deep, narrow graphs such as pangenomes: a few greedy paths, and a local proof.

Each path is one compiled search. On such graphs the greedy cover is nearly always minimum,
and the vertices that only its last path covers lie where the graph is widest. So a few windows
there either prove the cover, or let the other paths take those vertices in. The residual
network of the whole graph is built only if both fail.
"""

import numpy as np

from mpc_fast import progress
from mpc_fast.auto.core import solve_by_core
from mpc_fast.auto.windows import antichain_near, reroute
from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.flow.gains import gains_by_dijkstra
from mpc_fast.flow.greedy import best_path
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs

SMALLEST = 8000  # Below this many vertices the flow alone is as quick.
MOST_PATHS = 32  # About this many searches cost as much as the flow.


def looks_narrow(graph: Adjacency, demand: Array) -> bool:
    """Tell whether the graph is large, with few sinks and mostly short edges."""
    if graph.n < SMALLEST or not graph.m or demand.max() != 1:
        return False
    if graph.n - np.count_nonzero(graph.degrees) > MOST_PATHS:
        return False
    sample = np.arange(0, graph.n, graph.n // 256 + 1)
    sample = sample[graph.degrees[sample] > 0]
    spans = graph.heads[graph.indptr[sample]] - sample
    return bool(2 * np.count_nonzero(spans > MOST_PATHS // 2) <= len(sample))


def solve_narrow(graph: Adjacency, demand: Array) -> Solution | None:
    """Solve a graph with demands of 0 and 1, or give up once it proves too wide."""
    paths, added, left = _greedy_paths(graph, demand)
    if left > graph.n // 8:
        return None
    antichain = added[0][:1]
    for count in () if left else range(len(paths), 0, -1):  # Is the last of `count` paths needed?
        if len(antichain) < count:
            found = antichain_near(graph, demand, added[count - 1], count)
            antichain = max(antichain, found, key=len)
        if len(antichain) >= count:
            missed = np.sort(np.concatenate([added[0][:0], *added[count:]]))
            if (fewer := reroute(graph, demand, paths[:count], missed)) is not None:
                return Solution(Runs.of(fewer), antichain)
        if len(antichain) >= count or len(added[count - 1]) > graph.n // 100:
            break
    flow, cut = solve_by_core(graph, demand, Flow.of_paths(graph.n, Runs.of(paths)))
    return Solution(flow, cut.antichain(demand))


def _greedy_paths(graph: Adjacency, demand: Array) -> tuple[list[Array], list[Array], int]:
    """Take paths while that pays. Also return what each one added, and how much is left."""
    gains, is_uncovered = gains_by_dijkstra(graph), demand > 0
    paths, added, left = [], [], int(np.count_nonzero(is_uncovered))
    while True:
        progress.report("greedy paths", graph.n - left, graph.n)
        pieces = best_path(gains, is_uncovered)
        paths.append(np.concatenate(pieces))
        added.append(np.concatenate([piece.compress(is_uncovered.take(piece)) for piece in pieces]))
        is_uncovered[added[-1]] = False
        left -= len(added[-1])
        # Gains shrink, so it takes about twice as many more paths as at the present rate.
        if not left or len(paths) + 2 * left / len(added[-1]) > MOST_PATHS:
            return paths, added, left
