"""Read graphs in JSON: node-link, a mapping to successors, pairs, a table or a GraphWalker model.

Each document of a file is one graph, unless each is a single row, as in JSON Lines.
"""

import re
import reprlib
from itertools import chain, repeat
from operator import itemgetter
from typing import Any

from mpc_fast.readers import unsupported
from mpc_fast.readers.formats.graphwalker import is_graphwalker, read_models
from mpc_fast.readers.formats.json_attributes import (
    UnreadKeys,
    attributes_of,
    keys_of,
    listed_names,
)
from mpc_fast.readers.formats.json_tables import are_tasks, find_table, key_of_inner_graph
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.tables import numbered_edges, read_columns
from mpc_fast.readers.text.json_text import Number, collector_paused, documents
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.edges import DIRECTION_TITLE, is_other_direction
from mpc_fast.tables.headers import dependency_columns, ends_named
from mpc_fast.tables.types import SAMPLE_CELLS, Options
from mpc_fast.tables.unread import check_unread, check_unread_vertices
from mpc_ref.results import FIELDS

_GRAPH_KEYS = {"nodes", "vertices", "edges", "links"}
_SECTION_KEYS = _GRAPH_KEYS | {"tasks", "jobs", "packages", "services", "dependencies"}
_UNDIRECTED = 'the graph is undirected; export it with "directed": true'


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read each document as a graph; or all as one, if each is a single edge or task."""
    with collector_paused():
        found = documents(source)
        if not found:
            raise source.error("the file is empty; check the step that made it")
        if len(found) > 1 and all(_is_one_row(document) for _, document in found[:1000]):
            found = [(1, [document for _, document in found])]
        graphs = [
            _Builder(source, line, options).graph(part)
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


class _Builder:
    """Builds the graph of one document, and keeps track of what it has left unread."""

    def __init__(self, source: Source, line: int, options: Options) -> None:
        self.source, self.line, self.options = source, line, options
        self.vertices: list[str] = []
        self.tails: list[str] = []
        self.heads: list[str] = []
        # The attributes of each of `vertices` and of each edge. Either list may be empty.
        self.nodes: list[dict[str, Any]] = []
        self.links: list[dict[str, Any]] = []
        self.link_end_keys: list[Any] = []
        self.lists_nodes = False  # Whether the ends of edges should be among `vertices`.
        self.unread: dict[str, Any] = {}  # The document's other keys.

    def error(self, reason: str) -> Exception:
        return self.source.error(reason, self.line)

    def graph(self, document: Any) -> GraphFile:
        if not isinstance(document, dict | list):
            raise self.error("a graph in JSON is an object or a list")
        document = _unwrapped(document)
        if isinstance(document, dict) and (reason := unsupported.name_json(document)):
            raise self.error(reason)
        if isinstance(document, dict) and is_graphwalker(document):
            self.check_no_table_options()
            graph = read_models(self.source, document)
        elif isinstance(document, dict) and self.add_known_layout(document):
            graph = self.build()
        elif found := find_table(document, self.options.columns is not None):
            table, self.unread = found
            graph = read_columns(self.source, table, self.options)
            if self.options.columns is None:
                self.check_unread(graph, UnreadKeys(graph.numbered.labels))
                self.check_no_inner_graph(document)
        else:
            (self.add_links if isinstance(document, list) else self.add_mapping)(document)
            graph = self.build()
        text = "".join(graph.vertices)
        if not text.isascii() and re.search("[\ud800-\udfff]", text):
            raise self.error("a label holds half of a surrogate pair; correct it")
        name = document.get("name") if isinstance(document, dict) else None
        graph.name = name.encode(errors="replace").decode() if isinstance(name, str) else ""
        return graph

    def check_no_table_options(self) -> None:
        if self.options.columns or self.options.header is not None:
            raise self.error("it is not a table, so it has no columns or header")

    def build(self) -> GraphFile:
        """Number what has been added, attach its attributes, and check the rest."""
        self.check_no_table_options()
        graph = GraphFile.of_labels(self.vertices, self.tails, self.heads)
        if self.lists_nodes and self.vertices:
            graph = self.with_unlisted_ends_resolved(graph)
        for key in _GRAPH_KEYS:
            self.unread.pop(key, None)
        unread = UnreadKeys(graph.numbered.labels)
        if keys := [key for key in keys_of(self.nodes) if key != "id"]:
            nodes = self.nodes
            if not len(nodes) == len(self.vertices) == graph.numbered.labels.n:
                node_of = dict(zip(self.vertices, nodes, strict=False))
                nodes = [node_of.get(vertex, {}) for vertex in graph.vertices]
            graph.vertex_attributes = attributes_of(nodes, ["id", *keys])
            unread.add_attributes(self.nodes, keys, self.vertices)
        if max(map(len, self.links), default=0) > len(self.link_end_keys):
            keys = [key for key in keys_of(self.links) if key not in self.link_end_keys]
            self.check_directions(keys)
            graph.edge_attributes = attributes_of(self.links, keys)
            unread.add_attributes(self.links, keys, self.tails, self.heads)
        self.check_unread(graph, unread)
        self.check_no_inner_graph(self.nodes[:SAMPLE_CELLS])
        return graph

    def check_directions(self, keys: list[str]) -> None:
        """Refuse an edge if one of these keys says that it does not run from tail to head."""
        for key in filter(DIRECTION_TITLE.search, keys):
            for value in dict.fromkeys(str(link.get(key)) for link in self.links):
                if is_other_direction(key, value):
                    reason = (
                        f"an edge is undirected or reversed, since its {key!r} is {value.lower()}"
                    )
                    raise self.error(f"{reason}; write each edge from its tail to its head")

    def check_no_inner_graph(self, records: Any) -> None:
        if key := key_of_inner_graph(records):
            self.source.warn(
                f"the key {key!r} was not read, but it holds objects with edges of their own; if "
                f"they belong to the graph, list them beside the others"
            )

    def check_unread(self, graph: GraphFile, unread: UnreadKeys) -> None:
        for key, value in self.unread.items():
            names, labels = listed_names(value), graph.numbered.labels
            check_unread_vertices(self.source, labels, f"the key {key!r}", names)
            is_flat = isinstance(value, list) and set(map(type, value)) <= {str, Number}
            if not (is_flat and len(names) >= labels.n > 2):  # That only lists the vertices.
                unread.add_key(key, value)
        advice = 'list them under "edges" with source and target, or remove the key'
        check_unread(self.source, numbered_edges(graph), unread, advice, allow_copies=True)

    def add_known_layout(self, document: dict[str, Any]) -> bool:
        """Add a document whose keys show its layout. Return False if they do not."""
        settings = document.get("options")
        if _is_undirected(document) or (isinstance(settings, dict) and _is_undirected(settings)):
            raise self.error(_UNDIRECTED)
        keys = [key for key in ("links", "edges") if isinstance(document.get(key), list)]
        nodes = document.get("nodes", document.get("vertices", []))
        is_ours = "kind" in document and isinstance(document.get("format"), Number)
        if is_ours and document["format"] != "1":
            raise self.error(f"it has format {document['format']}; upgrade pathcover")
        self.unread = {} if is_ours else dict(document)
        if is_ours and str(document["kind"]) in FIELDS:
            self.add_walks(document.get(FIELDS[document["kind"]][0]))
        elif isinstance(document.get("parent_map"), dict):
            self.add_dbt_manifest(self.unread.pop("parent_map", {}), self.unread.pop("nodes", {}))
        elif "parent_map" in document and isinstance(nodes, dict):
            raise self.error("this dbt manifest has no parent_map; write it again with dbt compile")
        elif isinstance(rows := document.get("adjacency"), list) and isinstance(nodes, list):
            self.add_adjacency(nodes, rows)
        elif keys and (
            not all(map(_is_successors, document.values()))
            or ("nodes" in document and not any(map(document.get, keys)))
        ):
            links = list(chain.from_iterable(map(document.__getitem__, keys)))
            if not links and (links := _links_by_tail(document.get("dependencies"))):
                self.unread.pop("dependencies", None)
            self.add_nodes(nodes)
            self.add_links(links)
            self.lists_nodes = True
        else:
            self.unread = {}
            return False
        return True

    def add_dbt_manifest(self, parent_map: dict[str, Any], nodes: Any) -> None:
        self.add_mapping(parent_map)
        self.tails, self.heads = self.heads, self.tails
        if isinstance(nodes, dict):
            self.nodes = _objects(list(map(nodes.get, self.vertices)))
        self.source.notes.append("dbt manifest; parent -> child")

    def add_adjacency(self, nodes: list[Any], rows: list[Any]) -> None:
        """Add NetworkX's adjacency data: a list of successors for each node."""
        if len(rows) != len(nodes) or not all(isinstance(row, list) for row in rows):
            raise self.error("adjacency must hold a list for each node")
        self.unread.pop("adjacency", None)
        self.add_nodes(nodes)
        links = list(chain.from_iterable(rows))
        self.links, self.link_end_keys = _objects(links), ["id"]
        self.tails = list(chain.from_iterable(map(repeat, self.vertices, map(len, rows))))
        self.heads = [self.node_name(link, -1) for link in links]

    def add_mapping(self, mapping: dict[str, Any]) -> None:
        if not all(map(_is_successors, mapping.values())):
            advice = (
                "give nodes with links or edges, a mapping of each vertex to its successors, "
                "pairs, or records"
            )
            key = next((key for key, part in mapping.items() if find_table(part, False)), None)
            if key and _GRAPH_KEYS.isdisjoint(mapping):
                advice = f"the key {key!r} holds a table; if that is the whole graph, give it alone"
            raise self.error(f"no links or edges key among {reprlib.repr(list(mapping))}; {advice}")
        rows = [row or () for row in mapping.values()]
        if dict in map(type, rows):
            self.links = [
                row[head] if isinstance(row, dict) else {} for row in rows for head in row
            ]
            if any(map(_is_nested, self.links)):
                raise self.error("this is a nested tree; map each vertex to a list of successors")
            keys = keys_of(self.links)[:200]
            if lists := [keys[i] for i in chain(*dependency_columns(keys))]:
                reason = f"these are records with {lists[0]!r}, inside a further object"
                raise self.error(f"{reason}; give only the object that holds the records")
        self.vertices, self.heads = list(mapping), self.labels(list(chain.from_iterable(rows)))
        self.tails = list(chain.from_iterable(map(repeat, mapping, map(len, rows))))
        self.check_keys_are_vertices(mapping)

    def check_keys_are_vertices(self, mapping: dict[str, Any]) -> None:
        """Warn if the keys of a mapping are words such as "nodes", which seldom name vertices."""
        for key in sorted(_SECTION_KEYS & mapping.keys()):
            if key not in self.heads:
                reason = (
                    f"the key {key!r} was read as a vertex, and what it holds as its successors"
                )
                self.source.warn(f"{reason}; if it is a section, give nodes and edges", self.line)
                return

    def add_walks(self, walks: Any) -> None:
        if not isinstance(walks, list) or not all(isinstance(walk, list) for walk in walks):
            raise self.error("a cover's paths must be lists of vertices")
        for walk in map(self.labels, walks):
            self.vertices += walk
            self.tails += walk[:-1]
            self.heads += walk[1:]

    def add_nodes(self, nodes: Any) -> None:
        if not isinstance(nodes, list | dict):
            raise self.error("nodes must be a list")
        self.nodes = _objects(list(nodes.values()) if isinstance(nodes, dict) else nodes)
        try:
            self.vertices = self.labels(list(map(itemgetter("id"), nodes)))
        except (KeyError, TypeError):
            self.vertices = [self.node_name(node, place) for place, node in enumerate(nodes)]

    def add_links(self, links: list[Any]) -> None:
        if not links:
            return
        kinds, ends = set(map(type, links)), None
        if kinds == {dict} or (kinds == {list} and set(map(len, links)) == {2}):
            try:  # If the links are alike, take all their ends at once.
                keys = self.end_keys(links[0]) or []
                ends = [list(map(itemgetter(key), links)) for key in keys]
            except KeyError:
                ends = None
        if ends:
            self.links, self.link_end_keys = links if kinds == {dict} else [], keys
        else:
            self.links = _objects(links)
        tails, heads = ends or map(list, zip(*map(self.ends, links), strict=True))
        self.tails, self.heads = self.labels(tails), self.labels(heads)

    def with_unlisted_ends_resolved(self, graph: GraphFile) -> GraphFile:
        """Handle edges whose ends are not among the nodes: they may be places in that list."""
        labels = graph.numbered.labels
        if labels.name_one(labels.n - 1) == self.vertices[-1]:  # Nodes are numbered first.
            return graph
        known, used = set(self.vertices), {*self.tails, *self.heads}
        if used <= known:
            return graph
        by_place = {str(place): name for place, name in enumerate(self.vertices)}
        if not used <= by_place.keys():
            reason = f"an edge names {min(used - known)!r}, which is not a node; it was added"
            self.source.warn(reason, self.line)
            return graph
        self.source.notes.append("links give places in the list of nodes")  # As D3's links do.
        if len(known) < len(self.vertices):
            self.vertices = list(by_place)
        else:
            self.tails, self.heads = ([by_place[v] for v in e] for e in (self.tails, self.heads))
        return GraphFile.of_labels(self.vertices, self.tails, self.heads)

    def node_name(self, node: Any, place: int) -> str:
        if isinstance(node := _data(node), dict):
            node = next((node[key] for key in ("id", "key", "name") if key in node), str(place))
        return self.label(node)

    def end_keys(self, link: Any) -> list[Any] | None:
        """Return the keys or the indices at which a link has its tail and its head."""
        if isinstance(link, dict):
            keys = list(link)
            for usual in (["source", "target"], ["u", "v"]):
                if link.keys() >= set(usual):
                    return usual
            keys = [keys[i] for i in ends_named(keys) or ()]
            has_many_ends = any(key.endswith("s") and isinstance(link[key], list) for key in keys)
            return keys if keys and not has_many_ends else None
        is_edge = isinstance(link, list) and 1 < len(link) < 4
        return [0, 1] if is_edge and all(isinstance(x, Number | dict) for x in link[2:]) else None

    def ends(self, link: Any) -> tuple[Any, Any]:
        if not (keys := self.end_keys(link := _data(link))):
            reason = "is no edge; give [tail, head], or source and target"
            raise self.error(f"{reprlib.repr(link)} {reason}")
        return link[keys[0]], link[keys[1]]

    def labels(self, items: list[Any]) -> list[str]:
        kinds = set(map(type, items))
        if kinds <= {str}:
            return items
        return list(map(str if kinds <= {str, Number} else self.label, items))

    def label(self, item: Any) -> str:
        if isinstance(item, list) and item and all(isinstance(part, str) for part in item):
            item = f"({', '.join(item)})"  # NetworkX writes a tuple as a list.
        if not isinstance(item, str):
            raise self.error(f"{reprlib.repr(item)} cannot be a vertex; give text or a number")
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


def _links_by_tail(groups: Any) -> list[Any]:
    """Return the links of a mapping from each tail to its links, if that is what this is."""
    if not isinstance(groups, dict) or not all(isinstance(row, list) for row in groups.values()):
        return []
    links = list(chain.from_iterable(groups.values()))
    are_links = all(isinstance(x, dict) and x.keys() >= {"source", "target"} for x in links)
    return links if are_links else []


def _is_undirected(holder: dict[str, Any]) -> bool:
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
