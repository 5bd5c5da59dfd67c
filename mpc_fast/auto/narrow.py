"""The route for large graphs of very small width, such as the pangenome of a few haplotypes.

Each greedy path is one compiled search. On such graphs the greedy cover is usually minimum or has
one path too many, and the vertices that only its last path covers lie where the graph is widest. An
interval of the topological order holds every path between its vertices. So short intervals around
those vertices may hold an antichain that proves the cover. If they do not, the other paths are
rerouted within the intervals to cover those vertices too.
"""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from mpc_fast import progress
from mpc_fast.flow.decompose import paths_of
from mpc_fast.flow.flow import Optimum, Solution
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, ones
from mpc_fast.graph.longest_paths import gains_by_dijkstra, longest_path
from mpc_fast.graph.traverse import follow

MAX_PATHS = 8  # More searches would take longer than shrinking the graph.
MAX_DEGREE = 16  # A vertex with more successors is a sign of a place that is too wide.
MIN_PATH_SHARE = 0.4  # Each path must cover this share of the vertices that are left.
SAMPLE = 4000  # The first path is tried on this many vertices from the middle of the order.
RADIUS = 50  # An interval reaches this far to either side of a vertex.
LONG_INTERVALS, LONG_RADIUS = 2, 1000  # The proof is also sought in a few longer intervals.
MIN_VERTICES_PER_INTERVAL = 2000  # Solving an interval costs as much as shrinking about as many.

Solver = Callable[[Adjacency], Optimum]  # Covers each vertex of a small graph once.


def looks_narrow(graph: Adjacency) -> bool:
    """Tell whether a graph has few sinks, low degrees, and a path that holds much of a sample."""
    sinks = graph.n - np.count_nonzero(graph.degrees)
    if not graph.m or sinks > MAX_PATHS or graph.degrees.max() > MAX_DEGREE:
        return False
    sample = graph.interval(*graph.middle(SAMPLE))
    return len(longest_path(sample)) >= MIN_PATH_SHARE * sample.n


def solve_narrow(graph: Adjacency, solve: Solver) -> Optimum | None:
    """Cover each vertex once, or return None if the greedy paths cannot be proved or reduced."""
    if (greedy := _greedy_paths(graph)) is None:
        return None
    paths, only_on_last = greedy
    limit = graph.n // MIN_VERTICES_PER_INTERVAL
    intervals = list(islice(_intervals_around(only_on_last, graph.n), limit + 1))
    antichain = only_on_last[:1]
    longer = [
        (max(lo - LONG_RADIUS, 0), min(hi + LONG_RADIUS, graph.n))
        for lo, hi in intervals[:LONG_INTERVALS]
    ]
    for lo, hi in intervals[:limit] + longer:
        antichain = max(antichain, lo + solve(graph.interval(lo, hi)).antichain, key=len)
        if len(antichain) == len(paths):
            return Optimum(antichain, lambda: Runs.of(paths))
    if len(antichain) < len(paths) - 1 or len(intervals) > limit:
        return None
    fewer = _rerouted(graph, paths[:-1], intervals, solve)
    return None if fewer is None else Optimum(antichain, lambda: Runs.of(fewer))


def _greedy_paths(graph: Adjacency) -> tuple[list[Array], Array] | None:
    """Return the greedy cover and the vertices that its last path adds, if it has few paths."""
    gains, is_uncovered, left = gains_by_dijkstra(graph), np.ones(graph.n, bool), graph.n
    paths: list[Array] = []
    while len(paths) < MAX_PATHS:
        progress.report("solving", graph.n - left, graph.n)
        gain_of, next_of = gains(is_uncovered)
        path = follow(next_of, np.array([gain_of.argmax()])).values
        places = is_uncovered.take(path).nonzero()[0]
        if len(added := path.take(places)) < MIN_PATH_SHARE * left:
            break
        paths.append(path[places[0] : places[-1] + 1])
        is_uncovered[added] = False
        if not (left := left - len(added)):
            return paths, added
    return None


def _intervals_around(vertices: Array, n: int) -> Iterator[tuple[int, int]]:
    """Yield short, disjoint intervals that hold all of some ascending vertices."""
    vertices, hi, place = vertices.astype(np.intp), 0, 0
    while place < len(vertices):
        first = int(vertices[place])
        last = int(vertices[vertices.searchsorted(first + RADIUS, "right") - 1])
        lo, hi = max(first - RADIUS, hi), min(last + RADIUS + 1, n)
        yield lo, hi
        place = int(vertices.searchsorted(hi))


def _rerouted(
    graph: Adjacency, paths: list[Array], intervals: list[tuple[int, int]], solve: Solver
) -> list[Array] | None:
    """Change some paths within intervals so that they cover those whole, or return None."""
    # Each old path falls into pieces that lie by turns outside the intervals and inside one.
    bounds = np.array(intervals, paths[0].dtype).ravel()
    pieces = [np.split(path, path.searchsorted(bounds)) for path in paths]
    new_paths = [[old_pieces[0]] for old_pieces in pieces]  # Entry i now follows old path i.
    for index, (lo, hi) in enumerate(intervals):
        inside = [old_pieces[2 * index + 1] - lo for old_pieces in pieces]
        if (crossings := _crossings(graph.interval(lo, hi), inside, solve)) is None:
            return None
        for new_path, (vertices, old) in zip(new_paths.copy(), crossings, strict=True):
            new_path += lo + vertices, pieces[old][2 * index + 2]
            new_paths[old] = new_path
    return [np.concatenate(new_path) for new_path in new_paths]


def _crossings(
    interval: Adjacency, inside: list[Array], solve: Solver
) -> list[tuple[Array, int]] | None:
    """Cover an interval by paths that enter and leave it where the old ones do, paired in any way.

    Returns, for each entry, the new path and the number of the old path whose exit it takes. The
    entries and exits are vertices of their own, before and after those of the interval.
    """
    k, n = len(inside), interval.n
    old_paths = [[i, *(k + piece).tolist(), k + n + i] for i, piece in enumerate(inside)]
    end_edges = np.array([edge for path in old_paths for edge in (path[:2], path[-2:])])
    tails = np.concatenate([end_edges[:, 0], k + interval.tails()])
    heads = np.concatenate([end_edges[:, 1], k + interval.heads])
    optimum = solve(Adjacency.from_edges(n + 2 * k, tails, heads))
    if len(optimum.antichain) > k:
        return None
    paths = paths_of(Solution(optimum.build_cover(), optimum.antichain), ones(n + 2 * k))
    return [(path[1:-1] - k, int(path[-1]) - k - n) for path in paths.split()]
