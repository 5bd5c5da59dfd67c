"""Lower bounds on the length and on the workers, from the work that must fall into a window.

Take a plan of some length, and leave out a margin at its beginning and one at its end. Whether a
task runs as early or as late as it can, some of it lies in the window that is left. If that work
is more than the workers can do in the window, there is no such plan (Fernández and Bussell, 1973).
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from mpc_fast.graph.arrays import Array, distinct, offsets_of
from mpc_fast.schedules.tasks import Tasks

Margins: TypeAlias = tuple[int, int]

# One search tries as many margins as cost about this many tasks in all, within these limits.
SEARCH_BUDGET, MIN_MARGINS, MAX_MARGINS = 200_000, 2, 100
MAX_SEARCHES = 8


class Windows(NamedTuple):
    """The tasks that take time: how long, how early they can end, and how much must follow.

    `remaining` counts from a task's start, so it is what `earliest_end` is with time reversed.
    """

    duration: Array
    earliest_end: Array
    remaining: Array

    @classmethod
    def of(cls, tasks: Tasks, earliest: Array, remaining: Array) -> "Windows":
        """Leave out the tasks of no duration."""
        parts = tasks.duration, earliest + tasks.duration, remaining
        return cls(*(part.compress(tasks.duration > 0) for part in parts))

    def parts_inside(self, margins: Margins) -> Array:
        """Return how much of each task lies between the margins, if the window is long enough."""
        outside = np.minimum(self.earliest_end - margins[0], self.remaining - margins[1])
        return outside.clip(0, self.duration)

    def most_overloaded(self, workers: int, length: int) -> Margins | None:
        """Return the margins that leave the most work undone, or None if none are found.

        It tries a sample of first margins, and then improves each margin of the best in turn.
        """
        if not len(self.duration):
            return None
        count = min(max(SEARCH_BUDGET // len(self.duration), MIN_MARGINS), MAX_MARGINS)
        starts = distinct(np.append(self.earliest_end - self.duration, length - self.remaining))
        sample = [0, *starts[:: 1 + len(starts) // count].tolist()]
        best = max(self._best_from(before, workers, length) for before in dict.fromkeys(sample))
        mirrored = Windows(self.duration, self.remaining, self.earliest_end)
        _, (_, before) = mirrored._best_from(best[1][1], workers, length)
        excess, margins = max(best, self._best_from(before, workers, length))
        return margins if excess > 0 else None

    def _best_from(self, before: int, workers: int, length: int) -> tuple[int, Margins]:
        """Return the most work that a window from `before` leaves undone, and its margins.

        As the window's end moves on, a task's part of it grows from the task's latest start,
        until it is all that the task cannot have done earlier. The best end is where one stops.
        """
        part = np.minimum(self.earliest_end - before, self.duration)
        counted = np.flatnonzero(part > 0)
        if not len(counted):
            return -(2**63), (before, 0)
        begins = np.maximum(length - self.remaining.take(counted), before)
        ends = np.sort(begins + part.take(counted))
        begins.sort()
        begun = begins.searchsorted(ends)
        # The terms may wrap around 2^64, but the work itself is small, so it comes out exact.
        work = (begun - np.arange(len(ends))) * ends - offsets_of(begins).take(begun)
        work += offsets_of(ends)[:-1]
        best = int((work - float(workers) * (ends - before)).argmax())
        end = int(ends[best])
        return int(work[best]) - workers * (end - before), (before, length - end)


def length_bound(
    windows: Windows, workers: int, critical_length: int, step: int
) -> tuple[int, Margins | None]:
    """Return a length that no plan for these workers is below, and the margins that prove it.

    Some best plan starts each task at a sum of durations and offsets. So its length is a multiple
    of their greatest common divisor, `step`, and the bound is rounded up to one.
    """
    bound, proof = critical_length, None
    if workers >= len(windows.duration):
        return bound, proof
    margins: Margins | None = 0, 0
    for _ in range(MAX_SEARCHES):
        if margins is None:
            break
        # The k longest parts may each fill a worker's window. The other workers share the rest.
        parts = np.sort(windows.parts_inside(margins))
        rest = parts.cumsum()[::-1][:workers]
        size = int((-(-rest // np.arange(workers, 0, -1))).min())
        if size and (length := -(-(sum(margins) + size) // step) * step) > bound:
            bound, proof = length, margins
        margins = windows.most_overloaded(workers, bound)
    return bound, proof


def workers_bound(windows: Windows, critical_length: int) -> tuple[int, Margins | None]:
    """Return how many workers the critical length needs at least, and the margins that prove it."""
    bound, proof = 0, None
    margins: Margins | None = (0, 0) if len(windows.duration) else None
    for _ in range(MAX_SEARCHES):
        if margins is None:
            break
        size = critical_length - sum(margins)
        work = int(np.minimum(windows.parts_inside(margins), size).sum())
        bound, proof = -(-work // size), margins
        margins = windows.most_overloaded(bound, critical_length)
    return bound, proof
