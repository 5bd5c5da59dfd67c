"""Apply the options relations, edge_names and names to the attributes that a reader has found."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from mpc_fast.labels.remarks import Remarks, listed, option
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.tables.headers import RELATIONS, columns_called
from mpc_fast.tables.links import is_lag_title, links_of_edges
from mpc_fast.tables.schedules import check_finish_to_start
from mpc_fast.tables.types import Options
from mpc_fast.tables.values import Categories, as_list, find_attribute, missing_attribute

_GENERATED_ID = re.compile(r"0x[0-9a-f]+|(node|n|v|N|Node)?_?\d+(::n\d+)*|[0-9a-f-]{16,}")
_TYPES_SHOWN = 8


def apply_attributes(remarks: Remarks, graphs: list[GraphFile], options: Options) -> None:
    """Filter and name the edges and name the vertices of a file's graphs, as the options ask.

    Where they do not ask, notes say which types of edge and which names the file offers.
    """
    if not options.needs_attributes:  # Files of many small graphs often have no attributes.
        graphs = [graph for graph in graphs if graph.vertex_attributes or graph.edge_attributes]
    if options.relations:
        _keep_relations(remarks, graphs, options.relations)
        if options.honours_lags:  # The edges that are kept have lost their types.
            check_finish_to_start(remarks, [(None, kind) for kind in options.relations])
    else:
        counts = _count_types(graphs, _relation_key(graphs))
        if options.columns is None:
            check_finish_to_start(remarks, [(None, edge_type) for edge_type in counts])
        if len(counts) > 1:
            remarks.note(f"edge types {_listing(counts)}", option("relations") + " chooses")
    for graph in graphs:
        _find_lags(graph)
        if options.edge_names:
            _name_edges(remarks, graph, options.edge_names)
        if options.names:
            _name_vertices(remarks, graph, options.names)
        elif graph.vertex_attributes:
            _offer_names(remarks, graph)


def _find_lags(graph: GraphFile) -> None:
    """Make links of edges that have the attribute "lag". A table has done so for its columns."""
    attributes = graph.edge_attributes or {}
    title = next(filter(is_lag_title, attributes), None)
    if title and graph.rows and "1" not in list(attributes):
        tails, heads, _ = graph.rows
        graph.links = links_of_edges(tails, heads, as_list(attributes[title]), title)


def _edge_keys(graphs: list[GraphFile]) -> list[str]:
    return list(dict.fromkeys(key for graph in graphs for key in graph.edge_attributes or ()))


def _relation_key(graphs: list[GraphFile]) -> str | None:
    """Return the attribute whose name says that it holds the edges' types, if there is one."""
    # A table of tasks has the same columns for its vertices, so its "Type" is the task's.
    keys = _edge_keys([graph for graph in graphs if "1" not in list(graph.vertex_attributes or ())])
    return next((keys[i] for i in columns_called(RELATIONS, keys)), None) if keys else None


def _types(graph: GraphFile, key: str | None) -> Any:
    attributes = graph.edge_attributes or {}
    return attributes[key] if key is not None and key in list(attributes) else []


def _count_types(graphs: list[GraphFile], key: str | None) -> Counter[str]:
    counts: Counter[Any] = Counter()
    for graph in graphs if key is not None else ():
        types = _types(graph, key)
        if isinstance(types, Categories):
            amounts = np.bincount(types.codes + 1, minlength=len(types.values) + 1)[1:].tolist()
            counts.update(dict(zip(types.values, amounts, strict=True)))
        else:
            counts.update(as_list(types))
    return Counter({str(kind): count for kind, count in counts.items() if kind not in (None, "")})


def _listing(counts: Counter[str]) -> str:
    return listed((f"{kind[:40]} ({n:,})" for kind, n in counts.most_common()), _TYPES_SHOWN)


def _keep_relations(remarks: Remarks, graphs: list[GraphFile], relations: Sequence[str]) -> None:
    """Keep the edges of these types.

    The types are looked for in the attribute whose name says so, and then in any other, such as
    an edge's label.
    """
    wanted, usual = set(relations), _relation_key(graphs)
    keys = _edge_keys(graphs) if usual is None else [usual, *_edge_keys(graphs)]
    key = next((key for key in keys if wanted <= _count_types(graphs, key).keys()), None)
    if key is None:
        counts = _count_types(graphs, usual or "label")
        missing = next(kind for kind in relations if kind not in counts)
        advice = (
            f"its types are {_listing(counts)}" if counts else "no column or attribute gives it"
        )
        raise remarks.error(f"no edge has the type {missing!r}; {advice}")
    for graph in graphs:
        if graph.rows is not None:
            types = as_list(_types(graph, key)) or [None] * len(graph.rows.tails)
            graph.keep_edges(np.fromiter(map(wanted.__contains__, map(str, types)), bool))
    remarks.note(f"only edges of type {', '.join(dict.fromkeys(relations))}")


def _name_edges(remarks: Remarks, graph: GraphFile, attribute: str) -> None:
    names = find_attribute(graph.edge_attributes, attribute) or []
    if graph.numbered.graph.m and not any(names):
        raise remarks.error(missing_attribute(graph.edge_attributes, attribute, "edge"))
    graph.name_edges(graph.listed_edges(), ["" if name is None else name for name in names])


def _name_vertices(remarks: Remarks, graph: GraphFile, attribute: str) -> None:
    if graph.vertex_attributes is None and graph.edge_attributes:
        reason = "its rows are edges, so no column names the vertices"
        raise remarks.error(reason, advice="drop " + option("names"))
    names = find_attribute(graph.vertex_attributes, attribute) or []
    if graph.numbered.labels.n and not any(names):
        raise remarks.error(missing_attribute(graph.vertex_attributes, attribute, "vertex"))
    graph.rename({own: str(name) for own, name in zip(graph.vertices, names, strict=True) if name})


def _offer_names(remarks: Remarks, graph: GraphFile) -> None:
    """Offer names if the ids look machine-made and an attribute has something better."""
    keys = [key for key in graph.vertex_attributes or () if key in ("label", "name")]
    ids = graph.numbered.labels.all()[:100].tolist() if keys else []
    for key in sorted(keys) if all(map(_GENERATED_ID.fullmatch, ids)) else ():
        names = find_attribute(graph.vertex_attributes, key) or []
        if any(name and name != own for own, name in zip(graph.vertices, names, strict=True)):
            remarks.offer_names(key)
            return
