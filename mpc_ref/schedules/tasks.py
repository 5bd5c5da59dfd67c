"""Tasks in topological order, with their durations and the waits between them in whole units."""

from typing import Any, NamedTuple

from mpc_ref.intake.amounts import durations_and_lags
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.validation.amounts import Scale


class Tasks(NamedTuple):
    """Task v takes duration[v], and may start offset[u][v] after the start of its predecessor u.

    An offset is the predecessor's duration plus the lag, so it may be negative.
    """

    duration: list[int]
    offset: list[dict[int, int]]

    def length(self, start: list[int]) -> int:
        """Return when the last task ends."""
        return max((time + self.duration[v] for v, time in enumerate(start)), default=0)

    def mirrored(self) -> "Tasks":
        """Return the same tasks with time running backwards. Task v becomes task n - 1 - v."""
        last = len(self.duration) - 1
        offset: list[dict[int, int]] = [{} for _ in self.duration]
        for u, successors in enumerate(self.offset):
            for v, wait in successors.items():
                offset[last - v][last - u] = wait - self.duration[u] + self.duration[v]
        return Tasks(self.duration[::-1], offset)

    def mirrored_plan(self, start: list[int]) -> list[int]:
        """Turn the starts of a plan into those of a plan for the mirrored tasks."""
        length = self.length(start)
        return [length - time - self.duration[v] for v, time in enumerate(start)][::-1]


def tasks_of(graph: KeyedGraph, durations: Any, lags: Any) -> tuple[Tasks, Scale]:
    """Check and scale the durations and lags. Of parallel edges, the longest lag counts."""
    units, scale = durations_and_lags(graph, durations, lags)
    duration = [units[(v,)] for v in range(len(graph.labels))]
    offset: list[dict[int, int]] = [{} for _ in duration]
    for (u, v), keys in graph.keys.items():
        given = [units[u, v, key] for key in keys if (u, v, key) in units]
        offset[u][v] = duration[u] + max(given, default=0)
    return Tasks(duration, offset), scale
