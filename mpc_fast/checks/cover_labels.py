"""Translate a cover that the caller passes in, to check or to draw, into vertex numbers."""

from collections.abc import Collection
from itertools import chain
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array, Runs, offsets_of
from mpc_fast.labels.numbered import Numbered, Ordered
from mpc_fast.results import Paths
from mpc_ref.validation import faults


def numbered_walks(dag: Numbered | Ordered, walks: Any) -> Runs:
    """Return paths or chains in vertex numbers. An empty one or an unknown vertex is an error."""
    if isinstance(walks, Paths):
        runs = Runs(vertices_named(dag, walks.vertices), walks.offsets)
    else:
        lists = list(map(list, walks))
        offsets = offsets_of(np.fromiter(map(len, lists), np.int64))
        runs = Runs(vertices_named(dag, list(chain.from_iterable(lists))), offsets)
    if not runs.lengths.all():
        raise faults.empty_walk(int(runs.lengths.argmin()))
    return runs


def vertices_named(dag: Numbered | Ordered, labels: Collection[Any]) -> Array:
    """Return the vertex that has each label. An unknown label is an error."""
    vertices = dag.labels.find(labels)
    if vertices.min(initial=0) < 0:
        listed = labels.tolist() if isinstance(labels, np.ndarray) else list(labels)
        raise faults.unknown_vertex(listed[vertices.argmin()])
    return vertices


def edges_along(dag: Numbered | Ordered, paths: Runs) -> Array:
    """Return the edge that each step of the paths takes. A step along no edge is an error."""
    edges = dag.graph.edges_along(paths)
    if edges.min(initial=0) < 0:
        raise faults.false_edge(*describe_step(dag, paths, paths.steps()[edges.argmin()]))
    return edges


def describe_step(dag: Numbered | Ordered, walks: Runs, step: int) -> tuple[int, Any, Any]:
    """Given an index into `walks.values`, return its walk and the labels of the step from it."""
    tail, head = dag.labels.name(walks.values[step : step + 2])
    return int(walks.offsets.searchsorted(step, "right")) - 1, tail, head


def as_sequence(member: Any, is_by_edge: bool) -> list[Any]:
    """Return the vertices of a member of a proof: a subpath, an edge or a vertex."""
    if isinstance(member, list):
        return member
    return list(member[:2]) if is_by_edge and isinstance(member, tuple) else [member]
