"""A timetable as the solver and the checker take it: trips in order of time, and their rules."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any, Self

import numpy as np

from mpc_fast.fleets.trips.travel import Travel, places_and_travel
from mpc_fast.fleets.trips.types import Places, Trips, convert_places, coordinates_of_labels
from mpc_fast.graph.arrays import Array
from mpc_fast.intake.libraries import is_frame
from mpc_fast.labels import Labels, label_array, number_labels
from mpc_ref.errors import PathCoverError
from mpc_ref.validation import fleets
from mpc_ref.validation.fleets import Rules
from mpc_ref.validation.groups_and_links import Links, linked_chains
from mpc_ref.validation.times import LONGEST, MINUTE, TimeKind


def as_trips(given: Any, groups: Mapping[Any, Any] | None = None) -> Trips:
    """Validate trips in any form that `minimum_fleet` takes. Their groups avert some warnings."""
    if isinstance(given, Trips):
        return given
    if is_frame(given):
        from mpc_fast.fleets.trips.tables import trips_of_frame

        return trips_of_frame(given, groups=groups)
    return _trips_of_rows(given)


@dataclass(frozen=True, eq=False)
class Timetable:
    """Trips numbered by start, then by end, then as they were given.

    A trip can follow only trips with lower numbers. That matters only for trips of no length at
    one moment, which could otherwise follow each other in a cycle. Times are in microseconds
    since the first start.
    """

    ids: Labels
    given_as: Array  # For each trip, its position among the trips as they were given.
    start: Array
    end: Array
    origin: Array
    destination: Array
    travel: Travel
    turnaround: int
    max_wait: int | None  # None also where the limit is too long to forbid anything.

    @classmethod
    def of(cls, trips: Trips, rules: Rules) -> Self:
        """Apply the rules to some trips."""
        places, travel = places_and_travel(trips, rules)
        order = np.lexsort((trips.end, trips.start))
        first = trips.start.min() if len(trips) else 0
        start, end = trips.start[order] - first, trips.end[order] - first
        max_wait = rules.max_wait
        if max_wait is not None and (not len(trips) or max_wait >= start[-1] - end.min()):
            max_wait = None
        origin, destination = (
            ends[order].astype(np.int64) for ends in (places.origin, places.destination)
        )
        ids = Labels(trips.ids[order])
        return cls(ids, order, start, end, origin, destination, travel, rules.turnaround, max_wait)

    def of_trips(self, trips: Array) -> Self:
        """Return the timetable of some trips, numbered in this order."""
        names = "given_as", "start", "end", "origin", "destination"
        arrays: dict[str, Any] = {name: getattr(self, name)[trips] for name in names}
        return replace(self, ids=Labels(self.ids.take(trips)), **arrays)

    def with_links_joined(self, links: Links) -> tuple[Self, dict[Any, list[Any]]]:
        """Make each run of linked trips one trip, with the id of its last. Also return the runs."""
        if not links:
            return self, {}
        linked = [trip for pair in links for trip in pair]
        number_of = dict(zip(linked, self.ids.find(linked).tolist(), strict=True))
        times = {
            trip: (int(self.start[a]), int(self.end[a])) for trip, a in number_of.items() if a >= 0
        }
        chains = linked_chains(links, times.get)
        first, last = ([number_of[chain[end]] for chain in chains.values()] for end in (0, -1))
        start, origin = self.start.copy(), self.origin.copy()
        start[last], origin[last] = start[first], origin[first]
        order = np.lexsort((self.given_as, self.end, start))
        order = order[~np.isin(order, [number_of[earlier] for earlier, _ in links])]
        return replace(self, start=start, origin=origin).of_trips(order), chains

    @property
    def n(self) -> int:
        """The number of trips."""
        return len(self.start)

    def drive(self, a: Array, b: Array) -> Array:
        """Return the time from where each trip a ends to where b starts, or NO_WAY."""
        return self.travel.between(self.destination.take(a), self.origin.take(b))

    def can_follow(self, a: Array, b: Array, drive: Array | None = None) -> Array:
        """Tell for each pair whether trip b can follow trip a. The two arrays are broadcast.

        A caller that has the drives already may pass them.
        """
        spare = self.start.take(b) - (self.end.take(a) + self.turnaround)
        is_allowed = (self.drive(a, b) if drive is None else drive) <= spare
        if self.max_wait is not None:
            is_allowed &= spare <= self.max_wait - self.turnaround
        if not self.turnaround:
            is_allowed &= a < b
        return is_allowed


def _trips_of_rows(given: Any) -> Trips:
    """Validate rows of trips, and turn them into arrays."""
    rows = fleets.checked_rows(given)
    width = len(rows[0]) if rows else 3
    ids, starts, ends, *places = (list(map(itemgetter(i), rows)) for i in range(width))
    if not _are_distinct(ids):
        fleets.check_ids(ids)
    kind, start, end = _times(rows, starts, ends)
    trips = Trips(label_array(ids), start, end, kind)
    if places:
        trips.places = _places(trips, places[0] + places[1])
    return trips


def _are_distinct(ids: list[Any]) -> bool:
    with suppress(TypeError):
        return len(set(ids)) == len(ids)
    return False


def _times(rows: list[Any], starts: list[Any], ends: list[Any]) -> tuple[TimeKind, Array, Array]:
    """Convert valid numbers of minutes all at once, and anything else one row at a time."""
    if set(map(type, starts + ends)) <= {int, float, np.int64, np.int32, np.float64}:
        with suppress(OverflowError):
            minutes = np.array([starts, ends], float)
            if (abs(minutes) < LONGEST // MINUTE).all() and (minutes[0] <= minutes[1]).all():
                start, end = np.rint(minutes * MINUTE).astype(np.int64)
                return "minutes", start, end
    kind, starts, ends = fleets.checked_times(rows)
    return kind, np.array(starts, np.int64), np.array(ends, np.int64)


def _places(trips: Trips, mentions: list[Any]) -> Places:
    """Number the origins and then the destinations, and find their coordinates."""
    n = len(trips)
    try:
        labels, numbers = number_labels(mentions)
    except PathCoverError:  # Coordinates may be lists or arrays, which must become tuples first.
        each = Places(np.fromiter(mentions, object), np.arange(n), np.arange(n, 2 * n))
        labels, numbers = number_labels(convert_places(each, fleets.checked_place, trips.error))
    places = Places(labels.all(), numbers[:n], numbers[n:])
    names = convert_places(places, fleets.checked_place, trips.error)
    return places._replace(coordinates=coordinates_of_labels(names))
