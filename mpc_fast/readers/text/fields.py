"""Split a block of lines into fields, using array operations. Every line-based reader uses this.

White space around a field is dropped, and double quotes protect anything. A compiled CSV reader
would not do: those cannot tell a quoted space from padding, and they do not take rows of different
lengths, arrows as delimiters, or runs of white space.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array, offsets_of, ranges
from mpc_fast.readers.text.quotes import OpenQuoteError, quote_marks
from mpc_fast.readers.text.source import Block, Source
from mpc_fast.tables.headers import SPREADSHEET_ERROR
from mpc_fast.tables.types import Row

SPACES, ARROWS = " ", "->"
ARROW = r"-+>|=>|\u2192"
PAD = 16  # Newlines added at both ends of a block, so that 16 bytes can be read around any field.
_MAX_QUOTED_LINES = 1000  # A quote that stays open for more lines than this is an error.
_HASH, _PERCENT, _BACKTICK = b"#%`"
_UNICODE_SPACE = re.compile(rb"\xc2[\x85\xa0]|\xe2\x80[\x80-\x8a\xa8\xa9\xaf]|\xe3\x80\x80")


class Dialect(NamedTuple):
    """How lines are split. A line that starts with a character in `comments` is skipped."""

    delimiter: str = SPACES
    comments: str = ""
    # A table may have quotes and Markdown fences, and in it "# " always starts a comment.
    is_table: bool = False
    guards_formulas: bool = False  # As in CSV, an apostrophe before a formula is dropped.
    has_comments: bool = True  # Without them, every line that is not blank is a row.


class Fields:
    """The fields of a block of lines. Blank lines and comments have no rows.

    Row i is on line lines[i], and has count[i] fields, beginning with field first[i]. Field j is
    data[starts[j]:ends[j]]. Field -1 is empty and belongs to no row; it stands for a missing cell.
    """

    def __init__(self, block: Block, dialect: Dialect = Dialect()) -> None:  # noqa: B008
        self.text = b"".join([b"\n" * PAD, block.data, b"\n" * PAD])
        self.data = np.frombuffer(self.text, np.uint8)
        self.block, self.dialect, self.comments = block, dialect, 0
        is_end = self.data == ord("\n")
        if b"\r" in block.data:
            is_end[:-1] |= (self.data[:-1] == ord("\r")) & ~is_end[1:]
        is_cut, is_blank = self._cuts_and_blanks(is_end)
        cuts = np.flatnonzero(is_cut[PAD:-PAD]) + PAD
        row_ends = np.flatnonzero(is_end.take(cuts))
        self.lines = np.arange(block.line, block.line + len(row_ends))
        marks = None
        if dialect.is_table and b'"' in block.data:
            comments = dialect.comments if dialect.has_comments else None
            marks = quote_marks(self.text, is_cut, is_end, self._cut_pattern(), comments)
            is_unquoted = marks.searchsorted(cuts) & 1 == 0
            self.lines = np.append(block.line, self.lines[is_unquoted[row_ends]][:-1] + 1)
            cuts = cuts[is_unquoted]
            row_ends = np.flatnonzero(is_end.take(cuts))
        self.starts, self.ends = np.append(PAD, cuts[:-1] + 1)[: len(cuts)], cuts
        self.first = np.append(0, row_ends[:-1] + 1)[: len(row_ends)]
        self.count = row_ends + 1 - self.first
        if dialect.delimiter == SPACES:
            self.keep_fields(self.ends > self.starts)
        else:
            self._trim(is_blank)
        self.starts, self.ends = np.append(self.starts, PAD), np.append(self.ends, PAD)
        if dialect.has_comments:
            self._drop_comments()
        if marks is not None:
            self._unquote(marks)
        if (dialect.delimiter in ",;" or dialect.guards_formulas) and b"'" in block.data:
            self._unescape_formulas()
        if dialect.delimiter != SPACES or marks is not None:
            self._drop_blank_ends()

    def cells(self, columns: list[int]) -> Array:
        """Return the field at each row and each of these columns, or -1 where a row is short."""
        cells = self.first[:, None] + columns
        if self.count.min(initial=1 << 30) <= max(columns):
            cells[self.count[:, None] <= columns] = -1
        return cells

    def every(self) -> Array:
        """Return the fields of all the rows, row after row."""
        return ranges(self.first, self.count)

    def letters(self, fields: Array) -> Array:
        """Return the byte of each field that has exactly one, and 0 for any other field."""
        starts = self.starts.take(fields)
        return self.data.take(starts) * (self.ends.take(fields) - starts == 1)

    def texts(self, fields: Array) -> list[str]:
        """Return some fields as text."""
        spans = map(slice, self.starts[fields].tolist(), self.ends[fields].tolist())
        return list(map(bytes.decode, map(self.text.__getitem__, spans)))

    def rows(self, chosen: Array | slice = np.s_[:]) -> list[Row]:
        """Return some rows as text."""
        counts = self.count[chosen]
        texts = self.texts(ranges(self.first[chosen], counts))
        cells = (texts[lo:hi] for lo, hi in pairwise(offsets_of(counts).tolist()))
        return list(zip(self.lines[chosen].tolist(), cells, strict=True))

    def keep_rows(self, is_kept: Array) -> None:
        """Drop the rows that are not marked."""
        if not is_kept.all():
            self.first, self.count = self.first[is_kept], self.count[is_kept]
            self.lines = self.lines[is_kept]

    def keep_fields(self, is_kept: Array) -> None:
        """Drop the fields that are not marked, and the rows that have none left."""
        if not is_kept.all():
            before = offsets_of(is_kept)
            self.starts, self.ends = self.starts[is_kept], self.ends[is_kept]
            self.first, ends = before.take(self.first), before.take(self.first + self.count)
            self.count = ends - self.first
            self.keep_rows(self.count > 0)

    def end_rows_at(self, fields: Array) -> None:
        """End each row just before the first of these fields that it has. `fields` ascends."""
        ends = np.append(fields, len(self.starts))[fields.searchsorted(self.first)]
        self.count = np.minimum(self.count, ends - self.first)
        self.keep_rows(self.count > 0)

    def _cut_pattern(self) -> bytes:
        cut = {SPACES: r"[ \t]", ARROWS: "-+>|=>|\u2192|;"}.get(self.dialect.delimiter)
        return (cut or re.escape(self.dialect.delimiter)).encode()

    def _cuts_and_blanks(self, is_end: Array) -> tuple[Array, Array]:
        """Mark the bytes that end a field, and the bytes that are padding.

        Of a delimiter with several bytes, the last ends the field and the others are padding.
        """
        data, delimiter = self.data, self.dialect.delimiter
        is_blank = (data - 9 < 5) | (data - 28 < 5)  # ASCII white space; the bytes wrap below 0.
        if self.dialect.is_table and not self.text.isascii():
            for space in _UNICODE_SPACE.finditer(self.text):
                is_blank[space.start() : space.end()] = True
        if delimiter == SPACES:
            return is_blank, is_blank
        if len(delimiter.encode()) == 1:
            return is_end | (data == ord(delimiter)), is_blank
        is_cut = is_end.copy()
        for spelling in ("->", "=>", "\u2192") if delimiter == ARROWS else (delimiter,):
            found = np.flatnonzero(data == (letters := spelling.encode())[-1])
            for back in range(1, len(letters)):
                found = found[data[found - back] == letters[-1 - back]]
            is_cut[found] = True
            is_blank[(found[:, None] - np.arange(1, len(letters))).ravel()] = True
            while spelling == "->" and len(found := found[data[found - 2] == ord("-")] - 1):
                is_blank[found - 1] = True
        if delimiter == ARROWS:
            is_blank[:-1] |= (data[:-1] == ord(";")) & is_blank[1:]
        return is_cut, is_blank

    def _trim(self, is_blank: Array) -> None:
        """Drop the padding at the end of each field, and then at its start."""
        unpadded = None  # The places of all bytes that are not padding, once they are needed.
        for near, far, step in ((self.ends, self.starts, -1), (self.starts, self.ends, 1)):
            back = int(step < 0)
            padded = np.flatnonzero(is_blank.take(near - back) & (near != far))
            near[padded] += step  # Padding is usually one byte, which needs no search.
            padded = padded[is_blank.take(near[padded] - back) & (near[padded] != far[padded])]
            if len(padded):
                if unpadded is None:
                    unpadded = np.r_[0, np.flatnonzero(~is_blank), len(is_blank)]
                found = unpadded[unpadded.searchsorted(near[padded]) - back] + back
                near[padded] = (np.maximum if back else np.minimum)(found, far[padded])

    def _drop_comments(self) -> None:
        starts = self.starts.take(self.first)
        lead = self.data.take(starts)
        if not len(
            rows := np.flatnonzero((lead == _HASH) | (lead == _PERCENT) | (lead == _BACKTICK))
        ):
            return
        lead, (second, third) = lead[rows], (self.data.take(starts[rows] + i) for i in (1, 2))
        is_comment = np.isin(lead, list(self.dialect.comments.encode()))
        if self.dialect.is_table:
            starts_no_label = (second <= ord(" ")) | (second == _HASH) | (second == _PERCENT)
            is_comment |= (lead != _BACKTICK) & starts_no_label
            is_comment |= (lead == _BACKTICK) & (second == _BACKTICK) & (third == _BACKTICK)
            # A spreadsheet's error, such as #REF!, stands for a lost vertex and is no comment.
            maybe = np.flatnonzero(is_comment & np.isin(second, list(b"CDNRSV")))
            texts = self.texts(self.first[rows[maybe]])
            is_comment[maybe] = [not SPREADSHEET_ERROR.fullmatch(text) for text in texts]
        is_kept = np.ones(len(starts), bool)
        is_kept[rows[is_comment]] = False
        self.comments = int(is_comment.sum())
        self.keep_rows(is_kept)

    def _unquote(self, marks: Array) -> None:
        """Drop the quotes around each quoted field, and make each doubled quote single."""
        is_opening = np.zeros(len(self.data), bool)
        is_opening[marks[::2]] = True
        is_quoted = is_opening.take(self.starts) & (self.ends > self.starts)
        self.starts, self.ends = self.starts + is_quoted, self.ends - is_quoted
        if len(doubled := marks[1::2][is_opening.take(marks[1::2] + 1)]):
            self.text = np.delete(self.data, doubled).tobytes()
            self.data = np.frombuffer(self.text, np.uint8)
            self.starts -= doubled.searchsorted(self.starts)
            self.ends -= doubled.searchsorted(self.ends)

    def _unescape_formulas(self) -> None:
        """Drop the apostrophe that keeps a spreadsheet from running a cell such as =1+1."""
        fields = np.flatnonzero(self.data.take(self.starts) == ord("'"))
        others = np.flatnonzero(self.data != ord("'"))
        after = others[others.searchsorted(self.starts[fields])]
        is_formula = np.isin(self.data[after], list(b"=+@-\t\r")) & (after < self.ends[fields])
        self.starts[fields[is_formula]] += 1

    def _drop_blank_ends(self) -> None:
        """Drop the empty fields at the end of each row, and the rows that have no others."""
        lasts = self.first + self.count - 1
        if (self.ends.take(lasts) > self.starts.take(lasts)).all():
            return
        filled = np.append(-1, np.flatnonzero(self.ends > self.starts))
        count = filled[filled.searchsorted(lasts, "right") - 1] + 1 - self.first
        self.count = self.count if self.dialect.delimiter == ARROWS else count
        self.keep_rows(count > 0)


class NumberCells:
    """One cell of each row, kept as text and decoded only if a weight or a cost is asked for."""

    def __init__(self) -> None:
        self._blocks: list[tuple[bytes, Array, Array]] = []

    def add(self, fields: Fields, cells: Array) -> None:
        """Append these fields of a block. The field -1 is blank."""
        self._blocks.append((fields.text, fields.starts[cells], fields.ends[cells]))

    @cached_property
    def texts(self) -> list[str]:
        """All the cells, in order."""
        return [
            text[start:end].decode()
            for text, starts, ends in self._blocks
            for start, end in zip(starts.tolist(), ends.tolist(), strict=True)
        ]


class WeightCells(Mapping[str, list[str]]):
    """The edge attributes of one graph: "weight", from a range of the file's cells.

    A file may hold many thousands of graphs, so this is one small object, where
    `LazyAttributes` would take several. It is pickled as a plain dict.
    """

    __slots__ = ("_cells", "_start", "_stop")

    def __init__(self, cells: NumberCells, start: int, stop: int) -> None:
        self._cells, self._start, self._stop = cells, start, stop

    def __getitem__(self, name: str) -> list[str]:
        if name != "weight":
            raise KeyError(name)
        return self._cells.texts[self._start : self._stop]

    def __iter__(self) -> Iterator[str]:
        return iter(("weight",))

    def __len__(self) -> int:
        return 1

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def split(source: Source, dialect: Dialect = Dialect()) -> Iterator[Fields]:  # noqa: B008
    """Yield the fields of a whole file. A quoted cell may span blocks."""
    unfinished, open_quote_line = Block(1, b""), 0
    for block in source.blocks(keep_returns=True):
        block = Block(unfinished.line, unfinished.data + block.data) if open_quote_line else block
        try:
            fields = Fields(block, dialect)
        except OpenQuoteError as error:
            unfinished, open_quote_line = block, block.line + error.lines_before - PAD
            if not error.may_close or error.lines_within > _MAX_QUOTED_LINES:
                break
        else:
            open_quote_line = 0
            yield fields
    if open_quote_line:
        reason = 'a quote is never closed; close it, or write "" for a quote inside a label'
        raise source.error(reason, open_quote_line)
