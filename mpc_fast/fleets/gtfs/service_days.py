"""The days on which the services of a GTFS feed run, by calendar.txt and calendar_dates.txt."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

import numpy as np

from mpc_fast.fleets.gtfs.feed_files import INVALID, FeedFiles, FeedTable, Parser
from mpc_fast.fleets.trips.bad_rows import BadRows
from mpc_fast.graph.arrays import Array, sum_by
from mpc_ref.errors import Advice

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _day(text: str) -> int | None:
    with suppress(ValueError):
        return date.fromisoformat(text).toordinal()
    return None


# How to parse each kind of cell, and what it must be.
_DATE: tuple[Parser, str] = _day, "a date such as 20140606"
_FLAG: tuple[Parser, str] = {"": 0, "0": 0, "1": 1}.get, "0 or 1"
_IS_ADDED: tuple[Parser, str] = {"1": 1, "2": 0}.get, "1 or 2"


class ServiceDays:
    """Weekly patterns and their exceptions. Days are numbered as by `date.toordinal`."""

    def __init__(self, files: FeedFiles, trips: FeedTable, may_skip: bool) -> None:
        self.remarks, self.services = files.remarks, trips["service_id"]
        # For each service, its first day, its last day and its weekdays, with 0 for Monday.
        self.weekly: dict[str, set[tuple[int, int, tuple[int, ...]]]] = {}
        self.exceptions: dict[tuple[str, int], bool] = {}  # Whether the service runs on that day.
        parsers = dict.fromkeys(("start_date", "end_date"), _DATE) | dict.fromkeys(WEEKDAYS, _FLAG)
        if table := files.table("calendar.txt", f"service_id {' '.join(parsers)}"):
            for service, first, last, *flags in self._rows(table, parsers, may_skip):
                weekdays = tuple(weekday for weekday in range(7) if flags[weekday])
                self.weekly.setdefault(service, set()).add((first, last, weekdays))
        if table := files.table("calendar_dates.txt", "service_id date exception_type"):
            rows = self._rows(table, {"date": _DATE, "exception_type": _IS_ADDED}, may_skip)
            self.exceptions = {(service, day): bool(is_added) for service, day, is_added in rows}
            known = dict.fromkeys([*self.weekly, *filter(None, self.services.values)], 0)
            is_unknown = table["service_id"].looked_up(known) < 0
            is_unknown &= table["exception_type"].looked_up({"2": 0}) == 0
            table.warn_of_unknown_ids("service_id", is_unknown, "calendar.txt or trips.txt")
        known = dict.fromkeys([*self.weekly, *(service for service, _ in self.exceptions)], 0)
        is_unknown = self.services.looked_up(known) < 0
        trips.warn_of_unknown_ids("service_id", is_unknown, "calendar.txt or calendar_dates.txt")

    def is_running(self, day: int) -> Array:
        """Mark the rows of trips.txt whose service runs on a day."""
        runs = [
            self.exceptions.get((service, day), self._runs_weekly(service, day))
            for service in self.services.values
        ]
        return np.array(runs)[self.services.codes]

    def choose(self, runs: Array, is_wanted: Array, day: date | None) -> date:
        """Return the given day, or else the one with the most wanted trips.

        `runs` has for each row of trips.txt the number of times that it is run in a day.
        """
        first_day, counts = self._trips_by_day(runs * is_wanted)
        whose = "" if is_wanted.all() else " of the chosen trips"
        if not len(served := first_day + np.flatnonzero(counts > 0)):
            reason = f"there is no service{whose} on any day; check the calendars and stop times"
            raise self.remarks.error(reason)
        overall = int((self._trips_by_day(runs)[1] if whose else counts).argmax())
        best = overall if counts[overall] == counts.max() else int(counts.argmax())
        busiest = date.fromordinal(first_day + best)
        if day is None and best != overall:
            self.remarks.warn(
                f"the chosen trips are solved for {busiest}, when the most of them run, although "
                f"the whole feed has the most trips on {date.fromordinal(first_day + overall)}",
                advice="set the day with " + Advice("read_trips(date=)", "--date"),
            )
        if day is not None and day.toordinal() not in served:
            first, last = (date.fromordinal(int(each)) for each in served[[0, -1]])
            raise self.remarks.error(
                f"there is no service{whose} on {day}; the feed runs{' them' * bool(whose)} from "
                f"{first} to {last}, and has the most trips on {busiest}"
            )
        return day or busiest

    def count_others(self, day: date, runs: Array) -> int:
        """Count the days that have some of a day's trips, but not exactly the same ones."""
        own = runs * self.is_running(day.toordinal())
        shared, others = (self._trips_by_day(each)[1] for each in (own, runs - own))
        return int(((shared > 0) & ((shared < own.sum()) | (others > 0))).sum())

    def _rows(
        self, table: FeedTable, parsers: dict[str, tuple[Parser, str]], may_skip: bool
    ) -> Iterator[Any]:
        """Return the service and the parsed cells of each row."""
        bad_rows, columns = BadRows(len(table), may_skip, "row"), [table["service_id"].texts()]
        for name, (parse, expected) in parsers.items():
            columns.append(table.parsed(name, parse))
            bad_rows.reject(columns[-1] == INVALID, partial(table.is_not, expected, name))
        bad_rows.warn(self.remarks)
        return zip(*(column[bad_rows.is_kept].tolist() for column in columns), strict=True)

    def _trips_by_day(self, runs: Array) -> tuple[int, Array]:
        """Given the runs of each row of trips.txt, return a first day and the trips of each day."""
        services, service_of = self.services
        trips_of = dict(
            zip(services, sum_by(service_of, runs, len(services)).tolist(), strict=True)
        )
        bounds = [day for own in self.weekly.values() for *days, _ in own for day in days]
        bounds += [day for _, day in self.exceptions]
        first_day = min(bounds, default=1)
        changes = np.zeros(((max(bounds, default=1) - first_day) // 7 + 3, 7), np.int64)
        for service, patterns in self.weekly.items():
            for first, last, weekdays in patterns:
                for weekday in weekdays if first <= last else ():
                    for day, sign in ((first, 1), (last + 1, -1)):
                        on_weekday = day + (weekday - _weekday(day)) % 7
                        changes.flat[on_weekday - first_day] += sign * trips_of.get(service, 0)
        counts = changes.cumsum(axis=0).ravel()
        for (service, day), is_added in self.exceptions.items():
            change = is_added - self._runs_weekly(service, day)
            counts[day - first_day] += change * trips_of.get(service, 0)
        return first_day, counts

    def _runs_weekly(self, service: str, day: int) -> bool:
        patterns = self.weekly.get(service, ())
        return any(first <= day <= last and _weekday(day) in days for first, last, days in patterns)


def _weekday(day: int) -> int:
    return (day - 1) % 7
