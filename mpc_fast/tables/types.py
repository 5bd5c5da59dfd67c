"""The small types that the table readers share."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from mpc_fast.graph.arrays import Array

Row: TypeAlias = tuple[int, list[str]]  # A line number, and the cells on that line.
SAMPLE_ROWS = 500  # The roles of a table's columns are decided from this many rows.
# For each column, its first cells that are not blank, as text and by line.
Samples: TypeAlias = dict[int, dict[int, str]]
SAMPLE_CELLS = 1000


def column(rows: list[Row], index: int) -> list[str]:
    """Return the cells of a column that are not blank."""
    return [cells[index] for _, cells in rows if index < len(cells) and cells[index]]


class Options(NamedTuple):
    """What the user says about a file. Where a field is None, the reader decides."""

    format: str | None = None
    columns: Sequence[str | int] | None = None
    header: bool | None = None
    names: str | None = None
    edge_names: str | None = None
    subpaths: bool = False  # Whether to keep the subpaths that the file lists.
    relations: Sequence[str] | None = None  # The types of edge to keep. Empty or None keeps all.
    keep_attributes: bool = True  # False saves memory where no weight or cost will be looked up.

    @property
    def needs_attributes(self) -> bool:
        """Whether an option refers to the file's attributes or further columns."""
        return bool(self.names or self.edge_names or self.relations)


@dataclass
class Roles:
    """What each column of a table is for. Columns count from 0, and data begins on line `start`.

    In a table of edges, each row is an edge from column `tail` to column `head`. In a table of
    tasks, each row is a vertex, named in one of the columns `ids`. The columns `before` then list
    its predecessors, and the columns `after` list its successors.
    """

    tail: int = 0
    head: int = 1
    ids: list[int] = field(default_factory=list)
    before: list[int] = field(default_factory=list)
    after: list[int] = field(default_factory=list)
    start: int = 1
    end: int = sys.maxsize  # The line where something else begins, such as a second table.
    header: list[str] | None = None
    by_number: list[int] = field(default_factory=list)  # The columns that the user gave by number.
    is_guess: bool = False  # Neither a header nor the user chose the columns.
    relation: int | None = None  # The column that gives each edge's type.
    outline: int | None = None  # The column that puts tasks under summary rows.

    @property
    def columns(self) -> list[int]:
        """The columns that the edges may come from."""
        return [*self.before, *self.ids, *self.after] if self.ids else [self.tail, self.head]

    @property
    def coded_columns(self) -> list[int]:
        """The columns that are read in full: `columns`, and then the outline."""
        return self.columns if self.outline is None else [*self.columns, self.outline]

    def sampled_columns(self, width: int) -> list[int]:
        """Return the columns whose first cells are inspected, in a table with `width` columns."""
        return [i for i in range(width) if self.ids or i not in self.columns]

    def title(self, column: int) -> str:
        """Return what to call a column in a message."""
        return "".join((self.header or [])[column : column + 1]) or f"column {column + 1}"


class Coded(NamedTuple):
    """Whole columns as numbers: cell (i, j) is labels[codes[i, j]], or blank if that code is -1.

    Row i is on line lines[i] of the file.
    """

    labels: Array
    codes: Array
    lines: Array


class Several(tuple[object, ...]):
    """A cell that holds a list of labels, as opposed to one label that is a tuple."""
