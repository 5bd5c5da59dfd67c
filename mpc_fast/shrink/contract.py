"""Contract each vertex that has no demand and at most one out-edge, or at most one in-edge.

The vertex is merged forwards into its only successor, or backwards into its only predecessor. Its
other edges move to that neighbour or, if that is contracted too, to the first vertex that stays.
"""

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, run_starts, sum_by
from mpc_fast.graph.traverse import ancestor_jumps
from mpc_fast.shrink.step import Shrunk, Step, is_rare


def optional(graph: Adjacency, demand: Array) -> Shrunk:
    """Contract the vertices that have no demand, where possible, and return the smaller graph."""
    n, m, dtype, is_optional = graph.n, graph.m, graph.heads.dtype, demand == 0
    if is_rare(np.count_nonzero(is_optional), n):
        return None
    merges_forwards = np.append(is_optional & (graph.degrees <= 1), False)
    merges_backwards = is_optional & (graph.in_degrees <= 1) & ~merges_forwards[:n]
    # Two vertices must not merge into each other.
    merges_backwards &= ~merges_forwards.take(graph.nearest_tails)
    stay = np.flatnonzero(~(merges_forwards[:n] | merges_backwards)).astype(dtype)
    if is_rare(n - len(stay), n):
        return None
    tails, heads = graph.tails(), graph.heads
    is_forward_edge, is_backward_edge = merges_forwards.take(tails), merges_backwards.take(heads)
    forward = np.flatnonzero(is_forward_edge).astype(dtype)
    backward = np.flatnonzero(is_backward_edge).astype(dtype)
    into = np.arange(n, dtype=dtype)  # The neighbour that each vertex is merged into.
    into[tails.take(forward)] = heads.take(forward)
    into[heads.take(backward)] = tails.take(backward)
    final = into.copy()
    for moving, targets in ancestor_jumps(into):
        final[moving] = targets
    number_of = np.full(n, -1, dtype)  # A vertex that merges into nothing stays -1, and is dropped.
    number_of[stay] = np.arange(len(stay), dtype=dtype)
    number_of = number_of.take(final)

    outer = np.flatnonzero(~(is_forward_edge | is_backward_edge)).astype(dtype)
    u, v = number_of.take(tails.take(outer)), number_of.take(heads.take(outer))
    keys = u.astype(np.int64) << 32 | v  # Negative if either end was dropped.
    order = keys.argsort(kind="stable")
    keys = keys.take(order)
    order = order.compress(run_starts(keys) & (keys >= 0))
    smaller, outer = Adjacency.from_sorted(len(stay), u.take(order), v.take(order)), outer[order]
    outer_tails, outer_heads = tails.take(outer), heads.take(outer)
    merged_forwards, merged_backwards = tails.take(forward), heads.take(backward)

    def units(kernel_units: Array) -> Array:
        """Send the flow through each contracted vertex along the edge by which it was merged."""
        passing = sum_by(outer_heads, kernel_units, n) * merges_forwards[:n]
        passing += sum_by(outer_tails, kernel_units, n) * merges_backwards
        for moving, targets in ancestor_jumps(into):
            np.add.at(passing, targets, passing.take(moving))
        units = np.zeros(m, kernel_units.dtype)
        units[outer] = kernel_units
        units[forward] = passing.take(merged_forwards)
        units[backward] = passing.take(merged_backwards)
        return units

    return smaller, demand.take(stay), Step(units, stay.take)
