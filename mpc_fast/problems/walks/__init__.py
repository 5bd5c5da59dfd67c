"""The fewest walks that hold every required vertex, edge and subpath.

`states` builds a graph with a vertex for each requirement. One walk can hold a whole strong
component of it, so the DAG of the components is covered by paths. `tours` turns those paths into
real walks.
"""

from typing import NamedTuple

import numpy as np

from mpc_fast import progress
from mpc_fast.auto import heaviest_antichain, solve_auto
from mpc_fast.costs.primal_dual import primal_dual
from mpc_fast.flow.decompose import decompose
from mpc_fast.flow.ends import end_to_end
from mpc_fast.flow.trim import trim
from mpc_fast.graph.arrays import Array, Runs, inverse, sum_by
from mpc_fast.problems.answer import NO_RUNS, Answer, Costs, Instance, Pricing
from mpc_fast.problems.cheapest import (
    CheapestCover,
    Ends,
    cheapest_cover_with_cycles,
    cheapest_vertex_cover,
)
from mpc_fast.problems.walks.states import StateComponents, States, states_of
from mpc_fast.problems.walks.tours import route_through_components
from mpc_ref.validation import routes


class _StateCover(NamedTuple):
    """Walks in the graph's own vertices, with an antichain and any prices in terms of states."""

    walks: Runs
    antichain: Array
    is_on_cycle: Array  # For each member of the antichain.
    pricing: Pricing | None


def cover_by_walks(instance: Instance, *, by_edge: bool) -> Answer:
    """Return the walks, sorted by first vertex, and the antichain; with costs, the cheapest walks.

    An edge inside a subpath has no demand of its own at first. If it has parallel copies, the
    walks may then take it too seldom. Its demand is raised by the shortfall, and the problem is
    solved again.
    """
    graph, costs, states = instance.graph, instance.costs, states_of(instance, by_edge)
    edge_states = slice(graph.n, graph.n + graph.m * by_edge)
    if not states.demand.any():
        pricing = Pricing(np.zeros(len(instance.demand), np.int64), 0)
        return Answer(NO_RUNS, NO_RUNS, pricing if costs else None)
    copies = instance.demand if by_edge else instance.demand[:0]
    while True:
        cover = _cover_states(states, instance, by_edge=by_edge)
        if not ((copies > 1) & (states.demand[edge_states] < copies)).any():
            break
        shortfall = copies - np.bincount(graph.edges_along(cover.walks), minlength=graph.m)
        if shortfall.max() <= 0:
            break
        if costs:
            raise routes.cheapest_is_not_a_flow()
        states.demand[edge_states] += shortfall.clip(0)
    antichain = _with_all_copies(cover, states, instance) if by_edge else cover.antichain
    if (priced := cover.pricing) and priced.prices is not None:
        is_proved = not instance.subpaths.size and (graph.tails() != graph.heads).all()
        prices = priced.prices[edge_states if by_edge else slice(graph.n)]
        priced = priced._replace(prices=prices if is_proved else None)
    return Answer(cover.walks, states.sequences(antichain), priced).sorted_by(np.arange(graph.n))


def _with_all_copies(cover: _StateCover, states: States, instance: Instance) -> Array:
    """Put all the copies of each edge that is on no cycle into the antichain.

    The subpaths through such an edge leave the antichain, since the copies prove at least as much.
    """
    graph, members = instance.graph, cover.antichain
    is_edge = ~cover.is_on_cycle & (members >= graph.n) & (members < graph.n + graph.m)
    edges, others = members[is_edge] - graph.n, states.sequences(members[~is_edge])
    clashes = others.owners().take(others.steps())[np.isin(graph.edges_along(others), edges)]
    return np.r_[
        np.delete(members[~is_edge], clashes), graph.n + edges.repeat(instance.demand[edges])
    ]


def _cover_states(states: States, instance: Instance, *, by_edge: bool) -> _StateCover:
    costs, components = instance.costs, StateComponents.of(states.graph, instance)
    dag, order, is_cyclic = components.dag, components.order, components.is_cyclic
    if costs and is_cyclic.any() and (not by_edge or states.is_leaf.any()):
        raise routes.cheapest_is_np_hard()
    demand = states.demand.take(order)
    component_demand = sum_by(components.component_of, demand, dag.n)
    component_demand[is_cyclic] = component_demand[is_cyclic] > 0
    solution = None if costs else solve_auto(dag, component_demand)
    antichain = solution.antichain if solution else heaviest_antichain(dag, component_demand)
    required = np.flatnonzero(demand)  # The first required state stands for its component.
    members = required.take(required.searchsorted(components.offsets.take(antichain)))

    pricing = None
    if costs:
        walks_at = sum_by(members, component_demand.take(antichain), len(order))
        flow, through, pricing = _cheapest(states, instance, components, costs, walks_at)
    elif solution:
        starts, ends = (components.component_of[s] for s in (components.starts, components.ends))
        flow, through = trim(solution.flow(dag.n), component_demand), component_demand
        flow = end_to_end(dag, flow, through, starts, ends)
        if is_cyclic.any():
            with progress.muted():
                flow, through = route_through_components(components, demand, flow, through)
    walks = decompose(flow, through, components.offsets).mapped(order)
    return _StateCover(states.spell(walks), order.take(members), is_cyclic.take(antichain), pricing)


def _cheapest(
    states: States, instance: Instance, components: StateComponents, costs: Costs, walks_at: Array
) -> CheapestCover:
    """Cover the renumbered states at least cost. `walks_at` is nonzero on the antichain."""
    graph, order = components.graph, components.order
    arcs = order.take(graph.tails()), order.take(graph.heads)
    state_costs = Costs(states.arc_costs(instance.graph, costs, *arcs), np.zeros(graph.n, np.int64))
    starts = Ends(components.starts, costs.of_vertices.take(order.take(components.starts)))
    ends, demand = (starts, Ends.free(components.ends)), states.demand.take(order)
    if components.is_cyclic.any():
        return cheapest_cover_with_cycles(graph, demand, state_costs, walks_at, primal_dual, ends)
    antichain = np.flatnonzero(walks_at)
    cover = cheapest_vertex_cover(graph, demand, state_costs, antichain, primal_dual, ends)
    prices = np.take(cover.pricing.prices, inverse(order))  # type: ignore[arg-type]
    return cover._replace(pricing=cover.pricing._replace(prices=prices))
