"""A chart of a fleet: one row a vehicle, with its trips and its empty driving along the day."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from mpc_fast.fleets.output import Schedule
from mpc_fast.graph.arrays import Array
from mpc_fast.writers.chart import chart_bytes, new_chart
from mpc_ref.errors import Advice, LimitError
from mpc_ref.validation.faults import counted
from mpc_ref.validation.times import MINUTE

MAX_VEHICLES, MAX_TRIPS = 2000, 50_000
WIDTH, ROW_HEIGHT, MAX_HEIGHT = 13, 0.2, 60  # In inches.
MAX_TICKS = 14
TRIP_COLOUR, TIGHT_COLOUR, DRIVE_COLOUR = "#56B4E9", "#0072B2", "#D55E00"
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)


def fleet_chart(schedule: Schedule, assumptions: str, format: str) -> bytes:
    """Return the chart as "svg", "png" or "pdf"."""
    trips, blocks = schedule.trips, schedule.blocks
    if blocks.size > MAX_VEHICLES or len(trips) > MAX_TRIPS:
        raise LimitError(
            f"{counted(blocks.size, 'vehicle')} and {counted(len(trips), 'trip')} are too many to "
            f"draw (the limits are {MAX_VEHICLES:,} and {MAX_TRIPS:,})",
            advice=Advice(command="use --to csv"),
        )
    height = min(1.7 + ROW_HEIGHT * max(blocks.size, 4), MAX_HEIGHT)
    figure, axes = new_chart(WIDTH, height)
    title = f"{counted(len(trips), 'trip')} run by {counted(blocks.size, 'vehicle')}"
    axes.set_title(f"{title}\n{assumptions}", loc="left", fontsize=11)
    if len(trips):
        _draw_blocks(axes, schedule)
        _label_times(axes, schedule, has_top_labels=height > 8)
        figure.legend(loc="outside lower center", ncols=4, frameon=False)
    axes.set_ylabel("Vehicle")
    axes.set_ylim(blocks.size + 0.7, 0.3)
    if height < MAX_HEIGHT:
        axes.set_yticks(range(1, blocks.size + 1))
    else:
        axes.yaxis.set_major_locator(MaxNLocator(100, integer=True))
    axes.tick_params(axis="y", labelsize=8, length=0)
    return chart_bytes(figure, format)


def _draw_blocks(axes: Any, schedule: Schedule) -> None:
    trips, blocks = schedule.trips, schedule.blocks
    start, end = trips.start[blocks.values] / MINUTE, trips.end[blocks.values] / MINUTE
    row, drive = blocks.owners() + 1, schedule.drives / MINUTE
    lasts, firsts = blocks.offsets[1:] - 1, blocks.offsets[:-1]
    axes.hlines(row[firsts], start[firsts], end[lasts], colors="#BBBBBB", linewidths=0.6, zorder=1)
    span = max(end.max() - start.min(), 1)
    shown_end = np.maximum(end, start + span / 800)  # A trip of no length must be visible too.
    is_tight = np.isin(blocks.values, schedule.tight_trips())
    for label, colour, is_drawn in (
        ("Trip", TRIP_COLOUR, ~is_tight),
        ("Trip that sets the size of the fleet", TIGHT_COLOUR, is_tight),
    ):
        _draw_bars(axes, start[is_drawn], shown_end[is_drawn], row[is_drawn], 0.72, colour, label)
    if (has_drive := drive > 0).any():
        begin = (start - drive)[has_drive]
        _draw_bars(
            axes, begin, start[has_drive], row[has_drive], 0.36, DRIVE_COLOUR, "Empty driving"
        )
    tight = schedule.tight_time()
    label = f"Tight at {trips.time_text(tight)}"
    axes.axvline(tight / MINUTE, color="black", linewidth=0.9, linestyle="--", label=label)
    axes.set_xlim(start.min() - span / 100, end.max() + span / 100)


def _draw_bars(
    axes: Any, left: Array, right: Array, row: Array, height: float, colour: str, label: str
) -> None:
    top, bottom = row - height / 2, row + height / 2
    corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    # A white edge keeps trips apart that follow each other at once, but would hide short ones.
    is_long = len(left) and np.median(right - left) > (right.max() - left.min()) / 200
    axes.add_collection(
        PolyCollection(
            list(corners.transpose(2, 0, 1)),
            facecolors=colour,
            edgecolors="white" if is_long else colour,
            linewidths=0.4,
            label=label,
            zorder=2,
        )
    )


def _label_times(axes: Any, schedule: Schedule, *, has_top_labels: bool) -> None:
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
    axes.tick_params(axis="x", labeltop=has_top_labels, labelsize=9)
    axes.grid(axis="x")
