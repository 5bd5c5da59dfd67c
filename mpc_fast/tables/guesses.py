"""Guess the header and the columns of a table whose titles, if it has any, are not known."""

import re

from mpc_fast.labels.remarks import Remarks, option
from mpc_fast.tables.headers import RULE
from mpc_fast.tables.types import Roles, Row, column
from mpc_fast.tables.values import NUMBER
from mpc_ref.errors import Advice


def guess_roles(remarks: Remarks, rows: list[Row], header: bool | None) -> Roles:
    """Take the first two columns for tail and head, unless the values suggest others."""
    roles = Roles(is_guess=True)
    if not rows:
        return roles
    (line, first), data = rows[0], rows[1:]
    if len(data) > 2 and _is_matrix(first, data):
        raise remarks.error("this is an adjacency matrix; give one edge a row instead", line)
    if data and all(row[2:] and re.fullmatch(r"[-<>=:~]+", row[1]) for _, row in data):
        reason = f"column 2 holds {data[0][1][1]!r}, not a vertex"
        raise remarks.error(reason, data[0][0], _choose((1, 3), (3, 1)))
    lacks_first_title = len(first) > 2 and not first[0] and all(first[1:3])
    second_is_text = not any(map(NUMBER.fullmatch, column(data, 1)))
    if second_is_text and not lacks_first_title and _is_of_triples(remarks, rows):
        roles.relation, roles.head = 1, 2
    elif header is not False and (lacks_first_title or (second_is_text and _is_numbered(data))):
        roles.tail, roles.head, header = 1, 2, header or lacks_first_title or None
        advice = option("columns", (1, 2)) + " reads it"
        remarks.warn("column 1 was taken for row numbers", line, advice)
    guess_header(remarks, roles, rows, header)
    return roles


def guess_header(remarks: Remarks, roles: Roles, rows: list[Row], header: bool | None) -> None:
    """Decide whether the first row is a header, where `header` leaves that open."""
    if header is False or not rows:
        return
    (line, first), data = rows[0], [cells for _, cells in rows[1:]]
    ends = [first[i] for i in (roles.tail, roles.head) if i < len(first) and first[i]]
    labels = {cell for cells in data for cell in cells}
    # True if the first row's tail and head are words that occur in no later row.
    is_unconnected = bool(data) and not any(NUMBER.fullmatch(end) or end in labels for end in ends)
    is_over_numbers = any(
        cell and not NUMBER.fullmatch(cell) and all(NUMBER.fullmatch(row[i]) for row in data)
        for i, cell in enumerate(first[: min(map(len, data), default=0)])
    )
    if header or (is_unconnected and is_over_numbers):
        use_header(remarks, roles, rows, 0)
        if not header:
            reason = "words above numbers were taken for a header"
            remarks.warn(reason, line, option("header", False) + " reads them")
    elif is_unconnected and any(cells[1:] for cells in data) and _breaks_pattern(ends, labels):
        advice = "if it is a header, add " + option("header", True)
        remarks.warn(f"line {line} ({' -> '.join(ends)}) was read as data", advice=advice)


def _choose(one: tuple[int, int], other: tuple[int, int]) -> Advice:
    return "choose " + option("columns", one) + Advice(f" or {other}", " or {},{}".format(*other))


def use_header(remarks: Remarks, roles: Roles, rows: list[Row], index: int) -> None:
    """Record in `roles` that rows[index] is the header."""
    line, roles.header = rows[index]
    data = rows[index + 1 :]
    if data and RULE.fullmatch(" ".join(data[0][1])):
        line = data.pop(0)[0]  # Markdown and databases draw a line under the header.
    roles.start = line + 1
    if line:
        remarks.note(f"header on line {rows[index][0]}")
    is_shifted = all(len(row) == len(roles.header) + 1 and row[-1] for _, row in data)
    if is_shifted and _is_numbered(data):  # R writes no title above its row numbers.
        roles.header, roles.tail, roles.head = ["", *roles.header], roles.tail + 1, roles.head + 1
        for columns in (roles.ids, roles.before, roles.after):
            columns[:] = [i + 1 for i in columns]


def _is_numbered(rows: list[Row]) -> bool:
    """Tell whether the first column counts the rows from 0 or 1, beside at least two others."""
    counts = ([str(i) for i in range(start, start + len(rows))] for start in (0, 1))
    return len(rows) > 1 and column(rows, 0) in counts and all(len(row) > 2 for _, row in rows)


def _is_matrix(first: list[str], data: list[Row]) -> bool:
    """Tell whether the table is an adjacency matrix: labelled on both sides, or square and 0/1."""
    is_square = all(len(row) == len(first) for _, row in data) or not first[0]
    has_labels_on_both_sides = is_square and first[1:] == column(data, 0)
    is_binary = all(len(row) == len(first) and set(row) <= {"0", "1"} for _, row in data)
    return has_labels_on_both_sides or (is_binary and len(first) - len(data) in (0, 1))


def _is_of_triples(remarks: Remarks, rows: list[Row]) -> bool:
    """Tell whether the middle column is a relation between the first and the third."""
    first, middle, third = (set(column(rows, i)) for i in range(3))
    if not all(row[2:] for _, row in rows) or middle & (first | third):
        first_is_key = not first & (middle | third) and len(first) == len(rows)
        if middle & third and first_is_key and not _is_numbered(rows[1:]):
            reason = "columns 2 and 3 share vertices, but not column 1"
            raise remarks.error(reason, rows[0][0], _choose((2, 3), (1, 2)))
        return False
    if first & third:
        return True
    shapes = [{re.sub(r"[^\W\d]+", "a", _pattern(c)) for c in cs} for cs in (first, middle, third)]
    if not shapes[0] & shapes[2] or len(middle) >= len(third):
        return False
    if shapes[0] & shapes[1]:
        reason = f"column 2 may hold relations, such as {min(middle)!r}, or vertices"
        raise remarks.error(reason, rows[0][0], _choose((1, 3), (1, 2)))
    return True


def _pattern(label: str) -> str:
    """Return what labels such as a, b, c or job1, job2, job3 have in common."""
    return "a" if len(label) == 1 and label.islower() else re.sub(r"\d+", "0", label)


def _breaks_pattern(ends: list[str], labels: set[str]) -> bool:
    """Tell whether the ends in a first row look unlike the labels below them."""
    patterns = set(map(_pattern, labels))
    is_usual_header = ends in (["u", "v"], ["x", "y"], ["i", "j"])
    return is_usual_header or any(_pattern(end) not in patterns for end in ends)
