"""Find how much memory an answer may take, and refuse an answer that would take more."""

import os
from contextlib import suppress
from functools import cache

from mpc_ref.errors import Advice, LimitError

ALWAYS_FITS = 1 << 20  # Bytes. A smaller answer is not worth asking the system about.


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
        with suppress(OSError, ValueError), open(f"/sys/fs/cgroup/{name}") as file:
            limits.append(int(file.read()))
    return min(limit for limit in limits if limit > 0) // 2


def check_fits(size: int, what: str, advice: Advice | str) -> None:
    """Refuse, before allocating it, an answer of `size` bytes that memory cannot hold."""
    if size > ALWAYS_FITS and size > memory_budget():
        raise LimitError(
            f"{what}, which would take {size / 1e9:,.1f} GB where "
            f"{memory_budget() / 1e9:,.1f} GB (half the memory) is allowed",
            advice=advice,
        )


def check_paths_fit(length: int, bytes_each: int, *, is_exact: bool = True) -> None:
    """Refuse a cover whose paths, of this total length, would not fit in memory."""
    check_fits(
        length * bytes_each,
        f"the paths have {'' if is_exact else 'at least '}{length:,} vertices in all",
        "with demands, "
        + Advice("counts=True", "--counts")
        + " lists each distinct path once; or ask for a chain cover, or for no paths at all: "
        + Advice(
            "width or maximum_antichain, with the demands as weights and edges=True for edges",
            "pathcover width or antichain, with the demands as --weights and --edges for edges",
        ),
    )


def check_counted_paths_fit(length: int, bytes_each: int) -> None:
    """Refuse to go on once the distinct paths found so far have this total length."""
    if length * bytes_each > ALWAYS_FITS and length * bytes_each > memory_budget():
        check_fits(
            length * bytes_each,
            f"the distinct paths have at least {length:,} vertices in all",
            "ask for the width or the antichain instead, or cover a part of the graph",
        )


def check_closure_fits(edges: int, bytes_each: int, *, is_exact: bool = True) -> None:
    """Refuse a transitive closure that would not fit in memory."""
    check_fits(
        edges * bytes_each,
        f"the transitive closure has {'' if is_exact else 'at least '}{edges:,} edges",
        "ReachabilityIndex (pathcover reach) and method auto do without it",
    )


def check_walks_fit(length: int, bytes_each: int) -> None:
    """Refuse walks of this total length if they would not fit in memory."""
    check_fits(
        length * bytes_each,
        f"the walks have {length:,} vertices in all",
        "merge the cycles by condensing, and ask for the width or a chain cover instead",
    )
