"""The trips that a GTFS feed repeats at a headway, by frequencies.txt."""

from collections.abc import Container
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from mpc_fast.fleets.gtfs.feed_files import (
    A_TIME,
    INVALID,
    FeedFiles,
    FeedTable,
    Parser,
    whole_number,
)
from mpc_fast.fleets.trips.bad_rows import BadRows
from mpc_fast.graph.arrays import Array, ranges
from mpc_ref.errors import FormatError
from mpc_ref.validation import fleets
from mpc_ref.validation.faults import counted
from mpc_ref.validation.times import SECOND, clock_text, parse_clock


class Frequencies(NamedTuple):
    """Some rows of frequencies.txt. Each is a period in which a row of trips.txt is repeated.

    From `first` until before `end`, the trip starts `runs` times, `headway` apart.
    """

    table: FeedTable | None
    rows: Array
    trip: Array
    first: Array
    end: Array
    headway: Array
    runs: Array

    @classmethod
    def read(cls, files: FeedFiles, row_of: dict[str, int], bad_rows: BadRows) -> Self:
        """Read the rows whose trips exist. `row_of` maps a trip's id to its row in trips.txt."""
        table = files.table("frequencies.txt", "trip_id start_time end_time headway_secs")
        if table is None:
            return cls(None, *np.zeros((6, 0), np.int64))
        rows, trip = table.rows_of_known_trips(row_of)

        def column(name: str, parse: Parser, expected: str) -> Array:
            numbers = table.parsed(name, parse, rows)
            is_bad = numbers == INVALID
            bad_rows.reject_owners(
                trip[is_bad], rows[is_bad], partial(table.is_not, expected, name)
            )
            return numbers

        def ends_early(row: int) -> FormatError:
            times = table["start_time"](row), table["end_time"](row)
            return table.error(row, *fleets.ends_before_start(*times, "clock"))

        first, end = (column(name, parse_clock, A_TIME) for name in ("start_time", "end_time"))
        headway = SECOND * column(
            "headway_secs", lambda text: whole_number(text) or None, "a positive whole number"
        )
        bad_rows.reject_owners(trip[end < first], rows[end < first], ends_early)
        # No trip starts at end_time itself, where the next headway may begin.
        runs = np.where(bad_rows.is_kept[trip], -((first - end) // headway), 1)
        return cls(table, rows, trip, first, end, headway, runs)

    def runs_of_trips(self, count: int) -> Array:
        """Return how many times a day each row of trips.txt is run."""
        return self._totals(np.ones(count, np.int64), self.runs)

    def runs_ending_after(self, time: int, start: Array, end: Array) -> tuple[Array, Array]:
        """Return for each row of trips.txt its runs that end after a time, and its last end."""
        first_end = self.first + (end - start)[self.trip]
        in_time = np.clip((time - first_end) // self.headway + 1, 0, self.runs)
        last_end = end.copy()
        last_end[self.trip] = 0
        period_end = (first_end + (self.runs - 1) * self.headway) * (self.runs > 0)
        np.maximum.at(last_end, self.trip, period_end)
        return self._totals((end > time).astype(np.int64), self.runs - in_time), last_end

    def departures(self, start: Array, bad_rows: BadRows) -> tuple[Array, Array]:
        """Return the row in trips.txt and the start of each run of the trips that are kept."""
        counts = self.runs * bad_rows.is_kept[self.trip]
        periods = np.arange(len(counts)).repeat(counts)
        starts = self.first[periods] + self.headway[periods] * ranges(0 * counts, counts)
        order = np.lexsort((starts, self.trip[periods]))
        periods, starts = periods[order], starts[order]
        trips = self.trip[periods]
        if (table := self.table) is not None:
            twice = periods[1:][(trips[1:] == trips[:-1]) & (starts[1:] == starts[:-1])]
            reason = "this period starts its trip at the same time as another period does"
            advice = "the periods of a trip must not overlap, so correct one"
            bad_rows.reject_owners(
                self.trip[twice], self.rows[twice], lambda row: table.error(row, reason, advice)
            )
            self._warn_of_odd_periods(table, np.flatnonzero(bad_rows.is_kept[self.trip]))
        single = np.setdiff1d(np.flatnonzero(bad_rows.is_kept), self.trip)
        trips, starts = np.r_[single, trips], np.r_[start[single], starts]
        order = trips.argsort(kind="stable")
        order = order[bad_rows.is_kept[trips[order]]]
        return trips[order], starts[order]

    def _warn_of_odd_periods(self, table: FeedTable, periods: Array) -> None:
        empty, filled = periods[self.runs[periods] == 0], periods[self.runs[periods] > 0]
        filled = filled[np.lexsort((self.first[filled], self.trip[filled]))]
        a, b = filled[:-1], filled[1:]
        overlapping = b[(self.trip[a] == self.trip[b]) & (self.first[b] < self.end[a])]
        for odd, fault in (
            (empty, "is empty, since it ends when it starts, so it has no departure"),
            (overlapping, "overlaps another of its trip, which GTFS forbids; both are run in full"),
        ):
            if len(odd):
                table.warn(
                    f"this period {fault} ({counted(len(odd), 'such period')})", self.rows[odd[0]]
                )

    def _totals(self, of_trips: Array, of_periods: Array) -> Array:
        """Replace the number of each repeated trip by the sum over its periods."""
        of_trips[self.trip] = 0
        np.add.at(of_trips, self.trip, of_periods)
        return of_trips


def departure_ids(ids: Array, starts: Array, taken: Container[str]) -> list[str]:
    """Name departures like "T@08:05:00", with a "+" after any name that trips.txt has already."""
    names = []
    for trip, start in zip(ids.tolist(), starts.tolist(), strict=True):
        name = f"{trip}@{clock_text(start, with_seconds=True)}"
        while name in taken:
            name += "+"
        names.append(name)
    return names
