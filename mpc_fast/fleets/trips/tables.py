"""Trips from a table with named columns: a data frame, or what the table reader gives."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from mpc_fast.fleets.trips import selection
from mpc_fast.fleets.trips.cells import COORDINATE_ROLES, TripCells
from mpc_fast.fleets.trips.columns import column_called, plain_name
from mpc_fast.fleets.trips.selection import warn_of_similar
from mpc_fast.fleets.trips.time_columns import TimeColumns
from mpc_fast.fleets.trips.times import CLOCK, KINDS
from mpc_fast.fleets.trips.types import (
    Places,
    TripOptions,
    Trips,
    as_degrees,
    coordinates_of_labels,
)
from mpc_fast.graph.arrays import Array
from mpc_fast.labels import label_array, number_labels
from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables.columns import Columns
from mpc_ref.errors import FormatError, PathCoverError
from mpc_ref.validation.fleets import is_blank, repeated_id
from mpc_ref.validation.groups_and_links import groups_of
from mpc_ref.validation.inputs import warn

# Columns, by their plain names, that tell on which days a trip runs, and who runs it.
_DAYS = re.compile("(service|calendar)(id|days?)?|daytype|dayofweek|weekday|days?")
_OPERATORS = re.compile("(agency|operator)(id|name)?")
FAR_FROM_ZERO = 10  # In degrees. If most places are so far from (0, 0), that point means "unknown".


def trips_of_frame(
    frame: Any,
    options: TripOptions = TripOptions(),  # noqa: B008
    groups: Mapping[Any, Any] | None = None,
) -> Trips:
    """Read a frame of pandas, polars or Arrow. Its rows count from 0."""
    if getattr(getattr(frame, "index", None), "name", None) is not None:
        frame = frame.reset_index(drop=frame.index.name in frame.columns)
    table, remarks = Columns.of_frame(frame), Remarks("the frame")
    if table.header in (list("012"), list("01234")) and not options.columns:
        positions = zip(("id", "start", "end", "origin", "destination"), table.header, strict=False)
        options = options._replace(columns=dict(positions))
    lines = np.arange(len(table.column(0)) if table.header else 0)
    row_names = label_array(frame.index.tolist()) if hasattr(frame, "iloc") else lines
    if len(set(row_names.tolist())) < len(lines):  # Frames that were concatenated.
        row_names = lines
    try:
        trips = trips_of_cells(TripCells(table, lines, remarks, options), row_names, groups)
    except FormatError as error:
        place = "the frame" if error.line is None else f"row {error.line} of the frame"
        raise PathCoverError(f"{place}: {error.reason}", advice=error.advice) from None
    for message in remarks.warnings:
        warn(message)
    return trips


def trips_of_cells(
    cells: TripCells, row_names: Array, given_groups: Mapping[Any, Any] | None = None
) -> Trips:
    """Return the trips of a table. If it has no ids, they are called by `row_names`."""
    roles, day, is_kept = cells.roles, cells.options.date, cells.bad_rows.is_kept
    cells.bad_rows.hold()  # A fault in a row that is not chosen does not matter.
    times = TimeColumns(cells)
    is_selected = selection.is_selected(cells.remarks, cells.texts, len(cells.lines), cells.options)
    is_earlier = is_selected & is_kept & times.is_before(day)
    cells.bad_rows.release(is_selected & times.may_be_on(day))
    if day is not None and times.kind <= CLOCK:
        raise cells.remarks.error(f"its times have no dates, so {day} cannot be chosen")
    if day is not None and not is_kept.any():
        raise cells.remarks.error(f"no trip starts on {day}; choose another date")
    places, points = _read_places(cells)
    ids = _checked_ids(cells) if "id" in roles else row_names
    cells.bad_rows.warn(cells.remarks)

    rows = np.flatnonzero(is_kept)
    trips = Trips(ids[rows], times.start[rows], times.end[rows], KINDS[times.kind], zone=times.zone)
    trips.places, trips.points = (each and each.of_rows(rows) for each in (places, points))
    trips.date, trips.lines = day, cells.lines[rows]
    trips.table, trips.table_rows, trips.id_column = cells.table, rows, roles.get("id")
    if "block_id" in roles:
        trips.own_blocks = np.array(cells.table.values(roles["block_id"]), object)[rows]
    shown = [role for role in roles if role not in (*COORDINATE_ROLES, "block_id")]
    trips.notes = ["a table with " + ", ".join(f"{role}={cells.name(role)}" for role in shown)]
    if "id" not in roles:
        trips.notes.append("trips are numbered by row")
    if (
        groups := selection.group_names(cells.remarks, cells.texts, rows, cells.options)
    ) is not None:
        trips.groups = dict(zip(trips.ids.tolist(), groups, strict=True))
    elif given_groups is not None:
        groups = groups_of(trips.ids.tolist(), given_groups)
    _warn_of_mixed_trips(cells, rows, groups, has_dates=times.kind > CLOCK)
    if is_earlier.any() and len(trips):
        first = int(trips.start.min())
        if (is_late := is_earlier & (times.end > first)).any():
            texts = trips.time_text(first), trips.time_text(int(times.end[is_late].max()))
            selection.warn_of_earlier_trips(cells.remarks, int(is_late.sum()), *texts)
    return trips


def _warn_of_mixed_trips(
    cells: TripCells, rows: Array, groups: list[str] | None, *, has_dates: bool
) -> None:
    header = cells.table.header
    settled = {
        *cells.roles.values(),
        *(column_called(header, name) for name in cells.options.where or ()),
    }
    for column, name in enumerate(header):
        are_days = not has_dates and bool(_DAYS.fullmatch(plain_name(name)))
        if column not in settled and (are_days or _OPERATORS.fullmatch(plain_name(name))):
            selection.warn_if_mixed(
                cells.remarks, name, cells.texts(name)[rows], groups, are_days=are_days
            )


def _checked_ids(cells: TripCells) -> Array:
    """Return the id of each row. Only the rows that are kept need different ones."""
    ((values, codes),) = cells.distinct(["id"])
    cells.reject(np.array(list(map(is_blank, values)), bool)[codes], cells.is_not, "an id", "id")
    last_to_first = np.flatnonzero(cells.bad_rows.is_kept)[::-1].copy()
    first_row = np.zeros(len(values), np.int64)
    first_row[codes[last_to_first]] = last_to_first  # Of repeated indices, the last written stays.
    unit = "line" if cells.table.as_text else "row"
    cells.reject(
        first_row[codes] != np.arange(len(codes)),
        lambda row: repeated_id(f"{unit} {cells.lines[first_row[codes[row]]]}"),
    )
    return cells.labels(values)[codes]


def _read_places(cells: TripCells) -> tuple[Places | None, Places | None]:
    """Return `Trips.places` and `Trips.points`."""
    points = _points(cells) if "origin_lat" in cells.roles else None
    if "origin" not in cells.roles:
        return points, None
    (origins, origin), (destinations, destination) = cells.distinct(["origin", "destination"])
    names = [tuple(x) if isinstance(x, list | np.ndarray) else x for x in (*origins, *destinations)]
    codes = np.array([origin, len(origins) + destination])
    is_missing = np.array(list(map(is_blank, names)), bool)[codes]
    if points is not None and is_missing.any():  # The coordinates stand in for the names.
        return points, None
    cells.reject(is_missing[0], cells.is_not, "a place", "origin")
    cells.reject(is_missing[1], cells.is_not, "a place", "destination")
    labels, number_of = number_labels(cells.labels(names).tolist())
    places = Places(labels.all(), *number_of[codes])
    warn_of_similar(cells.remarks, names, "places")
    if points is None or points.coordinates is None or not len(origin):
        return places._replace(coordinates=coordinates_of_labels(labels.all().tolist())), None

    named, exact = (np.concatenate([each.origin, each.destination]) for each in (places, points))
    point_of = np.zeros(labels.n, np.int64)
    point_of[named] = exact
    if (point_of[named] == exact).all():  # Each name always has the same coordinates.
        return places._replace(coordinates=points.coordinates[point_of]), None
    return places, points


def _points(cells: TripCells) -> Places:
    """Return the distinct pairs of coordinates as places."""
    columns = []
    for role, (values, codes) in zip(
        COORDINATE_ROLES, cells.distinct(COORDINATE_ROLES), strict=True
    ):
        degrees = as_degrees(values)[codes]
        expected, limit = ("a latitude", 90) if role.endswith("lat") else ("a longitude", 360)
        is_valid = abs(degrees) <= limit
        cells.reject(~is_valid, cells.is_not, f"{expected} in degrees", role)
        columns.append(np.where(is_valid, degrees, 0))
    # As complex numbers, pairs can be sorted and compared in one step.
    pairs = np.array([columns[0] + 1j * columns[1], columns[2] + 1j * columns[3]])
    is_zero = (pairs == 0).any(axis=0) & cells.bad_rows.is_kept
    if is_zero.any() and np.median(abs(pairs)) > FAR_FROM_ZERO:
        reason = "latitude 0 and longitude 0 are taken as a real place, far from the others"
        line = cells.lines[is_zero.argmax()]
        cells.remarks.warn(f"{reason}; if they mean unknown, remove such rows", line)
    distinct, numbers = np.unique(pairs.ravel(), return_inverse=True)
    coordinates = np.column_stack([distinct.real, distinct.imag])
    labels = np.fromiter(zip(*coordinates.T.tolist(), strict=True), object, len(distinct))
    origin, destination = numbers.reshape(pairs.shape)
    return Places(labels, origin, destination, coordinates)
