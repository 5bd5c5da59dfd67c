"""Cover the edges of a DAG, by covering a new vertex in the middle of each edge."""

from collections.abc import Iterable, Mapping

from mpc_ref.flow.counted import PathCounts, counted_paths, merged
from mpc_ref.flow.decompose import decompose
from mpc_ref.flow.flow import Flow
from mpc_ref.flow.minimum import minimum_flow
from mpc_ref.graph.adjacency import Adjacency, Edge, Path


def minimum_edge_cover(
    graph: Adjacency, demand: Mapping[Edge, int]
) -> tuple[list[Path], list[Edge]]:
    """Return the fewest paths that meet the edges' demands, and an antichain of edges."""
    flow, edge_at = minimum_subdivided_flow(graph, demand)
    paths = [_path_of_edges(path, edge_at) for path in decompose(flow)]
    return paths, [edge_at[x] for x in flow.antichain()]


def counted_edge_cover(
    graph: Adjacency, demand: Mapping[Edge, int]
) -> tuple[PathCounts, list[Edge]]:
    """Return a minimum cover of the edges, and an antichain of edges."""
    flow, edge_at = minimum_subdivided_flow(graph, demand)
    paths = ((_path_of_edges(path, edge_at), count) for path, count in counted_paths(flow).items())
    return merged(paths), [edge_at[x] for x in flow.antichain()]


def _path_of_edges(path: Iterable[int], edge_at: Mapping[int, Edge]) -> Path:
    """Return the path of the graph whose edges lie on a path of the subdivided graph."""
    edges = [edge_at[x] for x in path if x in edge_at]
    first_tail, _ = edges[0]
    return [first_tail, *(head for _, head in edges)]


def minimum_subdivided_flow(
    graph: Adjacency, demand: Mapping[Edge, int]
) -> tuple[Flow, dict[int, Edge]]:
    """Return a minimum flow of the subdivided graph, and the edge of each of its new vertices."""
    subdivided, edge_at = subdivide(graph)
    vertex_demand = [demand[edge_at[x]] if x in edge_at else 0 for x in range(len(subdivided))]
    return minimum_flow(subdivided, vertex_demand), edge_at


def subdivide(graph: Adjacency) -> tuple[Adjacency, dict[int, Edge]]:
    """Return the graph with a new vertex on each edge, and the edge that each one stands for.

    The new vertices are numbered right after their edge's tail, which keeps the order topological.
    """
    new_number = [0]
    for successors in graph:
        new_number.append(new_number[-1] + 1 + len(successors))
    subdivided: Adjacency = []
    edge_at = {}
    for u, successors in enumerate(graph):
        subdivided.append(list(range(new_number[u] + 1, new_number[u + 1])))
        for v in successors:
            edge_at[len(subdivided)] = (u, v)
            subdivided.append([new_number[v]])
    return subdivided, edge_at
