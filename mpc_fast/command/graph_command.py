"""The help and flags of the subcommands that print edges or pairs of vertices."""

import click

from mpc_fast.command import flags

subcommands = flags.Family("mpc_fast.command.graph_actions")


@subcommands.subcommand(
    "The graph as it was read, to check or convert a file.",
    "pathcover graph plan.xlsx",
    "pathcover graph ontology.tsv --relation is_a -o ontology.json",
)
@flags.input_options
@flags.output_options(*flags.TABLE_FORMATS, "dot", *flags.PICTURE_FORMATS)
def graph() -> None:
    """Print the graph as it was read, to check the reading or to convert the file.

    Each line is one edge: its tail, its head, and with --edge-names its name. Formats other than
    text also list the vertices that have no edge. Cycles are allowed.
    """


@subcommands.subcommand(
    "The transitive reduction: the graph without implied edges.",
    "pathcover reduction deps.dot -o reduced.dot",
)
@flags.input_options
@flags.output_options(*flags.TABLE_FORMATS, "dot")
def reduction() -> None:
    """Print the transitive reduction: the graph without the edges that longer paths imply.

    Each line is one edge. From DOT to DOT, attributes and clusters are kept.
    """


@subcommands.subcommand(
    "The edges that longer paths imply, which can be removed.",
    "pathcover redundant deps.csv --why",
)
@click.option("--why", is_flag=True, help="After each edge, print a longer path between its ends.")
@flags.input_options
@flags.output_options(*flags.TABLE_FORMATS)
def redundant() -> None:
    """Print the redundant edges: those that the transitive reduction removes.

    Each line is one edge, whose ends are also joined by a longer path. Removing all these edges
    does not change which vertices can reach which.
    """


@subcommands.subcommand(
    "The transitive closure: an edge wherever there is a path.",
    "pathcover closure deps.csv --to csv",
)
@flags.input_options
@flags.output_options(*flags.TABLE_FORMATS, "dot")
def closure() -> None:
    """Print the transitive closure: an edge from each vertex to every vertex that it can reach.

    Each line is one edge. From DOT to DOT, attributes and clusters are kept.
    """


@subcommands.subcommand(
    "For each pair of vertices, whether a path joins them.",
    "echo 'fetch plot' | pathcover reach deps.csv -",
)
@flags.input_options
@click.argument("pairs")
@flags.output_options(*flags.TABLE_FORMATS)
def reach() -> None:
    """Print each pair of vertices with yes if the first can reach the second, and no if not.

    PAIRS is a file with two vertices on each line. A vertex can reach itself.
    """


@subcommands.subcommand(
    "A random directed acyclic graph, for benchmarks.",
    "pathcover generate random -n 50000 -m 65536 -o random.txt",
)
@click.argument("family", type=click.Choice(["random", "partition", "closure"]))
@click.option(
    "-n",
    "--vertices",
    "n",
    type=click.IntRange(0),
    default=1000,
    show_default=True,
    help="The number of vertices.",
)
@click.option(
    "-m",
    "--edges",
    "m",
    type=click.IntRange(0),
    help="The number of random edges.  [default: 4 for each vertex]",
)
@click.option(
    "-k",
    "--parts",
    type=click.IntRange(1),
    help="The number of paths in a partition graph.  [default: 10]",
)
@click.option(
    "--seed", type=int, default=0, show_default=True, help="The same seed gives the same graph."
)
@flags.output_options("counted", *flags.TABLE_FORMATS, "dot")
def generate() -> None:
    """Print a random directed acyclic graph from one of three families.

    "random" has only random edges. "partition" also has paths that split the vertices among
    them, which bounds its width. "closure" is the transitive closure of a random graph. These
    are the data sets of "Minimum Path Cover: The Power of Parameterization" by Cáceres et al.

    The counted format has a line with the numbers of vertices and edges, then one edge a line.
    """
