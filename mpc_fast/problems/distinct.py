"""A lower bound on the number of distinct paths in a minimum cover with counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpc_fast.auto import heaviest_antichain
from mpc_fast.flow.flow import loads
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, count_type
from mpc_fast.graph.order import in_order
from mpc_fast.problems.answer import Instance
from mpc_fast.problems.edges import heaviest_edge_antichain


class DistinctBounds(NamedTuple):
    """For each graph: the fewest distinct paths possible, and whether its demands are a flow."""

    least: Array
    is_flow: Array


def distinct_bounds(instances: Sequence[Instance], *, by_edge: bool) -> DistinctBounds:
    """Return the width of what has a demand in each DAG, since the paths must cover all of that.

    If the edges' demands are a flow from the sources to the sinks, a minimum cover meets them
    exactly. It then takes no edge of demand 0, so those are left out, which can raise the bound.
    """
    count = len(instances)
    graph = Adjacency.disjoint_union([each.graph for each in instances])
    demand = np.concatenate([each.demand for each in instances], dtype=np.int64)
    owner_of = np.arange(count).repeat([each.graph.n for each in instances])
    is_flow = np.zeros(count, bool)
    if by_edge:
        _, starts, ends = loads(graph, demand, np.zeros(graph.n, np.int64))
        is_unbalanced = ((starts > 0) & (graph.in_degrees > 0)) | ((ends > 0) & (graph.degrees > 0))
        is_flow = np.bincount(owner_of[is_unbalanced], minlength=count) == 0
        is_usable = (demand > 0) | ~is_flow.take(owner_of).repeat(graph.degrees)
        graph, demand = graph.select(is_usable), demand.compress(is_usable)
    members = _antichain(graph, (demand > 0).astype(count_type(len(demand))), by_edge)
    return DistinctBounds(np.bincount(owner_of.take(members), minlength=count), is_flow)


def _antichain(graph: Adjacency, demand: Array, by_edge: bool) -> Array:
    """Return a heaviest antichain of a DAG in any order. An edge is given by its tail."""
    if not demand.any():
        return np.zeros(0, np.intp)
    result = in_order(graph)
    assert result is not None
    ordered, order = result
    order = np.arange(graph.n) if order is None else order
    if not by_edge:
        return order.take(heaviest_antichain(ordered, demand.take(order)))
    tails = order.take(ordered.tails())
    demand = demand.take(graph.find(tails, order.take(ordered.heads)))
    return tails.take(heaviest_edge_antichain(ordered, demand))
