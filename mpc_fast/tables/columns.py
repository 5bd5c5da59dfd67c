"""Tables that are in memory as named columns: data frames, and what other libraries have parsed."""

import reprlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain, compress, count, islice
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels import is_integers, label_array, number_labels
from mpc_fast.labels.integers import IntegerIndex, occurring
from mpc_fast.tables.headers import SUBJECTS, columns_called, dependency_columns, ends_named
from mpc_fast.tables.types import (
    SAMPLE_CELLS,
    SAMPLE_ROWS,
    Body,
    Coded,
    RawTable,
    Roles,
    Row,
    Samples,
    Several,
)
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.amounts import widened

_NARROW_FLOATS = ("float16", "float32", "halffloat", "float")  # The last two are Arrow's names.
UNNAMED_INDEX = "index"  # The title of a pandas index that has no name.


class Columns(RawTable):
    """A table whose column i is `column(i)`: a list, or a column of pandas, polars or Arrow.

    With `as_text`, every label is turned into text, as the labels of a file are. The last
    `index_levels` columns are a pandas index. `lines` has each row's line, or else they count
    from 1.
    """

    is_titled = True

    def __init__(
        self,
        header: list[str],
        column: Callable[[int], Any],
        *,
        as_text: bool = False,
        lines: Array | None = None,
    ) -> None:
        self.header, self.column, self.as_text = header, column, as_text
        self.lines, self.index_levels = lines, 0

    @classmethod
    def of_frame(cls, frame: Any, *, as_text: bool = False) -> "Columns":
        """Wrap a frame of pandas, polars, Arrow or Dask. A lazy frame is computed."""
        for method in ("collect", "compute"):
            if hasattr(type(frame), method):  # pandas would offer a column of this name too.
                frame = getattr(frame, method)()
        if hasattr(frame, "iloc"):
            titles = [" ".join(map(str, c)).strip() if type(c) is tuple else str(c) for c in frame]
            columns = [frame.iloc[:, i] for i in range(len(titles))]
            index = [
                (name, frame.index.get_level_values(i).to_series())
                for i, name in enumerate(frame.index.names)
            ]
        elif hasattr(frame, "column_names"):
            titles, columns, index = _arrow_parts(frame)
        else:
            titles, columns, index = frame.columns, frame.get_columns(), []
        index = [
            (UNNAMED_INDEX if name is None else str(name), level)
            for name, level in index
            if name is not None or needs_index(titles) or not _holds_integers(level)
            if str(name) not in titles
        ]
        columns = [*columns, *(level for _, level in index)]
        table = cls([*titles, *(name for name, _ in index)], columns.__getitem__, as_text=as_text)
        table.index_levels = len(index)
        return table

    def sample(self, count: int | None = SAMPLE_ROWS) -> list[Row]:
        """Return the header as line 0, and then the first rows, as text."""
        firsts = (getattr(c := self.column(i), "iloc", c)[:count] for i in range(len(self.header)))
        rows = zip(*(map(text_of, _listed(column)) for column in firsts), strict=True)
        return list(enumerate([self.header, *map(list, rows)]))

    def body(self, roles: Roles) -> Body:
        samples = self._samples(roles.sampled_columns(len(self.header)))
        return Body(self._coded(roles.coded_columns), samples, len(self.header), self.values)

    def _samples(self, columns: list[int]) -> Samples:
        """Return the first cells of these columns that are not blank, however far down they are."""
        samples = {}
        for i in columns:
            rows, values = _first_filled(self.column(i))
            lines = rows + 1 if self.lines is None else self.lines[rows]
            cells = zip(lines.tolist(), map(text_of, values), strict=True)
            samples[i] = {line: text for line, text in cells if text}
        return samples

    def values(self, column: int) -> list[Any]:
        """Return a whole column as Python objects, with "" for every kind of blank."""
        given = self.column(column)
        if _type_name(given).removesuffix("[pyarrow]") in _NARROW_FLOATS:
            given = widened(np.asarray(given))
        cells = list(_listed(given))
        if set(map(type, cells)) <= {str}:
            return cells
        return [_cleaned(cell, self.as_text) for cell in cells]

    def distinct(self, columns: list[int]) -> list[tuple[Sequence[Any], Array]]:
        """Return for each column its values, and the place of each of its cells among them."""
        return [_distinct(self.column(i)) for i in columns]

    def _coded(self, columns: list[int]) -> Coded:
        """Number the labels: ascending if all are integers, else in order of first mention."""
        parts = [self.column(i) for i in columns]
        lines = np.arange(1, len(parts[0]) + 1) if self.lines is None else self.lines
        if all(map(_holds_integers, parts)):
            arrays = [np.asarray(part) for part in parts]
            index = IntegerIndex(occurring(arrays))
            labels = index.keys.astype(np.dtypes.StringDType()) if self.as_text else index.keys
            return Coded(labels, np.column_stack(list(map(index.find, arrays))), lines)
        values, codes = zip(*map(_distinct, parts), strict=True)
        cells = list(chain.from_iterable(values))
        if not set(map(type, cells)) <= {str}:
            _check_can_be_labels(cells)
            cells = [_cleaned(cell, self.as_text) for cell in cells]
        known, number_of = number_labels(["", *cells])
        firsts = np.cumsum([1, *map(len, values)])
        table = np.column_stack([number_of[c + k] for c, k in zip(codes, firsts, strict=False)])
        index = IntegerIndex(np.zeros(1, int), [number_of])
        table = index.number(table.ravel()).reshape(table.shape) - 1
        return Coded(label_array(known.name(index.keys[1:])), table, lines)


def needs_index(titles: list[str]) -> bool:
    """Tell whether a table has dependencies but no column of tasks, so they must name its index.

    Otherwise an unnamed index of integers only counts the rows, and is left out.
    """
    has_tasks = columns_called(SUBJECTS, titles) or ends_named(titles)
    return any(dependency_columns(titles)) and not has_tasks


def text_of(value: Any) -> str:
    """Return a value as a text file would hold it."""
    cell = _cleaned(value, True)
    return ", ".join(map(str, cell)) if isinstance(cell, Several) else cell


def _arrow_parts(table: Any) -> tuple[list[str], list[Any], list[tuple[str | None, Any]]]:
    """Return the titles and the columns, and the pandas index that the metadata describes."""
    names, index = list(table.column_names), []
    for level in (table.schema.pandas_metadata or {}).get("index_columns", ()):
        if isinstance(level, dict):  # A range is stored as its bounds alone.
            numbers = np.arange(level["start"], level["stop"], level["step"])
            index += [(level["name"], numbers)] * (len(numbers) == len(table))
    kept = [i for i, name in enumerate(names) if not name.startswith("__index_level_")]
    index += [(None, table.column(i)) for i in range(len(names)) if i not in kept]
    return [names[i] for i in kept], list(map(table.column, kept)), index


def _cleaned(value: Any, as_text: bool) -> Any:
    """Turn every kind of blank into "", a whole number into an int, and a list into `Several`."""
    if isinstance(value, list | np.ndarray | set | Several):
        items = sorted(value, key=str) if isinstance(value, set) else _listed(value)
        return Several(item for each in items if (item := _cleaned(each, as_text)) != "")
    if value is None or type(value).__name__ in ("NAType", "NaTType") or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if not as_text:
        return value
    if isinstance(value, Decimal):
        digits = format(value, "f")
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    return value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)


def _check_can_be_labels(cells: list[Any]) -> None:
    """Refuse mappings, and rounded ids: pandas uses floats for integers beside blanks."""
    for cell in cells:
        if isinstance(cell, dict):
            raise PathCoverError(f"{reprlib.repr(cell)} cannot be a vertex; give text or a number")
        if isinstance(cell, float) and 2**53 <= abs(cell) < float("inf"):
            raise PathCoverError(
                f"the vertex {cell!r} is a floating-point number too large to be exact, so "
                f"different ids may have become one; keep the column as text or as Int64"
            )


def _listed(column: Any) -> Sequence[Any]:
    methods = (getattr(column, name, None) for name in ("to_pylist", "to_list", "tolist"))
    return next(filter(None, methods), lambda: column)()


def _type_name(column: Any) -> str:
    return str(getattr(column, "dtype", getattr(column, "type", ""))).lower()


def _holds_integers(column: Any) -> bool:
    kind = _type_name(column)
    is_narrow = kind.startswith(("int", "uint")) and "128" not in kind
    return is_narrow and is_integers(np.asarray(column))


def _first_filled(column: Any) -> tuple[Array, Sequence[Any]]:
    """Return the rows and the values of a column's first cells that are not null."""
    if isinstance(column, list | tuple):
        rows = list(islice(compress(count(), column), SAMPLE_CELLS))
        return np.array(rows, np.int64), [column[row] for row in rows]
    methods = (getattr(column, name, None) for name in ("notna", "is_not_null", "is_valid"))
    is_filled = next(filter(None, methods), lambda: np.ones(len(column), bool))()
    places = np.flatnonzero(np.asarray(is_filled))[:SAMPLE_CELLS]
    if not len(places) or places[-1] < 4 * SAMPLE_CELLS:
        values = _listed(getattr(column, "iloc", column)[: 4 * SAMPLE_CELLS])
        return places, [values[row] for row in places.tolist()]
    return places, _listed(column.take(places) if hasattr(column, "take") else column[places])


def _distinct(column: Any) -> tuple[Sequence[Any], Array]:
    """Return a column's values, and the place of each cell among them."""
    if hasattr(column, "dictionary_encode") and not column.type.num_fields:
        with suppress(NotImplementedError):  # Arrow is faster, but cannot encode every type.
            coded = column.dictionary_encode()
            coded = coded.combine_chunks() if hasattr(coded, "chunks") else coded
            values = [*coded.dictionary.to_pylist(), ""]
            return values, np.asarray(coded.indices.cast("int64").fill_null(len(values) - 1))
    cells = list(_listed(column))
    try:
        labels, numbers = number_labels(cells)
    except PathCoverError:  # Some cells hold lists, which cannot be hashed.
        return cells, np.arange(len(cells))
    return labels.all().tolist(), numbers
