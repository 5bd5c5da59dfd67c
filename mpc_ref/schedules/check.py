"""Check a schedule: its times, its plan and its bounds.

It searches for nothing. In a DAG, times that agree with those of their neighbours are the right
ones, and a bound needs one sum over the window that the schedule names.
"""

from itertools import pairwise
from math import ceil, gcd
from numbers import Integral
from typing import Any

from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.schedules.tasks import Tasks, tasks_of
from mpc_ref.validation import schedules as faults
from mpc_ref.validation.amounts import Scale
from mpc_ref.validation.schedules import TIME_FIELDS, Claims, Units, time_units


def verify_schedule(graph: Any, schedule: Any, durations: Any, lags: Any) -> None:
    """Raise `CertificateError` at the first fault. Given amounts replace the recorded ones."""
    if lags is None and getattr(schedule, "lags", None) is None:
        faults.warn_of_ignored_links(getattr(graph, "links", None), "mpc_ref.verify")
    keyed = KeyedGraph.of_dag(graph)
    tasks, scale = tasks_of(
        keyed,
        getattr(schedule, "durations", None) if durations is None else durations,
        getattr(schedule, "lags", None) if lags is None else lags,
    )
    claims = faults.claims_of(schedule, scale)
    earliest, latest, slack, start = (
        [time_units(time, scale, f"a time in .{field}") for time in _listed(keyed, schedule, field)]
        for field in TIME_FIELDS
    )
    critical_length, length = (
        max((time + tasks.duration[v] for v, time in enumerate(starts)), default=0)
        for starts in (earliest, start)
    )
    _check_times(keyed, scale, "earliest", earliest, _first_allowed(tasks, earliest))
    _check_times(keyed, scale, "latest", latest, _last_allowed(tasks, latest, critical_length))
    differences = [late - early for early, late in zip(earliest, latest, strict=True)]
    _check_times(keyed, scale, "slack", slack, differences)
    for v, allowed in enumerate(_first_allowed(tasks, start)):
        if start[v] < allowed:
            raise faults.too_early(keyed.labels[v], start[v], allowed, scale)
    faults.check_figures(claims, scale, critical_length, length)
    _check_critical_path(tasks, list(map(keyed.find, schedule.critical_path)), critical_length)
    _check_workers(keyed, tasks, start, _listed(keyed, schedule, "worker"), claims.workers)
    _check_bounds(tasks, earliest, latest, claims)


def _listed(graph: KeyedGraph, schedule: Any, field: str) -> list[Any]:
    mapping = getattr(schedule, field)
    for label in mapping:
        if graph.find(label) < 0:
            raise faults.unknown_task(field, label)
    for label in graph.labels:
        if label not in mapping:
            raise faults.missing_task(field, label)
    return [mapping[label] for label in graph.labels]


def _first_allowed(tasks: Tasks, start: list[Units]) -> list[Units]:
    """Return when each task may start, given these starts of its predecessors."""
    allowed: list[Units] = [0] * len(start)
    for u, successors in enumerate(tasks.offset):
        for v, offset in successors.items():
            allowed[v] = max(allowed[v], start[u] + offset)
    return allowed


def _last_allowed(tasks: Tasks, start: list[Units], length: Units) -> list[Units]:
    """Return when each task must start, given these starts of its successors."""
    return [
        min([length - duration, *(start[v] - offset for v, offset in successors.items())])
        for duration, successors in zip(tasks.duration, tasks.offset, strict=True)
    ]


def _check_times(
    graph: KeyedGraph, scale: Scale, field: str, stated: list[Units], found: list[Units]
) -> None:
    for label, given, right in zip(graph.labels, stated, found, strict=True):
        if given != right:
            raise faults.wrong_time(field, label, given, right, scale)


def _check_critical_path(tasks: Tasks, path: list[int], critical_length: Units) -> None:
    if not path and not tasks.duration:
        return
    if not path or -1 in path or any(v not in tasks.offset[u] for u, v in pairwise(path)):
        raise faults.false_critical_path()
    last_start = sum(tasks.offset[u][v] for u, v in pairwise(path))
    if last_start + tasks.duration[path[-1]] != critical_length:
        raise faults.false_critical_path()


def _check_workers(
    graph: KeyedGraph, tasks: Tasks, start: list[Units], worker: list[Any], workers: int
) -> None:
    working = [v for v, duration in enumerate(tasks.duration) if duration]
    for v in working:
        if not (isinstance(worker[v], Integral) and 0 <= worker[v] < workers):
            raise faults.no_worker(graph.labels[v], workers)
    for u, v in pairwise(sorted(working, key=lambda v: (worker[v], start[v]))):
        if worker[u] == worker[v] and start[u] + tasks.duration[u] > start[v]:
            raise faults.overlap(graph.labels[u], graph.labels[v], worker[u])


def _check_bounds(tasks: Tasks, earliest: list[Units], latest: list[Units], claims: Claims) -> None:
    """See that a shorter plan, or one for fewer workers, would overload the window."""

    def is_overloaded(workers: int, length: Units) -> bool:
        begin, end = claims.margins[0], length - claims.margins[1]
        delay = length - claims.critical_length
        work = sum(
            max(0, min(duration, end - begin, early + duration - begin, end - late - delay))
            for duration, early, late in zip(tasks.duration, earliest, latest, strict=True)
        )
        return begin < end and work > workers * (end - begin)

    if claims.lower_bound > claims.critical_length:
        step = gcd(*tasks.duration, *(wait for each in tasks.offset for wait in each.values())) or 1
        shorter = (ceil(claims.lower_bound) - 1) // step * step
        if not is_overloaded(claims.worker_limit, shorter):
            raise faults.unproved("lower_bound")
    if claims.min_workers and not is_overloaded(claims.min_workers - 1, claims.critical_length):
        raise faults.unproved("min_workers")
