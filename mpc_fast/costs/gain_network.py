"""Networks whose arcs reward the first paths that take them, and their series-parallel reduction.

Two arcs in series act as one arc whose gains are added place by place. Two parallel arcs act as
one whose gains are merged in falling order. Repeating both steps turns the nested bubbles of a
pangenome into a single arc, and shortens the chains of most other graphs.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from mpc_fast.graph.arrays import Array, Runs, offsets_of, ranges, run_starts, share_out, sum_by
from mpc_fast.graph.traverse import follow

MIN_MERGED_SHARE = 0.1  # A round that would merge fewer of the arcs costs more than it saves.


class GainNetwork(NamedTuple):
    """A DAG in topological order, from node 0, the source, to the last node, the sink.

    The j-th path that takes arc a gains entry j of run a of `gains`. Each run is in falling order,
    and may be empty. Further paths gain nothing, and may not take the arc at all if it is marked
    in `is_limited`. Every node lies on a path from the source to the sink.
    """

    size: int
    tails: Array
    heads: Array
    gains: Runs
    is_limited: Array | None = None

    def gain_at(self, arcs: Array, places: Array) -> Array:
        """Return what each arc gives to the path that takes it after `places` others."""
        places = self.gains.offsets.take(arcs) + places
        is_inside = places < self.gains.offsets.take(arcs + 1)
        if not is_inside.any():
            return np.zeros(len(arcs), np.int64)
        return self.gains.values.take(places, mode="clip") * is_inside


class ArcFlow(NamedTuple):
    """The paths on each arc, and its price: the fall in potential from its tail to its head.

    The flow is the best of its size because each price lies between the last gain that the arc
    has given and the next that it would give.
    """

    units: Array
    prices: Array


Expansion: TypeAlias = Callable[[ArcFlow], ArcFlow]


def reduce_series_parallel(
    network: GainNetwork, most_paths: int
) -> tuple[GainNetwork, list[Expansion]]:
    """Return an equivalent network without parallel arcs, and the steps back, last one first."""
    expansions: list[Expansion] = []
    while network.is_limited is None and (step := _merge_series(network)):
        network, expand = step
        expansions.append(expand)
        if step := _merge_parallel(network, most_paths):
            network, expand = step
            expansions.append(expand)
    return network, expansions[::-1]


def _merge_series(network: GainNetwork) -> tuple[GainNetwork, Expansion] | None:
    """Replace each unbranched chain of arcs by one arc."""
    size, tails, heads, gains, _ = network
    is_inner = (np.bincount(tails, minlength=size) == 1) & (np.bincount(heads, minlength=size) == 1)
    if np.count_nonzero(is_inner) <= MIN_MERGED_SHARE * len(tails):
        return None
    arcs = np.arange(len(tails), dtype=tails.dtype)
    arc_from = np.zeros(size, tails.dtype)
    arc_from[tails] = arcs
    next_of = np.where(is_inner.take(heads), arc_from.take(heads), arcs)
    chains = follow(next_of, np.flatnonzero(~is_inner.take(tails)))
    chain_of = np.empty_like(arcs)
    chain_of[chains.values] = chains.owners()
    lengths = np.maximum.reduceat(gains.lengths.take(chains.values), chains.offsets[:-1])
    offsets = offsets_of(lengths)
    gaining = np.flatnonzero(gains.lengths)
    places = ranges(offsets.take(chain_of.take(gaining)), gains.lengths.take(gaining))
    number_of = offsets_of(~is_inner, tails.dtype)
    smaller = GainNetwork(
        int(number_of[-1]),
        number_of.take(tails.take(chains.firsts)),
        number_of.take(heads.take(chains.lasts)),
        Runs(sum_by(places, gains.values, offsets[-1]), offsets),
    )

    def expand(flow: ArcFlow) -> ArcFlow:
        """Price each arc at its next gain, then share out the rest of its chain's price."""
        members = chains.values.compress(gains.lengths.take(chains.values) > 0)
        chain = chain_of.take(members)
        units = flow.units.take(chain)
        least = network.gain_at(members, units)
        rest = (flow.prices - sum_by(chain, least, chains.size)).take(chain)
        capacity = np.where(units > 0, network.gain_at(members, units - 1) - least, rest)
        prices = np.zeros(len(tails), np.int64)
        prices[members] = least + share_out(capacity, run_starts(chain), rest)
        return ArcFlow(flow.units.take(chain_of), prices)

    return smaller, expand


def _merge_parallel(network: GainNetwork, most_paths: int) -> tuple[GainNetwork, Expansion] | None:
    """Replace the arcs between each two nodes by one, with as many gains as can matter."""
    size, tails, heads, gains, _ = network
    keys = tails.astype(np.int64) << 32 | heads
    order = keys.argsort(kind="stable")
    is_first = run_starts(keys.take(order))
    if is_first.all():
        return None
    first_arcs, bundle_of = order.compress(is_first), np.empty_like(tails)
    bundle_of[order] = is_first.cumsum(dtype=tails.dtype) - 1
    arc_of = gains.owners()
    merged, by_gain = falling_runs(bundle_of.take(arc_of), gains.values, len(first_arcs))
    arc_of = arc_of.take(by_gain)
    if merged.lengths.max() > most_paths + 1:  # The gain after the last path bounds the price.
        is_kept = merged.ranks() <= most_paths
        lengths = np.minimum(merged.lengths, most_paths + 1)
        merged, arc_of = Runs(merged.values[is_kept], offsets_of(lengths)), arc_of[is_kept]

    def expand(flow: ArcFlow) -> ArcFlow:
        """Give each path the arc of its gain; a path that gains nothing takes the first arc."""
        gaining = np.minimum(flow.units, merged.lengths)
        taken = arc_of.take(ranges(merged.offsets[:-1], gaining))
        units = np.bincount(taken, minlength=len(tails))
        units[first_arcs] += flow.units - gaining
        return ArcFlow(units, flow.prices.take(bundle_of))

    return GainNetwork(size, tails.take(first_arcs), heads.take(first_arcs), merged), expand


def falling_runs(groups: Array, gains: Array, count: int) -> tuple[Runs, Array]:
    """Return the gains of each of `count` groups in falling order, and where each one was."""
    span = int(gains.max(initial=0)) + 1
    if span * count < 2**63:
        order = (groups.astype(np.int64) * span - gains).argsort(kind="stable")
    else:
        order = np.lexsort((-gains, groups))
    return Runs(gains.take(order), offsets_of(np.bincount(groups, minlength=count))), order
