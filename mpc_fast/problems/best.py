"""The paths or walks that hold the most weight, within a number of paths or a share of the weight.

An *item* is what has a weight: a vertex, an edge, or one of several parallel edges. Each item is
a gain on an arc of a network, which `best_flow` solves.
"""

from math import ceil

import numpy as np

from mpc_fast import progress
from mpc_fast.costs.best_flow import Budget, best_flow
from mpc_fast.costs.gain_network import ArcFlow, GainNetwork, falling_runs
from mpc_fast.flow.decompose import decompose
from mpc_fast.flow.flow import Flow
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, index_type, inverse, run_starts, share_out, sum_by
from mpc_fast.graph.traverse import reachable
from mpc_fast.problems.answer import NO_RUNS, Answer, Instance, Pricing
from mpc_fast.problems.statement import Problem
from mpc_fast.problems.walks.states import StateComponents, states_of
from mpc_fast.problems.walks.tours import route_through_components
from mpc_ref.validation.options import checked_budget, share_out_of_reach


def best_paths(instance: Instance, problem: Problem) -> Answer:
    """Return the best paths of a DAG. Run i of the weights holds the items of vertex or edge i."""
    graph, weights = instance.graph, instance.weights
    budget = _budget(problem, weights, int(weights.values.sum()))
    if not budget.paths or not budget.gain:
        return _no_paths(weights)
    flow, through, pricing = _best_flow_on(graph, weights, budget, problem)
    return Answer(decompose(flow, through), NO_RUNS, pricing)


def _best_flow_on(
    graph: Adjacency, weights: Runs, budget: Budget, problem: Problem
) -> tuple[Flow, Array, Pricing]:
    """Return the best paths as a flow, the least number of them at each vertex, and the proof."""
    if problem.disjoint:
        starts = ends = np.arange(graph.n)
    else:
        starts, ends = np.flatnonzero(graph.in_degrees == 0), np.flatnonzero(graph.degrees == 0)
    has_copies = len(weights.values) > weights.size
    falling = (
        falling_runs(weights.owners(), weights.values, weights.size)[0] if has_copies else weights
    )
    # No name holds the network here, so it is freed once it has been reduced.
    flow, gains = best_flow(
        _network(graph, falling, starts, ends, by_edge=problem.edges, disjoint=problem.disjoint),
        budget,
    )
    prices = np.minimum(weights.values, flow.prices[: weights.size].repeat(weights.lengths))
    return *_on_graph(graph, flow, by_edge=problem.edges), Pricing(prices, sum(gains), gains)


def best_walks(instance: Instance, problem: Problem) -> Answer:
    """Return the best walks of any graph, sorted by first vertex.

    One walk can hold a whole strong component, so the best paths through the components decide.
    """
    weights, states = instance.weights, states_of(instance, problem.edges)
    components = StateComponents.of(states.graph, instance)
    dag, component_of = components.dag, components.component_of
    starts, ends = (
        np.unique(component_of.take(each)) for each in (components.starts, components.ends)
    )
    is_usable = reachable(dag, starts) & reachable(dag.transpose(), ends)
    # An edge's state comes after those of the vertices.
    state_of_item = inverse(components.order).take(
        weights.owners() + instance.graph.n * problem.edges
    )
    items = np.flatnonzero(is_usable.take(component_of.take(state_of_item)))
    budget = _budget(problem, weights, int(weights.values.take(items).sum()))
    if not budget.paths or not budget.gain:
        return _no_paths(weights)

    items = items.take(state_of_item.take(items).argsort(kind="stable"))
    weight, state = weights.values.take(items), state_of_item.take(items)
    component = component_of.take(state)
    # All the items of a cyclic component are one gain. Parallel edges elsewhere stay apart.
    is_new_gain = run_starts(component) | ~components.is_cyclic.take(component)
    sums = np.add.reduceat(weight, np.flatnonzero(is_new_gain))
    number_of, usable_dag = is_usable.cumsum() - 1, dag.induced(is_usable)
    gains_of, _ = falling_runs(number_of.take(component[is_new_gain]), sums, usable_dag.n)
    starts, ends = (number_of.take(each[is_usable.take(each)]) for each in (starts, ends))
    flow, gains = best_flow(_network(usable_dag, gains_of, starts, ends, by_edge=False), budget)
    prices = weights.values.copy()
    prices[items] = share_out(weight, is_new_gain, flow.prices.take(number_of.take(component)))

    usable_flow, usable_through = _on_graph(usable_dag, flow, by_edge=False)
    usable, support = np.flatnonzero(is_usable), usable_flow.support
    steps = usable.take(support.tails()), usable.take(support.heads), usable_flow.units
    paths, through = Flow.from_steps(dag.n, *steps), sum_by(usable, usable_through, dag.n)
    if components.is_cyclic.any():
        is_taken = (weight > 0) & (through.take(component) > 0)
        demand = np.bincount(state.compress(is_taken), minlength=len(component_of))
        with progress.muted():
            paths, through = route_through_components(components, demand, paths, through)
    walks = decompose(paths, through, components.offsets).mapped(components.order)
    answer = Answer(states.spell(walks), NO_RUNS, Pricing(prices, sum(gains), gains))
    return answer.sorted_by(np.arange(instance.graph.n))


def _budget(problem: Problem, weights: Runs, within_reach: int) -> Budget:
    """Return when to stop. Each path must gain an item, so the items bound the number of paths."""
    k, share = checked_budget(problem.k, problem.share)
    total = int(weights.values.sum())
    wanted = within_reach if share is None else ceil(share * total)
    if wanted > within_reach:
        raise share_out_of_reach(problem.share, within_reach, total)
    return Budget(len(weights.values) if k is None else min(k, len(weights.values)), wanted)


def _no_paths(weights: Runs) -> Answer:
    return Answer(NO_RUNS, NO_RUNS, Pricing(weights.values, 0, []))


def _network(
    graph: Adjacency,
    weights: Runs,
    starts: Array,
    ends: Array,
    *,
    by_edge: bool,
    disjoint: bool = False,
) -> GainNetwork:
    """Return the network whose arcs are the vertices (unless `by_edge`), the edges, then the rest.

    A vertex that has a weight is an arc from an entry node to an exit node.
    """
    nodes_each = 1 if by_edge else 2
    sink = nodes_each * graph.n + 1
    entry = np.arange(1, sink, nodes_each, dtype=index_type(2 * sink + graph.m))
    exit_ = entry + (nodes_each - 1)
    split = slice(0 if by_edge else graph.n)
    tails = entry[split], exit_.repeat(graph.degrees), np.zeros_like(starts), exit_.take(ends)
    heads = exit_[split], entry.take(graph.heads), entry.take(starts), np.full_like(ends, sink)
    all_tails, all_heads = (np.concatenate(parts, dtype=entry.dtype) for parts in (tails, heads))
    offsets = weights.offsets.astype(index_type(2 * len(weights.values)))
    offsets = np.pad(offsets, (0, len(all_tails) - weights.size), mode="edge")
    is_limited = np.arange(len(all_tails)) < weights.size if disjoint else None
    return GainNetwork(sink + 1, all_tails, all_heads, Runs(weights.values, offsets), is_limited)


def _on_graph(graph: Adjacency, flow: ArcFlow, *, by_edge: bool) -> tuple[Flow, Array]:
    """Return the flow on the graph's edges, and the least number of paths at each vertex."""
    if by_edge:
        return Flow.on(graph, flow.units[: graph.m]), np.zeros(graph.n, np.int64)
    return Flow.on(graph, flow.units[graph.n : graph.n + graph.m]), flow.units[: graph.n]
