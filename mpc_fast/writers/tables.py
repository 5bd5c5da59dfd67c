"""Write labels as cells of tab-separated text or CSV, so that they read back unchanged."""

import io
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from mpc_fast.readers.load import read_source
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Options
from mpc_fast.tables.values import NUMBER
from mpc_ref.errors import Advice, PathCoverError

# A spreadsheet runs a cell that starts like this as a formula, so it is escaped with an apostrophe.
# The readers remove one apostrophe, so a label that already has some needs one more.
_FORMULA_START = re.compile(r"'*[=+@\-\t\r]")
# Names such as @scope/pkg, --verbose and -. They hold no call, comparison or link to a program.
_HARMLESS_NAME = re.compile(r"@[^(|!=]*|[+-]+(?:[^\W\d][\w./-]*)?")


class TableStyle(NamedTuple):
    """How cells are separated, when they are quoted, and which are escaped as formulas."""

    delimiter: str
    needs_quotes: re.Pattern[str]
    is_formula: Callable[[str], bool]

    def cell(self, label: str) -> str:
        """Return a label as a cell. A leading apostrophe keeps a spreadsheet from running it."""
        if self.is_formula(label):
            label = "'" + label
        if not self.needs_quotes.search(label):
            return label
        if not label or "\0" in label:
            reason = f"the label {label!r} cannot be written as text"
            raise PathCoverError(reason, advice=Advice(command="use --to json"))
        return '"' + label.replace('"', '""') + '"'

    def line(self, cells: Iterable[str]) -> str:
        """Join cells that `cell` has prepared into one line."""
        return self.delimiter.join(cells) + "\n"


def _starts_like_a_formula(label: str) -> bool:
    return bool(_FORMULA_START.match(label)) and not NUMBER.fullmatch(label)


def _is_formula_rather_than_name(label: str) -> bool:
    return _starts_like_a_formula(label) and not _HARMLESS_NAME.fullmatch(label)


_UNSAFE_AT_EITHER_END = r"^[\s#%`\ufeff]|[\s\x1a]\Z|^\Z"

# Text is for other programs, so it escapes no formulas. A .tsv file goes to programs and
# spreadsheets alike, so it escapes only real formulas. CSV escapes every cell that starts like one.
TEXT = TableStyle("\t", re.compile(rf'[\t\n\r"\0]|{_UNSAFE_AT_EITHER_END}'), lambda _: False)
TSV_FILE = TEXT._replace(is_formula=_is_formula_rather_than_name)
CSV = TableStyle(
    ",", re.compile(rf'[,;|\t\n\r"\0]|{_UNSAFE_AT_EITHER_END}'), _starts_like_a_formula
)


def edge_list_needs_header(first_edges: list[tuple[str, str]], edge_count: int) -> bool:
    """Tell whether a tab-separated list with these first edges would be misread with no header.

    The first rows are read back to find out. They could pass for a header or another format.
    """
    text = "".join(TEXT.line(map(TEXT.cell, edge)) for edge in first_edges)
    try:
        _, graphs = read_source(Source(io.BytesIO(text.encode()), ""), Options(), False)
    except PathCoverError:
        return True
    reads_back = len(graphs) == 1 and set(graphs[0].edges()) == set(first_edges)
    # In the whole list, the first row could pass for the counts of vertices and edges.
    looks_like_counts = edge_count > len(first_edges) and first_edges[0][1] == str(edge_count - 1)
    return looks_like_counts or not reads_back
