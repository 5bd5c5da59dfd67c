"""Decompose a flow into few distinct paths, each with the number of times that it is taken.

Finding the fewest is NP-hard. The usual heuristic takes, again and again, the *widest* path: the
one whose least flow is greatest. Each path empties an arc, so there are at most as many paths as
arcs, however large the flow is.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from heapq import heappop, heappush
from itertools import pairwise
from math import inf
from typing import TypeAlias

from mpc_ref.flow.augment import path_to
from mpc_ref.flow.flow import Flow, S, T
from mpc_ref.graph.adjacency import Edge, Path

# Each distinct path, as a tuple, with the number of times that it is taken.
PathCounts: TypeAlias = dict[tuple[int, ...], int]


def counted_paths(flow: Flow) -> PathCounts:
    """Split the flow of a path cover into distinct paths."""
    units: dict[Edge, int] = {}
    for v, out in enumerate(flow.out):
        units[S, v], units[v, T] = flow.starts[v], flow.ends[v]
        units.update(((v, w), amount) for w, amount in out.items())
    return {tuple(path): count for path, count in widest_paths(units)}


def widest_paths(units: Mapping[Edge, int]) -> Iterator[tuple[Path, int]]:
    """Yield the paths of an acyclic flow from S to T, without those two nodes, and their counts."""
    left: dict[int, dict[int, int]] = {S: {}}
    for (x, y), amount in units.items():
        if amount:
            left.setdefault(x, {})[y] = amount
    while left[S]:
        path = _widest_path(left)
        count = min(left[x][y] for x, y in pairwise(path))
        for x, y in pairwise(path):
            left[x][y] -= count
            if not left[x][y]:
                del left[x][y]
        yield path[1:-1], count


def _widest_path(left: Mapping[int, Mapping[int, int]]) -> Path:
    """Dijkstra's algorithm, in which a path is as good as its narrowest arc. O(|E| log |V|)."""
    before: dict[int, int] = {}
    widest_first = [(-inf, S, S)]  # The negative of a path's least flow, and its last two nodes.
    while T not in before:
        minus_least, x, previous = heappop(widest_first)
        if x not in before:
            before[x] = previous
            for y, amount in left.get(x, {}).items():
                heappush(widest_first, (max(minus_least, -amount), y, x))
    return path_to(T, before)


def merged(paths: Iterable[tuple[Path, int]]) -> PathCounts:
    """Add up the counts of equal paths."""
    counts: Counter[tuple[int, ...]] = Counter()
    for path, count in paths:
        counts[tuple(path)] += count
    return counts
