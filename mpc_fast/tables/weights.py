"""Find the weights or demands in a table with a column of vertices and a column of numbers.

For weights on edges, two columns hold the tail and the head.
"""

import re
from typing import Any

import numpy as np

from mpc_fast.labels import Labels
from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables.headers import MEASURES, TITLE_ROWS, ends_named, word
from mpc_fast.tables.roles import column_named
from mpc_fast.tables.types import SAMPLE_ROWS, Roles, Row, column
from mpc_fast.tables.values import NUMBER, exact_number
from mpc_ref.errors import Advice

# A number with thousands separators. Group 1 is the separator, and group 2 the fraction.
_GROUPED = re.compile(r"[1-9]\d{0,2}([,._' \xa0\u202f\u2019])\d{3}(?:\1\d{3})*((?!\1)[.,]\d+)?")
JSON_OBJECT = "json"  # Stands in for the delimiter where the file is one JSON object.
_CHOOSER = Advice("the column", "--weight-column")


def numbers_in(
    remarks: Remarks,
    rows: list[Row],
    delimiter: str,
    what: str,
    vertices: Labels,
    name: str | None,
    *,
    of_edges: bool,
) -> dict[Any, tuple[int, Any]]:
    """Map each listed vertex, or each (tail, head), to its line and its exact number.

    `what` is "weight" or "demand", and `name` is the column of numbers if the user chose one.
    `delimiter` is "" unless the rows come from text. A number is an `int`, or a `Decimal` if it
    has a fraction, which a demand may not.
    """
    header = None
    if delimiter != JSON_OBJECT:
        header, rows = _below_header(remarks, rows, vertices, name)
    if not rows:
        raise remarks.error(f"it holds no {what}s; check the step that made it")
    *key_columns, number_column = _choose_columns(remarks, header, rows, vertices, name, of_edges)
    usual_width = len(header or min((cells for _, cells in rows), key=len))
    is_separator = _separators(column(rows, number_column), delimiter, is_whole=what == "demand")
    found: dict[Any, tuple[int, Any]] = {}
    for line, cells in rows:
        if len(cells) > max(usual_width, 2) and re.fullmatch(r"\d{3}", cells[-1]):
            reason = f"this row has {len(cells)} cells where others have {usual_width}"
            raise remarks.error(f"{reason}; write numbers without separators", line)
        *labels, text = (cells[i] if i < len(cells) else "" for i in (*key_columns, number_column))
        key = tuple(labels) if of_edges else labels[0]
        if key in found:
            earlier = f", on line {found[key][0]}" if found[key][0] != line else ""
            raise remarks.error(f"{key!r} has a {what} already{earlier}; keep one", line)
        stated = f"the {what} of {key!r} is {text or 'blank'}"
        if (grouped := _GROUPED.fullmatch(text)) and is_separator.get(grouped[1], True) is None:
            reason = f"{stated}, which may be thousands or a fraction"
            raise remarks.error(f"{reason}; write it without a separator or trailing zeros", line)
        if grouped and is_separator.get(grouped[1], True):
            text = text.replace(grouped[1], "")
        value = exact_number(text)
        if value is None or value < 0 or (what == "demand" and not isinstance(value, int)):
            kind = "a whole number" if what == "demand" else "a number"
            raise remarks.error(f"{stated}, but must be {kind}, 0 or more", line)
        found[key] = line, value
    return found


def _separators(cells: list[str], delimiter: str, *, is_whole: bool) -> dict[str, bool | None]:
    """Tell for "." and "," whether it separates thousands in 1.500 or 1,500; None if unclear.

    Other numbers in the column may settle it, and otherwise the delimiter shows the locale.
    """
    if delimiter in ("", JSON_OBJECT):
        return {".": False, ",": None}
    matches = list(map(_GROUPED.fullmatch, cells))
    grouping = {m[1] for m in matches if m and (m[2] or m[0].count(m[1]) > 1)}
    plain = "".join(cell for cell, m in zip(cells, matches, strict=True) if not m)
    verdict: dict[str, bool | None] = {
        mark: True if mark in grouping else False if mark in plain else None for mark in ".,"
    }
    if verdict[","] is None and delimiter == ",":
        verdict[","] = True
    if verdict["."] is None and not is_whole and delimiter != ";" and "," not in plain:
        is_round = all(m[0].endswith("0") for m in matches if m and m[1] == ".")
        verdict["."] = None if is_round and delimiter != "," else False
    return verdict


def _below_header(
    remarks: Remarks, rows: list[Row], vertices: Labels, name: str | None
) -> tuple[list[str] | None, list[Row]]:
    """Return the header, if there is one, and the rows of data.

    Titles and the header are the first rows that hold neither a vertex nor a number.
    """
    header = None
    for index, (line, cells) in enumerate(rows[:TITLE_ROWS]):
        has_number = any(map(_is_number, cells))
        has_chosen_name = name is not None and name.casefold() in map(str.casefold, cells)
        is_words = not has_number and not any(re.fullmatch("(?i)nan|inf", c) for c in cells)
        is_title = not is_words and not (vertices.find(cells) >= 0).any() and cells[2:]
        is_vertex = vertices.find_one(cells[0]) >= 0 and (header is not None or not cells[1:])
        if not has_chosen_name and (is_vertex or not (is_words or (is_title and header is None))):
            break
        header, last = (cells, line), index
    if header is None:
        return None, rows
    remarks.notes.append(f"line {header[1]} of {remarks.name} is a header")
    return (header[0] if header[0][1:] else None), rows[last + 1 :]


def _choose_columns(
    remarks: Remarks,
    header: list[str] | None,
    rows: list[Row],
    vertices: Labels,
    name: str | None,
    of_edges: bool,
) -> list[int]:
    """Return the column of vertices, or those of tails and heads, and then that of numbers."""
    rows, key_count = rows[:SAMPLE_ROWS], 2 if of_edges else 1
    width = max(len(cells) for _, cells in rows)
    if of_edges and width < 3:
        raise remarks.error("for edges, each row must hold a tail, a head and a number", rows[0][0])
    columns = [column(rows, i) for i in range(max(2, width))]
    title = Roles(header=header).title
    chosen = None if name is None else column_named(remarks, header, name, _CHOOSER)

    def likeness_to_vertices(i: int) -> tuple[bool, float, bool]:
        is_unnamed = header is not None and header[i : i + 1] == [""]  # pandas' row numbers.
        distinct = list(set(columns[i]))
        known = int(np.count_nonzero(vertices.find(distinct) >= 0))
        score = known / max(len(distinct), 1) if of_edges else known
        return i != chosen, score, not (is_unnamed or MEASURES.search(word(title(i))))

    ranked = sorted(range(len(columns)), key=likeness_to_vertices, reverse=True)
    ends = ends_named(header) if of_edges and header else None
    keys = list(ends) if ends else sorted(ranked[:key_count])
    named = [i for i, cell in enumerate(header) if cell] if header else range(len(columns))
    others = [i for i in named if i not in keys and i < len(columns)]
    numbers = [i for i in others if 2 * sum(map(_is_number, columns[i])) > len(columns[i])]
    if chosen is None and len(numbers) > 1:
        titles = ", ".join(map(title, numbers))
        raise remarks.error(
            f"it has several columns of numbers ({titles})", advice="choose " + _CHOOSER
        )
    if chosen is None:
        chosen = [*numbers, *others, min({0, 1, 2} - set(keys))][0]
    if [*keys, chosen] != list(range(key_count + 1)):
        remarks.notes.append(f"{title(chosen)} for each {' -> '.join(map(title, keys))}")
    return [*keys, chosen]


def _is_number(text: str) -> bool:
    return bool(NUMBER.fullmatch(text) or _GROUPED.fullmatch(text))
