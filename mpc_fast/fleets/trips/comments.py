"""Read the columns of a timetable's file, and warn of a row that is skipped as a comment."""

import re
from collections.abc import Callable

from mpc_fast.graph.arrays import Array
from mpc_fast.readers.named_columns import TextColumns, read_named_columns
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.columns import Columns

_COMMENT = re.compile(rb"\n([#%][^\n]*)")


def read_rows(source: Source, is_header: Callable[[list[str]], object]) -> tuple[Columns, Array]:
    """Return what `read_named_columns` does. An id such as #1-a must not lose its row unnoticed."""
    table, lines = read_named_columns(source, is_header)
    if isinstance(table, TextColumns) and (line := _first_skipped_row(table)):
        reason = "this line is skipped as a comment; if it is a row, put its first cell in quotes"
        source.warn(reason, line)
    return table, lines


def _first_skipped_row(table: TextColumns) -> int | None:
    """Return the first line that was not read, but has as many cells as the header."""
    delimiter = table.dialect.delimiter.encode()
    for block in table.blocks:
        text, line, position = b"\n" + block.data, block.line, 0
        for found in _COMMENT.finditer(text):
            line, position = line + text.count(b"\n", position, found.start()), found.start()
            cells = found[1].strip().split(delimiter)
            if len(cells) == len(table.header) and cells[0] != table.header[0].encode():
                index = table.lines.searchsorted(line)
                if line not in table.lines[index : index + 1]:
                    return line
    return None
