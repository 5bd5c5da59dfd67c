"""Trips from rows of (id, start, end) or (id, start, end, origin, destination)."""

from collections.abc import Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any

import numpy as np

from mpc_fast.fleets.trips.types import Places, Trips, convert_places
from mpc_fast.graph.arrays import Array
from mpc_fast.labels import label_array, number_labels
from mpc_ref.errors import PathCoverError
from mpc_ref.validation import fleets
from mpc_ref.validation.times import LONGEST, MINUTE, TimeKind


def trips_of_rows(given: Any) -> Trips:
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


def coordinates_of_labels(names: Sequence[Any]) -> Array | None:
    """Return `Places.coordinates` for places whose labels are coordinates or carry them."""
    pairs = list(map(fleets.coordinates_of, names))
    return np.array([pair or (np.nan, np.nan) for pair in pairs]) if any(pairs) else None
