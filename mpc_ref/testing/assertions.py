"""Assertions about a bare answer: paths with no antichain, or an antichain with no paths."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

from mpc_ref import Dag, maximum_antichain
from mpc_ref.testing.answers import (
    Question,
    antichain_fault,
    read_members,
    size_fault,
    successors_of,
)
from mpc_ref.typing import GraphLike


def assert_minimum_path_cover(graph: GraphLike, paths: Iterable[Iterable[Any]]) -> None:
    """Assert that these paths cover every vertex, and that no fewer paths do.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `mpc_ref.Dag` accepts.
    paths : iterable of sequences of vertices
        The answer to check, such as a list of lists. Paths may share vertices. A result
        that has a ``paths`` attribute is accepted too. If it also has an ``antichain`` or a
        ``width``, those are checked as well.

    Raises
    ------
    AssertionError
        It names a step that is not an edge, a vertex that is on no path, or a smaller cover.
    CycleError
        If the graph has a cycle.

    Notes
    -----
    The smaller cover comes from the paper's plain flow (``method="blocking"``), so the check
    takes as long as that does: O(n (n + m)) time at worst.

    Examples
    --------
    >>> graph = {"a": ["c"], "b": ["c"], "c": ["d", "e"]}
    >>> assert_minimum_path_cover(graph, [["a", "c", "d"], ["b", "c", "e"]])
    >>> assert_minimum_path_cover(graph, [["a", "c", "d"], ["b", "e"]])
    Traceback (most recent call last):
    AssertionError: path 1 steps from 'b' to 'e', which is not an edge of the graph
    """
    __tracebackhide__ = True  # pytest then reports the caller's line.
    question = Question("paths", Dag(graph))
    if fault := question.fault_of(question.read(paths)):
        raise AssertionError(fault)


def assert_maximum_antichain(
    graph: GraphLike, antichain: Iterable[Any], *, weights: Mapping[Any, Any] | str | None = None
) -> None:
    """Assert that none of these vertices reaches another, and that no such set is larger.

    Parameters
    ----------
    graph : GraphLike
        A directed acyclic graph, in any form that `mpc_ref.Dag` accepts.
    antichain : iterable of vertices
        The answer to check, in any order.
    weights : mapping or str, optional
        The weight of each vertex, 1 where missing, or the name of the NetworkX attribute
        that holds it. The antichain must then have the greatest total weight.

    Raises
    ------
    AssertionError
        It names a path between two of the vertices, or a larger or heavier antichain.
    CycleError
        If the graph has a cycle.

    Notes
    -----
    The larger antichain comes from the paper's plain flow, in O(n (n + m)) time at worst if
    there are no weights.

    Examples
    --------
    >>> graph = {"a": ["b", "c"]}
    >>> assert_maximum_antichain(graph, ["c", "b"])
    >>> assert_maximum_antichain(graph, ["c", "b"], weights={"a": 3})
    Traceback (most recent call last):
    AssertionError: the antichain has weight 2, but this one has weight 3: ['a']
    """
    __tracebackhide__ = True
    dag = Dag(graph)
    if isinstance(weights, str):
        best = maximum_antichain(graph, weights=weights)
        attribute = cast(Any, graph).nodes(data=weights)  # Only NetworkX graphs get this far.
        weights = {v: weight for v, weight in attribute if weight is not None}
    else:
        best = maximum_antichain(dag, weights=weights)
    members = read_members(antichain, len(dag.vertices))
    if fault := antichain_fault(successors_of(dag), members) or size_fault(members, best, weights):
        raise AssertionError(fault)
