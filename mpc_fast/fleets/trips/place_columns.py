"""Where the trips of a table start and end, from its named places and its coordinates."""

import numpy as np

from mpc_fast.fleets.trips.cells import COORDINATE_ROLES, TripCells
from mpc_fast.fleets.trips.similar import warn_of_similar
from mpc_fast.fleets.trips.types import Places, as_degrees, coordinates_of_labels
from mpc_fast.labels import number_labels
from mpc_ref.validation.fleets import is_blank

FAR_FROM_ZERO = 10  # In degrees. If most places are so far from (0, 0), that point means "unknown".


def read_places(cells: TripCells) -> tuple[Places | None, Places | None]:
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
