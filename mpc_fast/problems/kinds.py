"""Choose the solver for each kind of cover, and turn its flow into paths.

Modules that a plain cover does not need are imported on use, so that the command starts quickly.
"""

from typing import TYPE_CHECKING

import numpy as np

from mpc_fast.auto import heaviest_antichain, solve_auto
from mpc_fast.auto.core import solve_by_core
from mpc_fast.flow.chains import chains_of, linked
from mpc_fast.flow.decompose import check_demand_fits, decompose, paths_of
from mpc_fast.flow.ends import end_to_end
from mpc_fast.flow.flow import Solution
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs
from mpc_fast.problems.answer import Answer, Costs, Instance, Pricing
from mpc_fast.problems.paths import solve
from mpc_fast.problems.statement import Problem

if TYPE_CHECKING:
    from concurrent.futures import Executor


def answer(instance: Instance, problem: Problem, executor: "Executor | None" = None) -> Answer:
    """Return a minimum cover. The graph is in topological order, unless walks are asked for."""
    graph, demand = instance.graph, instance.demand
    if problem.shortest:
        return cheapest_answer(instance, Costs.of_length(graph), problem)[0]
    match problem.kind:
        case "walks":
            from mpc_fast.problems.walks import cover_by_walks

            return cover_by_walks(instance, None, by_edge=problem.edges)[0]
        case "antichain":
            walks, proof = Runs.join([]), heaviest_antichain(graph, demand)
        case "chains":
            solution = solve_auto(graph, demand)
            walks, proof = chains_of(solution, graph.n), solution.antichain
        case "disjoint":  # The same flow, except that no path may pass a covered vertex.
            flow, cut = solve_by_core(graph, demand, disjoint=True)
            walks, proof = linked(flow.support), np.flatnonzero(~cut.out_reaches_deficit)
        case "edges":
            from mpc_fast.problems.edges import minimum_edge_flow

            check_demand_fits(demand)
            flow, edges = minimum_edge_flow(graph, demand)
            no_demand = np.zeros(graph.n, np.int64)
            if problem.end_to_end:
                flow = end_to_end(graph, flow, no_demand)
            walks, proof = decompose(flow, no_demand), _ends_of(graph, edges)
        case _:
            check_demand_fits(demand)
            solution = solve(graph, demand, problem, executor)
            walks, proof = paths_of(solution, demand), solution.antichain
    return Answer(walks, Runs.of_rows(proof))


def cheapest_answer(
    instance: Instance, costs: Costs, problem: Problem
) -> tuple[Answer, Pricing | None]:
    """Return a minimum cover of least cost, with that cost and its prices."""
    from mpc_fast.costs.primal_dual import primal_dual
    from mpc_fast.methods.plugins import FLOW_SOLVERS
    from mpc_fast.problems import cheapest
    from mpc_fast.problems.edges import minimum_edge_flow
    from mpc_fast.problems.walks import cover_by_walks

    graph, demand = instance.graph, instance.demand
    if problem.kind == "walks":
        return cover_by_walks(instance, costs, by_edge=problem.edges)
    check_demand_fits(demand)
    if not demand.any():
        return Answer(Runs.join([]), Runs.join([])), Pricing(np.zeros(len(demand), np.int64), 0)
    solver = FLOW_SOLVERS.get(problem.method, primal_dual)
    if problem.kind == "disjoint":
        proof = np.flatnonzero(~solve_by_core(graph, demand, disjoint=True)[1].out_reaches_deficit)
        flow, _, pricing = cheapest.cheapest_disjoint_cover(graph, costs, proof, solver)
        walks = linked(flow.support)
    elif problem.kind == "edges":
        _, edges = minimum_edge_flow(graph, demand)
        flow, pricing = cheapest.cheapest_edge_cover(
            graph, demand, costs, edges, solver, end_to_end=problem.end_to_end
        )
        walks, proof = decompose(flow, np.zeros(graph.n, np.int64)), _ends_of(graph, edges)
    else:
        proof, ends = heaviest_antichain(graph, demand), None
        if problem.end_to_end:
            sources, sinks = (
                np.flatnonzero(graph.in_degrees == 0),
                np.flatnonzero(graph.degrees == 0),
            )
            ends = cheapest.Ends.free(sources), cheapest.Ends.free(sinks)
        flow, _, pricing = cheapest.cheapest_vertex_cover(graph, demand, costs, proof, solver, ends)
        walks = decompose(flow, demand) if ends else paths_of(Solution(flow, proof), demand)
    return Answer(walks, Runs.of_rows(proof)), pricing


def _ends_of(graph: Adjacency, edges: Array) -> Array:
    """Return a row with the tail and the head of each edge."""
    return np.column_stack([graph.tails()[edges], graph.heads[edges]])
