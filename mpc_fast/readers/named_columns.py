"""Read a table's cells as they are, column by column, from text, a workbook or Parquet."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.readers.registry import FORMATS, detect_binary
from mpc_fast.readers.text.fields import Dialect, Fields, split
from mpc_fast.readers.text.layout import drop_remarks, sample
from mpc_fast.readers.text.names import Names
from mpc_fast.readers.text.source import Block, Source
from mpc_fast.tables.columns import Columns
from mpc_fast.tables.headers import header_rows

_COMMENT = re.compile(rb"\n([#%][^\n]*)")


def unpacked_table(source: Source, is_header: Callable[[list[str]], object]) -> Columns | Source:
    """Return the columns of Parquet, and otherwise text, which may be a workbook's first sheet."""
    if not (kind := detect_binary(source.start)):
        return source
    from mpc_fast.readers.formats.sheets import first_sheet, parquet_columns

    source.title = FORMATS[kind].title
    return parquet_columns(source) if kind == "parquet" else first_sheet(source, is_header)


def read_named_columns(
    source: Source, is_header: Callable[[list[str]], object] = bool, *, has_comments: bool = True
) -> tuple[Columns, Array]:
    """Return a table's columns, and the line of each row.

    The header is the first of the top rows that `is_header` accepts, or else the first row. In a
    workbook, the first sheet with such a row is read, and the lines are its row numbers. Cells are
    text, except in Parquet, whose columns keep their types and whose rows count from 1.
    """
    if isinstance(table := unpacked_table(source, is_header), Columns):
        table.as_text = False
        return table, np.arange(1, len(table.column(0)) + 1 if table.header else 1)
    dialect, rows, _ = sample(table, None, has_comments=has_comments)
    if not rows:
        raise source.error("the file is empty; check the step that made it")
    header_line, header = rows[next(header_rows(rows, is_header), 0)]
    blocks, line_parts = [], []
    for fields in split(table, dialect):
        drop_remarks(fields)
        blocks.append(fields.block)
        line_parts.append(fields.lines[fields.lines > header_line])
    lines = np.concatenate(line_parts)
    return TextColumns(header, blocks, dialect, lines, header_line), lines


class TextColumns(Columns):
    """The rows of delimited text that are on `lines`. The text is split again for each use."""

    lines: Array

    def __init__(
        self,
        header: list[str],
        blocks: list[Block],
        dialect: Dialect,
        lines: Array,
        header_line: int = 1,
    ) -> None:
        super().__init__(header, self._texts, as_text=True)
        self.blocks, self.dialect, self.lines = blocks, dialect, lines
        self.header_line = header_line

    def distinct(self, columns: list[int]) -> list[tuple[Sequence[Any], Array]]:
        names = [Names() for _ in columns]
        keys = [[np.zeros(0, np.int32)] for _ in columns]
        for fields in self._fields():
            for column, own_names, own_keys in zip(columns, names, keys, strict=True):
                own_keys.append(own_names.keys(fields, fields.cells([column]).ravel()))
        numbered = (
            own.numbered("the table", parts) for own, parts in zip(names, keys, strict=True)
        )
        return [
            ([*values.tolist(), ""], np.where(codes < 0, len(values), codes))
            for values, codes in numbered
        ]

    def _texts(self, column: int) -> list[str]:
        parts = (fields.texts(fields.cells([column]).ravel()) for fields in self._fields())
        return list(chain.from_iterable(parts))

    def _fields(self) -> Iterator[Fields]:
        """Split each stored block of text again, and yield only the rows on `lines`."""
        for block in self.blocks if len(self.lines) else ():
            fields = Fields(block, self.dialect)
            drop_remarks(fields)
            nearest = self.lines.take(self.lines.searchsorted(fields.lines), mode="clip")
            fields.keep_rows(nearest == fields.lines)
            yield fields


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
