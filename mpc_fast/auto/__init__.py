"""method="auto": choose a route from cheap measurements of the graph.

Each route's module says when it is taken and why it wins. All of them end in the same flow.
"""

from mpc_fast.auto import core, narrow, pieces, unary
from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array


def solve_auto(graph: Adjacency, demand: Array, start: Flow | None = None) -> Solution:
    """Return a minimum cover, going on from the flow `start` if one is given."""
    if start is not None or core.is_dense(graph):
        return _solve_by_flow(graph, demand, start)
    bounds = pieces.piece_bounds(graph)
    if len(bounds) > 2:
        return pieces.solve_pieces(graph, demand, bounds, _solve_sparse)
    return _solve_sparse(graph, demand)


def _solve_sparse(graph: Adjacency, demand: Array) -> Solution:
    if narrow.looks_narrow(graph, demand) and (solution := narrow.solve_narrow(graph, demand)):
        return solution
    if (is_unary := unary.unary_edges(graph)) is not None:
        return unary.solve_merged(graph, demand, is_unary, _solve_by_flow)
    return _solve_by_flow(graph, demand)


def _solve_by_flow(graph: Adjacency, demand: Array, start: Flow | None = None) -> Solution:
    flow, cut = core.solve_by_core(graph, demand, start)
    return Solution(flow, cut.antichain(demand))
