"""Read a file of travel times: rows of an origin, a destination and minutes, or a square table."""

import re
from typing import Any

import numpy as np

from mpc_fast.fleets.trips.columns import find_roles, plain_name, unit_in_name
from mpc_fast.fleets.trips.selection import warn_of_similar
from mpc_fast.fleets.trips.times import NUMBER_UNITS
from mpc_fast.fleets.trips.types import Trips, as_number
from mpc_fast.readers.named_columns import read_rows
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.columns import Columns, text_of
from mpc_ref.validation.faults import counted
from mpc_ref.validation.times import LONGEST, MINUTE, PAST_THE_LIMIT, parse_clock

_NO_WAY = re.compile(r"|-+|inf(inity)?|∞|nan?|n/a|null|none", re.IGNORECASE)
_TIME_NAME = re.compile(".*(time|duration|deadhead|travel|min(ute)?s?|sec(ond)?s?|hours?).*")


def read_travel(source: Source, trips: Trips) -> dict[tuple[str, str], float]:
    """Return the minutes of the moves that a file allows between the places of some trips."""
    table, lines = read_rows(source, lambda row: len(row) >= 3)
    if len(table.header) < 3:
        raise source.error("each row must have an origin, a destination and the minutes between")
    columns = [list(map(text_of, table.values(i))) for i in range(len(table.header))]
    rows = list(zip(lines.tolist(), zip(*columns, strict=True), strict=True))
    places = [] if trips.places is None else trips.places.labels.tolist()
    entries, unit, is_square = _entries(source, table, rows, places)
    minutes_of: dict[tuple[str, str], float] = {}
    for line, origin, destination, cell in entries:
        if not origin or not destination:
            raise source.error("a place is missing; give an origin and a destination", line)
        minutes = _minutes(source, line, cell, unit)
        if minutes_of.setdefault((origin, destination), minutes) != minutes:
            reason = f"{origin!r} to {destination!r} has two different times; keep only one"
            raise source.error(reason, line)
    if trips.places is None:
        return minutes_of
    named = dict.fromkeys(place for pair in minutes_of for place in pair)
    warn_of_similar(source, [*places, *named], "places")
    if unknown := [number for number, place in enumerate(places) if place not in named]:
        reason = f"the place {places[unknown[0]]!r} is unknown: {source.name} does not have it"
        error = trips.error(trips.places.first_trip_at(unknown[0]), reason)
        if is_square or (named and len(unknown) == len(places)):
            raise error
        count = counted(len(unknown), "such place")
        source.warnings.append(f"{error}, so no vehicle drives empty to or from it ({count})")
    used = set(places)
    moves = {(p, q): each for (p, q), each in minutes_of.items() if p != q and each < np.inf}
    return {pair: each for pair, each in moves.items() if used.issuperset(pair)}


def _entries(
    source: Source, table: Columns, rows: list[tuple[int, Any]], places: list[str]
) -> tuple[list[tuple[int, str, str, str]], str | None, bool]:
    """Return each time with its line and places, their unit, and whether the table is square."""
    header = table.header
    all_rows = [(1, header), *rows]
    if len(all_rows) == len(header) and all(
        as_number(row[p]) == 0 for p, (_, row) in enumerate(all_rows)
    ):  # A square table with no labels, whose places are numbered from 0.
        entries = [
            (line, str(p), str(q), cell)
            for p, (line, row) in enumerate(all_rows)
            for q, cell in enumerate(row)
        ]
        return entries, None, True
    is_entry = len(header) == 3 and _is_time(header[2])
    origins = [row[0] for _, row in rows]
    # In a pivot table, a place may have only a row or only a column.
    is_mostly_places = 2 * len({*origins, *places} & set(header[1:])) > len(header[1:])
    if sorted(header[1:]) == sorted(origins) or (rows and is_mostly_places and not is_entry):
        entries = [
            (line, row[0], place, cell)
            for line, row in rows
            for place, cell in zip(header[1:], row[1:], strict=True)
        ]
        return entries, unit_in_name(header[0]), True
    if _is_time(header[2]):  # There is no header.
        rows, header = all_rows, [""] * len(header)
    roles = find_roles(header)
    ends = (
        (roles["origin"], roles["destination"])
        if {"origin", "destination"} <= set(roles)
        else (0, 1)
    )
    others = [column for column in range(len(header)) if column not in ends]
    if others[1:]:
        others = [column for column in others if _TIME_NAME.fullmatch(plain_name(header[column]))]
    if len(others) != 1:
        raise source.error(
            "its columns are unclear; give it the header origin, destination, minutes, or make it "
            "a square table with the same places in its first row and its first column"
        )
    entries = [(line, row[ends[0]], row[ends[1]], row[others[0]]) for line, row in rows]
    return entries, unit_in_name(header[others[0]]), False


def _is_time(cell: str) -> bool:
    return bool(_NO_WAY.fullmatch(cell)) or _as_minutes(cell, None) >= 0


def _as_minutes(cell: str, unit: str | None) -> float:
    if (clock := parse_clock(cell)) is not None:
        return clock / MINUTE
    return as_number(cell) * NUMBER_UNITS.get(unit or "", MINUTE) / MINUTE


def _minutes(source: Source, line: int, cell: str, unit: str | None) -> float:
    if _NO_WAY.fullmatch(cell):
        return np.inf
    if (minutes := _as_minutes(cell, unit)) >= LONGEST // MINUTE:
        raise source.error(f"{cell!r} is {PAST_THE_LIMIT}; write inf for no way", line)
    if not minutes >= 0:
        raise source.error(f"{cell!r} is not a travel time; give minutes, or inf for no way", line)
    return int(minutes) if minutes.is_integer() else minutes
