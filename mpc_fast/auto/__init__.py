"""method="auto": shrink the graph, find a minimum flow on what is left, and expand it again."""

from mpc_fast.auto.core import solve_by_core
from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.shrink import shrink


def solve_auto(graph: Adjacency, demand: Array) -> Solution:
    """Return a minimum cover, and the antichain that proves it."""
    kernel = shrink(graph, demand)
    flow, cut = solve_by_core(kernel.graph, kernel.demand)
    antichain = kernel.antichain(cut.antichain(kernel.demand))
    if kernel.steps:
        flow = Flow.on(graph, kernel.units(flow.spread_over(kernel.graph, demand.dtype)))
    return Solution(flow, antichain)


def heaviest_antichain(graph: Adjacency, demand: Array) -> Array:
    """Return the antichain alone."""
    kernel = shrink(graph, demand)
    _, cut = solve_by_core(kernel.graph, kernel.demand)
    return kernel.antichain(cut.antichain(kernel.demand))
