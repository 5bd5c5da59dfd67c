"""The route for large graphs in separate pieces, such as a genome of many chromosomes.

Alone, each piece may be narrow, takes only the phases that it needs, and fits the cache.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from mpc_fast.flow.flow import Solution
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array

SMALLEST = 1 << 15  # Smaller pieces are solved together.


def piece_bounds(graph: Adjacency) -> list[int]:
    """Return 0, n, and between them well-spaced places in the order that no edge crosses."""
    bounds = [0]
    if graph.n >= 2 * SMALLEST and graph.m:
        # A place that no edge crosses follows a sink; an empty row borrows the one before.
        sinks = np.flatnonzero(graph.degrees[:-1] == 0)
        if len(sinks):
            farthest = graph.heads.take(graph.indptr[1:] - 1) * (graph.indptr[1:] > 0)
            gaps = 1 + sinks.compress(np.maximum.accumulate(farthest).take(sinks) <= sinks)
            gaps = gaps[gaps <= graph.n - SMALLEST]
            while (i := gaps.searchsorted(bounds[-1] + SMALLEST)) < len(gaps):
                bounds.append(int(gaps[i]))
    return [*bounds, graph.n]


def solve_pieces(
    graph: Adjacency,
    demand: Array,
    bounds: list[int],
    solve: Callable[[Adjacency, Array], Solution],
) -> Solution:
    """Solve each piece, and put the answers side by side."""
    solutions = [solve(graph.interval(lo, hi), demand[lo:hi]) for lo, hi in pairwise(bounds)]
    return Solution.side_by_side(solutions, bounds)
