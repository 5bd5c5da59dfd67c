"""Write the paths of a result in the format that the flags ask for."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain

from mpc_fast.calls.solving import Solved
from mpc_fast.command.flags import PICTURE_FORMATS
from mpc_fast.command.inputs import columns_used
from mpc_fast.command.invocation import Invocation
from mpc_fast.command.loaded_graph import LoadedGraph
from mpc_fast.files import standard_error_to
from mpc_fast.results import Paths
from mpc_fast.writers.json_results import result_fields
from mpc_fast.writers.path_set import PathSet


def path_set_of(solved: Solved) -> PathSet:
    """Return the paths of a solution as the writers take them."""
    kind = solved.problem.kind
    if kind == "best":
        kind = "walks" if solved.problem.cycles else "paths"
    step_names = None if kind == "chains" else solved.step_keys()
    return PathSet(solved.given, kind, solved.answer.walks, solved.answer.proof, step_names)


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
        return write(call.graph_source, path_sets[0].labelled())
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
