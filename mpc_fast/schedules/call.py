"""The public call `schedule`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.results import Amounts
from mpc_fast.schedules.mappings import ByTask
from mpc_fast.schedules.placing import assign_workers, workers_needed
from mpc_fast.schedules.plans import Planner
from mpc_fast.schedules.tasks import Project, project_of
from mpc_fast.schedules.times import critical_path
from mpc_fast.typing import EdgeNumbers, GraphLike, VertexNumbers
from mpc_ref.results import Schedule
from mpc_ref.validation.amounts import Number
from mpc_ref.validation.schedules import Workers, checked_workers


def schedule(
    graph: GraphLike,
    *,
    durations: VertexNumbers | None = None,
    lags: EdgeNumbers | None = None,
    workers: Workers = None,
    lag_units: Mapping[str, Number] | None = None,
) -> Schedule:
    """Find when each task can run, and plan the tasks for some workers.

    Parameters
    ----------
    graph : GraphLike
        The tasks. An edge means that its head waits for the end of its tail. A task sheet, from
        `read` or as a data frame, brings its own lags and link types unless `lags` is given.
    durations : mapping, array or str, optional
        How long each task takes, 1 where missing, or the name of the attribute that holds it.
        A task of no duration needs no worker.
    lags : mapping, matrix or str, optional
        For each ``(tail, head)``, the least time from the end of the tail to the start of the
        head, 0 where missing. A negative lag lets the two overlap.
    workers : int or "fewest", optional
        How many tasks may run at once. With "fewest", the plan uses as few workers as can be found
        that finish in the critical path's time. By default each task starts at its earliest.
    lag_units : mapping, optional
        For a task sheet, how long a unit of its lags or durations is in the durations' main unit,
        such as ``{"week": 5}``. It is needed only where converting the two takes a calendar.

    Returns
    -------
    Schedule
        The earliest and latest starts, the slack, a critical path, and the plan with its bounds.

    Raises
    ------
    CycleError
        If the graph has a cycle.
    PathCoverError
        If a duration is negative, a duration or a lag is not finite, or `workers` is less than 1.

    See Also
    --------
    width : The most tasks that could ever run at once, which is often far more than is useful.
    verify : Checks the times, the plan and its bounds.

    Notes
    -----
    The times are exact, and take linear time. The best plan for a number of workers is NP-hard
    to find. The plan is made by list scheduling and then improved, so it is known to be optimal
    only where it meets its bound. `Schedule` explains the bounds.

    Examples
    --------
    >>> graph = {"fetch": ["compile", "docs", "lint"], "compile": ["test"]}
    >>> minutes = {"fetch": 1, "compile": 6, "docs": 4, "lint": 2, "test": 3}
    >>> plan = schedule(graph, durations=minutes)
    >>> plan.critical_path, plan.critical_length, plan.slack["docs"], plan.workers
    (['fetch', 'compile', 'test'], 10, 5, 3)
    >>> plan = schedule(graph, durations=minutes, workers="fewest")
    >>> plan.workers, plan.min_workers, plan.start["lint"]
    (2, 2, 5)
    >>> plan = schedule(graph, durations=minutes, workers=1)
    >>> plan.length, plan.lower_bound
    (16, 16)
    """
    workers = checked_workers(workers)
    project = project_of(graph, durations, lags, lag_units)
    return planned(project, Planner(project.tasks), workers)


def planned(project: Project, planner: Planner, workers: Workers) -> Schedule:
    """Make a plan, and return it with the tasks' times in the caller's labels and numbers."""
    tasks, dag, scale = project.tasks, project.dag, project.scale
    if workers is None:
        plan = planner.unlimited()
    else:
        plan = planner.for_fewest_workers if workers == "fewest" else planner.for_workers(workers)
    latest = planner.critical_length - planner.remaining
    slack, margins = latest - planner.earliest, plan.margins

    def times(units: Array) -> ByTask:
        return ByTask(dag, lambda: units, scale)

    return Schedule(
        earliest=times(planner.earliest),
        latest=times(latest),
        slack=times(slack),
        critical_path=dag.labels.name(critical_path(tasks, planner.remaining, slack)),
        critical_length=scale.amount(planner.critical_length),
        start=times(plan.start),
        worker=ByTask(dag, lambda: assign_workers(plan.start, tasks.duration), None),
        length=scale.amount(tasks.length(plan.start)),
        workers=workers_needed(plan.start, tasks.duration),
        lower_bound=scale.amount(plan.lower_bound),
        min_workers=plan.min_workers,
        margins=margins and (scale.amount(margins[0]), scale.amount(margins[1])),
        worker_limit=None if workers == "fewest" else workers,
        durations=times(tasks.duration) if project.has_durations else None,
        lags=_solved_lags(project) if project.has_lags else None,
        lag_units=project.lag_units,
    )


def _solved_lags(project: Project) -> Mapping[Any, Number]:
    """Return the lags that are not 0, after any rounding."""
    tasks, labels = project.tasks, project.dag.labels
    tails = tasks.graph.tails()
    lag = tasks.offset - tasks.duration.take(tails)
    edges = np.flatnonzero(lag)
    ends = [labels.take(end.take(edges)) for end in (tails, tasks.graph.heads)]
    return Amounts(ends, lag.take(edges), project.scale.denominator)
