"""Topological order, strong components, and a short cycle to show when there is no order."""

from collections import Counter
from heapq import heappop, heappush

from mpc_ref.graph.adjacency import Adjacency, transpose
from mpc_ref.graph.traverse import steps_to_nearest

MAX_CYCLE_SEARCHES = 8


def topological_order(graph: Adjacency) -> list[int]:
    """Kahn's algorithm; vertices on or after a cycle are left out. O(|V| log |V| + |E|).

    Of the vertices whose predecessors are all placed, the lowest goes next. A graph that is
    already numbered in topological order therefore keeps its order.
    """
    unplaced_predecessors = Counter(v for successors in graph for v in successors)
    ready = [v for v in range(len(graph)) if v not in unplaced_predecessors]
    order = []
    while ready:
        order.append(heappop(ready))
        for v in graph[order[-1]]:
            unplaced_predecessors[v] -= 1
            if not unplaced_predecessors[v]:
                heappush(ready, v)
    return order


def strong_components(graph: Adjacency) -> list[list[int]]:
    """Kosaraju's algorithm: the sets of vertices that all reach each other, each ascending."""
    predecessors = transpose(graph)
    is_placed = [False] * len(graph)
    components = []
    for root in reversed(postorder(graph)):
        if is_placed[root]:
            continue
        is_placed[root] = True
        members = [root]
        for v in members:  # The list grows while it is read.
            for u in predecessors[v]:
                if not is_placed[u]:
                    is_placed[u] = True
                    members.append(u)
        components.append(sorted(members))
    return sorted(components)


def condensed(graph: Adjacency) -> tuple[list[list[int]], list[int], Adjacency]:
    """Return the strong components, the number of each vertex's component, and their DAG.

    The components are numbered in topological order.
    """
    components = strong_components(graph)
    _, unordered_dag = _contract(graph, components)
    components = [components[c] for c in topological_order(unordered_dag)]
    component_of, dag = _contract(graph, components)
    return components, component_of, dag


def _contract(graph: Adjacency, components: list[list[int]]) -> tuple[list[int], Adjacency]:
    """Return the number of each vertex's component, and the edges between the components."""
    component_of = [0] * len(graph)
    for c, members in enumerate(components):
        for v in members:
            component_of[v] = c
    dag = []
    for c, members in enumerate(components):
        heads = {component_of[w] for v in members for w in graph[v]}
        dag.append(sorted(heads - {c}))
    return component_of, dag


def default_starts_and_ends(graph: Adjacency) -> tuple[list[int], list[int]]:
    """Return the vertices of the strong components with no edge in, and of those with none out."""
    _, component_of, dag = condensed(graph)
    entered = {c for heads in dag for c in heads}
    return (
        [v for v, c in enumerate(component_of) if c not in entered],
        [v for v, c in enumerate(component_of) if not dag[c]],
    )


def postorder(graph: Adjacency) -> list[int]:
    """Return the vertices in the order in which a depth-first search finishes them."""
    is_seen = [False] * len(graph)
    finished = []
    stack = [(-1, iter(range(len(graph))))]  # A dummy root, with an edge to every vertex.
    while stack:
        v, successors = stack[-1]
        w = next((w for w in successors if not is_seen[w]), None)
        if w is None:
            finished.append(v)
            stack.pop()
        else:
            is_seen[w] = True
            stack.append((w, iter(graph[w])))
    return finished[:-1]


def short_cycle(graph: Adjacency) -> list[int]:
    """Return a short cycle of a graph that has one, its lowest vertex first.

    Finding the shortest cycle would take a search from every vertex. This makes a few searches
    in the smallest strong component, from the vertices with the most edges into them.
    """
    for v, successors in enumerate(graph):
        if v in successors:
            return [v]
    members = min((c for c in strong_components(graph) if len(c) > 1), key=len)
    inside = set(members)
    in_degree = Counter(w for v in members for w in graph[v] if w in inside)
    roots = [v for v, _ in in_degree.most_common(MAX_CYCLE_SEARCHES)]
    is_inside = [int(v in inside) for v in range(len(graph))]
    cycles = (steps_to_nearest(graph, root, is_inside, 1, root.__eq__) for root in roots)
    cycle = min(cycles, key=len)
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]
