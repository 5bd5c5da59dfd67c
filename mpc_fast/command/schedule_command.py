"""The help and flags of the subcommand that schedules tasks."""

from typing import Any

import click

from mpc_fast.command import flags

subcommands = flags.Family("mpc_fast.command.schedule_actions")


def worker_count(text: str) -> int | str:
    """Read a number of workers, or the word "fewest"."""
    if text != "fewest" and not (text.isdecimal() and int(text)):
        raise ValueError(f"the number of workers is {text}, but must be 1 or more, or fewest")
    return text if text == "fewest" else int(text)


def lag_unit(text: str) -> tuple[str, Any]:
    """Read a unit and its exact length, as in week=5 or hour=1/8."""
    from fractions import Fraction

    unit, _, size = text.partition("=")
    try:
        if unit.strip() and len(size) < 30 and "e" not in size.lower() and Fraction(size) > 0:
            return unit, Fraction(size)
    except (ValueError, ZeroDivisionError):
        pass
    raise ValueError(f"{text!r} is not a unit and its length, such as week=5 or hour=1/8")


@subcommands.subcommand(
    "When each task can run, and how many workers it takes.",
    "pathcover schedule tasks.xlsx --weight-column Duration -o plan.svg",
    "pathcover schedule build.dot --weights seconds.csv --workers 8",
    "pathcover schedule workflow.json --weight-column runtimeInSeconds --workers fewest",
)
@flags.weights_option
@flags.weight_column_option("durations")
@click.option(
    "--workers",
    type=worker_count,
    metavar="N|fewest",
    help="Plan for N workers, or for the fewest that are found to finish in the critical path's "
    "time.  [default: every task starts at its earliest]",
)
@click.option(
    "--lag-unit",
    "lag_units",
    type=lag_unit,
    metavar="UNIT=N",
    multiple=True,
    help="How long a unit of FILE's lags or durations is in the durations' main unit, such as "
    "week=5 or hour=1/8. Can be repeated.",
)
@flags.curve_option("the length against the number of workers")
@flags.input_options
@flags.output_options(*flags.TABLE_FORMATS, *flags.PICTURE_FORMATS)
def schedule() -> None:
    """Print when each task can run, and a plan that gives it a start and a worker.

    Each row is a task, in the order of their starts. Its slack is how long it can be put off
    without making the critical path longer. Weights are the durations, and lags and link types
    come from FILE. A picture is a Gantt chart.

    The summary compares the plan with a proved bound. JSON output holds the proof.
    """
