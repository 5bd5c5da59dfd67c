"""Contract each vertex that demands nothing and has at most one way out, or one way in.

Its other edges move to that neighbour, or on to the first vertex that stays.
"""

from collections.abc import Iterator

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, run_starts, sum_by
from mpc_fast.shrink.step import Shrunk, Step, is_rare


def optional(graph: Adjacency, demand: Array) -> Shrunk:
    """Return the graph on the vertices that stay."""
    n, m, dtype, is_optional = graph.n, graph.m, graph.heads.dtype, demand == 0
    if is_rare(np.count_nonzero(is_optional), n):
        return None
    goes_on = np.append(is_optional & (graph.degrees <= 1), False)
    goes_back = is_optional & (graph.in_degrees <= 1) & ~goes_on[:n]
    goes_back &= ~goes_on.take(graph.nearest_tails)  # Or the two would swap places.
    stay = np.flatnonzero(~(goes_on[:n] | goes_back)).astype(dtype)
    if is_rare(n - len(stay), n):
        return None
    tails, heads = graph.tails(), graph.heads
    is_on, is_back = goes_on.take(tails), goes_back.take(heads)
    on, back = np.flatnonzero(is_on).astype(dtype), np.flatnonzero(is_back).astype(dtype)
    into = np.arange(n, dtype=dtype)
    into[tails.take(on)], into[heads.take(back)] = heads.take(on), tails.take(back)
    final = into.copy()
    for moving, targets in _jumps(into):
        final[moving] = targets
    number_of = np.full(n, -1, dtype)  # A dead end has no number, and its edges go.
    number_of[stay] = np.arange(len(stay), dtype=dtype)
    number_of = number_of.take(final)

    outer = np.flatnonzero(~(is_on | is_back)).astype(dtype)
    u, v = number_of.take(tails.take(outer)), number_of.take(heads.take(outer))
    keys = u.astype(np.int64) << 32 | v  # Negative at a dead end.
    order = keys.argsort(kind="stable")
    keys = keys.take(order)
    order = order.compress(run_starts(keys) & (keys >= 0))
    smaller, outer = Adjacency.from_sorted(len(stay), u.take(order), v.take(order)), outer[order]
    ends, inner = (tails.take(outer), heads.take(outer)), (tails.take(on), heads.take(back))

    def units(fewer: Array) -> Array:
        """What enters a vertex that went on, or leaves one that went back, takes its one edge."""
        passing = sum_by(ends[1], fewer, n) * goes_on[:n] + sum_by(ends[0], fewer, n) * goes_back
        for moving, targets in _jumps(into):
            np.add.at(passing, targets, passing.take(moving))
        units = np.zeros(m, fewer.dtype)
        units[outer], units[on], units[back] = fewer, *map(passing.take, inner)
        return units

    return smaller, demand.take(stay), Step(units, stay.take)


def _jumps(into: Array) -> Iterator[tuple[Array, Array]]:
    """Yield the vertices with an ancestor 1, 2, 4... steps up, and that ancestor or the root."""
    above = into.copy()
    moving = np.flatnonzero(above != np.arange(len(above), dtype=above.dtype))
    while len(moving):
        targets = above.take(moving)
        yield moving, targets
        above[moving] = further = above.take(targets)
        moving = moving.compress(further != targets)
