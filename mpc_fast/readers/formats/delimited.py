"""Read delimited text, in which each row is an edge, a task or a path.

A counted edge list starts with `n m`, its numbers of vertices and edges.
"""

import re
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array, index_type
from mpc_fast.labels import Labels
from mpc_fast.labels.remarks import option
from mpc_fast.readers import limits
from mpc_fast.readers.formats import lists
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.readers.named_columns import TextColumns
from mpc_fast.readers.text.fields import ARROWS, Dialect, Fields, split
from mpc_fast.readers.text.layout import DELIMITERS, drop_remarks, sample
from mpc_fast.readers.text.names import BLANK, Names, numbers_as_text
from mpc_fast.readers.text.source import Block, Source
from mpc_fast.tables import plausibility
from mpc_fast.tables.edges import read_table
from mpc_fast.tables.headers import FOOTER, columns_called
from mpc_fast.tables.roles import find_roles
from mpc_fast.tables.types import (
    SAMPLE_CELLS,
    SAMPLE_ROWS,
    Body,
    Coded,
    Options,
    RawTable,
    Roles,
    Row,
    Samples,
)
from mpc_fast.tables.values import Categories

PATH_COLUMNS = ["path", "position", "vertex"]  # The header of a cover that is written as CSV.
_AS_EDGES = option("format", "edges")


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read a table."""
    _check_directed(source)
    dialect, rows, start = sample(source, options.format)
    has_no_options = (options.format, options.columns, options.header) == (None, None, None)
    source.notes.append(f"split at {DELIMITERS.get(dialect.delimiter, dialect.delimiter)}")
    if dialect.delimiter == ARROWS or options.format == "paths":
        if options.names or options.edge_names:
            raise source.error("it has no columns to take names from")
        if has_no_options:
            plausibility.check_cells(source, rows, Roles(is_guess=True))
        start = rows[0][0] + 1 if options.header and rows else start
        return [lists.read_paths(source, dialect, start, is_guess=options.format is None)]
    if rows and rows[0][0] == 1 and _is_header_of_cover(rows[0][1]) and has_no_options:
        return [_read_cover(source, dialect, len(rows[0][1]))]

    has_further_columns = any(cells[2:] for _, cells in rows)
    keep_text = options.needs_attributes or (options.keep_attributes and has_further_columns)
    table, roles = DelimitedTable(source, dialect, rows, start, keep_text=keep_text), None
    is_counted = options.format == "counted"
    if is_counted or (has_no_options and rows and all(map(str.isdecimal, rows[0][1]))):
        table.read(roles := find_roles(source, rows, options))
        should_try = is_counted or (not roles.header and table.may_be_counted())
        if should_try and (graph := _as_counted(source, table.by_value(), is_counted)):
            return [graph]
    found = read_table(source, table, options, roles)
    graph, roles = GraphFile.of_table(found), found.roles
    if not keep_text:  # Of the further columns, only the edges' types were kept.
        graph.vertex_attributes, graph.edge_attributes = None, {}
        if roles.relation is not None and table.first_row_of_width:
            title = roles.title(roles.relation) if roles.header else "relation"
            graph.edge_attributes = {title: found.edge_attributes[str(roles.relation + 1)]}
    _describe(source, table, roles, graph)
    return [graph]


class DelimitedTable(RawTable):
    """Some columns of a whole file, with each label replaced by its key (see `Names`).

    `rows` are the file's first rows, and none is before line `start`. `keys`, `lines` and
    `relation_keys` have one array for each block of the file.
    """

    def __init__(
        self, source: Source, dialect: Dialect, rows: list[Row], start: int, *, keep_text: bool
    ) -> None:
        self.source, self.dialect, self.delimiter = source, dialect, dialect.delimiter
        self.rows, self.start, self.keep_text = rows, start, keep_text
        self.names, self.relation_names, self.comments = Names(), Names(), 0
        self.keys: list[Array] = []
        self.lines: list[Array] = []
        self.relation_keys: list[Array] = []
        self.samples: Samples = {}
        self.blocks: list[Block] = []
        self.first_row_of_width: dict[int, Row] = {}  # By its number of cells.
        self.header_keys: Array | None = None

    def sample(self) -> list[Row]:
        return self.rows

    def body(self, roles: Roles) -> Body:
        if not self.lines:
            self.read(roles)
        if self.header_keys is not None:
            self._drop_repeated_header(self.header_keys, len(roles.header or []))
        name, lines, types = self.source.name, np.concatenate(self.lines), None
        coded = Coded(*self.names.numbered(name, self.keys, 0), lines)
        if self.relation_keys:
            values, codes = self.relation_names.numbered(name, self.relation_keys)
            types = Categories(values.tolist(), codes)
        text = TextColumns(roles.header or [], self.blocks, self.dialect, lines)

        def values_of(column: int) -> Any:
            return types if column == roles.relation else text.values(column)

        width = max([len(roles.header or []), *self.first_row_of_width])
        return Body(coded, self.samples, width, values_of, list(self.first_row_of_width.values()))

    def read(self, roles: Roles) -> None:
        """Find the keys of the rows from `roles.start` to `roles.end`."""
        columns, last = roles.coded_columns, len(roles.header or []) - 1
        self.keys, self.lines = [np.zeros((0, len(columns)), np.int32)], [np.zeros(0, np.int32)]
        start = max(roles.start, self.start)
        for fields in split(self.source, self.dialect):
            if self.keep_text or roles.lags or roles.link_types:
                self.blocks.append(fields.block)
            drop_remarks(fields)
            if roles.header and len(above := np.flatnonzero(fields.lines < start)):
                self.header_keys = self.names.keys(fields, fields.cells(columns)[above[-1]])
            fields.keep_rows((fields.lines >= start) & (fields.lines < roles.end))
            if roles.ends_in_list:
                wide = np.flatnonzero(fields.count > last + 1)
                ends = fields.ends[fields.first[wide] + fields.count[wide] - 1]
                fields.ends[fields.first[wide] + last] = ends
            self._add(fields, roles)

    def _add(self, fields: Fields, roles: Roles) -> None:
        self.keys.append(self.names.keys(fields, fields.cells(roles.coded_columns)))
        self.lines.append(fields.lines.astype(index_type(int(fields.lines.max(initial=0)))))
        if roles.relation is not None:
            cells = fields.cells([roles.relation]).ravel()
            self.relation_keys.append(self.relation_names.keys(fields, cells))
        self.comments += fields.comments
        widths = np.flatnonzero(np.bincount(fields.count)).tolist()
        for width in set(widths) - set(self.first_row_of_width):
            first = np.flatnonzero(fields.count == width)[:1]
            self.first_row_of_width[width] = fields.rows(first)[0]
        widest = len(roles.header or []) if roles.ends_in_list else max(widths, default=0)
        for column in roles.sampled_columns(widest):
            if (wanted := SAMPLE_CELLS - len(self.samples.setdefault(column, {}))) > 0:
                cells = fields.cells([column]).ravel()
                rows = np.flatnonzero(fields.ends[cells] > fields.starts[cells])[:wanted]
                texts = fields.texts(cells[rows])
                self.samples[column].update(zip(fields.lines[rows].tolist(), texts, strict=True))

    def may_be_counted(self) -> bool:
        """Tell whether the rows are bare pairs of integers, and the first could be "n m"."""
        is_bare = self.delimiter in " \t" and set(self.first_row_of_width) == {2}
        if not is_bare or self.comments or min(part.min(initial=0) for part in self.keys) < 0:
            return False
        first, *later = (part for part in self.keys if len(part))
        fits = first[0, 1] >= sum(map(len, self.keys)) - 1
        return bool(fits and all(part.max() <= first[0, 0] for part in later))

    def by_value(self) -> EdgeRows:
        """Return the keys themselves, for a format whose vertices are numbers."""
        keys = np.concatenate(self.keys)
        return EdgeRows(keys[:, 0], keys[:, 1], np.concatenate(self.lines))

    def _drop_repeated_header(self, header: Array, width: int) -> None:
        """Drop the headers of files that were joined, unless their words name vertices too."""
        if not any((part[:, 0] == header[0]).any() for part in self.keys):
            return
        keys, lines = np.concatenate(self.keys), np.concatenate(self.lines)
        if not (is_repeat := (keys == header).all(axis=1)).any():
            return
        line = lines[is_repeat][-1]
        words_are_vertices = np.isin(keys[~is_repeat], header[header != BLANK]).any()
        if width == 2 and words_are_vertices:
            self.source.warn("read as an edge; if it repeats the header, remove it", line)
            return
        self.source.notes.append(f"header again on line {line}")
        self.keys, self.lines = [keys[~is_repeat]], [lines[~is_repeat]]
        if self.relation_keys:
            self.relation_keys = [np.concatenate(self.relation_keys)[~is_repeat]]


def _describe(source: Source, table: DelimitedTable, roles: Roles, graph: GraphFile) -> None:
    """Note how the rows were read, and warn of those that did not fit."""
    widest = max(table.first_row_of_width, default=0)
    if widest > 2:
        source.note("", option("columns") + " picks others")
    if table.comments:
        source.notes.append(f"comment lines: {table.comments:,}")
    if roles.header and widest > len(roles.header) and not roles.ends_in_list:
        reason = f"this row has {widest} cells, but the header has {len(roles.header)}"
        line = table.first_row_of_width[widest][0]
        source.warn(f"{reason}; quote labels that hold the delimiter", line)
    line, (only_cell, *_) = table.first_row_of_width.get(1, (0, [""]))
    is_footer = roles.header and FOOTER.fullmatch(only_cell)
    if not roles.ids and not is_footer and re.search(r"[\s,;|]|->", only_cell):
        lists.warn_of_unsplit_row(source, only_cell, line)
    if roles.ids and roles.outline is None:
        _check_indentation(source, roles)
    if not graph.numbered.graph.m and not roles.header and source.is_first("no edges"):
        advice = "check the file, or choose its format with " + option("format")
        source.warn("it holds no edges", advice=advice)


def _check_indentation(source: Source, roles: Roles) -> None:
    """Warn of a plan whose names are indented, which is how a pasted plan shows its outline."""
    lines = source.head.split("\n", SAMPLE_ROWS)[roles.start - 1 : SAMPLE_ROWS]
    cells = (re.split(r"[\t,;]", line) for line in lines if "|" not in line)
    for column in columns_called("name|task|activity", roles.header or [])[:1]:
        names = [
            row[column].lstrip('"') for row in cells if "".join(row[column : column + 1]).strip()
        ]
        indents = [len(name) - len(name.lstrip(" ")) for name in names]
        is_right_aligned = len(set(map(len, names))) == 1
        if indents and max(indents) - indents[0] > 1 and not is_right_aligned:
            source.warn(
                f"{names[indents.index(max(indents))].strip()!r} is indented, but every row was "
                f"read as a task; if some are summary rows, add the column Outline Level"
            )


def _is_header_of_cover(cells: list[str]) -> bool:
    return cells[:3] == PATH_COLUMNS and set(cells[3:]) <= {"edge", "weight", "count"}


def _read_cover(source: Source, dialect: Dialect, width: int) -> GraphFile:
    """Read a cover that was written as CSV. Its graph is the edges that its paths use."""
    table = DelimitedTable(source, dialect._replace(comments=""), [], 2, keep_text=False)
    table.read(Roles(tail=0, head=2))
    for count, (line, _) in table.first_row_of_width.items():
        if not 3 <= count <= width:
            raise source.error("a row must hold a path, a position and a vertex", line)
    paths, keys, lines = table.by_value()
    labels, vertices = table.names.numbered(source.name, [keys])
    steps = np.flatnonzero(paths[1:] == paths[:-1])
    source.notes.append("consecutive vertices of a path are an edge")
    rows = EdgeRows(vertices[steps], vertices[steps + 1], lines[steps + 1])
    return GraphFile.of(Labels(labels), rows)


def _as_counted(source: Source, rows: EdgeRows, is_certain: bool) -> GraphFile | None:
    """Read a first row `n m` as the counts, if exactly m edges among n vertices follow it.

    Otherwise return None, or raise an error if the user chose this format (`is_certain`).
    """
    if not len(rows.tails) or min(rows.tails[0], rows.heads[0]) < 0:
        raise source.error("it does not start with its counts, as `n m`", advice="try " + _AS_EDGES)
    n, m, line = int(rows.tails[0]), int(rows.heads[0]), rows.lines[0]
    tails, heads, lines = (column[1:] for column in rows)
    # Vertices are numbered from 1, unless a 0 occurs.
    first = int(min(tails.min(initial=1), heads.min(initial=1)) > 0)
    is_outside = (np.minimum(tails, heads) < 0) | (np.maximum(tails, heads) >= n + first)
    if m == len(tails) and not is_outside.any():
        if first == 0 and not is_certain:  # A plain list numbered from 0 may fit by chance.
            advice = option("format", "counted") + " reads it as the counts of vertices and edges"
            source.warn("read as an edge", line, advice)
            return None
        limits.check_size(f"{source.name}:{line}", n, m)
        source.title = "counted edge list"
        source.note(f"line {line} is the counts", _AS_EDGES + " reads it as an edge")
        edges = EdgeRows(tails - first, heads - first, lines)
        return GraphFile.of(numbers_as_text(first, n), edges)
    if is_certain:
        limits.check_size(f"{source.name}:{line}", n, m)
        if m != len(tails):
            raise source.error(f"{m:,} edges are promised, but {len(tails):,} follow", line)
        reason = f"an edge must be two numbers from {first} to {n + first - 1}"
        raise source.error(reason, lines[is_outside.argmax()] or None)
    if m > len(tails) > 1 and not is_outside.any() and n not in tails:
        doubt = "read as an edge; if it is the counts of vertices and edges, the file ends after"
        reason = f"{doubt} {len(tails):,} of {m:,} edges"
        source.warn(reason, line, _AS_EDGES + " says that it is not")
    return None


def _check_directed(source: Source) -> None:
    """Refuse a KONECT or SNAP file whose first comment says that it is undirected."""
    if re.match(r"%\s*(sym|bip)\s+\w*(weighted|positive|signed)|#\s*Undirected graph", source.head):
        reason = "the graph is undirected; remove this line to read each row as tail and head"
        raise source.error(reason, 1)
