"""The `pathcover` command. A new subcommand or flag, or a change to help or summaries, goes here.

Each family of subcommands has its help and flags in a `*_command` module, which imports no array
library. Its work is in the `*_actions` module, which is imported when one of them runs. `flags` has
the flags that families share.
"""

from importlib import import_module

import click

from mpc_fast.command.console import CommandGroup
from mpc_fast.command.flags import examples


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


for _family in ("cover", "antichain", "schedule", "fleet", "graph", "verify"):
    main.commands.update(import_module(f"{__name__}.{_family}_command").subcommands.commands)
for _name in ("draw", "generate"):  # The help lists these last.
    main.commands[_name] = main.commands.pop(_name)
