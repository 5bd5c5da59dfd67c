"""Refuse tables that could be read as edges but are something else, such as prose or a timetable.

None of this applies where the user has chosen the columns.
"""

import re
from collections.abc import Callable
from typing import NamedTuple, NoReturn

from mpc_fast.labels.remarks import Remarks, option
from mpc_fast.tables import headers
from mpc_fast.tables.headers import MEASURES, columns_called, word
from mpc_fast.tables.types import Roles, Row, column
from mpc_fast.tables.unread import PLACEHOLDER, list_items, names_quantity
from mpc_fast.tables.values import NUMBER
from mpc_ref.errors import Advice

TIMETABLE_ADVICE = (
    Advice("minimum_fleet", "pathcover fleet")
    + " finds the fewest vehicles for its trips, or "
    + option("columns")
    + " reads two columns as edges"
)
# In most graphs, many tails are also heads. With at least this share, a table counts as linked.
_LINKED_SHARE = 1 / 4
_MAX_LONE_SHARE = 1 / 3  # Of rows that are one cell with spaces, such as `buy milk`.
_MAX_KEYWORD_SHARE = 1 / 2  # Of tails that begin a line of code or a letter, such as `import os`.
_KEYWORDS = re.compile(
    r"import|from|def|class|return|package|using|use|const|let|var|fn|func|function|export|set|"
    r"echo|cd|SELECT|FROM|WHERE|RUN|COPY|WORKDIR|CMD|Dear|Hello|Hi|Best|Kind|Yours|Thank|Thanks"
)
_SYNTAX = re.compile(r"[^\w\s]*[={}<>;][^\w\s]*|</?\w+>.*</\w+>|.*\w(==|>=|<=|~=)\d.*|[-*]")
_SENTENCE = re.compile(r"(\S+ ){2,}\S*[^\W\d]{2}[.!?]|(\S+ ){11,}\S+")


class _OddCells(NamedTuple):
    """A kind of cell that is rarely a label, and the share of them that a table may have."""

    what: str
    matches: Callable[[str], object]
    max_share: float
    max_share_if_linked: float


def _has_unpaired_bracket(cell: str) -> bool:
    return any(cell.count(left) != cell.count(right) for left, right in ("()", "[]", "{}"))


_ODD_CELLS = (
    _OddCells("has a bracket with no partner", _has_unpaired_bracket, 0, 0.25),  # f(a
    _OddCells("looks like code", _SYNTAX.fullmatch, 0.05, 0.25),  # numpy>=2
    _OddCells("looks like prose", _SENTENCE.fullmatch, 0.15, 1),  # See you soon.
    _OddCells("ends in punctuation", lambda cell: cell.endswith((",", ";", ":")), 0.15, 0.15),  # a:
)


def check_cells(remarks: Remarks, data: list[Row], roles: Roles) -> None:
    """Refuse prose, code and tables of measurements, judging by the cells of the edges."""
    if not roles.is_guess or not data:
        return
    tails, heads = column(data, roles.tail), column(data, roles.head)
    shared = set(tails) & set(heads)
    is_linked = len(shared) >= _LINKED_SHARE * len(set(tails))
    ends = [(line, cell) for line, cells in data for cell in cells[roles.tail : roles.head + 1]]
    for rule in _ODD_CELLS:
        odd = [end for end in ends if rule.matches(end[1])]
        if len(odd) > (rule.max_share_if_linked if is_linked else rule.max_share) * len(ends):
            _refuse(remarks, f"{odd[0][1][:60]!r} {rule.what}", odd[0][0])
    keywords = list(filter(_KEYWORDS.fullmatch, tails))
    if not shared and len(keywords) > max(1, _MAX_KEYWORD_SHARE * len(tails)):
        _refuse(remarks, f"rows start with words such as {keywords[0]!r}", data[0][0])
    if not shared and roles.header and _heads_are_measurements(roles, tails, heads):
        reason = f"{roles.title(roles.head)} holds measurements, not vertices"
        raise remarks.error(reason, data[0][0], remarks.choose_columns)
    lone = {line: cells[0] for line, cells in data if not cells[1:] and " " in cells[0]}
    has_many_lone = len(lone) > _MAX_LONE_SHARE * len(data) and set(heads).isdisjoint(lone.values())
    if has_many_lone and not is_linked:
        _refuse(remarks, f"{lone[min(lone)][:60]!r} is not a tail and a head", min(lone))


def check_widths(remarks: Remarks, data: list[Row], roles: Roles, *, is_spaced: bool) -> None:
    """Refuse rows with further cells that may be vertices too, or parts of a label."""
    widths = [len(cells) for _, cells in data]
    usual = len(roles.header or []) or min((w for w in widths if w > 1), default=2)
    vertices = {*column(data, roles.tail), *column(data, roles.head)}
    is_numbered = all(map(str.isdecimal, vertices))

    def is_weight(cell: str) -> bool:
        return not cell or bool(NUMBER.fullmatch(cell) and not (is_numbered and cell.isdecimal()))

    for line, cells in data:
        if not all(map(is_weight, cells[usual:])):  # `a,b` above `Smith, J.,c`
            _refuse(remarks, f"this row has {len(cells)} cells where others have {usual}", line)
    if roles.header or roles.columns != [0, 1] or not (wide := [r for r in data if r[1][2:]]):
        return
    further = [cell for _, cells in wide for cell in cells[2:] if cell]
    known = sum(cell in vertices and not NUMBER.fullmatch(cell) for cell in further)
    has_sinks = 1 in widths and set(further) <= set(column(data, 0))
    if has_sinks or known >= len(further) / 2:  # Adjacency lists: `a b c` above `b c d`.
        _refuse(remarks, "the cells after the second are vertices too", wide[0][0])
    is_one_phrase = len(wide) == 1 and further[1:] and not any(map(NUMBER.fullmatch, further))
    if is_spaced and is_one_phrase:  # `pour the concrete slab`
        _refuse(remarks, f"this row has {len(wide[0][1])} words", wide[0][0])


def check_not_tasks(remarks: Remarks, rows: list[Row]) -> None:
    """Refuse a table of tasks whose titles are not known, as in another language.

    Its first column has each task once, and a later one names other tasks, but not in every row.
    Were the first two columns a tail and a head, the second would name tasks, one in a cell.
    An example is `Nr,Aufgabe,Vorher` above `1,Graben,` and `2,Mauern,1`.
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
                f"does not give the direction",
                line,
                "title it predecessors or successors, or " + remarks.choose_columns,
            )


def check_not_timetable(remarks: Remarks, rows: list[Row], roles: Roles) -> None:
    """Refuse a table of trips. Its rows are the vertices, and it does not list the edges."""
    if is_timetable(rows, roles):
        raise remarks.error("this is a timetable, not a graph", rows[0][0], TIMETABLE_ADVICE)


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
    if len(times) > 1 and (times & ends or rows_are_trips):  # `08:00,09:00`
        return True
    if len(titled) < 2:
        return False
    if len(times) > 1 and (roles.is_guess or ends_are_places):  # `from,to,dep,arr`
        return True
    # Times may also be plain numbers. "start,end" alone, or in front, is an edge list.
    if titled == {0, 1} or not all(all(map(NUMBER.fullmatch, column(data, i))) for i in titled):
        return False
    if titled == ends:  # `job,start,end`
        return bool(rows_are_trips or columns_called(headers.TASKS, header) or roles.is_guess)
    return bool(roles.is_guess or (ends_are_places and (rows_are_trips or word(header[0]) == "id")))


def _heads_are_measurements(roles: Roles, tails: list[str], heads: list[str]) -> bool:
    """Catch `city,size` above `Oslo,7`, or fractions under any title."""
    if not heads or not all(map(NUMBER.fullmatch, heads)):
        return False
    title = word(roles.title(roles.head))
    is_beside_text = len(roles.header or []) > 2 and not any(map(NUMBER.fullmatch, tails))
    is_whole = all(cell.lstrip("-").isdecimal() for cell in heads)
    return not title.endswith("id") and bool(
        MEASURES.search(title) or is_beside_text or not is_whole
    )


def _refuse(remarks: Remarks, cause: str, line: int) -> NoReturn:
    advice = "quote labels that hold the delimiter, or say what it is: "
    advice_by_format = (
        (option("format", "edges") + " (the first two cells of each row), ")
        + (option("format", "gra") + " (a vertex and its successors) or ")
        + option("format", "paths")
    )
    reason = f"{cause}, so this does not look like an edge list"
    raise remarks.error(reason, line, advice + advice_by_format)
