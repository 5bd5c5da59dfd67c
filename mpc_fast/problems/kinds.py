"""Each kind of cover as a use of the one solver, in vertex numbers."""

from concurrent.futures import Executor

import numpy as np

from mpc_fast.auto import solve_auto
from mpc_fast.auto.core import solve_by_core
from mpc_fast.flow.chains import chains_of, linked
from mpc_fast.flow.decompose import check_demand_fits, decompose, paths_of
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs
from mpc_fast.intake.demands import ones
from mpc_fast.problems.edges import minimum_edge_flow
from mpc_fast.problems.paths import Plan, solve
from mpc_fast.results import Answer


def cover_by_paths(
    graph: Adjacency,
    demand: Array | None = None,
    plan: Plan | None = None,
    executor: Executor | None = None,
) -> Answer:
    """Return the fewest paths that meet the demands."""
    demand = ones(graph.n) if demand is None else demand
    check_demand_fits(demand)
    solution = solve(graph, demand, plan or Plan(), executor)
    return Answer(paths_of(solution, demand), solution.antichain)


def antichain_only(graph: Adjacency, weights: Array | None = None) -> Answer:
    """Return the largest or heaviest antichain, and no paths."""
    weights = ones(graph.n) if weights is None else weights
    return Answer(Runs.join([]), solve_auto(graph, weights).antichain)


def cover_by_chains(graph: Adjacency) -> Answer:
    """Return the fewest chains."""
    solution = solve_auto(graph, ones(graph.n))
    return Answer(chains_of(solution, graph.n), solution.antichain)


def cover_disjointly(graph: Adjacency) -> Answer:
    """Return the fewest disjoint paths: the same flow, with no way past a covered vertex."""
    flow, cut = solve_by_core(graph, ones(graph.n), disjoint=True)
    return Answer(linked(flow.support), np.flatnonzero(~cut.out_is_live))


def cover_edges(graph: Adjacency, demand: Array | None = None) -> Answer:
    """Return the fewest paths that meet the demands of the edges."""
    demand = ones(graph.m) if demand is None else demand
    check_demand_fits(demand)
    flow, edges = minimum_edge_flow(graph, demand)
    proof = np.column_stack([graph.tails()[edges], graph.heads[edges]])
    return Answer(decompose(flow, np.zeros(graph.n, np.int64)), proof)
