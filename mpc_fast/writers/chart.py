"""Charts such as the curve of the best paths, in one style. Matplotlib's settings are untouched."""

import io
import warnings
from functools import partial
from typing import Any

from matplotlib import style
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from mpc_fast.writers.path_set import best_title, colour
from mpc_fast.writers.visible import visible

# Matplotlib's defaults come first, so that a user's own settings do not change the output.
_STYLE: Any = [
    "default",
    {
        "axes.axisbelow": True,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "grid.color": "#E5E5E5",
        "svg.fonttype": "none",  # Text stays text, so that it can be searched and selected.
        "svg.hashsalt": "pathcover",  # Otherwise the ids in an SVG file are random.
    },
]
_WITHOUT_DATE: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}

MAX_MARKED_POINTS = 60


def new_chart(width: float, height: float) -> tuple[Figure, Any]:
    """Return a figure of this size in inches, and its one set of axes."""
    with style.context(_STYLE):
        figure = Figure(figsize=(width, height), layout="constrained")
        return figure, figure.add_subplot()


def chart_bytes(figure: Figure, format: str) -> bytes:
    """Return a chart as "svg", "png" or "pdf". The same chart always gives the same bytes."""
    stream = io.BytesIO()
    with style.context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        _show_text_literally(figure)
        figure.savefig(stream, format=format, dpi=130, metadata=_WITHOUT_DATE[format])
    return stream.getvalue()


def _show_text_literally(figure: Figure) -> None:
    """Let any name stand in a chart: a "$" is not TeX, and a control character is escaped."""
    for text in figure.findobj(Text):
        text.set(text=visible(text.get_text()), parse_math=False)
    for axis in figure.findobj(Axis):  # The labels of ticks are made anew when they are drawn.
        if isinstance(formatter := axis.get_major_formatter(), FuncFormatter):
            axis.set_major_formatter(partial(_visible_tick, formatter))


def _visible_tick(formatter: FuncFormatter, value: float, place: int | None) -> str:
    return visible(formatter(value, place))


def curve_chart(result: Any, what: str, format: str) -> bytes:
    """Chart a result of `best_paths` or `best_walks`. `what` names the weight, as in "length"."""
    noun = "walk" if hasattr(result, "walks") else "path"
    count, total = len(result.curve), float(result.total) or 1.0
    shares = [0.0, *(float(covered) / total for covered in result.curve)]
    figure, axes = new_chart(7, 4.2)
    marker = "o" if count <= MAX_MARKED_POINTS else ""
    axes.plot(shares, color=colour(0), marker=marker, markersize=4, clip_on=False)
    if result.share is not None:
        asked = float(result.share)
        axes.axhline(asked, color=colour(1), linestyle="--", label=f"{100 * asked:g}% asked for")
        axes.legend(loc="lower right", frameon=False)
    axes.set(
        title=best_title(count, noun, result.covered, result.total),
        xlabel=f"Number of {noun}s",
        ylabel=f"Share of {what} covered",
        xlim=(0, max(count, 1)),
        ylim=(0, min(1.02, 1.25 * shares[-1]) or 1),
    )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(visible=True)
    return chart_bytes(figure, format)
