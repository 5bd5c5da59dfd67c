"""Plans for a limited number of workers. The best plan is NP-hard, so these are heuristics.

A plan is the list of the tasks' starts. It is valid if no task starts before its predecessors
allow, and no more tasks run at once than there are workers.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from heapq import heapify, heappop, heappush, heapreplace

from mpc_ref.schedules.tasks import Tasks
from mpc_ref.schedules.times import earliest_starts, remaining_times

JUSTIFICATION_ROUNDS = 3


def list_plan(tasks: Tasks, workers: int) -> list[int]:
    """Give each worker that becomes free the ready task with the longest remaining path.

    This is list scheduling (Graham, 1966). O(|V| log |V| + |E|) time.
    """
    remaining, start = remaining_times(tasks), [0] * len(tasks.duration)
    unplanned_before = Counter(v for successors in tasks.offset for v in successors)
    released = [v for v in range(len(start)) if not unplanned_before[v]]
    waiting: list[tuple[int, int]] = []  # A heap, by the time from which the task may start.
    ready: list[tuple[int, int]] = []  # A heap, the longest remaining path first.
    free_at, now = [0] * workers, 0

    def release_successors(u: int) -> None:
        for v, offset in tasks.offset[u].items():
            start[v] = max(start[v], start[u] + offset)
            unplanned_before[v] -= 1
            if not unplanned_before[v]:
                released.append(v)

    while True:
        while released:
            if tasks.duration[v := released.pop()]:
                heappush(waiting, (start[v], v))
            else:  # It needs no worker, so it starts as soon as it may.
                release_successors(v)
        if not (waiting or ready):
            return start
        now = max(now, free_at[0], 0 if ready else waiting[0][0])
        while waiting and waiting[0][0] <= now:
            _, v = heappop(waiting)
            heappush(ready, (-remaining[v], v))
        _, v = heappop(ready)
        start[v] = now
        heapreplace(free_at, now + tasks.duration[v])
        release_successors(v)


def serial_plan(tasks: Tasks, workers: int, priority: list[int]) -> list[int]:
    """Put each task in turn, the lowest `priority` first, into the first gap that can hold it.

    Unlike `list_plan`, it can keep a worker idle for an urgent task, and can start a task before
    its predecessor where a negative lag allows that. O(|V|^2 + |E|) time.
    """
    start = [0] * len(tasks.duration)
    unplanned_before = Counter(v for successors in tasks.offset for v in successors)
    ready = [(priority[v], v) for v in range(len(start)) if not unplanned_before[v]]
    heapify(ready)
    times, busy = [0], [0]  # From times[i] to times[i + 1], busy[i] workers have a task.
    while ready:
        _, u = heappop(ready)
        if duration := tasks.duration[u]:
            i = bisect_right(times, start[u]) - 1
            while i < len(times) and times[i] < start[u] + duration:
                if busy[i] == workers:
                    start[u] = times[i + 1]
                i += 1
            _occupy(times, busy, start[u], start[u] + duration)
        for v, offset in tasks.offset[u].items():
            start[v] = max(start[v], start[u] + offset)
            unplanned_before[v] -= 1
            if not unplanned_before[v]:
                heappush(ready, (priority[v], v))
    return start


def _occupy(times: list[int], busy: list[int], start: int, end: int) -> None:
    for time in (start, end):
        i = bisect_right(times, time)
        if times[i - 1] != time:
            times.insert(i, time)
            busy.insert(i, busy[i - 1])
    for i in range(bisect_left(times, start), bisect_left(times, end)):
        busy[i] += 1


def short_plan(tasks: Tasks, workers: int, target: int) -> list[int]:
    """Return the shortest plan that is found, or the first that takes at most `target`.

    Two first plans are each improved by justification (Valls, Ballestín and Quintanilla, 2005):
    the tasks are packed towards the end in the order of their ends, and then back again.
    """
    earliest = earliest_starts(tasks)
    if workers_needed(tasks, earliest) <= workers:
        return earliest
    best, mirrored = list_plan(tasks, workers), tasks.mirrored()
    for priority in (best, [-time for time in remaining_times(tasks)]):
        for _ in range(JUSTIFICATION_ROUNDS):
            if tasks.length(best) <= target:
                return best
            forwards = serial_plan(tasks, workers, priority)
            backwards = serial_plan(mirrored, workers, tasks.mirrored_plan(forwards))
            priority = mirrored.mirrored_plan(backwards)
            best = min(best, forwards, serial_plan(tasks, workers, priority), key=tasks.length)
    return best


def plan_with_fewest_workers(tasks: Tasks, at_least: int) -> list[int]:
    """Search by bisection for few workers that finish as early as any number could."""
    best = earliest_starts(tasks)
    critical_length, low, workers = tasks.length(best), at_least, at_least
    while low < workers_needed(tasks, best):
        plan = short_plan(tasks, workers, critical_length)
        if tasks.length(plan) == critical_length:
            best = plan
        else:
            low = workers + 1
        workers = (low + workers_needed(tasks, best)) // 2
    return best


def assign_workers(tasks: Tasks, start: list[int]) -> list[int | None]:
    """Give each task the lowest worker that is free at its start, or None if it takes no time."""
    worker: list[int | None] = [None] * len(start)
    idle: list[int] = []
    running: list[tuple[int, int]] = []  # A heap of ends and workers.
    for v in sorted(range(len(start)), key=start.__getitem__):
        while running and running[0][0] <= start[v]:
            heappush(idle, heappop(running)[1])
        if tasks.duration[v]:
            worker[v] = chosen = heappop(idle) if idle else len(running)
            heappush(running, (start[v] + tasks.duration[v], chosen))
    return worker


def workers_needed(tasks: Tasks, start: list[int]) -> int:
    """Return the most tasks that a plan runs at once."""
    return len(set(assign_workers(tasks, start)) - {None})
