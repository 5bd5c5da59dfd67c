"""Graphviz's parser and writer, made safe to call: one at a time, and with no printing."""

import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryFile
from typing import Any
from urllib.parse import unquote

from pygraphviz import graphviz

from mpc_fast.files import standard_error_to

ENCODED = "\\%"  # Starts a percent-encoded name, which we write where DOT has no spelling.
GUARD = "\x01"  # Put before a name that Graphviz would forget.
_PARSER = threading.Lock()  # Graphviz's parser and the standard error are both global.


@contextmanager
def parsed(text: str) -> Iterator[tuple[Any, str]]:
    """Give the graph, or None, and what Graphviz printed."""
    with _PARSER, TemporaryFile() as errors, TemporaryFile() as stream:
        stream.write(text.encode())
        stream.seek(0)
        handle = None
        with standard_error_to(errors), suppress(ValueError):
            handle = graphviz.agread(stream, None)
        errors.seek(0)
        try:
            yield handle, errors.read().decode(errors="replace")
        finally:
            if handle is not None:
                graphviz.agclose(handle)


def written(handle: Any) -> str:
    """Return a graph as DOT."""
    with TemporaryFile() as stream:
        graphviz.agwrite(handle, stream)
        stream.seek(0)
        return stream.read().decode(errors="replace").replace(GUARD, "")


def nodes_of(handle: Any) -> dict[str, Any]:
    """Return the nodes by name."""
    return {name_of(node): node for node in _each(graphviz.agfstnode, graphviz.agnxtnode, handle)}


def edges_from(handle: Any, node: Any) -> list[Any]:
    """Return the edges that leave a node."""
    return list(_each(graphviz.agfstout, graphviz.agnxtout, handle, node))


def attribute(item: Any, name: str) -> str:
    """Return an attribute as a picture would show it, on one line unless it breaks lines."""
    text = (graphviz.agget(item, name.encode()) or b"").decode(errors="replace").replace(GUARD, "")
    text = text.replace("\\N", name_of(item)) if "\\N" in text else text
    return re.sub(r"\\[nlr]", "\n", text).strip() if "\\" in text else text.strip()


def _each(first: Callable[..., Any], after: Callable[..., Any], *where: Any) -> Iterator[Any]:
    with suppress(StopIteration):
        item = first(*where)
        while item is not None:
            yield item
            item = after(where[0], item)


def name_of(item: Any) -> str:
    """Return the id of a node or a graph."""
    name = (graphviz.agnameof(item) or b"").decode(errors="replace").replace(GUARD, "")
    return unquote(name[len(ENCODED) :]) if name.startswith(ENCODED) else name
