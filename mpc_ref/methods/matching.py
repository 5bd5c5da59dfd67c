"""Fulkerson's method: a maximum matching in the transitive closure gives the fewest chains."""

from mpc_ref.flow.augment import dinitz
from mpc_ref.flow.decompose import decompose
from mpc_ref.flow.flow import DisjointFlow
from mpc_ref.graph.adjacency import Adjacency, Path
from mpc_ref.reach.table import ChainTable


def maximum_matching(graph: Adjacency) -> DisjointFlow:
    """Match as many tails to heads as possible: Hopcroft and Karp, in O(|E| sqrt |V|)."""
    flow = DisjointFlow.naive(graph, [1] * len(graph))
    dinitz(flow)
    return flow


def match_in_closure(graph: Adjacency) -> tuple[list[Path], list[int]]:
    """Return a minimum path cover, and the antichain of König's theorem. O(|V|^2.5)."""
    table = ChainTable(graph)
    flow = maximum_matching(table.closure())
    return [expand(graph, table, chain) for chain in decompose(flow)], flow.antichain()


def expand(graph: Adjacency, table: ChainTable, chain: list[int]) -> Path:
    """Fill the gaps of a chain with real edges, each as long as possible."""
    path = chain[:1]
    for goal in chain[1:]:
        while path[-1] != goal:
            path.append(next(w for w in reversed(graph[path[-1]]) if table.reaches(w, goal)))
    return path
