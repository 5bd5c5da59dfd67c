"""DOT, parsed by Graphviz itself.

Left alone, Graphviz would read only a file's first graph, forget names that are empty or start
with %, and print errors while returning half a graph. So the text is scanned first, and what
Graphviz prints is caught.
"""

import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from tempfile import TemporaryFile
from typing import Any
from urllib.parse import unquote

from pygraphviz import graphviz

from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import GraphFile, Options
from mpc_fast.readers.names import Collector
from mpc_fast.readers.source import Source

ENCODED = "\\%"  # Starts a percent-encoded name, which we write where DOT has no spelling.
_GUARD = "\x01"
_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|//[^\n]*|#[^\n]*|/\*.*?\*/|[{}<"]|/\*', re.DOTALL)
_ANGLE = re.compile("[<>]")
_PARSER = threading.Lock()  # Graphviz's parser and the standard error are both global.


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read every graph of a file. A vertex is named by its id, since labels may repeat."""
    graphs = [_parse(source, text, line) for line, text in _split(source)]
    if not graphs:
        raise source.error("it holds no graph; check the step that made it")
    return graphs


def _split(source: Source) -> Iterator[tuple[int, str]]:
    """Yield the text of each graph, with its names guarded, and its first line."""
    text, depth, place, line = source.text(), 0, 0, 1
    pieces: list[str] = []

    def here() -> int:
        return text.count("\n", 0, place) + 1

    is_blank = True
    while match := _TOKEN.search(text, place):
        between, token, place = text[place : match.start()], match[0], match.end()
        if token == "<":
            place = _html_end(text, place)
            token = text[match.start() : place]
        if token in ('"', "/*", "<"):
            raise source.error(f"this {token} is never closed; is the file cut short?", here())
        is_blank &= not between.strip("; \t\n") and token[0] in "/#"
        depth += (token == "{") - (token == "}")
        if depth > limits.NESTING:
            raise limits.too_deep(f"{source.name}:{here()}")
        needs_guard = token[:2] in ('""', '"%', "<>", "<%")
        pieces += (between, token[0] + _GUARD + token[1:] if needs_guard else token)
        if token == "}" and depth <= 0:
            graph, pieces, depth, is_blank = "".join(pieces), [], 0, True
            yield line, graph.lstrip(";")
            line += graph.count("\n")
    if not is_blank or text[place:].strip("; \t\n"):
        reason = "a { is never closed; is the file cut short?" if depth else "not part of a graph"
        raise source.error(
            reason if depth else f"{reason}; remove it", text.rstrip().count("\n") + 1
        )


def _html_end(text: str, place: int) -> int:
    depth = 1
    for angle in _ANGLE.finditer(text, place):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return place


def _parse(source: Source, text: str, line: int) -> GraphFile:
    with _PARSER:
        handle, printed = _read_quietly(text)
        try:
            _check(source, handle, printed, line)
            return _convert(source, handle)
        finally:
            if handle is not None:
                graphviz.agclose(handle)


def _read_quietly(text: str) -> tuple[Any, str]:
    with TemporaryFile() as stream, TemporaryFile() as errors:
        stream.write(text.encode())
        stream.seek(0)
        sys.stderr.flush()
        standard_error, handle = os.dup(2), None
        os.dup2(errors.fileno(), 2)
        try:
            with suppress(ValueError):
                handle = graphviz.agread(stream, None)
        finally:
            os.dup2(standard_error, 2)
            os.close(standard_error)
        errors.seek(0)
        return handle, errors.read().decode(errors="replace")


def _check(source: Source, handle: Any, printed: str, first_line: int) -> None:
    fault = re.search(r"Error: (.*)", printed) or re.search(r"Warning: (.*)", printed)
    message = fault[1].replace(_GUARD, "") if fault else "syntax error"
    where = re.search(r" in line (\d+)( of input)?", message)
    line = first_line + (int(where[1]) - 1 if where else 0)
    message = message.replace(where[0], "") if where else message
    if handle is None or "Error: " in printed:
        message = message.replace("memory exhausted", "a statement is too long for Graphviz")
        raise source.error(f"{message}; correct the DOT, or choose the format with --from", line)
    if fault:
        source.doubt(f"{message}; quote the name", line)
    if not graphviz.agisdirected(handle):
        raise source.error("the graph is undirected; write digraph, and -> for each edge", line)


def _convert(source: Source, handle: Any) -> GraphFile:
    collector, captions = Collector(source.name), {}
    nodes = list(_each(graphviz.agfstnode, graphviz.agnxtnode, handle))
    for node in nodes:
        collector.vertex(name := _name(node))
        caption = (graphviz.agget(node, b"label") or b"").decode(errors="replace")
        if caption and "<" not in caption and "\\N" not in caption and _GUARD not in caption:
            captions[name] = re.sub(r"\\[nlr]", "\n", caption).strip()
    for node in nodes:
        tail = _name(node)
        for edge in _each(graphviz.agfstout, graphviz.agnxtout, handle, node):
            collector.edge(tail, _name(graphviz.aghead(edge)), 1)
    graph = collector.graph()
    graph.rows, graph.captions = None, captions  # Graphviz does not keep the lines.
    graph.name = _name(handle)
    return graph


def _each(first: Callable[..., Any], after: Callable[..., Any], *where: Any) -> Iterator[Any]:
    with suppress(StopIteration):
        item = first(*where)
        while item is not None:
            yield item
            item = after(where[0], item)


def _name(item: Any) -> str:
    name = (graphviz.agnameof(item) or b"").decode(errors="replace").replace(_GUARD, "")
    return unquote(name[len(ENCODED) :]) if name.startswith(ENCODED) else name
