"""Read a file of any format."""

import os
import re
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import IO, Any

from mpc_fast.labels.remarks import option
from mpc_fast.readers import unsupported
from mpc_fast.readers.attributes import apply_attributes
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.registry import FORMATS, by_suffix, detect, detect_binary
from mpc_fast.readers.text.source import Source, opened
from mpc_fast.tables.headers import ends_named
from mpc_fast.tables.types import Options
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.inputs import warn


def read(
    path: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    reverse: bool = False,
    encoding: str | None = None,
    names: str | None = None,
    edge_names: str | None = None,
    relations: str | Iterable[str] | None = None,
    one_strand: bool = False,
) -> GraphFile:
    """Read one graph from a file. Every call accepts the result.

    The format is recognised from the content and the suffix, and compressed files are unpacked.
    Labels stay text, so ``007`` is not ``7``. The graph may have cycles.

    Parameters
    ----------
    path : str, path-like or file object
        The file. An open file may be in text or binary mode.
    format : str, optional
        The format, such as ``"csv"``, ``"dot"`` or ``"gfa"``, if it should not be recognised.
    columns : pair of str or int, optional
        A table's tail and head columns, by title or by number from 1.
    header : bool, optional
        Whether a table's first row is a header. By default its words decide.
    reverse : bool, default False
        Reverse every edge.
    encoding : str, optional
        The text encoding. UTF-8, UTF-16 and UTF-32 are recognised without it.
    names : str, optional
        The attribute or column to call the vertices by, in place of their ids.
    edge_names : str, optional
        The attribute or column that names each edge. Edges between the same two vertices are
        different edges if their names differ.
    relations : str or iterable of str, optional
        Keep only the edges of these types, where a column or attribute gives each edge's type.
        Every vertex is kept.
    one_strand : bool, default False
        Keep each segment of a GFA file in one orientation, and drop the few links that switch
        strand. Without it, both orientations are vertices where the strands meet, as at an
        inversion. The file's first path, or in rGFA the reference, keeps its direction.

    Returns
    -------
    graph
        An object with ``.vertices`` and ``.edges()``. ``.subpaths`` has the paths that the file
        lists, and ``.starts`` a state model's own start vertices, or None. The file's numeric
        columns and attributes can be given by name, as in ``weights="Duration"``.
        ``.dropped_links`` is the set of pairs that `one_strand` left out.

    Raises
    ------
    FormatError
        If the file is damaged, is no directed graph, or holds several graphs.
    LimitError
        If the graph would not fit in memory.

    Warns
    -----
    UserWarning
        If the reading rests on a guess, or if data that was left unread may hold edges.

    See Also
    --------
    read_all : Reads a file of several graphs.

    Notes
    -----
    A table with more than two columns is kept in memory as text, so that its other columns can
    be read when they are asked for.

    Examples
    --------
    >>> import io
    >>> plan = read(io.StringIO("task,depends on\\ndig,\\nlay,dig\\nwire,dig\\n"))
    >>> plan.edges()
    [('dig', 'lay'), ('dig', 'wire')]
    """
    options = Options(format, columns, header, names, edge_names, one_strand=one_strand)
    source, graphs = _read(path, options, relations, reverse, encoding)
    if len(graphs) != 1:
        raise source.error(f"it holds {len(graphs):,} graphs; use read_all")
    return graphs[0]


def read_all(
    path: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    reverse: bool = False,
    encoding: str | None = None,
    names: str | None = None,
    edge_names: str | None = None,
    relations: str | Iterable[str] | None = None,
    one_strand: bool = False,
) -> list[GraphFile]:
    """Read every graph of a file, in the file's order.

    Splice graphs, DOT, GraphML, JSON and workbooks may hold several graphs.

    Parameters
    ----------
    path : str, path-like or file object
        The file. An open file may be in text or binary mode.
    format, columns, header, reverse, encoding, names, edge_names, relations, one_strand : optional
        As for `read`. They apply to each graph.

    Returns
    -------
    list of graph
        The graphs, each as `read` gives it. If there are several, each has a ``.name``.

    Raises
    ------
    FormatError
        If the file is damaged, or holds something other than directed graphs.
    LimitError
        If the graphs would not fit in memory.

    See Also
    --------
    read : Reads a file of one graph.
    minimum_path_covers : Covers many graphs in one call.

    Notes
    -----
    The whole file is read before any graph is returned.

    Examples
    --------
    >>> import io
    >>> graphs = read_all(io.StringIO("digraph one { a -> b } digraph two { a -> b -> c }"))
    >>> [(graph.name, len(graph.vertices)) for graph in graphs]
    [('one', 2), ('two', 3)]
    """
    options = Options(format, columns, header, names, edge_names, one_strand=one_strand)
    return _read(path, options, relations, reverse, encoding)[1]


def _read(
    path: Any, options: Options, relations: Any, reverse: bool, encoding: str | None
) -> tuple[Source, list[GraphFile]]:
    if relations is not None:
        relations = [relations] if isinstance(relations, str) else list(map(str, relations))
        if not relations:
            raise PathCoverError(
                "relations is empty; name a type of edge, or pass None to keep all"
            )
    options = options._replace(subpaths=True, relations=relations)
    with opened(path, encoding) as source:
        _, graphs = read_source(source, options, reverse)
    for message in source.warnings:
        warn(message)
    return source, graphs


def read_source(source: Source, options: Options, reverse: bool) -> tuple[str, list[GraphFile]]:
    """Return a file's format and its graphs."""
    name = _choose_format(source, options)
    module, function = FORMATS[name].reader.split(":")
    if "columns" not in FORMATS[name].has and (options.columns or options.header is not None):
        reason = f"read as {source.title}, it has no columns or header"
        raise source.error(reason, advice="try " + option("format", "csv"))
    if "attributes" not in FORMATS[name].has and (options.names or options.edge_names):
        raise source.error(f"read as {source.title}, it has no attributes to take names from")
    if options.one_strand and name != "gfa":
        reason = f"read as {source.title}, it has no strands"
        raise source.error(reason, advice="leave out " + option("one_strand", True))
    graphs = getattr(import_module(f"{__package__}.formats.{module}"), function)(source, options)
    apply_attributes(source, graphs, options)
    _warn_of_no_edges(source, graphs)
    for index, graph in enumerate(graphs, 1):
        graph.path = source.name
        if len(graphs) > 1:
            graph.name = graph.name or f"graph {index}"
        if reverse:
            graph.reverse()
    return name, graphs


def _warn_of_no_edges(source: Source, graphs: list[GraphFile]) -> None:
    """Several vertices and no edges most often mean that the edges were not found."""
    if not source.start and not source.warnings:
        source.warn("the file is empty, so it holds no edges; check the step that made it")
    for number, graph in enumerate(graphs, 1):
        if (n := graph.numbered.graph.n) > 1 and not graph.numbered.graph.m:
            if source.is_first("no edges"):
                which = (graph.name or f"graph {number}") if graphs[1:] else "it"
                source.warn(f"{which} has {n:,} vertices but no edges; check that this is right")
            return


def _choose_format(source: Source, options: Options) -> str:
    name = options.format
    if name is not None and name not in FORMATS:
        raise PathCoverError(f"format is {name!r}; choose from {', '.join(FORMATS)}")
    if name is None:
        unsupported.check_binary(source)
    if (name := name or detect_binary(source.start)) is None:
        if suggested := by_suffix(source.suffix):
            source.title = FORMATS[suggested].title
        is_table = options.columns or options.header is not None
        name = detect(source.head, ".csv" if is_table else source.suffix)
        if is_table and name == "csv" and suggested != "csv":
            name = "edges"  # The options show that it is a table, but not its delimiter.
        if name in ("edges", "csv", "tsv", "gra") and not is_table:
            first_cells = re.split("[,;\t]", source.head[:9999].partition("\n")[0])
            if not re.match("sep=.", source.head) and not ends_named(first_cells):
                unsupported.check_text(source)
    source.title = FORMATS[name].title
    return name
