"""The help and flags of the subcommands that find paths, walks or chains."""

import re
from typing import Any

import click

from mpc_fast.command import flags
from mpc_fast.problems.statement import METHODS
from mpc_ref.validation.options import INITIALS

subcommands = flags.Family("mpc_fast.command.cover_actions")

edges_option = click.option(
    "--edges", is_flag=True, help="Cover every edge instead of every vertex."
)

cover_kind_options = flags.combined(
    click.option("--disjoint", is_flag=True, help="Do not let two paths share a vertex."),
    edges_option,
    click.option(
        "--end-to-end",
        is_flag=True,
        help="Extend each path to run from a source to a sink. The number of paths stays the same.",
    ),
)

shortest_option = click.option(
    "--shortest", is_flag=True, help="Among the minimum covers, choose one of least total length."
)


def sample(name: str) -> str:
    """Check that a name can stand in a W line and in a PanSN name."""
    if not re.fullmatch(r"(?![*=])[!-~]+", name) or "#" in name:
        raise ValueError(f"{name!r} is no sample name; use ASCII with no # or space, as in HG002")
    return name


sample_option = click.option(
    "--sample",
    type=sample,
    metavar="NAME",
    help="Write GFA output as W lines of this sample, and name FASTA records NAME#1#contig, "
    "NAME#2#contig and so on.",
)


def share(text: str) -> Any:
    """Read a share such as 0.95 or 95% as an exact `Decimal`. Its range is checked later."""
    from decimal import Decimal, DecimalException

    try:
        return Decimal(text[:-1]) / 100 if text.endswith("%") else Decimal(text)
    except DecimalException:
        raise ValueError(f"{text!r} is not a number such as 0.95 or 95%") from None


@subcommands.subcommand(
    "The fewest paths that visit every vertex.",
    "pathcover paths graph.gfa --to gfa",
    "pathcover paths trips.csv --disjoint --cost-column empty_miles",
    "pathcover paths genes.graph --edges --weight-column weight --counts",
)
@cover_kind_options
@shortest_option
@flags.cost_options
@flags.demand_option
@flags.weight_column_option("demands")
@click.option(
    "--counts",
    is_flag=True,
    help="Print each distinct path once, after the number of times that it is taken. "
    "If the edges' demands are a flow, this is a flow decomposition.",
)
@click.option(
    "--method",
    type=click.Choice(list(METHODS)),
    default="auto",
    help="The algorithm. The default, auto, is meant for use, and the others for comparison.",
)
@click.option(
    "--initial", type=click.Choice(INITIALS), help="The cover that a flow algorithm starts from."
)
@click.option(
    "--sparsify",
    metavar="dfs,greedy",
    multiple=True,
    help="First remove some transitive edges, by one or both of these algorithms.",
)
@flags.input_options
@sample_option
@flags.output_options(*flags.COVER_FORMATS, *flags.PICTURE_FORMATS)
def paths() -> None:
    """Print a minimum path cover: the fewest paths that together visit every vertex.

    Each line is one path, with tabs between its vertices. Paths may share vertices. JSON output
    also holds the antichain that proves the cover minimum.
    """


@subcommands.subcommand(
    "The fewest walks that cover a graph with cycles.",
    "pathcover walks graph.gfa --subpaths reads.gaf --to fasta",
    "pathcover walks machine.csv --edges --edge-names event --start idle",
)
@edges_option
@shortest_option
@flags.cost_options
@flags.walk_options
@flags.input_options
@sample_option
@flags.output_options(*flags.COVER_FORMATS)
def walks() -> None:
    """Print the fewest walks that together visit every vertex of a graph that may have cycles.

    A walk is a path that may repeat vertices and edges. Each runs from a start vertex to an end
    vertex. A cycle that no edge enters counts as a source, and one that no edge leaves as a sink.

    Each line is one walk, with tabs between its vertices. With --edge-names, the name of each
    edge stands between its two vertices.
    """


@subcommands.subcommand(
    "The fewest chains that hold each vertex exactly once.",
    "pathcover chains history.revlist",
)
@flags.input_options
@flags.output_options(*flags.TABLE_FORMATS, "dot")
def chains() -> None:
    """Print a minimum chain cover: the fewest chains that hold each vertex exactly once.

    Each line is one chain. Each of its vertices can reach the next, though perhaps not by a
    single edge.
    """


@subcommands.subcommand(
    "The k paths that hold the most weight, such as a critical path.",
    "pathcover best pangenome.gfa -k 16 --weight-column length --to fasta",
    "pathcover best tasks.xlsx -k 1 --weight-column Duration",
    "pathcover best machine.csv --edges --share 0.95 --curve curve.svg",
)
@click.option("-k", "--count", "k", type=int, metavar="K", help="Use at most this many paths.")
@click.option(
    "--share",
    type=share,
    help="Use the fewest paths that hold this share of the weight, such as 0.95 or 95%.",
)
@flags.weights_option
@flags.weight_column_option("weights")
@click.option(
    "--edges",
    is_flag=True,
    help="Weigh the edges instead of the vertices. Each row of TABLE then has an edge's two ends.",
)
@click.option(
    "--disjoint", is_flag=True, help="Do not let two paths share a vertex, or with --edges an edge."
)
@flags.start_and_end_options
@flags.curve_option("the most weight that 1, 2, ... paths can hold")
@flags.input_options
@sample_option
@flags.output_options(*flags.COVER_FORMATS, *flags.PICTURE_FORMATS)
def best() -> None:
    """Print the K paths that together hold the most weight, or the fewest that hold a share of it.

    Each vertex counts once, however many paths visit it. The answer is exact, and JSON output
    holds its proof. With -k 1 and durations as weights, it is the critical path. With neither -k
    nor --share, the paths hold all the weight.

    Each line is one path, with tabs between its vertices. If the graph has cycles, or there are
    start or end vertices, the lines are walks from a start to an end.
    """


@subcommands.subcommand(
    "A picture of a minimum cover, as SVG, PNG or PDF.",
    "pathcover draw workflow.dot -o cover.svg",
)
@cover_kind_options
@shortest_option
@flags.cost_options
@click.option(
    "--walks", "as_walks", is_flag=True, help="Cover by walks, so that the graph may have cycles."
)
@flags.walk_options
@flags.input_options
@flags.output_options(*flags.PICTURE_FORMATS)
def draw() -> None:
    """Draw the graph with a minimum path cover on it.

    Each path has its own colour, and the vertices of the antichain have double borders. Long
    labels are shortened, and an SVG shows them in full as tooltips. The limit is 500 vertices.
    """
