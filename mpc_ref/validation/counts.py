"""Check the form of the counts that a result gives for its paths."""

from collections.abc import Iterable
from typing import Any

from mpc_ref.errors import CertificateError
from mpc_ref.validation.amounts import as_exact
from mpc_ref.validation.faults import counted
from mpc_ref.validation.inputs import MAX_TOTAL_DEMAND, shown_value


def checked_counts(cover: Any, kind: str, paths: int) -> list[int] | None:
    """Return how often each of a cover's paths is taken, or None if it has no counts."""
    given = getattr(cover, "counts", None)
    if given is None:
        return None
    if kind not in ("paths", "edges"):
        raise CertificateError("only a path cover or an edge cover can have counts")
    if not isinstance(given, Iterable):
        raise CertificateError("the counts must be a list, with a number for each path")
    counts = []
    for index, value in enumerate(given):
        count = as_exact(value)
        if count is None or count < 1 or count.denominator != 1:
            raise CertificateError(
                f"the count of path {index} is {shown_value(value)}, "
                f"but must be a whole number, 1 or more"
            )
        counts.append(int(count))
    if len(counts) != paths:
        raise CertificateError(
            f"the cover has {counted(paths, 'path')}, but {counted(len(counts), 'count')}"
        )
    if sum(counts) > MAX_TOTAL_DEMAND:
        raise CertificateError(f"the counts add up to {sum(counts):,}, more than any demands need")
    return counts
