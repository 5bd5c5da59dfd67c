"""Read the trips of a timetable from a table or a GTFS feed."""

import datetime as dt
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from itertools import chain
from typing import Any

import numpy as np

from mpc_fast.fleets.gtfs import read_feed
from mpc_fast.fleets.gtfs.feed_files import FeedFiles, is_workbook
from mpc_fast.fleets.trips.cells import TripCells
from mpc_fast.fleets.trips.columns import find_roles, is_timetable
from mpc_fast.fleets.trips.tables import trips_of_cells, trips_of_frame
from mpc_fast.fleets.trips.types import TripOptions, Trips
from mpc_fast.intake.libraries import is_frame
from mpc_fast.labels.remarks import Remarks
from mpc_fast.readers.named_columns import read_rows
from mpc_fast.readers.text.source import Source, opened
from mpc_fast.tables.columns import text_of
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.inputs import warn

_TIME = re.compile(r"\d[\d:./T -]*([AP]M|Z)?", re.IGNORECASE)


def read_trips(
    path: Any,
    *,
    date: dt.date | str | None = None,
    route_types: Sequence[int | str] | int | str | None = None,
    columns: Mapping[str, str | int] | None = None,
    time_format: str | None = None,
    timezone: str | None = None,
    skip_bad_rows: bool = False,
    encoding: str | None = None,
    where: Mapping[str, Any] | None = None,
    by: Sequence[str] | str | None = None,
) -> Trips:
    """Read a table of trips or a GTFS feed, for `minimum_fleet`.

    Parameters
    ----------
    path : path, open file or data frame
        A table (CSV, xlsx or Parquet), or a GTFS feed as a zip file or a folder.
    date : date or str, optional
        The day whose trips are read, such as ``"2014-06-06"``. For a feed, the default is the day
        with the most trips. For a table, it is every day.
    route_types : int, str or a sequence of them, optional
        The route types of a feed to keep, such as 3 or ``"bus"``. By default all are kept, with a
        warning if they are mixed.
    columns : mapping, optional
        The columns of a table that lack the usual names, as in ``{"start": "Abfahrt"}``.
    time_format : str, optional
        How to read times that could be read in two ways: "minutes", "seconds", "milliseconds",
        "hours", "days", "hhmm", "hh.mm", "day-first", "month-first", or a `strptime` pattern.
    timezone : str, optional
        The time zone of a table's datetimes that have none, such as ``"America/New_York"``.
    skip_bad_rows : bool, default False
        Leave out, with a warning, the trips that would otherwise be an error.
    encoding : str, optional
        The text encoding, if it is not UTF-8.
    where : mapping, optional
        Keep only the trips that have this value, or one of this list of values, in each of these
        columns, as in ``{"agency_id": "A", "route_id": [1, 2]}``. Values are compared as text. In
        a feed, a column is one of ``trips.txt`` or ``routes.txt``.
    by : str or a sequence of str, optional
        The columns whose values are the trips' groups, for `minimum_fleet`.

    Returns
    -------
    Trips
        It has a length, yields the rows ``(id, start, end, origin, destination)``, and has the
        day that was read as `.date`. `minimum_fleet` also uses its `.groups`, and the `.links`
        that a feed has in ``transfers.txt``. Ids and places that are read from a file are text.

    Raises
    ------
    FormatError
        If a row or a file is at fault, a time is ambiguous, or nothing runs on the date.
    LimitError
        If a zip file unpacks past the limits.

    See Also
    --------
    minimum_fleet : Finds the fewest vehicles for the trips.

    Notes
    -----
    The time is linear in the size of the files, which are held in memory. Of a feed's stop times,
    only the first and the last of each trip are used.

    Examples
    --------
    >>> import io
    >>> table = io.StringIO("trip,departure,arrival\\nearly,8:00,9:00\\nlate,23:30,24:10\\n")
    >>> list(read_trips(table))
    [('early', 480, 540), ('late', 1410, 1450)]
    """
    options = trip_options(
        date, route_types, columns, time_format, timezone, skip_bad_rows, where=where, by=by
    )
    if is_frame(path):
        return trips_of_frame(path, options)
    name = os.fsdecode(path) if isinstance(path, str | bytes | os.PathLike) else None
    with ExitStack() as stack:
        trips, remarks = read_input(
            name, lambda: stack.enter_context(opened(path, encoding)), options, encoding
        )
    for message in remarks.warnings:
        warn(message)
    return trips


def trip_options(
    date: Any, route_types: Any, *others: Any, where: Any, by: Any, **named: Any
) -> TripOptions:
    """Return the options, each in one form, however it is given."""
    if where is not None and not isinstance(where, Mapping):
        raise PathCoverError(f"where is {where!r}; give a mapping such as {{'agency_id': 'A'}}")
    values_of = {
        str(name): list(map(text_of, _listed("" if each is None else each)))
        for name, each in (where or {}).items()
    }
    options = TripOptions(_as_date(date), _listed(route_types), *others, **named)
    return options._replace(where=values_of, by=list(map(str, _listed(by))))


def _listed(values: Any) -> list[Any]:
    """Return one value, several or None as a list."""
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(values)
    return [] if values is None else [values]


def read_input(
    path: str | None, open_file: Callable[[], Source], options: TripOptions, encoding: str | None
) -> tuple[Trips, Remarks]:
    """Read the feed at `path` if that is a folder, and otherwise the file that the caller opens."""
    if path is not None and os.path.isdir(path):
        remarks = Remarks(path)
        return read_feed(FeedFiles.of_folder(remarks, encoding), options), remarks
    source = open_file()
    return _trips_of_source(source, options), source


def _trips_of_source(source: Source, options: TripOptions) -> Trips:
    """Read an open file that holds a table or a zipped feed."""
    if source.start.startswith(b"PK") and source.start[2:4] in (b"\3\4", b"\5\6"):
        archive = source.binary()
        if not is_workbook(archive):
            return read_feed(FeedFiles.of_zip(source, archive), options)
        source.chunks = chain([archive.getvalue()])  # The table reader takes the bytes from here.
    elif source.suffix == ".zip":
        raise source.error("it is not a zip file, so it is no GTFS feed; copy or fetch it again")
    if options.route_types:
        raise source.error("it is a table of trips, and only a GTFS feed has route types to choose")

    def is_header(row: list[str]) -> bool:
        try:
            return (
                "start" in find_roles(row, options.columns)
                if options.columns
                else is_timetable(row)
            )
        except PathCoverError:
            return False

    table, lines = read_rows(source, is_header)
    _check_header(source, table.header)
    row_numbers = np.arange(1, len(lines) + 1).astype(str).astype(object)
    trips = trips_of_cells(
        TripCells(table, lines, source, options, has_text_labels=True), row_numbers
    )
    trips.path = source.name
    return trips


def _check_header(source: Source, header: list[str]) -> None:
    if "stop_sequence" in header or (
        header[:2] == ["route_id", "service_id"] and not is_timetable(header)
    ):
        raise source.error("it is one file of a GTFS feed; give the feed's folder or zip file")
    if sum(bool(_TIME.fullmatch(name)) for name in header) >= 2 and not is_timetable(header):
        reason = "its first row is a trip; add a header such as id, start, end, origin, destination"
        raise source.error(reason)


def _as_date(value: Any) -> dt.date | None:
    """Return a date that is given as such, as "2014-06-06" or as 20140606."""
    if value is None or isinstance(value, dt.date):
        return value.date() if isinstance(value, dt.datetime) else value
    try:
        return dt.date.fromisoformat(re.sub("[/.]", "-", str(value)))
    except ValueError:
        raise PathCoverError(f"the date is {value!r}; write it as 2014-06-06") from None
