"""Turn the flags into a `Problem` for each graph in FILE, and solve those."""

from dataclasses import replace
from typing import Any

from mpc_fast.calls.solving import Solved, solve
from mpc_fast.command.inputs import costs, model_starts, walk_requirements, weights_or_demands
from mpc_fast.command.invocation import Invocation
from mpc_fast.command.loaded_graph import LoadedGraph
from mpc_fast.problems.kinds import KINDS
from mpc_fast.problems.statement import Problem
from mpc_ref.validation.faults import counted


def solve_each(call: Invocation, problem: Problem) -> list[Solved]:
    """Solve a problem for each graph in FILE, with the inputs that the flags name."""
    graphs = [loaded.graph for loaded in call.load()]
    if call.flags.to in ("gfa", "fasta"):
        _check_gfa_output(call)
    warn_of_surprises(call, problem.is_by_edge)
    inputs = [_inputs(call, loaded, problem) for loaded in call.graphs]
    if len(graphs) > 1 and problem.kind != "best" and _can_be_batched(inputs):
        return _solve_as_batch(call, problem, inputs)
    if problem.method == "divide":
        problem = replace(problem, executor=call.executor())
    return [
        solve(graph, replace(problem, **own)) for graph, own in zip(graphs, inputs, strict=True)
    ]


def _can_be_batched(inputs: list[dict[str, Any]]) -> bool:
    """Tell whether the graphs have no weights or costs, and the same starts and ends."""
    return all(
        each.keys() <= {"starts", "ends", "subpaths"}
        and all(each.get(name) == inputs[0].get(name) for name in ("starts", "ends"))
        for each in inputs
    )


def _solve_as_batch(
    call: Invocation, problem: Problem, inputs: list[dict[str, Any]]
) -> list[Solved]:
    """Solve many graphs in one batch, which is much faster. Only their subpaths may differ."""
    from mpc_fast.calls.batch import solve_many

    subpaths = [each.pop("subpaths") for each in inputs] if "subpaths" in inputs[0] else None
    graphs = [loaded.graph for loaded in call.graphs]
    return solve_many(graphs, replace(problem, **inputs[0]), call.executor(), subpaths)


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


def warn_of_surprises(call: Invocation, covers_edges: bool) -> None:
    """Warn where the graph that is covered may differ from the one that the user has in mind."""
    source = call.graph_source
    if call.input_format == "gfa":
        from mpc_fast.readers.formats.gfa import STRANDS_MEET

        if STRANDS_MEET in source.notes:
            source.warn(
                "its two strands meet, so both orientations of its segments are covered, "
                "and the width can be up to twice the fewest haplotypes"
            )
    if covers_edges and any(loaded.is_condensed for loaded in call.graphs):
        source.warn("--condense leaves out the edges inside cycles; walks --edges covers them")
    repeats = sum(loaded.graph.repeats for loaded in call.graphs)
    if covers_edges and repeats and not call.flags.edge_names:
        source.warn(f"merged {counted(repeats, 'repeated edge')}; --edge-names tells them apart")
