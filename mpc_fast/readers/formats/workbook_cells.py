"""Unpack an Excel workbook into rows of text.

python-calamine reads the values, and openpyxl does if only that is installed. Both give a blank
for a formula that was never computed, and calamine does for an error such as #REF! too. A blank
would silently lose an edge, so these cells are found in the sheet's XML.
"""

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import timedelta
from html import unescape
from importlib import import_module
from typing import Any, NamedTuple
from xml.etree import ElementTree

from mpc_fast.extras import import_extra
from mpc_fast.tables.columns import text_of
from mpc_fast.tables.headers import dependency_columns

_BYTES_PER_CELL = 32  # calamine holds the whole rectangle that a sheet's cells span.
_FILLED_CELL = re.compile(rb""" r=["']([A-Za-z]*)(\d+)["'][^>]*+(?<!/)>""")
_SPECIAL_CELL = re.compile(
    rb"""<(?:\w+:)?c\b([^>]*+)(?<!/)>\s*+(?:<(?:\w+:)?f\b[^>]*+(?:(?<=/)>|>([^<]*+)</[^>]*+>)()\s*+)?"""
    rb"""(?:<(?:\w+:)?v\b[^>]*+>([^<]*+))?"""
)
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_GROUPED_ROW = re.compile(rb"""outlineLevel=["'][1-7][^>]*+>\s*+<(?:\w+:)?c\b""")
_SHARED_STRING = re.compile(rb"""t=["']s["'][^>]*+>\s*+<(?:\w+:)?v>(\d+)""")


class Sheet(NamedTuple):
    """A visible sheet without its empty left margin. Rows and columns count from 0."""

    title: str
    rows: list[list[str]]
    faults: dict[tuple[int, int], str]  # By row and column: why that cell has no value.
    banners: list[int]  # The rows whose only cell is merged across several columns.
    has_groups: bool  # Whether some rows are grouped under others, in an outline.


def read_sheets(stream: io.BytesIO, check_size: Callable[[int], None]) -> list[Sheet]:
    """Return each visible sheet that holds anything. `check_size` may refuse a number of bytes."""
    archive = zipfile.ZipFile(stream)
    check_size(sum(member.file_size for member in archive.infolist()))
    shared = [
        archive.read(n) for n in archive.namelist() if n.lower().endswith("sharedstrings.xml")
    ]
    string_sizes = list(map(len, re.split(rb"</(?:\w+:)?si>", b"".join(shared))))
    values_of = _value_reader(stream)
    is_stale = re.search(rb"""fullCalcOnLoad=["'](1|true)""", archive.read("xl/workbook.xml"))
    sheets, size = [], 0
    for title, xml in _visible_sheets(archive):
        size += _size_in_memory(xml, string_sizes)
        check_size(size)
        rows = [
            [cell.strip() if type(cell) is str else _as_text(cell) for cell in values]
            for values in values_of(title)
        ]
        faults = {}
        for row, column, shown, reason in _cells_without_value(xml, bool(is_stale)):
            _put(rows, row, column, shown)
            faults[row, column] = reason
        banners = _fill_merged_cells(rows, xml)
        if filled := [row for row in rows if any(row)]:
            margin = next(i for i in range(1 << 14) if any(any(r[i : i + 1]) for r in filled))
            faults = {(row, column - margin): why for (row, column), why in faults.items()}
            rows = [row[margin:] for row in rows] if margin else rows
            sheets.append(Sheet(title, rows, faults, banners, bool(_GROUPED_ROW.search(xml))))
    return sheets


def _value_reader(stream: io.BytesIO) -> Callable[[str], Any]:
    """Return a function that gives the rows of values of the sheet with a title, from cell A1."""
    with suppress(ImportError):
        import_module("python_calamine")
        return _calamine_reader(stream)
    with suppress(ImportError):
        return _openpyxl_reader(import_module("openpyxl"), stream)
    return _calamine_reader(stream)  # This names the extra to install.


def _calamine_reader(stream: io.BytesIO) -> Callable[[str], Any]:
    calamine = import_extra("python_calamine", "excel", "reading a workbook")
    stream.seek(0)
    book = calamine.load_workbook(stream)
    return lambda title: book.get_sheet_by_name(title).to_python(skip_empty_area=False)


def _openpyxl_reader(openpyxl: Any, stream: io.BytesIO) -> Callable[[str], Any]:
    decode = import_module("openpyxl.utils.escape").unescape  # "_x000D_" is a carriage return.

    def values_of(title: str) -> list[list[Any]]:
        with warnings.catch_warnings(action="ignore"):
            sheet = openpyxl.load_workbook(stream, read_only=True, data_only=True)[title]
            sheet.reset_dimensions()  # Writers often state them wrongly.
            return [[decode(v) if type(v) is str else v for v in row] for row in sheet.values]

    return values_of


def _visible_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    """Yield the title and the XML of each visible worksheet."""
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    path_of = {
        each.get("Id"): posixpath.normpath(posixpath.join("/xl", each.get("Target", "")))[1:]
        for each in relations
        if each.get("Type", "").endswith("/worksheet")
    }
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        relation = next(value for key, value in sheet.items() if key.endswith("}id"))
        if sheet.get("state", "visible") == "visible" and relation in path_of:
            yield sheet.get("name", ""), archive.read(path_of[relation])


def _size_in_memory(xml: bytes, string_sizes: list[int]) -> int:
    """Estimate the bytes that a sheet takes: its rectangle, and a copy of each shared string."""
    places = _FILLED_CELL.findall(xml)
    width = 1 + max(map(_column_number, {letters for letters, _ in places}), default=0)
    height = max((int(row) for _, row in places), default=0)
    size = _BYTES_PER_CELL * width * height
    if max(string_sizes) > 10 * _BYTES_PER_CELL:
        used = (int(index) for index in _SHARED_STRING.findall(xml))
        size += sum(string_sizes[index] for index in used if index < len(string_sizes))
    return size


def _cells_without_value(xml: bytes, is_stale: bool) -> Iterator[tuple[int, int, str, str]]:
    """Yield the row, the column, the text and the fault of each error and uncomputed formula.

    XlsxWriter saves 0 for every formula, in a workbook that it marks as stale.
    """
    if not any(sign in xml for sign in (b"<f", b":f>", b":f ", b't="e"', b"t='e'")):
        return
    for match in _SPECIAL_CELL.finditer(xml):
        attributes, formula, has_formula, value = match.groups()
        is_error = b't="e"' in attributes or b"t='e'" in attributes
        is_empty = not value and not re.search(rb"""t=["'](str|inlineStr)""", attributes)
        is_uncomputed = has_formula is not None and (is_empty or (is_stale and value == b"0"))
        if (is_error or is_uncomputed) and (place := _FILLED_CELL.search(attributes + b">")):
            cell = (place[1] + place[2]).decode()
            if is_uncomputed:
                shown = "=" + unescape((formula or b"").decode(errors="replace"))
                reason = (
                    f"cell {cell} holds a formula with no saved value; open the workbook in a "
                    f"spreadsheet program and save it"
                )
            else:
                shown = (value or b"#VALUE!").decode(errors="replace")
                reason = f"cell {cell} holds the error {shown}; correct its formula"
            yield int(place[2]) - 1, _column_number(place[1]), shown, reason


def _fill_merged_cells(rows: list[list[str]], xml: bytes) -> list[int]:
    """Copy the value of each merged cell down its rows, and return the `Sheet.banners`.

    A value is copied across only if it is the title of dependencies, which then fill several
    columns. Any other value would turn a heading into an edge.
    """
    banners = []
    for left, top, right, bottom in _MERGED.findall(xml) if b"mergeCell" in xml else ():
        first_row, first, last = int(top) - 1, _column_number(left), _column_number(right)
        cells = rows[first_row] if first_row < len(rows) else []
        if not (value := "".join(cells[first : first + 1])):
            continue
        if any(dependency_columns([value])):
            for column in range(first + 1, min(last + 1, max(map(len, rows)))):
                _put(rows, first_row, column, value)
        elif last > first and sum(map(bool, cells)) == 1:
            banners.append(first_row)
            continue
        for row in range(first_row + 1, min(int(bottom), len(rows))):
            _put(rows, row, first, value)
    return banners


def _put(rows: list[list[str]], row: int, column: int, text: str) -> None:
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = text


def _column_number(letters: bytes) -> int:
    """Return 0 for column A, 26 for column AA, and so on."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return max(number - 1, 0)


def _as_text(value: Any) -> str:
    if isinstance(value, float):  # A workbook stores every number as a float.
        return str(int(value) if value.is_integer() else value)
    if isinstance(value, timedelta):  # A time past midnight, such as 25:30:00.
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return text_of(value)
