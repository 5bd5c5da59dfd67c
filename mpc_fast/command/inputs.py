"""Read the weights, demands, costs, starts, ends and subpaths that the flags name."""

from decimal import Decimal
from typing import Any

import click

from mpc_fast.command.flags import Flags
from mpc_fast.command.invocation import Invocation
from mpc_fast.command.loaded_graph import LoadedGraph
from mpc_fast.intake.amounts import WithDefault
from mpc_fast.intake.routes import numbered_subpaths
from mpc_fast.labels.remarks import option
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.values import exact_number, find_attribute
from mpc_ref.errors import Advice, InputError, PathCoverError
from mpc_ref.validation.faults import counted

_ASSUMED = {"weight": 1, "demand": 1, "cost": 0}  # Where none is given.


def weights_or_demands(call: Invocation, loaded: LoadedGraph, flag: str, of_edges: bool) -> Any:
    """Return what --weights or --demand (the `flag`) and --weight-column give, or else None."""
    what = flag.removesuffix("s")
    table = call.flags.weights if flag == "weights" else call.flags.demand
    column = _not_empty(call.flags.weight_column, "--weight-column")
    if of_edges and (table is not None or column):
        _refuse_condensed(loaded, "edge weights")
    default = _default_weight(call.flags) if flag == "weights" else None
    amounts: dict[Any, Any] | str
    if table is not None:
        amounts = _from_table(call, table, what, of_edges, default)
    elif column is not None:
        remedy = ""
        if "edges" in click.get_current_context().params:
            remedy = "leave out --edges" if of_edges else "add --edges"
        call.graph_source.note(f"{what}s from {column}")
        amounts = _column(call, loaded, column, remedy, what, of_edges=of_edges, default=default)
    elif default is None:
        return None
    else:
        amounts = {} if of_edges else _filled(loaded, {}, default)
    return WithDefault(amounts, default) if of_edges and default is not None else amounts


def _default_weight(flags: Flags) -> int | Decimal | None:
    if flags.default_weight is None:
        return None
    weight = exact_number(flags.default_weight, may_be_grouped=True)
    if weight is None or weight < 0:
        raise click.UsageError(
            f"--default-weight is {flags.default_weight!r}, but must be a plain number, 0 or more"
        )
    return weight


def _warn_of_missing(
    source: Source, subject: str, missing: list[Any], what: str, of_edges: bool
) -> None:
    """Count the vertices or edges that have no "weight", "demand" or "cost" (the `what`)."""
    source.warn(
        f"{subject} is missing for {counted(len(missing), 'edge' if of_edges else 'vertex')}, "
        f"such as {missing[0]!r}, and is taken to be {_ASSUMED[what]}",
        advice=Advice(command="--default-weight sets another") if what == "weight" else "",
    )


def costs(call: Invocation, loaded: LoadedGraph) -> dict[str, Any]:
    """Return the `cost` and `vertex_cost` arguments that the two flags for costs give."""
    found: dict[str, Any] = {}
    if column := _not_empty(call.flags.cost_column, "--cost-column"):
        _refuse_condensed(loaded, "edge costs")
        found["cost"] = _column(
            call, loaded, column, "use --vertex-cost-column", "cost", of_edges=True
        )
    if column := _not_empty(call.flags.vertex_cost_column, "--vertex-cost-column"):
        found["vertex_cost"] = _column(
            call, loaded, column, "use --cost-column", "cost", of_edges=False
        )
    return found


def columns_used(flags: Flags) -> dict[str, str]:
    """Name the columns of FILE that gave weights or costs, so that `verify` can reread them."""
    weight = None if flags.weights or flags.demand else flags.weight_column
    columns = {"weight": weight, "cost": flags.cost_column, "vertex_cost": flags.vertex_cost_column}
    if weight:
        columns["default_weight"] = flags.default_weight
    return {name: column for name, column in columns.items() if column}


def _not_empty(column: str | None, flag: str) -> str | None:
    if column == "":  # As from a shell variable that is not set.
        raise click.UsageError(f"{flag} is empty; give a column's name")
    return column


def _refuse_condensed(loaded: LoadedGraph, what: str) -> None:
    if loaded.is_condensed:
        raise click.UsageError(
            f"--condense merges edges, so {what} do not apply; drop it, and use walks for cycles"
        )


def _column(
    call: Invocation,
    loaded: LoadedGraph,
    column: str,
    remedy: str,
    what: str,
    *,
    of_edges: bool,
    default: int | Decimal | None = None,
) -> dict[Any, Any] | str:
    """Return a column of FILE by vertex, or for edges its name.

    Blanks cause a warning, unless the user has chosen their `default`. `remedy` is the advice if
    only the vertices have a column that is wanted of the edges, or the reverse.
    """
    graph = loaded.original
    vertices_have, edges_have = (
        column.casefold() in map(str.casefold, attributes or ())
        for attributes in (graph.vertex_attributes, graph.edge_attributes)
    )
    if vertices_have != edges_have and edges_have != of_edges:
        owners = "vertices, not the edges" if of_edges else "edges, not the vertices"
        raise call.graph_source.error(f"{column!r} belongs to the {owners}", advice=remedy)
    if of_edges:
        cells = find_attribute(graph.edge_attributes, column) or ()
        if not any(blank in cells for blank in (None, "", "-")):  # Quicker than listing the edges.
            return column
    items = graph.attribute_items(column, of_edges=of_edges)
    if of_edges and not graph.numbered.parallel:  # A repeated edge needs a value in only one row.
        filled = {edge for edge, value in items if value is not None}
        items = [item for item in dict.fromkeys(items) if item[0] not in filled]
    if default is None and (blanks := [item for item, value in items if value is None]):
        _warn_of_missing(call.graph_source, column, blanks, what, of_edges)
    if of_edges:
        return column
    values = {label: value for label, value in items if value is not None}
    return _filled(loaded, values, _ASSUMED[what] if default is None else default)


def _filled(loaded: LoadedGraph, values: dict[Any, Any], default: Any) -> dict[Any, Any]:
    """Give the default to each vertex of FILE that has no value, and add up merged vertices."""
    filled = dict.fromkeys(loaded.original.vertices, default) | values
    return _summed_by_current_label(loaded, filled)


def _from_table(
    call: Invocation, table: str, what: str, of_edges: bool, default: int | Decimal | None
) -> dict[Any, Any]:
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
    values = {key: value for key, (_, value) in rows.items()}
    if default is not None and not of_edges:
        return _filled(loaded, values, default)
    if default is None and what == "weight" and len(values) < (edges.m if of_edges else edges.n):
        items = loaded.original.edges() if of_edges else loaded.original.vertices
        missing = [item for item in items if item not in values]
        _warn_of_missing(source, "the weight", missing, what, of_edges)
        if loaded.is_condensed:
            source.warn("with --condense, a merged vertex weighs only what its members are given")
    return _summed_by_current_label(loaded, values)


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
    if subpaths and loaded.original.dropped_links:
        call.graph_source.warn(
            "its own paths are cut wherever they use a dropped link; "
            "leave out --one-strand to keep them whole"
        )
    return subpaths


def _subpaths_from_file(call: Invocation) -> list[list[str]]:
    """Read --subpaths. One that is not in the graph is refused here, where its line is known."""
    if not call.flags.subpaths:
        return []
    from mpc_fast.readers.auxiliary import read_subpaths

    graph, source = call.load_one().graph, call.open(call.flags.subpaths)
    rows = [row for row in read_subpaths(source, graph, call.input_format == "gfa") if row[1]]
    subpaths = [subpath for _, subpath in rows]
    try:
        numbered_subpaths(graph, graph.numbered, subpaths)
    except InputError as error:
        lines = (line for line, each in rows if error.item in (each, graph.own_form(each)))
        raise source.adopt(error, next(lines, None)) from None
    return subpaths


def warn_of_lags(call: Invocation, what: str) -> None:
    """Warn that `what` takes no account of the lags and link types in FILE, if it has some."""
    for loaded in call.load():
        if links := loaded.original.links:
            advice = "pathcover schedule honours lags and link types"
            call.graph_source.warn(f"{links.ignored_by(what)}; {advice}")


def warn_of_surprises(call: Invocation, covers_edges: bool) -> None:
    """Warn where the graph that is covered may differ from the one that the user has in mind."""
    source = call.graph_source
    if any(loaded.original.strands_meet for loaded in call.graphs):
        source.warn(
            "its two strands meet, so each segment counts once in each orientation, which can "
            "double the number of paths and their weight",
            advice=option("one_strand", True) + " keeps one orientation of each",
        )
    if covers_edges and any(loaded.is_condensed for loaded in call.graphs):
        source.warn("--condense leaves out the edges inside cycles; walks --edges covers them")
    repeats = sum(loaded.graph.repeats for loaded in call.graphs)
    if covers_edges and repeats and not call.flags.edge_names:
        source.warn(f"merged {counted(repeats, 'repeated edge')}; --edge-names tells them apart")
