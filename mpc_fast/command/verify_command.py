"""The help and flags of the subcommand that checks a stored result."""

import click

from mpc_fast.command.flags import (
    Family,
    cost_options,
    demand_option,
    input_options,
    output_options,
    walk_options,
    weight_column_option,
    weights_option,
)
from mpc_fast.command.fleet_command import fleet_options

subcommands = Family("mpc_fast.command.verify_actions")


@subcommands.subcommand(
    "Whether a stored result is valid and proved optimal.",
    "pathcover paths deps.csv -o cover.json",
    "pathcover verify deps.csv cover.json",
)
@demand_option
@weights_option
@weight_column_option("demands or weights")
@cost_options
@walk_options
@fleet_options
@input_options
@click.argument("cover", metavar="RESULT.json")
@output_options("text", "json")
def verify() -> None:
    """Check that a stored result is valid for FILE, and that its proof shows it to be optimal.

    RESULT.json is the JSON output of paths, walks, chains, antichain, best, schedule or fleet. It
    records what was asked, such as demands and costs, and the flags here override that record.
    Repeat the flags that changed how FILE was read, such as --names. The exit status is 1 if the
    check fails.
    """
