"""Hand answers to the writer that the flags ask for, and put them in words for the summary."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any, TypeAlias

from mpc_fast.command.invocation import Invocation, Loaded
from mpc_fast.intake.dag import ordered
from mpc_fast.intake.labels import Labels
from mpc_fast.readers.gfa import STRANDS_MEET
from mpc_fast.results import Answer, Paths
from mpc_fast.writers import dot, gfa, results

Outcome: TypeAlias = tuple[Iterable[str | bytes], str]  # The output, and a phrase for the summary.


def check_gfa(call: Invocation) -> None:
    """Refuse, before solving, a graph whose cover could not be written as P lines."""
    source = call.sources[0]
    if call.format != "gfa" or call.flags["reverse"]:
        raise source.error("--to gfa needs GFA input, without --reverse; choose another output")
    if call.graphs[0].members():
        raise source.error("cycles were merged, so no valid P line exists; use --to json")
    if STRANDS_MEET in source.notes:
        source.doubt("strands meet, so the P lines cover both orientations of some segments")


def covers(call: Invocation, kind: str, answers: list[tuple[Answer, Labels]]) -> Outcome:
    """Return each graph's cover in the format asked for."""
    result = count_of(kind, [answer.walks.size for answer, _ in answers])
    if call.flags["to"] == "gfa":
        answer, labels = answers[0]
        paths = Paths(labels.take(answer.walks.values), answer.walks.offsets)
        return gfa.gfa_lines(call.sources[0].kept or [], paths), result
    if call.flags["to"] == "dot":
        return chain.from_iterable(map(partial(_as_dot, kind), call.graphs, answers)), result
    parts = zip(writers(call, [labels for _, labels in answers]), answers, call.graphs, strict=True)
    output = (writer.cover(kind, answer, members(loaded)) for writer, (answer, _), loaded in parts)
    return chain.from_iterable(output), result


def _as_dot(kind: str, loaded: Loaded, answered: tuple[Answer, Labels]) -> Iterator[str]:
    (walks, proof), labels = answered
    dag = ordered(loaded.graph)
    number_of = dag.labels.find(labels.all())  # A batch answers in the numbers as read.
    cover = dot.Drawn(
        kind, Answer(walks._replace(values=number_of[walks.values]), number_of[proof])
    )
    return dot.dot_lines(dag, loaded.graph.name, cover, loaded.graph._captions)


def writers(call: Invocation, labels: list[Labels]) -> Iterator[results.Writer]:
    """Yield a writer for each graph."""
    for index, (loaded, own) in enumerate(zip(call.graphs, labels, strict=True)):
        name = loaded.graph.name if len(labels) > 1 else None
        yield results.Writer(call.flags["to"], own, name, index == 0)


def members(loaded: Loaded) -> dict[str, Any]:
    """Return the JSON field that lists merged vertices, if there are any."""
    return {"members": merged} if (merged := loaded.members()) else {}


def count_of(kind: str, sizes: list[int]) -> str:
    """Say how large some covers are."""
    if kind in ("paths", "chains"):
        return widths_of(sizes)
    return (
        f"{sum(sizes):,} {'disjoint paths' if kind == 'disjoint' else 'paths through every edge'}"
    )


def widths_of(widths: list[int]) -> str:
    """Say how wide some graphs are."""
    return f"width {widths[0]:,}" if len(widths) == 1 else f"widths that sum to {sum(widths):,}"
