"""Find the double quotes that protect a cell, as opposed to those that are part of a label."""

import re

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.readers.text.source import plain_line_ends

LONGEST_STRING = 4000  # Characters. Graphviz cannot scan more than 16,384 bytes in one piece.


class OpenQuoteError(Exception):
    """A quoted cell is not closed: it runs to the end, or over lines to a quote inside a cell."""

    def __init__(self, text: bytes, start: int, end: int) -> None:
        self.place, self.may_close = start, end == len(text)
        self.lines_before = plain_line_ends(text[:start]).count(b"\n")
        self.lines_within = text.count(b"\n", start, end)


def quote_marks(
    text: bytes, is_cut: Array, is_end: Array, cut: bytes, comments: str | None
) -> Array:
    """Return the places of the quotes that protect cells.

    They open and close a cell by turns, and a doubled quote closes and opens again. `is_cut` marks
    the bytes that end a field, `is_end` those that end a line, and `cut` matches a delimiter.
    `comments` is None if the text can have no comments.
    """
    data = np.frombuffer(text, np.uint8)
    marks = np.flatnonzero(data == ord('"'))
    before, after = marks[::2] - 1, marks[1::2] + 1
    is_regular = (
        len(before) == len(after)
        and (is_cut.take(before) | (data.take(before) == ord('"'))).all()
        and (is_cut.take(after) | (data.take(after) == ord('"')) | (data.take(after) == 13)).all()
    )
    # A quote in a comment means nothing.
    if is_regular and comments is not None and (b"#" in text or b"%" in text):
        is_regular = not (is_end[:-1] & ((data[1:] == ord("#")) | (data[1:] == ord("%")))).any()
    if is_regular:
        return marks
    bounds = np.array(_quoted_cells(text, cut, comments), np.int64)
    return marks[bounds.searchsorted(marks, "right") & 1 == 1]


def _quoted_cells(text: bytes, cut: bytes, comments: str | None) -> list[int]:
    """Return where each quoted cell starts and ends, despite padding, comments or stray quotes."""
    pad = rb"(?:(?!%s)[ \t])*+" % cut
    comment = b"(?!)"  # This matches nothing.
    if comments is not None:
        comment = rb"[#%][\s#%]" + b"".join(b"|" + mark.encode() for mark in comments)
    cell = re.compile(
        rb'[\r\n][ \t]*+(?=%s)[^\r\n]*|(?:[\r\n]|%s)%s("(?:[^"]++|"")*+)("(?=%s(?:[\r\n]|%s)))?'
        % (comment, cut, pad, pad, cut)
    )
    bounds: list[int] = []
    place = 0
    while match := cell.search(text, place):
        place = match.end()
        if match[2]:
            bounds += (match.start(1), place)
        elif match[1] and re.search(rb"[\r\n]", match[1]):
            raise OpenQuoteError(text, *match.span(1))
        elif match[1]:
            place = match.start(1) + 1
    return bounds


def in_pieces(quoted: str) -> str:
    """Split a long quoted string of DOT into short ones, joined by +."""
    pieces = re.findall(rf"(?:\\.|.){{1,{LONGEST_STRING // 2}}}", quoted[1:-1], re.DOTALL)
    return '"' + '" + "'.join(pieces) + '"'
