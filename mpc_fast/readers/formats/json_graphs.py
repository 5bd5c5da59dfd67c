"""Read graphs in JSON. A new dialect is a function here, and a row in the table `DIALECTS`.

Each document of a file is one graph, unless each is a single row, as in JSON Lines.
"""

import re
import reprlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import chain, repeat
from operator import itemgetter
from typing import Any

from mpc_fast.readers import unsupported
from mpc_fast.readers.formats import nx
from mpc_fast.readers.formats.graphwalker.json_models import is_graphwalker, read_models
from mpc_fast.readers.formats.json_parts import (
    Document,
    Parts,
    UnreadKeys,
    completed,
    keys_of,
    text_at,
)
from mpc_fast.readers.formats.json_tables import are_tasks, find_table
from mpc_fast.readers.formats.wfformat import is_workflow, read_workflow
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.text.json_text import Number, collector_paused, documents
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.edges import read_table
from mpc_fast.tables.headers import dependency_columns, ends_named
from mpc_fast.tables.types import Options
from mpc_ref.results import FIELDS

_GRAPH_KEYS = {"nodes", "vertices", "edges", "links"}
_SECTION_KEYS = _GRAPH_KEYS | {"tasks", "jobs", "packages", "services", "dependencies"}
# The keys under which a format keeps its graphs.
_FORMAT_OF_HOLDER = {
    "graphs": "JSON Graph Format",
    "graph": "JSON Graph Format",
    "elements": "Cytoscape's JSON",
    "models": "GraphWalker's JSON",
}


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read each document as a graph; or all as one, if each is a single edge or task."""
    with collector_paused():
        found = documents(source)
        if not found:
            raise source.error("the file is empty; check the step that made it")
        if len(found) > 1 and all(_is_one_row(document) for _, document in found[:1000]):
            found = [(1, [document for _, document in found])]
        graphs = [
            _graph(Document(_unwrapped(part), source, line, options))
            for line, document in found
            for part in _graphs_in(document)
        ]
        found.clear()  # Free the documents before the garbage collector can look through them.
    return graphs


def _is_one_row(item: Any) -> bool:
    """Tell whether a document is a single edge or task, as a line of JSON Lines is."""
    if isinstance(item, list):
        return len(item) > 1 and all(isinstance(end, str) for end in item[:2])
    is_record = isinstance(item, dict) and _GRAPH_KEYS.isdisjoint(item) and "kind" not in item
    return is_record and any(isinstance(value, str) for value in item.values())


def _graphs_in(document: Any) -> list[Any]:
    """Return the graphs that a document in JSON Graph Format lists, or else the document."""
    inner = document.get("graphs") if isinstance(document, dict) else None
    is_list = isinstance(inner, list) and set(map(type, inner)) == {dict}
    return [{"graph": graph} for graph in inner or ()] if is_list else [document]


def _graph(document: Document) -> GraphFile:
    _check_is_readable(document)
    read_dialect = next(reader for is_dialect, reader in DIALECTS if is_dialect(document))
    graph = read_dialect(document)
    text = "".join(graph.vertices)
    if not text.isascii() and re.search("[\ud800-\udfff]", text):
        raise document.error("a label holds half of a surrogate pair; correct it")
    graph.name = text_at(document.fields, "name")
    return graph


def _check_is_readable(document: Document) -> None:
    fields = document.fields
    if not isinstance(document.value, dict | list):
        raise document.error("a graph in JSON is an object or a list")
    unsupported.check_json(document.source, fields, document.line)
    holders = [key for key, value in fields.items() if isinstance(value, list | dict)]
    if len(holders) == 1 and (key := holders[0]) in _FORMAT_OF_HOLDER and not fields[key]:
        reason = f'this is {_FORMAT_OF_HOLDER[key]} with no graph, since "{key}" is empty'
        raise document.error(f"{reason}; check the step that made it")
    if _is_undirected(fields) or _is_undirected(fields.get("options")):
        raise document.error('the graph is undirected; export it with "directed": true')
    if _is_ours(fields) and fields["format"] != "1":
        raise document.error(f"it has format {fields['format']}; upgrade pathcover")


def _is_cover(document: Document) -> bool:
    return _is_ours(document.fields) and str(document.fields["kind"]) in FIELDS


def _read_cover(document: Document) -> GraphFile:
    """Read a cover that pathcover wrote, as the union of its paths."""
    walks, parts = document.fields.get(FIELDS[document.fields["kind"]][0]), Parts()
    if not isinstance(walks, list) or not all(isinstance(walk, list) for walk in walks):
        raise document.error("a cover's paths must be lists of vertices")
    for walk in (_labels(document, walk) for walk in walks):
        parts.vertices += walk
        parts.tails += walk[:-1]
        parts.heads += walk[1:]
    return completed(document, parts, {})


def _is_dbt_manifest(document: Document) -> bool:
    fields = document.fields
    holders = fields.get("parent_map"), _listed_nodes(fields)
    return "parent_map" in fields and any(isinstance(each, dict) for each in holders)


def _read_dbt_manifest(document: Document) -> GraphFile:
    """Read dbt's manifest.json, whose parent_map gives each node its predecessors."""
    parent_map, nodes = document.fields["parent_map"], document.fields.get("nodes")
    if not isinstance(parent_map, dict):
        raise document.error("this dbt manifest has no parent_map; write it again with dbt compile")
    parts = _parts_of_mapping(document, parent_map)
    parts.tails, parts.heads = parts.heads, parts.tails
    if isinstance(nodes, dict):
        parts.nodes = _objects(list(map(nodes.get, parts.vertices)))
    document.source.notes.append("dbt manifest; parent -> child")
    return completed(document, parts, _other_fields(document, "parent_map"))


def _is_adjacency(document: Document) -> bool:
    fields = document.fields
    return isinstance(fields.get("adjacency"), list) and isinstance(_listed_nodes(fields), list)


def _read_adjacency(document: Document) -> GraphFile:
    """Read NetworkX's adjacency data: a list of nodes, and a list of successors for each."""
    nodes, rows = _listed_nodes(document.fields), document.fields["adjacency"]
    if len(rows) != len(nodes) or not all(isinstance(row, list) for row in rows):
        raise document.error("adjacency must hold a list for each node")
    parts, links = _parts_of_lists(document, nodes, []), list(chain.from_iterable(rows))
    parts.links, parts.end_keys = _objects(links), ["id"]
    parts.tails = list(chain.from_iterable(map(repeat, parts.vertices, map(len, rows))))
    parts.heads = [_node_name(document, link, -1) for link in links]
    return completed(document, parts, _other_fields(document, "adjacency"))


def _is_node_link(document: Document) -> bool:
    """Tell a list of links from the successors of a vertex that is called "links" or "edges"."""
    fields = document.fields
    if not (lists := _lists_of_links(fields)):
        return False
    return not all(map(_is_successors, fields.values())) or ("nodes" in fields and not any(lists))


def _read_node_link(document: Document) -> GraphFile:
    """Read a list of nodes and a list of links, as NetworkX, D3 and Cytoscape write them."""
    fields, unread = document.fields, _other_fields(document)
    links = list(chain.from_iterable(_lists_of_links(fields)))
    parts = _parts_of_lists(document, _listed_nodes(fields), links)
    return completed(document, _with_unlisted_ends_resolved(document, parts), unread)


def _read_project_graph(document: Document) -> GraphFile:
    return _read_node_link(replace(document, value=nx.projects_as_node_link(document)))


def _read_table(document: Document) -> GraphFile:
    """Read records or columns, in any layout that `json_tables` knows."""
    table, unread = document.table
    graph = GraphFile.of_table(read_table(document.source, table, document.options))
    if document.options.columns is None:
        UnreadKeys(graph.numbered.labels).check(document.source, graph, unread, document.value)
    return graph


def _read_edge_list(document: Document) -> GraphFile:
    return completed(document, _parts_of_lists(document, [], document.value), {})


def _read_mapping(document: Document) -> GraphFile:
    return completed(document, _parts_of_mapping(document, document.fields), {})


# How each dialect is recognised and read. The first that fits is taken, so those that have keys
# of their own come before the last three, which have only a shape.
DIALECTS: list[tuple[Callable[[Document], object], Callable[[Document], GraphFile]]] = [
    (is_graphwalker, read_models),  # {"models": [...]}
    (is_workflow, read_workflow),  # {"schemaVersion": "1.5", "workflow": {...}}
    (_is_cover, _read_cover),  # {"kind": "paths", "format": 1, "paths": [...]}
    (_is_dbt_manifest, _read_dbt_manifest),  # {"nodes": {...}, "parent_map": {...}}
    (nx.task_graph_in, nx.read_task_graph),  # {"roots": [...], "tasks": {...}, ...}
    (nx.is_project_graph, _read_project_graph),  # {"nodes": {...}, "dependencies": {...}}
    (_is_adjacency, _read_adjacency),  # {"nodes": [...], "adjacency": [...]}
    (_is_node_link, _read_node_link),  # {"nodes": [...], "links": [...]}
    (lambda document: document.table, _read_table),  # [{"task": "b", "needs": ["a"]}]
    (lambda document: isinstance(document.value, list), _read_edge_list),  # [["a", "b"]]
    (lambda document: isinstance(document.value, dict), _read_mapping),  # {"a": ["b"]}
]


def _parts_of_mapping(document: Document, mapping: dict[str, Any]) -> Parts:
    """Read a mapping of each vertex to its successors."""
    if not all(map(_is_successors, mapping.values())):
        advice = (
            "give nodes with links or edges, a mapping of each vertex to its successors, "
            "pairs, or records"
        )
        key = next((key for key, part in mapping.items() if find_table(part, False)), None)
        if key and _GRAPH_KEYS.isdisjoint(mapping):
            advice = f"the key {key!r} holds a table; if that is the whole graph, give it alone"
        raise document.error(f"no links or edges key among {reprlib.repr(list(mapping))}; {advice}")
    rows = [row or () for row in mapping.values()]
    links: list[dict[str, Any]] = []
    if dict in map(type, rows):
        links = [row[head] if isinstance(row, dict) else {} for row in rows for head in row]
        if any(map(_is_nested, links)):
            raise document.error("this is a nested tree; map each vertex to a list of successors")
        keys = keys_of(links)[:200]
        if lists := [keys[i] for i in chain(*dependency_columns(keys))]:
            reason = f"these are records with {lists[0]!r}, inside a further object"
            raise document.error(f"{reason}; give only the object that holds the records")
    tails = list(chain.from_iterable(map(repeat, mapping, map(len, rows))))
    heads = _labels(document, list(chain.from_iterable(rows)))
    if sections := [key for key in sorted(_SECTION_KEYS & mapping.keys()) if key not in heads]:
        reason = (
            f"the key {sections[0]!r} was read as a vertex, and what it holds as its successors"
        )
        document.source.warn(f"{reason}; if it is a section, give nodes and edges", document.line)
    return Parts(list(mapping), tails, heads, links=links)


def _parts_of_lists(document: Document, nodes: Any, links: list[Any]) -> Parts:
    """Read a list or a mapping of nodes, and a list of links."""
    if not isinstance(nodes, list | dict):
        raise document.error("nodes must be a list")
    parts = Parts(nodes=_objects(list(nodes.values()) if isinstance(nodes, dict) else nodes))
    try:
        parts.vertices = _labels(document, list(map(itemgetter("id"), nodes)))
    except (KeyError, TypeError):
        parts.vertices = [_node_name(document, node, place) for place, node in enumerate(nodes)]
    kinds, ends = set(map(type, links)), []
    if kinds == {dict} or (kinds == {list} and set(map(len, links)) == {2}):
        with suppress(KeyError):  # If the links are alike, take all their ends at once.
            keys = _end_keys(links[0])
            ends = [list(map(itemgetter(key), links)) for key in keys]
            parts.links, parts.end_keys = links if kinds == {dict} else [], keys
    if not ends:
        parts.links, pairs = _objects(links), [_ends(document, link) for link in links]
        ends = [list(map(itemgetter(end), pairs)) for end in (0, 1)]
    parts.tails, parts.heads = (_labels(document, each) for each in ends)
    return parts


def _with_unlisted_ends_resolved(document: Document, parts: Parts) -> Parts:
    """Handle edges whose ends are not among the nodes: they may be places in that list."""
    labels = parts.graph.numbered.labels  # The nodes are numbered first.
    if not parts.vertices or labels.name_one(labels.n - 1) == parts.vertices[-1]:
        return parts
    known, used = set(parts.vertices), {*parts.tails, *parts.heads}
    if used <= known:
        return parts
    by_place = {str(place): name for place, name in enumerate(parts.vertices)}
    if not used <= by_place.keys():
        reason = f"an edge names {min(used - known)!r}, which is not a node; it was added"
        document.source.warn(reason, document.line)
        return parts
    document.source.notes.append("links give places in the list of nodes")  # As D3's links do.
    if len(known) < len(parts.vertices):
        return replace(parts, vertices=list(by_place))
    tails, heads = ([by_place[v] for v in ends] for ends in (parts.tails, parts.heads))
    return replace(parts, tails=tails, heads=heads)


def _is_ours(fields: dict[str, Any]) -> bool:
    return "kind" in fields and isinstance(fields.get("format"), Number)


def _listed_nodes(fields: dict[str, Any]) -> Any:
    return fields.get("nodes", fields.get("vertices", []))


def _lists_of_links(fields: dict[str, Any]) -> list[list[Any]]:
    return [fields[key] for key in ("links", "edges") if isinstance(fields.get(key), list)]


def _other_fields(document: Document, *read: str) -> dict[str, Any]:
    """Return the fields that may hold unread edges. Those that pathcover writes hold none."""
    fields = {} if _is_ours(document.fields) else document.fields
    return {key: fields[key] for key in fields if key not in _GRAPH_KEYS and key not in read}


def _node_name(document: Document, node: Any, place: int) -> str:
    if isinstance(node := _data(node), dict):
        node = next((node[key] for key in ("id", "key", "name") if key in node), str(place))
    return _label(document, node)


def _end_keys(link: Any) -> list[Any]:
    """Return the keys or the indices at which a link has its tail and its head, if it has them."""
    if isinstance(link, dict):
        for usual in (["source", "target"], ["u", "v"]):
            if link.keys() >= set(usual):
                return usual
        keys = list(link)
        keys = [keys[i] for i in ends_named(keys) or ()]
        has_many_ends = any(key.endswith("s") and isinstance(link[key], list) for key in keys)
        return [] if has_many_ends else keys
    is_edge = isinstance(link, list) and 1 < len(link) < 4
    return [0, 1] if is_edge and all(isinstance(x, Number | dict) for x in link[2:]) else []


def _ends(document: Document, link: Any) -> tuple[Any, Any]:
    if not (keys := _end_keys(link := _data(link))):
        reason = "is no edge; give [tail, head], or source and target"
        raise document.error(f"{reprlib.repr(link)} {reason}")
    return link[keys[0]], link[keys[1]]


def _labels(document: Document, items: list[Any]) -> list[str]:
    kinds = set(map(type, items))
    if kinds <= {str, Number}:
        return list(map(str, items)) if Number in kinds else items
    return [_label(document, item) for item in items]


def _label(document: Document, item: Any) -> str:
    if isinstance(item, list) and item and all(isinstance(part, str) for part in item):
        item = f"({', '.join(item)})"  # NetworkX writes a tuple as a list.
    if not isinstance(item, str):
        raise document.error(f"{reprlib.repr(item)} cannot be a vertex; give text or a number")
    return str(item)


def _unwrapped(document: Any) -> Any:
    """Bring the nodes and edges of JSON Graph Format and of Cytoscape to the top level."""
    if isinstance(document, list):
        is_flat = document and all(_data(item) is not item for item in document[:100])
        document = {"elements": document} if is_flat else document
    for wrapper in ("graph", "elements") if isinstance(document, dict) else ():
        inner = document.get(wrapper)
        if isinstance(inner, list) and inner and all(_data(item) is not item for item in inner):
            edges = [item for item in inner if {"source", "target"} <= item["data"].keys()]
            nodes = [item for item in inner if not {"source", "target"} <= item["data"].keys()]
            inner = {"nodes": nodes, "edges": edges}
        has_parts = isinstance(inner, dict) and {"nodes", "edges"} & inner.keys()
        if has_parts and _GRAPH_KEYS.isdisjoint(document) and "hyperedges" not in inner:
            outer = {key: value for key, value in document.items() if key != wrapper}
            document = {**outer, **inner}
            if not are_tasks(inner.get("nodes")):
                document.setdefault("edges", [])
    return document


def _data(item: Any) -> Any:
    """Return the object under "data", where Cytoscape keeps a node or an edge, or else the item."""
    is_wrapped = isinstance(item, dict) and isinstance(item.get("data"), dict)
    is_named = is_wrapped and {"id", "name", "source", "from"} & item.keys()
    return item["data"] if is_wrapped and not is_named else item


def _objects(items: list[Any]) -> list[dict[str, Any]]:
    """Return each node's or edge's attributes. After a pair may come attributes or a weight."""
    if set(map(type, items)) == {dict} and _data(items[0]) is items[0]:
        return items
    found = [item[2] if isinstance(item, list) and item[2:] else _data(item) for item in items]
    return [
        each if isinstance(each, dict) else {} if each is item else {"weight": each}
        for each, item in zip(found, items, strict=True)
    ]


def _is_undirected(holder: Any) -> bool:
    if not isinstance(holder, dict):
        return False
    says_so = holder.get("undirected") is True or holder.get("type") == "undirected"
    return says_so or holder.get("directed") is False


def _is_successors(value: Any) -> bool:
    """Accept a list of labels, null, or NetworkX's mapping of successor to attributes."""
    if isinstance(value, dict):
        return set(map(type, value.values())) <= {dict}
    return value is None or (isinstance(value, list) and set(map(type, value)) <= {str, Number})


def _is_nested(attributes: Any) -> bool:
    """Tell whether an object is another level of a tree, not edge attributes or edge keys."""
    if not attributes or (all(map(str.isdecimal, attributes)) and next(iter(attributes)) == "0"):
        return False
    return all(value is None or isinstance(value, dict) for value in attributes.values())
