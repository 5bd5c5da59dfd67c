"""Read Excel workbooks and Parquet files. Each is measured before it is unpacked."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from itertools import islice

import numpy as np

from mpc_fast.extras import import_extra
from mpc_fast.labels.remarks import Remarks, option
from mpc_fast.readers import limits
from mpc_fast.readers.formats.workbook_cells import Sheet, read_sheets
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.columns import Columns
from mpc_fast.tables.edges import read_table
from mpc_fast.tables.headers import header_rows
from mpc_fast.tables.roles import holds_graph
from mpc_fast.tables.types import SAMPLE_CELLS, SAMPLE_ROWS, Body, Options, RawTable, Roles, Row
from mpc_fast.tables.unread import Cell, ListedEdges, Unread, check_unread, check_unread_vertices
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.memory import check_fits


def read_parquet(source: Source, options: Options) -> list[GraphFile]:
    """Read a table by its column names."""
    return [GraphFile.of_table(read_table(source, parquet_columns(source), options))]


def parquet_columns(source: Source) -> Columns:
    """Return a Parquet file's columns, with the pandas index if it stores one."""
    parquet = import_extra("pyarrow.parquet", "parquet", "reading Parquet")
    stream = source.binary()
    with _reporting_damage(source):
        about = parquet.read_metadata(stream)
        groups = map(about.row_group, range(about.num_row_groups))
        chunks = [group.column(i) for group in groups for i in range(group.num_columns)]
        size = sum(max(chunk.total_uncompressed_size, 4 * chunk.num_values) for chunk in chunks)
        _check_unpacked(source, stream, size)
        paths = [about.schema.column(i).path for i in range(about.num_columns)]
        table = parquet.ParquetFile(stream, read_dictionary=paths).read()
        table.validate(full=True)
        return Columns.of_frame(table, as_text=True)


def read_workbook(source: Source, options: Options) -> list[GraphFile]:
    """Read each sheet whose header names a graph, or else the only sheet."""
    sheets = _sheets(source)
    chosen = [sheet for sheet in sheets if holds_graph(_first_rows(sheet), options)]
    if not chosen and len(sheets) != 1:
        reason = f"none of its {len(sheets)} sheets has a header such as task, depends on"
        raise source.error(reason, advice="add one, or name two columns with " + option("columns"))
    graphs = []
    for sheet in chosen or sheets:
        remarks = Remarks(f"{source.name}, sheet {sheet.title}" if sheets[1:] else source.name)
        graphs.append(graph := _read_sheet(remarks, sheet, options))
        graph.name = sheet.title if chosen[1:] else ""
        source.notes += [f"sheet {sheet.title}", *remarks.notes] if len(graphs) == 1 else []
        source.warnings += remarks.warnings
    others = [sheet for sheet in sheets if chosen and not any(sheet is each for each in chosen)]
    if others:
        source.notes.append(f"sheets left out: {', '.join(sheet.title for sheet in others)}")
    for sheet in others if options.columns is None else ():
        for graph in graphs:
            _check_other_sheet(source, sheet, graph)
    return graphs


def first_sheet(source: Source, is_header: Callable[[list[str]], object]) -> Source:
    """Return as tab-separated text the first sheet with a wanted header, or else the first one."""
    sheets = [sheet.rows for sheet in _sheets(source)] or [[]]
    wanted = (rows for rows in sheets if list(header_rows(list(enumerate(rows)), is_header)))
    rows = next(wanted, sheets[0])
    cells = ((cell.replace('"', '""').replace("\0", "") for cell in row) for row in rows)
    text = "".join('"' + '"\t"'.join(row) + '"\n' for row in cells)
    sheet = Source(io.BytesIO(text.encode(errors="replace")), source.name, "utf-8")
    sheet.suffix = ".tsv"
    return sheet


def _sheets(source: Source) -> list[Sheet]:
    stream = source.binary()
    with _reporting_damage(source):
        return read_sheets(stream, partial(_check_unpacked, source, stream))


def _first_rows(sheet: Sheet, count: int = SAMPLE_ROWS) -> list[Row]:
    """Return the first rows that are not blank, without the blank cells at their ends."""
    filled = ((line, row) for line, row in enumerate(sheet.rows, 1) if any(row))
    return [
        (line, row[: max(i for i, cell in enumerate(row) if cell) + 1])
        for line, row in islice(filled, count)
    ]


class SheetTable(RawTable):
    """The cells of one sheet. A cell without a value is refused only if its column is read."""

    def __init__(self, remarks: Remarks, sheet: Sheet) -> None:
        self.remarks, self.sheet = remarks, sheet

    def sample(self) -> list[Row]:
        return _first_rows(self.sheet)

    def body(self, roles: Roles) -> Body:
        for (row, column), reason in self.sheet.faults.items():
            if roles.start <= row + 1 < roles.end and column in roles.coded_columns:
                raise self.remarks.error(reason, row + 1)
        header, data = roles.header or [], self.sheet.rows[roles.start - 1 : roles.end - 1]
        row_on = {
            line: row
            for line, row in enumerate(data, roles.start)
            if any(row) and not (header and _repeats(header, row))
        }
        width = max(len(header), max(roles.columns) + 1, *map(len, row_on.values()))
        titles, lines = header + [""] * (width - len(header)), np.fromiter(row_on, np.int64)
        column_of = cache(lambda i: [row[i] if i < len(row) else "" for row in row_on.values()])
        return Columns(titles, column_of, as_text=True, lines=lines).body(roles)


def _read_sheet(remarks: Remarks, sheet: Sheet, options: Options) -> GraphFile:
    table = read_table(remarks, SheetTable(remarks, sheet), options)
    graph, roles = GraphFile.of_table(table), table.roles
    if sheet.has_groups and roles.ids and roles.outline is None:
        remarks.warn(
            "rows are grouped, but every row was read as a task; if some are summary rows, add "
            "the column Outline Level"
        )
    for row in sheet.banners:
        heading = "".join(sheet.rows[row])
        if row + 1 >= roles.start and graph.numbered.labels.find_one(heading) >= 0:
            reason = f"the merged cell {heading!r} was read as a vertex"
            remarks.warn(f"{reason}; delete its row if it is a heading", row + 1)
    return graph


def _repeats(header: list[str], row: list[str]) -> bool:
    """Tell whether a row is the header again, or the lower half of its merged cells."""
    return row[:1] in (header[:1], [""]) and (
        sum(map(bool, row)) > 1 and all(c in ("", t) for c, t in zip(row, header, strict=False))
    )


def _check_other_sheet(remarks: Remarks, sheet: Sheet, graph: GraphFile) -> None:
    """Object to a sheet that was not read, if it pairs up vertices or lists more of them."""
    rows, vertices = [row for _, row in _first_rows(sheet, SAMPLE_CELLS)], set(graph.vertices)
    owners = [next((i for i, cell in enumerate(row) if cell in vertices), None) for row in rows]
    unread = []
    for i in range(max(map(len, rows))):
        title, *below = ("".join(row[i : i + 1]) for row in rows)
        cells = [
            Cell(row[i], (row[owner],))
            for row, owner in zip(rows, owners, strict=True)
            if owner is not None and owner < i < len(row) and row[i]
        ]
        unread.append(Unread(f"column {i + 1} of sheet {sheet.title}", title, cells))
        check_unread_vertices(remarks, graph.numbered.labels, unread[-1].place, below)
    advice = "give that sheet a header such as source, target, or move its rows"
    check_unread(remarks, ListedEdges.of(graph.numbered), unread, advice, allow_copies=True)


def _check_unpacked(source: Source, stream: io.BytesIO, size: int) -> None:
    limits.check_unpacked(source.name, size, len(stream.getbuffer()))
    check_fits(4 * size, f"{source.name} unpacks to {size:,} bytes", "split it")


@contextmanager
def _reporting_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except (PathCoverError, MemoryError):
        raise
    except Exception as error:  # The libraries report damage with almost any type of error.
        reason = f"not a sound {source.title} file ({str(error)[:200]}); save it again"
        raise source.error(reason) from None
