"""The table of the kinds of problem, and for each the function that turns a flow into its answer.

Modules that a plain cover does not need are imported on use, so that the command starts quickly.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mpc_fast.auto import heaviest_antichain, solve_auto
from mpc_fast.auto.core import solve_by_core
from mpc_fast.flow.chains import chains_of, linked
from mpc_fast.flow.decompose import check_demand_fits, decompose, paths_of
from mpc_fast.flow.ends import end_to_end
from mpc_fast.flow.flow import Flow
from mpc_fast.flow.trim import trim
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs
from mpc_fast.problems.answer import NO_RUNS, Answer, Costs, Instance, Pricing
from mpc_fast.problems.statement import KindName, Problem
from mpc_ref.results import ChainCover, DisjointPathCover, EdgePathCover, PathCover, WalkCover

if TYPE_CHECKING:
    from mpc_fast.costs.transshipment import FlowSolver


class Kind(NamedTuple):
    """How one kind of problem is solved, and what its answer is."""

    solve: Callable[[Instance, Problem], Answer]
    cover_type: Callable[..., Any] | None = None  # The public result, if the answer is a cover.
    takes_demand: bool = False
    takes_weights: bool = False
    noun: str = ""  # What one member of the cover is called, unless their number is the width.


def answer(instance: Instance, problem: Problem) -> Answer:
    """Solve a problem. The graph is in topological order, unless the problem allows cycles."""
    if problem.shortest and not instance.costs:
        instance = instance._replace(costs=Costs.of_length(instance.graph))
    kind, demand = KINDS[problem.kind], instance.demand
    if problem.counts and demand.max(initial=0) <= 1:  # A minimum cover then repeats no path.
        plain = answer(instance, replace(problem, counts=False))
        return plain._replace(counts=np.ones(plain.walks.size, np.int64))
    if kind.takes_demand and not problem.counts:
        check_demand_fits(demand)
    if instance.costs and not problem.allows_cycles and not demand.any():
        return Answer(NO_RUNS, NO_RUNS, Pricing(np.zeros(len(demand), np.int64), 0))
    return kind.solve(instance, problem)


def _paths(instance: Instance, problem: Problem) -> Answer:
    graph, demand = instance.graph, instance.demand
    if instance.costs:
        return _cheapest_paths(instance, instance.costs, problem)
    if not demand.any():
        return Answer(NO_RUNS, NO_RUNS)
    if problem.method == "auto" and not problem.initial and not problem.sparsify:
        solution = solve_auto(graph, demand)
    else:
        from mpc_fast.problems.named_methods import solve_by_method

        solution = solve_by_method(graph, demand, problem)
    if problem.end_to_end or problem.counts:
        flow = trim(solution.flow(graph.n), demand)
        flow = end_to_end(graph, flow, demand) if problem.end_to_end else flow
        return _decomposed(flow, demand, problem, solution.antichain)
    return Answer(paths_of(solution, demand), Runs.of_rows(solution.antichain))


def _cheapest_paths(instance: Instance, costs: Costs, problem: Problem) -> Answer:
    from mpc_fast.problems.cheapest import Ends, cheapest_vertex_cover

    graph, demand, solver = instance.graph, instance.demand, _cost_solver(problem)
    proof, ends = heaviest_antichain(graph, demand), None
    if problem.end_to_end:
        sources, sinks = np.flatnonzero(graph.in_degrees == 0), np.flatnonzero(graph.degrees == 0)
        ends = Ends.free(sources), Ends.free(sinks)
    flow, _, pricing = cheapest_vertex_cover(graph, demand, costs, proof, solver, ends)
    return _decomposed(flow if ends else trim(flow, demand), demand, problem, proof, pricing)


def _decomposed(
    flow: Flow, demand: Array, problem: Problem, proof: Array, pricing: Pricing | None = None
) -> Answer:
    """Return the answer whose paths make up a flow: every copy, or the distinct ones."""
    if not problem.counts:
        return Answer(decompose(flow, demand), Runs.of_rows(proof), pricing)
    from mpc_fast.flow.counted import counted_paths

    paths, counts = counted_paths(flow, demand)
    return Answer(paths, Runs.of_rows(proof), pricing, counts=counts)


def _antichain(instance: Instance, problem: Problem) -> Answer:
    """The heaviest antichain is the proof of the cover that has the weights as its demands.

    A list of the lattice takes the place of the paths, with one vertex in each.
    """
    graph, weights = instance.graph, instance.demand
    if problem.which:
        from mpc_fast.auto.lattice import heaviest_antichains

        lattice = heaviest_antichains(graph, weights)
        return Answer(Runs.of_rows(getattr(lattice, problem.which)), Runs.of_rows(lattice.earliest))
    if not problem.edges:
        return Answer(NO_RUNS, Runs.of_rows(heaviest_antichain(graph, weights)))
    from mpc_fast.problems.edges import heaviest_edge_antichain

    edges = heaviest_edge_antichain(graph, weights)
    ends = np.column_stack([graph.tails()[edges], graph.heads[edges]])
    return Answer(NO_RUNS, Runs.of_rows(ends))


def proving_flow(graph: Adjacency, weights: Array, of_edges: bool) -> Array:
    """Return the paths on each edge of a minimum cover that has the weights as its demands."""
    if not weights.any():
        return np.zeros(graph.m, np.int64)
    if of_edges:
        from mpc_fast.problems.edges import minimum_edge_flow

        return minimum_edge_flow(graph, weights)[0].spread_over(graph, np.int64)
    return solve_auto(graph, weights).flow(graph.n).spread_over(graph, np.int64)


def _chains(instance: Instance, _: Problem) -> Answer:
    solution = solve_auto(instance.graph, instance.demand)
    chains, build_detours = chains_of(solution, instance.graph.n)
    return Answer(chains, Runs.of_rows(solution.antichain), detours=build_detours())


def _disjoint(instance: Instance, problem: Problem) -> Answer:
    """This is the flow of a path cover, except that no path may pass a covered vertex."""
    graph, costs, pricing = instance.graph, instance.costs, None
    flow, cut = solve_by_core(graph, instance.demand, disjoint=True)
    witness = np.flatnonzero(~cut.out_reaches_deficit)
    if costs:
        from mpc_fast.problems.cheapest import cheapest_disjoint_cover

        flow, _, pricing = cheapest_disjoint_cover(graph, costs, witness, _cost_solver(problem))
    return Answer(linked(flow.support), Runs.of_rows(witness), pricing)


def _edges(instance: Instance, problem: Problem) -> Answer:
    from mpc_fast.problems.edges import minimum_edge_flow

    graph, demand, costs, pricing = instance.graph, instance.demand, instance.costs, None
    flow, edges = minimum_edge_flow(graph, demand)
    no_demand = np.zeros(graph.n, np.int64)
    if costs:
        from mpc_fast.problems.cheapest import cheapest_edge_cover

        flow, pricing = cheapest_edge_cover(
            graph, demand, costs, edges, _cost_solver(problem), end_to_end=problem.end_to_end
        )
    elif problem.end_to_end:
        flow = end_to_end(graph, flow, no_demand)
    proof = np.column_stack([graph.tails()[edges], graph.heads[edges]])
    return _decomposed(flow, no_demand, problem, proof, pricing)


def _walks(instance: Instance, problem: Problem) -> Answer:
    from mpc_fast.problems.walks import cover_by_walks

    return cover_by_walks(instance, by_edge=problem.edges)


def _best(instance: Instance, problem: Problem) -> Answer:
    from mpc_fast.problems.best import best_paths, best_walks

    return (best_walks if problem.cycles else best_paths)(instance, problem)


def _cost_solver(problem: Problem) -> "FlowSolver":
    from mpc_fast.costs.primal_dual import primal_dual
    from mpc_fast.methods.plugins import FLOW_SOLVERS

    return FLOW_SOLVERS.get(problem.method, primal_dual)


KINDS: dict[KindName, Kind] = {
    "paths": Kind(_paths, PathCover, takes_demand=True),
    "chains": Kind(_chains, ChainCover),
    "disjoint": Kind(_disjoint, DisjointPathCover, noun="disjoint path"),
    "edges": Kind(_edges, EdgePathCover, takes_demand=True, noun="path"),
    "walks": Kind(_walks, WalkCover, noun="walk"),
    "antichain": Kind(_antichain, takes_weights=True),  # The proof alone, without the paths.
    "best": Kind(_best, takes_weights=True),  # The paths or walks that hold the most weight.
}
