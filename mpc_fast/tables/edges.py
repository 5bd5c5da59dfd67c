"""Turn a table's numbered columns into edges, and check the columns that are left over."""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels import Labels
from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables.columns import Columns
from mpc_fast.tables.headers import (
    FOOTER,
    PREDECESSORS,
    SPREADSHEET_ERROR,
    SUBJECTS,
    TOTAL,
    columns_called,
)
from mpc_fast.tables.schedules import check_finish_to_start, is_link_type, link_types
from mpc_fast.tables.tasks import task_edges
from mpc_fast.tables.types import Coded, Options, Roles, Samples, Several
from mpc_fast.tables.unread import Cell, ListedEdges, Unread, check_unread
from mpc_fast.tables.values import Attributes, LazyAttributes, picked

DIRECTION_TITLE = re.compile("(?i)direct(?:ed|ion)|^dir$|^arrows?$|^reversed?$")
_OTHER_DIRECTION = re.compile(
    r"(?i)undirected|bidirectional|both|mutual|reversed?|back(wards?)?|(to\W+)?from(\W+to)?|<-+>?"
)
# What databases, R and pandas write for a missing value.
_MISSING = {"NULL", "null", "None", "NaN", "nan", "NA", "<NA>", "N/A", "n/a", "\\N"}


class Edges(NamedTuple):
    """A table's edges, repeats included.

    Edge e comes from row rows[e] of the data, which is on line lines[e]. In a table of tasks,
    vertex v has row row_of[v], or -1 if it has none.
    """

    labels: Labels
    tails: Array
    heads: Array
    lines: Array
    rows: Array | slice
    row_of: Array | None

    def attributes(
        self, roles: Roles, width: int, values_of: Callable[[int], Any]
    ) -> tuple[Attributes | None, Attributes]:
        """Return the table's columns as attributes of the vertices and of the edges.

        Each column goes by its title and by its number from 1. `values_of(i)` reads column i.
        """
        titles = roles.header or []
        column_of = {str(i + 1): i for i in range(width)}
        column_of |= {title: titles.index(title) for title in titles if title}
        if roles.relation is not None and not titles:
            column_of["relation"] = roles.relation
        rows, row_of, values_of = self.rows, self.row_of, cache(values_of)

        def at(places: Array | slice, name: str) -> Any:
            values = values_of(column_of[name])
            return values if isinstance(places, slice) else picked(values, places)

        of_vertices = None if row_of is None else LazyAttributes(column_of, partial(at, row_of))
        return of_vertices, LazyAttributes(column_of, partial(at, rows))


def edges_of_columns(remarks: Remarks, table: Columns, roles: Roles, options: Options) -> Edges:
    """Return the graph in a table that is in memory."""
    samples = table.samples(roles.sampled_columns(len(table.header)))
    return edges_of(remarks, roles, table.code(roles.coded_columns), samples, options)


def edges_of(
    remarks: Remarks, roles: Roles, coded: Coded, samples: Samples, options: Options
) -> Edges:
    """Return the graph in a table, given its `roles.coded_columns` and `sampled_columns`."""
    labels, codes, lines = coded = _without_footer(coded) if roles.header else coded
    _check_link_types(remarks, roles, samples, options)
    rows: Array | slice
    if roles.ids:
        labels, tasks, rows, tails, heads, used = task_edges(
            remarks, roles, coded, samples, options
        )
        owners, vertex_columns = tasks[:, None], [tasks, tails, heads]
    else:
        owners, used = codes[:, :2], roles.columns
        tails, heads = vertex_columns = [codes[:, 0], codes[:, 1]]
        has_blanks = owners.min(initial=0) < 0
        rows = np.flatnonzero((tails >= 0) & (heads >= 0)) if has_blanks else np.s_[:]
        if has_blanks:
            _check_blank_tails(remarks, roles, coded)
        tails, heads = tails[rows], heads[rows]
        last = [str(labels[code]) for code in owners[-1:].ravel() if code >= 0]
        if len(last) == 1 and TOTAL.fullmatch(last[0]):
            remarks.warn(
                f"the last row, {last[0]!r}, was read as a vertex; delete it if it is a sum"
            )
        remarks.notes.append(f"{roles.title(roles.tail)} -> {roles.title(roles.head)}")
    unread = list(_unread_columns(roles, Coded(labels, owners, lines), samples, used))

    # Keep only the labels that are vertices. The extra last entry takes the blanks' code, -1.
    is_vertex = np.zeros(len(labels) + 1, bool)
    for part in vertex_columns:
        is_vertex[part] = True
    row_of = None
    if roles.ids:
        row_of = np.full(len(labels) + 1, -1)
        row_of[tasks[::-1]] = np.arange(len(tasks))[::-1]
        row_of = row_of[:-1][is_vertex[:-1]]
    if not is_vertex[:-1].all():
        number_of = is_vertex.cumsum(dtype=tails.dtype) - 1
        labels, tails, heads = labels[is_vertex[:-1]], number_of[tails], number_of[heads]
    _check_labels(remarks, labels)
    if not roles.ids:
        _check_missing_values(remarks, labels, tails, heads)
    if options.columns is None and options.format not in ("edges", "spaces", "counted"):
        advice = "rename the column, remove it, or choose two columns with --columns"
        named = {str(name).casefold() for name in (options.names, options.edge_names) if name}
        unread = [each for each in unread if each.title.casefold() not in named]
        check_unread(remarks, ListedEdges(Labels(labels), tails, heads), unread, advice)
    return Edges(Labels(labels), tails, heads, lines[rows], rows, row_of)


def _without_footer(coded: Coded) -> Coded:
    """Drop the last rows if each is just a drawn line, or a count such as "(2 rows)"."""
    end = len(coded.lines)
    while end and len(cells := [code for code in coded.codes[end - 1] if code >= 0]) == 1:
        if not FOOTER.fullmatch(str(coded.labels[cells[0]])):
            break
        end -= 1
    return Coded(coded.labels, coded.codes[:end], coded.lines[:end])


def _check_blank_tails(remarks: Remarks, roles: Roles, coded: Coded) -> None:
    """Warn of a blank that may stand for the tail above it. A blank parent marks a root instead."""
    tails, heads = coded.codes[:, 0], coded.codes[:, 1]
    is_continued = (tails[1:] < 0) & (heads[1:] >= 0) & (tails[:-1] >= 0) & (heads[:-1] >= 0)
    title = roles.title(roles.tail)
    may_be_root = roles.tail > roles.head or tails[0] < 0 or columns_called(PREDECESSORS, [title])
    if is_continued.any() and not may_be_root:
        head = coded.labels[heads[is_continued.argmax() + 1]]
        remarks.warn(
            f"a row has {str(head)!r} but no {title}, so it is a vertex and no edge; if the blank "
            f"stands for the cell above it, fill it in"
        )


def _check_missing_values(remarks: Remarks, labels: Array, tails: Array, heads: Array) -> None:
    """Warn of a word such as NULL that is only a tail or only a head, and so may be a blank.

    A program writes its blanks in one way, so where several such words occur, they are names.
    """
    first = labels[:10_000].tolist() if labels.dtype == object else []
    found = [v for v, label in enumerate(first) if isinstance(label, str) and label in _MISSING]
    if len(found) == 1 and (found[0] in tails) != (found[0] in heads):
        reason = f"{first[found[0]]!r} was read as a vertex"
        remarks.warn(f"{reason}; if it means none, leave its cells blank")


def is_other_direction(title: str, value: str) -> bool:
    """Tell whether this value of a column or key says that an edge is undirected or reversed."""
    title, value = title.casefold(), value.casefold()
    if title in ("directed", "undirected", "bidirectional", "reverse", "reversed"):
        return value in (("false", "no", "0") if title == "directed" else ("true", "yes", "1"))
    is_direction = DIRECTION_TITLE.search(title) or "direct" in value
    return bool(is_direction and _OTHER_DIRECTION.fullmatch(value))


def _check_labels(remarks: Remarks, labels: Array) -> None:
    if labels.dtype != object:
        return
    if Several in map(type, labels):
        raise remarks.error("a cell holds a list where one vertex belongs; give each its row")
    for label in labels[:10_000].tolist():
        if isinstance(label, str) and SPREADSHEET_ERROR.fullmatch(label):
            raise remarks.error(f"a cell holds the spreadsheet error {label}; correct its formula")


def _check_link_types(remarks: Remarks, roles: Roles, samples: Samples, options: Options) -> None:
    """Refuse a further column that says that a link is not an edge from its tail to its head."""
    if options.relations or options.columns is not None or not roles.header:
        return
    for column in sorted(samples.keys() - set(roles.columns)):
        title = roles.title(column)
        is_titled = re.search("(?i)type|kind|relation|link|detail", title)
        # Whatever its title, a column of only FS, SS and so on gives the types of the links.
        cells = samples[column].values()
        holds_types = all(map(is_link_type, cells)) and any("FS" in link_types(c) for c in cells)
        if not (is_titled or DIRECTION_TITLE.search(title) or holds_types):
            continue
        for line, cell in samples[column].items():
            if not roles.ids and is_other_direction(title, cell):
                reason = f"{title} is {cell}, so this edge is undirected or reversed"
                raise remarks.error(f"{reason}; correct the row, or choose --columns", line)
        check_finish_to_start(remarks, samples[column].items())


def _unread_columns(
    roles: Roles, owners: Coded, samples: Samples, used: list[int]
) -> Iterator[Unread]:
    """Yield the columns that are not `used`. `owners` holds the vertices of each row."""
    columns = sorted(samples.keys() - {*used, roles.outline})
    cells_of = {column: _with_owners(samples[column], owners) for column in columns}
    # A task may also be named by another column that identifies it, such as its title.
    other_ids = columns_called(f"{SUBJECTS}|title|summary", roles.header or []) if roles.ids else []
    aliases: dict[str, str] = {}
    for cells in (cells_of.get(column, []) for column in other_ids):
        task_of = {cell.text: cell.owners[0] for cell in cells if cell.owners}
        aliases |= task_of if len(task_of) == len(cells) else {}
    for column, cells in cells_of.items():
        title = "".join((roles.header or [])[column : column + 1])
        place = f"column {column + 1}" + (f" ({title})" if title else "")
        has_blanks = len(cells) < min(len(owners.lines), 100)
        yield Unread(place, title, cells, has_blanks, {} if column in other_ids else aliases)


def _with_owners(text_on: dict[int, str], owners: Coded) -> list[Cell]:
    """Pair each sampled cell, given by its line, with the vertices of its row."""
    if not len(owners.lines):
        return []
    lines = np.fromiter(text_on, owners.lines.dtype)
    rows = np.minimum(owners.lines.searchsorted(lines), len(owners.lines) - 1)
    rows = rows[owners.lines[rows] == lines]  # A repeated header was sampled, but is not a row.
    return [
        Cell(text_on[line], tuple(str(owners.labels[code]) for code in codes if code >= 0))
        for line, codes in zip(
            owners.lines[rows].tolist(), owners.codes[rows].tolist(), strict=True
        )
    ]
