"""When the trips of a table start and end, from its times, dates and durations."""

import re
from datetime import UTC, date, datetime, time, tzinfo

import numpy as np

from mpc_fast.fleets.trips import times
from mpc_fast.fleets.trips.cells import TripCells
from mpc_fast.fleets.trips.columns import unit_in_name
from mpc_fast.fleets.trips.times import CLOCK, KINDS, LOCAL, MINUTES, UNREADABLE, ZONED, Times
from mpc_fast.graph.arrays import Array
from mpc_ref.errors import Advice
from mpc_ref.validation import fleets
from mpc_ref.validation.times import DAY, parse_time

_SPREADSHEET_DAY_ZERO = parse_time(datetime(1899, 12, 31))[1]


class TimeColumns:
    """Reads the `start` and `end` of each row, in microseconds. `kind` is a position in KINDS."""

    def __init__(self, cells: TripCells) -> None:
        self.cells, self.reader = cells, times.TimeReader(cells.options.time_format)
        roles: list[str] = [role for role in ("start", "end") if role in cells.roles]
        columns = dict(zip(roles, self._read(roles, self.reader), strict=True))
        _count_spreadsheet_days(list(columns.values()))
        has_clock_times = bool((columns["start"].kinds == CLOCK).any())
        self._service_day = self._add_dates(columns)
        if cells.options.timezone is not None:
            self._apply_timezone(columns, cells.options.timezone)

        is_kept = cells.bad_rows.is_kept
        self.kind = int(columns["start"].kinds[is_kept.argmax()]) if is_kept.any() else MINUTES
        for role, (kinds, _) in columns.items():
            is_mixed = (kinds != self.kind) & (np.maximum(kinds, self.kind) > CLOCK)
            cells.reject(is_mixed, self._is_mixed, role, kinds)
        self._start_kinds, self.start = columns["start"]
        if "end" in columns:
            self.end = columns["end"].microseconds
            cells.reject(self.end < self.start, self._ends_early, has_clock_times)
        else:
            self.end = self.start + self._durations()

    @property
    def zone(self) -> tzinfo:
        """The time zone in which to show the times."""
        return self.reader.zone or UTC

    def may_be_on(self, day: date | None) -> Array:
        """Mark the rows of a day, by their date column or else their start, and those of no day."""
        if day is None or self.kind <= CLOCK:
            return np.ones(len(self.start), bool)
        if self._service_day is not None:
            kinds, midnights = self._service_day
            return (kinds != LOCAL) | (midnights == parse_time(day)[1])
        zone = self.zone if self.kind == ZONED else None
        first, last = (parse_time(datetime.combine(day, t, zone))[1] for t in (time.min, time.max))
        return (self._start_kinds != self.kind) | ((first <= self.start) & (self.start <= last))

    def is_before(self, day: date | None) -> Array:
        """Mark the rows of earlier days, by their date column or else their start."""
        if day is None or self.kind <= CLOCK:
            return np.zeros(len(self.start), bool)
        if self._service_day is not None:
            return self._service_day.microseconds < parse_time(day)[1]
        zone = self.zone if self.kind == ZONED else None
        return self.start < parse_time(datetime.combine(day, time.min, zone))[1]

    def _read(self, roles: list[str], reader: times.TimeReader, unit: str = "") -> list[Times]:
        """Read some columns of times in one way, and reject the rows that hold something else."""
        cells, found = self.cells, {}
        for role in () if cells.table.as_text else roles:
            if (native := reader.of_native(cells.table.column(cells.roles[role]))) is not None:
                found[role] = native
        others = [role for role in roles if role not in found]
        columns = cells.distinct(others)
        values = [
            list(map(_as_iso_date, own)) if role.endswith("date") else own
            for role, (own, _) in zip(others, columns, strict=True)
        ]
        try:
            results = reader.of_values(
                values, [unit_in_name(cells.name(x)) or unit for x in others]
            )
        except times.AmbiguousTimeError as error:
            cell = error.args[1]
            index = next(i for i, own in enumerate(values) if cell in own)
            row = (columns[index][1] == values[index].index(cell)).argmax()
            raise cells.remarks.adopt(error, cells.lines[row]) from None
        for role, (_, codes), result in zip(others, columns, results, strict=True):
            found[role] = Times(result.kinds[codes], result.microseconds[codes])
        for role in roles:
            expected = "a time such as 485, 8:05 or 2024-03-01 08:05"
            cells.reject(found[role].kinds == UNREADABLE, cells.is_not, expected, role)
        return [found[role] for role in roles]

    def _durations(self) -> Array:
        cells = self.cells
        ((kinds, lengths),) = self._read(["duration"], times.TimeReader(None), "minutes")
        cells.reject((kinds > CLOCK) | (lengths < 0), cells.is_not, "a length of time", "duration")
        if not unit_in_name(name := cells.name("duration")) and (kinds == MINUTES).any():
            cells.remarks.warn(f"{name} is read as minutes; for seconds, call it duration_seconds")
        return lengths

    def _add_dates(self, columns: dict[str, Times]) -> Times | None:
        """Add the date columns to times that have no dates, and return each row's day."""
        cells = self.cells
        if "date" not in cells.roles or (columns["start"].kinds > CLOCK).any():
            cells.roles.pop("date", None)
            cells.roles.pop("end_date", None)
            return None
        roles: list[str] = [role for role in ("date", "end_date") if role in cells.roles]
        days, midnights = self._read(roles, self.reader), []
        for role, day in zip(roles, days, strict=True):
            cells.reject(day.kinds != LOCAL, cells.is_not, "a date", role)
            midnights.append(day.microseconds // DAY * DAY)
        for column, midnight in zip(columns.values(), (midnights[0], midnights[-1]), strict=False):
            is_clock = column.kinds <= CLOCK
            column.microseconds[is_clock] += midnight[is_clock]
            column.kinds[is_clock] = LOCAL
        return Times(days[0].kinds, midnights[0])

    def _apply_timezone(self, columns: dict[str, Times], name: str) -> None:
        self.reader.zone = times.zone_named(str(name))
        for role, (kinds, microseconds) in columns.items():
            is_local = kinds == LOCAL
            earlier, later = times.utc_offsets(microseconds * is_local, self.zone)
            self.cells.reject(is_local & (earlier != later), self._is_at_clock_change, role)
            microseconds -= earlier * is_local
            kinds[is_local] = ZONED

    def _is_at_clock_change(self, role: str, row: int) -> fleets.Fault:
        return (
            f"the {role} {self.cells.cell(role, row)} occurs twice or never in {self.zone}, since "
            f"the clocks change",
            "write it with its offset, such as +01:00",
        )

    def _is_mixed(self, role: str, kinds: Array, row: int) -> fleets.Fault:
        cell, kind = self.cells.cell(role, row), int(kinds[row])
        reason, advice = fleets.mixed_times(role, cell, KINDS[kind], KINDS[self.kind])
        if min(kind, self.kind) == LOCAL:
            advice += ", give the missing zone with " + Advice(
                "read_trips(timezone=)", "--timezone"
            )
        return reason, advice

    def _ends_early(self, has_clock_times: bool, row: int) -> fleets.Fault:
        start, end = self.cells.cell("start", row), self.cells.cell("end", row)
        return fleets.ends_before_start(start, end, "clock" if has_clock_times else "local")


def _as_iso_date(cell: object) -> str:
    """Keep a date that is written as the number 20240301 from being read as minutes."""
    return re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", str(cell))


def _count_spreadsheet_days(columns: list[Times]) -> None:
    """Among clock times, a spreadsheet gives 25:10 as ten past one on 1 January 1900."""
    if any((column.kinds == CLOCK).any() for column in columns):
        for kinds, microseconds in columns:
            is_late = (kinds == LOCAL) & (abs(microseconds - _SPREADSHEET_DAY_ZERO) < 30 * DAY)
            microseconds[is_late] -= _SPREADSHEET_DAY_ZERO
            kinds[is_late] = CLOCK
