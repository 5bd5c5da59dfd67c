"""A cover as a picture, laid out by Graphviz."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from mpc_fast.calls.check import edges_along, numbered_walks, vertices_named
from mpc_fast.files import replacing
from mpc_fast.flow.gains import best_gains
from mpc_fast.intake.dag import ordered
from mpc_fast.intake.numbered import Ordered
from mpc_fast.problems.answer import Answer
from mpc_fast.writers.dot import Drawn, dot_lines
from mpc_ref.errors import LimitError, PathCoverError, faults
from mpc_ref.results import parts_of

FORMATS = ("svg", "png", "pdf")
MOST_VERTICES, MOST_ARROWS = 500, 2000
MOST_BENDS = 8000  # Graphviz routes an arrow through one point in each column that it crosses.


def draw(graph: Any, cover: Any, path: str | os.PathLike[str]) -> None:
    """Draw any of the four covers as SVG, PNG or PDF, by the suffix of `path`.

    Each path has a colour, a shared vertex a wedge for each path, and the antichain double
    rings. Raises `LimitError` past 500 vertices or 2,000 arrows, or if the graph is too tangled.
    """
    format = picture_format(path)
    dag = ordered(graph)
    check_drawable(dag)
    kind, named_walks, proof, _ = parts_of(cover)
    walks = numbered_walks(dag, named_walks)
    if kind != "chains":
        edges_along(dag, walks)
    if kind == "edges":
        members = vertices_named(dag, [v for e in proof for v in faults.as_edge(e)]).reshape(-1, 2)
    else:
        members = vertices_named(dag, proof)
    image = render(dag, Drawn(kind, Answer(walks, members)), getattr(graph, "captions", {}), format)
    with replacing(path) as stream:
        stream.write(image)


def picture_format(path: str | os.PathLike[str]) -> str:
    """Return the format that a file's suffix names."""
    if (format := Path(path).suffix.lower()[1:]) not in FORMATS:
        raise PathCoverError(f"cannot draw {os.fspath(path)}; end its name in .svg, .png or .pdf")
    return format


def check_drawable(dag: Ordered) -> None:
    """Refuse a graph whose picture nobody could read, before anything is solved."""
    if dag.graph.n > MOST_VERTICES or dag.graph.m > MOST_ARROWS:
        raise _too_large(f"it has {dag.graph.n:,} vertices and {dag.graph.m:,} edges")


def render(dag: Ordered, cover: Drawn, captions: Mapping[Any, str], format: str) -> bytes:
    """Return the picture's bytes."""
    from pygraphviz import AGraph

    graph, walks = dag.graph, cover.answer.walks
    steps = walks.steps()
    tails, heads = walks.values[steps], walks.values[steps + 1]
    is_unused = np.ones(graph.m + 1, bool)
    is_unused[graph.find(tails, heads)] = False
    tails = np.append(tails, graph.tails()[is_unused[:-1]])
    heads = np.append(heads, graph.heads[is_unused[:-1]])
    if len(tails) > MOST_ARROWS:
        raise _too_large(f"its paths and other edges make {len(tails):,} arrows")
    if graph.m:
        height, _ = best_gains(graph)(np.ones(graph.n, bool))
        if (bends := int((height[tails] - height[heads]).sum())) > MOST_BENDS:
            raise _too_large(f"its arrows cross {bends:,} columns in all (at most {MOST_BENDS:,})")
    picture = AGraph().from_string("".join(dot_lines(dag, "", cover, captions, by_number=True)))
    picture.graph_attr.update(nslimit=20, mclimit=0.5)
    if format == "png":
        picture.graph_attr.update(size="60,60", dpi=110)  # Keeps the bitmap within Cairo's limit.
    return picture.draw(format=format, prog="dot")


def _too_large(cause: str) -> LimitError:
    return LimitError(
        f"the graph is too large to draw: {cause}, and the limits are {MOST_VERTICES:,} vertices "
        f"and {MOST_ARROWS:,} arrows; draw a part or its reduction, or use pathcover paths --to dot"
    )
