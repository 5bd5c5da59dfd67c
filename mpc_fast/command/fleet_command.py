"""The help and flags of `pathcover fleet`."""

import re

import click

from mpc_fast.command.flags import Family, combined, encoding_option, output_options

subcommands = Family("mpc_fast.command.fleet_actions")

_MINUTES_IN = {"": 1, "m": 1, "min": 1, "s": 1 / 60, "h": 60}
_POSITIONAL_ROLES = ("id", "start", "end", "origin", "destination")


def _minutes(_: click.Context, __: click.Parameter, value: str | None) -> float | None:
    if value is None:
        return None
    if not (found := re.fullmatch(r"(\d+(?:\.\d*)?|\.\d+) ?(|m|min|s|h)", value)):
        raise click.BadParameter("give minutes, 0 or more, or a time such as 90s or 1.5h")
    return float(found[1]) * _MINUTES_IN[found[2]]


def _date(_: click.Context, __: click.Parameter, value: str | None) -> str | None:
    from datetime import date

    try:
        return value and date.fromisoformat(value).isoformat()
    except ValueError:
        raise click.BadParameter("write the date as 2014-06-06") from None


def _roles(_: click.Context, __: click.Parameter, value: str | None) -> dict[str, str] | None:
    if value is None:
        return None
    parts = [part.strip() for part in value.split(",")]
    if all("=" in part for part in parts):
        return dict(part.split("=", 1) for part in parts)
    if len(parts) not in (3, 5):
        raise click.BadParameter(
            "give pairs such as start=Abfahrt,end=Ankunft, or ID,START,END[,ORIGIN,DESTINATION]"
        )
    return dict(zip(_POSITIONAL_ROLES, parts, strict=False))


def _conditions(
    _: click.Context, __: click.Parameter, given: tuple[str, ...]
) -> dict[str, list[str]] | None:
    values_of: dict[str, list[str]] = {}
    for name, equals, value in (each.partition("=") for each in given):
        if not equals or not name.strip():
            raise click.BadParameter("give a column and a value, such as agency_id=A")
        values_of.setdefault(name.strip(), []).append(value.strip())
    return values_of or None


# `pathcover verify` takes these too, to overrule what a result records.
fleet_options = combined(
    click.option(
        "--date",
        metavar="YYYY-MM-DD",
        callback=_date,
        help="The day whose trips are run.  [default: a feed's day with the most trips]",
    ),
    click.option(
        "--where",
        metavar="COLUMN=VALUE",
        multiple=True,
        callback=_conditions,
        help="Keep only the trips with this value; in a feed, by a column of trips.txt or "
        "routes.txt. Can be repeated, and values for one column are alternatives.",
    ),
    click.option(
        "--by",
        metavar="COLUMN",
        multiple=True,
        help="Give each value of this column, such as route_id or agency_id, a fleet of its own. "
        "Can be repeated.",
    ),
    click.option(
        "--turnaround",
        metavar="MINUTES",
        callback=_minutes,
        help="The time that a vehicle needs after each trip.  [default: 0]",
    ),
    click.option(
        "--max-wait",
        metavar="MINUTES",
        callback=_minutes,
        help="The longest time between two trips of a vehicle.  [default: no limit]",
    ),
    click.option(
        "--travel",
        metavar="TABLE",
        help="A file with the minutes of empty driving: rows of an origin, a destination and "
        "minutes, or a square table. Where an entry is missing, a vehicle cannot drive.",
    ),
    click.option(
        "--speed",
        type=click.FloatRange(0),
        metavar="KM/H",
        help="The speed of empty driving along the great circle; 0 forbids it.  "
        "[default: 25 where places have coordinates]",
    ),
)


@subcommands.subcommand(
    "The fewest vehicles that run a timetable.",
    "pathcover fleet gtfs.zip --date 2014-06-06 --turnaround 5",
    "pathcover fleet gtfs.zip --cheapest -o blocks.svg",
    "pathcover fleet gtfs.zip --where agency_id=A --by route_id -o blocks.zip",
    "pathcover fleet trips.csv --travel minutes.csv --max-wait 60 --to csv",
)
@click.argument("file")
@fleet_options
@click.option(
    "--cheapest",
    is_flag=True,
    help="Among the smallest fleets, choose one with the least empty driving.",
)
@click.option(
    "--route-type",
    "route_types",
    metavar="TYPE",
    multiple=True,
    help="Keep only a feed's routes of this type, such as 3 or bus. Can be repeated.",
)
@click.option(
    "--columns",
    "trip_columns",
    metavar="ROLE=NAME,...",
    callback=_roles,
    help="The columns of a table that lack the usual names. The roles are id, start, end, "
    "duration, date, origin, destination, origin_lat, origin_lon and so on.",
)
@click.option(
    "--time-format",
    metavar="FORMAT",
    help="How to read a table's times: minutes, seconds, milliseconds, hours, days, hhmm, hh.mm, "
    "day-first, month-first, or a pattern such as '%d/%m/%Y %H:%M'.",
)
@click.option(
    "--timezone",
    metavar="ZONE",
    help="The time zone of a table's datetimes that have none, such as America/New_York.",
)
@click.option(
    "--skip-bad-rows",
    is_flag=True,
    help="Leave out faulty trips, such as those that end before they start, with a warning.",
)
@encoding_option
@output_options("text", "json", "csv", "zip", "svg", "png", "pdf")
def fleet() -> None:
    """Print the fewest vehicles that run every trip of a timetable.

    FILE is a GTFS feed, as a zip file or a folder, or a table with the start and end of each trip
    and perhaps its origin and destination. Each line of the output has the trips of one vehicle,
    in order. CSV gives each trip's row with its block_id, and a picture shows the vehicles' days.
    A zip file is the whole feed, with the new blocks.
    """
