"""Edge lists: one edge a row, with any delimiter; or one path a row."""

import re
import unicodedata
from itertools import pairwise

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.readers import limits
from mpc_fast.readers.fields import Fields
from mpc_fast.readers.graph_file import EdgeRows, GraphFile, Options
from mpc_fast.readers.layout import DELIMITERS, Layout, find_layout
from mpc_fast.readers.names import Collector, Names, numbers_as_text
from mpc_fast.readers.rows import ARROWS, SPACES, Row, Splitter
from mpc_fast.readers.source import Block, Source, plain_line_ends

PATH_COLUMNS = ["path", "position", "vertex"]  # How a cover is written as CSV.


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read a table of edges."""
    _check_directed(source)
    if source.head.partition("\n")[0] == ",".join(PATH_COLUMNS) and options == Options():
        return [_read_positions(source)]
    layout = find_layout(source, options)
    table = Table(source, layout, is_paths=options.format == "paths")
    table.read()
    is_told = options.format == "counted"
    could_be = is_told or (options == Options() and table.may_be_counted())
    if could_be and (graph := _as_counted(source, table.collector.by_value(), is_told)):
        return [graph]
    table.describe()
    graph = table.collector.graph()
    _doubt_labels(source, table.collector.names)
    if not graph.numbered.graph.m and (graph.vertices or not layout.header):
        source.doubt("it holds no edges; check the file, or choose its format with --from")
    return [graph]


class Table:
    """Reads the rows that a layout describes: blocks of integers at once, others one by one."""

    def __init__(self, source: Source, layout: Layout, *, is_paths: bool = False) -> None:
        self.source, self.layout = source, layout
        self.is_paths = is_paths or layout.delimiter == ARROWS
        self.collector = Collector(source.name)
        self.splitter = Splitter(source, layout.delimiter, layout.is_comment)
        self.line_with: dict[int, int] = {}  # For each number of cells, the first line with it.
        self.lone: Row | None = None  # The first lone name that may be a badly split edge.
        self.header_again = 0  # The last line that repeats the header.

    def read(self) -> None:
        """Collect all the edges."""
        for block in self.source.blocks(keep_returns=True):
            for part in self._cut_after_preamble(block):
                if not self._add_integers(part):
                    for row in self.splitter.rows(part):
                        if row[0] >= self.layout.start:
                            self._add_row(*row)
        self.splitter.finish()
        self.collector.flush()
        if self.header_again:
            self._settle_repeated_header()

    def may_be_counted(self) -> bool:
        """Tell whether the rows are bare pairs of integers, within what the first one promises."""
        layout = self.layout
        is_bare = layout.delimiter in " \t" and not layout.header and set(self.line_with) == {2}
        if not is_bare or self.collector.names.texts or self.splitter.comments:
            return False
        first, *later = self.collector.pairs
        fits = first[1] >= self.collector.count - 1
        return bool(fits and all(part.max(initial=0) <= first[0] for part in later))

    def describe(self) -> None:
        """Say how the rows were read, and warn of those that did not fit."""
        source, layout, widths = self.source, self.layout, sorted(self.line_with)
        source.notes.insert(0, f"split at {DELIMITERS.get(layout.delimiter, layout.delimiter)}")
        if layout.header and max(layout.tail, layout.head) < len(layout.header):
            source.notes.append(f"{layout.header[layout.tail]} -> {layout.header[layout.head]}")
        elif widths[-1:] > [2]:
            source.notes.append(f"column {layout.tail + 1} -> column {layout.head + 1}")
        if widths[-1:] > [2]:
            source.notes.append("--columns picks others")
        if self.splitter.comments:
            source.notes.append(f"comment lines: {self.splitter.comments:,}")
        usual = (
            len(layout.header) if layout.header else min((w for w in widths if w > 1), default=2)
        )
        if widths[-1:] > [usual]:
            source.doubt(
                f"this row has {widths[-1]} cells where others have {usual}, and only two were "
                f"read; quote labels that hold the delimiter, or choose --from paths or gra",
                self.line_with[widths[-1]],
            )
        if self.lone:
            line, (name, *_) = self.lone
            source.doubt(f"{name!r} was read as one vertex; --from chooses the delimiter", line)

    def _cut_after_preamble(self, block: Block) -> list[Block]:
        """Part the header and comments from the rest, which may then be read at once."""
        end = block.data.find(b"\n", 4096) + 1
        if block.line > 1 or not 0 < end < len(block.data):
            return [block]
        lines = plain_line_ends(block.data[:end]).count(b"\n")
        return [Block(1, block.data[:end]), Block(1 + lines, block.data[end:])]

    def _add_integers(self, block: Block) -> bool:
        layout = self.layout
        if self.is_paths or self.splitter.open_line or block.line < layout.start:
            return False
        if not block.data.isascii() or any(mark in block.data for mark in (b'"', b"#", b"%", b"{")):
            return False
        delimiter = None if layout.delimiter == SPACES else layout.delimiter.encode()
        fields = Fields(plain_line_ends(block.data), delimiter)
        width = int(fields.count[0])
        if width <= max(layout.tail, layout.head) or (fields.count != width).any():
            return False
        places: Array | slice = slice(None)
        if (layout.tail, layout.head, width) != (0, 1, 2):
            places = np.column_stack(
                [fields.first + layout.tail, fields.first + layout.head]
            ).ravel()
        if (keys := fields.integers(places)) is None:
            return False
        self.collector.add_keys(keys, np.arange(block.line, block.line + len(fields.count)))
        if layout.delimiter == SPACES or width == 2:  # Elsewhere the last cells may be empty.
            self.line_with.setdefault(width, block.line)
        return True

    def _add_row(self, line: int, cells: list[str]) -> None:
        if self.is_paths:
            self._add_path(line, cells)
            return
        if cells == self.layout.header:
            self.header_again = line
            return
        if len(cells) > 2 or cells[-1] == "#":
            cells = self._without_remarks(cells)
        self.line_with.setdefault(len(cells), line)
        self._add_ends(line, cells)

    def _add_ends(self, line: int, cells: list[str]) -> None:
        layout = self.layout
        tail = cells[layout.tail] if layout.tail < len(cells) else ""
        head = cells[layout.head] if layout.head < len(cells) else ""
        if tail and head:
            self.collector.edge(tail, head, line)
        elif name := tail or head:
            self._add_lone(line, name, len(cells) == 1)

    def _settle_repeated_header(self) -> None:
        """Files were joined, each with its header; unless its two words name vertices too."""
        line, words = self.header_again, self.layout.header or []
        if len(words) == 2 and any(word in self.collector.names for word in words):
            self._add_ends(line, words)
            self.source.doubt("read as an edge; if it repeats the header, remove it", line)
        else:
            self.source.notes.append(f"header again on line {line}")

    def _add_path(self, line: int, cells: list[str]) -> None:
        if not all(cells) and self.layout.delimiter == ARROWS:
            raise self.source.error("an arrow lacks a vertex at one end; add it", line)
        cells = list(filter(None, cells))
        if len(cells) == 1:
            self._add_lone(line, cells[0], self.layout.delimiter == ARROWS)
        for tail, head in pairwise(cells):
            self.collector.edge(tail, head, line)

    def _add_lone(self, line: int, name: str, is_suspect: bool) -> None:
        self.collector.vertex(name)
        if is_suspect and not self.lone and re.search(r"[\s,;|]|->", name):
            self.lone = (line, [name])

    def _without_remarks(self, cells: list[str]) -> list[str]:
        """Drop empty cells at the end; between spaces, a remark or attribute dictionary too."""
        end = len(cells)
        if self.layout.delimiter == SPACES:
            marks = (
                i for i, cell in enumerate(cells) if cell == "#" or (i > 1 and cell[:1] in "#{")
            )
            end = next(marks, end)
        while end and not cells[end - 1]:
            end -= 1
        return cells[:end]


def _as_counted(source: Source, rows: EdgeRows, is_certain: bool) -> GraphFile | None:
    """Read a first row `n m` as the counts, if the m rows after it bear that out."""
    if not len(rows.tails) or not rows.lines[0] or min(rows.tails[0], rows.heads[0]) < 0:
        raise source.error("it does not start with its counts, as `n m`; try --from edges")
    n, m, line = int(rows.tails[0]), int(rows.heads[0]), rows.lines[0]
    tails, heads, lines = (column[1:] for column in rows)
    first = int(min(tails.min(initial=1), heads.min(initial=1)) > 0)
    is_outside = (np.minimum(tails, heads) < 0) | (np.maximum(tails, heads) >= n + first)
    if m == len(tails) and lines.all() and not is_outside.any():
        if first == 0 and not is_certain:  # A plain list numbered from 0 may fit by chance.
            reason = "read as an edge; --from counted reads it as the counts of vertices and edges"
            source.doubt(reason, line)
            return None
        limits.check_size(f"{source.name}:{line}", n, m)
        source.title = "counted edge list"
        source.notes.append(f"line {line} is the counts; --from edges reads it as an edge")
        return GraphFile.of(
            numbers_as_text(first, n), EdgeRows(tails - first, heads - first, lines)
        )
    if is_certain:
        limits.check_size(f"{source.name}:{line}", n, m)
        if m != len(tails):
            raise source.error(f"{m:,} edges are promised, but {len(tails):,} follow", line)
        reason = f"an edge must be two numbers from {first} to {n + first - 1}"
        raise source.error(reason, lines[is_outside.argmax()] or None)
    if m > len(tails) > 1 and not is_outside.any() and n not in tails:
        source.doubt(
            f"read as an edge; if it is the counts of vertices and edges, the file ends after "
            f"{len(tails):,} of {m:,} edges (--from edges says that it is not)",
            line,
        )
    return None


def _read_positions(source: Source) -> GraphFile:
    """Read the graph that a cover's CSV rows trace out."""
    collector, splitter = Collector(source.name), Splitter(source, ",", lambda _: False)
    before = PATH_COLUMNS
    for block in source.blocks(keep_returns=True):
        for line, cells in splitter.rows(block):
            if len(cells) != 3:
                raise source.error("a row must hold a path, a position and a vertex", line)
            if line > 1 and cells[0] == before[0]:
                collector.edge(before[2], cells[2], line)
            elif line > 1:
                collector.vertex(cells[2])
            before = cells
    splitter.finish()
    source.notes.append("consecutive vertices of a path are an edge")
    return collector.graph()


def _check_directed(source: Source) -> None:
    """KONECT and SNAP files say in their first comment that they are undirected."""
    if re.match(r"%\s*(sym|bip)\s+\w*(weighted|positive|signed)|#\s*Undirected graph", source.head):
        reason = "the graph is undirected; remove this line to read each row as tail and head"
        raise source.error(reason, 1)


def _doubt_labels(source: Source, names: Names) -> None:
    """Warn of a label that is a list of other labels, or that only looks like another."""
    first_like: dict[str, str] = {}
    for label in names.texts:
        plain = " ".join(unicodedata.normalize("NFKC", label).replace("\u200b", "").split())
        twin = first_like.setdefault(plain.casefold().rstrip(".") if plain[3:] else plain, label)
        if twin != label:
            source.doubt(f"{twin!a} and {label!a} look alike, but were read as two vertices")
            return
        is_list = "," in label or ";" in label
        if is_list and any(part.strip() in names for part in re.split("[,;]", label)):
            source.doubt(f"{label!r} was read as one vertex; if it is a list, give each its row")
            return
