"""Covering edges is covering vertices, in the graph with a vertex in the middle of each edge."""

import numpy as np

from mpc_fast.adjacency import Adjacency
from mpc_fast.arrays import Array, Runs


def subdivide(graph: Adjacency) -> tuple[Adjacency, Array]:
    """Return that graph, and the edge that each of its vertices stands for, or -1.

    The new vertices follow their edge's tail, which keeps the numbers topological.
    """
    size = graph.n + graph.m
    place_of = graph.indptr[:-1] + np.arange(graph.n)
    middles = np.arange(graph.m) + graph.tails() + 1
    edge_at = np.full(size, -1)
    edge_at[middles] = np.arange(graph.m)
    degrees = np.ones(size, np.int64)
    degrees[place_of] = graph.degrees
    # Before u's own rows lie two entries for each earlier edge.
    into_middles = np.arange(graph.m) + graph.indptr[:-1].repeat(graph.degrees)
    heads = np.empty(2 * graph.m, np.int64)
    heads[into_middles] = middles
    heads[into_middles + graph.degrees.repeat(graph.degrees)] = place_of[graph.heads]
    return Adjacency.from_degrees(degrees, heads), edge_at


def edges_of_paths(paths: Runs, edge_at: Array, tails: Array, heads: Array) -> Runs:
    """Turn paths of the subdivided graph into paths along the edges that they stand for."""
    edges = Runs(edge_at[paths.values], paths.offsets)
    edges = edges.keep(edges.values >= 0)
    firsts = edges.offsets[:-1]
    vertices = np.insert(heads[edges.values], firsts, tails[edges.values[firsts]])
    return Runs(vertices, edges.offsets + np.arange(edges.size + 1))
