"""Check a fleet and its proofs, without listing the pairs of trips and without any solver."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from mpc_fast.fleets.trips.groups import group_numbers, parts
from mpc_fast.fleets.trips.timetable import Timetable, as_trips
from mpc_fast.fleets.trips.travel import NO_WAY, EmptyMoves
from mpc_fast.graph.arrays import Array, Runs, inverse, offsets_of
from mpc_ref.validation import faults, fleets
from mpc_ref.validation.fleets import Rules
from mpc_ref.validation.groups_and_links import joined_blocks, mixed_groups

ROWS, COLUMNS = 128, 256  # Where pairs are tried one by one, they are tried in such blocks.


def verify_fleet(trips: Any, fleet: Any) -> None:
    """Raise `CertificateError` unless the blocks keep the rules and are proved the fewest.

    Each trip of the witness ends a block or has a follower of its own. So if the witness has k
    more trips than can follow it, every fleet has at least k blocks.
    """
    rules = Rules.recorded_in(fleet)
    timetable, chains = Timetable.of(as_trips(trips, rules.groups), rules).with_links_joined(
        rules.links
    )
    group_of = group_numbers(timetable, rules.groups)
    blocks = _checked_blocks(timetable, group_of, rules, joined_blocks(fleet.blocks, chains))

    witness = _numbers(timetable, getattr(fleet, "witness", ()))
    for a in np.flatnonzero(np.bincount(witness) > 1)[:1]:
        raise faults.repeated_member(timetable.ids.name_one(a))
    # A gain of NO_WAY is larger than any drive, so every follower is marked.
    followers = _is_improved(
        timetable, group_of, witness, np.full(timetable.n, NO_WAY), np.zeros(timetable.n, int)
    )
    vehicles = getattr(fleet, "vehicles", blocks.size)
    fleets.check_fleet_size(blocks.size, len(witness) - int(followers.sum()), vehicles)

    if getattr(fleet, "cost", None) is not None:
        _check_prices(timetable, group_of, blocks, fleet)


def _numbers(timetable: Timetable, ids: Iterable[Any]) -> Array:
    listed = list(ids)
    numbers = timetable.ids.find(listed)
    for position in np.flatnonzero(numbers < 0)[:1]:
        raise fleets.unknown_trip(listed[position])
    return numbers


def _checked_blocks(
    timetable: Timetable, group_of: Array, rules: Rules, lists: list[list[Any]]
) -> Runs:
    """Check that the blocks keep the rules and run each trip once, and return them as numbers."""
    lengths = np.array(list(map(len, lists)), int)
    blocks = Runs(_numbers(timetable, chain.from_iterable(lists)), offsets_of(lengths))
    if [] in lists:
        raise fleets.empty_block(lists.index([]))
    steps = blocks.steps()
    earlier, later = blocks.values[steps], blocks.values[steps + 1]
    for step in np.flatnonzero(group_of[earlier] != group_of[later])[:1]:
        pair = timetable.ids.name_one(earlier[step]), timetable.ids.name_one(later[step])
        raise mixed_groups(int(blocks.owners()[steps[step]]), pair, rules.groups or {})
    for step in np.flatnonzero(~timetable.can_follow(earlier, later))[:1]:
        a, b = earlier[step], later[step]
        drive = int(timetable.drive(earlier, later)[step])
        raise fleets.cannot_follow(
            int(blocks.owners()[steps[step]]),
            (timetable.ids.name_one(a), timetable.ids.name_one(b)),
            int(timetable.start[b] - timetable.end[a]),
            None if drive == NO_WAY else drive,
            rules,
        )
    runs = np.bincount(blocks.values, minlength=timetable.n)
    for a in np.flatnonzero(runs != 1)[:1]:
        raise fleets.wrong_count(timetable.ids.name_one(a), int(runs[a]))
    return blocks


def _check_prices(timetable: Timetable, group_of: Array, blocks: Runs, fleet: Any) -> None:
    """Check that no possible block gains more than any of the fleet's own in its group.

    A block gains the prices of its trips, less its empty driving. Every fleet collects all the
    prices, so one of the same size that drove less would have a block that gains more. If there
    is none, the best way to reach each trip is along its own block. So it is enough to add up the
    gains along the blocks, and to see that no single step improves on them.
    """
    trips, steps = blocks.values, blocks.steps()
    drive_to = np.zeros(timetable.n, np.int64)
    drive_to[trips[steps + 1]] = timetable.drive(trips[steps], trips[steps + 1])
    fleets.check_stated_cost(int(drive_to.sum()), fleet)
    price = np.zeros(timetable.n, np.int64)
    amounts = [fleets.checked_price(trip, minutes) for trip, minutes in fleet.prices.items()]
    price[_numbers(timetable, fleet.prices)] = amounts

    totals = offsets_of((price - drive_to).take(trips))
    gain = np.empty_like(price)  # What each trip's block has gained by the end of that trip.
    gain[trips] = totals[1:] - totals.take(blocks.offsets[:-1]).repeat(blocks.lengths)
    gain_before = gain - price
    least_of = np.full(timetable.n, NO_WAY)
    np.minimum.at(least_of, group_of.take(blocks.lasts), gain.take(blocks.lasts))
    is_fault = (gain_before < 0) | (gain > least_of.take(group_of))
    is_fault |= _is_improved(timetable, group_of, np.arange(timetable.n), gain, gain_before)
    for b in np.flatnonzero(is_fault)[:1]:
        raise fleets.not_cheapest(timetable.ids.name_one(b))


def _is_improved(
    timetable: Timetable, group_of: Array, earlier: Array, gain: Array, bound: Array
) -> Array:
    """Mark each trip b that can follow an earlier trip a with gain[a] - drive(a, b) > bound[b]."""
    is_earlier, is_marked = np.zeros((2, timetable.n), bool)
    is_earlier[earlier] = True
    for trips, part in parts(timetable, group_of):
        by_end = np.flatnonzero(is_earlier[trips])
        by_end = by_end.take(part.end.take(by_end).argsort(kind="stable"))
        if isinstance(moves := part.travel, EmptyMoves):
            is_marked[trips] = _search_by_place(part, moves, by_end, gain[trips], bound[trips])
        else:
            is_marked[trips] = _search_by_time(part, by_end, gain[trips], bound[trips])
    return is_marked


def _search_by_place(
    timetable: Timetable, moves: EmptyMoves, by_end: Array, gain: Array, bound: Array
) -> Array:
    """At each place, the trips that b can follow are a range of those that end there."""
    n = timetable.n
    all_by_end = timetable.end.argsort(kind="stable")
    rank_of, sorted_ends = inverse(all_by_end), timetable.end.take(all_by_end)
    keys = np.sort(timetable.destination.take(by_end) * n + rank_of.take(by_end))
    maxima = _RangeMaxima(gain.take(all_by_end.take(keys % max(n, 1))))
    first_rank = np.zeros(n, np.int64)
    if timetable.max_wait is not None:
        first_rank = sorted_ends.searchsorted(timetable.start - timetable.max_wait)

    ways, times = moves.graph.transpose_with(moves.times)
    is_marked = np.zeros(n, bool)
    unsettled = np.flatnonzero(timetable.start >= timetable.end.take(by_end).min(initial=NO_WAY))
    unsettled = unsettled.take(timetable.origin.take(unsettled).argsort(kind="stable"))
    for k in range(int(ways.degrees.max(initial=0))):
        unsettled = unsettled.compress(ways.degrees.take(timetable.origin.take(unsettled)) > k)
        way = ways.indptr.take(timetable.origin.take(unsettled)) + k
        line, drive = ways.heads.take(way).astype(np.int64) * n, times.take(way)
        latest_end = timetable.start.take(unsettled) - timetable.turnaround - drive
        # Of the trips that end just when b ends, b can follow only those before it in the order.
        stop_rank = np.minimum(sorted_ends.searchsorted(latest_end, "right"), rank_of[unsettled])
        first = keys.searchsorted(line + first_rank.take(unsettled))
        best = maxima.within(first, keys.searchsorted(line + stop_rank))
        is_found = best - drive > bound.take(unsettled)
        is_marked[unsettled[is_found]] = True
        unsettled = unsettled[~is_found]
    return is_marked


def _search_by_time(timetable: Timetable, by_end: Array, gain: Array, bound: Array) -> Array:
    """Try the trips that end in time for b, the earliest first, until one is found."""
    ends = timetable.end.take(by_end)
    stop = ends.searchsorted(timetable.start - timetable.turnaround, "right")
    first = np.zeros_like(stop)
    if timetable.max_wait is not None:
        first = ends.searchsorted(timetable.start - timetable.max_wait)
    is_marked, hopeful = np.zeros(timetable.n, bool), np.flatnonzero(first < stop)
    for done in range(0, len(hopeful), ROWS):
        b = hopeful[done : done + ROWS]
        for lo in range(first[b[0]], stop[b[-1]], COLUMNS):
            a = by_end[lo : lo + COLUMNS]
            a = a.compress(gain.take(a) > bound.take(b).min())[:, None]
            is_better = gain.take(a) - timetable.drive(a, b) > bound.take(b)
            if is_better.any():
                is_found = (is_better & timetable.can_follow(a, b)).any(axis=0)
                is_marked[b[is_found]] = True
                if not len(b := b[~is_found]):
                    break
    return is_marked


class _RangeMaxima:
    """The largest value in any range of an array, from the maxima of ranges of length 2^k."""

    def __init__(self, values: Array) -> None:
        self.table = np.empty((len(values).bit_length() + 1, len(values)), np.int64)
        self.table[0] = values
        for k, (shorter, longer) in enumerate(zip(self.table, self.table[1:], strict=False)):
            longer[:] = shorter
            np.maximum(shorter[: -(1 << k)], shorter[1 << k :], out=longer[: -(1 << k)])

    def within(self, first: Array, stop: Array) -> Array:
        """Return the maximum of each range, or a value below all others if it is empty."""
        best, filled = np.full(len(first), -4 * NO_WAY), np.flatnonzero(first < stop)
        first, stop = first.take(filled), stop.take(filled)
        k = np.frexp(stop - first)[1].astype(np.int64) - 1
        best[filled] = np.maximum(self.table[k, first], self.table[k, stop - (1 << k)])
        return best
