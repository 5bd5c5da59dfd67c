"""The days on which the services of a GTFS feed run, by calendar.txt and calendar_dates.txt."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date

import numpy as np

from mpc_fast.fleets.gtfs.feed_files import FeedFiles, FeedTable
from mpc_fast.graph.arrays import Array, sum_by

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_A_DATE = "a date such as 20140606"


class ServiceDays:
    """Weekly patterns and their exceptions. Days are numbered as by `date.toordinal`."""

    def __init__(self, files: FeedFiles, services: Sequence[str]) -> None:
        # For each service, its first day, its last day and its weekdays, with 0 for Monday.
        self.weekly: dict[str, set[tuple[int, int, tuple[int, ...]]]] = {}
        self.exceptions: dict[tuple[str, int], bool] = {}  # Whether the service runs on that day.
        columns = f"service_id start_date end_date {' '.join(WEEKDAYS)}"
        if table := files.table("calendar.txt", columns):
            first, last = (
                table.numbers(name, _day, _A_DATE) for name in ("start_date", "end_date")
            )
            flags = [
                table.numbers(name, {"": 0, "0": 0, "1": 1}.get, "0 or 1") for name in WEEKDAYS
            ]
            for row, service in enumerate(table["service_id"].texts().tolist()):
                weekdays = tuple(weekday for weekday in range(7) if flags[weekday][row])
                pattern = int(first[row]), int(last[row]), weekdays
                self.weekly.setdefault(service, set()).add(pattern)
        if table := files.table("calendar_dates.txt", "service_id date exception_type"):
            days = table.numbers("date", _day, _A_DATE).tolist()
            is_added = table.numbers("exception_type", {"1": 1, "2": 0}.get, "1 or 2") == 1
            known = dict.fromkeys([*self.weekly, *filter(None, services)], 0)
            is_unknown = ~is_added & (table["service_id"].looked_up(known) < 0)
            table.warn_of_unknown_ids("service_id", is_unknown, "calendar.txt or trips.txt")
            keys = zip(table["service_id"].texts().tolist(), days, strict=True)
            self.exceptions = dict(zip(keys, is_added.tolist(), strict=True))

    def runs(self, service: str, day: int) -> bool:
        """Tell whether a service runs on a day."""
        return self.exceptions.get((service, day), self._runs_weekly(service, day))

    def trips_by_day(self, trips_of: Mapping[str, int]) -> tuple[int, Array]:
        """Given each service's number of trips, return a first day and the trips of each day."""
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
        for (service, day), runs in self.exceptions.items():
            change = runs - self._runs_weekly(service, day)
            counts[day - first_day] += change * trips_of.get(service, 0)
        return first_day, counts

    def _runs_weekly(self, service: str, day: int) -> bool:
        patterns = self.weekly.get(service, ())
        return any(first <= day <= last and _weekday(day) in days for first, last, days in patterns)


def _weekday(day: int) -> int:
    return (day - 1) % 7


def _day(text: str) -> int | None:
    with suppress(ValueError):
        return date.fromisoformat(text).toordinal()
    return None


def choose_day(
    files: FeedFiles, table: FeedTable, runs: Array, day: date | None
) -> tuple[date, Array]:
    """Return the given day or else the busiest, and mark the trips whose service runs on it.

    `runs` has for each row of trips.txt the number of times that it counts.
    """
    services, service_of = table["service_id"]
    days = ServiceDays(files, services)
    known = dict.fromkeys([*days.weekly, *(service for service, _ in days.exceptions)], 0)
    is_unknown = table["service_id"].looked_up(known) < 0
    table.warn_of_unknown_ids("service_id", is_unknown, "calendar.txt or calendar_dates.txt")
    trips_of = dict(zip(services, sum_by(service_of, runs, len(services)).tolist(), strict=True))
    first_day, counts = days.trips_by_day(trips_of)
    if not len(served := first_day + np.flatnonzero(counts > 0)):
        raise files.remarks.error("no trip runs on any day; check its calendars and stop times")
    busiest = date.fromordinal(first_day + int(counts.argmax()))
    day = day or busiest
    is_on_day = np.array([days.runs(service, day.toordinal()) for service in services])[service_of]
    if not runs[is_on_day].any():
        first, last = (date.fromordinal(int(each)) for each in served[[0, -1]])
        raise files.remarks.error(
            f"there is no service on {day}; the feed runs from {first} to {last}, "
            f"and has the most trips on {busiest}"
        )
    return day, is_on_day
