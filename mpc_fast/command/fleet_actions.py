"""The work of `pathcover fleet`, and of `pathcover verify` for a fleet."""

import os
from types import SimpleNamespace
from typing import Any

import click

from mpc_fast.command.invocation import Invocation, Outcome
from mpc_fast.fleets import check as check_fleets
from mpc_fast.fleets import output as fleets
from mpc_fast.fleets.gtfs import read_feed
from mpc_fast.fleets.gtfs.feed_files import FeedFiles
from mpc_fast.fleets.read import as_date, trips_of_source
from mpc_fast.fleets.trips.travel import speed_for
from mpc_fast.fleets.trips.travel_file import read_travel
from mpc_fast.fleets.trips.types import TripOptions, Trips
from mpc_fast.labels.remarks import Remarks
from mpc_fast.writers.json_results import json_line
from mpc_ref.errors import CertificateError, LimitError
from mpc_ref.validation.faults import counted
from mpc_ref.validation.fleets import Rules
from mpc_ref.validation.times import as_minutes

# The flags that say how FILE is read, by their names in a JSON result, which records them.
_READING_FLAGS = {
    "date": "date",
    "route_types": "route_types",
    "columns": "trip_columns",
    "time_format": "time_format",
    "timezone": "timezone",
    "skip_bad_rows": "skip_bad_rows",
}


def fleet(call: Invocation) -> Outcome:
    """Find the smallest fleet, and write it in the format that was asked for."""
    from mpc_fast.calls.fleets import minimum_fleet

    flags = call.flags
    reading = {name: flags[flag] for name, flag in _READING_FLAGS.items()}
    trips = _read(call, reading)
    rules = _rules(call, trips, {})
    try:
        result = minimum_fleet(trips, **rules.as_fields(), cheapest=flags["cheapest"])
    except LimitError as error:
        raise LimitError(f"{flags['file']}: {error}") from None
    schedule = fleets.Schedule(trips, rules, result)
    assumptions = _assumptions(call, trips, rules, is_date_chosen=not flags["date"])
    pieces: Any
    if flags["to"] == "json":
        recorded = reading | {"date": trips.date and trips.date.isoformat()}
        recorded["encoding"] = flags["encoding"]
        pieces = [schedule.json({name: value for name, value in recorded.items() if value})]
    elif flags["to"] == "csv":
        pieces = schedule.csv_lines(call.table_style)
    elif flags["to"] == "text":
        pieces = schedule.text_lines(call.table_style)
    else:
        from mpc_fast.fleets.chart import fleet_chart

        pieces = [fleet_chart(schedule, ", ".join(assumptions), flags["to"])]
    findings = ", ".join(_findings(schedule))
    notes = "; ".join([", ".join(assumptions), f"read as {'; '.join(trips.notes)}"])
    return Outcome(pieces, f"{_name(call)}: {findings} ({notes})")


def verify_fleet(call: Invocation, document: dict[str, Any]) -> Outcome:
    """Check a stored fleet against FILE, under its own rules unless flags overrule them."""
    try:
        stored = fleets.stored_fleet(document)
    except (TypeError, ValueError, AttributeError) as error:
        raise call.sources[0].error(f"it is not a fleet as pathcover writes one: {error}") from None
    call.flags["encoding"] = call.flags.get("encoding") or stored.get("encoding")
    reading = {name: stored.get(name) for name in _READING_FLAGS}
    trips = _read(call, reading | {"date": call.flags["date"] or stored.get("date")})
    rules = _rules(call, trips, stored)
    try:
        check_fleets.verify_fleet(trips, SimpleNamespace(**stored | rules.as_fields()))
    except CertificateError as error:
        raise CertificateError(f"{call.sources[0].name}: invalid: {error}") from None
    count = len(stored["blocks"])
    verdict = f"valid and proved minimum: {counted(count, 'vehicle')}"
    if stored.get("cost") is not None:
        verdict += ", with the least empty driving"
    line = (
        json_line("verify", valid=True, vehicles=count)
        if call.flags["to"] == "json"
        else verdict + "\n"
    )
    assumptions = ", ".join(_assumptions(call, trips, rules, is_date_chosen=False))
    return Outcome(
        [line], f"{_name(call)}: {counted(len(trips), 'trip')}, verified ({assumptions})"
    )


def _name(call: Invocation) -> str:
    return "<stdin>" if call.flags["file"] == "-" else call.flags["file"]


def _read(call: Invocation, reading: dict[str, Any]) -> Trips:
    given = {name: value for name, value in reading.items() if value}
    options = TripOptions(**given)._replace(date=as_date(reading["date"]))
    if call.flags["travel"] is not None and call.flags["speed"] is not None:
        raise click.UsageError("--travel and --speed both set the driving times; give only one")
    if not os.path.isdir(call.flags["file"]):
        return trips_of_source(call.open("file"), options)
    remarks = Remarks(call.flags["file"])
    trips = read_feed(FeedFiles.of_folder(remarks, call.flags["encoding"]), options)
    call.warnings += remarks.warnings
    return trips


def _rules(call: Invocation, trips: Trips, stored: dict[str, Any]) -> Rules:
    """Return the rules that the flags give, and for the rest those that a stored result has."""
    flags = call.flags
    turnaround, max_wait = (
        stored.get(name) if flags[name] is None else flags[name]
        for name in ("turnaround", "max_wait")
    )
    travel, speed = stored.get("travel"), stored.get("speed")
    if flags["travel"] is not None:
        travel, speed = read_travel(call.open("travel"), trips), None
    elif flags["speed"] is not None:
        travel, speed = None, flags["speed"]
    rules = Rules.checked(turnaround or 0, max_wait, travel, speed)
    return rules._replace(speed=speed_for(trips, rules))


def _assumptions(
    call: Invocation, trips: Trips, rules: Rules, *, is_date_chosen: bool
) -> list[str]:
    parts = []
    if trips.date is not None:
        parts.append(f"{trips.date:%A} {trips.date}")
        if is_date_chosen:
            parts.append("the day with the most trips")
    if types := call.flags.get("route_types"):
        parts.append(f"route type {' and '.join(types)}")
    parts.append(f"turnaround {as_minutes(rules.turnaround):g} min")
    if rules.max_wait is not None:
        parts.append(f"longest wait {as_minutes(rules.max_wait):g} min")
    if rules.travel is not None:
        parts.append(f"travel times of {call.flags['travel'] or 'the result'}")
    elif rules.speed:
        parts.append(f"speed {rules.speed:g} km/h")
    elif trips.places is None:
        parts.append("no places, so no speed")
    elif call.flags["speed"] is None and (trips.points or trips.places).coordinates is None:
        parts.append("speed 0: no empty driving without coordinates or --travel")
    else:
        parts.append("speed 0: no empty driving")
    return parts


def _findings(schedule: fleets.Schedule) -> list[str]:
    trips, result = schedule.trips, schedule.fleet
    parts = [counted(len(trips), "trip"), counted(result.vehicles, "vehicle")]
    if (driven := int(schedule.drives.sum())) or result.cost is not None:
        minutes = f"{round(as_minutes(driven), 1):,}".removesuffix(".0")
        parts.append(f"{minutes} min of empty driving{' (the least)' * (result.cost is not None)}")
    if len(trips):
        time = schedule.tight_time()
        under_way = int(
            ((trips.start <= time) & ((time < trips.end) | (trips.start == time))).sum()
        )
        parts.append(
            f"tight at {trips.time_text(time)} with {counted(under_way, 'trip')} under way"
        )
    if trips.own_blocks is not None and (names := set(trips.own_blocks.tolist()) - {""}):
        owner = "feed" if "GTFS" in trips.notes else "table"
        own = f"the {owner} itself has {counted(len(names), 'block')}"
        without = int((trips.own_blocks == "").sum())
        parts.append(f"{own} and {counted(without, 'trip')} in none" if without else own)
    return parts
