"""Reduce a cover of edges to a cover of vertices, on a graph at most twice as large.

First let each edge carry exactly its demand. Paths then end at each vertex that more of them enter
than leave, and start at each vertex that more leave than enter. A vertex of the first kind gets an
extra source before it, and one of the second kind an extra sink after it; each demands the
difference. A path from an extra source to an extra sink joins a path's end to another's start, so
a minimum cover of the extra vertices joins as many paths as can be joined.
"""

from typing import NamedTuple

import numpy as np

from mpc_fast.auto import heaviest_antichain, solve_auto
from mpc_fast.flow.flow import Flow
from mpc_fast.flow.trim import trim
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, count_type
from mpc_fast.graph.traverse import reachable


class _Extended(NamedTuple):
    """The graph with its extra sources and sinks, and their demands. Vertex v is place_of[v]."""

    graph: Adjacency
    demand: Array
    place_of: Array
    sinks: Array


def minimum_edge_flow(graph: Adjacency, demand: Array) -> tuple[Flow, Array]:
    """Return a minimum flow that meets the edges' demands, and an antichain of edge numbers."""
    extended = _extend(graph, demand)
    solution = solve_auto(extended.graph, extended.demand)
    joins = trim(solution.flow(extended.graph.n), extended.demand)
    vertex_at = np.full(extended.graph.n, -1, graph.heads.dtype)
    vertex_at[extended.place_of] = np.arange(graph.n)
    tails, heads = vertex_at.take(joins.support.tails()), vertex_at.take(joins.support.heads)
    own = np.flatnonzero((tails >= 0) & (heads >= 0))
    units = demand.astype(np.int64)
    units[graph.find(tails.take(own), heads.take(own))] += joins.units.take(own)
    return Flow.on(graph, units), _edges_of(solution.antichain, extended, graph, demand)


def heaviest_edge_antichain(graph: Adjacency, weights: Array) -> Array:
    """Return the numbers of the heaviest edges of which no path holds two, without a flow."""
    extended = _extend(graph, weights)
    if not extended.demand.any():
        return np.zeros(0, np.intp)
    demand = extended.demand.astype(count_type(int(extended.demand.sum())))
    return _edges_of(heaviest_antichain(extended.graph, demand), extended, graph, weights)


def _extend(graph: Adjacency, demand: Array) -> _Extended:
    _, starts, ends = Flow(graph, demand).loads(np.zeros(graph.n, np.int64))
    has_source, has_sink = ends > 0, starts > 0
    # The extra vertices go next to their own vertex, which keeps the order topological.
    place_of = (1 + has_source + has_sink).cumsum() - 1 - has_sink
    size = graph.n + int(has_source.sum() + has_sink.sum())
    degrees, extra_demand = np.zeros((2, size), np.int64)
    degrees[place_of] = graph.degrees
    renumbered = Adjacency.from_degrees(degrees, place_of.astype(graph.heads.dtype)[graph.heads])
    sources, sinks = place_of[has_source] - 1, place_of[has_sink] + 1
    extra_demand[sources], extra_demand[sinks] = ends[has_source], starts[has_sink]
    extended = renumbered.union(np.r_[sources, sinks - 1], np.r_[sources + 1, sinks])
    return _Extended(extended, extra_demand, place_of, sinks)


def _edges_of(antichain: Array, extended: _Extended, graph: Adjacency, demand: Array) -> Array:
    """Turn the heaviest antichain of the extra vertices into that of the graph's edges."""
    # No path end reaches a sink of the antichain, so each path leaves those sinks' ancestors
    # exactly once. The edges that leave them are therefore an antichain of the same size.
    antichain_sinks = antichain[np.isin(antichain, extended.sinks, kind="table")]
    is_ancestor = reachable(extended.graph.transpose(), antichain_sinks)[extended.place_of]
    is_leaving = is_ancestor.repeat(graph.degrees) & ~is_ancestor[graph.heads]
    return np.flatnonzero(is_leaving & (demand > 0))
