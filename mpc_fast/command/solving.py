"""Solve a `Problem` for each graph in FILE, and write the paths as the flags ask."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

from mpc_fast.calls.solving import Solved, solve
from mpc_fast.command.flags import PICTURE_FORMATS
from mpc_fast.command.inputs import (
    columns_used,
    costs,
    model_starts,
    walk_requirements,
    warn_of_surprises,
    weights_or_demands,
)
from mpc_fast.command.invocation import Invocation
from mpc_fast.command.loaded_graph import LoadedGraph
from mpc_fast.files import standard_error_to
from mpc_fast.problems.kinds import KINDS
from mpc_fast.problems.statement import Problem
from mpc_fast.results import Paths
from mpc_fast.writers.json_results import result_fields
from mpc_fast.writers.path_set import PathSet
from mpc_ref.errors import InputError


def solve_each(call: Invocation, problem: Problem) -> list[Solved]:
    """Solve a problem for each graph in FILE, with the inputs that the flags name."""
    graphs = [loaded.graph for loaded in call.load()]
    if call.flags.to in ("gfa", "fasta"):
        _check_gfa_output(call)
    warn_of_surprises(call, problem.is_by_edge)
    inputs = [_inputs(call, loaded, problem) for loaded in call.graphs]
    # A batch gives no prices, which prove the best paths and, in JSON, the shortest cover.
    proves_length = problem.shortest and (call.flags.to == "json" or problem.demand is not None)
    needs_prices = problem.kind == "best" or proves_length
    if len(graphs) > 1 and not needs_prices and _can_be_batched(inputs):
        from mpc_fast.calls.batch import solve_many  # Much faster than one graph at a time.

        subpaths = [each.pop("subpaths") for each in inputs] if "subpaths" in inputs[0] else None
        demands = None  # The name of a column is the same for all, and is part of the problem.
        if not isinstance(inputs[0].get("demand", ""), str):
            demands = [each.pop("demand") for each in inputs]
        return solve_many(graphs, replace(problem, **inputs[0]), call.executor(), subpaths, demands)
    if problem.method == "divide":
        problem = replace(problem, executor=call.executor())
    return [
        _solve_one(call, loaded, replace(problem, **own))
        for loaded, own in zip(call.graphs, inputs, strict=True)
    ]


def _solve_one(call: Invocation, loaded: LoadedGraph, problem: Problem) -> Solved:
    """Solve one graph. An error about one of its vertices or edges names the file and the graph."""
    try:
        return solve(loaded.graph, problem)
    except InputError as error:
        graph = f"{loaded.graph.name}: " if len(call.graphs) > 1 else ""
        raise call.graph_source.error(graph + error.reason, advice=error.advice) from None


def _can_be_batched(inputs: list[dict[str, Any]]) -> bool:
    """Tell whether the graphs have the same starts and ends, and no costs.

    Any weights must be the name of a column, as those of edges are.
    """
    return all(
        each.keys() <= {"starts", "ends", "subpaths", "demand", "weights"}
        and isinstance(each.get("weights", ""), str)
        and all(each.get(name) == inputs[0].get(name) for name in ("starts", "ends"))
        for each in inputs
    )


def _inputs(call: Invocation, loaded: LoadedGraph, problem: Problem) -> dict[str, Any]:
    """Return the fields of a problem that come from files."""
    inputs = costs(call, loaded)
    field = "weights" if KINDS[problem.kind].takes_weights else "demand"
    if (amounts := weights_or_demands(call, loaded, field, problem.is_by_edge)) is not None:
        inputs[field] = amounts
    if problem.allows_cycles:
        inputs |= model_starts(call, loaded) | walk_requirements(call, loaded)
    return inputs


def _check_gfa_output(call: Invocation) -> None:
    """Refuse, before solving, a graph whose paths could not be written as P lines or FASTA."""
    source, format = call.graph_source, call.flags.to
    if call.input_format != "gfa" or call.flags.reverse:
        raise source.error(
            f"--to {format} needs GFA input, without --reverse; choose another output format"
        )
    if call.graphs[0].members():
        raise source.error(
            "--condense merged cycles, so no valid P line or sequence exists; use pathcover walks"
        )


def path_set_of(solved: Solved) -> PathSet:
    """Return the paths of a solution as the writers take them."""
    kind = solved.problem.kind
    if kind == "best":
        kind = "walks" if solved.problem.cycles else "paths"
    step_names = None if kind == "chains" else solved.step_keys(solved.keys())
    answer = solved.answer
    return PathSet(solved.given, kind, answer.walks, answer.proof, step_names, counts=answer.counts)


def path_output(
    call: Invocation, solutions: list[Solved], path_sets: list[PathSet]
) -> Iterable[str | bytes]:
    """Return the output for the paths of each graph in FILE."""
    format = call.flags.to
    if format in PICTURE_FORMATS:
        return [picture(call.graphs[0], path_sets[0], format)]
    if format in ("gfa", "fasta"):
        from mpc_fast.writers.gfa import fasta_records, gfa_with_paths

        write = gfa_with_paths if format == "gfa" else fasta_records
        return write(call.graph_source, call.graphs[0].original, path_sets[0], call.flags.sample)
    return chain.from_iterable(
        _one_graph(call, index, solved, found)
        for index, (solved, found) in enumerate(zip(solutions, path_sets, strict=True))
    )


def _one_graph(call: Invocation, index: int, solved: Solved, found: PathSet) -> Iterator[str]:
    if call.flags.to == "dot":
        from mpc_fast.writers.styled_dot import StyledGraph

        loaded = call.graphs[index]
        return StyledGraph(loaded.graph, found, loaded.captions()).dot_lines(loaded.graph.name)
    writer = call.writer(index, found.graph.labels)
    if call.flags.to != "json":
        return writer.paths(found)
    result = solved.cover()
    fields = result_fields(result)
    if found.step_names is not None:
        fields.setdefault("keys", list(Paths(*found.step_names)))
    if found.weights is not None:
        fields["member_weights"] = found.member_weights()
    if columns := columns_used(call.flags):
        fields["columns"] = columns
    return writer.json(result.kind, **fields)


def check_picture_size(call: Invocation) -> None:
    """Refuse, before solving, to draw a file of several graphs or a graph that is too large."""
    if call.flags.to in PICTURE_FORMATS:
        from mpc_fast.writers.picture import check_drawable

        check_drawable(call.load_one().graph.numbered)


def picture(loaded: LoadedGraph, found: PathSet, format: str) -> bytes:
    """Draw a graph with some paths, and hide Graphviz's complaints about fonts."""
    from mpc_fast.writers.picture import render
    from mpc_fast.writers.styled_dot import StyledGraph

    drawing = StyledGraph(loaded.graph, found, loaded.captions())
    with open(os.devnull, "wb") as nowhere, standard_error_to(nowhere):
        return render(drawing, format)


def describe_widths(widths: list[int]) -> str:
    """Give the width of one graph, or the sum for several, for the summary."""
    return f"width {widths[0]:,}" if len(widths) == 1 else f"widths that sum to {sum(widths):,}"
