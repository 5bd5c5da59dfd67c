"""Merge *twins*: vertices with the same single predecessor and the same single successor.

Either neighbour may also be missing. The first twin takes the demands of all. The others lose
their edges and demands, and `contract` then removes them.
"""

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, offsets_of, ranges, run_starts, scattered, share_out
from mpc_fast.shrink.step import Shrunk, Step, is_rare


def merge(graph: Adjacency, demand: Array) -> Shrunk:
    """Return the graph with only the first of each family of twins."""
    candidates = np.flatnonzero((graph.degrees <= 1) & (graph.in_degrees <= 1))
    if is_rare(len(candidates), graph.n) or not graph.m:
        return None
    in_edge = np.full(graph.n, graph.m, graph.heads.dtype)  # Edge m stands for none.
    in_edge[graph.heads] = np.arange(graph.m, dtype=graph.heads.dtype)
    out_edge = np.where(graph.degrees.take(candidates), graph.indptr.take(candidates), graph.m)
    keys = graph.nearest_tails.take(candidates).astype(np.int64) << 32
    keys += graph.heads.take(out_edge, mode="clip") * (out_edge < graph.m)
    order = keys.argsort(kind="stable")
    is_first = run_starts(keys.take(order))
    if is_rare(len(candidates) - np.count_nonzero(is_first), graph.n):
        return None
    has_twin = ~(is_first & np.append(is_first[1:], True))
    order, is_first = order.compress(has_twin), is_first.compress(has_twin)
    members, sides = (
        candidates.take(order),
        (in_edge.take(candidates.take(order)), out_edge.take(order)),
    )
    families = Runs(members, np.append(np.flatnonzero(is_first), len(members)))
    firsts, sizes, own_demand = families.offsets[:-1], families.lengths, demand.take(members)
    merged = demand.copy()
    merged[members] = 0
    merged[members.take(firsts)] = total_demand = np.diff(
        offsets_of(own_demand, own_demand.dtype).take(families.offsets)
    )
    is_kept = np.ones(graph.m + 1, bool)
    for edges in sides:
        is_kept[edges.compress(~is_first)] = False
    is_kept[-1] = False

    def units(kernel_units: Array) -> Array:
        """Give each twin as many paths as it demands, and give any surplus to the first twin."""
        units = scattered(kernel_units, is_kept)
        totals = [units.take(edges.take(firsts)) for edges in sides]
        capacity = own_demand.copy()
        capacity[firsts] += np.maximum(np.maximum(*totals) - total_demand, 0)
        for edges, total in zip(sides, totals, strict=True):
            units[edges] = share_out(capacity, is_first, total.repeat(sizes))
        return units[:-1]

    def antichain(chosen: Array) -> Array:
        """Replace each merged vertex of an antichain by those of its twins that have a demand."""
        found = np.flatnonzero(np.isin(members.take(firsts), chosen, kind="table"))
        twins = ranges(firsts.take(found), sizes.take(found))
        others = chosen.compress(~np.isin(chosen, members.take(firsts.take(found)), kind="table"))
        return np.concatenate([others, members.take(twins.compress(own_demand.take(twins) > 0))])

    return graph.select(is_kept[:-1]), merged, Step(units, antichain)
