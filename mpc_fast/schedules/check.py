"""Check a schedule: its times, its plan and its bounds.

It searches for nothing. In a DAG, times that agree with those of their neighbours are the right
ones, and a bound needs one sum over the window that the schedule names. Times are held in units:
as 64-bit integers, or as Python's own numbers where those would not be exact.
"""

from collections.abc import Mapping
from math import ceil
from numbers import Integral
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.schedules.mappings import ByTask
from mpc_fast.schedules.tasks import Project, Tasks, project_of
from mpc_ref.errors import CertificateError
from mpc_ref.validation import schedules as faults
from mpc_ref.validation.schedules import MAX_TIME_UNITS, TIME_FIELDS, Claims, Units, time_units


def verify_schedule(graph: Any, schedule: Any, durations: Any, lags: Any) -> None:
    """Raise `CertificateError` at the first fault. Given amounts replace the recorded ones."""
    project = project_of(
        graph,
        getattr(schedule, "durations", None) if durations is None else durations,
        getattr(schedule, "lags", None) if lags is None else lags,
        getattr(schedule, "lag_units", None),
    )
    tasks, claims = project.tasks, faults.claims_of(schedule, project.scale)
    earliest, latest, slack, start = (_times(project, schedule, field) for field in TIME_FIELDS)
    critical_length, length = (_largest(each + tasks.duration) for each in (earliest, start))
    _check_times(project, "earliest", earliest, _first_allowed(tasks, earliest))
    _check_times(project, "latest", latest, _last_allowed(tasks, latest, critical_length))
    _check_times(project, "slack", slack, latest - earliest)
    allowed = _first_allowed(tasks, start)
    for v in np.flatnonzero(start < allowed)[:1]:
        task = project.dag.labels.name_one(v)
        raise faults.too_early(task, start.item(v), allowed.item(v), project.scale)
    faults.check_figures(claims, project.scale, critical_length, length)
    _check_critical_path(tasks, project.dag.labels.find(schedule.critical_path), critical_length)
    _check_workers(project, start, _listed(project, schedule, "worker"), claims.workers)
    _check_bounds(tasks, earliest, latest, claims)


def _largest(times: Array) -> Units:
    return times.max(keepdims=True).item() if len(times) else 0


def _listed(project: Project, schedule: Any, field: str) -> Array:
    """Return the values of a mapping in the order of the tasks."""
    if not isinstance(mapping := getattr(schedule, field), Mapping):
        raise CertificateError(f".{field} must map each task to a number")
    labels = project.dag.labels
    listed = np.empty(labels.n, object)
    listed[_places(project, field, list(mapping))] = np.fromiter(mapping.values(), object)
    return listed


def _places(project: Project, field: str, keys: Any) -> Array:
    """Return the task of each key. Every task must have one."""
    labels = project.dag.labels
    places = labels.find(keys)
    for i in np.flatnonzero(places < 0)[:1]:
        raise faults.unknown_task(field, keys[i])
    for v in np.flatnonzero(np.bincount(places, minlength=labels.n) == 0)[:1]:
        raise faults.missing_task(field, labels.name_one(v))
    return places


def _times(project: Project, schedule: Any, field: str) -> Array:
    mapping, scale = getattr(schedule, field), project.scale
    own_scale = mapping.scale if isinstance(mapping, ByTask) else None
    if own_scale and own_scale.denominator == scale.denominator:
        times = np.empty(project.dag.graph.n, np.int64)
        times[_places(project, field, mapping.dag.labels.all())] = mapping.units
        return times
    values = _listed(project, schedule, field).tolist()
    units = [time_units(time, scale, f"a time in .{field}") for time in values]
    fits = all(isinstance(each, int) and abs(each) <= 2 * MAX_TIME_UNITS for each in units)
    return np.array(units, np.int64 if fits else object)


def _first_allowed(tasks: Tasks, start: Array) -> Array:
    """Return when each task may start, given these starts of its predecessors."""
    allowed = np.zeros_like(start)
    np.maximum.at(allowed, tasks.graph.heads, start.repeat(tasks.graph.degrees) + tasks.offset)
    return allowed


def _last_allowed(tasks: Tasks, start: Array, length: Units) -> Array:
    """Return when each task must start, given these starts of its successors."""
    allowed = np.full_like(start, length) - tasks.duration
    np.minimum.at(allowed, tasks.graph.tails(), start.take(tasks.graph.heads) - tasks.offset)
    return allowed


def _check_times(project: Project, field: str, stated: Array, found: Array) -> None:
    for v in np.flatnonzero(stated != found)[:1]:
        task = project.dag.labels.name_one(v)
        raise faults.wrong_time(field, task, stated.item(v), found.item(v), project.scale)


def _check_critical_path(tasks: Tasks, path: Array, critical_length: Units) -> None:
    if not len(path) and not tasks.graph.n:
        return
    if not len(path) or path.min() < 0:
        raise faults.false_critical_path()
    edges = tasks.graph.find(path[:-1], path[1:])
    if (edges < 0).any() or tasks.offset[edges].sum() + tasks.duration[path[-1]] != critical_length:
        raise faults.false_critical_path()


def _check_workers(project: Project, start: Array, worker_of: Array, workers: int) -> None:
    duration, name_one = project.tasks.duration, project.dag.labels.name_one
    working = np.flatnonzero(duration)
    for v, own in zip(working.tolist(), worker_of.take(working).tolist(), strict=True):
        if not (isinstance(own, int | Integral) and 0 <= int(own) < min(workers, 2**63)):
            raise faults.no_worker(name_one(v), workers)
    working = working.take(start.take(working).argsort())
    working = working.take(worker_of.take(working).astype(np.int64).argsort(kind="stable"))
    worker, begin = worker_of.take(working), start.take(working)
    end = begin + duration.take(working)
    for i in np.flatnonzero((worker[1:] == worker[:-1]) & (begin[1:] < end[:-1]))[:1]:
        raise faults.overlap(name_one(working[i]), name_one(working[i + 1]), worker[i])


def _check_bounds(tasks: Tasks, earliest: Array, latest: Array, claims: Claims) -> None:
    """See that a shorter plan, or one for fewer workers, would overload the window."""

    def is_overloaded(workers: int, length: Units) -> bool:
        before, after = claims.margins
        size = length - before - after
        fits = all(isinstance(x, int) and abs(x) <= MAX_TIME_UNITS for x in (before, after, size))
        dtype = np.int64 if fits else object
        after_begin = (earliest + tasks.duration).astype(dtype) - before
        before_end = (claims.critical_length - latest).astype(dtype) - after
        parts = np.minimum(np.minimum(after_begin, before_end), tasks.duration).clip(
            0, max(size, 0)
        )
        return bool(size > 0 and sum(parts.tolist()) > workers * size)

    if claims.lower_bound > claims.critical_length:
        shorter = (ceil(claims.lower_bound) - 1) // tasks.step * tasks.step
        if not is_overloaded(claims.worker_limit, shorter):
            raise faults.unproved("lower_bound")
    if claims.min_workers and not is_overloaded(claims.min_workers - 1, claims.critical_length):
        raise faults.unproved("min_workers")
