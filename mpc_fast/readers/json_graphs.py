"""JSON: node-link, a mapping of vertex to successors, or a list of pairs; one graph a document."""

import json
import re
import reprlib
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import GraphFile, Options
from mpc_fast.readers.layout import header_columns
from mpc_fast.readers.names import Collector
from mpc_fast.readers.source import Source

_SPACE = re.compile(r"\s*")


class Number(str):
    """A JSON number as it was written, so that as a label it stays text."""


def documents(source: Source) -> Iterator[tuple[int, Any]]:
    """Yield each JSON document of a file, and the line where it starts."""

    def joined(items: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(items)
        if len(result) < len(items):
            keys = sorted(key for key, _ in items)
            key = next(a for a, b in pairwise(keys) if a == b)
            raise source.error(f"the key {key!r} occurs twice in one object; merge the two")
        return result

    decoder = json.JSONDecoder(object_pairs_hook=joined, parse_int=Number, parse_float=Number)
    text, start, end, line = source.text(), 0, 0, 1
    while (space := _SPACE.match(text, end)) and space.end() < len(text):
        line += text.count("\n", start, space.end())
        start = space.end()
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            reason = f"bad JSON at column {error.colno}: {error.msg}; correct it"
            raise source.error(reason, error.lineno) from None
        except RecursionError:
            raise limits.too_deep(f"{source.name}:{line}") from None
        yield line, document


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read each document as a graph; or all as one, if each is a single edge."""
    found = list(documents(source))
    if not found:
        raise source.error("the file is empty; check the step that made it")
    if len(found) > 1 and all(_is_one_edge(document) for _, document in found):
        found = [(1, [document for _, document in found])]
    return [_Builder(source, line).graph(document) for line, document in found]


def _is_one_edge(item: Any) -> bool:
    if isinstance(item, dict) and (columns := header_columns(list(item))):
        item = [list(item.values())[i] for i in columns]
    return isinstance(item, list) and len(item) > 1 and all(isinstance(x, str) for x in item[:2])


class _Builder:
    def __init__(self, source: Source, line: int) -> None:
        self.source, self.line, self.collector = source, line, Collector(source.name)
        self.keys_for: dict[tuple[str, ...], tuple[int, int] | None] = {}

    def refuse(self, reason: str) -> Exception:
        return self.source.error(reason, self.line)

    def graph(self, document: Any) -> GraphFile:
        name = ""
        if isinstance(document, dict):
            for wrapper in ("graph", "elements"):  # JSON Graph Format, and Cytoscape.
                inner = document.get(wrapper)
                if isinstance(inner, dict) and "edges" in inner and "edges" not in document:
                    document = {**document, **inner}
            name = document["name"] if isinstance(document.get("name"), str) else ""
            self.add_object(document)
        elif isinstance(document, list):
            self.add_edges([self.ends(item) for item in document])
        else:
            raise self.refuse("a graph in JSON is an object or a list")
        graph = self.collector.graph()
        graph.rows, graph.name = None, name.encode(errors="replace").decode()
        return graph

    def add_object(self, document: dict[str, Any]) -> None:
        if document.get("directed") is False:
            raise self.refuse('the graph is undirected; export it with "directed": true')
        if "kind" in document and isinstance(document.get("format"), Number):
            if document["format"] != "1":
                raise self.refuse(f"it has format {document['format']}; upgrade pathcover")
            if document["kind"] in ("paths", "disjoint", "edges", "chains"):
                self.add_walks(document.get("paths", document.get("chains")))
                return
        keys = [key for key in ("links", "edges") if isinstance(document.get(key), list)]
        is_mapping = all(map(_is_successors, document.values()))
        if keys and not (is_mapping and (any(map(document.get, keys)) or "nodes" not in document)):
            self.add_node_link(document, [item for key in keys for item in document[key]])
        elif is_mapping:
            for tail, heads in document.items():
                self.collector.vertex(self.label(tail))
                self.add_edges([(tail, self.label(head)) for head in heads or ()])
        else:
            raise self.refuse(
                f"no links or edges key among {reprlib.repr(list(document))}; give nodes with "
                f"links or edges, a mapping of each vertex to its successors, or a list of pairs"
            )

    def add_walks(self, walks: Any) -> None:
        if not isinstance(walks, list) or not all(isinstance(walk, list) for walk in walks):
            raise self.refuse("a cover's paths must be lists of vertices")
        for walk in walks:
            labels = list(map(self.label, walk))
            for label in labels:
                self.collector.vertex(label)
            self.add_edges(list(pairwise(labels)))

    def add_node_link(self, document: dict[str, Any], links: list[Any]) -> None:
        nodes = document.get("nodes", document.get("vertices", []))
        if not isinstance(nodes, list | dict):
            raise self.refuse("nodes must be a list")
        names = [self.node_name(node, place) for place, node in enumerate(nodes)]
        edges = [self.ends(link) for link in links]
        known, used = set(names), {end for edge in edges for end in edge}
        if names and not used <= known:
            by_place = {str(place): name for place, name in enumerate(names)}
            if used <= by_place.keys():  # D3 links point at places in the list of nodes.
                names = names if len(known) == len(names) else list(by_place)
                edges = [(names[int(tail)], names[int(head)]) for tail, head in edges]
                self.source.notes.append("links give places in the list of nodes")
            else:
                reason = f"an edge names {min(used - known)!r}, which is not a node; it was added"
                self.source.doubt(reason, self.line)
        for name in names:
            self.collector.vertex(name)
        self.add_edges(edges)

    def add_edges(self, edges: list[tuple[str, str]]) -> None:
        for tail, head in edges:
            self.collector.edge(tail, head, self.line)

    def node_name(self, node: Any, place: int) -> str:
        if not isinstance(node, dict):
            return self.label(node)
        node = node["data"] if "id" not in node and isinstance(node.get("data"), dict) else node
        return self.label(
            next((node[key] for key in ("id", "key", "name") if key in node), str(place))
        )

    def ends(self, item: Any) -> tuple[str, str]:
        if isinstance(item, dict):
            item = item["data"] if len(item) < 3 and isinstance(item.get("data"), dict) else item
            keys = tuple(item)
            if keys not in self.keys_for:
                self.keys_for[keys] = header_columns(list(keys))
            if columns := self.keys_for[keys]:
                return self.label(item[keys[columns[0]]]), self.label(item[keys[columns[1]]])
        elif isinstance(item, list) and len(item) > 1 and _is_edge_data(item[2:]):
            return self.label(item[0]), self.label(item[1])
        raise self.refuse(
            f"{reprlib.repr(item)} is no edge; give [tail, head], or source and target"
        )

    def label(self, item: Any) -> str:
        if isinstance(item, list) and item and all(isinstance(part, str) for part in item):
            item = f"({', '.join(item)})"  # NetworkX writes a tuple so.
        if not isinstance(item, str) or re.search("[\ud800-\udfff]", item):
            raise self.refuse(f"{reprlib.repr(item)} cannot be a vertex; give text or a number")
        return str(item)


def _is_edge_data(rest: list[Any]) -> bool:
    """Accept a weight or attributes after an edge's ends; more labels would be a path."""
    return len(rest) < 2 and all(isinstance(extra, Number | dict) for extra in rest)


def _is_successors(value: Any) -> bool:
    """Accept a list of labels, null, or NetworkX's mapping of successor to attributes."""
    if isinstance(value, dict):
        return all(isinstance(attributes, dict) for attributes in value.values())
    return value is None or (isinstance(value, list) and all(isinstance(x, str) for x in value))
