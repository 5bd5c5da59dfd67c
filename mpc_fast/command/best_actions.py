"""The subcommand that finds the best paths for a budget."""

from collections.abc import Iterable
from os.path import realpath
from typing import Any

import click

from mpc_fast.command.invocation import Invocation, Outcome, table_style_for
from mpc_fast.command.output_formats import PICTURE_FORMATS, TABLE_FORMATS, format_for
from mpc_fast.command.path_output import check_picture_size, path_output, path_set_of
from mpc_fast.command.solving import checked_problem, solve_each
from mpc_fast.command.walk_flags import has_walk_flags
from mpc_fast.labels import Labels
from mpc_fast.writers.path_set import describe_share
from mpc_fast.writers.results import ResultWriter
from mpc_ref.errors import CycleError


def best(call: Invocation) -> Outcome:
    """Find the paths or walks that hold the most weight, and write their curve if asked to."""
    flags = call.flags
    options = {name: flags[name] for name in ("k", "share", "edges", "disjoint")}
    checked_problem("best", **options)  # Checks -k and --share before any file is read.
    if flags["disjoint"] and has_walk_flags(call):
        raise click.UsageError("--disjoint cannot be combined with --start or --end")
    if flags["curve"] is not None:
        curve_format = _curve_format(flags)
        call.load_one()
    check_picture_size(call)

    needs_walks = _needs_walks(call)
    solutions = solve_each(call, checked_problem("best", cycles=needs_walks, **options))
    results = [solved.cover() for solved in solutions]
    path_sets = [
        path_set_of(solved).titled_as_best(result.covered, result.total)
        for solved, result in zip(solutions, results, strict=True)
    ]
    summary = describe_share(
        sum(found.paths.size for found in path_sets),
        "walk" if needs_walks else "path",
        sum(result.covered for result in results),
        sum(result.total for result in results),
    )
    pieces = path_output(call, solutions, path_sets)
    if flags["curve"] is not None:
        curve = _curve(flags, results[0], path_sets[0].noun, curve_format)
        if _curve_replaces_paths(flags):
            return Outcome(curve, summary)
        call.write(curve, flags["curve"])
    return Outcome(pieces, summary)


def _needs_walks(call: Invocation) -> bool:
    """Tell whether there are cycles, starts or ends. Disjoint paths refuse a cycle instead."""
    graphs = call.load()
    if has_walk_flags(call):
        return True
    try:
        for loaded in graphs:
            loaded.graph.as_ordered()  # The graph keeps this order, so no work is wasted.
    except CycleError as error:
        if call.flags["disjoint"]:
            remedies = "merge each cycle with --condense", "pathcover best without --disjoint"
            raise call.graph_source.error(str(CycleError(error.cycle, "", *remedies))) from None
        return True
    return not call.flags["disjoint"] and any(loaded.original.starts for loaded in graphs)


def _curve_replaces_paths(flags: dict[str, Any]) -> bool:
    return flags["curve"] == "-" and flags["out"] is None


def _curve_format(flags: dict[str, Any]) -> str:
    """Return the format that the curve's suffix names, or --to if the curve is the only output."""
    formats = (*TABLE_FORMATS, *PICTURE_FORMATS)
    if _curve_replaces_paths(flags):
        if flags["to"] not in formats:
            raise click.UsageError(
                f"--curve - takes the place of the paths, but a curve cannot be written as "
                f"{flags['to']}; give the paths a file with -o"
            )
        return flags["to"]
    if flags["out"] is not None and realpath(flags["curve"]) == realpath(flags["out"]):
        raise click.UsageError("--curve and -o name the same file; give each its own")
    return format_for(flags["curve"], formats)


def _curve(flags: dict[str, Any], result: Any, noun: str, format: str) -> Iterable[str | bytes]:
    if format not in PICTURE_FORMATS:
        writer = ResultWriter(format, table_style_for(format, flags["curve"]), Labels(0))
        return writer.curve(result.curve, result.total, noun)
    from mpc_fast.writers.curve import curve_chart

    unweighted = "edges" if flags["edges"] else "vertices"
    what = flags["weight_column"] or ("weight" if flags["weights"] else unweighted)
    return [curve_chart(result, what, format)]
