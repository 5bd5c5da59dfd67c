"""The greedy cover: take a path with the most uncovered vertices, again and again (Section 2.2)."""

from collections.abc import Iterator

from mpc_ref.graph.adjacency import Adjacency, Path


def best_gains(graph: Adjacency, unmet: list[int]) -> list[int]:
    """Give each vertex the most uncovered vertices on one path starting there. O(|V| + |E|)."""
    gain_of = [0] * len(graph)
    for v in reversed(range(len(graph))):
        gain_of[v] = (unmet[v] > 0) + max((gain_of[w] for w in graph[v]), default=0)
    return gain_of


def best_path(graph: Adjacency, unmet: list[int]) -> Path:
    """Return a path with the most uncovered vertices; it starts and ends at one."""
    gain_of = best_gains(graph, unmet)
    path = [max((v for v in range(len(graph)) if unmet[v]), key=gain_of.__getitem__)]
    while gain_of[path[-1]] > (unmet[path[-1]] > 0):
        path.append(max(graph[path[-1]], key=gain_of.__getitem__))
    return path


def greedy_paths(graph: Adjacency, demand: list[int]) -> Iterator[tuple[Path, int]]:
    """Yield the O(k log |V|) greedy paths, each with the number of times that it is taken.

    A path is taken until it has met one vertex's demand. Each is sought in the graph as it
    is then, so the caller may remove edges in between.
    """
    unmet = list(demand)
    while any(unmet):
        path = best_path(graph, unmet)
        copies = min(unmet[v] for v in path if unmet[v])
        for v in path:
            unmet[v] = max(unmet[v] - copies, 0)
        yield path, copies
