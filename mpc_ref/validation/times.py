"""Times and durations of a timetable, as whole microseconds.

Whole numbers make the comparisons exact: a trip that ends at 0.1 minutes, with a turnaround of
0.2, is in time for one that starts at 0.3.
"""

import re
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, Literal, TypeAlias

from mpc_ref.errors import PathCoverError

SECOND = 10**6
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
LONGEST = 1 << 58  # About 9,000 years. Sums of a few such times still fit in 64 bits.
PAST_THE_LIMIT = f"past the limit of {LONGEST // MINUTE - 1:,} minutes (about 9,000 years)"
EPOCH = datetime(1970, 1, 1)

# Minutes and clock times count from the start of one day, so they can be mixed. Datetimes count
# from 1970: a "local" one has no time zone, and a "zoned" one is converted to UTC.
TimeKind: TypeAlias = Literal["minutes", "clock", "local", "zoned"]
KIND_NAMES: dict[TimeKind, str] = {
    "minutes": "a number of minutes",
    "clock": "a clock time",
    "local": "a datetime without a time zone",
    "zoned": "a datetime with a time zone",
}

_CLOCK = re.compile(r"(\d{1,4})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?\s?m\.?)?")


class TooLargeError(ValueError):
    """A number of minutes is too far from 0. The message names the limit."""

    def __str__(self) -> str:
        return PAST_THE_LIMIT


def parse_time(value: Any) -> tuple[TimeKind, int]:
    """Return the kind of a time and its microseconds, or raise `ValueError` if it is no time."""
    value = _standard(value)
    if isinstance(value, str):
        return _parse_text(value.strip())
    if isinstance(value, datetime):
        if value.utcoffset() is None:
            return "local", _microseconds(value - EPOCH)
        return "zoned", _microseconds(value - EPOCH.replace(tzinfo=UTC))
    if isinstance(value, date):
        return "local", _microseconds(datetime.combine(value, time()) - EPOCH)
    if isinstance(value, time):
        since_midnight = _microseconds(datetime.combine(EPOCH, value, None) - EPOCH)
        return "clock", since_midnight - _microseconds(value.utcoffset() or timedelta())
    if isinstance(value, timedelta):
        return "clock", _microseconds(value)
    return "minutes", _from_minutes(value)


def parse_clock(text: str) -> int | None:
    """Return the time since midnight of "8:05", "25:10:30" or "8:05 pm", or else None."""
    found = _CLOCK.fullmatch(text.lower())
    if not found or not (found[2] or found[4]):
        return None
    hours, minutes = int(found[1]), int(found[2] or 0)
    seconds = float((found[3] or "0").replace(",", "."))
    if minutes >= 60 or seconds >= 60 or (found[4] and hours > 12):
        return None
    if found[4]:
        hours = hours % 12 + 12 * (found[4] == "p")
    return hours * HOUR + minutes * MINUTE + round(seconds * SECOND)


def parse_duration(value: Any, what: str) -> int:
    """Return the microseconds of a number of minutes or a `timedelta`, which is not negative."""
    try:
        span = _standard(value)
        length = _microseconds(span) if isinstance(span, timedelta) else _from_minutes(span)
    except TooLargeError:
        length = LONGEST if value > 0 else -1
    except ValueError:
        length = -1
    if length >= LONGEST:
        raise PathCoverError(f"{what} is {PAST_THE_LIMIT}")
    if length < 0:
        raise PathCoverError(f"{what} is {value!r}; give minutes or a timedelta, 0 or more")
    return length


def as_minutes(microseconds: int) -> float:
    """Return a time in minutes, as an `int` if they are whole."""
    return microseconds / MINUTE if microseconds % MINUTE else microseconds // MINUTE


def clock_text(microseconds: int, *, with_seconds: bool = False) -> str:
    """Write a time since midnight as 08:05 or 25:10:30."""
    minutes, seconds = divmod(abs(microseconds) // SECOND, 60)
    text = f"{'-' * (microseconds < 0)}{minutes // 60:02}:{minutes % 60:02}"
    return f"{text}:{seconds:02}" if seconds or with_seconds else text


def _standard(value: Any) -> Any:
    """Turn NumPy's times into the standard library's, and refuse missing values."""
    name = type(value).__name__
    if name in ("datetime64", "timedelta64"):
        value = value.astype(f"{name}[us]").item()
    if value is None or name in ("NaTType", "NAType"):
        raise ValueError("it is missing")
    return value


def _parse_text(text: str) -> tuple[TimeKind, int]:
    if (since_midnight := parse_clock(text)) is not None:
        return "clock", since_midnight
    try:
        return "minutes", _from_minutes(float(text))
    except TooLargeError:
        raise
    except ValueError:
        return parse_time(datetime.fromisoformat(text))


def _from_minutes(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise ValueError("it is not a number")
    if value != value:
        raise ValueError("it is missing")
    if not -(LONGEST // MINUTE) < value < LONGEST // MINUTE:  # type: ignore[operator]
        raise TooLargeError
    return round(float(value) * MINUTE)


def _microseconds(span: timedelta) -> int:
    return span // timedelta(microseconds=1)
