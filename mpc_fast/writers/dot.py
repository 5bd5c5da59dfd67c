"""Write a plain graph in DOT, and quote ids and text for Graphviz."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from urllib.parse import quote

from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.readers.text.quotes import LONGEST_STRING, in_pieces
from mpc_fast.writers.visible import visible

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "&": "&amp;"})


def dot_graph(
    graph: Numbered | Ordered,
    name: str,
    captions: Mapping[Any, str],
    edge_names: Mapping[tuple[Any, Any], Sequence[str]] | None = None,
) -> Iterator[str]:
    """Yield the lines of a DOT graph. `captions` has the text to show in place of some labels."""
    labels = graph.labels.all().tolist()
    ids = [quoted_id(str(label)) for label in labels]
    yield opening_line(name)
    for vertex in graph.listing().tolist():
        text = quoted_text(captions.get(labels[vertex], str(labels[vertex])))
        yield statement(ids[vertex], {} if text == ids[vertex] else {"label": text})
    for tail, head in zip(graph.graph.tails().tolist(), graph.graph.heads.tolist(), strict=True):
        if not edge_names:
            yield f"  {ids[tail]} -> {ids[head]};\n"
            continue
        for edge_name in edge_names[labels[tail], labels[head]]:
            yield statement(f"{ids[tail]} -> {ids[head]}", {"label": quoted_text(edge_name)})
    yield "}\n"


def opening_line(name: str) -> str:
    """Return the first line of a directed graph, whose name may be empty."""
    return f"digraph {quoted_id(name)} {{\n" if name else "digraph {\n"


def statement(subject: str, attributes: Mapping[str, object]) -> str:
    """Return the line for a node, an edge or a set of defaults. The values are already quoted."""
    listed = ", ".join(f"{name}={value}" for name, value in attributes.items())
    return f"  {subject} [{listed}];\n" if listed else f"  {subject};\n"


def quoted_id(label: str) -> str:
    """Quote a label as a node's id. One that DOT cannot spell is percent-encoded, after \\%."""
    if re.search(r"[\\\0-\x1f\ufeff]|^%|^\Z", label):
        label = "\\%" + quote(label, safe=" ")
    return _split_if_long('"' + label.replace('"', '\\"') + '"')


def quoted_text(text: str) -> str:
    """Quote text so that Graphviz shows it as it is, and reads no escape or entity in it."""
    text = visible(text)
    if text.startswith("\n"):  # Graphviz may crash when it frees an empty first line.
        text = " " + text
    return _split_if_long(f'"{text.translate(_ESCAPES)}"')


def _split_if_long(quoted: str) -> str:
    return in_pieces(quoted) if len(quoted) > LONGEST_STRING else quoted
