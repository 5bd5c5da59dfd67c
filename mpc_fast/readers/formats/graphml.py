"""Read GraphML with the expat parser. XML entities are refused, so none is fetched or expanded."""

from functools import lru_cache
from itertools import chain
from xml.parsers import expat

import numpy as np

from mpc_fast.readers import limits
from mpc_fast.readers.formats.graphwalker import yed
from mpc_fast.readers.formats.graphwalker.model import Models
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.headers import RELATIONS, columns_called
from mpc_fast.tables.types import Options
from mpc_fast.tables.values import LazyAttributes


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read each top-level graph. A group node and the nodes inside it are all its vertices.

    A drawing from yEd whose labels are GraphWalker's is read as such a model.
    """
    handler = _Handler(source, options)
    try:
        for line, data in source.blocks():
            if line == 1:  # XML allows nothing before its declaration.
                handler.skipped_lines = data[: len(data) - len(data.lstrip())].count(b"\n")
                data = data.lstrip()
            handler.parser.Parse(data)
        handler.parser.Parse(b"", True)
    except expat.ExpatError as error:
        reason = f"bad XML: {expat.ErrorString(error.code)}; correct it, or export the file again"
        raise source.error(reason, error.lineno + handler.skipped_lines) from None
    if not handler.graphs:
        raise source.error("it holds no GraphML <graph>; export it as GraphML")
    if handler.groups:
        source.notes.append(f"group nodes, which count as vertices: {handler.groups:,}")
    return handler.graphs


class _Handler:
    """Receives the parser's events, and builds a graph at the end of each top-level <graph>."""

    def __init__(self, source: Source, options: Options) -> None:
        self.keep_attributes = options.keep_attributes or options.needs_attributes
        self.key_names: dict[str, str] = {}  # The attribute name of each <key>, by its id.
        self.key_defaults: dict[str, dict[str, str]] = {}  # By what they are for, and by name.
        self.open_key: dict[str, str] = {}  # The attributes of the latest <key>.
        self.is_in_default = False
        self.holders: list[dict[str, str]] = []  # The attributes of each open node or edge.
        self.key = ""  # The attribute whose text is being read.
        self.source, self.skipped_lines, self.groups = source, 0, 0
        self.has_names = options.names is not None
        self.is_from_yed, self.starts = False, options.starts
        self.group_ids: set[str] = set()
        self.note_ids: set[str] = set()
        self.graphs: list[GraphFile] = []
        self.open_tags: list[str] = []
        self.defaults: list[str] = []  # The edgedefault of each open graph.
        self.name = ""
        self.nodes: dict[str, dict[str, str]] = {}
        self.edges: list[dict[str, str]] = []
        self.lines: list[int] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.CharacterDataHandler = self.add_text
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self.refuse_entity

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def refuse_entity(self, *_: object) -> None:
        raise self.source.error("XML entities are not allowed; write their text out", self.line)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2], self.open_tags[-1] if self.open_tags else ""
        if not parent and tag not in ("graphml", "graph"):
            raise self.source.error(
                f"this is <{tag}>, not GraphML; export it as GraphML", self.line
            )
        if len(self.open_tags) > 2 * limits.NESTING:
            raise limits.too_deep(f"{self.source.name}:{self.line}")
        is_structure = parent in ("", "graphml", "graph", "node", "edge")
        self.open_tags.append(tag if is_structure else "data")  # Data may hold any XML.
        if tag == "graph" and is_structure:
            if parent == "node" and self.holders:
                self.group_ids.add(self.holders[-1].get("id", ""))
            self.name = self.name if self.defaults else attributes.get("id", "")
            self.defaults.append(attributes.get("edgedefault", [*self.defaults[-1:], ""][0]))
        elif parent == "graph":
            self.add(tag, attributes)
        elif tag == "key":
            self.open_key = attributes
            if "attr.name" in attributes:
                self.key_names[attributes.get("id", "")] = attributes["attr.name"]
        elif tag == "default" and parent == "key":
            self.is_in_default = "attr.name" in self.open_key
        elif tag == "data" and parent in ("node", "edge"):
            self.key = self.key_names.get(key := attributes.get("key", ""), key)
        elif tag in ("NodeLabel", "EdgeLabel"):  # yEd keeps labels in these.
            self.key, self.is_from_yed = "label", True
        elif tag == "UMLNoteNode" and self.holders:
            self.note_ids.add(self.holders[-1].get("id", ""))

    def add_text(self, text: str) -> None:
        if self.is_in_default:
            name, kind = self.open_key["attr.name"], self.open_key.get("for", "all")
            defaults = self.key_defaults.setdefault(kind, {})
            defaults[name] = defaults.get(name, "") + text
        if self.key and (self.keep_attributes or _is_always_kept(self.key)):
            for holder in self.holders[-1:] if self.key not in ("id", "source", "target") else ():
                holder[self.key] = holder.get(self.key, "") + text

    def add(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "hyperedge":
            raise self.source.error("hyperedges have no direction; write them as edges", self.line)
        for needed in {"node": ("id",), "edge": ("source", "target")}.get(tag, ()):
            if needed not in attributes:
                raise self.source.error(f"this <{tag}> has no {needed}; add it", self.line)
        if tag == "node":
            self.holders.append(self.nodes.setdefault(attributes["id"], attributes))
        elif tag == "edge":
            default = "false" if self.defaults[-1] == "undirected" else "true"
            if attributes.get("directed", default) in ("false", "0"):
                reason = 'the graph is undirected; export it with edgedefault="directed"'
                raise self.source.error(reason, self.line)
            self.holders.append(attributes)
            self.edges.append(attributes)
            self.lines.append(self.line)

    def end(self, _: str) -> None:
        tag, self.key, self.is_in_default = self.open_tags.pop(), "", False
        if tag in ("node", "edge") and self.open_tags[-1] == "graph":
            self.holders.pop()
        elif tag == "graph":
            self.defaults.pop()
            if not self.defaults:
                self.finish_graph()

    def finish_graph(self) -> None:
        drawing = yed.Drawing(self.nodes, self.edges, self.group_ids | self.note_ids)
        model = yed.model_of(self.source, drawing) if self.is_from_yed else None
        graph = self.graph_of_model(model) if model else self.plain_graph()
        graph.name = self.name
        self.graphs.append(graph)
        self.nodes, self.edges, self.lines = {}, [], []
        self.group_ids, self.note_ids = set(), set()

    def graph_of_model(self, model: Models) -> GraphFile:
        graph = model.as_graph(self.source, self.starts)
        graph.vertex_attributes = self.as_columns([v.attributes for v in model.vertices], "node")
        graph.edge_attributes = self.as_columns([edge.attributes for edge in model.edges], "edge")
        self.source.note("GraphWalker")
        if not self.has_names:
            self.source.offer_names("name")
        return graph

    def plain_graph(self) -> GraphFile:
        nodes, edges = self.nodes, self.edges
        self.groups += len(self.group_ids)
        tails, heads = ([edge[end] for edge in edges] for end in ("source", "target"))
        graph = GraphFile.of_labels(list(nodes), tails, heads)
        labels = graph.numbered.labels
        graph.rows = rows = EdgeRows(labels.find(tails), labels.find(heads), np.array(self.lines))
        if labels.n > len(nodes):
            reason = f"the edge names {labels.name_one(len(nodes))!r}, which has no <node>"
            first = (np.maximum(rows.tails, rows.heads) >= len(nodes)).argmax()
            self.source.warn(f"{reason}; it was added", self.lines[first])
        in_order = [nodes.get(own, {}) for own in graph.vertices]
        graph.vertex_attributes = self.as_columns(in_order, "node")
        graph.edge_attributes = self.as_columns(edges, "edge")
        return graph

    def as_columns(self, holders: list[dict[str, str]], kind: str) -> LazyAttributes:
        """Turn the attributes of each "node", or of each "edge", into columns."""
        defaults = self.key_defaults.get("all", {}) | self.key_defaults.get(kind, {})
        return LazyAttributes(
            chain(chain.from_iterable(holders), defaults),
            lambda name: [holder.get(name, defaults.get(name, "")).strip() for holder in holders],
        )


@lru_cache(256)
def _is_always_kept(attribute: str) -> bool:
    """Tell whether the summary may mention an attribute, as it does names and types of edges."""
    return attribute in ("label", "name") or bool(columns_called(RELATIONS, [attribute]))
