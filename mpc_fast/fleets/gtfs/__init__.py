"""The trips that a GTFS feed runs on one service day, by the GTFS Schedule reference.

To read another file of a feed, add it to `feed_files.USED` and give it a module here.
"""

import numpy as np

from mpc_fast.fleets.gtfs import route_types
from mpc_fast.fleets.gtfs.feed_files import FeedFiles
from mpc_fast.fleets.gtfs.frequencies import read_frequencies, repeat_trips
from mpc_fast.fleets.gtfs.service_days import choose_day
from mpc_fast.fleets.gtfs.stop_times import TripEnds
from mpc_fast.fleets.trips.bad_rows import BadRows
from mpc_fast.fleets.trips.types import TripOptions, Trips
from mpc_ref.validation.faults import counted
from mpc_ref.validation.memory import check_fits

BYTES_PER_TRIP = 500


def read_feed(files: FeedFiles, options: TripOptions) -> Trips:
    """Return the trips of the chosen day, or else of the day with the most trips."""
    remarks = files.remarks
    if options.columns or options.time_format or options.timezone:
        raise remarks.error("it is a GTFS feed; columns, time formats and zones are for tables")
    table = files.required_table("trips.txt", "trip_id service_id", "route_id block_id")
    row_of = table.row_of_each("trip_id")
    ends, frequencies = TripEnds.read(files, row_of), read_frequencies(files, row_of)
    runs = np.ones(len(table), np.int64)  # How many times a day each row of trips.txt is run.
    runs[frequencies.trip] = 0
    np.add.at(runs, frequencies.trip, frequencies.runs)

    # Choose the rows of trips.txt.
    types, has_times = route_types.read_route_types(files, table), ends.has_fixed_times()
    is_wanted = route_types.has_chosen_type(files, types, options)
    day, is_on_day = choose_day(files, table, runs * (is_wanted & has_times), options.date)
    if len(left_out := np.flatnonzero(is_on_day & is_wanted & ~has_times)):
        count, example = counted(len(left_out), "trip"), table["trip_id"](left_out[0])
        reason = f"{count} without fixed stop times left out, such as {example!r}"
        table.warn(reason, left_out[0])
    rows = np.flatnonzero(is_on_day & is_wanted & has_times)
    total = int(runs[rows].sum())
    advice = "check the headways in frequencies.txt"
    check_fits(BYTES_PER_TRIP * total, f"{remarks.name} has {total:,} trips on {day}", advice)
    route_types.warn_of_mixed_types(files, types[rows], runs[rows], options)

    # Read their times and places, and make a copy for each departure of frequencies.txt.
    ends, bad_rows = ends.of_trips(rows), BadRows(len(rows), options.skip_bad_rows)
    start, end = ends.times(bad_rows)
    places = ends.places(files, bad_rows)
    bad_rows.warn(remarks)
    kept = np.flatnonzero(bad_rows.is_kept)
    copies, ids, departures = repeat_trips(table, rows[kept], start[kept], frequencies, files)
    copies = kept[copies]

    arrivals, rows = departures + (end - start)[copies], rows[copies]
    trips = Trips(ids, departures, arrivals, "clock", places.of_rows(copies), notes=["GTFS"])
    trips.date, trips.path, trips.lines = day, table.source.name, table.lines[rows]
    trips.table, trips.table_rows, trips.id_column = (
        table.table,
        rows,
        table.header.index("trip_id"),
    )
    trips.own_blocks, trips.is_feed = table["block_id"].texts()[rows], True
    return trips
