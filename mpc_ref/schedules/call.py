"""The public call `schedule`."""

from typing import Any

from mpc_ref.intake.dag import as_dag
from mpc_ref.intake.keyed import KeyedGraph
from mpc_ref.results import Schedule
from mpc_ref.schedules import bounds, plans, times
from mpc_ref.schedules.tasks import tasks_of
from mpc_ref.typing import GraphLike, NumberMapping
from mpc_ref.validation.schedules import Workers, checked_workers, warn_of_ignored_links


def schedule(
    graph: GraphLike,
    *,
    durations: NumberMapping | None = None,
    lags: NumberMapping | None = None,
    workers: Workers = None,
) -> Schedule:
    """Find when each task can run, and plan the tasks for some workers.

    Parameters
    ----------
    graph : GraphLike
        The tasks. An edge means that its head waits for the end of its tail.
    durations : mapping or str, optional
        How long each task takes, 1 where missing, or the name of the attribute that holds it.
        A task of no duration needs no worker.
    lags : mapping or str, optional
        For each ``(tail, head)``, the least time from the end of the tail to the start of the
        head, 0 where missing. A negative lag lets the two overlap.
    workers : int or "fewest", optional
        How many tasks may run at once. With "fewest", the plan uses as few workers as can be found
        that finish in the critical path's time. By default each task starts at its earliest.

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
    workers, dag = checked_workers(workers), as_dag(graph)
    if lags is None:
        warn_of_ignored_links(getattr(graph, "links", None), "mpc_ref.schedule")
    keyed = KeyedGraph(graph, dag.as_ordered().labels, dag.as_ordered().graph, dag.parallel_edges)
    tasks, scale = tasks_of(keyed, durations, lags)
    earliest, remaining = times.earliest_starts(tasks), times.remaining_times(tasks)
    critical_length = tasks.length(earliest)
    latest = [critical_length - time for time in remaining]

    start, lower_bound, min_workers, margins = earliest, critical_length, None, None
    if workers == "fewest":
        min_workers, margins = bounds.workers_bound(tasks)
        start = plans.plan_with_fewest_workers(tasks, min_workers)
    elif workers is not None:
        lower_bound, margins = bounds.length_bound(tasks, workers)
        start = plans.short_plan(tasks, workers, lower_bound)

    def by_task(values: list[Any]) -> dict[Any, Any]:
        return {label: values[keyed.find(label)] for label in dag.vertices}

    def times_by_task(units: list[int]) -> dict[Any, Any]:
        return by_task(list(map(scale.amount, units)))

    solved_lags = {
        (keyed.labels[u], keyed.labels[v]): scale.amount(offset - tasks.duration[u])
        for u, successors in enumerate(tasks.offset)
        for v, offset in successors.items()
        if offset != tasks.duration[u]
    }
    return Schedule(
        earliest=times_by_task(earliest),
        latest=times_by_task(latest),
        slack=times_by_task([late - early for early, late in zip(earliest, latest, strict=True)]),
        critical_path=keyed.name(times.critical_path(tasks, remaining)),
        critical_length=scale.amount(critical_length),
        start=times_by_task(start),
        worker=by_task(plans.assign_workers(tasks, start)),
        length=scale.amount(tasks.length(start)),
        workers=plans.workers_needed(tasks, start),
        lower_bound=scale.amount(lower_bound),
        min_workers=min_workers,
        margins=margins and (scale.amount(margins[0]), scale.amount(margins[1])),
        worker_limit=None if workers == "fewest" else workers,
        durations=None if durations is None else times_by_task(tasks.duration),
        lags=None if lags is None else solved_lags,
    )
