"""Read delimited text, in which each row is an edge, a task or a path."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array, index_type
from mpc_fast.labels import Labels
from mpc_fast.readers.formats import lists
from mpc_fast.readers.formats.counted import as_counted
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.readers.named_columns import TextColumns
from mpc_fast.readers.tables import graph_of, proofread_labels
from mpc_fast.readers.text.fields import ARROWS, SPACES, Dialect, Fields, split
from mpc_fast.readers.text.layout import DELIMITERS, drop_remarks, sample
from mpc_fast.readers.text.names import BLANK, Names
from mpc_fast.readers.text.source import Block, Source
from mpc_fast.tables import plausibility
from mpc_fast.tables.edges import edges_of
from mpc_fast.tables.headers import FOOTER, columns_called
from mpc_fast.tables.roles import find_roles
from mpc_fast.tables.types import (
    SAMPLE_CELLS,
    SAMPLE_ROWS,
    Coded,
    Options,
    Roles,
    Row,
    Samples,
)
from mpc_fast.tables.values import Categories

PATH_COLUMNS = ["path", "position", "vertex"]  # The header of a cover that is written as CSV.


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
    if rows and rows[0] in ((1, PATH_COLUMNS), (1, [*PATH_COLUMNS, "edge"])) and has_no_options:
        return [_read_cover(source, dialect, len(rows[0][1]))]

    roles = find_roles(source, rows, options)
    roles.start = max(roles.start, start)
    rows = [row for row in rows if row[0] < roles.end]
    needs_plausibility_check = options.format in (None, "csv", "tsv") and options.columns is None
    if needs_plausibility_check and options.format is None:
        plausibility.check_cells(source, rows, roles)
    table = KeyedTable(roles, roles.coded_columns)
    has_further_columns = any(cells[2:] for _, cells in rows)
    keep_text = options.needs_attributes or (options.keep_attributes and has_further_columns)
    table.read(source, dialect, keep_text=keep_text)
    is_counted = options.format == "counted"
    should_try_counted = is_counted or (
        has_no_options and not roles.header and table.may_be_counted(dialect)
    )
    if should_try_counted and (graph := as_counted(source, table.by_value(), is_counted)):
        return [graph]
    if needs_plausibility_check and not table.ends_in_list:
        odd_rows = [row for row in table.first_row_of_width.values() if row not in rows]
        plausibility.check_widths(source, rows + odd_rows, roles, dialect.delimiter == SPACES)
    coded = table.coded(source)
    edges = edges_of(source, roles, coded, table.samples, options)
    text = TextColumns(roles.header or [], table.blocks, dialect, coded.lines)
    relations = table.relations(source)

    def values_of(column: int) -> Any:
        return relations if column == roles.relation else text.values(column)

    width = max([len(roles.header or []), *table.first_row_of_width])
    graph = graph_of(edges, roles, width, values_of)
    if not keep_text:  # Of the further columns, only the edges' types were kept.
        attributes, graph.vertex_attributes, graph.edge_attributes = graph.edge_attributes, None, {}
        if attributes and roles.relation is not None:
            title = roles.title(roles.relation) if roles.header else "relation"
            graph.edge_attributes = {title: attributes[str(roles.relation + 1)]}
    _describe(source, table, roles, graph)
    return [graph]


@dataclass
class KeyedTable:
    """Some columns of a whole file, with each label replaced by its key (see `Names`).

    `keys`, `lines` and `relation_keys` have one array for each block of the file.
    """

    roles: Roles
    columns: list[int]
    names: Names = field(default_factory=Names)
    keys: list[Array] = field(default_factory=list)
    lines: list[Array] = field(default_factory=list)
    relation_names: Names = field(default_factory=Names)
    relation_keys: list[Array] = field(default_factory=list)
    samples: Samples = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)  # The text, if it was to be kept.
    first_row_of_width: dict[int, Row] = field(default_factory=dict)  # By its number of cells.
    header_keys: Array | None = None
    comments: int = 0

    @property
    def ends_in_list(self) -> bool:
        """Whether the last column lists tasks. Such a list needs no quotes around it."""
        return len(self.roles.header or []) - 1 in self.roles.before + self.roles.after

    def read(self, source: Source, dialect: Dialect, *, keep_text: bool = False) -> None:
        """Read the rows from `roles.start` to `roles.end`."""
        roles, last = self.roles, len(self.roles.header or []) - 1
        self.keys, self.lines = (
            [np.zeros((0, len(self.columns)), np.int32)],
            [np.zeros(0, np.int32)],
        )
        for fields in split(source, dialect):
            if keep_text:
                self.blocks.append(fields.block)
            drop_remarks(fields)
            if roles.header and len(above := np.flatnonzero(fields.lines < roles.start)):
                self.header_keys = self.names.keys(fields, fields.cells(self.columns)[above[-1]])
            fields.keep_rows((fields.lines >= roles.start) & (fields.lines < roles.end))
            if self.ends_in_list:
                wide = np.flatnonzero(fields.count > last + 1)
                ends = fields.ends[fields.first[wide] + fields.count[wide] - 1]
                fields.ends[fields.first[wide] + last] = ends
            self._add(fields)

    def _add(self, fields: Fields) -> None:
        self.keys.append(self.names.keys(fields, fields.cells(self.columns)))
        self.lines.append(fields.lines.astype(index_type(int(fields.lines.max(initial=0)))))
        if self.roles.relation is not None:
            cells = fields.cells([self.roles.relation]).ravel()
            self.relation_keys.append(self.relation_names.keys(fields, cells))
        self.comments += fields.comments
        widths = np.flatnonzero(np.bincount(fields.count)).tolist()
        for width in set(widths) - set(self.first_row_of_width):
            (self.first_row_of_width[width],) = fields.rows(
                np.flatnonzero(fields.count == width)[:1]
            )
        widest = len(self.roles.header or []) if self.ends_in_list else max(widths, default=0)
        for column in self.roles.sampled_columns(widest):
            if (wanted := SAMPLE_CELLS - len(self.samples.setdefault(column, {}))) > 0:
                cells = fields.cells([column]).ravel()
                rows = np.flatnonzero(fields.ends[cells] > fields.starts[cells])[:wanted]
                texts = fields.texts(cells[rows])
                self.samples[column].update(zip(fields.lines[rows].tolist(), texts, strict=True))

    def may_be_counted(self, dialect: Dialect) -> bool:
        """Tell whether the rows are bare pairs of integers, and the first could be "n m"."""
        is_bare = dialect.delimiter in " \t" and set(self.first_row_of_width) == {2}
        if not is_bare or self.comments or min(part.min(initial=0) for part in self.keys) < 0:
            return False
        first, *later = (part for part in self.keys if len(part))
        fits = first[0, 1] >= sum(map(len, self.keys)) - 1
        return bool(fits and all(part.max() <= first[0, 0] for part in later))

    def by_value(self) -> EdgeRows:
        """Return the keys themselves, for a format whose vertices are numbers."""
        keys = np.concatenate(self.keys)
        return EdgeRows(keys[:, 0], keys[:, 1], np.concatenate(self.lines))

    def coded(self, source: Source) -> Coded:
        """Number the labels. This empties `keys`."""
        if self.header_keys is not None:
            self._drop_repeated_header(source, self.header_keys)
        labels, codes = self.names.numbered(source.name, self.keys, 0)
        return Coded(labels, codes, np.concatenate(self.lines))

    def relations(self, source: Source) -> Categories | None:
        """Return the type of each row's edge, if a column gives it."""
        if not self.relation_keys:
            return None
        types, codes = self.relation_names.numbered(source.name, self.relation_keys)
        return Categories(types.tolist(), codes)

    def _drop_repeated_header(self, source: Source, header: Array) -> None:
        """Drop the headers of files that were joined, unless their words name vertices too."""
        if not any((part[:, 0] == header[0]).any() for part in self.keys):
            return
        keys, lines = np.concatenate(self.keys), np.concatenate(self.lines)
        if not (is_repeat := (keys == header).all(axis=1)).any():
            return
        line = lines[is_repeat][-1]
        words_are_vertices = np.isin(keys[~is_repeat], header[header != BLANK]).any()
        if len(self.roles.header or []) == 2 and words_are_vertices:
            source.warn("read as an edge; if it repeats the header, remove it", line)
            return
        source.notes.append(f"header again on line {line}")
        self.keys, self.lines = [keys[~is_repeat]], [lines[~is_repeat]]
        if self.relation_keys:
            self.relation_keys = [np.concatenate(self.relation_keys)[~is_repeat]]


def _describe(source: Source, table: KeyedTable, roles: Roles, graph: GraphFile) -> None:
    """Note how the rows were read, and warn of those that did not fit."""
    widest = max(table.first_row_of_width, default=0)
    if widest > 2:
        source.notes.append("--columns picks others")
    elif not roles.header and source.notes[-1] == "column 1 -> column 2":
        source.notes.pop()
    if table.comments:
        source.notes.append(f"comment lines: {table.comments:,}")
    if roles.header and widest > len(roles.header) and not table.ends_in_list:
        reason = f"this row has {widest} cells, but the header has {len(roles.header)}"
        line = table.first_row_of_width[widest][0]
        source.warn(f"{reason}; quote labels that hold the delimiter", line)
    line, (only_cell, *_) = table.first_row_of_width.get(1, (0, [""]))
    is_footer = roles.header and FOOTER.fullmatch(only_cell)
    if not roles.ids and not is_footer and re.search(r"[\s,;|]|->", only_cell):
        source.warn(f"{only_cell!r} was read as one vertex; --from chooses the delimiter", line)
    if roles.ids and roles.outline is None:
        _check_indentation(source, roles)
    proofread_labels(source, graph.numbered.labels, are_lists_split=bool(roles.ids))
    if not graph.numbered.graph.m and not roles.ids and (graph.vertices or not roles.header):
        source.warn("it holds no edges; check the file, or choose its format with --from")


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


def _read_cover(source: Source, dialect: Dialect, width: int) -> GraphFile:
    """Read a cover that was written as CSV. Its graph is the edges that its paths use."""
    table = KeyedTable(Roles(start=2), [0, 2])
    table.read(source, dialect._replace(comments=""))
    for count, (line, _) in table.first_row_of_width.items():
        if not 3 <= count <= width:
            raise source.error("a row must hold a path, a position and a vertex", line)
    paths, keys, lines = table.by_value()
    labels, vertices = table.names.numbered(source.name, [keys])
    steps = np.flatnonzero(paths[1:] == paths[:-1])
    source.notes.append("consecutive vertices of a path are an edge")
    rows = EdgeRows(vertices[steps], vertices[steps + 1], lines[steps + 1])
    return GraphFile.of(Labels(labels), rows)


def _check_directed(source: Source) -> None:
    """Refuse a KONECT or SNAP file whose first comment says that it is undirected."""
    if re.match(r"%\s*(sym|bip)\s+\w*(weighted|positive|signed)|#\s*Undirected graph", source.head):
        reason = "the graph is undirected; remove this line to read each row as tail and head"
        raise source.error(reason, 1)
