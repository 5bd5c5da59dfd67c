"""The work of each subcommand. An action gives its output, and a phrase for the summary."""

import json
import sys
from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import Any

import click

import mpc_fast
from mpc_fast.calls.batch import Problem, solve_many
from mpc_fast.command import output
from mpc_fast.command.invocation import Invocation, counted
from mpc_fast.command.manners import libraries_hushed, progress_shown, say
from mpc_fast.command.output import Outcome
from mpc_fast.extras import MissingExtraError
from mpc_fast.intake.dag import ordered
from mpc_fast.intake.demands import vertex_demands
from mpc_fast.intake.labels import Labels
from mpc_fast.intake.numbered import Ordered
from mpc_fast.problems import kinds as problems
from mpc_fast.problems.paths import Plan
from mpc_fast.readers import companions
from mpc_fast.readers.names import numbers_as_text
from mpc_fast.results import Answer
from mpc_fast.writers import dot, results
from mpc_ref.errors import CertificateError, LimitError, PathCoverError

_PROBLEM_OF: dict[str, Problem] = {
    "paths": problems.cover_by_paths,
    "chains": problems.cover_by_chains,
    "disjoint": problems.cover_disjointly,
    "edges": problems.cover_edges,
}


def run(action: str, flags: dict[str, Any]) -> None:
    """Do a subcommand's work, write its output, and sum up."""
    with Invocation(flags) as call:
        try:
            with progress_shown(not flags["quiet"]):
                pieces, result = ACTIONS[action](call)
        except LimitError as error:
            if call.graphs:  # The library does not know which file it is working on.
                raise LimitError(f"{call.sources[0].name}: {error}") from None
            raise
        call.write(pieces)
    for source in call.sources:
        for doubt in source.doubts[:10]:
            say(f"warning: {doubt}")
    if not flags["quiet"]:
        say(call.summary(result))


def paths(call: Invocation) -> Outcome:
    """Cover by paths of any kind."""
    flags, kind = call.flags, _kind(call)
    plan, has_demand = _plan(call), flags["demand"] is not None
    if kind != "paths" and (plan != Plan() or has_demand):
        raise click.UsageError(
            f"--{kind} takes no --method, --initial, --sparsify, --shortest or --demand"
        )
    graphs = [call.load_one()] if has_demand else call.load()
    if flags["to"] == "gfa":
        output.check_gfa(call)
    if kind == "paths" and len(graphs) == 1:
        dag = ordered(graphs[0].graph)
        demand = vertex_demands(dag, _weights(call, "demand"), "demand")
        executor = call.executor() if plan.method == "divide" else None
        answer = problems.cover_by_paths(dag.graph, demand, plan, executor)
        answers = [(answer.sorted_by(dag.order), dag.labels)]
    else:
        problem = (
            partial(problems.cover_by_paths, plan=plan) if plan != Plan() else _PROBLEM_OF[kind]
        )
        answers = _solve(call, problem, together=plan.method == "auto")
    return output.covers(call, kind, answers)


def chains(call: Invocation) -> Outcome:
    """Cover by chains."""
    call.load()
    return output.covers(call, "chains", _solve(call, problems.cover_by_chains))


def width(call: Invocation) -> Outcome:
    """Count the fewest paths."""
    call.load()
    answers = _solve(call, problems.antichain_only)
    widths = [len(answer.proof) for answer, _ in answers]
    writers = output.writers(call, [labels for _, labels in answers])
    return chain.from_iterable(map(results.Writer.width, writers, widths)), output.widths_of(widths)


def antichain(call: Invocation) -> Outcome:
    """Find the largest antichain, or the heaviest."""
    if call.flags["weights"] is None:
        call.load()
        answers = _solve(call, problems.antichain_only)
        totals = [len(answer.proof) for answer, _ in answers]
        result = output.widths_of(totals)
    else:
        dag = ordered(call.load_one().graph)
        weights = vertex_demands(dag, _weights(call, "weights"), "weight")
        answers = [(problems.antichain_only(dag.graph, weights).sorted_by(dag.order), dag.labels)]
        totals = [int(weights[answers[0][0].proof].sum())]
        result = f"total weight {totals[0]:,}"
    writers = output.writers(call, [labels for _, labels in answers])
    proofs, extras = (answer.proof for answer, _ in answers), map(output.members, call.graphs)
    pieces = map(results.Writer.antichain, writers, proofs, totals, extras)
    return chain.from_iterable(pieces), result


def transitive(what: str, call: Invocation) -> Outcome:
    """Find the transitive "closure" or "reduction"."""
    change = getattr(mpc_fast, f"transitive_{what}")
    dags = [ordered(change(loaded.graph)) for loaded in call.load()]
    result = f"{counted(sum(dag.graph.m for dag in dags), 'edge')} in the {what}"
    if call.flags["to"] == "text" and (lone := sum(len(results.isolated(dag)) for dag in dags)):
        result += f", and {counted(lone, 'vertex')} with no edge, which --to csv would list"
    if call.flags["to"] == "dot":
        parts = zip(dags, (loaded.graph for loaded in call.graphs), strict=True)
        pieces = (dot.dot_lines(dag, graph.name, None, graph._captions) for dag, graph in parts)
        return chain.from_iterable(pieces), result
    writers = output.writers(call, [dag.labels for dag in dags])
    return chain.from_iterable(map(results.Writer.graph, writers, dags)), result


def reach(call: Invocation) -> Outcome:
    """Answer queries."""
    loaded, source = call.load_one(), call.open("pairs")
    rows = companions.read_pairs(source)
    ends = loaded.own_labels([label for _, pair in rows for label in pair])
    if None in ends:
        line, pair = rows[ends.index(None) // 2]
        raise source.error(_stranger(call, pair[ends.index(None) % 2]), line)
    answers = mpc_fast.ReachabilityIndex(loaded.graph).reaches_many(ends[::2], ends[1::2])
    (writer,) = output.writers(call, [loaded.as_read.labels])
    result = f"{answers.sum():,} of {len(rows):,} pairs joined by a path"
    return writer.answers([pair for _, pair in rows], answers.tolist()), result


def verify(call: Invocation) -> Outcome:
    """Check stored covers."""
    graphs = call.load() if call.flags["demand"] is None else [call.load_one()]
    demand, source = _weights(call, "demand"), call.open("cover")
    covers = companions.read_covers(source)
    if len(covers) != len(graphs):
        raise source.error(
            f"it holds {len(covers):,} covers for {len(graphs):,} graphs; give one each"
        )
    lines = []
    for (graph, *_), cover in zip(graphs, covers, strict=True):
        try:
            mpc_fast.verify(graph, cover, demand=demand)
        except CertificateError as error:
            place = f"{source.name}: {graph.name}" if len(graphs) > 1 else source.name
            raise CertificateError(f"{place}: invalid: {error}") from None
        verdict = {"format": 1, "kind": "verify", "valid": True, "width": cover.width}
        text = f"valid and proved minimum: width {cover.width}"
        lines.append((json.dumps(verdict) if call.flags["to"] == "json" else text) + "\n")
    return lines, output.widths_of([cover.width for cover in covers])


def draw(call: Invocation) -> Outcome:
    """Draw a cover."""
    from mpc_fast.writers import picture

    if call.flags["out"] is None and sys.stdout.isatty():
        raise click.UsageError("name the picture's file, as in -o cover.svg")
    kind, graph = _kind(call), call.load_one().graph
    picture.check_drawable(dag := ordered(graph))
    answer = _PROBLEM_OF[kind](dag.graph).sorted_by(dag.order)
    with libraries_hushed():
        image = picture.render(dag, dot.Drawn(kind, answer), graph._captions, call.flags["to"])
    return [image], output.count_of(kind, [answer.walks.size])


def generate(call: Invocation) -> Outcome:
    """Make a random graph."""
    family, n, m, k, seed, to = map(
        call.flags.__getitem__, ("family", "vertices", "edges", "parts", "seed", "to")
    )
    if k is not None and family != "partition":
        raise click.UsageError("only a partition has --parts")
    m = min(4 * n, n * (n - 1) // 2) if m is None else m
    try:
        if family == "partition":
            dag = ordered(mpc_fast.path_partition(n, m, k or min(10, n), seed=seed))
        else:
            dag = ordered(getattr(mpc_fast, f"{family}_dag")(n, m, seed=seed))
    except LimitError:
        raise
    except PathCoverError as error:
        raise click.UsageError(str(error)) from None
    dag = Ordered(numbers_as_text(1, n), dag.graph)
    result = f"{counted(n, 'vertex')}, {counted(dag.graph.m, 'edge')}"
    if to == "counted":
        return results.counted(dag), result
    if to == "dot":
        return dot.dot_lines(dag, "", None, {}), result
    return results.Writer(to, dag.labels, None, True).graph(dag), result


def _kind(call: Invocation) -> str:
    kinds = [kind for kind in ("disjoint", "edges") if call.flags[kind]]
    if len(kinds) > 1:
        raise click.UsageError("choose --disjoint or --edges, not both")
    return kinds[0] if kinds else "paths"


def _plan(call: Invocation) -> Plan:
    flags = call.flags
    sparsify = [name for given in flags["sparsify"] for name in given.split(",")]
    has_demand = flags["demand"] is not None
    try:
        return Plan.checked(
            flags["method"], flags["initial"], sparsify, has_demand, flags["shortest"]
        )
    except MissingExtraError:
        raise
    except PathCoverError as error:
        raise click.UsageError(str(error)) from None


def _solve(
    call: Invocation, problem: Problem, together: bool = True
) -> list[tuple[Answer, Labels]]:
    graphs = [loaded.graph for loaded in call.graphs]
    if len(graphs) == 1:
        dag = ordered(graphs[0])
        return [(problem(dag.graph).sorted_by(dag.order), dag.labels)]
    return list(solve_many(graphs, problem, call.executor(), together=together))


def _weights(call: Invocation, flag: str) -> dict[str, int] | None:
    """Read the file of weights or demands; merged vertices add theirs up."""
    if call.flags[flag] is None:
        return None
    source = call.open(flag)
    given = companions.read_weights(source, flag.removesuffix("s"))
    weights: dict[str, int] = {}
    for label, own in zip(given, call.graphs[0].own_labels(list(given)), strict=True):
        if own is None:
            raise source.error(_stranger(call, label), given[label][0])
        weights[own] = weights.get(own, 0) + given[label][1]
    return weights


def _stranger(call: Invocation, label: str) -> str:
    advice = (
        "give a segment with its strand, as in 12+"
        if call.format == "gfa"
        else "check its spelling"
    )
    return f"{label!r} is not a vertex of {call.sources[0].name}; {advice}"


ACTIONS: dict[str, Callable[[Invocation], Outcome]] = {
    "paths": paths,
    "width": width,
    "antichain": antichain,
    "chains": chains,
    "reduction": partial(transitive, "reduction"),
    "closure": partial(transitive, "closure"),
    "reach": reach,
    "verify": verify,
    "draw": draw,
    "generate": generate,
}
