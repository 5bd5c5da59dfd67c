"""Tasks in topological order, with their durations and the waits between them in whole units."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import gcd
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_fast.intake.amounts import WithDefault, given_durations, given_lags
from mpc_fast.intake.dag import ordered
from mpc_fast.intake.scaling import Values, scaled_together
from mpc_fast.labels.numbered import Ordered
from mpc_fast.results import Amounts
from mpc_fast.schedules.mappings import ByTask
from mpc_fast.schedules.sheets import converted_durations, sheet_of
from mpc_ref.validation.amounts import MAX_TOTAL_UNITS, Number, Scale
from mpc_ref.validation.schedules import MAX_TIME_UNITS, checked_lag, size_of, unit_limit


@dataclass(frozen=True, eq=False)
class Tasks:
    """Task v takes duration[v]. The head of edge e may start offset[e] after its tail's start.

    Every type of link is such an offset, which may be negative.
    """

    graph: Adjacency
    duration: Array
    offset: Array

    def length(self, start: Array) -> int:
        """Return when the last task ends."""
        return int((start + self.duration).max(initial=0))

    @cached_property
    def step(self) -> int:
        """The greatest number that divides every duration and offset."""
        return gcd(int(np.gcd.reduce(self.duration)), int(np.gcd.reduce(self.offset))) or 1

    @cached_property
    def mirrored(self) -> "Tasks":
        """The same tasks with time running backwards. Task v becomes task n - 1 - v."""
        graph, duration = self.graph, self.duration
        between_ends = self.offset - duration.repeat(graph.degrees) + duration.take(graph.heads)
        columns, offset = graph.transpose_with(between_ends)
        backwards = Adjacency.from_degrees(columns.degrees[::-1], graph.n - 1 - columns.heads[::-1])
        return Tasks(backwards, duration[::-1].copy(), offset[::-1].copy())

    def mirrored_plan(self, start: Array) -> Array:
        """Turn the starts of a plan into those of a plan for the mirrored tasks."""
        return (self.length(start) - start - self.duration)[::-1]


class Project(NamedTuple):
    """The tasks, and what is needed to answer in the caller's labels and numbers.

    `lag_units` has the length of each unit that a file or a frame uses, in that of the durations.
    """

    tasks: Tasks
    dag: Ordered
    scale: Scale
    lag_units: dict[str, Number] | None
    has_durations: bool
    has_lags: bool


def project_of(
    graph: Any, durations: Any, lags: Any, lag_units: Mapping[str, Number] | None
) -> Project:
    """Order the tasks, and check and scale the durations and lags.

    Of several links between two tasks, the one that makes the head wait longest counts.
    """
    source, default = durations if isinstance(durations, WithDefault) else (durations, 1)
    sheet = sheet_of(graph, source, lag_units) if lags is None else None
    dag = sheet.dag if sheet else ordered(graph)
    units = sheet.lag_units if sheet else None
    if isinstance(source, str):
        source, sizes = converted_durations(graph, source, lag_units)
        units = sizes | (units or {}) if sizes else units
    if isinstance(source, ByTask) and source.scale:  # The record of an earlier schedule.
        source = Amounts([source.dag.labels.all()], source.units, source.scale.denominator)
    duration_values = given_durations(graph, dag, source, default)
    edges, lag_values = sheet.lags(duration_values) if sheet else given_lags(graph, dag, lags)
    duration, lag, scale = _scaled(duration_values, lag_values)
    offset = duration.repeat(dag.graph.degrees)
    if len(edges):
        waits = lag + (sheet.offsets_without_lags(duration) if sheet else offset.take(edges))
        offset[edges] = waits
        np.maximum.at(offset, edges, waits)
    return Project(
        Tasks(dag.graph, duration, offset),
        dag,
        scale,
        units,
        durations is not None,
        lags is not None,
    )


def _scaled(durations: Values, lags: Values) -> tuple[Array, Array, Scale]:
    """Return the units of the durations and of the lags, which alone may be negative."""
    values = lags.values
    if values.dtype.kind not in "biuf" or not np.isfinite(values).all():
        for value, edge in zip(values.tolist(), lags.items(), strict=True):
            checked_lag(value, edge)
    is_lead = values < 0
    if values.dtype == object:
        sizes = np.array(list(map(size_of, values.tolist())), object)
    else:
        sizes = np.abs(values.astype(np.int64) if values.dtype.kind == "i" else values)
    parts = [durations, lags._replace(values=sizes)]
    limit = min(_unit_limit(part.values) for part in parts)
    (duration, lag), scale = scaled_together(parts, "duration", ones=0, limit=limit)
    return duration, np.where(is_lead, -lag, lag), scale


def _unit_limit(values: Array) -> int:
    if values.dtype == object:
        return unit_limit(values.tolist())
    return MAX_TOTAL_UNITS if values.dtype.kind == "f" else MAX_TIME_UNITS
