"""Turn paths in the DAG of strong components into a flow of walks in the graph itself.

Inside a component the flow must be connected. So it first takes a tree from one entry to every
required vertex. The walks that arrive at the tree's leaves then go on, by short routes, to the
vertices that more walks leave than enter. `decompose` makes an Euler tour of the result.
"""

import numpy as np

from mpc_fast.flow.ends import EndGroups, transport
from mpc_fast.flow.flow import Flow
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, offsets_of, sum_by
from mpc_fast.graph.traverse import DepthFirst, follow
from mpc_fast.problems.walks.states import StateComponents


def route_through_components(
    components: StateComponents, demand: Array, paths: Flow, component_demand: Array
) -> tuple[Flow, Array]:
    """Return a flow that meets the demands of the states, and the walks through each state.

    `paths` is a flow on the DAG of the components that meets `component_demand`.
    """
    graph, component_of, is_cyclic = components.graph, components.component_of, components.is_cyclic
    _, starting, ending = paths.loads(component_demand)
    tails, heads = graph.tails(), graph.heads
    is_between = component_of.take(tails) != component_of.take(heads)
    crossings = _one_edge_for_each_step(components, np.flatnonzero(is_between), paths.support)
    units = np.zeros(graph.m, np.int64)
    units[crossings] = paths.units

    # A component's tree is rooted at its first start if a walk starts there, else at an entry.
    root_of, entries = components.offsets[:-1].copy(), heads.take(crossings)
    root_of[component_of.take(entries)] = entries
    starts = components.starts[starting.take(component_of.take(components.starts)) > 0][::-1]
    root_of[component_of.take(starts)] = starts
    starting_at = sum_by(root_of, starting.astype(np.int64), graph.n)

    is_inner, inner_edges = is_cyclic.take(component_of), np.flatnonzero(~is_between)
    inner, number_of = graph.select(~is_between).induced(is_inner), offsets_of(is_inner)
    roots, required = number_of.take(root_of[is_cyclic]), demand[is_inner]
    units[inner_edges.take(_tree_edges(inner, roots, np.flatnonzero(required)))] = 1

    inflow = (sum_by(heads, units, graph.n) + starting_at)[is_inner]
    outflow = sum_by(tails, units, graph.n)[is_inner]
    visits = np.maximum(np.maximum(inflow, outflow), required)
    ends = components.ends.compress(is_inner.take(components.ends))
    group = offsets_of(is_cyclic).take(component_of.take(ends))
    end_groups = EndGroups(number_of.take(ends), group, ending[is_cyclic])
    units[inner_edges] += transport(inner, visits - outflow, visits - inflow, end_groups)
    return Flow.on(graph, units), sum_by(heads, units, graph.n) + starting_at


def _one_edge_for_each_step(components: StateComponents, edges: Array, steps: Adjacency) -> Array:
    """Choose one of these edges for each step that the paths take between two components."""
    graph, component_of = components.graph, components.component_of
    tails, heads = (component_of.take(ends.take(edges)) for ends in (graph.tails(), graph.heads))
    edge_for = np.zeros(steps.m + 1, np.intp)  # The extra last entry absorbs the unused edges.
    edge_for[steps.find(tails, heads)] = edges
    return edge_for[:-1]


def _tree_edges(graph: Adjacency, roots: Array, required: Array) -> Array:
    """Return the edges to the required vertices in a depth-first forest, which has few leaves."""
    parent = DepthFirst(graph).parents(roots)
    parent[roots] = roots
    vertices = follow(parent, required).values
    vertices = vertices.compress(parent.take(vertices) != vertices)
    return graph.find(parent.take(vertices), vertices)
