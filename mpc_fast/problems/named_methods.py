"""Run the sparsifiers, the initial cover and the solver that the options name."""

from collections.abc import Callable

from mpc_fast.auto import solve_auto
from mpc_fast.auto.core import solve_by_core
from mpc_fast.flow import augment
from mpc_fast.flow.flow import Flow, Solution
from mpc_fast.flow.greedy import greedy_cover
from mpc_fast.flow.network import CoverNetwork, Network
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.methods import plugins
from mpc_fast.methods.divide import divide_and_conquer
from mpc_fast.methods.k2 import K2
from mpc_fast.methods.k3 import K3
from mpc_fast.methods.matching import match_in_closure
from mpc_fast.methods.sparsify import sparsify_by_dfs, sparsify_greedily
from mpc_fast.problems.statement import Problem

# These methods make a given flow minimum.
METHODS_WITH_INITIAL_COVER: dict[str, Callable[[Network], None]] = {
    "dfs": augment.ford_fulkerson,
    "bfs": augment.edmonds_karp,
    "blocking": augment.dinitz,
    "ortools": plugins.ortools_flow,
    "lemon": plugins.lemon_flow,
}
# These build a cover themselves, and take neither an initial cover nor demands.
METHODS_WITHOUT_INITIAL_COVER: dict[str, Callable[[Adjacency], Solution]] = {
    "k3": lambda graph: K3(graph).run(),
    "k2": lambda graph: K2(graph).run(),
    "matching": match_in_closure,
}


def solve_by_method(graph: Adjacency, demand: Array, problem: Problem) -> Solution:
    """Return a minimum cover and its antichain."""
    greedy = None
    if "dfs" in problem.sparsify:
        graph = sparsify_by_dfs(graph)
    if "greedy" in problem.sparsify:
        graph, greedy = sparsify_greedily(graph, demand)
    if problem.method == "divide":
        return divide_and_conquer(graph, problem.executor)
    if problem.method in METHODS_WITHOUT_INITIAL_COVER:
        return METHODS_WITHOUT_INITIAL_COVER[problem.method](graph)
    start = Flow.empty(graph.n)
    if problem.initial == "greedy":
        start = Flow.of_paths(graph.n, *(greedy or greedy_cover(graph, demand)))
    if problem.method == "auto" and problem.initial:
        flow, cut = solve_by_core(graph, demand, start)
        return Solution(flow, cut.antichain(demand))
    if problem.method == "auto":
        return solve_auto(graph, demand)
    network = CoverNetwork.of(graph, start.spread_over(graph, demand.dtype), demand)
    METHODS_WITH_INITIAL_COVER[problem.method](network)
    return Solution(Flow.on(graph, network.units()), network.cut().antichain(demand))
