"""Change some rows of a feed's file, and keep every other byte as it is."""

import re
from collections.abc import Iterable

import numpy as np

from mpc_fast.fleets.gtfs.feed_files import FeedTable


class EditedFile:
    """The bytes of a file that was read as `table`. Cells keep their quotes and their encoding."""

    def __init__(self, table: FeedTable, data: bytes) -> None:
        if b"\0" in data or table.delimiter is None:
            reason = "it is not plain CSV text, so it cannot be written again; save it as UTF-8"
            raise table.source.error(reason)
        self.data, self.delimiter = data, table.delimiter.encode()
        cut = re.escape(self.delimiter)
        self._cell = re.compile(rb' *"(?:[^"]|"")*+" *(?=%s|[\r\n]|\Z)|[^%s\r\n]*' % (cut, cut))
        text = np.frombuffer(data, np.uint8)
        is_end = text == ord("\n")
        is_end[:-1] |= (text[:-1] == ord("\r")) & ~is_end[1:]
        line_starts = np.append(0, np.flatnonzero(is_end) + 1)
        # Row -1 is the header.
        self._starts = line_starts[np.append(table.lines, table.header_line) - 1]
        self._line_end = b"\r\n" if b"\r\n" in data[: self._starts[0]] else b"\n"
        self._width = len(self._parse(-1)[0])
        self._edits: dict[int, tuple[int, bytes]] = {}

    def cells(self, row: int) -> list[bytes]:
        """Return the cells of a row, or with -1 of the header. A short row is filled up."""
        cells = self._parse(row)[0]
        return cells + [b""] * (self._width - len(cells))

    def replace(self, row: int, new_rows: Iterable[list[bytes]]) -> None:
        """Put any number of rows in the place of one."""
        end = self._parse(row)[1]
        end += 2 if self.data.startswith(b"\r\n", end) else 1
        lines = (self.delimiter.join(cells) + self._line_end for cells in new_rows)
        self._edits[int(self._starts[row])] = end, b"".join(lines)

    def edited(self) -> bytes:
        """Return the file with its changes."""
        pieces, position = [], 0
        for start, (end, lines) in sorted(self._edits.items()):
            pieces += [self.data[position:start], lines]
            position = end
        return b"".join([*pieces, self.data[position:]])

    def _parse(self, row: int) -> tuple[list[bytes], int]:
        """Return a row's cells, and the position of its line end."""
        cells, position = [], int(self._starts[row])
        while found := self._cell.match(self.data, position):
            cells.append(found[0])
            position = found.end()
            if not self.data.startswith(self.delimiter, position):
                break
            position += len(self.delimiter)
        return cells, position


def with_suffix(cell: bytes, suffix: bytes) -> bytes:
    """Add some text that needs no quotes to a cell, which may have them."""
    text = cell.strip()
    is_quoted = len(text) > 1 and text.startswith(b'"') and text.endswith(b'"')
    return text[:-1] + suffix + b'"' if is_quoted else text + suffix
