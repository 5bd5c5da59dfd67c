"""When and where the trips of a GTFS feed start and end, by stop_times.txt and stops.txt."""

from functools import partial
from typing import NamedTuple, Self

import numpy as np

from mpc_fast.fleets.gtfs.feed_files import A_TIME, INVALID, FeedFiles, FeedTable, whole_number
from mpc_fast.fleets.trips.bad_rows import BadRows
from mpc_fast.fleets.trips.types import Places, as_degrees
from mpc_fast.graph.arrays import Array
from mpc_ref.errors import Advice, FormatError
from mpc_ref.validation.faults import counted
from mpc_ref.validation.fleets import ends_before_start
from mpc_ref.validation.times import clock_text, parse_clock

_BLANK = -1


class TripEnds(NamedTuple):
    """For each trip, the rows of stop_times.txt with its lowest and highest stop_sequence.

    Both are -1 for a trip that has no row.
    """

    table: FeedTable
    first: Array
    last: Array

    @classmethod
    def read(cls, files: FeedFiles, row_of: dict[str, int], bad_rows: BadRows) -> Self:
        """Find the ends of every trip. `row_of` maps a trip's id to its row in trips.txt."""
        table = files.required_table(
            "stop_times.txt",
            "trip_id stop_sequence",
            "stop_id arrival_time departure_time start_pickup_drop_off_window",
        )
        rows, trip = table.rows_of_known_trips(row_of)
        sequence = table.parsed("stop_sequence", whole_number, rows)
        is_bad, error_of = (
            sequence == INVALID,
            partial(table.is_not, "a whole number", "stop_sequence"),
        )
        bad_rows.reject_owners(trip[is_bad], rows[is_bad], error_of)
        count, ends, ties = len(bad_rows.is_kept), [], []
        for extreme, unset in ((np.minimum, np.iinfo(np.int64).max), (np.maximum, -1)):
            best, row_at = np.full(count, unset), np.full(count, -1)
            extreme.at(best, trip, sequence)
            is_best = sequence == best[trip]
            row_at[trip[is_best]] = rows[is_best]
            is_tied = is_best & (np.bincount(trip[is_best], minlength=count) > 1)[trip] & ~is_bad
            if len(tied := rows[is_tied]):
                order = _order_of_tied_rows(table, tied, is_first=extreme is np.minimum)
                trips, chosen = np.unique(trip[is_tied][order], return_index=True)
                row_at[trips] = tied[order[chosen]]
                ties.append(tied[0])
            ends.append(row_at)
        if ties:
            reason = (
                f"trip {table['trip_id'](min(ties))!r} repeats a stop_sequence at one of its ends; "
                f"in such trips, the times decide which stop is the first or the last"
            )
            table.warn(reason, min(ties))
        return cls(table, *ends)

    def has_fixed_times(self) -> Array:
        """Mark the trips that have stops, and are not run on demand within a window of time."""
        is_on_demand = self.table["start_pickup_drop_off_window"].looked_up({"": 0}) < 0
        return (self.first >= 0) & ~is_on_demand[self.first] & ~is_on_demand[self.last]

    def times(self, bad_rows: BadRows) -> tuple[Array, Array]:
        """Return each trip's departure from its first stop and its arrival at its last."""
        start = self._time_at(self.first, "first", ("departure_time", "arrival_time"), bad_rows)
        end = self._time_at(self.last, "last", ("arrival_time", "departure_time"), bad_rows)
        end = np.where(self.first == self.last, start, end)

        def ends_early(trip: int) -> FormatError:
            texts = [clock_text(int(each[trip]), with_seconds=True) for each in (start, end)]
            return self._error(self.last[trip], *ends_before_start(texts[0], texts[1], "clock"))

        bad_rows.reject(end < start, ends_early)
        return start, end

    def places(self, files: FeedFiles, bad_rows: BadRows) -> Places:
        """Return where the trips start and end. A stop's place is its parent station, if any."""
        stops = files.required_table("stops.txt", "stop_id", "stop_lat stop_lon parent_station")
        bad_stops = BadRows(len(stops), bad_rows.may_skip, "row")
        row_of = stops.row_of_each("stop_id", bad_stops)
        bad_stops.warn(files.remarks)
        ends = np.array([self.first, self.last])
        stop = self.table["stop_id"].looked_up(row_of)[ends]

        def unknown_stop(trip: int) -> FormatError:
            row = ends[stop[:, trip].argmin(), trip]
            name = self.table["stop_id"](row)
            return self._error(row, f"the stop {name!r} is unknown: stops.txt does not have it")

        bad_rows.reject((stop < 0).any(axis=0), unknown_stop)
        names, parents = stops["stop_id"].texts(), stops["parent_station"].texts()
        stand_ins = []  # Extracts of a feed often lack the stations' own rows.
        for row in np.unique(stop[:, bad_rows.is_kept]).tolist():
            if parents[row] and parents[row] not in row_of:
                row_of[parents[row]], names[row] = row, parents[row]
                stand_ins.append(row)
        if stand_ins:
            reason = (
                f"{counted(len(stand_ins), 'parent station')} without a row, such as "
                f"{parents[stand_ins[0]]!r}; each is put at one of its stops"
            )
            stops.warn(reason, stand_ins[0])
        parent = stops["parent_station"].looked_up(row_of | {"": -1})[stop]
        place = np.where(parent >= 0, parent, stop)
        coordinates = np.column_stack(
            [as_degrees(stops[name].values)[stops[name].codes] for name in ("stop_lat", "stop_lon")]
        )
        has_coordinates = not np.isnan(coordinates[place[:, bad_rows.is_kept]]).all()

        def misplaced(trip: int) -> FormatError:
            row = place[is_located[place[:, trip]].argmin(), trip]
            reason = f"the stop {names[row]!r} has no valid latitude and longitude"
            return stops.error(row, reason)

        # Unless they are skipped, bad coordinates are an error only when a speed needs them.
        is_located = (abs(coordinates[:, 0]) <= 90) & (abs(coordinates[:, 1]) <= 360)
        if bad_rows.may_skip and is_located[place[:, bad_rows.is_kept]].any():
            bad_rows.reject(~is_located[place].all(axis=0), misplaced)
        return Places(names, place[0], place[1], coordinates if has_coordinates else None)

    def _time_at(self, rows: Array, which: str, names: tuple[str, str], bad_rows: BadRows) -> Array:
        """Return the times in one column, or where they are blank, those in another."""
        wanted, other = (self.table.parsed(name, _parse_time, rows) for name in names)
        for name, cells in zip(names, (wanted, other), strict=True):
            trips = np.flatnonzero(cells == INVALID)
            bad_rows.reject_owners(trips, rows[trips], partial(self.table.is_not, A_TIME, name))
        times = np.where(wanted == _BLANK, other, wanted)
        reason = f"it has no time at its {which} stop"
        bad_rows.reject(times == _BLANK, lambda trip: self._error(rows[trip], reason))
        return times

    def _error(self, row: int, reason: str, advice: Advice | str = "correct it") -> FormatError:
        return self.table.error(row, f"trip {self.table['trip_id'](row)!r}: {reason}", advice)


def _order_of_tied_rows(table: FeedTable, rows: Array, *, is_first: bool) -> Array:
    """Order rows from the earliest, or else from the latest. Those without a time come last."""
    names = "arrival_time", "departure_time"
    times = np.maximum(*(table.parsed(name, _parse_time, rows) for name in names))
    sign = 1 if is_first else -1
    return np.lexsort((sign * rows, sign * times, times < 0))


def _parse_time(text: str) -> int | None:
    return parse_clock(text) if text else _BLANK
