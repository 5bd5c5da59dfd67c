"""From paths through the strong components to a flow of real walks.

Inside a component the flow must be connected, so it takes a tree from an entry to all that is
required. What the tree brings to its leaves then goes, by short ways, to where more leaves a
vertex than enters. `decompose` makes Euler's tour of it.
"""

import numpy as np

from mpc_fast.flow.ends import Terminals, transport
from mpc_fast.flow.flow import Flow
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, offsets_of, sum_by
from mpc_fast.graph.traverse import DepthFirst, follow


def toured(
    graph: Adjacency,
    demand: Array,
    components: Runs,
    paths: tuple[Flow, Array],
    ends: tuple[Array, Array],
) -> tuple[Flow, Array]:
    """Return the flow, and the walks through each vertex.

    Each component is an interval of the vertices. `paths` is the flow on the components with
    their demands, and `ends` the vertices where walks may begin and end.
    """
    (flow, wanted), component_of = paths, components.owners()
    _, begun, ended = flow.loads(wanted)
    tails, heads = graph.tails(), graph.heads
    outer = component_of.take(tails) != component_of.take(heads)
    edges, edge_for = np.flatnonzero(outer), np.zeros(flow.support.m + 1, np.intp)
    edge_for[flow.support.find(*(component_of.take(end.take(edges)) for end in (tails, heads)))] = (
        edges
    )
    units = np.zeros(graph.m, np.int64)
    units[edge_for[:-1]] = flow.units
    root_of, entries = components.firsts, heads.take(edge_for[:-1])
    root_of[component_of.take(entries)] = entries
    starts = ends[0].compress(begun.take(component_of.take(ends[0])) > 0)[::-1]
    root_of[component_of.take(starts)] = starts
    begins = sum_by(root_of, begun.astype(np.int64), graph.n)

    is_cyclic = components.lengths > 1
    is_inner = is_cyclic.take(component_of)
    edges = np.flatnonzero(~outer)
    inner, number_of = graph.select(~outer).induced(is_inner), offsets_of(is_inner)
    roots, required = number_of.take(root_of[is_cyclic]), demand[is_inner]
    units[edges.take(_tree_edges(inner, roots, np.flatnonzero(required)))] = 1
    inflow = (sum_by(heads, units, graph.n) + begins)[is_inner]
    outflow = sum_by(tails, units, graph.n)[is_inner]
    least = np.maximum(np.maximum(inflow, outflow), required)
    lasts = ends[1].compress(is_inner.take(ends[1]))
    group = offsets_of(is_cyclic).take(component_of.take(lasts))
    terminals = (
        Terminals(*[lasts[:0]] * 3),
        Terminals(number_of.take(lasts), group, ended[is_cyclic]),
    )
    units[edges] += transport(inner, least - outflow, least - inflow, terminals)[0]
    return Flow.on(graph, units), sum_by(heads, units, graph.n) + begins


def _tree_edges(graph: Adjacency, roots: Array, required: Array) -> Array:
    """Return the ways to the required vertices in a depth-first forest, which has few leaves."""
    parent = DepthFirst(graph).parents(roots)
    parent[roots] = roots
    vertices = follow(parent, required).values
    vertices = vertices.compress(parent.take(vertices) != vertices)
    return graph.find(parent.take(vertices), vertices)
