"""Check a graph and its demands as they come in, with the same messages in both packages."""

import os
import reprlib
import sys
import warnings
from collections.abc import Iterable, Mapping, Set, Sized
from contextlib import suppress
from numbers import Number
from operator import lt
from typing import Any

from mpc_ref.errors import InputError, LimitError, PathCoverError

MAX_TOTAL_DEMAND = 2**62
MAX_TOTAL_EDGE_WEIGHT = MAX_TOTAL_DEMAND // 2  # A solver may count an edge at each of its ends.
# Pairs of keys which suggest that a mapping holds the columns of a table of edges.
_TAIL_AND_HEAD_COLUMNS = [
    *[("source", "target"), ("sources", "targets"), ("from", "to"), ("src", "dst")],
    *[("tail", "head"), ("parent", "child"), ("depends_on", "task"), ("predecessors", "task")],
]


def shown_value(value: object) -> str:
    """Format a value for an error message: a number by `str`, anything else by a short `repr`."""
    return str(value) if isinstance(value, Number) else reprlib.repr(value)


def whole_number(value: Any, what: str, key: object) -> int:
    """Return a demand as an int, or refuse it. It is never rounded."""
    advice = ""
    with suppress(TypeError, ValueError, ArithmeticError):
        if int(value) == value >= 0:
            return int(value)
        if value > 0:
            advice = "round the demands, or multiply them all by a power of ten"
    raise InputError(
        f"the {what} of {key!r} is {shown_value(value)}, but must be a whole number, 0 or more",
        key,
        advice=advice,
    )


def unknown_item(what: str, item: object, *, is_edge: bool) -> InputError:
    """Return the error for a demand, weight or cost of something that the graph does not have."""
    kind = "an edge" if is_edge else "a vertex"
    return InputError(f"a {what} is given for {item!r}, which is not {kind}", item)


def present_values(items: list[tuple[Any, Any]] | None, name: str) -> list[tuple[Any, Any]]:
    """Return the (item, value) pairs of an attribute, without those whose value is None.

    `items` is None if this kind of graph has no attributes.
    """
    if items is None:
        raise PathCoverError(f"this graph has no attributes; give {name!r} as a mapping")
    if items and all(value is None for _, value in items):
        raise PathCoverError(f"nothing has the attribute {name!r}; check its spelling")
    return [(item, value) for item, value in items if value is not None]


def checked_attribute(items: list[tuple[Any, Any]] | None, name: str) -> list[tuple[Any, int]]:
    """Return the (item, value) pairs of an attribute that holds demands, 1 where missing."""
    present_values(items, name)
    return [
        (item, 1 if value is None else whole_number(value, name, item))
        for item, value in items or ()
    ]


def check_total(total: int, what: str) -> None:
    """Refuse demands or weights whose sum a flow in 64-bit integers could not hold."""
    if total > MAX_TOTAL_DEMAND:
        raise LimitError(f"the total {what} is {total:,}, past the limit of 2^62; scale it down")


def in_fixed_order(items: Iterable[Any]) -> Iterable[Any]:
    """Sort a set, whose own order changes with the hash seed."""
    if not isinstance(items, set | frozenset):
        return items
    with suppress(TypeError):
        ordered = sorted(items)
        if all(map(lt, ordered, ordered[1:])):
            return ordered
    # The items have no total order, so sort their text. An item may itself hold a set, whose text
    # has the same characters in every run but in a varying order, so those are sorted too.
    return sorted(items, key=lambda item: (sorted(repr(item)), repr(item)))


def check_pair(edge: Any, index: int) -> None:
    """Refuse an item of an edge list that is not an ordered pair."""
    is_ordered = not isinstance(edge, str | bytes | Set | Mapping)
    if not (is_ordered and hasattr(edge, "__len__") and len(edge) == 2):
        raise PathCoverError(
            f"edge {index} is {reprlib.repr(edge)}, not a (tail, head) pair; "
            f"give pairs, without weights, or a mapping of each vertex to its successors"
        )


def check_successors(vertex: object, successors: object) -> None:
    """Refuse a value of a mapping that is not a collection of vertices."""
    if isinstance(successors, str | bytes) or not isinstance(successors, Iterable):
        raise PathCoverError(
            f"the successors of {vertex!r} are {reprlib.repr(successors)}; give a list of vertices"
        )


def check_edge_list(graph: object) -> None:
    """Refuse a file name, or anything else that cannot be a list of edges."""
    if isinstance(graph, str | bytes | os.PathLike):
        raise PathCoverError(f"{graph!r} is not a graph; to load a file, use mpc_fast.read()")
    if not isinstance(graph, Iterable):
        raise PathCoverError(
            f"{reprlib.repr(graph)} is not a graph; give (tail, head) pairs, "
            f"a mapping of each vertex to its successors, or a NetworkX DiGraph"
        )


def check_directed(graph: Any) -> None:
    """Refuse an undirected NetworkX graph."""
    if not graph.is_directed():
        raise PathCoverError("the graph is undirected; give its edges a direction in a DiGraph")


def check_data_set(n: int, m: int, parts: int | None = None) -> None:
    """Refuse numbers of vertices, edges and paths that no random DAG can have."""
    if n < 0 or not 0 <= m <= n * (n - 1) // 2:
        raise PathCoverError(
            f"no DAG has {n:,} vertices and {m:,} edges; n vertices allow 0 to n(n-1)/2 edges"
        )
    if parts is not None and not min(n, 1) <= parts <= max(n, 1):
        raise PathCoverError(f"{n:,} vertices cannot form {parts:,} paths; ask for 1 to {n:,}")


def check_same_length(tails: int, heads: int) -> None:
    """Refuse reachability queries that have unequal numbers of tails and heads."""
    if tails != heads:
        raise PathCoverError(f"there are {tails:,} tails but {heads:,} heads; give one of each")


def check_not_columns(graph: Mapping[Any, Any]) -> None:
    """Warn if a mapping looks like the columns of a table, and not like lists of successors."""
    if not 2 <= len(graph) <= 20 or not all(isinstance(row, Sized) for row in graph.values()):
        return
    key_of = {key.casefold().replace(" ", "_"): key for key in graph if isinstance(key, str)}
    for tail, head in _TAIL_AND_HEAD_COLUMNS:
        if tail in key_of and head in key_of and len(set(map(len, graph.values()))) == 1:
            tail, head = key_of[tail], key_of[head]
            warn(
                f"{tail!r} and {head!r} were read as vertices; if they are columns, pass "
                f"zip(graph[{tail!r}], graph[{head!r}]) or a data frame"
            )
            return


def warn(message: str) -> None:
    """Give a warning that points at the caller's own code."""
    level = 1
    while sys._getframe(level).f_globals.get("__name__", "").startswith(("mpc_fast.", "mpc_ref.")):
        level += 1
    warnings.warn(message, stacklevel=level + 1)
