"""Split lines into cells. Padding is dropped, and anything between double quotes is kept.

Python's csv module cannot tell a quoted space from padding, or split at arrows or white space.
"""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from mpc_fast.readers.source import Block, Source, plain_line_ends

Row: TypeAlias = tuple[int, list[str]]  # A line's number, and its cells.

SPACES, ARROWS = " ", "->"
ARROW = r"-+>|=>|\u2192"
FORMULA = re.compile(r"'*[=+@\-\t\r]")  # A spreadsheet would run a cell that starts so.
_MOST_LINES = 1000  # In one quoted cell.


class Splitter:
    """Splits the blocks of one file in turn, since a quoted cell may span two."""

    def __init__(self, source: Source, delimiter: str, is_comment: Callable[[str], bool]) -> None:
        self.source, self.delimiter, self.is_comment = source, delimiter, is_comment
        self.comments, self.open_line, self._open = 0, 0, ""
        cut = {SPACES: r"\s+", ARROWS: ARROW}.get(delimiter, re.escape(delimiter))
        pad = "" if delimiter == SPACES else rf"(?:(?!{cut})[^\S\r\n])*+"
        self._split = re.compile(cut).split
        self._cell = re.compile(
            rf'{pad}"((?:[^"]|"")*+)(?:"{pad}({cut}|\Z)|(\Z))|(.*?)({cut}|\Z)', re.DOTALL
        ).match

    def rows(self, block: Block) -> Iterator[Row]:
        """Yield the rows that hold anything."""
        lines: Iterable[str]
        if self.open_line or b'"' in block.data:
            lines = io.StringIO(block.data.decode(), newline="")
        else:
            lines = plain_line_ends(block.data).decode().split("\n")
        has_escapes = self.delimiter in ",;" and b"'" in block.data
        for number, line in enumerate(lines, block.line):
            if self.open_line or '"' in line:
                if not self.open_line and self._skips(line):
                    continue
                first = self.open_line or number
                number, cells = first, self._quoted(line, number)
            elif ("#" in line or "%" in line or "`" in line) and self._skips(line):
                continue
            else:
                cells = self._plain(line)
            if any(cells):
                yield number, list(map(_unescaped, cells)) if has_escapes else cells

    def finish(self) -> None:
        """Refuse a file that ends inside quotes."""
        if self.open_line:
            reason = 'a quote is never closed; close it, or write "" for a quote inside a label'
            raise self.source.error(reason, self.open_line)

    def _skips(self, line: str) -> bool:
        is_comment = self.is_comment(line.lstrip())
        self.comments += is_comment
        return is_comment

    def _plain(self, line: str) -> list[str]:
        if self.delimiter == SPACES:
            return line.split()
        if self.delimiter == ARROWS:
            return list(map(str.strip, self._split(line.rstrip().removesuffix(";"))))
        return list(map(str.strip, line.split(self.delimiter)))

    def _quoted(self, line: str, number: int) -> list[str]:
        """Return the cells of the row that this line ends, or none if its quotes stay open."""
        whole = self._open + line
        text = whole.strip() if self.delimiter in (SPACES, ARROWS) else whole.rstrip("\r\n")
        text = text.removesuffix(";") if self.delimiter == ARROWS else text
        cells, place, more = [], 0, True
        while more and (match := self._cell(text, place)):
            quoted, after_quote, is_open, plain, after_plain = match.groups()
            if is_open is not None:
                self._open, self.open_line = whole, self.open_line or number
                if number - self.open_line > _MOST_LINES:
                    self.finish()
                return []
            if quoted is None and self.open_line and plain.lstrip().startswith('"'):
                self.finish()
            cells.append(plain.strip() if quoted is None else quoted.replace('""', '"'))
            place, more = match.end(), bool(after_quote or after_plain)
        self._open, self.open_line = "", 0
        return cells


def _unescaped(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell
