"""The work of each subcommand. An action gives its output, and a phrase for the summary."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any, TypeAlias

import click

import mpc_fast
from mpc_fast.batch import Problem, solve_many
from mpc_fast.command.manners import progress_shown, say
from mpc_fast.command.session import Loaded, Session
from mpc_fast.extras import MissingExtraError
from mpc_fast.intake.dag import ordered
from mpc_fast.intake.demands import vertex_demands
from mpc_fast.intake.labels import Labels
from mpc_fast.intake.numbered import Ordered
from mpc_fast.readers import companions
from mpc_fast.readers.gfa import STRANDS_MEET
from mpc_fast.readers.names import numbers_as_text
from mpc_fast.results import Answer, Paths
from mpc_fast.solve import problems
from mpc_fast.solve.methods import Plan
from mpc_fast.writers import dot, gfa, results
from mpc_ref.errors import CertificateError, LimitError, PathCoverError

Outcome: TypeAlias = tuple[Iterable[str | bytes], str]

_PROBLEM_OF: dict[str, Problem] = {
    "paths": problems.cover_by_paths,
    "chains": problems.cover_by_chains,
    "disjoint": problems.cover_disjointly,
    "edges": problems.cover_edges,
}


def run(action: str, flags: dict[str, Any]) -> None:
    """Do a subcommand's work, write its output, and sum up."""
    with Session(flags) as session:
        try:
            with progress_shown(not flags["quiet"]):
                output, result = ACTIONS[action](session)
        except LimitError as error:
            if session.graphs:  # The library does not know which file it is working on.
                raise LimitError(f"{session.sources[0].name}: {error}") from None
            raise
        session.write(output)
    for source in session.sources:
        for doubt in source.doubts[:10]:
            say(f"warning: {doubt}")
    if not flags["quiet"]:
        say(session.summary(result))


def paths(session: Session) -> Outcome:
    """Cover by paths of any kind."""
    flags, kind = session.flags, _kind(session)
    plan, has_demand = _plan(session), flags["demand"] is not None
    if kind != "paths" and (plan != Plan() or has_demand):
        raise click.UsageError(
            f"--{kind} takes no --method, --initial, --sparsify, --shortest or --demand"
        )
    graphs = [session.load_one()] if has_demand else session.load()
    if flags["to"] == "gfa":
        _check_gfa(session)
    if kind == "paths" and len(graphs) == 1:
        dag = ordered(graphs[0].graph)
        demand = vertex_demands(dag, _weights(session, "demand"), "demand")
        executor = session.executor() if plan.method == "divide" else None
        answers = [
            (
                problems.cover_by_paths(dag.graph, demand, plan, executor).sorted_by(dag.order),
                dag.labels,
            )
        ]
    else:
        problem = (
            partial(problems.cover_by_paths, plan=plan) if plan != Plan() else _PROBLEM_OF[kind]
        )
        answers = _solve(session, problem, together=plan.method == "auto")
    return _covers(session, kind, answers)


def chains(session: Session) -> Outcome:
    """Cover by chains."""
    session.load()
    return _covers(session, "chains", _solve(session, problems.cover_by_chains))


def width(session: Session) -> Outcome:
    """Count the fewest paths."""
    session.load()
    answers = _solve(session, problems.antichain_only)
    widths = [len(answer.proof) for answer, _ in answers]
    writers = _writers(session, [labels for _, labels in answers])
    return chain.from_iterable(map(results.Writer.width, writers, widths)), _widths(widths)


def antichain(session: Session) -> Outcome:
    """Find the largest antichain, or the heaviest."""
    if session.flags["weights"] is None:
        session.load()
        answers = _solve(session, problems.antichain_only)
        totals = [len(answer.proof) for answer, _ in answers]
        result = _widths(totals)
    else:
        dag = ordered(session.load_one().graph)
        weights = vertex_demands(dag, _weights(session, "weights"), "weight")
        answers = [(problems.antichain_only(dag.graph, weights).sorted_by(dag.order), dag.labels)]
        totals = [int(weights[answers[0][0].proof].sum())]
        result = f"total weight {totals[0]:,}"
    writers = _writers(session, [labels for _, labels in answers])
    proofs, extras = (answer.proof for answer, _ in answers), map(_members, session.graphs)
    return chain.from_iterable(
        map(results.Writer.antichain, writers, proofs, totals, extras)
    ), result


def transitive(what: str, session: Session) -> Outcome:
    """Find the transitive "closure" or "reduction"."""
    change = getattr(mpc_fast, f"transitive_{what}")
    dags = [ordered(change(loaded.graph)) for loaded in session.load()]
    result = f"{sum(dag.graph.m for dag in dags):,} edges in the {what}"
    if session.flags["to"] == "text" and (lone := sum(len(results.isolated(dag)) for dag in dags)):
        result += f", and {lone:,} isolated vertices that --to csv would list"
    if session.flags["to"] == "dot":
        parts = zip(dags, (loaded.graph for loaded in session.graphs), strict=True)
        output = (dot.dot_lines(dag, graph.name, None, graph._captions) for dag, graph in parts)
        return chain.from_iterable(output), result
    writers = _writers(session, [dag.labels for dag in dags])
    return chain.from_iterable(map(results.Writer.graph, writers, dags)), result


def reach(session: Session) -> Outcome:
    """Answer queries."""
    loaded, source = session.load_one(), session.open("pairs")
    rows = companions.read_pairs(source)
    ends = loaded.own_labels([label for _, pair in rows for label in pair])
    if None in ends:
        line, pair = rows[ends.index(None) // 2]
        raise source.error(_stranger(session, pair[ends.index(None) % 2]), line)
    answers = mpc_fast.ReachabilityIndex(loaded.graph).reaches_many(ends[::2], ends[1::2])
    (writer,) = _writers(session, [loaded.as_read.labels])
    result = f"{answers.sum():,} of {len(rows):,} pairs joined by a path"
    return writer.answers([pair for _, pair in rows], answers.tolist()), result


def verify(session: Session) -> Outcome:
    """Check stored covers."""
    graphs = session.load() if session.flags["demand"] is None else [session.load_one()]
    demand, source = _weights(session, "demand"), session.open("cover")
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
        lines.append((json.dumps(verdict) if session.flags["to"] == "json" else text) + "\n")
    return lines, _widths([cover.width for cover in covers])


def draw(session: Session) -> Outcome:
    """Draw a cover."""
    from mpc_fast.writers import picture

    if session.flags["out"] is None and sys.stdout.isatty():
        raise click.UsageError("name the picture's file, as in -o cover.svg")
    kind, graph = _kind(session), session.load_one().graph
    picture.check_drawable(dag := ordered(graph))
    answer = _PROBLEM_OF[kind](dag.graph).sorted_by(dag.order)
    image = picture.render(dag, dot.Drawn(kind, answer), graph._captions, session.flags["to"])
    return [image], _count(kind, [answer.walks.size])


def generate(session: Session) -> Outcome:
    """Make a random graph."""
    family, n, m, k, seed, to = map(
        session.flags.__getitem__, ("family", "vertices", "edges", "parts", "seed", "to")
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
    dag, result = (
        Ordered(numbers_as_text(1, n), dag.graph),
        f"{n:,} vertices, {dag.graph.m:,} edges",
    )
    if to == "counted":
        return results.counted(dag), result
    if to == "dot":
        return dot.dot_lines(dag, "", None, {}), result
    return results.Writer(to, dag.labels, None, True).graph(dag), result


def _kind(session: Session) -> str:
    kinds = [kind for kind in ("disjoint", "edges") if session.flags[kind]]
    if len(kinds) > 1:
        raise click.UsageError("choose --disjoint or --edges, not both")
    return kinds[0] if kinds else "paths"


def _plan(session: Session) -> Plan:
    flags = session.flags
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
    session: Session, problem: Problem, together: bool = True
) -> list[tuple[Answer, Labels]]:
    graphs = [loaded.graph for loaded in session.graphs]
    if len(graphs) == 1:
        dag = ordered(graphs[0])
        return [(problem(dag.graph).sorted_by(dag.order), dag.labels)]
    return list(solve_many(graphs, problem, session.executor(), together=together))


def _weights(session: Session, flag: str) -> dict[str, int] | None:
    """Read the file of weights or demands; merged vertices add theirs up."""
    if session.flags[flag] is None:
        return None
    source = session.open(flag)
    given = companions.read_weights(source, flag.removesuffix("s"))
    weights: dict[str, int] = {}
    for label, own in zip(given, session.graphs[0].own_labels(list(given)), strict=True):
        if own is None:
            raise source.error(_stranger(session, label), given[label][0])
        weights[own] = weights.get(own, 0) + given[label][1]
    return weights


def _stranger(session: Session, label: str) -> str:
    advice = (
        "give a segment with its strand, as in 12+"
        if session.format == "gfa"
        else "check its spelling"
    )
    return f"{label!r} is not a vertex of {session.sources[0].name}; {advice}"


def _check_gfa(session: Session) -> None:
    source = session.sources[0]
    if session.format != "gfa" or session.flags["reverse"]:
        raise source.error("--to gfa needs GFA input, without --reverse; choose another output")
    if session.graphs[0].members():
        raise source.error("cycles were merged, so no valid P line exists; use --to json")
    if STRANDS_MEET in source.notes:
        source.doubt("strands meet, so the P lines cover both orientations of some segments")


def _covers(session: Session, kind: str, answers: list[tuple[Answer, Labels]]) -> Outcome:
    result = _count(kind, [answer.walks.size for answer, _ in answers])
    if session.flags["to"] == "gfa":
        ((((vertices, offsets), _), labels),) = answers
        return gfa.gfa_lines(
            session.sources[0].kept or [], Paths(labels.take(vertices), offsets)
        ), result
    if session.flags["to"] == "dot":
        return chain.from_iterable(map(partial(_as_dot, kind), session.graphs, answers)), result
    writers = _writers(session, [labels for _, labels in answers])
    parts = zip(writers, answers, session.graphs, strict=True)
    output = (writer.cover(kind, answer, _members(loaded)) for writer, (answer, _), loaded in parts)
    return chain.from_iterable(output), result


def _as_dot(kind: str, loaded: Loaded, answered: tuple[Answer, Labels]) -> Iterator[str]:
    (walks, proof), labels = answered
    dag = ordered(loaded.graph)
    number_of = dag.labels.find(labels.all())  # A batch answers in the numbers as read.
    cover = dot.Drawn(
        kind, Answer(walks._replace(values=number_of[walks.values]), number_of[proof])
    )
    return dot.dot_lines(dag, loaded.graph.name, cover, loaded.graph._captions)


def _writers(session: Session, labels: list[Labels]) -> Iterator[results.Writer]:
    for index, (loaded, own) in enumerate(zip(session.graphs, labels, strict=True)):
        name = loaded.graph.name if len(labels) > 1 else None
        yield results.Writer(session.flags["to"], own, name, index == 0)


def _members(loaded: Loaded) -> dict[str, Any]:
    return {"members": members} if (members := loaded.members()) else {}


def _count(kind: str, sizes: list[int]) -> str:
    if kind in ("paths", "chains"):
        return _widths(sizes)
    return (
        f"{sum(sizes):,} {'disjoint paths' if kind == 'disjoint' else 'paths through every edge'}"
    )


def _widths(widths: list[int]) -> str:
    return f"width {widths[0]:,}" if len(widths) == 1 else f"widths that sum to {sum(widths):,}"


ACTIONS: dict[str, Callable[[Session], Outcome]] = {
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
