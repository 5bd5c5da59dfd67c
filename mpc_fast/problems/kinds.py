"""Each kind of cover as a use of the one solver, in vertex numbers."""

from concurrent.futures import Executor

import numpy as np

from mpc_fast.auto import heaviest_antichain, solve_auto
from mpc_fast.auto.core import solve_by_core
from mpc_fast.flow.chains import chains_of, linked
from mpc_fast.flow.decompose import check_demand_fits, decompose, paths_of
from mpc_fast.graph.arrays import Runs
from mpc_fast.problems.answer import Answer, Instance
from mpc_fast.problems.edges import minimum_edge_flow
from mpc_fast.problems.paths import solve
from mpc_fast.problems.statement import Problem


def answer(instance: Instance, problem: Problem, executor: Executor | None = None) -> Answer:
    """Answer a problem about a graph in topological order."""
    graph, demand = instance
    match problem.kind:
        case "antichain":
            return Answer(Runs.join([]), heaviest_antichain(graph, demand))
        case "chains":
            solution = solve_auto(graph, demand)
            return Answer(chains_of(solution, graph.n), solution.antichain)
        case "disjoint":  # The same flow, with no way past a covered vertex.
            flow, cut = solve_by_core(graph, demand, disjoint=True)
            return Answer(linked(flow.support), np.flatnonzero(~cut.out_is_live))
        case "edges":
            check_demand_fits(demand)
            flow, edges = minimum_edge_flow(graph, demand)
            proof = np.column_stack([graph.tails()[edges], graph.heads[edges]])
            return Answer(decompose(flow, np.zeros(graph.n, np.int64)), proof)
    check_demand_fits(demand)
    solution = solve(graph, demand, problem, executor)
    return Answer(paths_of(solution, demand), solution.antichain)
