"""Numbered graphs: the only form that the solvers see."""

from typing import TypeAlias

# graph[v] lists the successors of v, ascending and distinct. From `order` on, the numbers
# are topological: every edge leads to a higher one.
Adjacency: TypeAlias = list[list[int]]
Edge: TypeAlias = tuple[int, int]
Path: TypeAlias = list[int]


def transpose(graph: Adjacency) -> Adjacency:
    """List the predecessors of each vertex, ascending. O(|V| + |E|)."""
    predecessors: Adjacency = [[] for _ in graph]
    for u, successors in enumerate(graph):
        for v in successors:
            predecessors[v].append(u)
    return predecessors
