"""Refuse tables that could be read as edges but are something else, such as prose or a timetable.

None of this applies where the user has chosen the columns.
"""

import re
from typing import NoReturn

from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables import headers
from mpc_fast.tables.headers import MEASURES, columns_called, word
from mpc_fast.tables.types import Roles, Row, column
from mpc_fast.tables.unread import PLACEHOLDER, list_items, names_quantity
from mpc_fast.tables.values import NUMBER

_KEYWORDS = re.compile(
    r"import|from|def|class|return|package|using|use|const|let|var|fn|func|function|export|set|"
    r"echo|cd|SELECT|FROM|WHERE|RUN|COPY|WORKDIR|CMD|Dear|Hello|Hi|Best|Kind|Yours|Thank|Thanks"
)
_SYNTAX = re.compile(r"[^\w\s]*[={}<>;][^\w\s]*|</?\w+>.*</\w+>|.*\w(==|>=|<=|~=)\d.*|[-*]")
_SENTENCE = re.compile(r"(\S+ ){2,}\S*[^\W\d]{2}[.!?]|(\S+ ){11,}\S+")


def check_cells(remarks: Remarks, rows: list[Row], roles: Roles) -> None:
    """Refuse prose, code and tables of measurements, judging by the cells of the edges."""
    data = [row for row in rows if row[0] >= roles.start]
    if not roles.is_guess or not data:
        return
    tails, heads = column(data, roles.tail), column(data, roles.head)
    # In most graphs, many tails are also heads. Where they are, more odd labels are tolerated.
    is_linked = 4 * len(set(tails) & set(heads)) >= len(set(tails))
    ends = [(line, cell) for line, cells in data for cell in cells[roles.tail : roles.head + 1]]
    for is_odd, tolerated_share, what in (
        (_has_unpaired_bracket, 0.25 if is_linked else 0, "has a bracket with no partner"),
        (_SYNTAX.fullmatch, 0.25 if is_linked else 0.05, "looks like code"),
        (_SENTENCE.fullmatch, 1 if is_linked else 0.15, "looks like prose"),
        (lambda cell: cell[-1:] in (",", ";", ":"), 0.15, "ends in punctuation"),
    ):
        if len(odd := [end for end in ends if is_odd(end[1])]) > tolerated_share * len(ends):
            _refuse(remarks, f"{odd[0][1][:60]!r} {what}", odd[0][0])
    keywords = [cell for cell in tails if _KEYWORDS.fullmatch(cell) and cell not in heads]
    if not set(tails) & set(heads):
        if len(keywords) > max(1, len(tails) / 2):
            _refuse(remarks, f"rows start with words such as {keywords[0]!r}", data[0][0])
        if roles.header and _heads_are_measurements(roles, tails, heads):
            reason = f"{roles.title(roles.head)} holds measurements, not vertices"
            raise remarks.error(f"{reason}; choose the columns with --columns", data[0][0])
    lone = [(line, cells[0]) for line, cells in data if not cells[1:] and " " in cells[0]]
    if not is_linked and len(lone) > len(data) / 3 and not set(dict(lone).values()) & set(heads):
        _refuse(remarks, f"{lone[0][1][:60]!r} is not a tail and a head", lone[0][0])


def check_widths(remarks: Remarks, rows: list[Row], roles: Roles, is_spaced: bool) -> None:
    """Refuse rows with further cells that may be vertices too, or parts of a label."""
    data = [row for row in rows if row[0] >= roles.start]
    widths = [len(cells) for _, cells in data]
    usual = len(roles.header or []) or min((w for w in widths if w > 1), default=2)
    vertices = {*column(data, roles.tail), *column(data, roles.head)}
    is_numbered = all(map(str.isdecimal, vertices))

    def is_weight(cell: str) -> bool:
        return not cell or bool(NUMBER.fullmatch(cell) and not (is_numbered and cell.isdecimal()))

    for line, cells in data:
        if not all(map(is_weight, cells[usual:])):
            _refuse(remarks, f"this row has {len(cells)} cells where others have {usual}", line)
    if roles.header or roles.columns != [0, 1] or not (wide := [r for r in data if r[1][2:]]):
        return
    further = [cell for _, cells in wide for cell in cells[2:] if cell]
    known = sum(cell in vertices and not NUMBER.fullmatch(cell) for cell in further)
    has_sinks = 1 in widths and set(further) <= set(column(data, 0))
    if has_sinks or 2 * known >= len(further):
        _refuse(remarks, "the cells after the second are vertices too", wide[0][0])
    if (
        is_spaced
        and len(wide) == 1
        and len(further) > 1
        and not any(map(NUMBER.fullmatch, further))
    ):
        _refuse(remarks, f"this row has {len(wide[0][1])} words", wide[0][0])


def check_not_tasks(remarks: Remarks, rows: list[Row]) -> None:
    """Refuse a table of tasks whose titles are not known, as in another language.

    Its first column has each task once, and a later one names other tasks, but not in every row.
    Were the first two columns a tail and a head, the second would name tasks, one in a cell.
    """
    (line, header), data = rows[0] if rows else (0, []), rows[1:]
    tasks = set(column(data, 0))
    if len(header) < 3 or len(tasks) < len(data) or any(map(NUMBER.fullmatch, header)):
        return
    for i in range(1, 2 if tasks.intersection(column(data, 1)) else min(len(header), 200)):
        cells = [(row[0], "".join(row[i : i + 1])) for _, row in data]
        lists = [
            (task, list_items(cell)) for task, cell in cells if not PLACEHOLDER.fullmatch(cell)
        ]
        names_others = all(task not in items and tasks.issuperset(items) for task, items in lists)
        is_edge_list = i == 1 and not any(items[1:] for _, items in lists)
        is_amount = names_quantity(header[i])
        if 0 < len(lists) < len(data) and names_others and not is_edge_list and not is_amount:
            raise remarks.error(
                f"column {i + 1} ({header[i]}) names other rows by their column 1, but its title "
                f"does not give the direction; title it predecessors or successors, or choose two "
                f"columns with --columns",
                line or None,
            )


def check_not_timetable(remarks: Remarks, rows: list[Row], roles: Roles) -> None:
    """Refuse a table of trips. Its rows are the vertices, and it does not list the edges."""
    if is_timetable(rows, roles):
        raise remarks.error(
            "this is a timetable, not a graph; pathcover fleet (in Python, minimum_fleet) finds "
            "the fewest vehicles for its trips, or --columns reads two columns as edges",
            rows[0][0] or None,
        )


def is_timetable(rows: list[Row], roles: Roles) -> bool:
    """Tell whether each row is something that has a start time and an end time."""
    data = [row for row in rows if row[0] >= roles.start][0 if roles.header else 1 :]
    if roles.ids or not data:
        return False
    header, ends = roles.header or rows[0][1], {roles.tail, roles.head}
    cells = [column(data, i) for i in range(min(len(header), 50))]
    times = {i for i, each in enumerate(cells) if each and all(map(headers.TIME.fullmatch, each))}
    titled = {
        i for names in (headers.STARTS, headers.ENDS) for i in columns_called(names, header)[:1]
    }
    rows_are_trips = columns_called("trip|flight|train|shift|booking|meeting", header)
    ends_are_places = bool(ends & set(columns_called("origin|from", header)))
    if len(times) > 1 and (times & ends or rows_are_trips):
        return True
    if len(titled) < 2:
        return False
    if len(times) > 1 and (roles.is_guess or ends_are_places):
        return True
    # Times may also be plain numbers. "start,end" alone, or in front, is an edge list.
    if titled == {0, 1} or not all(all(map(NUMBER.fullmatch, column(data, i))) for i in titled):
        return False
    if titled == ends:
        return bool(rows_are_trips or columns_called(headers.TASKS, header) or roles.is_guess)
    return bool(roles.is_guess or (ends_are_places and (rows_are_trips or word(header[0]) == "id")))


def _has_unpaired_bracket(cell: str) -> bool:
    return any(cell.count(left) != cell.count(right) for left, right in ("()", "[]", "{}"))


def _heads_are_measurements(roles: Roles, tails: list[str], heads: list[str]) -> bool:
    if not heads or not all(map(NUMBER.fullmatch, heads)):
        return False
    title = word(roles.title(roles.head))
    is_beside_text = len(roles.header or []) > 2 and not any(map(NUMBER.fullmatch, tails))
    is_whole = all(cell.lstrip("-").isdecimal() for cell in heads)
    return not title.endswith("id") and bool(
        MEASURES.search(title) or is_beside_text or not is_whole
    )


def _refuse(remarks: Remarks, cause: str, line: int) -> NoReturn:
    raise remarks.error(
        f"{cause}, so this does not look like an edge list; quote labels that hold the delimiter, "
        f"or say what it is: --from edges (the first two cells of each row), --from gra (a vertex "
        f"and its successors) or --from paths",
        line,
    )
