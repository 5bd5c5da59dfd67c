"""What every subcommand does around its own work: read FILE, write the output, and summarise."""

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from importlib import import_module
from os.path import realpath
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from mpc_fast.command.console import log_messages, print_message, progress_bar
from mpc_fast.command.flags import PICTURE_FORMATS, TABLE_FORMATS, Flags, format_for, suffix_of
from mpc_fast.command.loaded_graph import LoadedGraph
from mpc_fast.extras import MissingExtraError
from mpc_fast.files import replacing
from mpc_fast.labels import Labels
from mpc_fast.labels.remarks import for_command
from mpc_fast.readers.load import read_source
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Options
from mpc_fast.writers import tables
from mpc_fast.writers.results import ResultWriter
from mpc_ref.errors import LimitError, PathCoverError, fault_of
from mpc_ref.validation.faults import counted

if TYPE_CHECKING:
    from concurrent.futures import Executor

MAX_WARNINGS_PER_FILE = 10


class Outcome(NamedTuple):
    """What an action gives: the pieces of its output, and a phrase such as "width 3"."""

    pieces: Iterable[str | bytes]
    summary: str


def run(action: Callable[["Invocation"], Outcome], flags: Flags) -> None:
    """Do a subcommand's work and write its output. Then print the warnings and the summary."""
    with warnings.catch_warnings(record=True) as library_warnings, Invocation(flags) as call:
        warnings.simplefilter("default", UserWarning)
        try:
            with log_messages() if flags.verbose else progress_bar(not flags.quiet):
                pieces, summary = action(call)
        except LimitError as error:
            if call.graphs:  # The library does not know which file it is working on.
                reason = f"{call.graph_source.name}: {fault_of(error)}"
                raise LimitError(reason, advice=error.advice) from None
            raise
        call.write(pieces, flags.out)
    for source in call.sources:
        call.warnings += source.warnings[:MAX_WARNINGS_PER_FILE]
        if (hidden := len(source.warnings) - MAX_WARNINGS_PER_FILE) > 0:
            call.warnings.append(f"{source.name}: {counted(hidden, 'more warning')} not shown")
    for caught in library_warnings:
        if issubclass(caught.category, UserWarning | RuntimeWarning):
            call.warnings.append(str(caught.message))
    for warning in dict.fromkeys(map(for_command, call.warnings)):
        print_message(f"warning: {warning}")
    if not flags.quiet:
        print_message(call.summary(summary))


class Invocation(ExitStack):
    """One run of a subcommand. `flags` holds its arguments and options.

    Files and workers that it opens are closed when the run ends.
    """

    graph_source: Source  # FILE, once `load` has opened it.

    def __init__(self, flags: Flags) -> None:
        super().__init__()
        self.flags = flags
        self.sources: list[Source] = []
        self.graphs: list[LoadedGraph] = []
        self.input_format = ""
        self.warnings: list[str] = []
        self.named_vertices = [*flags.starts, *flags.ends]  # These choose a GFA file's strand.
        self.starts: Sequence[str] = flags.starts  # These overrule a model's start edge.
        # These checks come first, so that no long computation is wasted.
        if flags.input_files.count("-") > 1:
            raise click.UsageError("only one file can come from standard input")
        if flags.to in PICTURE_FORMATS and flags.out is None and sys.stdout.isatty():
            raise click.UsageError(f"name the picture's file, as in -o picture.{flags.to}")
        if flags.sample and flags.to not in ("gfa", "fasta"):
            raise click.UsageError(
                "--sample names GFA and FASTA output; add --to gfa or --to fasta"
            )
        check_folder_exists(flags.out)

    def open(self, name: str, encoding: str | None = None, *, keep: bool = False) -> Source:
        """Open an input file; "-" is standard input."""
        stream = sys.stdin.buffer if name == "-" else self.enter_context(open(name, "rb"))  # noqa: SIM115
        self.sources.append(Source(stream, "<stdin>" if name == "-" else name, encoding, keep=keep))
        return self.sources[-1]

    def load(self) -> list[LoadedGraph]:
        """Return the graphs in FILE, which is read the first time."""
        if not self.input_format:
            if Path(self.flags.file, "stop_times.txt").is_file():
                raise PathCoverError(
                    f"{self.flags.file}: this folder is a GTFS feed, not a graph; "
                    f"give it to pathcover fleet, which finds the fewest vehicles for its trips"
                )
            keep = self.flags.to in ("gfa", "fasta")  # Their writers read it again.
            self.graph_source = self.open(self.flags.file, self.flags.encoding, keep=keep)
            self.input_format, graphs = read_source(
                self.graph_source, self._reader_options(), self.flags.reverse
            )
            self.graphs = [LoadedGraph.of(graph, self.flags.condense) for graph in graphs]
        return self.graphs

    def _reader_options(self) -> Options:
        flags = self.flags
        return Options(
            format=flags.format,
            columns=flags.columns,
            header=flags.header,
            names=flags.names,
            edge_names=flags.edge_names,
            subpaths=flags.own_subpaths,
            relations=flags.relations,
            keep_attributes=bool(
                flags.weight_column or flags.has_costs or flags.honours_lags or flags.sample
            ),
            honours_lags=flags.honours_lags,
            one_strand=flags.one_strand,
            named_vertices=self.named_vertices,
            starts=self.starts,
        )

    def load_one(self) -> LoadedGraph:
        """Return the graph in FILE, which must not hold several."""
        if len(self.load()) != 1:
            raise self.graph_source.error(
                f"it holds {len(self.graphs):,} graphs, but this use of pathcover takes only one"
            )
        return self.graphs[0]

    def unknown_vertex(self, label: str) -> str:
        """Return the message for a label that is not a vertex of FILE."""
        advice = "check its spelling"
        if self.input_format == "gfa":
            advice = "give a segment with its strand, as in 12+"
            for kept in (label[:-1] + "+", label[:-1] + "-") if label[-1:] in ("+", "-") else ():
                if self.graphs[0].original.numbered.labels.find_one(kept) >= 0:
                    advice = f"that segment is read on its other strand, as {kept}"
        return f"{label!r} is not a vertex of {self.graph_source.name}; {advice}"

    def executor(self) -> "Executor | None":
        """Start the workers that --scheduler or --jobs asks for, if either does."""
        if not self.flags.scheduler and self.flags.jobs == 1:
            return None
        from mpc_fast.command.workers import dask_workers, local_workers

        if address := self.flags.scheduler:
            return self.enter_context(dask_workers(address))
        return self.enter_context(local_workers(self.flags.jobs))

    @cached_property
    def table_style(self) -> tables.TableStyle:
        """How the cells of the output are separated, quoted and escaped as formulas."""
        return table_style_for(self.flags.to, self.flags.out)

    def writer(self, index: int, labels: Labels) -> ResultWriter:
        """Return the writer of text, CSV or JSON for one of the graphs in FILE."""
        loaded = self.graphs[index]
        name = loaded.graph.name if len(self.graphs) > 1 else None
        return ResultWriter(
            self.flags.to, self.table_style, labels, name, index == 0, loaded.members()
        )

    def write(self, pieces: Iterable[str | bytes], file_name: str | None) -> None:
        """Write text as UTF-8, and bytes as they are, to a file or else to standard output."""
        with _opened_for_writing(file_name) as stream:
            for piece in pieces:
                stream.write(piece.encode() if isinstance(piece, str) else piece)
            stream.flush()

    def summary(self, result: str) -> str:
        """Say in one line what was read, what the result is, and how the files were read."""
        if not self.input_format:
            return result
        originals = [loaded.original.numbered.graph for loaded in self.graphs]
        parts = [] if len(originals) == 1 else [counted(len(originals), "graph")]
        parts.append(counted(sum(graph.n for graph in originals), "vertex"))
        parts.append(counted(sum(graph.m for graph in originals), "edge"))
        if self.flags.condense:
            remaining = sum(loaded.graph.numbered.graph.n for loaded in self.graphs)
            parts.append(f"condensed to {counted(remaining, 'vertex')}")
        if result:
            parts.append(result)
        notes = [self.graph_source.title]
        notes += [for_command(note) for each in self.sources for note in each.notes]
        copies = [n for loaded in self.graphs for n in loaded.original.numbered.parallel.values()]
        if copies:
            notes.append(f"{counted(sum(copies) - len(copies), 'more edge')} parallel to those")
        if self.flags.reverse:
            notes.append("reversed")
        return f"{self.graph_source.name}: {', '.join(parts)} (read as {'; '.join(notes)})"


@contextmanager
def as_usage_errors() -> Iterator[None]:
    """Report options that the library refuses, such as two that conflict, as a usage error."""
    try:
        yield
    except (MissingExtraError, LimitError):
        raise
    except PathCoverError as error:
        raise click.UsageError(for_command(error)) from None


def check_folder_exists(file_name: str | None) -> None:
    """Refuse an output file whose folder is missing."""
    if file_name and not Path(file_name).parent.is_dir():
        raise PathCoverError(f"{file_name}: its folder does not exist; create it first")


def curve_format_for(flags: Flags, curve: str) -> str:
    """Return the format that the curve's suffix names, or --to if the curve is the only output."""
    formats = (*TABLE_FORMATS, *PICTURE_FORMATS)
    if curve == "-" and flags.out is None:
        if flags.to not in formats:
            raise click.UsageError(
                f"--curve - takes the place of the result, but a curve cannot be written as "
                f"{flags.to}; give the result a file with -o"
            )
        return flags.to
    if flags.out is not None and realpath(curve) == realpath(flags.out):
        raise click.UsageError("--curve and -o name the same file; give each its own")
    return format_for(curve, formats)


def table_style_for(format: str, file_name: str | None) -> tables.TableStyle:
    """Return the style of table for an output format and the file that it goes to."""
    if format == "csv":
        return tables.CSV
    return tables.TSV_FILE if suffix_of(file_name or "") == "tsv" else tables.TEXT


@contextmanager
def _opened_for_writing(file_name: str | None) -> Iterator[Any]:
    """Open standard output, or a file that is compressed as its suffix says."""
    if file_name is None or file_name == "-":
        yield sys.stdout.buffer
        return
    module = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}.get(Path(file_name).suffix)
    with replacing(file_name) as stream:
        if module is None:
            yield stream
        elif module == "gzip":  # With no name or time in it, equal output gives equal bytes.
            with import_module(module).GzipFile("", "wb", fileobj=stream, mtime=0) as compressed:
                yield compressed
        else:
            with import_module(module).open(stream, "wb") as compressed:
                yield compressed
