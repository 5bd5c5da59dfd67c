"""Covering edges is covering vertices, in the graph with a vertex in the middle of each edge."""

from mpc_ref.graph.adjacency import Adjacency, Edge


def subdivide(graph: Adjacency) -> tuple[Adjacency, dict[int, Edge]]:
    """Return that graph, and the edge that each new vertex stands for, in the edges' order.

    The new vertices follow their edge's tail, which keeps the numbers topological.
    """
    place_of = [0]
    for successors in graph:
        place_of.append(place_of[-1] + 1 + len(successors))
    subdivided: Adjacency = []
    edge_at = {}
    for u, successors in enumerate(graph):
        subdivided.append(list(range(place_of[u] + 1, place_of[u + 1])))
        for v in successors:
            edge_at[len(subdivided)] = (u, v)
            subdivided.append([place_of[v]])
    return subdivided, edge_at
