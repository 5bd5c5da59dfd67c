"""The critical path method: one longest-path pass in each direction, in O(|V| + |E|) time."""

from mpc_ref.schedules.tasks import Tasks


def earliest_starts(tasks: Tasks) -> list[int]:
    """Return when each task can start if workers are never short."""
    earliest = [0] * len(tasks.duration)
    for u, successors in enumerate(tasks.offset):
        for v, offset in successors.items():
            earliest[v] = max(earliest[v], earliest[u] + offset)
    return earliest


def remaining_times(tasks: Tasks) -> list[int]:
    """Return the least time from each task's start to the end of all that depends on it."""
    remaining = list(tasks.duration)
    for u in reversed(range(len(remaining))):
        for v, offset in tasks.offset[u].items():
            remaining[u] = max(remaining[u], offset + remaining[v])
    return remaining


def critical_path(tasks: Tasks, remaining: list[int]) -> list[int]:
    """Return a path that takes as long as any, by following what sets each remaining time."""
    path = [remaining.index(max(remaining))] if remaining else []
    for u in path:  # The list grows as it is read.
        successors = tasks.offset[u].items()
        path += [v for v, offset in successors if offset + remaining[v] == remaining[u]][:1]
    return path
