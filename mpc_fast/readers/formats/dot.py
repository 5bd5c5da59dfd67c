"""DOT, parsed by Graphviz itself after `dot_text` has prepared the text."""

import re
from functools import cache, partial
from itertools import chain, repeat
from typing import Any, NamedTuple

from pygraphviz import graphviz

from mpc_fast.labels.remarks import option
from mpc_fast.readers.formats.dot_text import split_graphs
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.graphviz import (
    NAME_PREFIX,
    attribute,
    attribute_names,
    edges_from,
    name_of,
    nodes_of,
    parsed,
)
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.headers import RELATIONS, columns_called
from mpc_fast.tables.types import Options
from mpc_fast.tables.values import LazyAttributes
from mpc_ref.errors import Advice

_CMAKE_LEGEND_NODE = r"legendNode\d+"
_REVERSE = "swap the ends, or use " + option("reverse", True) + " for all"
# Attributes and values that hide tail -> head in a picture, what it shows instead, and what to do.
_MISLEADING_STYLES: list[tuple[str, str, str, Advice | str]] = [
    ("dir", "back", "the arrow is drawn the other way", _REVERSE),
    ("dir", "both", "arrows are drawn both ways", "write the other edge too if it is meant"),
    ("dir", "none", "no arrowhead is drawn", "remove such edges if they give no order"),
    ("style", "invis", "nothing is drawn", "remove such edges if they only arrange the picture"),
    ("lhead", "cluster", "it is drawn to a whole cluster", "write an edge to each vertex meant"),
    (
        "ltail",
        "cluster",
        "it is drawn from a whole cluster",
        "write an edge from each vertex meant",
    ),
]


class _Contents(NamedTuple):
    """Graphviz's objects for the vertices and the edges. They are valid until the graph closes."""

    nodes: dict[str, Any]
    edges: list[Any]
    tails: list[str]
    has_legend: bool

    @classmethod
    def of(cls, handle: Any, text: str) -> "_Contents":
        nodes = all_nodes = nodes_of(handle)
        if "clusterLegend" in text:
            nodes = {
                v: node for v, node in nodes.items() if not re.fullmatch(_CMAKE_LEGEND_NODE, v)
            }
        out_edges = [edges_from(handle, node) for node in nodes.values()]
        tails = list(chain.from_iterable(map(repeat, nodes, map(len, out_edges))))
        return cls(nodes, list(chain.from_iterable(out_edges)), tails, len(nodes) < len(all_nodes))

    def values(self, name: str, of_edges: bool) -> list[str]:
        """Return an attribute of every edge, or of every vertex."""
        if of_edges:
            return [attribute(edge, name) for edge in self.edges]
        return [_as_name(attribute(node, name)) for node in self.nodes.values()]


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read every graph of a file. A vertex is named by its id, since labels may repeat."""
    graphs = []
    for first_line, text in split_graphs(source):
        with parsed(text) as (handle, messages):
            _report_parser_messages(source, handle, messages, first_line)
            graphs.append(_convert(source, handle, text, options))
    if not graphs:
        raise source.error("it holds no graph; check the program that wrote it")
    return graphs


def _report_parser_messages(source: Source, handle: Any, messages: str, first_line: int) -> None:
    """Raise Graphviz's errors, which it may print while still returning half a graph."""
    problem = re.search(r"Error: (.*)", messages) or re.search(r"Warning: (.*)", messages)
    message = problem[1].replace(NAME_PREFIX, "") if problem else "syntax error"
    where = re.search(r" in line (\d+)( of input)?", message)
    line = first_line + (int(where[1]) - 1 if where else 0)
    message = message.replace(where[0], "") if where else message
    if handle is None or "Error: " in messages:
        message = message.replace("memory exhausted", "a statement is too long for Graphviz")
        advice = "correct the DOT, or choose the format with " + option("format")
        raise source.error(message, line, advice)
    if problem:
        source.warn(f"{message}; quote the name", line)
    if not graphviz.agisdirected(handle):
        raise source.error("the graph is undirected; write digraph, and -> for each edge", line)


def _convert(source: Source, handle: Any, text: str, options: Options) -> GraphFile:
    contents = nodes, edges, tails, has_legend = _Contents.of(handle, text)
    head_nodes = list(map(graphviz.aghead, edges))
    name_at_address = {int(node): name for name, node in nodes.items()}
    try:
        heads = list(map(name_at_address.__getitem__, map(int, head_nodes)))
    except KeyError:
        raise source.error("an edge leads into CMake's legend; remove the legend") from None
    graph = GraphFile.of_labels(list(nodes), tails, heads)
    graph.name, graph.dot = name_of(handle), text
    if has_legend:
        source.note("CMake's legend is left out")
    if merged := next((name for name in nodes if "\\n//" in name or "\\n@" in name), None):
        source.warn(
            f"Bazel merged several targets into one vertex, such as {merged[:80]!r}, so the width "
            f"may be too small; run its query with --nograph:factored"
        )
    for name, value, consequence, advice in _MISLEADING_STYLES:
        is_written = value in text and re.search(rf'{name}"?\s*=\s*(?:"[^"]*|<)?{value}', text)
        values = contents.values(name, True) if is_written else []
        if found := [i for i, own in enumerate(values) if value in own]:
            others = f" and {len(found) - 1:,} more" if len(found) > 1 else ""
            source.warn(
                f"the edge {tails[found[0]]} -> {heads[found[0]]}{others} with {name}={value} "
                f"{'are' if others else 'is'} read as written, although {consequence}",
                advice=advice,
            )
    _add_attributes(graph, handle, contents, options)
    return graph


def _add_attributes(graph: GraphFile, handle: Any, contents: _Contents, options: Options) -> None:
    """Read the attributes that will surely be used. Any other is read by parsing the text again."""
    vertex_names, edge_names = (attribute_names(handle, of_edges=flag) for flag in (False, True))
    known: dict[tuple[str, bool], list[str]] = {}
    if "label" in vertex_names:
        labels = [attribute(node, "label") for node in contents.nodes.values()]
        known["label", False] = list(map(_as_name, labels))
        graph.captions = {
            vertex: label
            for vertex, label in zip(contents.nodes, labels, strict=True)
            if label not in ("", vertex) and "<" not in label
        }
    types = [edge_names[i] for i in columns_called(RELATIONS, edge_names)] if edge_names else []
    for name in {"name", options.names}.intersection(vertex_names):
        known[str(name), False] = contents.values(str(name), False)
    for name in {*types[:1], options.edge_names}.intersection(edge_names):
        known[str(name), True] = contents.values(str(name), True)
    read_again = cache(partial(_all_attributes, graph.dot))

    def load(name: str, of_edges: bool) -> list[str]:
        return known[name, of_edges] if (name, of_edges) in known else read_again()[name, of_edges]

    graph.vertex_attributes = LazyAttributes(vertex_names, partial(load, of_edges=False))
    graph.edge_attributes = LazyAttributes(edge_names, partial(load, of_edges=True))


def _all_attributes(text: str) -> dict[tuple[str, bool], list[str]]:
    with parsed(text) as (handle, _):
        contents = _Contents.of(handle, text)
        return {
            (name, of_edges): contents.values(name, of_edges)
            for of_edges in (False, True)
            for name in attribute_names(handle, of_edges=of_edges)
        }


def _as_name(label: str) -> str:
    """Put a label on one line, without the tags of an HTML label."""
    return " ".join((re.sub("<[^<>]*>", " ", label) if "</" in label else label).split())
