"""The Gantt chart of a schedule, and the chart of its length against the number of workers."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from mpc_fast.graph.arrays import Array
from mpc_fast.schedules.output import CurvePoint, summary, time_text
from mpc_fast.writers import timeline
from mpc_fast.writers.chart import chart_bytes, new_chart
from mpc_ref.errors import Advice, LimitError
from mpc_ref.results import Schedule
from mpc_ref.validation.faults import counted

MAX_NAMED_TASKS = 280  # With more tasks, a row is a worker.
MAX_NAME_LENGTH, TITLE_LINE_LENGTH = 48, 90
MAX_LINEAR_WORKERS = 16  # A curve for more workers has logarithmic axes.


class _Bars(NamedTuple):
    """Each task's place in the plan. `deadline` is its latest end, and `worker` may be NaN."""

    start: Array
    end: Array
    deadline: Array
    worker: Array
    is_critical: Array

    @classmethod
    def of(cls, schedule: Schedule) -> "_Bars":
        start, latest, slack, worker = (
            np.array(list(each.values()), float)
            for each in (schedule.start, schedule.latest, schedule.slack, schedule.worker)
        )
        duration = np.array(list(schedule.durations.values()) if schedule.durations else 1, float)
        return cls(start, start + duration, latest + duration, worker, slack == 0)


def gantt_chart(schedule: Schedule, captions: Mapping[str, str], unit: str, format: str) -> bytes:
    """Return the chart as "svg", "png" or "pdf": one row a task, or one a worker if it is large."""
    bars, count = _Bars.of(schedule), len(schedule.start)
    if count > timeline.MAX_BARS or schedule.workers > timeline.MAX_ROWS:
        raise LimitError(
            f"{counted(count, 'task')} on {counted(schedule.workers, 'worker')} are too many to "
            f"draw (the limits are {timeline.MAX_BARS:,} and {timeline.MAX_ROWS:,})",
            advice=Advice(command="use --to csv"),
        )
    words = f"A plan of {counted(count, 'task')} that {summary(schedule, unit)}"
    title = textwrap.fill(words, TITLE_LINE_LENGTH)
    span = float(schedule.length) or 1.0
    if count <= MAX_NAMED_TASKS:
        order = np.lexsort((bars.deadline, bars.start))
        prefix, names = _short_names([captions.get(task, task) for task in schedule.start])
        row_title = f"Task (after {prefix})" if prefix else "Task"
        figure, axes = timeline.new_timeline(title, row_title, count, [names[v] for v in order])
        bars, row = _Bars(*(part[order] for part in bars)), np.arange(1, count + 1)
        _annotate_tasks(axes, bars, row, span, with_workers=_has_few_workers(schedule))
    else:
        figure, axes = timeline.new_timeline(title, "Worker", schedule.workers)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda row, _: f"{row - 1:.0f}"))
        row = bars.worker + 1
    end, has_worker = timeline.visible_ends(bars.start, bars.end, span), ~np.isnan(bars.worker)
    for label, colour, is_drawn in (
        ("Task with slack", timeline.BAR_COLOUR, has_worker & ~bars.is_critical),
        ("Critical task", timeline.KEY_BAR_COLOUR, has_worker & bars.is_critical),
    ):
        if is_drawn.any():
            timeline.draw_bars(
                axes, bars.start[is_drawn], end[is_drawn], row[is_drawn], 0.72, colour, label
            )
    label = f"Critical path: {time_text(schedule.critical_length, unit)}"
    axes.axvline(float(schedule.critical_length), color="black", lw=0.9, ls="--", label=label)
    axes.set(xlim=(-span / 100, span * 1.04), xlabel=f"Time ({unit}s)" if unit else "Time")
    axes.xaxis.set_major_locator(MaxNLocator(14, integer=span >= 5, steps=[1, 2, 5, 10]))
    timeline.add_legend(figure)
    return chart_bytes(figure, format)


def _has_few_workers(schedule: Schedule) -> bool:
    return schedule.worker_limit is not None or schedule.min_workers is not None


def _annotate_tasks(axes: Any, bars: _Bars, row: Array, span: float, *, with_workers: bool) -> None:
    """Draw what only a row of its own has room for: milestones, and workers or else slack."""
    for stripe in row[1::2]:  # They lead the eye from a name to its bar.
        axes.axhspan(stripe - 0.5, stripe + 0.5, color="#F4F4F4", linewidth=0, zorder=0)
    if (is_milestone := np.isnan(bars.worker)).any():
        where = bars.start[is_milestone], row[is_milestone]
        axes.scatter(
            *where, 14, timeline.ACCENT_COLOUR, marker="D", zorder=3, label="Task of no duration"
        )
    if with_workers:
        for end, own_row, worker in zip(bars.end, row, bars.worker, strict=True):
            if not np.isnan(worker):
                axes.text(end + span / 200, own_row, f"{worker:.0f}", fontsize=7, va="center")
        axes.scatter([], [], 30, "black", marker="$0$", linewidths=0, label="Worker")
    elif (has_slack := ~bars.is_critical).any():
        lines = row[has_slack], bars.end[has_slack], bars.deadline[has_slack]
        axes.hlines(*lines, colors="#999999", linewidths=0.8, zorder=1, label="Slack")


def _short_names(names: list[str]) -> tuple[str, list[str]]:
    """Return what long names all begin with, and the names without it, shortened if need be."""
    names, prefix = [" ".join(name.split()) for name in names], ""
    if names[1:] and max(map(len, names)) > MAX_NAME_LENGTH:
        ends = (match.end() for match in re.finditer("[./:]", names[0][:MAX_NAME_LENGTH]))
        shared = (names[0][:n] for n in ends if all(x[:n] == names[0][:n] != x for x in names))
        prefix = max(shared, key=len, default="")
    head, tail = MAX_NAME_LENGTH // 4, 3 * MAX_NAME_LENGTH // 4 - 1  # The end tells them apart.
    names = [name.removeprefix(prefix) for name in names]
    return prefix, [
        name if len(name) <= MAX_NAME_LENGTH else f"{name[:head]}…{name[-tail:]}" for name in names
    ]


def workers_chart(points: Sequence[CurvePoint], unit: str, format: str) -> bytes:
    """Chart the length of the plan for each number of workers, above its lower bound."""
    workers, length, bound = np.array(points, float).T
    figure, axes = new_chart(7, 4.2)
    axes.plot(workers, length, "o-", color=timeline.KEY_BAR_COLOUR, markersize=4, label="Plan")
    axes.plot(workers, bound, "--", color=timeline.ACCENT_COLOUR, label="Lower bound")
    axes.axhline(length[-1], color="black", linewidth=0.9, linestyle=":", label="Critical path")
    enough, critical_length, _ = points[-1]
    axes.set(
        title=f"With {counted(enough, 'worker')} it takes the critical path's "
        f"{time_text(critical_length, unit)}",
        xlabel="Number of workers",
        ylabel=f"Length ({unit}s)" if unit else "Length",
    )
    if enough > MAX_LINEAR_WORKERS:
        axes.set(xscale="log", yscale="log")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.12g}"))
            axis.set_minor_formatter(NullFormatter())
    else:
        axes.set(xticks=workers, ylim=(0, 1.05 * length[0] or 1))
    axes.grid(visible=True)
    axes.legend(loc="upper right", frameon=False)
    return chart_bytes(figure, format)
