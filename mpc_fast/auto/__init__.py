"""method="auto", the default solver: the one place that chooses among the algorithms.

An algorithm that `auto` may choose is a *route*. A small graph goes to `bitsets` first. For any
other, or if that gives up, `choice` picks a route from the properties of the graph, and runs
nothing. `routes` runs it, and asks again if the route hands the work over. A new route is a module
here, a name in `choice.Route`, an entry in `routes.ROUTES` and a rule in `choice.choose`.

Each choice is logged with its reason, on the logger "mpc_fast" at the level INFO.
"""

from mpc_fast import progress
from mpc_fast.auto.bitsets import solve_with_bitsets
from mpc_fast.flow.flow import Flow, Optimum, Solution
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array


def solve_auto(graph: Adjacency, demand: Array) -> Solution:
    """Return a minimum cover of a graph in topological order, and the antichain that proves it."""
    optimum = _solve(graph, demand, needs_cover=True)
    return Solution(optimum.build_cover(), optimum.antichain)


def minimum_flow(graph: Adjacency, demand: Array) -> Flow:
    """Return the cover alone, as a flow."""
    return _solve(graph, demand, needs_cover=True).flow(graph.n)


def heaviest_antichain(graph: Adjacency, demand: Array) -> Array:
    """Return the antichain alone, in ascending order."""
    return _solve(graph, demand, needs_cover=False).antichain


def solve_if_small(
    graph: Adjacency, demand: Array, *, needs_cover: bool, is_in_order: bool = True
) -> Optimum | None:
    """Solve a small graph by `bitsets`, which needs neither SciPy nor a topological order.

    Returns None for a larger graph or one with a cycle, and if that route gives up.
    """
    if not graph.is_small:
        return None
    progress.log_route("bitsets", graph.n, graph.m, "the graph is small")
    return solve_with_bitsets(graph, demand, needs_cover=needs_cover, is_in_order=is_in_order)


def _solve(graph: Adjacency, demand: Array, *, needs_cover: bool) -> Optimum:
    if optimum := solve_if_small(graph, demand, needs_cover=needs_cover):
        return optimum
    from mpc_fast.auto import choice, routes  # Importing these takes longer than a small graph.

    return routes.solve(choice.Task(graph, demand, needs_cover))
