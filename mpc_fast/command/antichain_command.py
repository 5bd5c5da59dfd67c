"""The help and flags of the subcommands that find an antichain or its size, and no paths."""

import click

from mpc_fast.command import flags

subcommands = flags.Family("mpc_fast.command.antichain_actions")


@subcommands.subcommand(
    "The number of paths in a minimum cover.",
    "pathcover width graph.gfa.gz",
    "pathcover width --condense deps.dot",
    "pathcover width --edges splice.graph.gz",
)
@click.option("--edges", is_flag=True, help="Count the fewest paths that take every edge.")
@flags.weights_option
@flags.weight_column_option("weights")
@flags.input_options
@flags.output_options(*flags.TABLE_FORMATS)
def width() -> None:
    """Print the width: the number of paths in a minimum path cover.

    It is also the size of the largest antichain. With weights, it is the weight of the heaviest
    antichain. There is one line for each graph in FILE.
    """


@subcommands.subcommand(
    "The most vertices of which none can reach another.",
    "pathcover antichain workflow.dot --weights cores.csv",
    "pathcover antichain tasks.xlsx --weight-column People --to csv",
    "pathcover antichain workflow.dot --which some",
    "pathcover antichain transfers.csv --edges --weight-column bytes",
)
@click.option(
    "--edges",
    is_flag=True,
    help="Find edges of which no path holds two. Each row of TABLE then has an edge's two ends.",
)
@click.option(
    "--which",
    type=click.Choice(["earliest", "latest", "some", "every"]),
    help="Of all the maximum antichains, print the earliest or the latest, or the vertices that "
    "are in some or in every one.",
)
@flags.weights_option
@flags.weight_column_option("weights")
@flags.input_options
@flags.output_options(*flags.TABLE_FORMATS)
def antichain() -> None:
    """Print a maximum antichain: the most vertices of which none can reach another.

    Each line is one vertex, or the two ends of one edge. In a workflow, these are the most jobs
    that can run at once. With weights, it is the antichain of the greatest total weight, and CSV
    and JSON output give the weight of each member.
    """
