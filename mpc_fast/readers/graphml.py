"""GraphML, streamed through expat. Entities are refused, so none is fetched or expanded."""

from xml.parsers import expat

from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import GraphFile, Options
from mpc_fast.readers.names import Collector
from mpc_fast.readers.source import Source


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read each top-level graph; a nested group and its nodes are all vertices of it."""
    handler = _Handler(source)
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
    def __init__(self, source: Source) -> None:
        self.source, self.skipped_lines, self.groups = source, 0, 0
        self.graphs: list[GraphFile] = []
        self.open_tags: list[str] = []
        self.defaults: list[str] = []  # The edgedefault of each open graph.
        self.collector, self.name = Collector(source.name), ""
        self.declared: set[str] = set()
        self.line_of_use: dict[str, int] = {}
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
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
            self.groups += bool(self.defaults)
            self.name = self.name if self.defaults else attributes.get("id", "")
            self.defaults.append(attributes.get("edgedefault", [*self.defaults[-1:], ""][0]))
        elif parent == "graph":
            self.add(tag, attributes)

    def add(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "hyperedge":
            raise self.source.error("hyperedges have no direction; write them as edges", self.line)
        for needed in {"node": ("id",), "edge": ("source", "target")}.get(tag, ()):
            if needed not in attributes:
                raise self.source.error(f"this <{tag}> has no {needed}; add it", self.line)
        if tag == "node":
            self.collector.vertex(attributes["id"])
            self.declared.add(attributes["id"])
        elif tag == "edge":
            default = "false" if self.defaults[-1] == "undirected" else "true"
            if attributes.get("directed", default) in ("false", "0"):
                reason = 'the graph is undirected; export it with edgedefault="directed"'
                raise self.source.error(reason, self.line)
            ends = attributes["source"], attributes["target"]
            self.collector.edge(*ends, self.line)
            for end in ends:
                if end not in self.declared:
                    self.line_of_use.setdefault(end, self.line)

    def end(self, _: str) -> None:
        if self.open_tags.pop() == "graph":
            self.defaults.pop()
            if not self.defaults:
                self.finish_graph()

    def finish_graph(self) -> None:
        if strangers := [name for name in self.line_of_use if name not in self.declared]:
            reason = f"the edge names {strangers[0]!r}, which has no <node>; it was added"
            self.source.doubt(reason, self.line_of_use[strangers[0]])
        self.graphs.append(self.collector.graph())
        self.graphs[-1].name = self.name
        self.collector, self.declared, self.line_of_use = Collector(self.source.name), set(), {}
