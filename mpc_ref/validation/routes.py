"""Check the starts, ends and subpaths of walks, and build the errors about them."""

from collections.abc import Iterable, Mapping, Set
from typing import Any

from mpc_ref.errors import InputError, PathCoverError
from mpc_ref.validation.faults import shown


def listed(items: Any, what: str, of: str = "vertices") -> list[Any]:
    """Return a collection as a list. A string is refused, since it would be split into letters."""
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise PathCoverError(f"{what} is {items!r}; give a list of {of}")
    return items.tolist() if hasattr(items, "tolist") else list(items)


def listed_ends(graph: Any, starts: Any, ends: Any) -> tuple[list[Any] | None, list[Any] | None]:
    """Return the starts and the ends as lists, or None for the default.

    A graph that was read from the file of a state machine may name starts of its own.
    """
    if starts is None and hasattr(graph, "attribute_items"):
        starts = graph.starts
    return (
        None if starts is None else listed(starts, "starts"),
        None if ends is None else listed(ends, "ends"),
    )


def for_starts(graph: Any, starts: Any, *amounts: Any) -> tuple[Any, ...]:
    """Return the graph, and then each of its costs or weights, for walks from these starts.

    A state model that begins with an edge may have a copy of that edge and of its tail. No walk
    from another start can reach the copies, so they are left out unless one of them is a start.
    """
    if starts is None or not hasattr(graph, "attribute_items") or not graph.start_copies:
        return graph, *amounts
    copies = graph.vertices[-graph.start_copies :]
    if any(start in copies for start in starts):
        return graph, *amounts

    def without_copies(amount: Any) -> Any:
        if not isinstance(amount, Mapping):
            return amount
        return {
            key: value
            for key, value in amount.items()
            if (key[0] if key and isinstance(key, tuple) else key) not in copies
        }

    return graph.without_start_copies(), *map(without_copies, amounts)


def listed_subpaths(subpaths: Any) -> list[list[Any]]:
    """Return the subpaths that are not empty, as lists."""
    if subpaths is None or (isinstance(subpaths, tuple) and not subpaths):
        return []
    given = listed(subpaths, "subpaths", "lists of vertices")
    if any(isinstance(subpath, Set | Mapping) for subpath in given):
        raise PathCoverError("a subpath has an order, which a set lacks; give a list of vertices")
    return list(filter(None, (listed(subpath, "a subpath") for subpath in given)))


def unknown_end(what: str, label: object) -> InputError:
    """Return the error for a "start" or an "end" that is not in the graph."""
    return InputError(f"the {what} {label!r} is not a vertex; check its spelling", label)


def false_subpath(subpath: list[Any], place: int, *, is_step: bool) -> InputError:
    """Return the error for a subpath whose vertex at `place`, or the step after it, is missing."""
    part = subpath[place : place + (2 if is_step else 1)]
    return InputError(
        f"the subpath {shown(subpath)} is not in the graph: "
        f"{' -> '.join(map(repr, part))} is not {'an edge' if is_step else 'a vertex'}",
        subpath,
    )


def unvisitable_vertex(label: object, *, is_reached: bool) -> InputError:
    """Return the error for a required vertex that lies on no walk from a start to an end."""
    cause, what = (
        ("it reaches no end", "an end") if is_reached else ("no start reaches it", "a start")
    )
    return InputError(f"no walk can visit {label!r}: {cause}; add {what}, or remove it", label)


def cheapest_is_np_hard() -> PathCoverError:
    """Return the error for the shortest or cheapest walks through vertices that lie on cycles."""
    return PathCoverError(
        "in a graph with cycles, the shortest or cheapest walks through the vertices or through "
        "subpaths are NP-hard to find, as a Hamiltonian path is; leave out shortest and the "
        "costs, or require exactly the edges"
    )


def cheapest_is_not_a_flow() -> PathCoverError:
    """Return the error for the shortest or cheapest walks with subpaths over parallel edges."""
    return PathCoverError(
        "a subpath does not say which of several parallel edges it takes, so a minimum-cost flow "
        "cannot find the shortest or cheapest walks; leave out shortest and the costs, or the "
        "subpaths"
    )
