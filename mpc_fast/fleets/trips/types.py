"""Trips as they were given or read, before any rule is applied to them."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.tables.columns import Columns
from mpc_fast.tables.values import float_number
from mpc_ref.errors import FormatError, PathCoverError
from mpc_ref.validation.faults import counted
from mpc_ref.validation.fleets import coordinates_of, row_error
from mpc_ref.validation.times import EPOCH, TimeKind, as_minutes, clock_text


class TripOptions(NamedTuple):
    """What the user says about a table of trips or a feed. See `read_trips`."""

    date: dt.date | None = None
    route_types: Sequence[int | str] = ()
    columns: Mapping[str, str | int] | None = None
    time_format: str | None = None
    timezone: str | None = None
    skip_bad_rows: bool = False
    where: Mapping[str, Sequence[str]] | None = None
    by: Sequence[str] = ()

    def has_condition_on(self, column: str) -> bool:
        """Tell whether `where` names a column of a feed."""
        return column in map(str.lower, self.where or ())


class Places(NamedTuple):
    """Trip i runs from labels[origin[i]] to labels[destination[i]].

    `coordinates` has a row of latitude and longitude for each place, with NaN where it has none.
    """

    labels: Array
    origin: Array
    destination: Array
    coordinates: Array | None = None

    def of_rows(self, rows: Array) -> "Places":
        """Return the places of some of the trips, without those that none of them uses."""
        ends = np.concatenate([self.origin[rows], self.destination[rows]])
        used, numbers = np.unique(ends, return_inverse=True)
        coordinates = None if self.coordinates is None else self.coordinates[used]
        return Places(self.labels[used], numbers[: len(rows)], numbers[len(rows) :], coordinates)

    def first_trip_at(self, place: int) -> int:
        """Return the first trip that starts or ends at a place."""
        return int(((self.origin == place) | (self.destination == place)).argmax())


class LocatedPlace(str):
    """The name of a place, which also carries the place's latitude and longitude."""

    coordinates: tuple[float, float]

    @classmethod
    def at(cls, name: Any, latitude: float, longitude: float) -> Self:
        """Return a name with these coordinates."""
        place = cls(name)
        place.coordinates = latitude, longitude
        return place


class FeedSource(NamedTuple):
    """What it takes to write the feed of some trips again."""

    files: Any  # Its `FeedFiles`.
    is_departure: Array  # Marks the trips that come from frequencies.txt.
    shift: Array  # How much later each trip runs than its stop times say.
    other_days: int  # The days on which some of these trips run, but in another timetable.


@dataclass(eq=False, repr=False)
class Trips:
    """The trips of a timetable, as `read_trips` returns them.

    Iterating gives the rows ``(id, start, end)`` or ``(id, start, end, origin, destination)``, so
    the reference's `minimum_fleet` takes them too. `date` is the day that was read, if any,
    `groups` has the group of each trip if columns were named for that, and `links` has the pairs
    of linked trips.
    """

    ids: Array
    start: Array  # In microseconds, as `mpc_ref.validation.times` counts them.
    end: Array
    time_kind: TimeKind = "minutes"
    places: Places | None = None
    # A taxi trip may have both a zone and exact coordinates. Then `places` holds the zones, which
    # travel times refer to, and `points` holds the coordinates, which a speed refers to.
    points: Places | None = None
    zone: dt.tzinfo = dt.UTC  # The time zone in which zoned times are shown.
    date: dt.date | None = None
    path: str | None = None
    lines: Array | None = None  # For each trip, its line in the file or its row in the frame.
    own_blocks: Array | None = None  # The `block_id` that the input gives each trip, or "".
    notes: list[str] = field(default_factory=list)
    # For writing the input's own cells back: trip i is row table_rows[i] of the table.
    table: Columns | None = None
    table_rows: Array | None = None
    id_column: int | None = None
    is_feed: bool = False
    groups: dict[Any, Any] | None = None
    links: tuple[tuple[Any, Any], ...] = ()
    is_on_rails: Array | None = None  # None if no trip is.
    feed: FeedSource | None = None

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        columns = [self.ids.tolist()]
        columns += [list(map(self.time_of, times.tolist())) for times in (self.start, self.end)]
        if places := self.points or self.places:
            labels = places.labels.tolist()
            if places.coordinates is not None:
                labels = [
                    name if isinstance(name, tuple) else LocatedPlace.at(name, *pair)
                    for name, pair in zip(labels, places.coordinates.tolist(), strict=True)
                ]
            columns += [[labels[p] for p in ends] for ends in (places.origin, places.destination)]
        return zip(*columns, strict=True)

    def __repr__(self) -> str:
        source = f" of {self.path}" if self.path else ""
        return f"<{counted(len(self), 'trip')}{source}{f' on {self.date}' if self.date else ''}>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"table": None, "feed": None}  # They hold functions and open files.

    def time_of(self, microseconds: int) -> Any:
        """Return a time as minutes or as a datetime, whichever the trips have."""
        if self.time_kind in ("minutes", "clock"):
            return as_minutes(microseconds)
        moment = EPOCH + dt.timedelta(microseconds=microseconds)
        if self.time_kind == "zoned":
            return moment.replace(tzinfo=dt.UTC).astimezone(self.zone)
        return moment

    def time_text(self, microseconds: int) -> str:
        """Write a time for a person to read."""
        if self.time_kind in ("minutes", "clock"):
            return clock_text(microseconds)
        moment = self.time_of(microseconds)
        return moment.isoformat(" ", "seconds" if moment.second else "minutes")

    def error(self, trip: int, reason: str) -> PathCoverError:
        """Return an error that names a trip, and its row or its line."""
        row = trip if self.lines is None else int(self.lines[trip])
        (name,) = self.ids[trip : trip + 1].tolist()
        if self.path is None:
            return row_error(row, name, reason)
        return FormatError(f"trip {name!r}: {reason}", self.path, row)


def convert_places(
    places: Places, convert: Callable[[Any], Any], error: Callable[[int, str], Exception]
) -> list[Any]:
    """Apply a function to each place's label. If it refuses one, name the first trip there."""
    converted = []
    for place, label in enumerate(places.labels.tolist()):
        try:
            converted.append(convert(label))
        except ValueError as refusal:
            raise error(places.first_trip_at(place), str(refusal)) from None
    return converted


def as_number(cell: Any, *, may_be_grouped: bool = True) -> float:
    """Return the number in a cell of any type, or else NaN. Text is read by `float_number`."""
    if isinstance(cell, str):
        return float_number(cell, may_be_grouped=may_be_grouped)
    with suppress(TypeError, ValueError, OverflowError):
        return float(cell)
    return np.nan


def as_degrees(cells: Sequence[Any]) -> Array:
    """Return the numbers in some cells, which may have a decimal comma, with NaN for the rest."""
    with suppress(TypeError, ValueError, OverflowError):
        return np.fromiter(map(float, cells), float)
    return np.array([as_number(cell, may_be_grouped=False) for cell in cells], float)


def coordinates_of_labels(names: Sequence[Any]) -> Array | None:
    """Return `Places.coordinates` for places whose labels are coordinates or carry them."""
    pairs = list(map(coordinates_of, names))
    return np.array([pair or (np.nan, np.nan) for pair in pairs]) if any(pairs) else None
