"""What both packages refuse, so that they refuse it in the same words."""

import os
import reprlib
from collections.abc import Collection, Iterable, Mapping, Set
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from mpc_ref.errors import LimitError, PathCoverError

MAX_TOTAL_DEMAND = 2**62
FLOW_METHODS = ("auto", "dfs", "bfs", "blocking")
PAPER_METHODS = (*FLOW_METHODS, "k3", "k2", "divide", "matching")
PLUGIN_METHODS = ("ortools", "lemon")
INITIALS = ("naive", "greedy")
SPARSIFIERS = ("dfs", "greedy")


def check_options(
    methods: Collection[str],
    method: str,
    initial: str | None,
    sparsify: str | Iterable[str],
    has_demand: bool,
    shortest: bool,
) -> list[str]:
    """Refuse options that mean nothing together; return the sparsifiers in running order."""
    sparsifiers = [sparsify] if isinstance(sparsify, str) else list(sparsify or ())
    _choose("method", method, methods)
    if initial is not None:
        _choose("initial", initial, INITIALS)
    for name in sparsifiers:
        _choose("sparsify", name, SPARSIFIERS)
    if method not in FLOW_METHODS + PLUGIN_METHODS:
        if initial is not None:
            raise PathCoverError(f"method {method} takes no initial cover; leave initial out")
        if has_demand:
            raise PathCoverError(f"method {method} cannot meet a demand; use method auto")
    if shortest:
        if method not in ("auto", *PLUGIN_METHODS):
            raise PathCoverError(f"method {method} cannot find a shortest cover; use method auto")
        if sparsifiers:
            raise PathCoverError("sparsify drops the shortcuts that shortest needs; leave one out")
    return [name for name in SPARSIFIERS if name in sparsifiers]


def _choose(option: str, value: object, choices: Collection[str]) -> None:
    if value not in choices:
        raise PathCoverError(f"{option} is {value!r}; choose from {', '.join(choices)}")


def whole_number(value: Any, what: str, key: object) -> int:
    """Return a demand or a weight as an int, without ever rounding it."""
    with suppress(TypeError, ValueError, ArithmeticError):
        if int(value) == value >= 0:
            return int(value)
    raise PathCoverError(
        f"the {what} of {key!r} is {value!r}, but must be a whole number, 0 or more; "
        f"scale fractions up to whole numbers, such as gigabytes to megabytes"
    )


def check_total(total: int, what: str) -> None:
    """Refuse demands or weights whose sum 64-bit flows could not carry."""
    if total > MAX_TOTAL_DEMAND:
        raise LimitError(f"the total {what} is {total:,}, past the limit of 2^62; scale it down")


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
    """Refuse what can be no graph at all."""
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
    """Refuse parameters for which no random graph exists."""
    if n < 0 or not 0 <= m <= n * (n - 1) // 2:
        raise PathCoverError(
            f"no DAG has {n:,} vertices and {m:,} edges; n vertices allow 0 to n(n-1)/2 edges"
        )
    if parts is not None and not min(n, 1) <= parts <= max(n, 1):
        raise PathCoverError(f"{n:,} vertices cannot form {parts:,} paths; ask for 1 to {n:,}")


@cache
def memory_budget() -> int:
    """Return the bytes that one answer may take: half of what this process could get."""
    try:
        limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    except (AttributeError, ValueError):  # Windows has no sysconf.
        return 8 << 30
    import resource

    limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min(limit for limit in limits if limit > 0) // 2


def check_fits(size: int, what: str, advice: str) -> None:
    """Refuse, before allocating it, an answer of `size` bytes that memory cannot hold."""
    if size > memory_budget():
        raise LimitError(
            f"{what}, which would take {size / 1e9:,.1f} GB where "
            f"{memory_budget() / 1e9:,.1f} GB (half the memory) is allowed; {advice}"
        )


def check_paths_fit(length: int, bytes_each: int) -> None:
    """Refuse a cover whose paths cannot be written out."""
    check_fits(
        length * bytes_each,
        f"the paths have {length:,} vertices in all",
        "scale any demand down, or ask for the width, the antichain or a chain cover instead",
    )


def check_closure_fits(edges: int, bytes_each: int, *, is_exact: bool = True) -> None:
    """Refuse a transitive closure that cannot be built."""
    check_fits(
        edges * bytes_each,
        f"the transitive closure has {'' if is_exact else 'at least '}{edges:,} edges",
        "ReachabilityIndex (pathcover reach) and method auto do without it",
    )


def check_same_length(tails: int, heads: int) -> None:
    """Refuse queries that do not pair up."""
    if tails != heads:
        raise PathCoverError(f"there are {tails:,} tails but {heads:,} heads; give one of each")
