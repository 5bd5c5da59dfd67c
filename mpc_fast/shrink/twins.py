"""Merge vertices that have the same one predecessor and the same one successor, or none.

The first of them takes all their demands. The others are left bare, for `contract` to remove.
"""

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, Runs, offsets_of, ranges, run_starts, scattered, share_out
from mpc_fast.shrink.step import Shrunk, Step, is_rare


def merge(graph: Adjacency, demand: Array) -> Shrunk:
    """Return the graph with only the first of each family of twins."""
    plain = np.flatnonzero((graph.degrees <= 1) & (graph.in_degrees <= 1))
    if is_rare(len(plain), graph.n) or not graph.m:
        return None
    ways_in = np.full(graph.n, graph.m, graph.heads.dtype)  # Edge m stands for none.
    ways_in[graph.heads] = np.arange(graph.m, dtype=graph.heads.dtype)
    ways_out = np.where(graph.degrees.take(plain), graph.indptr.take(plain), graph.m)
    keys = graph.nearest_tails.take(plain).astype(np.int64) << 32
    keys += graph.heads.take(ways_out, mode="clip") * (ways_out < graph.m)
    order = keys.argsort(kind="stable")
    is_first = run_starts(keys.take(order))
    if is_rare(len(plain) - np.count_nonzero(is_first), graph.n):
        return None
    has_twin = ~(is_first & np.append(is_first[1:], True))
    order, is_first = order.compress(has_twin), is_first.compress(has_twin)
    members, sides = plain.take(order), (ways_in.take(plain.take(order)), ways_out.take(order))
    families = Runs(members, np.append(np.flatnonzero(is_first), len(members)))
    firsts, sizes, own = families.offsets[:-1], families.lengths, demand.take(members)
    merged = demand.copy()
    merged[members] = 0
    merged[members.take(firsts)] = together = np.diff(
        offsets_of(own, own.dtype).take(families.offsets)
    )
    is_kept = np.ones(graph.m + 1, bool)
    for edges in sides:
        is_kept[edges.compress(~is_first)] = False
    is_kept[-1] = False

    def units(fewer: Array) -> Array:
        """Each twin takes its own demand of the paths, and the first one any surplus."""
        units = scattered(fewer, is_kept)
        totals = [units.take(edges.take(firsts)) for edges in sides]
        room = own.copy()
        room[firsts] += np.maximum(np.maximum(*totals) - together, 0)
        for edges, total in zip(sides, totals, strict=True):
            units[edges] = share_out(room, is_first, total.repeat(sizes))
        return units[:-1]

    def antichain(chosen: Array) -> Array:
        found = np.flatnonzero(np.isin(members.take(firsts), chosen, kind="table"))
        twins = ranges(firsts.take(found), sizes.take(found))
        others = chosen.compress(~np.isin(chosen, members.take(firsts.take(found)), kind="table"))
        return np.concatenate([others, members.take(twins.compress(own.take(twins) > 0))])

    return graph.select(is_kept[:-1]), merged, Step(units, antichain)
