"""Write a schedule as a table, as the fields of its JSON, and as a summary in words."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from typing import Any, TypeAlias

from mpc_fast.writers.json_results import number_text
from mpc_fast.writers.tables import TableStyle
from mpc_ref.results import Schedule
from mpc_ref.validation.amounts import Number
from mpc_ref.validation.faults import counted
from mpc_ref.validation.schedules import FIGURES, TIME_FIELDS

CurvePoint: TypeAlias = tuple[int, Number, Number]

HEADER = ("task", "duration", "earliest", "latest", "slack", "start", "end", "worker")
CURVE_HEADER = ("workers", "length", "lower_bound")


def table(schedule: Schedule, style: TableStyle) -> Iterator[str]:
    """Write one task a row, in the order of their starts, and the most urgent first."""
    durations = schedule.durations.values() if schedule.durations else [1] * len(schedule.start)
    times = (getattr(schedule, field).values() for field in TIME_FIELDS)
    rows = zip(schedule.start, durations, *times, schedule.worker.values(), strict=True)
    yield style.line(HEADER)
    for task, duration, *others, start, worker in sorted(rows, key=lambda row: (row[5], row[3])):
        numbers = map(number_text, (duration, *others, start, _sum(start, duration)))
        yield style.line([style.cell(task), *numbers, "" if worker is None else str(worker)])


def _sum(first: Any, second: Any) -> int | Fraction:
    is_whole = isinstance(first, int) and isinstance(second, int)
    return first + second if is_whole else Fraction(str(first)) + Fraction(str(second))


def curve_table(points: Sequence[CurvePoint], style: TableStyle) -> Iterator[str]:
    """Write each number of workers with the length of its plan and the bound on that."""
    return map(style.line, [CURVE_HEADER, *(map(number_text, point) for point in points)])


def json_fields(schedule: Schedule) -> dict[str, Any]:
    """Return the fields of a schedule's JSON. `checks.stored` reads them back."""
    fields = {name: getattr(schedule, name) for name in (*FIGURES, "margins", "worker_limit")}
    fields["critical_path"] = schedule.critical_path
    for name in (*TIME_FIELDS, "worker", "durations", "lag_units"):
        mapping = getattr(schedule, name)
        fields[name] = None if mapping is None else dict(mapping.items())
    return {name: value for name, value in fields.items() if value is not None}


def is_optimal(schedule: Any) -> bool:
    """Tell whether the plan meets its bound: on the workers if it has one, else on the length."""
    if schedule.min_workers is not None:
        return bool(schedule.workers == schedule.min_workers)
    return bool(schedule.length == schedule.lower_bound)


def time_text(time: Number, unit: str) -> str:
    """Write a time with its unit, if that is known."""
    return f"{number_text(time, grouped=True)} {unit}{'s' * bool(unit and time != 1)}".strip()


def summary(schedule: Any, unit: str) -> str:
    """Say how long the plan takes, with how many workers, and how far it is from its bound."""
    if schedule.durations is None and not schedule.lag_units:
        unit = "step"
    length, critical_length, bound = (
        time_text(time, unit)
        for time in (schedule.length, schedule.critical_length, schedule.lower_bound)
    )
    takes = f"takes {length} with {counted(schedule.workers, 'worker')}"
    if schedule.min_workers is not None:
        fewer = f"no fewer than {schedule.min_workers:,} could do that"
        proof = "no fewer can do that" if is_optimal(schedule) else fewer
        return f"{takes}, as long as the critical path; {proof}"
    if schedule.worker_limit is None:
        path = counted(len(schedule.critical_path), "task")
        return f"{takes} if each task starts at its earliest; the critical path has {path}"
    if schedule.length == schedule.critical_length:
        return f"{takes}, as long as the critical path, so more workers would not help"
    if is_optimal(schedule):
        return f"{takes}, which is optimal; the critical path takes {critical_length}"
    excess = Fraction(str(schedule.length)) / Fraction(str(schedule.lower_bound or 1)) - 1
    return (
        f"{takes}, at most {ceil(1000 * excess) / 10:g}% longer than the best plan, which takes "
        f"at least {bound}; the critical path takes {critical_length}"
    )
