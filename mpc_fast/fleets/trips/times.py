"""Read the columns of times in a table. Where a time could be read in two ways, ask."""

import calendar
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any, NamedTuple, get_args

import numpy as np

from mpc_fast.fleets.trips.types import as_number
from mpc_fast.graph.arrays import Array
from mpc_ref.errors import Advice, PathCoverError
from mpc_ref.validation.times import (
    DAY,
    EPOCH,
    HOUR,
    LONGEST,
    MINUTE,
    SECOND,
    TimeKind,
    parse_clock,
    parse_time,
)

KINDS: tuple[TimeKind, ...] = get_args(TimeKind)
MINUTES, CLOCK, LOCAL, ZONED = range(4)
UNREADABLE = -1
NUMBER_UNITS = {
    "minutes": MINUTE,
    "seconds": SECOND,
    "milliseconds": 1000,
    "hours": HOUR,
    "days": DAY,
}
TIME_FORMATS = (*NUMBER_UNITS, "hhmm", "hh.mm", "day-first", "month-first")
# If this many different numbers all end in 00 to 59, they are hardly minutes: 0.6^20 < 0.0001.
ENOUGH_FOR_HHMM = 20
UNIX_SECONDS = 10**8  # As minutes this would be 190 years. As seconds since 1970, it is 1973.
SPREADSHEET_DATES = 25_569, 73_051  # A spreadsheet's numbers for 1970 and 2100.

_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?")
_DAYS_AND_CLOCK = re.compile(r"(\d+) days?,? (.+)|(.+?) ?\(?\+(\d)d?\)?")
_DATE = re.compile(r"(?:[A-Za-z]+,? )??(\w+)([-/. ]) ?(\w+)[-/., ]+(\d+)\.?(?:[ T,]+(.+))?")
_ZONE = re.compile(r"(.+?) ?(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d:?(?:\d\d)?|\[?[A-Z]\w+/[\w/+-]+\]?)")
_MONTHS = {name[:3].lower(): number for number, name in enumerate(calendar.month_name) if name}


class Times(NamedTuple):
    """For each row, a position in KINDS or UNREADABLE, and the time in microseconds."""

    kinds: Array
    microseconds: Array


class AmbiguousTimeError(PathCoverError):
    """A cell, which is the second argument, can be read in two ways."""


class TimeReader:
    """Reads the times of one table, all in one way.

    `time_format` is one of TIME_FORMATS or a pattern for `strptime`. `zone` is the time zone of
    the first time that had one.
    """

    def __init__(self, time_format: str | None) -> None:
        if time_format not in (None, *TIME_FORMATS) and "%" not in str(time_format):
            raise PathCoverError(
                f"the time format is {time_format!r}; choose from {', '.join(TIME_FORMATS)}, "
                f"or give a pattern such as %d/%m/%Y %H:%M"
            )
        self.format = time_format
        self.zone: tzinfo | None = None
        self._is_day_first = {"day-first": True, "month-first": False}.get(time_format or "")

    def of_native(self, column: Any) -> Times | None:
        """Read a column of pandas, polars or Arrow whose type is a datetime or a duration."""
        dtype = getattr(column, "dtype", getattr(column, "type", None))
        if not re.match("datetime|timestamp|timedelta|duration", name := str(dtype).lower()):
            return None
        is_span = name.startswith(("timedelta", "duration"))
        wanted = "timedelta64[us]" if is_span else "datetime64[us]"
        arrow_type = getattr(dtype, "pyarrow_dtype", dtype)
        if zone := getattr(arrow_type, "tz", None) or getattr(dtype, "time_zone", None):
            self.zone = self.zone or (zone if isinstance(zone, tzinfo) else zone_named(zone))
            column = column.dt.tz_convert(None) if hasattr(column, "iloc") else column
        values = np.asarray(column).astype(wanted)
        kind = CLOCK if is_span else ZONED if zone else LOCAL
        return _checked(kind, values.view(np.int64))

    def of_values(self, columns: list[Sequence[Any]], units: list[str]) -> list[Times]:
        """Read the distinct cells of some columns. A column's name may give its unit."""
        results = [self._of_iso_texts(values) for values in columns]
        others = [i for i, result in enumerate(results) if result is None]
        self._settle_date_order([value for i in others for value in columns[i]])
        numbers = {i: self._numbers(columns[i]) for i in others}
        given = self.format if self.format in (*NUMBER_UNITS, "hhmm", "hh.mm") else None
        if not given:
            unitless = [(columns[i], numbers[i]) for i in others if not any(units)]
            _refuse_doubtful_numbers(unitless)
        for i in others:
            unit = given or units[i] or next(filter(None, units), "minutes")
            results[i] = times = numbers_as_times(numbers[i], unit)
            for position in np.flatnonzero(np.isnan(numbers[i])).tolist():
                with suppress(ValueError, OverflowError):
                    kind, times.microseconds[position] = self._parse(columns[i][position])
                    times.kinds[position] = KINDS.index(kind)
        return [result for result in results if result is not None]

    def _numbers(self, values: Sequence[Any]) -> Array:
        if "%" in (self.format or ""):
            return np.full(len(values), np.nan)
        return np.array(list(map(as_number, values)), float)

    def _of_iso_texts(self, values: Sequence[Any]) -> Times | None:
        """Read ISO datetimes without time zones all at once, if that is what the cells hold."""
        if not all(isinstance(v, str) and (not v or _ISO.fullmatch(v)) for v in values):
            return None
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):
            return _checked(LOCAL, np.array(values, "datetime64[us]").view(np.int64))
        return None

    def _settle_date_order(self, values: list[Any]) -> None:
        """Find out from all the dates whether the day or the month comes first."""
        if self._is_day_first is not None or "%" in (self.format or ""):
            return
        doubtful = None
        for value in values:
            found = _DATE.fullmatch(value.strip()) if isinstance(value, str) else None
            if found and all(part.isdecimal() and len(part) <= 2 for part in found.group(1, 3)):
                first, second = int(found[1]), int(found[3])
                if max(first, second) > 12 or found[2] == ".":
                    self._is_day_first = second <= 12
                    return
                doubtful = doubtful or (value if first != second else None)
        if doubtful:
            raise _ambiguous(
                doubtful, "begin with the day or the month", "day-first", "month-first"
            )

    def _parse(self, value: Any) -> tuple[TimeKind, int]:
        if isinstance(value, str):
            value = self._parse_text(" ".join(value.split()))
        if isinstance(value, datetime) and value.tzinfo:
            self.zone = self.zone or value.tzinfo
        return parse_time(value)

    def _parse_text(self, text: str) -> datetime | timedelta:
        if self.format and "%" in self.format:
            with suppress(ValueError):
                moment = datetime.strptime(text, self.format)
                has_date = re.search("%[djxc]", self.format)
                return moment if has_date else moment - datetime(1900, 1, 1, tzinfo=moment.tzinfo)
        if (clock := parse_clock(text)) is not None:
            return timedelta(microseconds=clock)
        found = _DAYS_AND_CLOCK.fullmatch(text)  # "1 day, 1:10:00" or "1:10 +1".
        if found and (clock := parse_clock(found[2] or found[3])) is not None:
            return timedelta(days=int(found[1] or found[4]), microseconds=clock)
        with suppress(ValueError):
            return datetime.fromisoformat(text)
        if ":" in text and (found := _ZONE.fullmatch(text)):
            moment = self._parse_datetime(found[1])
            return moment if moment.tzinfo else moment.replace(tzinfo=zone_named(found[2]))
        return self._parse_datetime(text)

    def _parse_datetime(self, text: str) -> datetime:
        """Read a date in any usual order, and then a clock time that may be past 24:00."""
        with suppress(ValueError):
            return datetime.fromisoformat(text)
        found = _DATE.fullmatch(text)
        if not found or (clock := parse_clock(found[5] or "0:00")) is None:
            raise ValueError(text)
        first, second, third = found.group(1, 3, 4)
        if first.isdecimal() and len(first) == 4:
            year, month, day = first, second, third
        elif second.isalpha() or (self._is_day_first and not first.isalpha()):
            day, month, year = first, second, third
        else:
            month, day, year = first, second, third
        full_year = int(year) + 2000 * (len(year) <= 2)
        midnight = datetime(full_year, _MONTHS.get(month[:3].lower()) or int(month), int(day))
        return midnight + timedelta(microseconds=clock)


def numbers_as_times(numbers: Array, unit: str) -> Times:
    """Read numbers in one of NUMBER_UNITS, or as clock times such as 830 or 8.30."""
    numbers = np.where(abs(numbers) < LONGEST, numbers, np.nan)
    kind = MINUTES
    if unit in NUMBER_UNITS:
        scaled = numbers * NUMBER_UNITS[unit]
        if unit in ("days", "hours"):  # A spreadsheet's fractions are rounded, so undo that.
            scaled = np.rint(scaled / SECOND) * SECOND
            if unit == "days" and (numbers > SPREADSHEET_DATES[0]).any():
                kind, scaled = LOCAL, scaled - SPREADSHEET_DATES[0] * DAY
        elif unit != "minutes" and (scaled >= UNIX_SECONDS * SECOND).any():
            kind = ZONED
    else:
        hours, minutes = np.divmod(np.rint(numbers * (100 if unit == "hh.mm" else 1)), 100)
        kind, scaled = CLOCK, np.where(minutes < 60, hours * HOUR + minutes * MINUTE, np.nan)
    return _checked(
        kind, np.rint(np.where(abs(scaled) < LONGEST, scaled, LONGEST)).astype(np.int64)
    )


def zone_named(name: str) -> tzinfo:
    """Return a time zone, given as UTC, +01:00 or Europe/Paris."""
    from zoneinfo import ZoneInfo

    offset = re.sub("^(UTC|GMT|Z$)", "", name)
    try:
        if not offset or offset[0] in "+-":
            return datetime.fromisoformat(f"2000-01-01T00:00{offset}").tzinfo or UTC
        return ZoneInfo(name.strip("[]"))
    except (ValueError, KeyError, OSError):
        reason = f"the time zone {name!r} is unknown; give one such as Europe/Paris or +01:00"
        raise PathCoverError(reason) from None


def utc_offsets(local: Array, zone: tzinfo) -> Array:
    """Return two rows with the offset from UTC of each local time, in microseconds.

    They differ where the clocks change, so that the time occurs twice or never.
    """
    step = 15 * MINUTE  # Clocks change only at such moments.
    periods, period_of = np.unique(local // step, return_inverse=True)
    moments = [EPOCH + timedelta(microseconds=period * step) for period in periods.tolist()]
    offsets = [[zone.utcoffset(each.replace(fold=fold)) for each in moments] for fold in (0, 1)]
    return np.array(offsets, "timedelta64[us]").view(np.int64)[:, period_of]


def _checked(kind: int, microseconds: Array) -> Times:
    is_valid = (microseconds > -LONGEST) & (microseconds < LONGEST)
    return Times(np.where(is_valid, kind, UNREADABLE), microseconds * is_valid)


def _refuse_doubtful_numbers(columns: list[tuple[Sequence[Any], Array]]) -> None:
    """Numbers are minutes, unless they look like something else. Then the user must say."""
    cells = [
        values[i] for values, own in columns for i in np.flatnonzero(np.isfinite(own)).tolist()
    ]
    if not cells:
        return
    numbers = np.concatenate([own[np.isfinite(own)] for _, own in columns])
    if numbers.max() >= UNIX_SECONDS:
        unit = "seconds" if numbers.max() < 1000 * UNIX_SECONDS else "milliseconds"
        raise _ambiguous(cells[numbers.argmax()], f"be minutes or {unit}", "minutes", unit)
    # A spreadsheet counts days, so that 8:20 is 0.347222, or 45364.347222 with a date.
    is_day = (numbers < 2) | ((numbers > SPREADSHEET_DATES[0]) & (numbers < SPREADSHEET_DATES[1]))
    seconds, has_long_fraction = numbers * (DAY // SECOND), abs(numbers - numbers.round(3)) > 1e-9
    is_round_as_days = (abs(seconds - seconds.round()) < 0.01).all()
    if is_day.all() and has_long_fraction.any() and is_round_as_days and np.ptp(numbers) < 400:
        cell = cells[has_long_fraction.argmax()]
        raise _ambiguous(cell, "be minutes or a spreadsheet's days", "minutes", "days")
    texts = [cell for cell in cells if isinstance(cell, str)]
    if numbers.min() >= 0 and numbers.max() < 4800 and (numbers % 100 < 60).all():
        padded = [text for text in texts if re.fullmatch(r"0\d{3}", text)]
        is_varied = len(set(numbers.tolist())) >= ENOUGH_FOR_HHMM and numbers.max() >= 400
        if padded or (is_varied and (numbers % 1 == 0).all() and (numbers % 50).any()):
            cell = padded[0] if padded else cells[numbers.argmax()]
            raise _ambiguous(cell, "be minutes or a clock time", "minutes", "hhmm")
    if texts == cells and all(re.fullmatch(r"[0-3]?\d[.,][0-5]\d", text) for text in texts):
        raise _ambiguous(texts[0], "be minutes or a clock time", "minutes", "hh.mm")


def _ambiguous(cell: Any, readings: str, *formats: str) -> AmbiguousTimeError:
    option = Advice(
        f"read_trips(time_format={' or '.join(map(repr, formats))})",
        " or ".join(f"--time-format {name}" for name in formats),
    )
    reason = f"the time {cell!s} could {readings}"
    return AmbiguousTimeError(reason, cell, advice="say which with " + option)
