"""The loops that give tasks their starts, and then their workers, one task at a time."""

from bisect import bisect_right
from heapq import heapify, heappop, heappush, heapreplace

import numpy as np

from mpc_fast.graph.arrays import Array, flat, inverse, ranges
from mpc_fast.schedules.tasks import Tasks

NO_WORKER = -1


class RankedTasks:
    """The tasks renumbered by falling priority, for list scheduling.

    A heap then holds plain numbers, and tasks that run at about the same time lie close together
    in memory, which keeps the time for each task from growing with the graph.
    """

    def __init__(self, tasks: Tasks, priority: Array) -> None:
        graph, order = tasks.graph, np.argsort(-priority, kind="stable")
        degrees = graph.degrees.take(order)
        edges = ranges(graph.indptr.take(order), degrees)
        self.rank_of = inverse(order)
        self.indptr = np.append(0, degrees.cumsum())
        self.heads = self.rank_of.take(graph.heads.take(edges))
        self.offset, self.duration = tasks.offset.take(edges), tasks.duration.take(order)
        self.in_degrees = np.bincount(self.heads, minlength=graph.n)

    def list_plan(self, workers: int) -> Array:
        """Give each worker that becomes free the first task that is ready (Graham, 1966).

        O(|V| log |V| + |E|) time.
        """
        n, is_source = len(self.duration), self.in_degrees == 0
        # One row for each task, so that following an edge misses the cache at most once.
        state = np.column_stack([np.zeros(n, np.int64), self.in_degrees, self.duration])
        start, unplanned_before, duration = map(flat, state.T)
        indptr, heads, offset = map(flat, (self.indptr, self.heads, self.offset))
        planned = np.flatnonzero(is_source & (self.duration == 0)).tolist()
        # Tasks start nearly in order, so a cursor finds most of them. Only those that become
        # ready behind it need a heap, which stays small however wide the graph is.
        is_ready = bytearray((is_source & (self.duration > 0)).tobytes())
        ready_ahead, cursor, shift = is_ready.count(1), -1, n.bit_length()
        ready_behind: list[int] = []
        waiting: list[int] = []  # A heap of time << shift | task, for tasks that are not ready yet.
        free_at, now, low_bits = [0] * workers, 0, (1 << shift) - 1
        while True:
            while planned:
                u = planned.pop()
                for e in range(indptr[u], indptr[u + 1]):
                    v = heads[e]
                    if (allowed := start[u] + offset[e]) > start[v]:
                        start[v] = allowed
                    if (count := unplanned_before[v]) > 1:
                        unplanned_before[v] = count - 1
                    elif duration[v]:
                        heappush(waiting, start[v] << shift | v)
                    else:  # It needs no worker, so it starts as soon as it may.
                        planned.append(v)
            if not (ready_ahead or ready_behind):
                if not waiting:
                    return state[:, 0].take(self.rank_of)
                now = max(now, waiting[0] >> shift)
            now = max(now, free_at[0])
            while waiting and waiting[0] >> shift <= now:
                if (v := heappop(waiting) & low_bits) < cursor:
                    heappush(ready_behind, v)
                else:
                    is_ready[v] = 1
                    ready_ahead += 1
            if ready_behind:
                v = heappop(ready_behind)
            else:
                v = cursor = is_ready.find(1, cursor + 1)
                ready_ahead -= 1
            start[v] = now
            heapreplace(free_at, now + duration[v])
            planned.append(v)

    def serial_plan(self, workers: int) -> Array:
        """Put each task in turn into the first gap that can hold it.

        Unlike `list_plan`, it can keep a worker idle for an urgent task, and can start a task
        before its predecessor where a negative offset allows that. O(|V|^2 + |E|) time at worst.
        """
        indptr, heads, offset, duration, unplanned_before = (
            part.tolist()
            for part in (self.indptr, self.heads, self.offset, self.duration, self.in_degrees)
        )
        start, load = [0] * len(duration), _Load(workers)
        ready = np.flatnonzero(self.in_degrees == 0).tolist()
        heapify(ready)
        while ready:
            if duration[u := heappop(ready)]:
                start[u] = load.add(start[u], duration[u])
            for e in range(indptr[u], indptr[u + 1]):
                v = heads[e]
                start[v] = max(start[v], start[u] + offset[e])
                unplanned_before[v] -= 1
                if not unplanned_before[v]:
                    heappush(ready, v)
        return np.array(start, np.int64).take(self.rank_of)


class _Load:
    """How many workers are free over time: free[i] from times[i] to times[i + 1].

    Neighbouring periods with no free worker are joined, so that a search passes them in one step.
    """

    def __init__(self, workers: int) -> None:
        self.times, self.free = [0, 2**63], [workers, workers]

    def add(self, start: int, duration: int) -> int:
        """Occupy a worker for the first such duration from `start` on, and return its start."""
        times, free = self.times, self.free
        first = last = bisect_right(times, start) - 1
        while times[last] < start + duration:
            last += 1
            if not free[last - 1]:
                first, start = last, times[last]
        if times[last] > start + duration:
            times.insert(last, start + duration)
            free.insert(last, free[last - 1])
        if times[first] < start:
            first, last = first + 1, last + 1
            times.insert(first, start)
            free.insert(first, free[first - 1])
        free[first:last] = left = [count - 1 for count in free[first:last]]
        for i in range(last, max(first, 1) - 1, -1) if 0 in left else ():
            if not (free[i] or free[i - 1]):
                del times[i], free[i]
        return start


def workers_needed(start: Array, duration: Array) -> int:
    """Return the most tasks that a plan runs at once."""
    if not duration.all():
        start, duration = start.compress(duration > 0), duration.compress(duration > 0)
    # An end sorts before a start at the same time, and the lowest bit tells them apart.
    events = np.concatenate([(start + duration) << 1, start << 1 | 1])
    events.sort()
    return int(((events & 1) * 2 - 1).cumsum().max(initial=0))


def assign_workers(start: Array, duration: Array) -> Array:
    """Give each task the lowest worker that is free at its start, unless it takes no time."""
    working = np.flatnonzero(duration)
    working = working.take(start.take(working).argsort(kind="stable"))
    idle: list[int] = []
    running: list[tuple[int, int]] = []  # A heap of ends and workers.
    chosen = []
    ends = (start + duration).take(working).tolist()
    for begin, end in zip(start.take(working).tolist(), ends, strict=True):
        while running and running[0][0] <= begin:
            heappush(idle, heappop(running)[1])
        chosen.append(heappop(idle) if idle else len(running))
        heappush(running, (end, chosen[-1]))
    worker = np.full(len(start), NO_WORKER)
    worker[working] = chosen
    return worker
