"""What the JSON dialects share: from a document's parts to a graph, and what was left unread."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, compress, count, islice
from operator import methodcaller
from typing import Any

from mpc_fast.labels import Labels
from mpc_fast.readers.formats.json_tables import find_table, key_of_inner_graph
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.text.json_text import Number
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.edges import DIRECTION_TITLE, is_other_direction
from mpc_fast.tables.types import SAMPLE_CELLS, Options
from mpc_fast.tables.unread import (
    Cell,
    ListedEdges,
    Unread,
    check_unread,
    check_unread_vertices,
    suggests_links,
)
from mpc_fast.tables.values import LazyAttributes

_ATTRIBUTE_HOLDERS = ("metadata", "attributes", "properties", "data")
_MAX_VALUES = 200_000  # At most this many values are inspected under each unread key.


@dataclass
class Document:
    """One JSON document, where it starts, and what the user said about reading it."""

    value: Any
    source: Source
    line: int
    options: Options

    @property
    def fields(self) -> dict[str, Any]:
        """The document if it is an object, and otherwise an empty one."""
        return self.value if isinstance(self.value, dict) else {}

    @cached_property
    def table(self) -> Any:
        """What `find_table` finds in the document."""
        return find_table(self.value, self.options.columns is not None)

    def error(self, reason: str) -> Exception:
        """Return an error that names the file and the document's first line."""
        return self.source.error(reason, self.line)

    def check_no_table_options(self) -> None:
        """Refuse the options that only a table has."""
        if self.options.columns or self.options.header is not None:
            raise self.error("it is not a table, so it has no columns or header")


@dataclass
class Parts:
    """The labels of a graph, and the objects that hold the attributes of its vertices and edges."""

    vertices: list[str] = field(default_factory=list)
    tails: list[str] = field(default_factory=list)
    heads: list[str] = field(default_factory=list)
    nodes: list[dict[str, Any]] = field(default_factory=list)  # One for each vertex, or none.
    links: list[dict[str, Any]] = field(default_factory=list)  # One for each edge, or none.
    end_keys: list[Any] = field(default_factory=list)  # The keys of a link that hold its ends.

    @cached_property
    def graph(self) -> GraphFile:
        """The graph of the labels."""
        return GraphFile.of_labels(self.vertices, self.tails, self.heads)


def completed(document: Document, parts: Parts, others: dict[str, Any]) -> GraphFile:
    """Return the graph with its attributes. `others` has the document's unread fields."""
    document.check_no_table_options()
    graph = parts.graph
    unread = UnreadKeys(graph.numbered.labels)
    if keys := [key for key in keys_of(parts.nodes) if key != "id"]:
        nodes = parts.nodes
        if not len(nodes) == len(parts.vertices) == graph.numbered.labels.n:
            node_of = dict(zip(parts.vertices, nodes, strict=False))
            nodes = [node_of.get(vertex, {}) for vertex in graph.vertices]
        graph.vertex_attributes = attributes_of(nodes, ["id", *keys])
        unread.add_attributes(parts.nodes, keys, parts.vertices)
    if max(map(len, parts.links), default=0) > len(parts.end_keys):
        keys = [key for key in keys_of(parts.links) if key not in parts.end_keys]
        _check_directions(document, parts.links, keys)
        graph.edge_attributes = attributes_of(parts.links, keys)
        unread.add_attributes(parts.links, keys, parts.tails, parts.heads)
    unread.check(document.source, graph, others, parts.nodes[:SAMPLE_CELLS])
    return graph


def _check_directions(document: Document, links: list[dict[str, Any]], keys: list[str]) -> None:
    """Refuse an edge if one of these keys says that it does not run from tail to head."""
    for key in filter(DIRECTION_TITLE.search, keys):
        for value in dict.fromkeys(str(link.get(key)) for link in links):
            if is_other_direction(key, value):
                reason = f"an edge is undirected or reversed, since its {key!r} is {value.lower()}"
                raise document.error(f"{reason}; write each edge from its tail to its head")


def keys_of(objects: list[dict[str, Any]]) -> list[str]:
    """Return the keys that occur in any of the objects, in order of first mention."""
    return list(dict.fromkeys(chain.from_iterable(objects)))


def text_at(holder: dict[str, Any], key: str) -> str:
    """Return the text or the number under a key, without lone surrogates, or else no text."""
    value = holder.get(key)
    return str(value).encode(errors="replace").decode() if isinstance(value, str) else ""


def attributes_of(objects: list[dict[str, Any]], keys: list[str]) -> LazyAttributes:
    """Return these keys as columns, and also the keys inside one such as "metadata"."""
    holder_of = {
        key: holder
        for holder in _ATTRIBUTE_HOLDERS
        if holder in keys
        for item in objects[:SAMPLE_CELLS]
        if isinstance(item.get(holder), dict)
        for key in item[holder]
        if key not in keys
    }

    def column(key: str) -> list[str]:
        holders = map(methodcaller("get", holder_of[key]), objects) if key in holder_of else objects
        values = (item.get(key) if isinstance(item, dict) else None for item in holders)
        texts = [str(value) if isinstance(value, str) else "" for value in values]
        if all(map(str.isascii, texts)):
            return texts
        return [text.encode(errors="replace").decode() for text in texts]  # Lone surrogates.

    return LazyAttributes([*keys, *holder_of], column)


def _listed_names(value: Any) -> list[str]:
    """Return the names in what may be a list of vertices: labels, objects with ids, or keys."""
    if not isinstance(value, list | dict):
        return []
    names = (
        next((item[key] for key in ("id", "key", "name") if key in item), None)
        if isinstance(item, dict)
        else item
        for item in value
    )
    return [str(name) for name in names if isinstance(name, str)]


class UnreadKeys:
    """Collects the text under keys that were not read, by the path of keys that leads to it.

    A value can make an edge only together with another vertex, its owner. That is the node or
    the edge that holds it, a key above it, or the first vertex in the same object or list.
    """

    def __init__(self, labels: Labels) -> None:
        self.labels = labels
        self.cells_at: dict[tuple[str, ...], list[Cell]] = defaultdict(list)
        self.keys_of_pairs: set[str] = set()

    def check(self, source: Source, graph: GraphFile, others: dict[str, Any], records: Any) -> None:
        """Warn if the attributes, the other fields or the records hold more of the graph."""
        for key, value in others.items():
            names = _listed_names(value)
            check_unread_vertices(source, self.labels, f"the key {key!r}", names)
            is_flat = isinstance(value, list) and set(map(type, value)) <= {str, Number}
            if isinstance(value, list) and all(isinstance(x, list) and len(x) == 2 for x in value):
                self.keys_of_pairs.add(key)
            if not (is_flat and len(names) >= self.labels.n > 2):  # That only lists the vertices.
                self._walk([(value, (key,), ())])
        advice = 'list them under "edges" with source and target, or remove the key'
        check_unread(source, ListedEdges.of(graph.numbered), self, advice, allow_copies=True)
        if inner := key_of_inner_graph(records):
            source.warn(
                f"the key {inner!r} was not read, but it holds objects with edges of their own; "
                f"if they belong to the graph, list them beside the others"
            )

    def add_attributes(
        self, objects: list[dict[str, Any]], keys: Iterable[str], *owners: list[str]
    ) -> None:
        """Inspect keys of nodes or edges. Object i is owned by entry i of each of `owners`."""
        for key in keys:
            places = compress(count(), map(methodcaller("get", key), objects))
            self._walk(
                [
                    (objects[i][key], (key,), tuple(each[i] for each in owners))
                    for i in islice(places, SAMPLE_CELLS)
                ]
            )

    def __iter__(self) -> Iterator[Unread]:
        for path, cells in self.cells_at.items():
            title = next(filter(suggests_links, path), path[-1])
            if path[1:] and all(isinstance(cell.text, Number) for cell in cells):
                title = " ".join(path)  # Any of its keys may show that the numbers are amounts.
            elif path[0] in self.keys_of_pairs:
                title += " edges"  # A list of pairs suggests edges, whatever it is called.
            yield Unread(f"the key {'.'.join(path)!r}", title, cells)

    def _is_vertex(self, value: Any) -> bool:
        return isinstance(value, str) and self.labels.find_one(value) >= 0

    def _walk(self, waiting: list[tuple[Any, tuple[str, ...], tuple[str, ...]]]) -> None:
        for value, path, owners in islice(waiting, _MAX_VALUES):  # The list grows as it is read.
            if isinstance(value, str) and owners and value and value is not owners[0]:
                self.cells_at[path].append(Cell(value, owners))
            elif isinstance(value, list | dict) and len(waiting) < _MAX_VALUES:
                waiting += self._inside(value, path, owners)

    def _inside(
        self, value: list[Any] | dict[str, Any], path: tuple[str, ...], owners: tuple[str, ...]
    ) -> list[tuple[Any, tuple[str, ...], tuple[str, ...]]]:
        """Return what a list or an object holds, each value with its path and its owners."""
        items = list(islice(value.values() if isinstance(value, dict) else value, SAMPLE_CELLS))
        keys = list(islice(value, SAMPLE_CELLS)) if isinstance(value, dict) else []
        if 2 * sum(map(self._is_vertex, keys)) >= max(len(keys), 1):  # It is keyed by vertices.
            own = [(item, path, (key,)) for key, item in zip(keys, items, strict=True)]
            return [(key, path, owners) for key in keys] + own
        owners = owners or tuple(islice(filter(self._is_vertex, items), 1))
        paths = [(*path, key) for key in keys] or [path] * len(items)
        return [(item, inner, owners) for item, inner in zip(items, paths, strict=True)]
