"""Divide and conquer, in O(k^2 |V| log |V| + |E|), which the paper leaves as future work.

From Cáceres, Cairo, Mumey, Rizzi and Tomescu, "Sparsifying, Shrinking and Splicing" (SODA
2022). A path between two vertices of an interval of the order stays inside it, so every
interval has width at most k. The recursion is run bottom up, on intervals that double.
"""

from itertools import pairwise

from mpc_ref.flow.augment import ford_fulkerson
from mpc_ref.flow.decompose import decompose
from mpc_ref.flow.flow import Flow
from mpc_ref.graph.adjacency import Adjacency, Path, transpose


def divide_and_conquer(graph: Adjacency) -> tuple[list[Path], list[int]]:
    """Return a minimum path cover and a maximum antichain."""
    n = len(graph)
    rest = transpose(graph)  # The in-edges that no interval has held yet.
    pred: Adjacency = [[] for _ in graph]  # Those that are held, and kept.
    cover_from = {v: [[v]] for v in range(n)}
    flow = Flow.naive([[]], [1]) if n else Flow([], [])
    size = 1
    while size < n:
        for lo in range(0, n - size, 2 * size):
            mid, hi = lo + size, min(lo + 2 * size, n)
            paths = cover_from[lo] + cover_from.pop(mid)  # At most 2k.
            for v in range(mid, hi):
                while rest[v] and rest[v][-1] >= lo:
                    pred[v].append(rest[v].pop())
            sparsify(pred, range(mid, hi), paths)
            flow = shrink(pred, lo, hi, paths)
            cover_from[lo] = [[lo + v for v in path] for path in decompose(flow)]
        size *= 2
    return cover_from.get(0, []), flow.antichain()


def sparsify(pred: Adjacency, vertices: range, paths: list[Path]) -> None:
    """Keep each vertex's last in-neighbour on each path, and the paths' own edges: at most 3k."""
    pid = {v: i for i, path in enumerate(paths) for v in path}
    kept = {v: set({pid[u]: u for u in sorted(pred[v])}.values()) for v in vertices}
    for path in paths:
        for u, v in pairwise(path):
            if v in vertices:
                kept[v].add(u)
    for v in vertices:
        pred[v] = sorted(kept[v])


def shrink(pred: Adjacency, lo: int, hi: int, paths: list[Path]) -> Flow:
    """Return a minimum flow of lo..hi-1, numbered from 0, after at most k residual paths."""
    flow = Flow([[u - lo for u in pred[v]] for v in range(lo, hi)], [1] * (hi - lo))
    for path in paths:
        flow.add_path([v - lo for v in path])
    ford_fulkerson(flow)
    return flow
