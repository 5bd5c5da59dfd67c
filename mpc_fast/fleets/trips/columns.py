"""Find what each column of a table of trips is for, from the usual names."""

import re
from collections.abc import Mapping

from mpc_ref.errors import PathCoverError

ROLES = (
    *("id", "start", "end", "origin", "destination", "duration", "date", "end_date"),
    *("origin_lat", "origin_lon", "destination_lat", "destination_lon", "block_id"),
)

# Names are compared in lower case, without spaces and punctuation. Most consist of a word for one
# end of the trip and a word for what the column holds, in either order.
_PREFIX = "(?:[lt]pep|trip|ride|scheduled|sched|planned|actual)?"
_TIME_WORDS = (
    "start|starts|started|begin|begins|departure|departs?|dep|pickup|std",
    "end|ends|ended|finish|arrival|arrives?|arr|dropoff|sta",
)
_PLACE_WORDS = ("origin|orig|from|source|src|pu|first", "destination|dest|to|target|dst|do|last")
_UNITS = {
    "minutes": "minutes?|mins?",
    "seconds": "seconds?|secs?|s|epoch|unix",
    "milliseconds": "milliseconds|millis|ms",
    "hours": "hours?|hrs?|h",
    "hhmm": "hhmm",
}
_UNIT = "|".join(_UNITS.values())
_TIME = f"(?:datetime|timestamp|time|ts|dt|at|t)(?:utc|local|{_UNIT})?|utc|local|{_UNIT}"
_PLACE = (
    "place|location|loc|stop|station|zone|taxizone|terminal|terminus|airport|city|node|point|"
    "site|communityarea|area"
)
_AT = f"(?:{_PLACE}|centroid)?"


def _patterns() -> dict[str, list[str]]:
    """Return the patterns for each role's name, the most certain first."""
    patterns = {
        "id": [
            "(?:trip|ride|journey|rental|job|task|flight|run|leg|booking|order)(?:id|key)",
            "id|uniquekey",
            "trip(?:no|nr|number|name|code)?",
            "name|journey|ride|job|task|flight|run|leg",
        ],
        "duration": [f"(?:trip|ride)?duration(?:in)?(?:{_UNIT})?", "trip(?:seconds|minutes)"],
        "block_id": ["block(?:id)?"],
    }
    sides = ("start", "origin", "date"), ("end", "destination", "end_date")
    for (time, place, date), time_words, place_words in zip(
        sides, _TIME_WORDS, _PLACE_WORDS, strict=True
    ):
        side = f"(?:{time_words}|{place_words})"

        def either_order(what: str, side: str = side) -> str:
            return f"{_PREFIX}(?:{side}(?:{what})|(?:{what}){side})"

        patterns[time] = [either_order(_TIME), f"{_PREFIX}(?:{time_words})", either_order("date")]
        patterns[date] = [either_order("date|day")]
        patterns[place] = [
            either_order(f"(?:{_PLACE})(?:id|code|number)"),
            either_order(_PLACE),
            f"(?:{place_words})(?:id|code)?",
            f"{place[0]}(?:{_PLACE})?",
            either_order(f"(?:{_PLACE})?name"),
            f"(?:{time_words})(?:id)?",
        ]
        for axis, words in (("lat", "lat|latitude"), ("lon", "lon|lng|long|longitude")):
            patterns[f"{place}_{axis}"] = [
                either_order(f"{_AT}(?:{words})"),
                f"{place[0]}(?:{words})",
            ]
    patterns["end"].insert(1, "stop(?:date)?time")
    patterns["date"].append("(?:service|trip|operating|flight)?date")
    return patterns


_PATTERNS = _patterns()


def is_timetable(header: list[str]) -> bool:
    """Tell whether a row names the columns of a table of trips."""
    roles = find_roles(header)
    return "start" in roles and ("end" in roles or "duration" in roles)


def find_roles(header: list[str], given: Mapping[str, str | int] | None = None) -> dict[str, int]:
    """Map each role to its column. `given` names some columns, or counts them from 1."""
    roles = {role: _column_of_role(header, role, name) for role, name in (given or {}).items()}
    names = list(map(plain_name, header))
    for role in ROLES:
        matches = (
            column
            for pattern in _PATTERNS[role]
            for column, name in enumerate(names)
            if column not in roles.values() and re.fullmatch(pattern, name)
        )
        if role not in roles and (column := next(matches, None)) is not None:
            roles[role] = column
    return roles


def plain_name(name: str) -> str:
    """Return a column's name without case, spaces, punctuation or a hint such as (HH:MM)."""
    return re.sub(r"hh?:mm(:ss)?|[\W_]", "", name.casefold())


def unit_in_name(name: str) -> str | None:
    """Return the unit that ends a column's name, as in start_sec or "Duration (min)"."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", name.replace(":", "x"))
    last = words[-1].lower() if words else ""
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, last)), None)


def _column_of_role(header: list[str], role: str, name: str | int) -> int:
    if role not in ROLES:
        raise PathCoverError(f"a column cannot be the {role!r}; choose from {', '.join(ROLES)}")
    return column_called(header, name)


def column_called(header: list[str], name: str | int) -> int:
    """Return the column that the user names, or counts from 1."""
    for normalise in (str, plain_name):
        if normalise(str(name)) in (names := list(map(normalise, header))):
            return names.index(normalise(str(name)))
    if str(name).isdecimal() and 1 <= int(name) <= len(header):
        return int(name) - 1
    raise PathCoverError(f"there is no column {name!r}; the columns are {', '.join(header[:30])}")
