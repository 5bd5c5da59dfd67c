"""Find a table in a JSON document: records, columns, or one of pandas' layouts."""

from functools import cache, lru_cache
from itertools import chain
from operator import methodcaller
from typing import Any

from mpc_fast.tables.columns import UNNAMED_INDEX, Columns, needs_index
from mpc_fast.tables.headers import SUBJECTS, columns_called, dependency_columns, roles_named
from mpc_fast.tables.links import is_lag_title, lag_text
from mpc_fast.tables.schedules import is_link_type, link_types
from mpc_fast.tables.types import SAMPLE_CELLS

_IDS = ("id", "key", "name")


def find_table(document: Any, has_chosen_columns: bool) -> tuple[Columns, dict[str, Any]] | None:
    """Return a document's table and its keys outside the table, or None if it holds no table.

    The table's keys must name a graph's columns, unless the user has chosen the columns.
    """
    records, outside = _find_records(document)
    for table, other_keys in ((_as_columns(records), outside), (_columns(document), {})):
        if table and (has_chosen_columns or roles_named(table.header)):
            return table, other_keys
    return None


def are_tasks(value: Any) -> bool:
    """Tell whether a value is a list of objects, some of which list their dependencies."""
    return _are_records(value) and any(_dependency_keys(tuple(row)) for row in value[:SAMPLE_CELLS])


def key_of_inner_graph(document: Any) -> str | None:
    """Return a key under which a node or a record has further objects with edges of their own."""
    records, _ = _find_records(document)
    for record in records[:SAMPLE_CELLS] if _are_records(records) else ():
        for key, value in record.items():
            is_unread = _are_records(value) and key not in _dependency_keys(tuple(record))
            if is_unread and any(map(_has_edges, value[:100])):
                return str(key)
    return None


def _has_edges(row: dict[str, Any]) -> bool:
    return row.keys() >= {"source", "target"} or any(map(row.get, _dependency_keys(tuple(row))))


def _find_records(document: Any) -> tuple[Any, dict[str, Any]]:
    """Return what may be a list of records, and the document's other keys."""
    if not isinstance(document, dict):
        return document, {}
    lists = [key for key, value in document.items() if _are_records(value)]
    if len(lists) == 1 and not _dependency_keys(tuple(document)):  # As in {"tasks": [...]}.
        return document[lists[0]], {k: value for k, value in document.items() if k != lists[0]}
    if lists and not set(_IDS).isdisjoint(document):  # The document is the root of a tree.
        return [document], {}
    if _are_records(rows := list(document.values())) and not _hold_objects(rows):
        is_keyed = any(_dependency_keys(tuple(row)) for row in rows[:100])
        return [{"key": key, **row} for key, row in document.items()] if is_keyed else rows, {}
    return None, {}


def _as_columns(records: Any) -> Columns | None:
    if not _are_records(records):
        return None
    keys = tuple(dict.fromkeys(chain.from_iterable(records)))
    if _dependency_keys(keys):
        records = _flattened(records)
        keys = tuple(dict.fromkeys(chain.from_iterable(records)))

    @cache
    def column(i: int) -> list[Any]:
        return list(map(methodcaller("get", keys[i]), records))

    return Columns(list(keys), column, as_text=True)


def _columns(document: Any) -> Columns | None:
    """Read an object of columns, or pandas' "split" or "columns" layout."""
    if not isinstance(document, dict):
        return None
    header, columns = list(document), list(document.values())
    if isinstance(document.get("columns"), list) and isinstance(rows := document.get("data"), list):
        header = list(map(str, document["columns"]))
        if not all(isinstance(row, list) and len(row) == len(header) for row in rows):
            return None
        columns = [[row[i] for row in rows] for i in range(len(header))]
        return _with_index(header, columns, document.get("index"))
    if not 2 <= len(columns) <= 50:
        return None
    index = None
    if _are_records(columns) and not _hold_objects(columns):
        index = list(columns[0])
        columns = [list(map(column.get, columns[0])) for column in columns]
    if not all(isinstance(column, list) and len(column) == len(columns[0]) for column in columns):
        return None
    if any(map(_are_records, columns)):
        return None
    if any(key in column for key in header for column in columns):  # Then the keys are vertices.
        return None
    return _with_index(header, columns, index)


def _with_index(header: list[str], columns: list[Any], index: Any) -> Columns:
    """Add pandas' index as a last column, unless it only counts the rows."""
    fits = columns and isinstance(index, list) and len(index) == len(columns[0])
    if fits and (needs_index(header) or not all(str(label).isdecimal() for label in index)):
        header, columns = [*header, UNNAMED_INDEX], [*columns, index]
    return Columns(header, columns.__getitem__, as_text=True)


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and set(map(type, value)) == {dict}


def _hold_objects(rows: list[dict[str, Any]]) -> bool:
    """Tell whether all values are objects, as in NetworkX's dict of dicts but not in records."""
    return all(isinstance(value, dict) for row in rows[:100] for value in row.values())


@lru_cache(256)
def _dependency_keys(keys: tuple[str, ...]) -> list[str]:
    """Return the keys that list other tasks, unless the keys name the two ends of an edge."""
    roles = roles_named(list(keys))
    if len(keys) > 200 or (roles and not roles.ids):
        return []
    return [keys[i] for i in chain(*dependency_columns(list(keys)))]


def _flattened(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Replace each nested object by its id. One that has dependencies becomes a record too."""
    flat, waiting = [], records.copy()
    for record in waiting:  # The list grows as it is read.
        row = dict(record)
        for key in _dependency_keys(tuple(record)):
            if isinstance(inner := record[key], dict):  # Keyed by id, or dbt's {"nodes": [...]}.
                row[key] = inner["nodes"] if isinstance(inner.get("nodes"), list) else list(inner)
                waiting += [
                    {_id_key(record): name, **child}
                    for name, child in inner.items()
                    if isinstance(child, dict)
                ]
            elif isinstance(inner, list):
                row[key] = list(map(_id_of, inner))
                waiting += [c for c in inner if isinstance(c, dict) and _dependency_keys(tuple(c))]
        for key, value in row.items():
            if isinstance(value, dict) and columns_called(SUBJECTS, [key]):
                row[key] = _id_of(value)
        flat.append(row)
    return flat


def _id_key(item: dict[str, Any]) -> str:
    return next((key for key in _IDS if key in item), "id")


def _id_of(item: Any) -> Any:
    """Return the id of an object that stands for a task. Anything else is returned as it is."""
    if not isinstance(item, dict):
        return item
    keys = list(item)
    choices = [key for key in _IDS if key in item] or [
        keys[i] for i in columns_called(SUBJECTS, keys)
    ]
    if not choices:
        return item
    others = (value for key, value in item.items() if key not in choices)
    link_type = next((link_types(value)[0] for value in others if is_link_type(value)), "FS")
    lag = next((lag_text(item[key], key) for key in keys if is_lag_title(key)), "")
    is_plain = link_type == "FS" and not lag
    return item[choices[0]] if is_plain else f"{item[choices[0]]} {link_type} {lag}".strip()
