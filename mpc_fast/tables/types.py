"""The small types that the table readers share."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeAlias

from mpc_fast.graph.arrays import Array
from mpc_fast.labels import Labels
from mpc_fast.tables.values import Attributes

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
    one_strand: bool = False  # Whether to keep each segment of a GFA file in one orientation.
    named_vertices: Sequence[str] = ()  # A GFA file is read on the strand that has these.
    honours_lags: bool = False  # Whether it is read for a schedule, so that no lag is ignored.
    starts: Sequence[str] = ()  # Where walks begin, if not at a state model's own start.

    @property
    def needs_attributes(self) -> bool:
        """Whether an option refers to the file's attributes or further columns."""
        return bool(self.names or self.edge_names or self.relations)

    @property
    def is_row_format(self) -> bool:
        """Whether the format itself says what a row means, as "edges" does and "csv" does not."""
        return self.format in ("edges", "spaces", "counted")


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
    lags: list[int] = field(default_factory=list)  # The columns that hold the links' lags.
    link_types: list[int] = field(default_factory=list)  # Those that hold FS, SS, FF or SF.
    repeated: list[int] = field(default_factory=list)  # Lists that another column gives in detail.

    @property
    def columns(self) -> list[int]:
        """The columns that the edges may come from."""
        return [*self.before, *self.ids, *self.after] if self.ids else [self.tail, self.head]

    @property
    def coded_columns(self) -> list[int]:
        """The columns that are read in full: `columns`, and then the outline."""
        return self.columns if self.outline is None else [*self.columns, self.outline]

    @property
    def ends_in_list(self) -> bool:
        """Whether the last column lists tasks. In text, such a list needs no quotes around it."""
        return len(self.header or []) - 1 in self.before + self.after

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


class Body(NamedTuple):
    """A table's data: its `Roles.coded_columns`, and samples of its `Roles.sampled_columns`."""

    coded: Coded
    samples: Samples
    width: int
    values_of: Callable[[int], Any]  # Reads a whole column, if it is asked for later.
    odd_rows: Sequence[Row] = ()  # Where rows differ in length, the first row of each length.


class RawTable(Protocol):
    """The cells of a table, as a reader gives them to `read_table`."""

    is_titled: bool = False  # Whether the first row is surely a header, and rows have no lines.
    delimiter: str = ""  # What separates the cells, if they come from text.

    def sample(self) -> list[Row]:
        """Return the first rows as text, with any titles and header."""

    def body(self, roles: Roles) -> Body:
        """Read the rows from `roles.start` to `roles.end`."""


class TableGraph(NamedTuple):
    """A table's edges, repeats included, with the line of each or 0, and its columns."""

    labels: Labels
    tails: Array
    heads: Array
    lines: Array
    roles: Roles
    vertex_attributes: Attributes | None  # None unless the rows are tasks.
    edge_attributes: Attributes
    links: Any = None  # The `Links` of a plan with lags or link types.


class Several(tuple[object, ...]):
    """A cell that holds a list of labels, as opposed to one label that is a tuple."""
