"""Covering edges as covering vertices, on a graph no larger than twice the original.

Give each edge its demand. Paths must then end where more comes in than goes out, and start
where more goes out. So each such vertex gets a *helper*, a source before it or a sink after
it, which demands the difference. A path from one helper to another joins an end to a start.
"""

import numpy as np

from mpc_fast.auto import solve_auto
from mpc_fast.flow.flow import Flow
from mpc_fast.flow.trim import trim
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.graph.traverse import reachable


def minimum_edge_flow(graph: Adjacency, demand: Array) -> tuple[Flow, Array]:
    """Return a minimum flow that meets the edges' demands, and an antichain of edge numbers."""
    _, starts, ends = Flow(graph, demand).loads(np.zeros(graph.n, np.int64))
    has_source, has_sink = ends > 0, starts > 0
    place_of = (1 + has_source + has_sink).cumsum() - 1 - has_sink
    size = graph.n + int(has_source.sum() + has_sink.sum())
    degrees, wanted = np.zeros((2, size), np.int64)
    degrees[place_of] = graph.degrees
    moved = Adjacency.from_degrees(degrees, place_of.astype(graph.heads.dtype)[graph.heads])
    sources, sinks = place_of[has_source] - 1, place_of[has_sink] + 1
    wanted[sources], wanted[sinks] = ends[has_source], starts[has_sink]
    helped = moved.union(np.r_[sources, sinks - 1], np.r_[sources + 1, sinks])

    solution = solve_auto(helped, wanted)

    extra = trim(solution.flow(size), wanted)
    edges = moved.find(extra.support.tails(), extra.support.heads)
    units = demand.astype(np.int64)
    units[edges[edges >= 0]] += extra.units[edges >= 0]
    # No end can reach the antichain's sinks, so each path leaves their ancestors exactly once.
    is_before = reachable(helped.transpose(), np.intersect1d(solution.antichain, sinks))[place_of]
    leaves = is_before.repeat(graph.degrees) & ~is_before[graph.heads]
    return Flow.on(graph, units), np.flatnonzero(leaves & (demand > 0))
