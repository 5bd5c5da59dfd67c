"""Networks whose arcs reward the first paths that take them, and their series-parallel reduction.

Two arcs in series act as one arc whose gains are added place by place. Two parallel arcs act as
one whose gains are merged in falling order. Repeating both steps turns the nested bubbles of a
pangenome into a single arc, and shortens the chains of most other graphs.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from mpc_fast.graph.arrays import (
    Array,
    Runs,
    chunks,
    grouped_by,
    index_type,
    offsets_of,
    ranges,
    run_starts,
    share_out,
    sum_by,
)
from mpc_fast.graph.traverse import follow

MIN_MERGED_SHARE = 0.1  # A round that would merge fewer of the arcs costs more than it saves.
ARCS_PER_CHUNK = 1 << 16  # Arcs are added up and priced in chunks, which bounds the temporaries.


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


def gain_at(gains: Runs, arcs: Array, places: Array) -> Array:
    """Return what each arc gives to the path that takes it after `places` others."""
    places = gains.offsets.take(arcs) + places
    is_inside = places < gains.offsets.take(arcs + 1)
    if not is_inside.any():
        return np.zeros(len(arcs), np.int64)
    return gains.values.take(places, mode="clip") * is_inside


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
    """Return an equivalent network without parallel arcs, and the steps that led to it."""
    expansions: list[Expansion] = []
    while network.is_limited is None and (step := _merge_series(network)):
        network, expand = step
        expansions.append(expand)
        if step := _merge_parallel(network, most_paths):
            network, expand = step
            expansions.append(expand)
    return network, expansions


def _merge_series(network: GainNetwork) -> tuple[GainNetwork, Expansion] | None:
    """Replace each unbranched chain of arcs by one arc."""
    size, tails, heads, gains, _ = network
    is_inner = np.bincount(tails, minlength=size) == 1
    is_inner &= np.bincount(heads, minlength=size) == 1
    if np.count_nonzero(is_inner) <= MIN_MERGED_SHARE * len(tails):
        return None
    chain_of, chain_tails, chain_heads = _chains(tails, heads, is_inner)
    members = _gaining_arcs(gains, chain_of, len(chain_tails))
    smaller = GainNetwork(
        size - int(is_inner.sum()), chain_tails, chain_heads, _added(gains, members)
    )

    def expand(flow: ArcFlow) -> ArcFlow:
        """Price each arc at its next gain, then share out the rest of its chain's price."""
        prices = np.zeros(len(chain_of), np.int64)
        for lo, hi in chunks(members.offsets, ARCS_PER_CHUNK):
            arcs = members.values[members.offsets[lo] : members.offsets[hi]]
            chain = chain_of.take(arcs) - lo
            units = flow.units[lo:hi].take(chain)
            least = gain_at(gains, arcs, units)
            rest = (flow.prices[lo:hi] - sum_by(chain, least, hi - lo)).take(chain)
            capacity = np.where(units > 0, gain_at(gains, arcs, units - 1) - least, rest)
            prices[arcs] = least + share_out(capacity, run_starts(chain), rest)
        return ArcFlow(flow.units[chain_of], prices)

    return smaller, expand


def _chains(tails: Array, heads: Array, is_inner: Array) -> tuple[Array, Array, Array]:
    """Return each arc's chain, and each chain's tail and head, numbered without inner nodes."""
    dtype, is_later = tails.dtype, is_inner[tails]
    # The arcs that continue a chain are numbered by their tails, among the inner nodes.
    number_of = offsets_of(is_inner, dtype)
    later = np.empty(number_of[-1], dtype)
    later[number_of[tails[is_later]]] = np.flatnonzero(is_later)
    next_of, chain_heads = heads[later], heads[~is_later]
    next_of = np.where(is_inner[next_of], number_of[next_of], np.arange(len(later), dtype=dtype))
    long_chains = np.flatnonzero(is_inner[chain_heads]).astype(dtype)
    rests = follow(next_of, number_of[chain_heads[long_chains]]).mapped(later)
    chain_heads[long_chains] = heads[rests.lasts]
    chain_of = offsets_of(~is_later, dtype)[:-1]
    chain_of[rests.values] = long_chains.repeat(rests.lengths)
    chain_tails = tails[~is_later]
    return chain_of, chain_tails - number_of[chain_tails], chain_heads - number_of[chain_heads]


def _gaining_arcs(gains: Runs, chain_of: Array, count: int) -> Runs:
    """Return the arcs that have gains, in a run for each of the chains. A run may be empty."""
    arcs = np.flatnonzero(gains.lengths).astype(chain_of.dtype)
    order, offsets = grouped_by(chain_of[arcs], count)
    return Runs(arcs[order], offsets)


def _added(gains: Runs, members: Runs) -> Runs:
    """Add up, place by place, the gains of the arcs in each run of `members`."""
    dtype = gains.offsets.dtype
    chain, sizes = members.owners(), gains.lengths[members.values]
    lengths = np.zeros(members.size, dtype)
    np.maximum.at(lengths, chain, sizes)
    offsets = offsets_of(lengths, dtype)
    values = np.zeros(offsets[-1], gains.values.dtype)
    for lo in range(0, len(chain), ARCS_PER_CHUNK):
        part = slice(lo, lo + ARCS_PER_CHUNK)
        added = gains.values.take(ranges(gains.offsets.take(members.values[part]), sizes[part]))
        np.add.at(values, ranges(offsets.take(chain[part]), sizes[part]), added)
    return Runs(values, offsets)


def _merge_parallel(network: GainNetwork, most_paths: int) -> tuple[GainNetwork, Expansion] | None:
    """Replace the arcs between each two nodes by one, with as many gains as can matter."""
    size, tails, heads, gains, _ = network
    first_arcs, bundle_of = _bundles(tails, heads)
    if len(first_arcs) == len(tails):
        return None
    merged, arc_of = _merged(gains, bundle_of, len(first_arcs), most_paths)
    offsets = merged.offsets  # The expansion does not keep the gains themselves.

    def expand(flow: ArcFlow) -> ArcFlow:
        """Give each path the arc of its gain; a path that gains nothing takes the first arc."""
        gaining = np.minimum(flow.units, np.diff(offsets))
        taken = arc_of.take(ranges(offsets[:-1], gaining))
        units = np.bincount(taken, minlength=len(bundle_of)).astype(flow.units.dtype)
        units[first_arcs] += flow.units - gaining
        return ArcFlow(units, flow.prices[bundle_of])

    return GainNetwork(size, tails[first_arcs], heads[first_arcs], merged), expand


def _merged(gains: Runs, bundle_of: Array, count: int, most_paths: int) -> tuple[Runs, Array]:
    """Return the gains of each bundle in falling order, and the arc that each gain is from."""
    (values, offsets), order = falling_runs(bundle_of.repeat(gains.lengths), gains.values, count)
    arc_of, lengths = gains.owners()[order], np.diff(offsets)
    if lengths.max() > most_paths + 1:  # The gain after the last path bounds the price.
        long = np.flatnonzero(lengths > most_paths + 1)
        dropped = ranges(offsets[long] + most_paths + 1, lengths[long] - most_paths - 1)
        values, arc_of = np.delete(values, dropped), np.delete(arc_of, dropped)
        offsets = offsets_of(np.minimum(lengths, most_paths + 1), offsets.dtype)
    return Runs(values, offsets), arc_of


def _bundles(tails: Array, heads: Array) -> tuple[Array, Array]:
    """Return the first arc of each bundle of parallel arcs, and the bundle of each arc."""
    keys = tails.astype(np.int64) << 32 | heads
    order = keys.argsort(kind="stable")
    is_first = run_starts(keys.take(order))
    bundle_of = np.empty_like(tails)
    bundle_of[order] = is_first.cumsum(dtype=tails.dtype) - 1
    return order.compress(is_first).astype(tails.dtype), bundle_of


def falling_runs(groups: Array, gains: Array, count: int) -> tuple[Runs, Array]:
    """Return the gains of each of `count` groups in falling order, and where each one was."""
    offsets = offsets_of(np.bincount(groups, minlength=count), index_type(2 * len(gains)))
    span = int(gains.max(initial=0)) + 1
    if span * count < 2**63:
        order = (groups.astype(np.int64) * span - gains).argsort(kind="stable")
    else:
        order = np.lexsort((-gains, groups))
    return Runs(gains.take(order), offsets), order
