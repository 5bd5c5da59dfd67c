"""Small fixed graphs: all the tiny ones, and some that mislead plausible solvers."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise, product

from mpc_ref.testing.strategies import Graph

MAX_EXHAUSTIVE_VERTICES = 4

# Each hard case is given as some paths whose edges make up the graph.
HARD_CASES: dict[str, list[list[int]]] = {
    "two paths must share a vertex": [[0, 2, 3], [1, 2, 4]],
    "two paths must share an edge": [[0, 2, 3, 4], [1, 2, 3, 5]],
    "three paths must share a vertex": [[0, 3, 4], [1, 3, 5], [2, 3, 6]],
    "paths must meet twice": [[0, 2, 3, 5, 6], [1, 2, 4, 5, 7]],
    "the longest path leaves two vertices that no path joins": [[0, 1, 2], [3, 4, 5], [1, 4]],
    "the widest antichain is at several depths": [[0, 1, 2, 3, 4], [0, 5], [1, 6], [2, 7]],
    "the width exceeds the numbers of sources and sinks": [[0, 1, 4], [0, 2, 4], [0, 3, 4]],
    "a matching needs a long augmenting path": [
        [v, 5 + w] for v in range(5) for w in (v - 1, v) if w >= 0
    ],
    "every edge but one path's is transitive": [list(edge) for edge in combinations(range(7), 2)],
    "a 3 by 3 grid": [[0, 1, 2], [3, 4, 5], [6, 7, 8], [0, 3, 6], [1, 4, 7], [2, 5, 8]],
    "several components, one a single vertex": [[0, 2, 3], [1, 2, 4], [5], [6, 7], [6, 8]],
    "Algorithm 2 of the paper, as printed, finds 4 paths where 3 are enough": [
        [0, 4],
        [1, 5, 6, 8],
        [2, 3, 5],
        [3, 7, 8],
        [7, 9],
    ],
}


def fixed_cases() -> list[Graph]:
    """Return the fixed graphs, smallest first.

    Whether a wrong solver fails often depends on how it breaks ties, so each graph also comes
    with its edges reversed, with its labels reversed, and with both.
    """
    graphs = [graph for n in range(MAX_EXHAUSTIVE_VERTICES + 1) for graph in all_dags(n)]
    graphs += map(union_of_paths, HARD_CASES.values())
    distinct = {repr(variant): variant for graph in graphs for variant in _variants(graph)}
    return sorted(distinct.values(), key=lambda graph: (len(graph), len(edges_of(graph))))


def all_dags(n: int) -> Iterator[Graph]:
    """Yield every graph on the vertices 0 to n - 1 in which each edge leads to a higher one."""
    pairs = list(combinations(range(n), 2))
    for is_edge in product([False, True], repeat=len(pairs)):
        yield graph_of(range(n), (pair for pair, kept in zip(pairs, is_edge, strict=True) if kept))


def graph_of(vertices: Iterable[int], edges: Iterable[tuple[int, int]]) -> Graph:
    """Return the graph of these edges, with the vertices renumbered 0, 1, ... in their order."""
    label_of = {v: label for label, v in enumerate(sorted(vertices))}
    graph: Graph = {label: [] for label in label_of.values()}
    for u, v in sorted(set(edges)):
        graph[label_of[u]].append(label_of[v])
    return graph


def union_of_paths(paths: Sequence[Sequence[int]]) -> Graph:
    """Return the graph that has the vertices and the edges of these paths."""
    vertices = {v for path in paths for v in path}
    return graph_of(vertices, (edge for path in paths for edge in pairwise(path)))


def edges_of(graph: Graph) -> list[tuple[int, int]]:
    """Return a graph's edges as (tail, head) pairs."""
    return [(u, v) for u in graph for v in graph[u]]


def _variants(graph: Graph) -> Iterator[Graph]:
    last = len(graph) - 1
    for edges in (edges_of(graph), [(v, u) for u, v in edges_of(graph)]):
        yield graph_of(graph, edges)
        yield graph_of(graph, ((last - u, last - v) for u, v in edges))
