"""Remove transitive edges cheaply, before a solver runs (Section 3)."""

from itertools import pairwise

from mpc_ref.flow.greedy import greedy_paths
from mpc_ref.graph.adjacency import Adjacency, Edge, Path, transpose


def sparsify_by_dfs(graph: Adjacency) -> Adjacency:
    """Algorithm 3: of the edges into w from one branch of the search, keep the deepest.

    O(|V| + |E|). The paper's recursion is an explicit stack here.
    """
    kept: Adjacency = [[] for _ in graph]
    dfs_pre: dict[int, int] = {}
    last_reach = [0] * len(graph)
    for root in range(len(graph)):
        stack = [] if root in dfs_pre else [(root, 0)]  # A vertex, and its next edge.
        while stack:
            v, i = stack.pop()
            dfs_pre.setdefault(v, len(dfs_pre) + 1)
            if i == len(graph[v]):
                continue
            w = graph[v][i]
            if w not in dfs_pre:
                stack += [(v, i), (w, 0)]  # Come back to this edge when w is done.
                continue
            if last_reach[w] < dfs_pre[v]:
                kept[v].append(w)
                last_reach[w] = dfs_pre[v]
            stack.append((v, i + 1))
    return kept


def sparsify_greedily(
    graph: Adjacency, demand: list[int]
) -> tuple[Adjacency, list[tuple[Path, int]]]:
    """Algorithm 4: of a vertex's edges into one greedy path, keep the first.

    Returns the greedy paths too. O(k (|V| + |E|) log |V|).
    """
    graph = list(graph)
    predecessors = transpose(graph)
    paths = []
    on_a_path: set[Edge] = set()  # All the paths so far must keep their edges.
    for path, copies in greedy_paths(graph, demand):
        paths.append((path, copies))
        on_a_path.update(pairwise(path))
        dropped_at: dict[int, set[int]] = {}  # Its keys are the paper's R.
        for v in path:  # First to last; the other way round would lose reachability.
            for u in predecessors[v]:
                if u not in dropped_at:
                    dropped_at[u] = set()
                elif (u, v) not in on_a_path:
                    dropped_at[u].add(v)
            predecessors[v] = [u for u in predecessors[v] if v not in dropped_at[u]]
        for u, dropped in dropped_at.items():
            graph[u] = [v for v in graph[u] if v not in dropped]
    return graph, paths
