"""Check a fleet and its proofs, without listing the pairs of trips and without any solver."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from mpc_fast.fleets.check.pairs import Question
from mpc_fast.fleets.trips.groups import group_numbers, parts
from mpc_fast.fleets.trips.timetable import Timetable, as_trips
from mpc_fast.fleets.trips.travel import NO_WAY
from mpc_fast.graph.arrays import Array, Runs, offsets_of
from mpc_ref.validation import faults, fleets
from mpc_ref.validation.fleets import Rules
from mpc_ref.validation.groups_and_links import joined_blocks, mixed_groups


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
    is_witness, followers = np.zeros((2, timetable.n), bool)
    is_witness[witness] = True
    steps = blocks.steps()
    followers[blocks.values[steps + 1]] = is_witness[blocks.values[steps]]
    # A gain of NO_WAY is larger than any drive, so every other follower is marked.
    gain = np.full(timetable.n, NO_WAY)
    followers |= _is_improved(timetable, group_of, is_witness, gain, gain * followers)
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
    is_fault |= _is_improved(timetable, group_of, np.ones(timetable.n, bool), gain, gain_before)
    for b in np.flatnonzero(is_fault)[:1]:
        raise fleets.not_cheapest(timetable.ids.name_one(b))


def _is_improved(
    timetable: Timetable, group_of: Array, is_earlier: Array, gain: Array, bound: Array
) -> Array:
    """Mark each trip b that can follow an earlier trip a with gain[a] - drive(a, b) > bound[b]."""
    is_marked, is_later = np.zeros(timetable.n, bool), bound < gain.max(initial=0)
    for trips, part in parts(timetable, group_of):
        earlier, later = np.flatnonzero(is_earlier[trips]), np.flatnonzero(is_later[trips])
        is_marked[trips] = Question(part, gain[trips], bound[trips]).answer(earlier, later)
    return is_marked
