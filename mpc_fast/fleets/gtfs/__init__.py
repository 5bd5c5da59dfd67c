"""The trips that a GTFS feed runs on one service day, by the GTFS Schedule reference.

To read another file of a feed, add it to `feed_files.USED` and give it a module here. `write`
writes a feed again with new blocks.
"""

import numpy as np

from mpc_fast.fleets.gtfs import route_types
from mpc_fast.fleets.gtfs.feed_files import FeedFiles, FeedTable
from mpc_fast.fleets.gtfs.frequencies import Frequencies, departure_ids
from mpc_fast.fleets.gtfs.service_days import ServiceDays
from mpc_fast.fleets.gtfs.stop_times import TripEnds
from mpc_fast.fleets.gtfs.transfers import read_links
from mpc_fast.fleets.trips import selection
from mpc_fast.fleets.trips.bad_rows import BadRows
from mpc_fast.fleets.trips.types import FeedSource, TripOptions, Trips
from mpc_fast.graph.arrays import Array
from mpc_ref.validation.faults import counted
from mpc_ref.validation.memory import check_fits
from mpc_ref.validation.times import DAY, clock_text

BYTES_PER_TRIP = 500
MAX_DAYS_UNDER_WAY = 14  # Trips of earlier days than this are not looked for.


def read_feed(files: FeedFiles, options: TripOptions) -> Trips:
    """Return the trips of the chosen day, or else of the day with the most trips."""
    remarks = files.remarks
    if options.columns or options.time_format or options.timezone:
        raise remarks.error("it is a GTFS feed; columns, time formats and zones are for tables")
    table = files.required_table("trips.txt", "trip_id service_id", "route_id block_id")
    bad_rows = BadRows(len(table), options.skip_bad_rows)
    row_of = table.row_of_each("trip_id", bad_rows)
    is_distinct = bad_rows.is_kept.copy()

    # Read the times of every row of trips.txt. A fault matters only in a row that is chosen.
    bad_rows.hold()
    ends = TripEnds.read(files, row_of, bad_rows)
    start, end = ends.times(bad_rows)
    frequencies = Frequencies.read(files, row_of, bad_rows)
    is_sound, has_times = bad_rows.is_kept.copy(), ends.has_fixed_times()
    runs = frequencies.runs_of_trips(len(table)) * has_times

    # Choose the rows.
    column = TripColumns(files, table)
    types = column.or_blank("route_type")
    is_wanted = selection.is_selected(remarks, column, len(table), options)
    is_wanted &= route_types.has_chosen_type(files, types, options) & is_distinct
    if is_wanted.any() and not has_times[is_wanted].any():
        raise remarks.error(
            f"no {'trip' if is_wanted.all() else 'chosen trip'} has fixed stop times: each is run "
            f"on demand or is missing from stop_times.txt, so there is no timetable to run"
        )
    days = ServiceDays(files, table, options.skip_bad_rows)
    day = days.choose(runs, is_wanted, options.date)
    is_chosen = is_wanted & days.is_running(day.toordinal())
    if len(left_out := np.flatnonzero(is_chosen & ~has_times)):
        count, example = counted(len(left_out), "trip"), table["trip_id"](left_out[0])
        reason = f"{count} without fixed stop times left out, such as {example!r}"
        table.warn(reason, left_out[0])
    bad_rows.release(is_chosen & has_times)
    places = ends.places(files, bad_rows)

    # Make a trip of each row, or of each of its departures in frequencies.txt.
    total = int(runs[bad_rows.is_kept].sum())
    advice = "check the headways in frequencies.txt"
    check_fits(BYTES_PER_TRIP * total, f"{remarks.name} has {total:,} trips on {day}", advice)
    rows, departures = frequencies.departures(start, bad_rows)
    bad_rows.warn(remarks)
    is_departure, shift = np.isin(rows, frequencies.trip), departures - start[rows]
    ids = table["trip_id"].texts()[rows]
    ids[is_departure] = departure_ids(ids[is_departure], departures[is_departure], row_of)

    trips = Trips(ids, departures, end[rows] + shift, "clock", places.of_rows(rows), notes=["GTFS"])
    trips.date, trips.path, trips.lines = day, table.source.name, table.lines[rows]
    trips.table, trips.table_rows = table.table, rows
    trips.id_column = table.header.index("trip_id")
    trips.own_blocks, trips.is_feed = table["block_id"].texts()[rows], True
    trips.feed = FeedSource(files, is_departure, shift, days.count_others(day, runs * is_wanted))
    trips.links = read_links(files, trips, table["trip_id"].texts()[rows[is_departure]])
    trips.is_on_rails = route_types.is_on_rails(types[rows])
    if (groups := selection.group_names(remarks, column, rows, options)) is not None:
        trips.groups = dict(zip(ids.tolist(), groups, strict=True))
    route_types.warn_of_mixed_types(files, types[rows], groups, options)
    if not options.has_condition_on("agency_id"):
        selection.warn_if_mixed(remarks, "agency_id", column.or_blank("agency_id")[rows], groups)
    if len(trips):
        _warn_of_earlier_trips(
            days,
            day.toordinal(),
            frequencies,
            (start, end),
            is_wanted & is_sound & has_times,
            int(departures.min()),
        )
    return trips


class TripColumns:
    """Call it with a column of trips.txt or routes.txt to get its text for each trip."""

    def __init__(self, files: FeedFiles, trips: FeedTable) -> None:
        self.files, self.trips = files, trips
        self.routes = files.table("routes.txt", "route_id", "route_type agency_id")
        route_ids = self.routes["route_id"].texts().tolist() if self.routes else []
        self.route_of = trips["route_id"].looked_up({id: row for row, id in enumerate(route_ids)})

    def __call__(self, name: str) -> Array:
        names = [*self.trips.header, *(self.routes.header if self.routes else ())]
        if name.lower() not in (*names, "agency_id"):
            raise self.files.remarks.error(
                f"neither trips.txt nor routes.txt has a column {name!r}; "
                f"the columns are {', '.join(dict.fromkeys(names))}"
            )
        cells = self.or_blank(name.lower())
        if name.lower() == "agency_id" and (is_blank := cells == "").any():
            agencies = self.files.table("agency.txt", "", "agency_id")
            if agencies and len(agencies) == 1:  # Then routes need not name their agency.
                cells[is_blank] = agencies["agency_id"](0)
        return cells

    def or_blank(self, name: str) -> Array:
        """Return a column, which is blank if neither file has it."""
        if name in self.trips.header or self.routes is None:
            return self.trips[name].texts()
        return np.append(self.routes[name].texts(), "")[self.route_of]


def _warn_of_earlier_trips(
    days: ServiceDays,
    day: int,
    frequencies: Frequencies,
    times: tuple[Array, Array],
    is_counted: Array,
    first_start: int,
) -> None:
    """Warn of the trips of earlier service days that end after the day's first start."""
    count, last_end = 0, first_start
    for back in range(1, MAX_DAYS_UNDER_WAY + 1):
        late, last_ends = frequencies.runs_ending_after(first_start + back * DAY, *times)
        if not late[is_counted].any():
            break
        is_late = is_counted & (late > 0) & days.is_running(day - back)
        count += int(late[is_late].sum())
        last_end = int((last_ends[is_late] - back * DAY).max(initial=last_end))
    if count:
        selection.warn_of_earlier_trips(
            days.remarks, count, clock_text(first_start), clock_text(last_end)
        )
