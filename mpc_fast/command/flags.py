"""The flags that subcommands share. It imports no array library, so that --help is instant."""

import gc
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import click

from mpc_fast.readers.registry import FORMATS

Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]

TABLE_FORMATS = ("text", "json", "csv")
PICTURE_FORMATS = ("svg", "png", "pdf")
COVER_FORMATS = (*TABLE_FORMATS, "dot", "gfa", "fasta")

_FORMAT_OF_SUFFIX = {"gv": "dot", "jsonl": "json", "fa": "fasta", "fna": "fasta"}
# A file with one of these suffixes is expected to hold that format, so it never gets plain text.
_SPECIFIC_SUFFIX = re.compile(
    "png|jpe?g|gif|svg|pdf|html|xlsx?|ods|docx|parquet|feather|np[yz]|pkl|zip|zst|"
    "json|csv|dot|gfa|fasta|graphml|gml|gexf|xml|ya?ml|toml|mtx|mmd"
)


class Flags(NamedTuple):
    """The values of the shared flags. One that a subcommand does not take has its default here.

    A flag that only one action reads is not a field, but a keyword argument of that action.
    """

    file: str = ""
    format: str | None = None
    columns: list[str] | None = None
    header: bool | None = None
    names: str | None = None
    edge_names: str | None = None
    relations: tuple[str, ...] = ()
    encoding: str | None = None
    one_strand: bool = False
    reverse: bool = False
    condense: bool = False
    jobs: int = 1
    scheduler: str | None = None
    honours_lags: bool = False  # Not a flag: the subcommand sets it.

    disjoint: bool = False
    edges: bool = False
    end_to_end: bool = False
    shortest: bool = False
    starts: tuple[str, ...] = ()
    ends: tuple[str, ...] = ()
    own_subpaths: bool = False
    weight_column: str | None = None
    default_weight: str | None = None
    cost_column: str | None = None
    vertex_cost_column: str | None = None

    date: str | None = None
    turnaround: float | None = None
    max_wait: float | None = None
    speed: float | None = None
    where: dict[str, list[str]] | None = None
    by: tuple[str, ...] = ()

    # The other input files.
    pairs: str = ""
    cover: str = ""
    weights: str | None = None
    demand: str | None = None
    subpaths: str | None = None
    travel: str | None = None

    to: str = "text"
    sample: str | None = None
    out: str | None = None
    quiet: bool = False
    verbose: bool = False

    @property
    def input_files(self) -> list[str | None]:
        """The name of each file that is read, or nothing where its flag was not given."""
        tables = self.weights, self.demand, self.subpaths, self.travel
        return [self.file, self.pairs, self.cover, *tables]

    @property
    def has_costs(self) -> bool:
        """Whether a column of costs was named."""
        return bool(self.cost_column or self.vertex_cost_column)

    @property
    def asks_for_walks(self) -> bool:
        """Whether a flag was given that only walks take."""
        return bool(self.starts or self.ends or self.subpaths or self.own_subpaths)


class Family:
    """Related subcommands. Each runs the function of its own name in the module `actions`."""

    def __init__(self, actions: str) -> None:
        self.actions = actions
        self.commands: dict[str, click.Command] = {}

    def subcommand(self, short_help: str, *example_lines: str) -> Decorator:
        """Declare a subcommand, with a function that has only a name, flags and a help text."""

        def declare(function: Callable[..., Any]) -> click.Command:
            name, epilog = function.__name__, examples(*example_lines)
            command = click.command(name, short_help=short_help, epilog=epilog)(function)
            command.callback = partial(self._run, name)
            self.commands[name] = command
            return command

        return declare

    def _run(self, name: str, /, **values: Any) -> None:
        with _fast_first_import():
            run = import_module("mpc_fast.command.invocation").run
            action = getattr(import_module(self.actions), name)
        flags = Flags(**{field: values.pop(field) for field in Flags._fields if field in values})
        run(partial(action, **values), flags)


@contextmanager
def _fast_first_import() -> Iterator[None]:
    """Shorten the import of NumPy and the solvers, which takes longer than a small file does."""
    if "numpy" in sys.modules:  # The command is being run from within another program.
        yield
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Nothing here would use its threads.
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()  # Modules are never garbage, so later collections need not visit them.
        gc.enable()


def examples(*lines: str) -> str:
    """Return the end of a help text. The backspace keeps click from wrapping the lines."""
    return "\b\nExamples:\n" + "\n".join(f"  {line}" for line in lines)


def combined(*decorators: Decorator) -> Decorator:
    """Return one decorator that adds all these flags, in this order.

    The flags are made once and shared, since making them for each subcommand would slow the start.
    """

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        vars(command).setdefault("__click_params__", []).extend(made.__click_params__)
        return command

    made: Any = SimpleNamespace()
    for decorator in reversed(decorators):
        decorator(made)
    return decorate


_destination_options = combined(
    click.option(
        "-o",
        "--output",
        "out",
        metavar="OUT",
        is_eager=True,  # The default of --to depends on it.
        help="Write to this file instead of standard output.",
    ),
    click.option("-q", "--quiet", is_flag=True, help="Hide the summary and the progress bar."),
    click.option(
        "-v", "--verbose", is_flag=True, help="Show which algorithm takes each graph, and why."
    ),
)


def output_options(*formats: str) -> Decorator:
    """Add --to, -o, -q and -v. The format is that of --to, or of OUT's suffix, or the first."""

    def choose_format(context: click.Context, _: click.Parameter, given: str | None) -> str:
        return given or format_for(context.params.get("out") or "", formats)

    return combined(
        click.option(
            "--to",
            type=click.Choice(formats),
            callback=choose_format,
            help=f"The output format.  [default: by OUT's suffix, or else {formats[0]}]",
        ),
        _destination_options,
    )


def _two_columns(_: click.Context, __: click.Parameter, value: str | None) -> list[str] | None:
    if value is not None and value.count(",") != 1:
        raise click.BadParameter("give two names or numbers, such as source,target or 2,1")
    return None if value is None else value.split(",")


encoding_option = click.option(
    "--encoding", metavar="NAME", help="The text encoding of FILE, such as cp1251."
)

input_options = combined(
    click.argument("file"),
    click.option(
        "--from",
        "format",
        type=click.Choice(list(FORMATS)),
        metavar="FORMAT",
        help=f"The format of FILE, if detection gets it wrong: {', '.join(FORMATS)}.",
    ),
    click.option(
        "--columns",
        metavar="TAIL,HEAD",
        callback=_two_columns,
        help="The columns where each edge starts and ends, by name or by number from 1.",
    ),
    click.option(
        "--header/--no-header",
        default=None,
        help="Read a table's first row as column names, or as data.  [default: detected]",
    ),
    click.option(
        "--names",
        metavar="ATTRIBUTE",
        help="Name vertices by this attribute or column, such as label, instead of by their ids.",
    ),
    click.option(
        "--edge-names",
        metavar="NAME",
        help="The attribute or column that names each edge. It keeps parallel edges apart.",
    ),
    click.option(
        "--relation",
        "relations",
        metavar="NAME",
        multiple=True,
        help="Keep only the edges of this type, such as is_a. Can be repeated.",
    ),
    encoding_option,
    click.option(
        "--one-strand",
        is_flag=True,
        help="Keep each segment of a GFA file in one orientation, and drop the few links that "
        "switch strand, as at an inversion.",
    ),
    click.option("--reverse", is_flag=True, help="Reverse the direction of every edge."),
    click.option(
        "--condense",
        is_flag=True,
        help="Remove cycles by merging each strongly connected component into one vertex.",
    ),
    click.option(
        "--jobs",
        type=click.IntRange(1),
        default=1,
        metavar="N",
        help="The number of processes for a file of many graphs, or for paths --method divide.",
    ),
    click.option(
        "--scheduler", metavar="ADDRESS", help="Use this Dask scheduler instead of --jobs."
    ),
)

cost_options = combined(
    click.option(
        "--cost-column",
        metavar="NAME",
        help="The column or attribute of FILE with each edge's cost, 0 where missing. "
        "Among the minimum covers, one of least total cost is chosen.",
    ),
    click.option(
        "--vertex-cost-column",
        metavar="NAME",
        help="The same for a cost that is paid at each visit to a vertex.",
    ),
)

weights_option = combined(
    click.option(
        "--weights", metavar="TABLE", help="A file with a vertex and its weight on each row."
    ),
    click.option(
        "--default-weight",
        metavar="W",
        help="The weight of a vertex or an edge that is given none.  "
        "[default: 1, with a warning that counts them]",
    ),
)

demand_option = click.option(
    "--demand",
    metavar="TABLE",
    help="A file with a vertex and the number of paths that must visit it on each row. "
    "The demand is 1 where missing, and 0 makes a vertex optional.",
)


def curve_option(what: str) -> Decorator:
    """Add --curve. `what` says what the curve shows in this subcommand."""
    forms = "as a chart for .svg, .png or .pdf, and otherwise as a table"
    return click.option("--curve", metavar="OUT", help=f"Also write {what}: {forms}.")


def weight_column_option(contents: str) -> Decorator:
    """Add --weight-column. `contents` says what the column holds in this subcommand."""
    return click.option(
        "--weight-column",
        metavar="NAME",
        help=f"The column of TABLE that holds the {contents}. With no TABLE, the column or "
        f"attribute of FILE itself, such as Duration, or length in a GFA file.",
    )


start_and_end_options = combined(
    click.option(
        "--start",
        "starts",
        metavar="V",
        multiple=True,
        help="A vertex where a walk may start. Can be repeated.  "
        "[default: the start that a Mermaid or GraphWalker file marks, or else the sources]",
    ),
    click.option(
        "--end",
        "ends",
        metavar="V",
        multiple=True,
        help="A vertex where a walk may end. Can be repeated.  [default: the sinks]",
    ),
)

walk_options = combined(
    start_and_end_options,
    click.option(
        "--subpaths",
        metavar="PATHS",
        help="A file with one sequence of vertices a line, or GAF alignments. "
        "Each sequence must occur unbroken in some walk.",
    ),
    click.option(
        "--own-subpaths",
        is_flag=True,
        help="Take the subpaths from FILE itself: the P and W lines of GFA, or the #S lines of "
        "a splice graph.",
    ),
)


def suffix_of(file_name: str) -> str:
    """Return a file's suffix without the dot, in lower case, ignoring .gz, .bz2 and .xz."""
    match = re.search(r"\.([^./\\]+)$", re.sub(r"\.(gz|bz2|xz)$", "", file_name.lower()))
    return match[1] if match else ""


def format_for(file_name: str, formats: tuple[str, ...]) -> str:
    """Return the format that a file's suffix names, or else the first of `formats`."""
    suffix = suffix_of(file_name)
    format = _FORMAT_OF_SUFFIX.get(suffix, suffix)
    if format in formats:
        return format
    if _SPECIFIC_SUFFIX.fullmatch(format) or (suffix and formats[0] in PICTURE_FORMATS):
        advice = "; pathcover draw makes pictures" if format in PICTURE_FORMATS else ""
        raise click.BadParameter(
            f"cannot write a .{suffix} file; the formats here are {', '.join(formats)}{advice}"
        )
    return formats[0]
