"""From flags and the files that they name to a `Problem`, and to its answers."""

from dataclasses import fields, replace

import click

from mpc_fast.calls.batch import solve_many
from mpc_fast.calls.solving import Solved, solve
from mpc_fast.command import output
from mpc_fast.command.invocation import Invocation
from mpc_fast.extras import MissingExtraError
from mpc_fast.problems.statement import Problem
from mpc_fast.readers.weights import read_numbers
from mpc_ref.errors import PathCoverError


def solved(call: Invocation, kind: str) -> list[Solved]:
    """Answer for each graph of FILE."""
    problem = _stated(call, kind)
    flag = next((flag for flag in ("demand", "weights") if call.flags.get(flag) is not None), None)
    if call.flags.get("weight_column") and not flag:
        raise click.UsageError("--weight-column needs a file from --weights or --demand")
    graphs = [loaded.graph for loaded in ([call.load_one()] if flag else call.load())]
    if flag:
        problem = replace(problem, demand=read_weights(call, flag))
    if call.flags["to"] == "gfa":
        output.check_gfa(call)
    if len(graphs) == 1:
        return [solve(graphs[0], problem, call.executor() if problem.method == "divide" else None)]
    return solve_many(graphs, problem, call.executor())


def _stated(call: Invocation, kind: str) -> Problem:
    """Take each flag that is named as a field of `Problem`, before any file is read."""
    flags = call.flags
    options = {field.name: flags[field.name] for field in fields(Problem) if field.name in flags}
    options["sparsify"] = [name for given in flags.get("sparsify", ()) for name in given.split(",")]
    kinds = [name for name in ("disjoint", "edges") if flags.get(name)]
    if len(kinds) > 1:
        raise click.UsageError("choose --disjoint or --edges, not both")
    try:
        problem = Problem(kinds[0] if kinds else kind, **options)
    except MissingExtraError:
        raise
    except PathCoverError as error:
        raise click.UsageError(str(error)) from None
    if kinds and problem != Problem(problem.kind):
        raise click.UsageError(
            f"--{kinds[0]} takes no --method, --initial, --sparsify, --shortest or --demand"
        )
    return problem


def read_weights(call: Invocation, flag: str) -> dict[str, int] | None:
    """Read the file of weights or demands; merged vertices add theirs up."""
    if call.flags[flag] is None:
        return None
    source, vertices = call.open(flag), call.graphs[0].as_read.labels
    given = read_numbers(source, flag.removesuffix("s"), vertices, call.flags["weight_column"])
    weights: dict[str, int] = {}
    for label, own in zip(given, call.graphs[0].own_labels(list(given)), strict=True):
        if own is None:
            raise source.error(stranger(call, label), given[label][0])
        weights[own] = weights.get(own, 0) + given[label][1]
    return weights


def stranger(call: Invocation, label: str) -> str:
    """Say that a label is no vertex of FILE."""
    advice = (
        "give a segment with its strand, as in 12+"
        if call.format == "gfa"
        else "check its spelling"
    )
    return f"{label!r} is not a vertex of {call.sources[0].name}; {advice}"
