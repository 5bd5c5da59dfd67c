"""A timetable: validated trips in order of time, and the rule for which can follow which."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import asin, ceil, cos, radians, sin, sqrt
from typing import Any, NamedTuple, TypeAlias

from mpc_ref.validation import fleets
from mpc_ref.validation.fleets import Rules
from mpc_ref.validation.groups_and_links import groups_of, linked_chains
from mpc_ref.validation.times import LONGEST, SECOND

# The microseconds that it takes to drive between two different places, or None for no way.
Travel: TypeAlias = Callable[[Any, Any], int | None]


class Trip(NamedTuple):
    """One trip. Its times are in microseconds, and its places are None if it has none."""

    id: Any
    start: int
    end: int
    origin: Any = None
    destination: Any = None
    group: Any = None


@dataclass(frozen=True)
class Timetable:
    """Trips sorted by start, then by end, then as they were given.

    A trip can follow only trips that come before it in this order. That matters only for trips
    of no length at one moment, which could otherwise follow each other in a cycle.

    Each run of linked trips is one trip, with the id of its last. `chains` maps that id to the run.
    """

    trips: list[Trip]
    rules: Rules
    travel: Travel
    chains: dict[Any, list[Any]]

    @classmethod
    def of(cls, given: Any, rules: Rules) -> "Timetable":
        """Validate the rows of trips that a caller gives."""
        rows = fleets.checked_rows(given)
        fleets.check_ids(row[0] for row in rows)
        _, starts, ends = fleets.checked_times(rows)
        trips = [Trip(row[0], *times) for row, *times in zip(rows, starts, ends, strict=True)]
        travel: Travel = _no_way
        if rows and len(rows[0]) == 5:
            for index, row in enumerate(rows):
                origin, destination = _for_places(index, row[0], row[3:], fleets.checked_place)
                trips[index] = trips[index]._replace(origin=origin, destination=destination)
            travel = _travel_of(trips, rules)
        elif rows:
            fleets.check_has_places(rules)
        if rules.groups is not None:
            groups = groups_of((trip.id for trip in trips), rules.groups)
            trips = [trip._replace(group=each) for trip, each in zip(trips, groups, strict=True)]
        trips, chains = _with_links_joined(trips, rules)
        return cls(sorted(trips, key=lambda trip: (trip.start, trip.end)), rules, travel, chains)

    def by_group(self) -> list["Timetable"]:
        """Return a timetable for each group, in the order of their first trips."""
        trips_of: dict[Any, list[Trip]] = {}
        for trip in self.trips:
            trips_of.setdefault(trip.group, []).append(trip)
        return [replace(self, trips=trips) for trips in trips_of.values()]

    def drive(self, origin: Any, destination: Any) -> int | None:
        """Return the time from one place to another, or None if there is no way."""
        return 0 if origin == destination else self.travel(origin, destination)

    def connection(self, a: int, b: int) -> int | None:
        """Return the empty driving if trip b can follow trip a of its group, or else None."""
        wait = self.trips[b].start - self.trips[a].end
        if b <= a or (self.rules.max_wait is not None and wait > self.rules.max_wait):
            return None
        drive = self.drive(self.trips[a].destination, self.trips[b].origin)
        return drive if drive is not None and self.rules.turnaround + drive <= wait else None


def _with_links_joined(trips: list[Trip], rules: Rules) -> tuple[list[Trip], dict[Any, list[Any]]]:
    """Replace each run of linked trips by one trip. Return the trips and the runs."""
    trip_of = {trip.id: trip for trip in trips}
    chains = linked_chains(rules.links, {trip.id: (trip.start, trip.end) for trip in trips}.get)
    for last, chain in chains.items():
        first, *_ = [trip_of.pop(earlier) for earlier in chain[:-1]]
        trip_of[last] = trip_of[last]._replace(start=first.start, origin=first.origin)
    return list(trip_of.values()), chains


def great_circle(here: tuple[float, float], there: tuple[float, float]) -> float:
    """Return the distance in km between two points, by the haversine formula."""
    lat1, lon1, lat2, lon2 = map(radians, (*here, *there))
    haversine = sin((lat2 - lat1) / 2) ** 2 + cos(lat1) * cos(lat2) * sin((lon2 - lon1) / 2) ** 2
    return 2 * fleets.EARTH_RADIUS * asin(min(sqrt(haversine), 1))


def _no_way(_origin: Any, _destination: Any) -> None:
    return None


def _travel_of(trips: list[Trip], rules: Rules) -> Travel:
    """Return the driving times that a mapping, an array or a speed gives."""
    if isinstance(rules.travel, Mapping):
        times = {(p, q): length for p, q, length in fleets.travel_entries(rules.travel)}
        return lambda p, q: times.get((p, q))
    if rules.travel is not None:
        size = fleets.square_size(rules.travel)
        number_of = _by_place(trips, lambda place: fleets.place_number(place, size))
        table = [
            [fleets.travel_time(p, q, minutes) for q, minutes in enumerate(row)]
            for p, row in enumerate(rules.travel)
        ]
        return lambda p, q: table[number_of[p]][number_of[q]]
    has_coordinates = any(_by_place(trips, fleets.coordinates_of).values())
    speed = fleets.DEFAULT_SPEED * has_coordinates if rules.speed is None else rules.speed
    if not speed:
        return _no_way
    point_of = _by_place(trips, _checked_coordinates)

    def at_speed(p: Any, q: Any) -> int:
        seconds = great_circle(point_of[p], point_of[q]) / speed * 3600
        return ceil(min(seconds, LONGEST // SECOND) - fleets.ROUNDING_ALLOWANCE) * SECOND

    return at_speed


def _checked_coordinates(place: Any) -> Any:
    pair = fleets.coordinates_of(place)
    fleets.check_coordinates(place, pair)
    return pair


def _by_place(trips: list[Trip], convert: Callable[[Any], Any]) -> dict[Any, Any]:
    """Map every place to what a function makes of it."""
    converted: dict[Any, Any] = {}
    for index, trip in enumerate(trips):
        places = trip.origin, trip.destination
        converted.update(zip(places, _for_places(index, trip.id, places, convert), strict=True))
    return converted


def _for_places(index: int, trip: Any, places: Any, convert: Callable[[Any], Any]) -> list[Any]:
    """Apply a function to the two places of a row, and name the row if it refuses one."""
    try:
        return [convert(place) for place in places]
    except ValueError as error:
        raise fleets.row_error(index, trip, str(error)) from None
