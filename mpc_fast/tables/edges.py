"""The one way from the columns of a table to edges: `read_table`."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels import Labels
from mpc_fast.labels.remarks import Remarks, option
from mpc_fast.tables import headers
from mpc_fast.tables.headers import columns_called
from mpc_fast.tables.links import Link, find_link_columns, implied_edges, links_of_rows, other_types
from mpc_fast.tables.plausibility import check_cells, check_widths
from mpc_fast.tables.roles import find_roles
from mpc_fast.tables.schedules import (
    FINISH_TO_START,
    check_finish_to_start,
    is_link_type,
    link_types,
)
from mpc_fast.tables.types import (
    Body,
    Coded,
    Options,
    RawTable,
    Roles,
    Samples,
    Several,
    TableGraph,
)
from mpc_fast.tables.unread import Cell, ListedEdges, Unread, check_unread
from mpc_fast.tables.values import Attributes, LazyAttributes, picked
from mpc_ref.errors import FormatError, LimitError, PathCoverError

# Only this many labels are checked for typing errors. Larger tables are written by programs.
PROOFREAD_LABELS = 10_000
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")
_LIST_SYNTAX = re.compile(r"[,;]|&&|\|\||(?<=\d)-?[FS][FS]\b")
DIRECTION_TITLE = re.compile("(?i)direct(?:ed|ion)|^dir$|^arrows?$|^reversed?$")
_OTHER_DIRECTION = re.compile(
    r"(?i)undirected|bidirectional|both|mutual|reversed?|back(wards?)?|(to\W+)?from(\W+to)?|<-+>?"
)
# What databases, R and pandas write for a missing value.
_MISSING = {"NULL", "null", "None", "NaN", "nan", "NA", "<NA>", "N/A", "n/a", "\\N"}


def read_table(
    remarks: Remarks, table: RawTable, options: Options, roles: Roles | None = None
) -> TableGraph:
    """Return the graph in a table. `roles` may be given if they are known already."""
    if not table.is_titled:
        return _read_rows(remarks, table, options, roles)
    try:
        graph = _read_rows(remarks, table, options._replace(header=True), roles)
    except FormatError as error:  # Such a table has no lines, so its rows were counted.
        reason = f"row {error.line}: " * bool(error.line) + error.reason
        raise remarks.error(reason, advice=error.advice) from None
    except LimitError:
        raise
    except PathCoverError as error:
        raise remarks.adopt(error) from None
    return graph._replace(lines=np.zeros(len(graph.tails), np.int8))


def _read_rows(
    remarks: Remarks, table: RawTable, options: Options, roles: Roles | None
) -> TableGraph:
    rows = table.sample()
    if table.is_titled and len(rows[0][1]) < 2:
        raise remarks.error("it has fewer than two columns; give a tail and a head in each row")
    roles = roles or find_roles(remarks, rows, options)
    rows = [row for row in rows if roles.start <= row[0] < roles.end]
    if not (table.delimiter and options.format):
        check_cells(remarks, rows, roles)
    find_link_columns(roles, rows, options)
    body = table.body(roles)
    # Only in text can a stray delimiter add a cell to a row that is under a header.
    may_be_ragged = not roles.ends_in_list and (table.delimiter or not roles.header)
    if may_be_ragged and options.columns is None and not options.is_row_format:
        rows += [row for row in body.odd_rows if row not in rows]
        check_widths(remarks, rows, roles, is_spaced=table.delimiter == " ")
    graph = _graph_of(remarks, roles, body, options)
    if table.is_titled and roles.is_guess and body.width > 2:
        remarks.warn(f"read as {_direction(roles)}", advice=option("columns") + " picks others")
    proofread_labels(remarks, graph.labels, are_lists_split=bool(roles.ids))
    return graph


def _direction(roles: Roles) -> str:
    return f"{roles.title(roles.tail)} -> {roles.title(roles.head)}"


def _graph_of(remarks: Remarks, roles: Roles, body: Body, options: Options) -> TableGraph:
    """Turn numbered columns into edges, and check the columns that are left over."""
    labels, codes, lines = coded = _without_footer(body.coded) if roles.header else body.coded
    samples = body.samples
    _check_link_types(remarks, roles, samples, options)
    rows: Array | slice
    if roles.ids:
        from mpc_fast.tables.task_rows import TaskRows
        from mpc_fast.tables.tasks import task_edges

        labels, tasks, rows, tails, heads, used, links = task_edges(
            remarks, roles, coded, samples, options, body.values_of
        )
        owners, vertex_columns = tasks[:, None], [tasks, tails, heads]
        if links:  # A task with no row may have only links that are not edges.
            vertex_columns.append(np.array([link[:2] for link in links.each], int))
        task_rows = TaskRows(roles, labels, tasks, lines, samples)
        task_rows = task_rows.without_totals(remarks, vertex_columns[1:])
        task_rows.warn_of_two_durations(remarks)
        vertex_columns[0] = task_rows.tasks
    else:
        owners, used = codes[:, :2], roles.columns
        tails, heads = vertex_columns = [codes[:, 0], codes[:, 1]]
        has_blanks = owners.min(initial=0) < 0
        rows = np.flatnonzero((tails >= 0) & (heads >= 0)) if has_blanks else np.s_[:]
        if has_blanks:
            _check_blank_tails(remarks, roles, coded)
        tails, heads, links = tails[rows], heads[rows], None
        if roles.lags or roles.link_types:
            listed = np.arange(len(codes))[rows]
            links = links_of_rows(remarks, roles, body.values_of, owners[listed], listed, lines)
            if links and other_types(links.each):
                tails, heads, rows = _edges_of_links(remarks, links.each, listed)
        last = [str(labels[code]) for code in owners[-1:].ravel() if code >= 0]
        if len(last) == 1 and headers.TOTAL.fullmatch(last[0]):
            remarks.warn(
                f"the last row, {last[0]!r}, was read as a vertex; delete it if it is a sum"
            )
        if roles.header or body.width > 2 or used != [0, 1]:
            remarks.notes.append(_direction(roles))
    unread = list(_unread_columns(roles, Coded(labels, owners, lines), samples, used))

    # Keep only the labels that are vertices. The extra last entry takes the blanks' code, -1.
    is_vertex = np.zeros(len(labels) + 1, bool)
    for part in vertex_columns:
        is_vertex[part] = True
    by_vertex = None
    if roles.ids:
        first_rows = task_rows.first_rows()[:-1][is_vertex[:-1]]
        by_vertex = partial(task_rows.by_task, first_rows)
    if not is_vertex[:-1].all():
        number_of = is_vertex.cumsum(dtype=tails.dtype) - 1
        labels, tails, heads = labels[is_vertex[:-1]], number_of[tails], number_of[heads]
        links = links and links.renumbered(number_of)
    _check_labels(remarks, labels)
    if not roles.ids:
        _check_missing_values(remarks, labels, tails, heads)
    if options.columns is None and not options.is_row_format:
        advice = "rename the column, remove it, or " + remarks.choose_columns
        named = {str(name).casefold() for name in (options.names, options.edge_names) if name}
        unread = [each for each in unread if each.title.casefold() not in named]
        check_unread(remarks, ListedEdges(Labels(labels), tails, heads), unread, advice)
    attributes = _attributes(roles, body, by_vertex, rows)
    return TableGraph(Labels(labels), tails, heads, lines[rows], roles, *attributes, links)


def _edges_of_links(remarks: Remarks, links: list[Link], rows: Array) -> tuple[Array, Array, Array]:
    """Return the tail, head and row of each edge that the links in these rows imply.

    An edge that no finish-to-start link states has the row -1, and so no attributes.
    """
    listed = zip(links, rows.tolist(), strict=True)
    stated = [(u, v, row) for (u, v, kind, _), row in listed if kind == FINISH_TO_START]
    pairs = {(u, v) for u, v, _ in stated}
    implied = implied_edges(remarks, links, {}).T.tolist()
    others = [(u, v, -1) for u, v in implied if (u, v) not in pairs]
    tails, heads, rows = np.array(stated + others, np.int64).reshape(-1, 3).T
    return tails, heads, rows


def _attributes(
    roles: Roles, body: Body, by_vertex: Callable[[int, Any], Any] | None, rows: Array | slice
) -> tuple[Attributes | None, Attributes]:
    """Return the columns, by title and by number from 1, for the vertices and for the edges.

    If vertices have rows, `by_vertex` picks their cells from a column. Edge e comes from row
    rows[e].
    """
    titles, values_of = roles.header or [], cache(body.values_of)
    column_of = {str(i + 1): i for i in range(body.width)}
    column_of |= {title: titles.index(title) for title in titles if title}
    if roles.relation is not None and not titles:
        column_of["relation"] = roles.relation

    def of_edges(name: str) -> Any:
        values = values_of(column_of[name])
        return values if isinstance(rows, slice) else picked(values, rows)

    edge_attributes = LazyAttributes(column_of, of_edges)
    if by_vertex is None:
        return None, edge_attributes

    def of_vertices(name: str) -> Any:
        return by_vertex(column_of[name], values_of(column_of[name]))

    return LazyAttributes(column_of, of_vertices), edge_attributes


def _without_footer(coded: Coded) -> Coded:
    """Drop the last rows if each is just a drawn line, or a count such as "(2 rows)"."""
    end = len(coded.lines)
    while end and len(cells := [code for code in coded.codes[end - 1] if code >= 0]) == 1:
        if not headers.FOOTER.fullmatch(str(coded.labels[cells[0]])):
            break
        end -= 1
    return Coded(coded.labels, coded.codes[:end], coded.lines[:end])


def _check_blank_tails(remarks: Remarks, roles: Roles, coded: Coded) -> None:
    """Warn of a blank that may stand for the tail above it. A blank parent marks a root instead."""
    tails, heads = coded.codes[:, 0], coded.codes[:, 1]
    is_continued = (tails[1:] < 0) & (heads[1:] >= 0) & (tails[:-1] >= 0) & (heads[:-1] >= 0)
    title = roles.title(roles.tail)
    may_be_root = (
        roles.tail > roles.head or tails[0] < 0 or columns_called(headers.PREDECESSORS, [title])
    )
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
    first = labels[:PROOFREAD_LABELS].tolist() if labels.dtype == object else []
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
    for label in labels[:PROOFREAD_LABELS].tolist():
        if isinstance(label, str) and headers.SPREADSHEET_ERROR.fullmatch(label):
            raise remarks.error(f"a cell holds the spreadsheet error {label}; correct its formula")


def proofread_labels(remarks: Remarks, labels: Labels, *, are_lists_split: bool = False) -> None:
    """Warn of a label that is a list of other labels, or that differs from one only invisibly."""
    first_like: dict[str, str] = {}
    first = labels.all()[:PROOFREAD_LABELS].tolist()
    known = dict.fromkeys(label for label in first if isinstance(label, str))
    text = "".join(known)
    is_plain = text.isascii() and not re.search(r"[\s.,;&|+]|[FS][FS]", text)
    if is_plain and len(set(map(str.lower, known))) == len(known):
        return  # There is nothing in which two such labels could look alike.
    for label in known:
        if _ROUNDED.fullmatch(label):
            reason = f"{label!r} looks like an id that a spreadsheet has rounded"
            remarks.warn(f"{reason}; format its column as text, and export it again")
            return
        plain = " ".join(unicodedata.normalize("NFKC", label).replace("\u200b", "").split())
        twin = first_like.setdefault(plain.casefold().rstrip(".") if plain[3:] else plain, label)
        if twin != label:
            remarks.warn(f"{twin!a} and {label!a} look alike, but were read as two vertices")
            return
        parts = [] if are_lists_split else _LIST_SYNTAX.split(label)
        if parts[1:] and any(part.strip() in known for part in parts):
            remarks.warn(
                f"{label!r} was read as one vertex; if it is a list or a link of a plan, title "
                f"its column predecessors or successors"
            )
            return


def _check_link_types(remarks: Remarks, roles: Roles, samples: Samples, options: Options) -> None:
    """Refuse a further column that says that a link is not an edge from its tail to its head."""
    if options.relations or options.columns is not None or not roles.header:
        return
    for column in sorted(samples.keys() - {*roles.columns, *roles.link_types, *roles.repeated}):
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
                raise remarks.error(reason, line, "correct the row, or " + remarks.choose_columns)
        check_finish_to_start(remarks, samples[column].items())


def _unread_columns(
    roles: Roles, owners: Coded, samples: Samples, used: list[int]
) -> Iterator[Unread]:
    """Yield the columns that are not `used`. `owners` holds the vertices of each row."""
    known = {*used, roles.outline, *roles.lags, *roles.link_types, *roles.repeated}
    columns = sorted(samples.keys() - known)
    cells_of = {column: _with_owners(samples[column], owners) for column in columns}
    # A task may also be named by another column that identifies it, such as its title.
    titles = f"{headers.SUBJECTS}|title|summary"
    other_ids = columns_called(titles, roles.header or []) if roles.ids else []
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
