"""Each kind of cover as a use of the one solver, in vertex numbers."""

from concurrent.futures import Executor

import numpy as np

from mpc_fast.auto import heaviest_antichain, solve_auto
from mpc_fast.auto.core import solve_by_core
from mpc_fast.flow.chains import chains_of, linked
from mpc_fast.flow.decompose import check_demand_fits, decompose, paths_of
from mpc_fast.flow.ends import end_to_end
from mpc_fast.graph.arrays import Runs
from mpc_fast.problems.answer import Answer, Instance
from mpc_fast.problems.edges import minimum_edge_flow
from mpc_fast.problems.paths import solve
from mpc_fast.problems.statement import Problem
from mpc_fast.problems.walks import cover_by_walks


def answer(instance: Instance, problem: Problem, executor: Executor | None = None) -> Answer:
    """Answer a problem. The graph is in topological order, unless walks are asked for."""
    graph, demand = instance.graph, instance.demand
    match problem.kind:
        case "walks":
            return cover_by_walks(instance, problem)
        case "antichain":
            walks, proof = Runs.join([]), heaviest_antichain(graph, demand)
        case "chains":
            solution = solve_auto(graph, demand)
            walks, proof = chains_of(solution, graph.n), solution.antichain
        case "disjoint":  # The same flow, with no way past a covered vertex.
            flow, cut = solve_by_core(graph, demand, disjoint=True)
            walks, proof = linked(flow.support), np.flatnonzero(~cut.out_is_live)
        case "edges":
            check_demand_fits(demand)
            flow, edges = minimum_edge_flow(graph, demand)
            nothing = np.zeros(graph.n, np.int64)
            walks = decompose(
                end_to_end(graph, flow, nothing) if problem.end_to_end else flow, nothing
            )
            proof = np.column_stack([graph.tails()[edges], graph.heads[edges]])
        case _:
            check_demand_fits(demand)
            solution = solve(graph, demand, problem, executor)
            walks, proof = paths_of(solution, demand), solution.antichain
    return Answer(walks, Runs.of_rows(proof))
