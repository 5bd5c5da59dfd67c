"""Charts of bars along a time axis, one row for each vehicle, worker or task."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mpc_fast.graph.arrays import Array
from mpc_fast.writers.chart import new_chart

MAX_ROWS, MAX_BARS = 2000, 50_000
WIDTH, ROW_HEIGHT, MAX_HEIGHT = 13, 0.2, 60  # In inches.
TALL = 8  # A chart of more inches than this has the times along its top as well.
BAR_COLOUR, KEY_BAR_COLOUR, ACCENT_COLOUR = "#56B4E9", "#0072B2", "#D55E00"


def new_timeline(
    title: str, row_title: str, rows: int, names: Sequence[str] | None = None
) -> tuple[Figure, Any]:
    """Return a figure and its axes. The rows count from 1 at the top, and may have `names`."""
    height = min(1.7 + ROW_HEIGHT * max(rows, 4), MAX_HEIGHT)
    figure, axes = new_chart(WIDTH, height)
    axes.set_title(title, loc="left", fontsize=11)
    axes.set_ylabel(row_title)
    axes.set_ylim(rows + 0.7, 0.3)
    if height < MAX_HEIGHT:
        axes.set_yticks(range(1, rows + 1), names)
    else:
        axes.yaxis.set_major_locator(MaxNLocator(100, integer=True))
    axes.tick_params(axis="y", labelsize=8, length=0)
    axes.tick_params(axis="x", labeltop=height > TALL, labelsize=9)
    axes.grid(axis="x")
    return figure, axes


def draw_bars(
    axes: Any, left: Array, right: Array, row: Array, height: float, colour: str, label: str
) -> None:
    """Draw a bar from left[i] to right[i] in row[i] for each i, with one entry in the legend."""
    top, bottom = row - height / 2, row + height / 2
    corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    # A white edge keeps bars apart that follow each other at once, but would hide short ones.
    is_long = right - left > (right.max() - left.min()) / 200 if len(left) else []
    axes.add_collection(
        PolyCollection(
            list(corners.transpose(2, 0, 1)),
            facecolors=colour,
            edgecolors=["white" if each else colour for each in is_long] or colour,
            linewidths=0.4,
            label=label,
            zorder=2,
        )
    )


def visible_ends(start: Array, end: Array, span: float) -> Array:
    """Lengthen the bars that would be too short to see on an axis of this `span`."""
    return np.maximum(end, start + span / 800)


def add_legend(figure: Figure) -> None:
    """Explain the bars and lines in one row under the chart."""
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
