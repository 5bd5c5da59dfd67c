"""The work of `pathcover fleet`, and of `pathcover verify` for a fleet."""

import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import click

from mpc_fast.command.invocation import Invocation, Outcome
from mpc_fast.fleets import check as check_fleets
from mpc_fast.fleets import output as fleets
from mpc_fast.fleets import summary
from mpc_fast.fleets.gtfs.feed_files import USED
from mpc_fast.fleets.read import read_input, trip_options
from mpc_fast.fleets.trips.travel import speed_for
from mpc_fast.fleets.trips.travel_file import read_travel
from mpc_fast.fleets.trips.types import FeedSource, TripOptions, Trips
from mpc_fast.writers.json_results import json_line
from mpc_ref.errors import CertificateError, LimitError
from mpc_ref.validation.faults import counted
from mpc_ref.validation.fleets import Rules


def fleet(
    call: Invocation,
    *,
    cheapest: bool,
    route_types: tuple[str, ...],
    trip_columns: dict[str, str] | None,
    time_format: str | None,
    timezone: str | None,
    skip_bad_rows: bool,
) -> Outcome:
    """Find the smallest fleet, and write it in the format that was asked for."""
    from mpc_fast.fleets.call import fleet_under

    flags = call.flags
    reading = {  # How FILE is read. A JSON result records it under these names.
        "date": flags.date,
        "route_types": route_types,
        "columns": trip_columns,
        "time_format": time_format,
        "timezone": timezone,
        "skip_bad_rows": skip_bad_rows,
        "where": flags.where,
        "by": flags.by,
    }
    if flags.to == "zip" and flags.out is None and sys.stdout.isatty():
        raise click.UsageError("name the new feed's file, as in -o blocks.zip")
    _check_feed_is_not_overwritten(flags.file, flags.out)
    options = trip_options(**reading)
    trips = _read(call, options)
    if flags.to == "zip" and not trips.is_feed:
        raise click.UsageError("only a GTFS feed can be written as a zip file; use --to csv")
    rules = _rules(call, trips, {"links": trips.links})
    try:
        result = fleet_under(trips, rules, cheapest=cheapest)
    except LimitError as error:
        raise LimitError(f"{flags.file}: {error.args[0]}", advice=error.advice) from None
    schedule = fleets.Schedule(trips, rules, result)
    assumptions = summary.assumptions(trips, rules, options, call.flags.speed, call.flags.travel)
    if flags.speed is None and flags.travel is None:
        call.warnings += summary.rail_warnings(schedule)
    pieces: Any
    if flags.to == "json":
        recorded = reading | {"date": trips.date and trips.date.isoformat()}
        recorded["encoding"] = flags.encoding
        pieces = [schedule.json({name: value for name, value in recorded.items() if value})]
    elif flags.to == "csv":
        pieces = schedule.csv_lines(call.table_style)
        if trips.feed is not None:
            call.warnings.append(_why_not_trips_txt(trips.feed))
    elif flags.to == "zip":
        from mpc_fast.fleets.gtfs.write import feed_with_blocks

        archive, warnings = feed_with_blocks(trips, schedule.block_numbers())
        pieces = [archive]
        call.warnings += warnings
    elif flags.to == "text":
        pieces = schedule.text_lines(call.table_style)
    else:
        from mpc_fast.fleets.chart import fleet_chart

        pieces = [fleet_chart(schedule, assumptions, flags.to)]
    notes = f"{assumptions}; read as {'; '.join(trips.notes)}"
    return Outcome(pieces, f"{_name(call)}: {summary.findings(schedule)} ({notes})")


def verify_fleet(call: Invocation, document: dict[str, Any]) -> Outcome:
    """Check a stored fleet against FILE, under its own rules unless flags overrule them."""
    try:
        stored = fleets.stored_fleet(document)
    except (TypeError, ValueError, AttributeError) as error:
        raise call.sources[0].error(f"it is not a fleet as pathcover writes one: {error}") from None
    call.flags = call.flags._replace(encoding=call.flags.encoding or stored.get("encoding"))
    reading = {name: stored.get(name) for name in TripOptions._fields}
    for name in ("date", "where", "by"):
        reading[name] = getattr(call.flags, name) or reading[name]
    options = trip_options(**reading)
    trips = _read(call, options)
    if stored.get("links"):  # Like the groups, they are read again, so a change is noticed.
        stored["links"] = trips.links
    elif trips.links:  # Earlier releases did not read links, and their results stay valid.
        call.warnings.append(
            f"{call.sources[0].name} was made without the feed's "
            f"{counted(len(trips.links), 'pair')} of linked trips, and is checked without them; "
            f"solve again to keep them on one vehicle"
        )
    rules = _rules(call, trips, stored)
    try:
        check_fleets.verify_fleet(trips, SimpleNamespace(**stored | rules.as_fields()))
        if not call.flags.by:
            _check_vehicles_by_group(stored, rules)
    except CertificateError as error:
        raise CertificateError(f"{call.sources[0].name}: invalid: {error}") from None
    count = len(stored["blocks"])
    verdict = f"valid and proved minimum: {counted(count, 'vehicle')}"
    if stored.get("cost") is not None:
        verdict += ", with the least empty driving"
    line = (
        json_line("verify", valid=True, vehicles=count)
        if call.flags.to == "json"
        else verdict + "\n"
    )
    assumptions = summary.assumptions(trips, rules, options, call.flags.speed, call.flags.travel)
    return Outcome(
        [line], f"{_name(call)}: {counted(len(trips), 'trip')}, verified ({assumptions})"
    )


def _check_vehicles_by_group(stored: dict[str, Any], rules: Rules) -> None:
    """Compare the figures of the groups with the blocks, which have been verified."""
    if (claimed := stored.get("vehicles_by_group")) is None or rules.groups is None:
        return
    actual = Counter(rules.groups[block[-1]] for block in stored["blocks"])
    for group in (*actual, *claimed):
        if actual[group] != claimed.get(group, 0):
            raise CertificateError(
                f"the group {group!r} has {counted(actual[group], 'block')}, but the fleet gives "
                f"its vehicles as {claimed.get(group, 0):g}"
            )


def _check_feed_is_not_overwritten(feed: str, out: str | None) -> None:
    """Refuse to put the output in the place of a file that is read from a feed's folder."""
    target = Path(out or "").resolve()
    if target.name.lower() in USED and target.is_file() and Path(feed).resolve() in target.parents:
        raise click.UsageError(
            f"{out} is a file of the feed, and the output cannot replace it; "
            f"-o blocks.zip writes the whole feed with the new blocks"
        )


def _why_not_trips_txt(feed: FeedSource) -> str:
    ids = ", and its departures have ids that no stop time has" * bool(feed.is_departure.any())
    return (
        f"this table cannot replace trips.txt: it has only the trips that were solved, of one "
        f"day{ids}; -o blocks.zip writes the whole feed with the new blocks"
    )


def _name(call: Invocation) -> str:
    return "<stdin>" if call.flags.file == "-" else call.flags.file


def _read(call: Invocation, options: TripOptions) -> Trips:
    if call.flags.travel is not None and call.flags.speed is not None:
        raise click.UsageError("--travel and --speed both set the driving times; give only one")
    path, encoding = call.flags.file, call.flags.encoding
    trips, remarks = read_input(path, lambda: call.open(path, encoding), options, encoding)
    if remarks not in call.sources:  # A folder is not one of the files that the call has opened.
        call.warnings += remarks.warnings
    return trips


def _rules(call: Invocation, trips: Trips, stored: dict[str, Any]) -> Rules:
    """Return the rules that the flags give, and for the rest those that a stored result has."""
    flags = call.flags
    turnaround = stored.get("turnaround") if flags.turnaround is None else flags.turnaround
    max_wait = stored.get("max_wait") if flags.max_wait is None else flags.max_wait
    travel, speed = stored.get("travel"), stored.get("speed")
    if flags.travel is not None:
        travel, speed = read_travel(call.open(flags.travel), trips), None
    elif flags.speed is not None:
        travel, speed = None, flags.speed
    groups = stored.get("groups") if trips.groups is None else trips.groups
    rules = Rules.checked(turnaround or 0, max_wait, travel, speed, groups, stored.get("links"))
    return rules._replace(speed=speed_for(trips, rules))
