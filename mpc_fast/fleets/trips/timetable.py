"""A timetable as the solver and the checker take it: trips in order of time, and their rules."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from mpc_fast.fleets.trips.rows import trips_of_rows
from mpc_fast.fleets.trips.travel import Travel, places_and_travel
from mpc_fast.fleets.trips.types import Trips
from mpc_fast.graph.arrays import Array
from mpc_fast.intake.libraries import is_frame
from mpc_fast.labels import Labels
from mpc_ref.validation.fleets import Rules


def as_trips(given: Any) -> Trips:
    """Validate trips in any form that `minimum_fleet` takes."""
    if isinstance(given, Trips):
        return given
    if is_frame(given):
        from mpc_fast.fleets.trips.tables import trips_of_frame

        return trips_of_frame(given)
    return trips_of_rows(given)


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
