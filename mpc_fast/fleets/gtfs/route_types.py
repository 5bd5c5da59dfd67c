"""GTFS route types, and the kind of vehicle that each stands for."""

from collections import Counter

import numpy as np

from mpc_fast.fleets.gtfs.feed_files import FeedFiles, FeedTable
from mpc_fast.fleets.trips.types import TripOptions
from mpc_fast.graph.arrays import Array
from mpc_ref.errors import Advice, PathCoverError
from mpc_ref.validation.faults import counted

_BASIC = {
    0: "tram",
    1: "subway",
    2: "rail",
    3: "bus",
    4: "ferry",
    5: "cable-tram",
    6: "aerial-lift",
    7: "funicular",
    11: "trolleybus",
    12: "monorail",
}
# Many European feeds use the extended route types, whose hundreds give the kind of vehicle.
_BY_HUNDREDS = {
    1: "rail",
    2: "coach",
    4: "subway",
    7: "bus",
    8: "trolleybus",
    9: "tram",
    10: "ferry",
    11: "air",
    12: "ferry",
    13: "aerial-lift",
    14: "funicular",
    15: "taxi",
}


def vehicle_of(route_type: str) -> str:
    """Return the kind of vehicle of a route type, such as "bus" for "3" or "704"."""
    if not route_type.isdecimal():
        return route_type or "unknown"
    number = int(route_type)
    return _BASIC.get(number) or _BY_HUNDREDS.get(number // 100) or route_type


def is_chosen(route_type: str, choice: int | str) -> bool:
    """Tell whether a route type is the number or the kind of vehicle that the user chose."""
    wanted = str(choice).strip().lower()
    names = sorted({*_BASIC.values(), *_BY_HUNDREDS.values()})
    if not wanted.isdecimal() and wanted not in names:
        raise PathCoverError(
            f"the route type is {choice!r}; give a number, or one of {', '.join(names)}"
        )
    return wanted in (route_type, vehicle_of(route_type))


def read_route_types(files: FeedFiles, table: FeedTable) -> Array:
    """Return the route type of each trip as text, or "" where the feed does not give it."""
    routes = files.table("routes.txt", "route_id", "route_type")
    if routes is None:
        return np.full(len(table), "", object)
    row_of = {route: row for row, route in enumerate(routes["route_id"].texts().tolist())}
    return np.append(routes["route_type"].texts(), "")[table["route_id"].looked_up(row_of)]


def has_chosen_type(files: FeedFiles, route_types: Array, options: TripOptions) -> Array:
    """Mark the trips whose route type the user chose, or all of them if there was no choice."""
    present = sorted(set(route_types.tolist()))
    is_wanted = np.full(len(route_types), not options.route_types)
    for choice in options.route_types:
        if not (chosen := [each for each in present if is_chosen(each, choice)]):
            listed = ", ".join(f"{each} ({vehicle_of(each)})" for each in present if each)
            raise files.remarks.error(f"no trip has route type {choice}; it has {listed or 'none'}")
        is_wanted |= np.isin(route_types, chosen)
    return is_wanted


def warn_of_mixed_types(
    files: FeedFiles, route_types: Array, runs: Array, options: TripOptions
) -> None:
    """Warn if trips need different kinds of vehicle, unless the user has chosen those."""
    trips_of: Counter[str] = Counter()
    for route_type, count in zip(route_types.tolist(), runs.tolist(), strict=True):
        trips_of[route_type] += count
    if len({vehicle_of(each) for each in trips_of if each}) > 1 and not options.route_types:
        listed = ", ".join(
            f"{each or 'none'} ({vehicle_of(each)}, {counted(count, 'trip')})"
            for each, count in trips_of.most_common()
        )
        files.remarks.warn(
            f"it mixes the route types {listed}, but any vehicle is allowed to run any trip",
            advice="choose one with " + Advice("read_trips(route_types=)", "--route-type"),
        )
