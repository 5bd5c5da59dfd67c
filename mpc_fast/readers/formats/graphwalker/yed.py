"""Recognise a GraphWalker model that was drawn in yEd, and read what its labels say.

A vertex's label is a name and keywords, as in "v_Cart SHARED:CART BLOCKED". An edge's may also
have a guard and actions, as in "e_Pay [items > 0] / items = 0;". The edge from the vertex "Start"
is the first step.
"""

import re
from typing import NamedTuple

from mpc_fast.labels.remarks import Remarks
from mpc_fast.readers.formats.graphwalker.model import Edge, Models, Vertex
from mpc_ref.validation.faults import counted

_NAME = r"(?:[^\W\d]|\$)[\w$]*+"
_COMMENT = re.compile(r"/\*(?s:.*?)\*/|\s//.*")
_KEYWORD = re.compile(r"\S\s+BLOCKED\b|\bSHARED\s*:|\bINIT\s*:|\bREQTAG\s*[:=]")
_USUAL_NAME = re.compile(r"[ve](_\w|\d)")
# The parts of a label, in any order. A guard's brackets may nest, so only its start is matched.
_PART = re.compile(
    r"\s*(?:(?P<blocked>BLOCKED\b)"
    rf"|SHARED\s*:\s*(?P<shared>{_NAME})"
    r"|(?P<actions>(?:/|INIT\s*:)(?s:.*);)"
    r"|REQTAG\s*[:=](?s:.*?)(?=\bBLOCKED\b|\b(?:SHARED|INIT)\s*:|\n\s*[\[/]|\Z)"
    r"|(?i:weight|dependency)\s*=\s*[\d.]+"
    r"|(?P<guard>\[)"
    rf"|(?P<name>{_NAME}(?:[.;]{_NAME})*))"
)


class Drawing(NamedTuple):
    """The attributes of a GraphML graph's nodes, by id, and of its edges."""

    nodes: dict[str, dict[str, str]]
    edges: list[dict[str, str]]
    decorations: set[str]  # The ids of groups and notes, which GraphWalker passes over.


def model_of(remarks: Remarks, drawing: Drawing) -> Models | None:
    """Return the model, or None if the labels do not show that the drawing is one."""
    nodes = {own: node for own, node in drawing.nodes.items() if own not in drawing.decorations}
    links = [edge for edge in drawing.edges if nodes.keys() >= {edge["source"], edge["target"]}]
    node_labels, edge_labels = list(map(_label, nodes.values())), list(map(_label, links))
    if not _are_graphwalker_labels(node_labels, edge_labels):
        return None
    parts_of = {}
    for label in node_labels + edge_labels:
        if (parts := _parts(label)) is None:
            remarks.warn(
                f"it looks like a GraphWalker model, but {label[:60]!r} is not a label of one, so "
                f"it is read as plain GraphML: BLOCKED, Start and guards have no effect"
            )
            return None
        parts_of[label] = parts

    vertex_of = {own: _vertex(node, parts_of[_label(node)]) for own, node in nodes.items()}
    edges = []
    for number, link in enumerate(links):
        parts, own = parts_of[_label(link)], link.get("id", f"e{number}")
        name, ends = parts.get("name", own), (vertex_of[link["source"]], vertex_of[link["target"]])
        guard, attributes = parts.get("guard", ""), {"name": name} | link
        edges.append(Edge(name, own, *ends, guard, "blocked" in parts, attributes))
    if others := len(drawing.edges) - len(links):
        remarks.warn(f"left out {counted(others, 'edge')} with an end that is not a vertex")
    if shared := [vertex.shared_state for vertex in vertex_of.values() if vertex.shared_state]:
        remarks.warn(
            f"shared states such as {shared[0]!r} lead to models in other files, which are not "
            f"read; to cover them together, give all the models in one JSON file"
        )
    return Models(list(vertex_of.values()), edges, [], [e for e in edges if e.tail.is_marker])


def _are_graphwalker_labels(node_labels: list[str], edge_labels: list[str]) -> bool:
    """Look for a keyword, or for two of three signs that other diagrams may have one of."""
    labels = node_labels + edge_labels
    signs = (
        "start" in map(str.lower, node_labels),
        any(map(_USUAL_NAME.match, labels)),
        any((_parts(label) or {}).keys() - {"name"} for label in set(edge_labels)),
    )
    return sum(signs) >= 2 or any(map(_KEYWORD.search, labels))


def _label(attributes: dict[str, str]) -> str:
    return attributes.get("label", "").strip()


def _vertex(node: dict[str, str], parts: dict[str, str]) -> Vertex:
    """Make a vertex that is called by its id, as in any other GraphML."""
    return Vertex(
        label=node["id"],
        place=node["id"],
        shared_state=parts.get("shared", ""),
        is_blocked="blocked" in parts,
        is_marker=_label(node).lower() == "start",
        attributes={"name": parts.get("name") or parts.get("shared", "")} | node,
    )


def _parts(label: str) -> dict[str, str] | None:
    """Return the text of each part of a label, by its group in `_PART`; None if it is not valid."""
    text, parts, place = _COMMENT.sub("", label).rstrip(), {}, 0
    while place < len(text):
        if not (found := _PART.match(text, place)) or found.lastgroup in parts:
            return None
        place = found.end()
        if found.lastgroup == "guard":
            if (end := _closing_bracket(text, place)) is None:
                return None
            parts["guard"], place = text[place:end], end + 1
        elif found.lastgroup:
            parts[found.lastgroup] = found[found.lastgroup]
    return parts


def _closing_bracket(text: str, start: int) -> int | None:
    """Return the place of the bracket that closes the one before `start`."""
    depth = 1
    for place in range(start, len(text)):
        depth += {"[": 1, "]": -1}.get(text[place], 0)
        if not depth:
            return place
    return None
