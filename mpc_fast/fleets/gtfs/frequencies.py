"""The trips that a GTFS feed repeats at a headway, by frequencies.txt."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from mpc_fast.fleets.gtfs.feed_files import A_TIME, FeedFiles, FeedTable, whole_number
from mpc_fast.graph.arrays import Array, ranges
from mpc_ref.validation import fleets
from mpc_ref.validation.times import SECOND, clock_text, parse_clock


class Frequencies(NamedTuple):
    """The rows of frequencies.txt: a trip starts `runs` times, `headway` apart, from `first`."""

    trip: Array
    first: Array
    headway: Array
    runs: Array


def read_frequencies(files: FeedFiles, row_of: dict[str, int]) -> Frequencies:
    """Read the rows whose trips exist. `row_of` maps a trip's id to its row in trips.txt."""
    table = files.table("frequencies.txt", "trip_id start_time end_time headway_secs")
    if table is None:
        return Frequencies(*np.zeros((4, 0), np.int64))
    rows, trip = table.rows_of_known_trips(row_of)
    first, end = (
        table.numbers(name, parse_clock, A_TIME, rows) for name in ("start_time", "end_time")
    )
    headway = SECOND * table.numbers(
        "headway_secs", lambda text: whole_number(text) or None, "a positive whole number", rows
    )
    for row in rows[end < first][:1]:
        times = table["start_time"](row), table["end_time"](row)
        raise table.error(row, *fleets.ends_before_start(*times, "clock"))
    # No trip starts at end_time itself, where the next headway may begin.
    return Frequencies(trip, first, headway, -((first - end) // headway))


def repeat_trips(
    table: FeedTable, rows: Array, start: Array, frequencies: Frequencies, files: FeedFiles
) -> tuple[Array, Array, Array]:
    """Replace each trip of frequencies.txt by its departures, which are named like "T@08:05:00".

    Returns for every resulting trip its position in `rows`, its id and its start.
    """
    position_of = np.full(len(table), -1)
    position_of[rows] = np.arange(len(rows))
    position = position_of[frequencies.trip]
    counts = frequencies.runs * (position >= 0)
    periods = np.arange(len(counts)).repeat(counts)
    departures = frequencies.first[periods] + frequencies.headway[periods] * ranges(
        0 * counts, counts
    )
    single = np.flatnonzero(~np.isin(rows, frequencies.trip))
    copies, starts = np.r_[single, position[periods]], np.r_[start[single], departures]
    ids = table["trip_id"].texts()[rows[copies]]
    ids[len(single) :] += np.array(
        [f"@{clock_text(time, with_seconds=True)}" for time in departures.tolist()], object
    )
    for name, count in Counter(ids.tolist() if len(periods) else ()).most_common(1):
        if count > 1:
            reason = f"frequencies.txt starts the trip {name} twice; its periods must not overlap"
            raise files.remarks.error(reason)
    order = copies.argsort(kind="stable")
    return copies[order], ids[order], starts[order]
