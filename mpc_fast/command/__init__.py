"""The `pathcover` command. A new subcommand or flag, or a change to help or summaries, goes here.

Each family of subcommands has its help and flags in a `*_command` module, which imports no array
library. Its work is in the `*_actions` module, which is imported when one of them runs. `flags` has
the flags that families share.
"""

import click

from mpc_fast.command.antichain_command import subcommands as antichain_subcommands
from mpc_fast.command.console import CommandGroup
from mpc_fast.command.cover_command import subcommands as cover_subcommands
from mpc_fast.command.flags import examples
from mpc_fast.command.fleet_command import subcommands as fleet_subcommands
from mpc_fast.command.graph_command import subcommands as graph_subcommands
from mpc_fast.command.schedule_command import subcommands as schedule_subcommands
from mpc_fast.command.verify_command import subcommands as verify_subcommands


@click.group(
    "pathcover",
    cls=CommandGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog=examples(
        "pathcover width graph.gfa.gz",
        "pathcover paths deps.csv -o cover.json",
        "git rev-list --parents --all | pathcover width -",
        "pathcover paths --help",
    ),
)
@click.version_option(package_name="pathcover", prog_name="pathcover")
def main() -> None:
    """Cover a directed acyclic graph with the fewest paths, and prove the cover minimum.

    An antichain is a set of vertices of which none can reach another, such as jobs that can all
    run at once. The width of a graph is the size of its largest antichain. It equals the fewest
    paths that together visit every vertex, so the antichain proves that the cover is minimum.

    Each subcommand is named after what it prints. Its FILE is a graph as an edge list, CSV, a
    workbook, GFA, DOT, Mermaid, GraphML, JSON or another format. The format is detected. FILE
    may be compressed, or - for standard input.
    """


for _family in (
    cover_subcommands,
    antichain_subcommands,
    schedule_subcommands,
    fleet_subcommands,
    graph_subcommands,
    verify_subcommands,
):
    main.commands.update(_family.commands)
for _name in ("draw", "generate"):  # The help lists these last.
    main.commands[_name] = main.commands.pop(_name)
