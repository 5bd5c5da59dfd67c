"""A chart of a fleet: one row a vehicle, with its trips and its empty driving along the day."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, MultipleLocator

from mpc_fast.fleets.output import Schedule
from mpc_fast.writers import timeline
from mpc_fast.writers.chart import chart_bytes
from mpc_ref.errors import Advice, LimitError
from mpc_ref.validation.faults import counted
from mpc_ref.validation.times import MINUTE

MAX_TICKS = 14
TITLE_CHARACTERS, GROUP_CHARACTERS = 140, 30
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)


def fleet_chart(schedule: Schedule, assumptions: str, format: str) -> bytes:
    """Return the chart as "svg", "png" or "pdf"."""
    trips, blocks = schedule.trips, schedule.blocks
    if blocks.size > timeline.MAX_ROWS or len(trips) > timeline.MAX_BARS:
        raise LimitError(
            f"{counted(blocks.size, 'vehicle')} and {counted(len(trips), 'trip')} are too many to "
            f"draw (the limits are {timeline.MAX_ROWS:,} and {timeline.MAX_BARS:,})",
            advice=Advice(command="use --to csv"),
        )
    title = f"{counted(len(trips), 'trip')} run by {counted(blocks.size, 'vehicle')}"
    heading = "\n".join([title, *textwrap.wrap(assumptions, TITLE_CHARACTERS)])
    figure, axes = timeline.new_timeline(heading, "Vehicle", blocks.size, _row_names(schedule))
    if len(trips):
        _draw_blocks(axes, schedule)
        _label_times(axes, schedule)
        timeline.add_legend(figure)
    return chart_bytes(figure, format)


def _row_names(schedule: Schedule) -> list[str] | None:
    """Put each group's name before the number of its first vehicle."""
    names: list[str] = []
    for group, count in schedule.vehicles_of_groups().items():
        first = len(names) + 1
        names.append(f"{group[:GROUP_CHARACTERS]}    {first}")
        names += map(str, range(first + 1, first + count))
    return names or None


def _draw_blocks(axes: Any, schedule: Schedule) -> None:
    trips, blocks = schedule.trips, schedule.blocks
    start, end = trips.start[blocks.values] / MINUTE, trips.end[blocks.values] / MINUTE
    row, drive = blocks.owners() + 1, schedule.drives / MINUTE
    lasts, firsts = blocks.offsets[1:] - 1, blocks.offsets[:-1]
    axes.hlines(row[firsts], start[firsts], end[lasts], colors="#BBBBBB", linewidths=0.6, zorder=1)
    span = max(end.max() - start.min(), 1)
    shown_end = timeline.visible_ends(start, end, span)
    is_tight = np.isin(blocks.values, schedule.tight_trips())
    for label, colour, is_drawn in (
        ("Trip", timeline.BAR_COLOUR, ~is_tight),
        ("Trip that sets the size of the fleet", timeline.KEY_BAR_COLOUR, is_tight),
    ):
        timeline.draw_bars(
            axes, start[is_drawn], shown_end[is_drawn], row[is_drawn], 0.72, colour, label
        )
    if (has_drive := drive > 0).any():
        begin = (start - drive)[has_drive]
        timeline.draw_bars(
            axes,
            begin,
            start[has_drive],
            row[has_drive],
            0.36,
            timeline.ACCENT_COLOUR,
            "Empty driving",
        )
    tight = schedule.tight_time()
    label = f"Tight at {trips.time_text(tight)}"
    axes.axvline(tight / MINUTE, color="black", linewidth=0.9, linestyle="--", label=label)
    axes.set_xlim(start.min() - span / 100, end.max() + span / 100)


def _label_times(axes: Any, schedule: Schedule) -> None:
    trips = schedule.trips
    span = (trips.end.max() - trips.start.min()) / MINUTE
    whole_days = 1440 * np.ceil(span / 1440 / MAX_TICKS)
    step = next((each for each in _TICK_MINUTES if span / each <= MAX_TICKS), whole_days)

    def label(minutes: float, _: object) -> str:
        if trips.time_kind in ("minutes", "clock"):
            return trips.time_text(round(minutes * MINUTE))
        return trips.time_of(round(minutes * MINUTE)).strftime("%H:%M\n%Y-%m-%d")

    offset = 0.0
    if trips.time_kind == "zoned":  # Ticks fall on round local times.
        offset = -trips.time_of(int(trips.start.min())).utcoffset().total_seconds() / 60
    axes.xaxis.set_major_locator(MultipleLocator(step, offset))
    axes.xaxis.set_major_formatter(FuncFormatter(label))
