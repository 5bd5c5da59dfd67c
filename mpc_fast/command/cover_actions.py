"""The subcommands that find a minimum cover, or the best paths for a budget."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import Any

import click
import numpy as np

from mpc_fast.calls.solving import Solved
from mpc_fast.command.flags import PICTURE_FORMATS, Flags
from mpc_fast.command.inputs import warn_of_lags
from mpc_fast.command.invocation import (
    Invocation,
    Outcome,
    as_usage_errors,
    check_folder_exists,
    curve_format_for,
    table_style_for,
)
from mpc_fast.command.solving import (
    check_picture_size,
    describe_widths,
    path_output,
    path_set_of,
    solve_each,
)
from mpc_fast.labels import Labels
from mpc_fast.problems.kinds import KINDS
from mpc_fast.problems.statement import KindName, Problem
from mpc_fast.writers.json_results import number_text
from mpc_fast.writers.path_set import describe_share
from mpc_fast.writers.results import ResultWriter
from mpc_ref.errors import CycleError
from mpc_ref.validation.faults import counted


def paths(
    call: Invocation,
    *,
    method: str = "auto",
    initial: str | None = None,
    sparsify: Iterable[str] = (),
    counts: bool = False,
) -> Outcome:
    """Cover the vertices or the edges with the fewest paths."""
    flags, sparsifiers = call.flags, [name for given in sparsify for name in given.split(",")]
    _check_one_objective(flags)
    if flags.disjoint and (flags.edges or flags.end_to_end):
        raise click.UsageError("--disjoint cannot be combined with --edges or --end-to-end")
    kind: KindName = "disjoint" if flags.disjoint else "edges" if flags.edges else "paths"
    if kind != "paths" and (method != "auto" or initial or sparsifiers or flags.shortest):
        raise click.UsageError(
            f"--{kind} cannot be combined with --method, --initial, --sparsify or --shortest"
        )
    has_demand = flags.demand is not None or flags.weight_column is not None
    if flags.disjoint and has_demand:
        raise click.UsageError("disjoint paths visit each vertex once, so they take no demands")
    if flags.disjoint and counts:
        raise click.UsageError("each disjoint path is taken once; drop --counts")
    with as_usage_errors():
        problem = Problem(
            kind=kind,
            counts=counts,
            method=method,
            initial=initial,
            sparsify=sparsifiers,
            shortest=flags.shortest,
            end_to_end=flags.end_to_end,
            # Empty mappings stand in for the files, so that an option that clashes is refused now.
            demand={} if has_demand else None,
            cost={} if flags.has_costs else None,
        )
    return _cover(call, problem)


def walks(call: Invocation) -> Outcome:
    """Cover the vertices or the edges with the fewest walks."""
    _check_one_objective(call.flags)
    return _cover(call, Problem(kind="walks", edges=call.flags.edges, shortest=call.flags.shortest))


def chains(call: Invocation) -> Outcome:
    """Cover the vertices with the fewest chains."""
    return _cover(call, Problem(kind="chains"))


def draw(call: Invocation, *, as_walks: bool) -> Outcome:
    """Draw a cover by paths, or by walks if a flag asks for those."""
    if not (as_walks or call.flags.asks_for_walks):
        return paths(call)
    if call.flags.disjoint:
        raise click.UsageError("walks cannot be disjoint; drop --disjoint")
    return walks(call)


def _cover(call: Invocation, problem: Problem) -> Outcome:
    check_picture_size(call)
    if problem.counts:
        _check_countable(call, problem)
    solutions = solve_each(call, problem)
    sizes, noun = [solved.width for solved in solutions], KINDS[problem.kind].noun
    summary = counted(sum(sizes), noun) if noun else describe_widths(sizes)
    if problem.kind == "edges":
        summary += " through every edge"
    if problem.kind == "walks":
        steps = sum(len(solved.answer.walks.values) for solved in solutions) - sum(sizes)
        summary += ", " + counted(steps, "step")
    if problem.counts:
        summary += ", " + _describe_counts(solutions)
    if call.flags.has_costs:
        total_cost = sum(solved.cover().cost for solved in solutions)
        summary += f", cost {number_text(total_cost, grouped=True)}"
    return Outcome(path_output(call, solutions, list(map(path_set_of, solutions))), summary)


def _check_countable(call: Invocation, problem: Problem) -> None:
    """Refuse parallel edges, in which the copies of a path would differ. Warn of no demands."""
    graphs = call.load()
    if problem.demand is None:
        call.graph_source.warn(
            "no demands are given, so every count is 1; name them with --weight-column or --demand"
        )
    if problem.is_by_edge and any(loaded.graph.numbered.parallel for loaded in graphs):
        raise click.UsageError(
            "--counts tells paths apart by their vertices, so it cannot cover each of several "
            "parallel edges by name; drop --counts, or drop --edge-names to add up their demands"
        )


def _describe_counts(solutions: list[Solved]) -> str:
    """Give the number of distinct paths and its lower bound; "fewest" only if the two meet."""
    from mpc_fast.problems.distinct import distinct_bounds

    found = np.array([solved.answer.walks.size for solved in solutions], np.int64)
    text = counted(int(found.sum()), "distinct path")
    if not found.any():
        return text
    by_edge = solutions[0].problem.is_by_edge
    least, is_flow = distinct_bounds([solved.instance for solved in solutions], by_edge=by_edge)
    if is_flow.all():
        text = f"a flow decomposition into {text}"
    bound = f"{'edge width' if by_edge else 'width without counts'} {int(least.sum()):,}"
    if (least == found).all():
        text += f", the fewest possible ({bound})"
    else:
        met = f", met in {counted(int((least == found).sum()), 'graph')}" if len(found) > 1 else ""
        text += f" (lower bound: {bound}{met})"
    if by_edge and not is_flow.all():
        where = f" in {counted(int((~is_flow).sum()), 'graph')}" if len(found) > 1 else ""
        text += f"; the demands are not a flow{where}"
    return text


def _check_one_objective(flags: Flags) -> None:
    if flags.shortest and flags.has_costs:
        raise click.UsageError("choose either --shortest or costs; only one can be minimised")


def best(call: Invocation, *, k: int | None, share: Decimal | None, curve: str | None) -> Outcome:
    """Find the paths or walks that hold the most weight, and write their curve if asked to."""
    flags = call.flags
    check_folder_exists(curve)
    with as_usage_errors():
        problem = Problem(kind="best", k=k, share=share, edges=flags.edges, disjoint=flags.disjoint)
    if flags.disjoint and flags.asks_for_walks:
        raise click.UsageError("--disjoint cannot be combined with --start or --end")
    if curve is not None:
        curve_format = curve_format_for(flags, curve)
        call.load_one()
    check_picture_size(call)

    warn_of_lags(call, "best")
    needs_walks = _needs_walks(call)
    solutions = solve_each(call, replace(problem, cycles=needs_walks))
    results = [solved.cover() for solved in solutions]
    path_sets = [
        path_set_of(solved).as_best(result)
        for solved, result in zip(solutions, results, strict=True)
    ]
    summary = describe_share(
        sum(found.paths.size for found in path_sets),
        "walk" if needs_walks else "path",
        sum(result.covered for result in results),
        sum(result.total for result in results),
    )
    if len(results) == 1 and results[0].weights is not None and not flags.edges:
        summary += _heaviest_member(solutions[0])
    pieces = path_output(call, solutions, path_sets)
    if curve is not None:
        curve_pieces = _curve(flags, curve, results[0], path_sets[0].noun, curve_format)
        if curve == "-" and flags.out is None:
            return Outcome(curve_pieces, summary)
        call.write(curve_pieces, curve)
    return Outcome(pieces, summary)


def _heaviest_member(solved: Solved) -> str:
    """Name the heaviest vertex on the paths, such as the slowest task of a critical path."""
    vertices = solved.answer.walks.values
    if not len(vertices):
        return ""
    units = solved.instance.weights.values.take(vertices)
    label = solved.given.labels.name_one(int(vertices[units.argmax()]))
    weight = number_text(solved.scale.amount(int(units.max())), grouped=True)
    return f", heaviest member {label!r} ({weight})"


def _needs_walks(call: Invocation) -> bool:
    """Tell whether there are cycles, starts or ends. Disjoint paths refuse a cycle instead."""
    graphs = call.load()
    if call.flags.asks_for_walks:
        return True
    try:
        for loaded in graphs:
            loaded.graph.as_ordered()  # The graph keeps this order, so no work is wasted.
    except CycleError as error:
        if call.flags.disjoint:
            remedies = "merge each cycle with --condense", "pathcover best without --disjoint"
            raise call.graph_source.error(str(CycleError(error.cycle, "", *remedies))) from None
        return True
    return not call.flags.disjoint and any(loaded.original.starts for loaded in graphs)


def _curve(flags: Flags, curve: str, result: Any, noun: str, format: str) -> Iterable[str | bytes]:
    if format not in PICTURE_FORMATS:
        writer = ResultWriter(format, table_style_for(format, curve), Labels(0))
        return writer.curve(result.curve, result.total, noun)
    from mpc_fast.writers.chart import curve_chart

    unweighted = "edges" if flags.edges else "vertices"
    what = flags.weight_column or ("weight" if flags.weights else unweighted)
    return [curve_chart(result, what, format)]
