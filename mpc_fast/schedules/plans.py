"""Plans for a limited number of workers. The best plan is NP-hard, so these are heuristics."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from mpc_fast.graph.arrays import Array
from mpc_fast.schedules import bounds
from mpc_fast.schedules.placing import RankedTasks, workers_needed
from mpc_fast.schedules.tasks import Tasks
from mpc_fast.schedules.times import earliest_starts, remaining_times

JUSTIFICATION_ROUNDS = 3
MAX_JUSTIFIED_TASKS = 5000  # Justification may take quadratic time.
ALL_POINTS_UP_TO = 16  # Beyond so many workers, a curve goes on in steps of a quarter.


class Plan(NamedTuple):
    """The start of each task, with the bounds and their proof as `Schedule` has them."""

    start: Array
    lower_bound: int
    min_workers: int | None = None
    margins: bounds.Margins | None = None


class Planner:
    """Holds the earliest and remaining times of some tasks, and makes plans for them."""

    def __init__(self, tasks: Tasks) -> None:
        self.tasks = tasks
        self.earliest, self.remaining = earliest_starts(tasks), remaining_times(tasks)
        self.critical_length = int(self.remaining.max(initial=0))

    @cached_property
    def peak(self) -> int:
        """The workers that it takes to start every task at its earliest."""
        return workers_needed(self.earliest, self.tasks.duration)

    @cached_property
    def _by_remaining_time(self) -> RankedTasks:
        return RankedTasks(self.tasks, self.remaining)

    @cached_property
    def _windows(self) -> bounds.Windows:
        return bounds.Windows.of(self.tasks, self.earliest, self.remaining)

    def unlimited(self) -> Plan:
        """Start every task at its earliest."""
        return Plan(self.earliest, self.critical_length)

    def for_workers(self, workers: int) -> Plan:
        """Return the shortest plan that is found for at most this many workers."""
        if workers >= self.peak:
            return self.unlimited()
        bound, margins = bounds.length_bound(
            self._windows, workers, self.critical_length, self.tasks.step
        )
        return Plan(self._shortest(workers, bound), bound, None, margins)

    @cached_property
    def for_fewest_workers(self) -> Plan:
        """A plan for few workers that finish in the critical length, found by bisection."""
        bound, margins = bounds.workers_bound(self._windows, self.critical_length)
        best, low, enough, workers = self.earliest, bound, self.peak, bound
        while low < enough:
            start = self._shortest(workers, self.critical_length)
            if self.tasks.length(start) == self.critical_length:
                best, enough = start, workers_needed(start, self.tasks.duration)
            else:
                low = workers + 1
            # The answer is usually near the bound, so the first steps up from it are small.
            workers = min((low + enough) // 2, 2 * low - bound + bound // 50)
        return Plan(best, self.critical_length, bound, margins)

    def curve(self) -> list[tuple[int, int, int]]:
        """Return numbers of workers up to the fewest that suffice, each with a length and a bound.

        A plan for fewer workers is one for more as well, so the lengths never rise.
        """
        enough = max(workers_needed(self.for_fewest_workers.start, self.tasks.duration), 1)
        points: list[tuple[int, int, int]] = []
        workers = 1
        while workers < enough:
            plan = self.for_workers(workers)
            lengths = [self.tasks.length(plan.start), *(point[1] for point in points[-1:])]
            points.append((workers, min(lengths), plan.lower_bound))
            workers += 1 if workers < ALL_POINTS_UP_TO else workers // 4
        return [*points, (enough, self.critical_length, self.critical_length)]

    def _shortest(self, workers: int, target: int) -> Array:
        """Return the shortest of the candidates, or the first that takes at most `target`."""
        best = self._by_remaining_time.list_plan(workers)
        if self.tasks.length(best) > target and len(best) <= MAX_JUSTIFIED_TASKS:
            for candidate in self._justified(best, workers):
                best = min(best, candidate, key=self.tasks.length)
                if self.tasks.length(best) <= target:
                    break
        return best

    def _justified(self, listed: Array, workers: int) -> Iterator[Array]:
        """Yield two first plans improved by justification (Valls, Ballestín and Quintanilla, 2005).

        The tasks are packed towards the end in the order of their ends, and then back again, for
        as long as that makes the plan shorter.
        """
        tasks, mirrored = self.tasks, self.tasks.mirrored
        yield (serial := self._by_remaining_time.serial_plan(workers))
        for start in (listed, serial):
            for _ in range(JUSTIFICATION_ROUNDS):
                length = tasks.length(start)
                packed = RankedTasks(mirrored, -tasks.mirrored_plan(start)).serial_plan(workers)
                start = RankedTasks(tasks, -mirrored.mirrored_plan(packed)).serial_plan(workers)
                yield start
                if tasks.length(start) >= length:
                    break
