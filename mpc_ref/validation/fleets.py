"""Check the arguments of `minimum_fleet`, and word its errors, for both packages."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping
from copy import deepcopy
from decimal import Decimal
from math import inf
from numbers import Integral, Real
from os import PathLike
from typing import Any, NamedTuple, TypeAlias

from mpc_ref.errors import Advice, CertificateError, PathCoverError
from mpc_ref.validation.faults import counted
from mpc_ref.validation.groups_and_links import Links, checked_groups, checked_links
from mpc_ref.validation.memory import check_fits
from mpc_ref.validation.times import (
    KIND_NAMES,
    MINUTE,
    TimeKind,
    TooLargeError,
    as_minutes,
    parse_duration,
    parse_time,
)

EARTH_RADIUS = 6371  # In km.
DEFAULT_SPEED, MAX_SPEED = 25, 1e300  # In km/h.
# A drive is rounded up to a whole second. This many seconds are taken off first, so that an error
# in the last digit of a float cannot add a second.
ROUNDING_ALLOWANCE = 1e-7
_HOW_TO_WRITE_TIMES = (
    "give minutes, a clock time such as 8:05, or a datetime such as 2024-03-01 08:05"
)

Fault: TypeAlias = tuple[str, Advice | str]  # What is wrong with a trip, and what to do about it.


class Rules(NamedTuple):
    """When one trip can follow another. The two times are in microseconds."""

    turnaround: int
    max_wait: int | None
    travel: Any
    speed: float | None
    groups: dict[Any, Any] | None = None
    links: Links = ()

    @classmethod
    def checked(
        cls,
        turnaround: Any,
        max_wait: Any,
        travel: Any,
        speed: Any,
        groups: Any = None,
        links: Any = None,
    ) -> "Rules":
        """Return the rules that the keywords of `minimum_fleet` give."""
        if speed is not None:
            if not (_is_number(speed) and speed == speed and speed >= 0):
                raise PathCoverError(f"speed is {speed!r}; give a number of km/h, 0 or more")
            if speed > MAX_SPEED:
                raise PathCoverError(f"speed is past the limit of {MAX_SPEED:g} km/h")
            if travel is not None:
                raise PathCoverError("travel and speed both set the driving times; give only one")
            speed = int(speed) if speed == int(speed) else float(speed)
        is_unlimited = max_wait is None or (_is_number(max_wait) and max_wait == inf)
        longest = None if is_unlimited else parse_duration(max_wait, "max_wait")
        groups = checked_groups(groups)
        shortest = parse_duration(turnaround, "turnaround")
        return cls(shortest, longest, travel, speed, groups, checked_links(links, groups))

    @classmethod
    def recorded_in(cls, fleet: Any) -> "Rules":
        """Return the rules that a result records, with the defaults for those that it lacks."""
        optional = (getattr(fleet, name, None) for name in cls._fields[1:])
        return cls.checked(getattr(fleet, "turnaround", 0), *optional)

    def as_fields(self) -> dict[str, Any]:
        """Return the fields in which a `Fleet` records the rules, with its own copy of `travel`."""
        return self._asdict() | {
            "turnaround": as_minutes(self.turnaround),
            "max_wait": None if self.max_wait is None else as_minutes(self.max_wait),
            "travel": _copy_of(self.travel),
        }


def _copy_of(travel: Any) -> Any:
    """Copy a mapping as a dict, since not every kind of mapping can be copied or pickled."""
    if not isinstance(travel, Mapping):
        return deepcopy(travel)
    return {key: dict(each) if isinstance(each, Mapping) else each for key, each in travel.items()}


def given_or_read(given: Any, trips: Any, name: str) -> Any:
    """Return the groups or the links that are given, or else those that `read_trips` found."""
    has_own = hasattr(type(trips), name)  # A data frame would offer a column of this name.
    return getattr(trips, name) if given is None and has_own else given


def checked_rows(trips: Any) -> list[Any]:
    """Return the trips as a list of rows, all with three cells or all with five."""
    shape = "(id, start, end) or (id, start, end, origin, destination)"
    if isinstance(trips, str | bytes | PathLike):
        raise PathCoverError("trips is the name of a file; read it with mpc_fast.read_trips first")
    if isinstance(trips, Mapping) or hasattr(trips, "columns") or not isinstance(trips, Iterable):
        raise PathCoverError(f"trips is a {type(trips).__name__}; give rows of {shape}")
    rows = list(trips.tolist() if hasattr(trips, "tolist") else trips)
    if set(map(type, rows)) <= {tuple, list} and set(map(len, rows)) in ({3}, {5}):
        return rows
    for index, row in enumerate(rows):
        is_row = isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping | set)
        rows[index] = tuple(row) if is_row else ()
        if len(rows[index]) not in (3, 5):
            raise PathCoverError(f"row {index} is {reprlib.repr(row)}; a trip is {shape}")
        if len(rows[index]) != len(rows[0]):
            raise PathCoverError(
                f"row {index} has {len(rows[index])} cells, but row 0 has {len(rows[0])}; "
                f"give places for every trip or for none"
            )
    return rows


def row_error(index: int, trip: Any, reason: str, advice: Advice | str = "") -> PathCoverError:
    """Return the error for one row of the trips, counted from 0."""
    return PathCoverError(f"row {index} (trip {trip!r}): {reason}", advice=advice)


def check_ids(ids: Iterable[Any]) -> None:
    """Refuse an id that is repeated, or that cannot be a key."""
    row_of: dict[Any, int] = {}
    for index, trip in enumerate(ids):
        try:
            first = row_of.setdefault(trip, index)
        except TypeError:
            raise row_error(index, trip, "the id is not hashable") from None
        if first != index:
            raise row_error(index, trip, *repeated_id(f"row {first}"))


def checked_times(rows: list[Any]) -> tuple[TimeKind, list[int], list[int]]:
    """Return the kind of the rows' times, and their starts and ends in microseconds."""
    first_kind: TimeKind | None = None
    starts: list[int] = []
    ends: list[int] = []
    for index, (trip, start, end, *_) in enumerate(rows):
        for what, value, times in (("start", start, starts), ("end", end, ends)):
            try:
                kind, microseconds = parse_time(value)
            except TooLargeError as error:
                raise row_error(index, trip, f"the {what} is {error}") from None
            except ValueError:
                reason = f"the {what} {value!r} is not a time"
                raise row_error(index, trip, reason, _HOW_TO_WRITE_TIMES) from None
            first_kind = first_kind or kind
            if not can_be_mixed(kind, first_kind):
                raise row_error(index, trip, *mixed_times(what, value, kind, first_kind))
            times.append(microseconds)
        if ends[-1] < starts[-1]:
            raise row_error(index, trip, *ends_before_start(start, end, kind))
    return first_kind or "minutes", starts, ends


def can_be_mixed(kind: TimeKind, other: TimeKind) -> bool:
    """Tell whether times of two kinds can be compared."""
    return kind == other or {kind, other} == {"minutes", "clock"}


def is_blank(cell: Any) -> bool:
    """Tell whether a cell is empty, in any of the ways that files and frames have."""
    return cell is None or type(cell).__name__ == "NAType" or cell != cell or cell == ""


def checked_place(place: Any) -> Any:
    """Return a place as a key, or raise `ValueError` with the reason why it cannot be one."""
    place = place.tolist() if hasattr(place, "tolist") else place
    place = tuple(place) if isinstance(place, list) else place
    if is_blank(place):
        raise ValueError("a place is missing")
    try:
        hash(place)
    except TypeError:
        raise ValueError(f"the place {place!r} is not hashable") from None
    return place


def coordinates_of(place: Any) -> tuple[float, float] | None:
    """Return the latitude and longitude of a place that is such a pair, or that carries one."""
    pair = getattr(place, "coordinates", place)
    if isinstance(pair, tuple) and len(pair) == 2 and all(map(_is_number, pair)):
        return float(pair[0]), float(pair[1])
    return None


def check_coordinates(place: Any, pair: tuple[float, float] | None) -> None:
    """Raise `ValueError` unless a place has coordinates that lie on the globe."""
    if pair is None:
        raise ValueError(
            f"the place {place!r} has no coordinates, so a speed gives no driving time; "
            f"give each place a latitude and a longitude, or give travel times"
        )
    if not (abs(pair[0]) <= 90 and abs(pair[1]) <= 360):
        where = f"{pair!r}" if place == pair else f"the place {place!r} is at {pair!r}, which"
        raise ValueError(f"{where} is not a latitude and a longitude in degrees")


def place_number(place: Any, size: int) -> int:
    """Return a place's row in a square array of travel times, or raise `ValueError`."""
    is_whole = isinstance(place, Integral) or (isinstance(place, float) and place.is_integer())
    if (is_whole or (isinstance(place, str) and place.isdecimal())) and 0 <= int(place) < size:
        return int(place)
    raise ValueError(
        f"the place {place!r} is unknown: the travel array has the places 0 to {size - 1}"
    )


def square_size(travel: Any) -> int:
    """Return the number of places in an array of travel times, which must be square."""
    try:
        if all(len(row) == len(travel) and not isinstance(row, str) for row in travel):
            return len(travel)
    except TypeError:
        pass
    raise PathCoverError(
        "travel must map (origin, destination) to minutes, or be a square array of minutes"
    )


def travel_entries(travel: Mapping[Any, Any]) -> Iterator[tuple[Any, Any, int]]:
    """Yield the origin, destination and microseconds of each move that a mapping allows."""
    for key, value in travel.items():
        if isinstance(value, Mapping):
            entries = [((key, destination), minutes) for destination, minutes in value.items()]
        elif isinstance(key, tuple) and len(key) == 2:
            entries = [(key, value)]
        else:
            raise PathCoverError(f"travel has the key {key!r}; a key is (origin, destination)")
        for (origin, destination), minutes in entries:
            if (length := travel_time(origin, destination, minutes)) is not None:
                yield origin, destination, length


def travel_time(origin: Any, destination: Any, minutes: Any) -> int | None:
    """Return one entry of `travel` in microseconds, or None if it says that there is no way."""
    if minutes is None or minutes != minutes or (_is_number(minutes) and minutes == inf):
        return None
    return parse_duration(minutes, f"the travel time from {origin!r} to {destination!r}")


def check_has_places(rules: Rules) -> None:
    """Refuse driving times for trips that have no places."""
    if rules.travel is not None or rules.speed:
        given = "a speed is" if rules.travel is None else "travel times are"
        raise PathCoverError(f"{given} given, but the trips have no origins and destinations")


def check_connections_fit(count: int, what: str, bytes_each: int) -> None:
    """Refuse pairs of trips, or arcs of a network, that memory cannot hold."""
    option = Advice("max_wait", "--max-wait")
    advice = "set a shorter longest wait (" + option + "), or take one day at a time"
    check_fits(count * bytes_each, f"the trips give up to {count:,} {what}", advice)


def repeated_id(first_row: str) -> Fault:
    """Say that an id was used before."""
    return f"the id is repeated from {first_row}", "give each trip its own"


def mixed_times(what: str, value: Any, kind: TimeKind, first_kind: TimeKind) -> Fault:
    """Say that a time cannot be compared with the first one."""
    reason = f"the {what} {value!s} is {KIND_NAMES[kind]}"
    return (
        f"{reason}, but the first start is {KIND_NAMES[first_kind]}",
        "write all times in one way",
    )


def ends_before_start(start: Any, end: Any, kind: TimeKind) -> Fault:
    """Say that a trip's times are in the wrong order."""
    advice = "after midnight, write 24:20 for 0:20" if kind == "clock" else "correct it"
    return f"it ends at {end}, before it starts at {start}", advice


def checked_price(trip: Any, minutes: Any) -> int:
    """Return the price of a trip in microseconds."""
    if not (_is_number(minutes) and abs(float(minutes)) < 1e8):
        raise CertificateError(f"the price of trip {trip!r} is {minutes!r}; it must be minutes")
    return round(float(minutes) * MINUTE)


def unknown_trip(trip: Any) -> CertificateError:
    """The result names a trip that the timetable does not have."""
    return CertificateError(f"the fleet names {trip!r}, which is not a trip of the timetable")


def empty_block(index: int) -> CertificateError:
    """A vehicle runs no trip."""
    return CertificateError(f"block {index} is empty")


def wrong_count(trip: Any, count: int) -> CertificateError:
    """A trip is not run exactly once."""
    where = f"run {count:,} times" if count else "in no block"
    return CertificateError(f"trip {trip!r} is {where}")


def cannot_follow(
    index: int, pair: tuple[Any, Any], wait: int, drive: int | None, rules: Rules
) -> CertificateError:
    """Two consecutive trips of a block break a rule. `drive` is None where there is no way."""
    if drive is None:
        cause = "there is no way from the end of the one to the start of the other"
    elif wait < rules.turnaround + drive:
        cause = (
            f"{as_minutes(wait):g} minutes lie between them, but the turnaround and the drive "
            f"take {as_minutes(rules.turnaround + drive):g}"
        )
    elif rules.max_wait is not None and wait > rules.max_wait:
        cause = (
            f"the wait of {as_minutes(wait):g} minutes is longer than the "
            f"{as_minutes(rules.max_wait):g} allowed"
        )
    else:
        cause = "trips of no length at one moment must keep their order"
    return CertificateError(f"in block {index}, {pair[1]!r} cannot follow {pair[0]!r}: {cause}")


def check_fleet_size(blocks: int, bound: int, vehicles: Any) -> None:
    """Compare the number of blocks with the bound that the witness gives, and with `vehicles`."""
    if bound != blocks:
        raise CertificateError(
            f"the fleet has {counted(blocks, 'block')}, but its witness shows only that "
            f"{max(bound, 0):,} {'is' if bound == 1 else 'are'} needed, so it is not proved minimum"
        )
    if vehicles != blocks:
        raise CertificateError(
            f"the fleet has {counted(blocks, 'block')}, but gives its vehicles as {vehicles}"
        )


def check_stated_cost(driven: int, fleet: Any) -> None:
    """Check that a cheapest fleet states its empty driving correctly, and has prices."""
    if not (_is_number(fleet.cost) and abs(float(fleet.cost) * MINUTE - driven) <= 1):
        raise CertificateError(
            f"the blocks drive empty for {as_minutes(driven)} minutes, "
            f"but the fleet gives its cost as {fleet.cost}"
        )
    if not isinstance(getattr(fleet, "prices", None), Mapping):
        raise CertificateError("the fleet has a cost, but no prices to prove it least")


def not_cheapest(trip: Any) -> CertificateError:
    """Some possible block gains more from the prices than one of the fleet's own."""
    return CertificateError(
        f"the prices do not prove the empty driving least: a block through trip {trip!r} "
        f"could gain more than a block of the fleet does"
    )


def _is_number(value: Any) -> bool:
    if type(value) in (float, int):  # Much faster than asking the abstract classes.
        return True
    is_time = type(value).__name__ == "timedelta64"  # NumPy registers it as an integer.
    return isinstance(value, Real | Decimal) and not isinstance(value, bool) and not is_time
