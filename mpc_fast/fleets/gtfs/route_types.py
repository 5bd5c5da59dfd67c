"""GTFS route types, and the kind of vehicle that each stands for."""

from collections import Counter

import numpy as np

from mpc_fast.fleets.gtfs.feed_files import FeedFiles
from mpc_fast.fleets.trips.selection import is_mixed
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
_EXCEPTIONS = {405: "monorail"}
_ON_RAILS = {"tram", "subway", "rail", "cable-tram", "funicular", "monorail"}


def vehicle_of(route_type: str) -> str:
    """Return the kind of vehicle of a route type, such as "bus" for "3" or "704"."""
    if not route_type.isdecimal():
        return route_type or "unknown"
    number = int(route_type)
    return (_BASIC | _EXCEPTIONS).get(number) or _BY_HUNDREDS.get(number // 100) or route_type


def is_chosen(route_type: str, choice: int | str) -> bool:
    """Tell whether a route type is the number or the kind of vehicle that the user chose."""
    wanted = str(choice).strip().lower()
    names = sorted({*_BASIC.values(), *_BY_HUNDREDS.values()})
    if not wanted.isdecimal() and wanted not in names:
        raise PathCoverError(
            f"the route type is {choice!r}; give a number, or one of {', '.join(names)}"
        )
    return wanted in (route_type, vehicle_of(route_type))


def is_on_rails(route_types: Array) -> Array | None:
    """Mark the trips of rail vehicles, or return None if there are none."""
    on_rails = [each for each in set(route_types.tolist()) if vehicle_of(each) in _ON_RAILS]
    return np.isin(route_types, on_rails) if on_rails else None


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
    files: FeedFiles, route_types: Array, groups: list[str] | None, options: TripOptions
) -> None:
    """Warn if a group needs different kinds of vehicle, unless the user has chosen those."""
    trips_of = Counter(route_types.tolist())
    vehicles = {each: each and vehicle_of(each) for each in trips_of}
    is_asked = options.route_types or options.has_condition_on("route_type")
    if not is_asked and is_mixed(map(vehicles.__getitem__, route_types.tolist()), groups):
        listed = ", ".join(
            f"{each or 'none'} ({vehicle_of(each)}, {counted(count, 'trip')})"
            for each, count in trips_of.most_common()
        )
        files.remarks.warn(
            f"it mixes the route types {listed}, but any vehicle is allowed to run any trip",
            advice="choose one with "
            + Advice("read_trips(route_types=)", "--route-type")
            + ", or give each its own fleet with "
            + Advice("read_trips(by='route_type')", "--by route_type"),
        )
