"""Check a fleet and its proofs, without listing the pairs of trips and without any solver."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from mpc_ref.intake.trips import Timetable
from mpc_ref.validation import faults, fleets
from mpc_ref.validation.fleets import Rules
from mpc_ref.validation.groups_and_links import joined_blocks, mixed_groups


def verify_fleet(trips: Any, fleet: Any) -> None:
    """Raise `CertificateError` unless the blocks keep the rules and are proved the fewest.

    Each trip of the witness ends a block or has a follower of its own. So if the witness has k
    more trips than can follow it, every fleet has at least k blocks.
    """
    timetable = Timetable.of(trips, Rules.recorded_in(fleet))
    number_of = {trip.id: a for a, trip in enumerate(timetable.trips)}
    blocks = [_numbers(number_of, block) for block in joined_blocks(fleet.blocks, timetable.chains)]
    runs = Counter(a for block in blocks for a in block)
    drives = [_empty_driving(timetable, index, block) for index, block in enumerate(blocks)]
    for a, trip in enumerate(timetable.trips):
        if runs[a] != 1:
            raise fleets.wrong_count(trip.id, runs[a])

    witness = _numbers(number_of, getattr(fleet, "witness", ()))
    for a, count in Counter(witness).items():
        if count > 1:
            raise faults.repeated_member(timetable.trips[a].id)
    arrivals = Arrivals(timetable, witness)
    followers = sum(any(arrivals.before(b)) for b in range(len(timetable.trips)))
    vehicles = getattr(fleet, "vehicles", len(blocks))
    fleets.check_fleet_size(len(blocks), len(witness) - followers, vehicles)

    if getattr(fleet, "cost", None) is not None:
        fleets.check_stated_cost(sum(drives), fleet)
        price_of = [0] * len(timetable.trips)
        for a, trip in zip(_numbers(number_of, fleet.prices), fleet.prices, strict=True):
            price_of[a] = fleets.checked_price(trip, fleet.prices[trip])
        _check_prices(timetable, blocks, drives, price_of)


class Arrivals:
    """Some trips, in a line for each group and destination, sorted by end."""

    def __init__(self, timetable: Timetable, trips: Iterable[int]) -> None:
        self.timetable = timetable
        self.lines: dict[Any, dict[Any, list[tuple[int, int]]]] = defaultdict(dict)
        for end, a in sorted((timetable.trips[a].end, a) for a in trips):
            trip = timetable.trips[a]
            self.lines[trip.group].setdefault(trip.destination, []).append((end, a))

    def before(self, b: int) -> Iterator[tuple[Any, range, int]]:
        """Yield each place from which trip b can be reached in time.

        With it come the positions in its line of the trips that b can follow, and the drive.
        """
        trip, rules = self.timetable.trips[b], self.timetable.rules
        for place, line in self.lines[trip.group].items():
            if (drive := self.timetable.drive(place, trip.origin)) is None:
                continue
            first = 0
            if rules.max_wait is not None:
                first = bisect_left(line, (trip.start - rules.max_wait,))
            stop = bisect_right(line, (trip.start - rules.turnaround - drive, b - 1))
            if first < stop:
                yield place, range(first, stop), drive


def _numbers(number_of: dict[Any, int], ids: Iterable[Any]) -> list[int]:
    numbers = []
    for trip in ids:
        try:
            numbers.append(number_of[trip])
        except (KeyError, TypeError):
            raise fleets.unknown_trip(trip) from None
    return numbers


def _empty_driving(timetable: Timetable, index: int, block: list[int]) -> int:
    """Check one block against the rules, and return how long its vehicle drives empty."""
    if not block:
        raise fleets.empty_block(index)
    total = 0
    for a, b in pairwise(block):
        first, second = timetable.trips[a], timetable.trips[b]
        if first.group != second.group:
            raise mixed_groups(index, (first.id, second.id), timetable.rules.groups or {})
        if (drive := timetable.connection(a, b)) is None:
            wait, way = second.start - first.end, timetable.drive(first.destination, second.origin)
            raise fleets.cannot_follow(index, (first.id, second.id), wait, way, timetable.rules)
        total += drive
    return total


def _check_prices(
    timetable: Timetable, blocks: list[list[int]], drives: list[int], price_of: list[int]
) -> None:
    """Check that no possible block gains more than any of the fleet's own in its group.

    A block gains the prices of its trips, less its empty driving. Every fleet collects all the
    prices, so one of the same size that drove less would have a block that gains more.
    """
    least_of: dict[Any, int] = {}
    for block, drive in zip(blocks, drives, strict=True):
        group, gain = timetable.trips[block[0]].group, sum(price_of[a] for a in block) - drive
        least_of[group] = min(gain, least_of.get(group, gain))
    arrivals = Arrivals(timetable, range(len(price_of)))
    best_gain: list[int] = []  # For each trip so far, the most that a block ending there gains.
    running_best: dict[Any, list[int]] = defaultdict(list)  # The maxima of a line's prefixes.

    def best_among(group: Any, place: Any, positions: range) -> int:
        line, maxima = arrivals.lines[group][place], running_best[group, place]
        if positions.start > 0:  # Only a longest wait leaves out the first arrivals.
            return max(best_gain[line[position][1]] for position in positions)
        for _, a in line[len(maxima) : positions.stop]:
            maxima.append(max([*maxima[-1:], best_gain[a]]))
        return maxima[positions.stop - 1]

    for b, price in enumerate(price_of):
        group = timetable.trips[b].group
        earlier = [
            best_among(group, place, span) - drive for place, span, drive in arrivals.before(b)
        ]
        best_gain.append(price + max([0, *earlier]))
        if best_gain[b] > least_of[group]:
            raise fleets.not_cheapest(timetable.trips[b].id)
