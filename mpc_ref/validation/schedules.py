"""The checks of `schedule`'s arguments, and the faults that `verify` finds in a schedule."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any, Literal, NamedTuple, TypeAlias

from mpc_ref.errors import CertificateError, InputError, PathCoverError
from mpc_ref.validation.amounts import MAX_TOTAL_UNITS, Scale, as_exact, number_type_of
from mpc_ref.validation.faults import UnprovedError, counted
from mpc_ref.validation.inputs import shown_value, warn

Workers: TypeAlias = int | Literal["fewest"] | None
Units: TypeAlias = int | Fraction

# The most units that all durations and lags may add up to. A few such sums fit a 64-bit integer.
MAX_TIME_UNITS = 2**60
TIME_FIELDS = ("earliest", "latest", "slack", "start")
FIGURES = ("length", "workers", "lower_bound", "min_workers", "critical_length")


def checked_workers(workers: Any) -> Workers:
    """Return the argument `workers` of `schedule`, or refuse it."""
    if workers is None:
        return None
    if isinstance(workers, str) and workers == "fewest":
        return "fewest"
    if isinstance(workers, Integral) and not isinstance(workers, bool) and int(workers) >= 1:
        return int(workers)
    raise PathCoverError(
        f"the number of workers is {shown_value(workers)}, but must be a whole number, "
        f"1 or more, or 'fewest'"
    )


def checked_lag(value: Any, edge: object) -> Units:
    """Return the exact value of an edge's lag, or refuse it."""
    if (exact := as_exact(value)) is None:
        raise InputError(
            f"the lag of {edge!r} is {shown_value(value)}, but must be a finite number", edge
        )
    return exact


def size_of(lag: Any) -> Any:
    """Return a lag without its sign, in its own type. `abs` would round a long `Decimal`."""
    return lag.copy_abs() if isinstance(lag, Decimal) else abs(lag)


def unit_limit(values: Iterable[Any]) -> int:
    """Return the most units for such durations and lags. Times that are floats hold fewer."""
    return MAX_TOTAL_UNITS if number_type_of(values) is float else MAX_TIME_UNITS


def warn_of_ignored_links(links: Any, what: str) -> None:
    """Warn that `what` leaves out the lags and link types of a task sheet, if it has some."""
    if hasattr(links, "ignored_by"):
        warn(f"{links.ignored_by(what)}; mpc_fast.schedule honours lags and link types")


class Claims(NamedTuple):
    """The single numbers of a schedule. Times are in units, and the rest is as in `Schedule`."""

    critical_length: Units
    length: Units
    lower_bound: Units
    workers: int
    worker_limit: int
    min_workers: int | None
    margins: tuple[Units, Units]


def claims_of(schedule: Any, scale: Scale) -> Claims:
    """Read the single numbers of any object that has the attributes of a schedule."""
    for name in (*TIME_FIELDS, "worker", "critical_path", "critical_length", "length", "workers"):
        if getattr(schedule, name, None) is None:
            raise CertificateError(f"the schedule has no .{name}")
    counts = {
        name: getattr(schedule, name, None) for name in ("workers", "worker_limit", "min_workers")
    }
    for name, count in counts.items():
        if count is not None and not (isinstance(count, Integral) and int(count) >= 0):
            raise CertificateError(f".{name} is {count!r}, but must be a whole number")
    workers, limit, min_workers = counts.values()
    margins = getattr(schedule, "margins", None) or (0, 0)
    if not isinstance(margins, tuple | list) or len(margins) != 2:
        raise CertificateError(f".margins is {margins!r}, but must be two times")
    before, after = (time_units(margin, scale, "a margin") for margin in margins)
    bound = getattr(schedule, "lower_bound", None)
    return Claims(
        time_units(schedule.critical_length, scale, ".critical_length"),
        time_units(schedule.length, scale, ".length"),
        time_units(bound or 0, scale, ".lower_bound"),
        int(workers or 0),
        int((workers if limit is None else limit) or 0),
        None if min_workers is None else int(min_workers),
        (before, after),
    )


def time_units(time: Any, scale: Scale, what: str) -> Units:
    """Return a time in units. A float that is the nearest to whole units stands for those."""
    if (exact := as_exact(time)) is None:
        raise CertificateError(f"{what} is {shown_value(time)}, but must be a finite number")
    units = exact * scale.denominator
    nearest = round(units)
    is_whole = nearest == units or (isinstance(time, float) and nearest / scale.denominator == time)
    return nearest if is_whole else units


def shown_time(units: Units, scale: Scale) -> str:
    """Return a time for a message."""
    time = Fraction(units) / scale.denominator
    return str(time) if time.denominator == 1 else str(float(time))


def check_figures(claims: Claims, scale: Scale, critical_length: Units, length: Units) -> None:
    """Compare the lengths that a schedule states with those that its times give."""
    for name, stated, found in (
        ("critical_length", claims.critical_length, critical_length),
        ("length", claims.length, length),
    ):
        if stated != found:
            raise CertificateError(
                f"the schedule gives its {name} as {shown_time(stated, scale)}, but its last task "
                f"ends at {shown_time(found, scale)}"
            )
    if claims.workers > claims.worker_limit:
        raise CertificateError(
            f"the plan uses {counted(claims.workers, 'worker')}, but may use only "
            f"{claims.worker_limit:,}"
        )
    if claims.min_workers is not None and length != critical_length:
        raise CertificateError("a plan for the fewest workers must end with the critical path")


def missing_task(field: str, task: object) -> CertificateError:
    """Return the error for a mapping of a schedule that leaves out a task."""
    return CertificateError(f".{field} has no entry for the task {task!r}")


def unknown_task(field: str, label: object) -> CertificateError:
    """Return the error for a schedule that names a task which the graph does not have."""
    return CertificateError(f".{field} names {label!r}, which is not a task of the graph")


def wrong_time(
    field: str, task: object, stated: Units, found: Units, scale: Scale
) -> CertificateError:
    """Return the error for an "earliest" or "latest" start, or a "slack", that is wrong."""
    what = field if field == "slack" else f"{field} start"
    return CertificateError(
        f"the {what} of {task!r} is given as {shown_time(stated, scale)}, but the durations and "
        f"links make it {shown_time(found, scale)}"
    )


def too_early(task: object, start: Units, allowed: Units, scale: Scale) -> CertificateError:
    """Return the error for a task that the plan starts before it may."""
    return CertificateError(
        f"the plan starts {task!r} at {shown_time(start, scale)}, but it has to wait until "
        f"{shown_time(allowed, scale)}"
    )


def false_critical_path() -> CertificateError:
    """Return the error for a critical path that is not a path, or is too short."""
    return CertificateError(".critical_path is not a path of the graph that takes .critical_length")


def no_worker(task: object, workers: int) -> CertificateError:
    """Return the error for a task that has a duration, but none of the plan's workers."""
    return CertificateError(
        f"the task {task!r} needs one of the plan's {counted(workers, 'worker')}, counted from 0"
    )


def overlap(first: object, second: object, worker: int) -> CertificateError:
    """Return the error for two tasks that one worker would run at the same time."""
    return CertificateError(f"worker {worker} runs {first!r} and {second!r} at the same time")


def unproved(field: str) -> CertificateError:
    """Return the error for a "lower_bound" or "min_workers" that the margins do not prove."""
    return UnprovedError(f"the plan is valid, but its margins do not prove its {field}")
