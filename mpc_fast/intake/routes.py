"""Check the starts, ends and subpaths that come with a graph."""

from itertools import chain
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array, Runs, offsets_of
from mpc_fast.graph.traverse import reachable
from mpc_fast.labels.numbered import Labelled, Numbered, Ordered
from mpc_ref.validation import routes


def marked(given: Numbered | Ordered, labels: Any, what: str) -> Array | None:
    """Return a mask of the listed vertices, or None if `labels` is None.

    `what` is "start" or "end", for the error about an unknown label.
    """
    if labels is None:
        return None
    vertices, is_listed = given.labels.find(labels), np.zeros(given.graph.n, bool)
    if vertices.min(initial=0) < 0:
        raise routes.unknown_end(what, labels[vertices.argmin()])
    is_listed[vertices] = True
    return is_listed


def numbered_subpaths(graph: Any, given: Numbered | Ordered, subpaths: Any) -> Runs:
    """Return lists of labels in vertex numbers; each must be a walk in the graph."""
    if not subpaths:
        return Runs.join([])
    own = list(map(graph.own_form, subpaths)) if isinstance(graph, Labelled) else subpaths
    vertices = given.labels.find(list(chain.from_iterable(own))).astype(given.graph.heads.dtype)
    runs = Runs(vertices, offsets_of(np.fromiter(map(len, own), np.int64)))
    is_step = bool(vertices.min() >= 0)
    places = runs.steps()[given.graph.edges_along(runs) < 0] if is_step else [vertices.argmin()]
    if len(places):
        i = runs.offsets.searchsorted(places[0], "right") - 1
        raise routes.false_subpath(own[i], int(places[0] - runs.offsets[i]), is_step=is_step)
    return runs


def check_visitable(
    given: Numbered | Ordered, is_needed: Array, is_start: Array | None, is_end: Array | None
) -> None:
    """Refuse a vertex that must be visited, but lies on no walk from a start to an end."""
    for is_root, is_reached in ((is_start, False), (is_end, True)):
        if is_root is not None:
            rows = given.graph.transpose() if is_reached else given.graph
            if (is_unreached := is_needed & ~reachable(rows, np.flatnonzero(is_root))).any():
                raise routes.unvisitable_vertex(
                    given.labels.name_one(is_unreached.argmax()), is_reached=is_reached
                )
