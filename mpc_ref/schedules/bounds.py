"""Lower bounds on the length and on the workers, from the work that must fall into a window.

Take a plan of some length, and leave out a margin at its beginning and one at its end. Whether a
task runs as early or as late as it can, some of it lies in the window that is left. If that work
is more than the workers can do in the window, there is no such plan (Fernández and Bussell, 1973).
"""

from math import gcd
from typing import TypeAlias

from mpc_ref.schedules.tasks import Tasks
from mpc_ref.schedules.times import earliest_starts, remaining_times

Margins: TypeAlias = tuple[int, int]

MAX_WINDOW_STARTS = 100  # The most beginnings of a window that are tried in one search.


class Windows:
    """Finds the windows that a number of workers cannot keep up with."""

    def __init__(self, tasks: Tasks) -> None:
        self.tasks = tasks
        self.earliest, self.remaining = earliest_starts(tasks), remaining_times(tasks)
        self.critical_length = tasks.length(self.earliest)

    def work_in(self, margins: Margins, length: int) -> int:
        """Return the work that any plan of this length does between the margins."""
        before, after = margins
        size = length - before - after
        times = zip(self.tasks.duration, self.earliest, self.remaining, strict=True)
        return sum(
            max(0, min(duration, size, earliest + duration - before, remaining - after))
            for duration, earliest, remaining in times
        )

    def most_overloaded(self, workers: int, length: int) -> Margins | None:
        """Return the margins that leave the most work undone, or None if none are found."""
        starts = sorted({0, *self.earliest, *(length - time for time in self.remaining)})
        stride = 1 + len(starts) // MAX_WINDOW_STARTS
        excess, margins = max(self._best_from(time, workers, length) for time in starts[::stride])
        return margins if excess > 0 else None

    def _best_from(self, before: int, workers: int, length: int) -> tuple[int, Margins]:
        """Sweep over the ends of the windows that begin at `before`.

        As the end moves on, a task's part of the window grows from the task's latest start,
        until it is all that the task cannot have done earlier.
        """
        changes = []
        times = zip(self.tasks.duration, self.earliest, self.remaining, strict=True)
        for duration, earliest, remaining in times:
            if (part := min(duration, earliest + duration - before)) > 0:
                begin = max(length - remaining, before)
                changes += [(begin, 1), (begin + part, -1)]
        best, excess, growth, now = (0, (0, 0)), 0, -workers, before
        for time, change in sorted(changes):
            excess += growth * (time - now)
            growth, now = growth + change, time
            best = max(best, (excess, (before, length - time)))
        return best


def length_bound(tasks: Tasks, workers: int) -> tuple[int, Margins | None]:
    """Return a length that no plan for these workers is below, and the margins that prove it.

    Some best plan starts each task at a sum of durations and lags. So its length is a multiple of
    their greatest common divisor, and the bound rises in such steps.
    """
    windows = Windows(tasks)
    step = gcd(*tasks.duration, *(wait for each in tasks.offset for wait in each.values()))
    bound, proof = windows.critical_length, None
    while margins := windows.most_overloaded(workers, bound):
        # Bisect for the first length at which this window is not overloaded.
        too_short, enough = bound // step, (bound + sum(tasks.duration)) // step
        while enough - too_short > 1:
            middle = (too_short + enough) // 2
            capacity = workers * (middle * step - sum(margins))
            if windows.work_in(margins, middle * step) > capacity:
                too_short = middle
            else:
                enough = middle
        bound, proof = enough * step, margins
    return bound, proof


def workers_bound(tasks: Tasks) -> tuple[int, Margins | None]:
    """Return how many workers the critical length needs at least, and the margins that prove it."""
    windows = Windows(tasks)
    bound, proof, length = 0, None, windows.critical_length
    while margins := windows.most_overloaded(bound, length):
        bound, proof = -(-windows.work_in(margins, length) // (length - sum(margins))), margins
    return bound, proof
