"""Read the weights, demands, costs, starts, ends and subpaths that the flags name."""

from typing import Any

import click

from mpc_fast.command.flags import Flags
from mpc_fast.command.invocation import Invocation
from mpc_fast.command.loaded_graph import LoadedGraph
from mpc_fast.intake.routes import numbered_subpaths
from mpc_fast.tables.values import find_attribute
from mpc_ref.errors import InputError, PathCoverError
from mpc_ref.validation.faults import counted


def weights_or_demands(call: Invocation, loaded: LoadedGraph, flag: str, of_edges: bool) -> Any:
    """Return what --weights or --demand (the `flag`) and --weight-column give, or else None."""
    what = flag.removesuffix("s")
    table = call.flags.weights if flag == "weights" else call.flags.demand
    column = _not_empty(call.flags.weight_column, "--weight-column")
    if of_edges and (table is not None or column):
        _refuse_condensed(loaded, "edge weights")
    if table is not None:
        return _from_table(call, table, what, of_edges)
    if column is None:
        return None
    if _only_the_others_have(loaded, column, of_edges):
        remedy = "leave out --edges" if of_edges else "add --edges"
        takes_edges = "edges" in click.get_current_context().params
        raise _misplaced(call, column, of_edges, remedy if takes_edges else "")
    call.graph_source.note(f"{what}s from {column}")
    read = _edge_column if of_edges else _vertex_column
    return read(call, loaded, column, missing_value=1)


def costs(call: Invocation, loaded: LoadedGraph) -> dict[str, Any]:
    """Return the `cost` and `vertex_cost` arguments that the two flags for costs give."""
    arguments: dict[str, Any] = {}
    if column := _not_empty(call.flags.cost_column, "--cost-column"):
        _refuse_condensed(loaded, "edge costs")
        if _only_the_others_have(loaded, column, of_edges=True):
            raise _misplaced(call, column, True, "use --vertex-cost-column")
        arguments["cost"] = _edge_column(call, loaded, column, missing_value=0)
    if column := _not_empty(call.flags.vertex_cost_column, "--vertex-cost-column"):
        if _only_the_others_have(loaded, column, of_edges=False):
            raise _misplaced(call, column, False, "use --cost-column")
        arguments["vertex_cost"] = _vertex_column(call, loaded, column, missing_value=0)
    return arguments


def columns_used(flags: Flags) -> dict[str, str]:
    """Name the columns of FILE that gave weights or costs, so that `verify` can reread them."""
    weight = None if flags.weights or flags.demand else flags.weight_column
    columns = {"weight": weight, "cost": flags.cost_column, "vertex_cost": flags.vertex_cost_column}
    return {name: column for name, column in columns.items() if column}


def _not_empty(column: str | None, flag: str) -> str | None:
    if column == "":  # As from a shell variable that is not set.
        raise click.UsageError(f"{flag} is empty; give a column's name")
    return column


def _only_the_others_have(loaded: LoadedGraph, column: str, of_edges: bool) -> bool:
    """Tell whether a column that is wanted of the edges is only the vertices', or the reverse."""
    vertices_have, edges_have = (
        column.casefold() in map(str.casefold, attributes or ())
        for attributes in (loaded.original.vertex_attributes, loaded.original.edge_attributes)
    )
    if of_edges:
        return vertices_have and not edges_have
    return edges_have and not vertices_have


def _misplaced(call: Invocation, column: str, of_edges: bool, remedy: str) -> Exception:
    owners = "vertices, not the edges" if of_edges else "edges, not the vertices"
    return call.graph_source.error(f"{column!r} belongs to the {owners}", advice=remedy)


def _refuse_condensed(loaded: LoadedGraph, what: str) -> None:
    if loaded.is_condensed:
        raise click.UsageError(
            f"--condense merges edges, so {what} do not apply; drop it, and use walks for cycles"
        )


def _vertex_column(
    call: Invocation, loaded: LoadedGraph, column: str, missing_value: int
) -> dict[Any, Any]:
    """Return a column of FILE by vertex. Vertices that --condense merged add up their values."""
    items = loaded.original.attribute_items(column, of_edges=False)
    _warn_of_blanks(call, column, items, "vertex", missing_value)
    values = {label: missing_value if value is None else value for label, value in items}
    return _summed_by_current_label(loaded, values)


def _edge_column(call: Invocation, loaded: LoadedGraph, column: str, missing_value: int) -> str:
    """Warn of the blanks in a column of FILE by edge, and return its name for the library."""
    graph = loaded.original
    values = find_attribute(graph.edge_attributes, column) or ()
    if any(blank in values for blank in (None, "", "-")):  # Much quicker than listing the edges.
        items = graph.attribute_items(column, of_edges=True)
        if not graph.numbered.parallel:  # A repeated edge needs a value in only one row.
            filled = {edge for edge, value in items if value is not None}
            items = [item for item in dict.fromkeys(items) if item[0] not in filled]
        _warn_of_blanks(call, column, items, "edge", missing_value)
    return column


def _warn_of_blanks(
    call: Invocation, column: str, items: list[tuple[Any, Any]], noun: str, missing_value: int
) -> None:
    if blank := [item for item, value in items if value is None]:
        call.graph_source.warn(
            f"{column} is missing for {counted(len(blank), noun)}, such as {blank[0]!r}, "
            f"and is taken to be {missing_value}"
        )


def _from_table(call: Invocation, table: str, what: str, of_edges: bool) -> dict[Any, Any]:
    """Read a table of numbers. Check that each row is a vertex or an edge of FILE."""
    from mpc_fast.readers.auxiliary import read_numbers

    loaded, source = call.load_one(), call.open(table)
    labels, edges, _ = loaded.original.numbered
    rows = read_numbers(source, what, labels, call.flags.weight_column, of_edges=of_edges)
    keys = list(rows)
    columns = [[edge[end] for edge in keys] for end in (0, 1)] if of_edges else [keys]
    vertices = [labels.find(column) for column in columns]
    for column, found in zip(columns, vertices, strict=True):
        if found.min() < 0:
            row = int(found.argmin())
            raise source.error(call.unknown_vertex(column[row]), rows[keys[row]][0])
    if of_edges and (found := edges.find(*vertices)).min() < 0:
        tail, head = edge = keys[found.argmin()]
        reason = f"{tail!r} -> {head!r} is not an edge of {call.graph_source.name}"
        raise source.error(f"{reason}; check its direction", rows[edge][0])
    return _summed_by_current_label(loaded, {key: value for key, (_, value) in rows.items()})


def _summed_by_current_label(loaded: LoadedGraph, values: dict[Any, Any]) -> dict[Any, Any]:
    """Add up the values of the vertices that --condense merged, under the merged vertex's label."""
    if not loaded.is_condensed:
        return values
    sums: dict[Any, Any] = {}
    for label, value in zip(loaded.current_labels(list(values)), values.values(), strict=True):
        sums[label] = sums.get(label, 0) + value
    return sums


def walk_requirements(call: Invocation, loaded: LoadedGraph) -> dict[str, Any]:
    """Return those of `starts`, `ends` and `subpaths` that the flags give for one graph."""
    requirements: dict[str, Any] = {
        name: _current_labels(call, loaded, list(labels))
        for name, labels in (("starts", call.flags.starts), ("ends", call.flags.ends))
        if labels
    }
    if call.flags.subpaths or call.flags.own_subpaths:
        if loaded.is_condensed:
            raise click.UsageError("subpaths need the graph's own vertices; drop --condense")
        requirements["subpaths"] = _own_subpaths(call, loaded) + _subpaths_from_file(call)
    return requirements


def model_starts(call: Invocation, loaded: LoadedGraph) -> dict[str, Any]:
    """Return `starts` if FILE is a state machine with a start state, and --start is not given."""
    if call.flags.starts or not (starts := loaded.original.starts):
        return {}
    shown = f" {', '.join(starts[:3])}" if len(call.graphs) == 1 else ""
    call.graph_source.note(f"walks start at the model's own start{shown}")
    return {"starts": _current_labels(call, loaded, starts)}


def _current_labels(call: Invocation, loaded: LoadedGraph, labels: list[str]) -> list[Any]:
    current = loaded.current_labels(labels)
    if None in current:
        graph = f"{loaded.graph.name}: " if len(call.graphs) > 1 else ""
        raise PathCoverError(graph + call.unknown_vertex(labels[current.index(None)]))
    return current


def _own_subpaths(call: Invocation, loaded: LoadedGraph) -> list[list[str]]:
    if not call.flags.own_subpaths:
        return []
    subpaths = loaded.graph.subpaths
    is_first = loaded is call.graphs[0]
    if is_first and not subpaths and not any(other.graph.subpaths for other in call.graphs):
        call.graph_source.warn("it has no P, W or #S lines, so --own-subpaths has no effect")
    return subpaths


def _subpaths_from_file(call: Invocation) -> list[list[str]]:
    """Read --subpaths. One that is not in the graph is refused here, where its line is known."""
    if not call.flags.subpaths:
        return []
    from mpc_fast.readers.auxiliary import read_subpaths

    graph, source = call.load_one().graph, call.open(call.flags.subpaths)
    rows = [row for row in read_subpaths(source, call.input_format == "gfa") if row[1]]
    subpaths = [subpath for _, subpath in rows]
    try:
        numbered_subpaths(graph, graph.numbered, subpaths)
    except InputError as error:
        lines = (line for line, each in rows if error.item in (each, graph.own_form(each)))
        raise source.adopt(error, next(lines, None)) from None
    return subpaths
