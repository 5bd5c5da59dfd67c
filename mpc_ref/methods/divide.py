"""Divide and conquer, in O(k^2 |V| log |V| + |E|), which the paper cites but does not implement.

From Cáceres, Cairo, Mumey, Rizzi and Tomescu, "Sparsifying, Shrinking and Splicing" (SODA
2022). A path between two vertices of an interval of the topological order stays inside the
interval, so every interval has width at most k. The covers of two neighbouring intervals have
at most 2k paths together, and at most k residual paths make them a minimum cover of the union.
The recursion runs bottom up, on intervals that double in size.
"""

from itertools import pairwise

from mpc_ref.flow.augment import ford_fulkerson
from mpc_ref.flow.decompose import decompose
from mpc_ref.flow.flow import Flow
from mpc_ref.graph.adjacency import Adjacency, Path, transpose


def divide_and_conquer(graph: Adjacency) -> tuple[list[Path], list[int]]:
    """Return a minimum path cover and a maximum antichain."""
    n = len(graph)
    if n <= 1:
        return [[v] for v in range(n)], list(range(n))
    # An edge moves from `pred_outside` to `pred` when an interval first holds both its ends.
    pred_outside = transpose(graph)
    pred: Adjacency = [[] for _ in graph]
    cover_at = {v: [[v]] for v in range(n)}  # Each interval's cover, by its first vertex.
    size = 1
    while size < n:
        for first in range(0, n - size, 2 * size):
            middle, stop = first + size, min(first + 2 * size, n)
            for v in range(middle, stop):
                while pred_outside[v] and pred_outside[v][-1] >= first:
                    pred[v].append(pred_outside[v].pop())
            paths = cover_at[first] + cover_at.pop(middle)
            sparsify(pred, range(middle, stop), paths)
            flow = minimum_flow_of_interval(pred, range(first, stop), paths)
            cover_at[first] = [[first + v for v in path] for path in decompose(flow)]
        size *= 2
    return cover_at[0], flow.antichain()  # The last interval was the whole graph.


def sparsify(pred: Adjacency, vertices: range, paths: list[Path]) -> None:
    """Keep at most 3k edges into each vertex: the last from each path, and the paths' own."""
    path_of = {v: i for i, path in enumerate(paths) for v in path}
    kept = {}
    for v in vertices:
        last_on_path = {path_of[u]: u for u in sorted(pred[v])}
        kept[v] = set(last_on_path.values())
    for path in paths:
        for u, v in pairwise(path):
            if v in vertices:
                kept[v].add(u)
    for v in vertices:
        pred[v] = sorted(kept[v])


def minimum_flow_of_interval(pred: Adjacency, interval: range, paths: list[Path]) -> Flow:
    """Turn a cover of an interval into a minimum flow, whose vertices are numbered from 0."""
    first = interval.start
    flow = Flow([[u - first for u in pred[v]] for v in interval], [1] * len(interval))
    for path in paths:
        flow.add_path([v - first for v in path])
    ford_fulkerson(flow)
    return flow
