"""Choose and group trips by their columns, and warn of trips that should not share vehicles."""

import shlex
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np

from mpc_fast.fleets.trips.types import TripOptions
from mpc_fast.graph.arrays import Array
from mpc_fast.labels.remarks import Remarks, listed
from mpc_ref.errors import Advice
from mpc_ref.validation.faults import counted

# Given the name of a column, it returns the text that each row has there.
ColumnReader: TypeAlias = Callable[[str], Array]


def is_selected(remarks: Remarks, column: ColumnReader, count: int, options: TripOptions) -> Array:
    """Mark those of `count` rows that have, in each column of `where`, one of its values."""
    is_kept = np.ones(count, bool)
    for name, values in (options.where or {}).items():
        cells = column(name).tolist()
        present, wanted = dict.fromkeys(cells), set(values)
        if not values:
            raise remarks.error(f"no value of {name} is chosen; give at least one")
        if absent := [value for value in values if value not in present]:
            reason = f"no trip has the {name} {' or '.join(map(repr, absent))}"
            reason += f"; its values are {listed(map(repr, present)) or 'none'}"
            if len(absent) == len(values):
                raise remarks.error(reason)
            remarks.warn(reason)
        warn_of_similar(remarks, present, f"values of {name}")
        is_kept &= np.fromiter(map(wanted.__contains__, cells), bool, count)
    if options.where and not is_kept.any():
        raise remarks.error(
            f"no trip meets the conditions on {' and '.join(options.where)} at once"
        )
    return is_kept


def group_names(
    remarks: Remarks, column: ColumnReader, rows: Array, options: TripOptions
) -> list[str] | None:
    """Return the group of each of some rows: its cells in the columns of `by`, joined by "/"."""
    if not options.by:
        return None
    columns = [column(name)[rows].tolist() for name in options.by]
    for name, cells in zip(options.by, columns, strict=True):
        warn_of_similar(remarks, dict.fromkeys(cells), f"values of {name}")
    if len(columns) == 1:
        return list(columns[0])
    # A slash within a cell is escaped, so that different cells give different names.
    escapes = str.maketrans({"/": "\\/", "\\": "\\\\"})
    return ["/".join(c.translate(escapes) for c in cells) for cells in zip(*columns, strict=True)]


def is_mixed(kinds: Iterable[str], groups: list[str] | None) -> bool:
    """Tell whether some group has trips of two kinds. A blank is of no kind."""
    if groups is None:
        return len(set(kinds) - {""}) > 1
    pairs = {(group, kind) for group, kind in zip(groups, kinds, strict=True) if kind}
    return len(pairs) > len({group for group, _ in pairs})


def warn_if_mixed(
    remarks: Remarks, name: str, cells: Array, groups: list[str] | None, *, are_days: bool = False
) -> None:
    """Warn if one fleet runs the trips of several operators, or of several kinds of day."""
    if not is_mixed(cells.tolist(), groups):
        return
    counts = Counter(cells.tolist()).most_common()
    values = listed(f"{value or 'blank'} ({counted(count, 'trip')})" for value, count in counts)
    where = Advice(
        f"read_trips(where={{{name!r}: {counts[0][0]!r}}})",
        f"--where {shlex.quote(f'{name}={counts[0][0]}')}",
    )
    if are_days:
        reason = f"{name} has the values {values}, but all these trips are run on one day"
        remarks.warn(reason, advice="choose one with " + where)
    else:
        reason = f"{name} has the values {values}, but any vehicle is allowed to run any trip"
        by = Advice(f"read_trips(by={name!r})", f"--by {shlex.quote(name)}")
        remarks.warn(
            reason, advice="give each its own fleet with " + by + ", or choose one with " + where
        )


def warn_of_earlier_trips(remarks: Remarks, count: int, first_start: str, last_end: str) -> None:
    """Warn that some trips of the day before overlap the day that is solved."""
    remarks.warn(
        f"{counted(count, 'trip')} of the day before {'is' if count == 1 else 'are'} still under "
        f"way after this day's first departure at {first_start}, until {last_end}; the fleet has "
        f"no vehicles for {'it' if count == 1 else 'them'}"
    )


def warn_of_similar(remarks: Remarks, names: Iterable[Any], what: str) -> None:
    """Warn if two names differ only in case, spacing, a final period or their Unicode form."""
    first_like: dict[str, str] = {}
    for name in names:
        if isinstance(name, str) and len(name) > 2:  # Short codes may well differ only in case.
            plain = " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())
            if (first := first_like.setdefault(plain, name)) != name:
                remarks.warn(f"{first!a} and {name!a} look alike, but are read as two {what}")
                return
