"""Draw a graph and its paths as an SVG, PNG or PDF picture, laid out by Graphviz."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from mpc_fast.checks.cover_labels import as_sequence, edges_along, numbered_walks
from mpc_fast.files import replacing
from mpc_fast.intake.dag import ordered
from mpc_fast.intake.graphs import number
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.typing import GraphLike
from mpc_fast.writers.path_set import PathSet, step_names_of
from mpc_fast.writers.styled_dot import POINTS_PER_INCH, StyledGraph
from mpc_ref.errors import Advice, LimitError, PathCoverError
from mpc_ref.results import parts_of
from mpc_ref.validation.claims import checked_counts

FORMATS = ("svg", "png", "pdf")
MAX_VERTICES, MAX_ARROWS = 500, 2000
MAX_TOTAL_ARROW_LENGTH = 8000  # In layers. It bounds the time that Graphviz takes.
PNG_DPI = 96
MAX_PNG_SIDE, MAX_PNG_PIXELS = 32_000, 50_000_000  # Cairo allows 32,767 pixels a side.


def draw(graph: GraphLike, cover: Any, path: str | os.PathLike[str]) -> None:
    """Draw a graph with a cover's paths in colour, and save the picture.

    Parameters
    ----------
    graph : graph-like
        The graph that was covered, in any form that the other calls accept.
    cover : result
        A cover of any kind, or the result of `best_paths` or `best_walks`, from either package.
    path : str or os.PathLike
        The file to write. Its suffix chooses the format: ``.svg``, ``.png`` or ``.pdf``.

    Raises
    ------
    LimitError
        If the graph has more than 500 vertices or 2,000 edges, or so many long edges that the
        layout would take minutes.
    CertificateError
        If a path names a vertex or takes an edge that the graph does not have.
    PathCoverError
        If the suffix is none of the three.

    Notes
    -----
    Each path has its own colour, and a vertex or an edge on several paths shows them all. The
    antichain's vertices have double borders, and its edges are thick. Long labels are wrapped
    and shortened; an SVG shows the full label as a tooltip. The graph runs from left to right
    or from top to bottom, whichever fits a screen better.

    Graphviz does the layout, which takes up to several seconds near the limits.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from mpc_fast import minimum_path_cover
    >>> graph = [("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     picture = pathlib.Path(folder, "cover.svg")
    ...     draw(graph, minimum_path_cover(graph), picture)
    ...     "2 paths" in picture.read_text("utf-8")
    True
    """
    format = Path(path).suffix.lower()[1:]
    if format not in FORMATS:
        raise PathCoverError(f"cannot draw {os.fspath(path)}; end its name in .svg, .png or .pdf")
    drawing = StyledGraph(graph, _path_set(graph, cover), getattr(graph, "captions", {}))
    image = render(drawing, format)
    with replacing(path) as stream:
        stream.write(image)


def _path_set(graph: Any, cover: Any) -> PathSet:
    """Translate a result from labels to vertex numbers."""
    kind, labelled_paths, labelled_proof, _ = parts_of(cover)
    if is_best := kind == "best":
        kind = "walks" if hasattr(cover, "walks") else "paths"
    numbered = number(graph) if kind == "walks" else ordered(graph)
    check_drawable(numbered)
    paths = numbered_walks(numbered, labelled_paths)
    if kind != "chains":
        edges_along(numbered, paths)  # Raises if a step is not an edge.
    covers_edges = kind == "edges" or getattr(cover, "edges", False)
    proof = numbered_walks(numbered, [as_sequence(each, covers_edges) for each in labelled_proof])
    found = PathSet(numbered, kind, paths, proof, step_names_of(cover))
    if counts := checked_counts(cover, kind, paths.size):
        found = found._replace(counts=np.array(counts, np.int64))
    return found.as_best(cover) if is_best else found


def check_drawable(graph: Numbered | Ordered) -> None:
    """Refuse a graph that is too large for a readable picture. Call this before solving."""
    if graph.graph.n > MAX_VERTICES or graph.graph.m > MAX_ARROWS:
        raise _too_large(f"it has {graph.graph.n:,} vertices and {graph.graph.m:,} edges")


def render(drawing: StyledGraph, format: str) -> bytes:
    """Lay out a styled graph, and return its picture as "svg", "png" or "pdf"."""
    from pygraphviz import AGraph

    if (arrows := len(drawing.paths_along)) > MAX_ARROWS:
        raise _too_large(f"it would have {arrows:,} arrows")
    if (length := drawing.layers.total_arrow_length) > MAX_TOTAL_ARROW_LENGTH:
        raise _too_large(
            f"its arrows cross {length:,} layers in all, and at most "
            f"{MAX_TOTAL_ARROW_LENGTH:,} can be laid out quickly"
        )
    picture = AGraph().from_string("".join(drawing.dot_lines(numbered_ids=True)))
    picture.graph_attr.update(nslimit=20, mclimit=0.5)  # Bounds Graphviz's iterations.
    if format != "png":
        return picture.draw(format=format, prog="dot")
    picture.layout("dot")
    picture.graph_attr["dpi"] = _png_resolution(picture.graph_attr["bb"])
    return picture.draw(format=format)


def _png_resolution(bounding_box: str) -> float:
    """Return the usual dots an inch, or fewer if the bitmap would be too large."""
    width, height = (float(side) / POINTS_PER_INCH + 1 for side in bounding_box.split(",")[2:])
    by_side, by_area = MAX_PNG_SIDE / max(width, height), (MAX_PNG_PIXELS / width / height) ** 0.5
    return min(PNG_DPI, by_side, by_area)


def _too_large(cause: str) -> LimitError:
    return LimitError(
        f"the graph is too large to draw: {cause} (a picture holds up to {MAX_VERTICES:,} vertices "
        f"and {MAX_ARROWS:,} edges)",
        advice="draw a part or its transitive reduction" + Advice(command=", or use --to dot"),
    )
