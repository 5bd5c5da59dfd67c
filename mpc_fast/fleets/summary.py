"""What the command says about a fleet, and the warning that depends on its blocks."""

import numpy as np

from mpc_fast.fleets.output import Schedule
from mpc_fast.fleets.trips.types import TripOptions, Trips
from mpc_fast.labels import number_labels
from mpc_fast.labels.remarks import Remarks
from mpc_ref.errors import Advice
from mpc_ref.validation.faults import counted
from mpc_ref.validation.fleets import DEFAULT_SPEED, Rules
from mpc_ref.validation.times import SECOND, as_minutes

MAX_LISTED_GROUPS = 300
PLATFORM_CHANGE = 30 * SECOND  # An empty move that takes no longer stays within a station.


def findings(schedule: Schedule) -> str:
    """Say how large the fleet is, and when it is all needed."""
    trips, fleet = schedule.trips, schedule.fleet
    parts = [counted(len(trips), "trip"), counted(fleet.vehicles, "vehicle")]
    if vehicles_of := schedule.vehicles_of_groups():
        listed = [f"{group or 'blank'}: {count:,}" for group, count in sorted(vehicles_of.items())]
        if (hidden := len(listed) - MAX_LISTED_GROUPS) > 0:
            listed[MAX_LISTED_GROUPS:] = [f"and {hidden:,} more, which --to json gives"]
        parts[-1] += f" in {counted(len(vehicles_of), 'group')} ({', '.join(listed)})"
    if (driven := int(schedule.drives.sum())) or fleet.cost is not None:
        minutes = f"{round(as_minutes(driven), 1):,}".removesuffix(".0")
        remark = "--cheapest finds the least" if fleet.cost is None else "the least"
        parts.append(f"{minutes} min of empty driving ({remark})")
    if len(trips):
        time = schedule.tight_time()
        is_under_way = (trips.start <= time) & ((time < trips.end) | (trips.start == time))
        under_way = counted(int(is_under_way.sum()), "trip")
        parts.append(f"tight at {trips.time_text(time)} with {under_way} under way")
    return ", ".join(parts + _own_blocks(trips))


def _own_blocks(trips: Trips) -> list[str]:
    """Describe the input's own blocks.

    Their number overstates its vehicles, since a bus that rests at the depot at midday has two
    blocks. So this also counts those that are out at once, from first departure to last arrival.
    """
    if trips.own_blocks is None or not (has_block := trips.own_blocks != "").any():
        return []
    names, block_of = number_labels(trips.own_blocks[has_block].tolist())
    start, end = trips.start[has_block], trips.end[has_block]
    leaves, returns = np.full(names.n, start.max()), np.full(names.n, end.min())
    np.minimum.at(leaves, block_of, start)
    np.maximum.at(returns, block_of, np.maximum(end, start + 1))
    leaves.sort()
    returns.sort()
    at_once = (leaves.searchsorted(leaves, "right") - returns.searchsorted(leaves, "right")).max()
    owner = "feed" if trips.is_feed else "table"
    parts = [f"the {owner} itself has {counted(names.n, 'block')}"]
    parts.append(f"at most {at_once:,} of them out at once")
    if without := int((~has_block).sum()):
        parts.append(f"and {counted(without, 'trip')} in no block")
    return parts


def rail_warnings(schedule: Schedule) -> list[str]:
    """Warn if rail vehicles drive empty, given that they do so at the default speed."""
    trips, order = schedule.trips, schedule.blocks.values
    remarks = Remarks((trips.path or "").removesuffix("/trips.txt"))
    if trips.is_on_rails is not None:
        driven = np.flatnonzero(schedule.drives > PLATFORM_CHANGE)
        is_rail = trips.is_on_rails[order[driven]] | trips.is_on_rails[order[driven - 1]]
        if count := int(is_rail.sum()):
            remarks.warn(
                f"rail vehicles make {counted(count, 'empty move')} across country, in a straight "
                f"line at a bus's speed of {DEFAULT_SPEED} km/h",
                advice="forbid that with "
                + Advice("speed=0", "--speed 0")
                + ", or give the times along the tracks with "
                + Advice("travel=", "--travel"),
            )
    return remarks.warnings


def assumptions(
    trips: Trips, rules: Rules, options: TripOptions, speed: float | None, travel_file: str | None
) -> str:
    """Say which trips were taken and under which rules. The last two are the flags given."""
    parts = []
    if trips.date is not None:
        parts.append(f"{trips.date:%A} {trips.date}")
        if options.date is None:
            parts.append("the day with the most trips")
    if options.route_types:
        parts.append(f"route type {' and '.join(map(str, options.route_types))}")
    for name, values in (options.where or {}).items():
        parts.append(f"{name} {' or '.join(value or 'blank' for value in values)}")
    if rules.groups is not None:
        parts.append(f"a fleet for each {' and '.join(options.by) or 'group'}")
    if rules.links:
        parts.append(f"{counted(len(rules.links), 'pair')} of linked trips")
    parts.append(f"turnaround {as_minutes(rules.turnaround):g} min")
    if rules.max_wait is not None:
        parts.append(f"longest wait {as_minutes(rules.max_wait):g} min")
    if rules.travel is not None:
        parts.append(f"travel times of {travel_file or 'the result'}")
    elif rules.speed:
        parts.append(f"speed {rules.speed:g} km/h")
    elif trips.places is None:
        parts.append("no places, so no speed")
    elif speed is None and (trips.points or trips.places).coordinates is None:
        parts.append("speed 0: no empty driving without coordinates or --travel")
    else:
        parts.append("speed 0: no empty driving")
    return ", ".join(parts)
