"""The files that go with a graph: pairs of vertices to ask about, and subpaths."""

from mpc_fast.readers.formats.gaf import is_gaf, read_alignment_paths
from mpc_fast.readers.formats.gfa import steps_of
from mpc_fast.readers.named_columns import unpacked_table
from mpc_fast.readers.registry import detect_binary
from mpc_fast.readers.text.fields import split
from mpc_fast.readers.text.layout import drop_remarks, sample
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.headers import ends_named
from mpc_fast.tables.types import Row


def read_pairs(source: Source) -> list[Row]:
    """Return the first two cells of each row, or those that a header calls tail and head."""
    rows, columns = all_rows(source)[0], (0, 1)
    if rows and (named := ends_named(rows[0][1])):
        rows, columns = rows[1:], named
    for line, cells in rows:
        if len(cells) <= max(columns) or not all(cells[i] for i in columns):
            raise source.error("a row must hold two vertices; add the other", line)
    return [(line, [cells[i] for i in columns]) for line, cells in rows]


def all_rows(source: Source) -> tuple[list[Row], str]:
    """Return the rows of text, of a workbook's first sheet or of Parquet, and the delimiter."""
    if not isinstance(table := unpacked_table(source, lambda _: True), Source):
        return table.sample(None), ""
    dialect, _, start = sample(table, None)
    rows = []
    for fields in split(table, dialect):
        drop_remarks(fields)
        rows += fields.rows(fields.lines >= start)
    return rows, dialect.delimiter


def read_subpaths(source: Source, is_gfa: bool) -> list[Row]:
    """Return the vertices of each subpath, with its line.

    For a GFA graph, a line may be written as in a P or a W line, and the file may be GAF.
    """
    if not detect_binary(source.start) and is_gaf(source):
        if not is_gfa:
            raise source.error("GAF names oriented segments, so the graph must be a GFA file")
        return read_alignment_paths(source)
    rows = [(line, list(filter(None, cells))) for line, cells in all_rows(source)[0]]
    if is_gfa:
        return [(line, [step for cell in cells for step in steps_of(cell)]) for line, cells in rows]
    return rows
