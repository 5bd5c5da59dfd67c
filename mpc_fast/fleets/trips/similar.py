"""Warn of two names in a timetable that are probably one name, typed in two ways."""

import unicodedata
from collections.abc import Iterable
from typing import Any

from mpc_fast.labels.remarks import Remarks


def warn_of_similar(remarks: Remarks, names: Iterable[Any], what: str) -> None:
    """Warn if two names differ only in case, spacing, a final period or their Unicode form."""
    first_like: dict[str, str] = {}
    for name in names:
        if isinstance(name, str) and len(name) > 2:  # Short codes may well differ only in case.
            plain = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
            if (first := first_like.setdefault(plain, name)) != name:
                remarks.warn(f"{first!a} and {name!a} look alike, but are read as two {what}")
                return
