"""Split a timetable into parts that can be solved and checked without regard to groups.

A large group is a part of its own. Small groups would cost a call each, so many of them are put
one after another in time, and a longest wait keeps a vehicle from reaching the next.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.fleets.trips.travel import MAX_LISTED_POINTS, MoveMatrix
from mpc_fast.graph.arrays import Array, offsets_of, ranges
from mpc_fast.labels import number_labels
from mpc_ref.validation.groups_and_links import groups_of
from mpc_ref.validation.times import LONGEST

LARGE_GROUP = 500  # In trips.
GROUPS_PER_PART = 2000


def group_numbers(timetable: Timetable, groups: dict[object, object] | None) -> Array:
    """Return the group of each trip. Groups are numbered in the order of their first trips."""
    if groups is None:
        return np.zeros(timetable.n, np.int64)
    return number_labels(groups_of(timetable.ids.all().tolist(), groups))[1]


def parts(timetable: Timetable, group_of: Array) -> Iterator[tuple[Array, Timetable]]:
    """Yield each part, after the numbers that its trips have in the whole timetable."""
    if not group_of.any():
        yield np.arange(timetable.n), timetable
        return
    sizes = np.bincount(group_of)
    by_group, firsts = group_of.argsort(kind="stable"), offsets_of(sizes)[:-1]
    begins = timetable.start[by_group[firsts]]
    spans = np.maximum.reduceat(timetable.end[by_group], firsts) - begins
    small = np.flatnonzero(sizes < LARGE_GROUP)
    count = int(np.clip(LONGEST // (2 * int(spans.max()) + 1), 1, GROUPS_PER_PART))
    batches = [small[lo : lo + count] for lo in range(0, len(small), count)]
    for batch in (*np.flatnonzero(sizes >= LARGE_GROUP)[:, None], *batches):
        trips = by_group[ranges(firsts[batch], sizes[batch])]
        part, max_wait = _with_own_places(timetable.of_trips(trips)), timetable.max_wait
        longest = int(spans[batch].max())
        if max_wait is None or max_wait >= longest:
            max_wait = longest if len(batch) > 1 else None
        new_begins = offsets_of(spans[batch] + (max_wait or 0) + 1)[:-1]
        shift = (new_begins - begins[batch]).repeat(sizes[batch])
        yield (
            trips,
            replace(part, start=part.start + shift, end=part.end + shift, max_wait=max_wait),
        )


def _with_own_places(part: Timetable) -> Timetable:
    """If a part uses few places, drop the others, whose moves would take most of the time."""
    used, numbers = np.unique(np.append(part.origin, part.destination), return_inverse=True)
    if len(used) > MAX_LISTED_POINTS:
        return part
    travel = MoveMatrix(part.travel.between(used[:, None], used))
    return replace(part, origin=numbers[: part.n], destination=numbers[part.n :], travel=travel)
