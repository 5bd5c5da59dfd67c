"""Read a file of any format."""

import os
import warnings
from collections.abc import Sequence
from importlib import import_module

from mpc_fast.readers.formats import FORMATS, by_suffix, detect
from mpc_fast.readers.graph_file import GraphFile, Options
from mpc_fast.readers.source import Source
from mpc_ref.errors import FormatError, PathCoverError


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    reverse: bool = False,
    encoding: str | None = None,
) -> GraphFile:
    """Read one graph, which has `.vertices` and `.edges()` and which every call accepts.

    The format is found from the content and the suffix, and labels stay text. A doubtful
    guess gives a warning, and a bad file `FormatError`. The keywords act as the command's
    flags do: `columns` is a table's (tail, head), by name or counting from 1.
    """
    graphs = _read(path, Options(format, columns, header), reverse, encoding)
    if len(graphs) != 1:
        raise FormatError(f"it holds {len(graphs):,} graphs; use read_all", os.fspath(path))
    return graphs[0]


def read_all(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    reverse: bool = False,
    encoding: str | None = None,
) -> list[GraphFile]:
    """Read every graph of a file, in order; each has a `.name`. The keywords are `read`'s."""
    return _read(path, Options(format, columns, header), reverse, encoding)


def _read(
    path: str | os.PathLike[str], options: Options, reverse: bool, encoding: str | None
) -> list[GraphFile]:
    with open(path, "rb") as stream:
        source = Source(stream, os.fspath(path), encoding)
        _, graphs = read_source(source, options, reverse)
    for doubt in source.doubts:
        warnings.warn(doubt, stacklevel=3)
    return graphs


def read_source(source: Source, options: Options, reverse: bool) -> tuple[str, list[GraphFile]]:
    """Return a file's format and its graphs."""
    name = _choose_format(source, options)
    module, function = FORMATS[name].reader.split(":")
    if module != "edges" and (options.columns or options.header is not None):
        raise source.error(f"read as {source.title}, it has no columns or header; try --from csv")
    graphs = getattr(import_module(f"{__package__}.{module}"), function)(source, options)
    for index, graph in enumerate(graphs, 1):
        graph.path = source.name
        if len(graphs) > 1:
            graph.name = graph.name or f"graph {index}"
        if reverse:
            graph.reverse()
    return name, graphs


def _choose_format(source: Source, options: Options) -> str:
    name = options.format
    if name is not None and name not in FORMATS:
        raise PathCoverError(f"format is {name!r}; choose from {', '.join(FORMATS)}")
    if name is None and source.start.startswith(b"PK\x03\x04"):
        name = "npz"
    if name is None:
        if suggested := by_suffix(source.suffix):
            source.title = FORMATS[suggested].title
        is_table = options.columns or options.header is not None
        name = detect(source.head, ".csv" if is_table else source.suffix)
        name = "edges" if is_table and name == "csv" != suggested else name
    source.title = FORMATS[name].title
    return name
