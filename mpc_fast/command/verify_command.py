"""The help and flags of the subcommand that checks a stored result."""

import click

from mpc_fast.command import flags
from mpc_fast.command.fleet_command import fleet_options

subcommands = flags.Family("mpc_fast.command.verify_actions")


@subcommands.subcommand(
    "Whether a stored result is valid and proved optimal.",
    "pathcover paths deps.csv -o cover.json",
    "pathcover verify deps.csv cover.json",
)
@flags.demand_option
@flags.weights_option
@flags.weight_column_option("demands or weights")
@flags.cost_options
@flags.walk_options
@fleet_options
@flags.input_options
@click.argument("cover", metavar="RESULT.json")
@flags.output_options("text", "json")
def verify() -> None:
    """Check that a stored result is valid for FILE, and that its proof shows it to be optimal.

    RESULT.json is the JSON output of paths, walks, chains, antichain, best, schedule or fleet. It
    records what was asked, such as demands and costs, and the flags here override that record.
    Repeat the flags that changed how FILE was read, such as --names. The exit status is 1 if the
    check fails.
    """
