"""The subcommands that print edges or pairs of vertices."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

import click

import mpc_fast
from mpc_fast.command.flags import PICTURE_FORMATS
from mpc_fast.command.inputs import warn_of_lags
from mpc_fast.command.invocation import Invocation, Outcome, as_usage_errors
from mpc_fast.graph.arrays import Runs
from mpc_fast.intake.dag import ordered
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.readers.text.names import numbers_as_text
from mpc_fast.writers.dot import dot_graph
from mpc_fast.writers.path_set import PathSet
from mpc_fast.writers.results import ResultWriter, counted_edge_list, isolated_vertices
from mpc_ref.validation.faults import counted

MAX_MERGES_NOTED = 5


def graph(call: Invocation) -> Outcome:
    """Print each graph as it was read."""
    if call.flags.to in PICTURE_FORMATS:
        return _graph_as_picture(call)
    graphs = [loaded.graph.numbered for loaded in call.load()]
    _note_merged_vertices(call)
    return Outcome(_edges(call, graphs), ", ".join(_describe_isolated_vertices(call, graphs)))


def _graph_as_picture(call: Invocation) -> Outcome:
    from mpc_fast.command.solving import check_picture_size, picture

    check_picture_size(call)
    loaded, nothing = call.load_one(), Runs.join([])
    without_paths = PathSet(loaded.graph.numbered, "walks", nothing, nothing, title="")
    return Outcome([picture(loaded, without_paths, call.flags.to)], "")


def reduction(call: Invocation) -> Outcome:
    """Print the transitive reduction of each graph."""
    warn_of_lags(call, "the reduction")
    return _transformed(call, mpc_fast.transitive_reduction, "reduction")


def closure(call: Invocation) -> Outcome:
    """Print the transitive closure of each graph."""
    return _transformed(call, mpc_fast.transitive_closure, "closure")


def _transformed(call: Invocation, transform: Callable[[Any], Any], name: str) -> Outcome:
    """Apply `transform` to each graph and print its edges. The summary calls the result `name`."""
    dags = [ordered(transform(loaded.graph)) for loaded in call.load()]
    _note_merged_vertices(call)
    size = f"{counted(sum(dag.graph.m for dag in dags), 'edge')} in the {name}"
    summary = ", and ".join([size, *_describe_isolated_vertices(call, dags)])
    return Outcome(_edges(call, dags), summary)


def _edges(call: Invocation, graphs: list[Numbered] | list[Ordered]) -> Iterator[str]:
    """Write a graph for each one in FILE: that graph itself, or an `Ordered` one made from it."""
    for index, loaded in enumerate(call.graphs):
        graph = graphs[index]
        edge_names = loaded.graph.edge_names if isinstance(graph, Numbered) else None
        if call.flags.to != "dot":
            yield from call.writer(index, graph.labels).graph(graph, edge_names)
        elif isinstance(graph, Ordered) and loaded.graph.dot:
            from mpc_fast.writers.edited_dot import dot_with_edges_of

            yield dot_with_edges_of(loaded.graph, graph)
        else:
            yield from dot_graph(graph, loaded.graph.name, loaded.captions(), edge_names)


def redundant(call: Invocation, *, why: bool) -> Outcome:
    """Print the edges that the transitive reduction removes. --why adds a longer path to each."""
    from mpc_fast.reach.longer_paths import longer_paths
    from mpc_fast.reach.reduction import reduction_of

    warn_of_lags(call, "redundant keeps each link that has a lag, but otherwise")
    outputs, count = [], 0
    for index, loaded in enumerate(call.load()):
        dag = ordered(loaded.graph)
        reduced, tails, heads = reduction_of(dag.graph), dag.graph.tails(), dag.graph.heads
        is_redundant = reduced.find(tails, heads) < 0
        if links := loaded.graph.links:  # A longer path may not make a task wait as long.
            lagged = dag.graph.find(*dag.listing()[links.ends_with_lag()].T)
            is_redundant[lagged[lagged >= 0]] = False
        tails, heads = tails[is_redundant], heads[is_redundant]
        implying_paths = longer_paths(dag.graph, tails, heads) if why else None
        outputs.append(call.writer(index, dag.labels).redundant_edges(tails, heads, implying_paths))
        count += len(tails)
    _note_merged_vertices(call)
    return Outcome(chain.from_iterable(outputs), counted(count, "redundant edge"))


def _describe_isolated_vertices(
    call: Invocation, graphs: list[Numbered] | list[Ordered]
) -> list[str]:
    """Mention the vertices that a plain list of edges leaves out, if there are any."""
    if call.flags.to != "text":
        return []
    count = sum(len(isolated_vertices(each.graph)) for each in graphs)
    return [f"{counted(count, 'vertex')} with no edge, which --to csv would list"] if count else []


def _note_merged_vertices(call: Invocation) -> None:
    """Say in the summary what --condense merged, unless the output shows it."""
    if call.flags.to not in ("text", "csv"):
        return
    merges = [merge for loaded in call.graphs for merge in loaded.members().items()]
    for name, members in merges[:MAX_MERGES_NOTED]:
        call.graph_source.note(f"merged {name} = {' + '.join(members)}"[:200])
    if merges:
        call.graph_source.note("--to json lists all that were merged")


def reach(call: Invocation) -> Outcome:
    """Tell for each pair of vertices whether the first reaches the second."""
    from mpc_fast.readers.auxiliary import read_pairs

    loaded, source = call.load_one(), call.open(call.flags.pairs)
    rows = read_pairs(source)
    labels = loaded.current_labels([label for _, pair in rows for label in pair])
    if None in labels:
        row, column = divmod(labels.index(None), 2)
        line, pair = rows[row]
        raise source.error(call.unknown_vertex(pair[column]), line)
    answers = mpc_fast.ReachabilityIndex(loaded.graph).reaches_many(labels[::2], labels[1::2])
    writer = ResultWriter(call.flags.to, call.table_style, loaded.original.numbered.labels)
    return Outcome(
        writer.reachability([pair for _, pair in rows], answers.tolist()),
        f"{answers.sum():,} of {counted(len(rows), 'pair')} joined by a path",
    )


def generate(
    call: Invocation, *, family: str, n: int, m: int | None, parts: int | None, seed: int
) -> Outcome:
    """Print a random graph, with its vertices numbered from 1."""
    if parts is not None and family != "partition":
        raise click.UsageError("only a partition graph has --parts")
    m = min(4 * n, n * (n - 1) // 2) if m is None else m
    with as_usage_errors():  # The numbers may be impossible, such as too many edges.
        if family == "partition":
            made = mpc_fast.path_partition(n, m, parts or min(10, n), seed=seed)
        else:
            make = mpc_fast.random_dag if family == "random" else mpc_fast.closure_dag
            made = make(n, m, seed=seed)
    edges, format = ordered(made).graph, call.flags.to
    dag = Ordered(numbers_as_text(1, edges.n), edges)
    summary = f"{counted(edges.n, 'vertex')}, {counted(edges.m, 'edge')}"
    if format == "counted":
        return Outcome(counted_edge_list(edges), summary)
    if format == "dot":
        return Outcome(dot_graph(dag, "", {}), summary)
    return Outcome(ResultWriter(format, call.table_style, dag.labels).graph(dag), summary)
