"""The subcommand that schedules tasks, and the check of a schedule that it stored."""

import re
from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any

import click

import mpc_fast
from mpc_fast.command.flags import PICTURE_FORMATS
from mpc_fast.command.inputs import columns_used, weights_or_demands
from mpc_fast.command.invocation import (
    Invocation,
    Outcome,
    check_folder_exists,
    curve_format_for,
    table_style_for,
)
from mpc_fast.command.loaded_graph import LoadedGraph
from mpc_fast.labels.remarks import for_command
from mpc_fast.schedules import output
from mpc_fast.schedules.call import planned
from mpc_fast.schedules.plans import Planner
from mpc_fast.schedules.sheets import duration_unit, in_one_unit, resolved_units
from mpc_fast.schedules.tasks import Project, project_of
from mpc_fast.writers.json_results import json_line
from mpc_ref.errors import CertificateError
from mpc_ref.validation.schedules import FIGURES, Workers

_DURATION_TITLE = re.compile("(?i)duration|runtime|elapsed|^(days|hours|minutes|seconds)$")


def schedule(
    call: Invocation, *, workers: Workers, lag_units: Iterable[tuple[str, Any]], curve: str | None
) -> Outcome:
    """Plan the tasks, and write the curve if asked to."""
    check_folder_exists(curve)
    curve_format = "" if curve is None else curve_format_for(call.flags, curve)
    loaded, durations, unit, sizes = _tasks(call, dict(lag_units))
    if durations is None:
        titles = filter(_DURATION_TITLE.search, loaded.original.vertex_attributes or ())
        if title := next(titles, None):
            call.graph_source.warn(f"each task takes 1; --weight-column {title!r} gives durations")
    project = project_of(loaded.graph, durations, None, sizes)
    project = project._replace(lag_units=sizes or project.lag_units)
    planner = Planner(project.tasks)
    result = planned(project, planner, workers)
    summary = output.summary(result, unit)
    if call.flags.to in PICTURE_FORMATS:
        from mpc_fast.schedules.chart import gantt_chart

        pieces: Iterable[str | bytes] = [
            gantt_chart(result, loaded.captions(), unit, call.flags.to)
        ]
    elif call.flags.to == "json":
        columns = {"columns": used} if (used := columns_used(call.flags)) else {}
        writer = call.writer(0, project.dag.labels)
        pieces = writer.json("schedule", **output.json_fields(result), **columns)
    else:
        pieces = output.table(result, call.table_style)
    if curve is not None:
        curve_pieces = _curve(project, planner, unit, curve, curve_format)
        if curve == "-" and call.flags.out is None:
            return Outcome(curve_pieces, summary)
        call.write(curve_pieces, curve)
    return Outcome(pieces, summary)


def _tasks(call: Invocation, lag_units: Any) -> tuple[LoadedGraph, Any, str, dict[str, Any]]:
    """Return the graph in FILE, the durations that the flags give, and their unit if known.

    The last item has the length of each unit that FILE uses.
    """
    call.flags = flags = call.flags._replace(honours_lags=True)
    loaded = call.load_one()
    if loaded.is_condensed and loaded.original.links:
        raise click.UsageError("--condense merges tasks, so lags do not apply; remove the cycle")
    graph, column = loaded.original, flags.weight_column
    holder = None if flags.weights else graph
    unit = duration_unit(holder, column)
    cells, sizes = in_one_unit(holder, column or "", lag_units)
    if column and cells:
        graph.vertex_attributes = {column: cells}
    durations = weights_or_demands(call, loaded, "weights", of_edges=False)
    if durations is not None:
        sizes |= resolved_units(loaded.graph, unit, lag_units)
    return loaded, durations, unit, sizes


def _curve(
    project: Project, planner: Planner, unit: str, file_name: str, format: str
) -> Iterable[str | bytes]:
    amount = project.scale.amount
    points = [(count, amount(length), amount(bound)) for count, length, bound in planner.curve()]
    if format in PICTURE_FORMATS:
        from mpc_fast.schedules.chart import workers_chart

        return [workers_chart(points, unit, format)]
    if format == "json":
        columns = {name: [row[i] for row in points] for i, name in enumerate(output.CURVE_HEADER)}
        return [json_line("curve", **columns)]
    return output.curve_table(points, table_style_for(format, file_name))


def verify_schedule(call: Invocation, result: SimpleNamespace, name: str) -> Outcome:
    """Check a schedule from the file `name` against the tasks in FILE."""
    flags = call.flags
    if flags.demand is not None or flags.has_costs or flags.asks_for_walks:
        raise click.UsageError("a schedule has no demands, costs, starts, ends or subpaths")
    loaded, durations, unit, sizes = _tasks(call, result.lag_units)
    if durations is not None:
        result.lag_units = sizes
    try:
        mpc_fast.verify(loaded.graph, result, durations=durations)
    except CertificateError as error:
        raise CertificateError(f"{name}: invalid: {for_command(error)}") from None
    if flags.to == "json":
        figures = {name: getattr(result, name) for name in FIGURES}
        verdict = json_line("verify", valid=True, **figures, optimal=output.is_optimal(result))
    else:
        verdict = f"valid, with its bounds proved: {output.summary(result, unit)}\n"
    return Outcome([verdict], "1 valid result")
