"""What a JSON graph holds beside its edges: attributes to look up, and data that was not read."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, compress, count, islice
from operator import methodcaller
from typing import Any

from mpc_fast.labels import Labels
from mpc_fast.readers.text.json_text import Number
from mpc_fast.tables.types import SAMPLE_CELLS
from mpc_fast.tables.unread import Cell, Unread, suggests_links
from mpc_fast.tables.values import LazyAttributes

_ATTRIBUTE_HOLDERS = ("metadata", "attributes", "properties", "data")
_MAX_VALUES = 200_000  # At most this many values are inspected under each unread key.


def keys_of(objects: list[dict[str, Any]]) -> list[str]:
    """Return the keys that occur in any of the objects, in order of first mention."""
    return list(dict.fromkeys(chain.from_iterable(objects)))


def attributes_of(objects: list[dict[str, Any]], keys: list[str]) -> LazyAttributes:
    """Return these keys as columns, and also the keys inside one such as "metadata"."""
    holder_of = {
        key: holder
        for holder in _ATTRIBUTE_HOLDERS
        if holder in keys
        for item in objects[:SAMPLE_CELLS]
        if isinstance(item.get(holder), dict)
        for key in item[holder]
        if key not in keys
    }

    def column(key: str) -> list[str]:
        holders = map(methodcaller("get", holder_of[key]), objects) if key in holder_of else objects
        values = (item.get(key) if isinstance(item, dict) else None for item in holders)
        texts = [str(value) if isinstance(value, str) else "" for value in values]
        if all(map(str.isascii, texts)):
            return texts
        return [text.encode(errors="replace").decode() for text in texts]  # Lone surrogates.

    return LazyAttributes([*keys, *holder_of], column)


def listed_names(value: Any) -> list[str]:
    """Return the names in what may be a list of vertices: labels, objects with ids, or keys."""
    if not isinstance(value, list | dict):
        return []
    names = (
        next((item[key] for key in ("id", "key", "name") if key in item), None)
        if isinstance(item, dict)
        else item
        for item in value
    )
    return [str(name) for name in names if isinstance(name, str)]


class UnreadKeys:
    """Collects the text under keys that were not read, by the path of keys that leads to it.

    A value can make an edge only together with another vertex, its owner. That is the node or
    the edge that holds it, a key above it, or the first vertex in the same object or list.
    """

    def __init__(self, labels: Labels) -> None:
        self.labels = labels
        self.cells_at: dict[tuple[str, ...], list[Cell]] = defaultdict(list)
        self.keys_of_pairs: set[str] = set()

    def add_key(self, key: str, value: Any) -> None:
        """Inspect a key of the document itself."""
        if isinstance(value, list) and all(isinstance(x, list) and len(x) == 2 for x in value):
            self.keys_of_pairs.add(key)
        self._walk([(value, (key,), ())])

    def add_attributes(
        self, objects: list[dict[str, Any]], keys: Iterable[str], *owners: list[str]
    ) -> None:
        """Inspect keys of nodes or edges. Object i is owned by entry i of each of `owners`."""
        for key in keys:
            places = compress(count(), map(methodcaller("get", key), objects))
            self._walk(
                [
                    (objects[i][key], (key,), tuple(each[i] for each in owners))
                    for i in islice(places, SAMPLE_CELLS)
                ]
            )

    def __iter__(self) -> Iterator[Unread]:
        for path, cells in self.cells_at.items():
            title = next(filter(suggests_links, path), path[-1])
            if path[1:] and all(isinstance(cell.text, Number) for cell in cells):
                title = " ".join(path)  # Any of its keys may show that the numbers are amounts.
            elif path[0] in self.keys_of_pairs:
                title += " edges"  # A list of pairs suggests edges, whatever it is called.
            yield Unread(f"the key {'.'.join(path)!r}", title, cells)

    def _is_vertex(self, value: Any) -> bool:
        return isinstance(value, str) and self.labels.find_one(value) >= 0

    def _walk(self, waiting: list[tuple[Any, tuple[str, ...], tuple[str, ...]]]) -> None:
        for value, path, owners in islice(waiting, _MAX_VALUES):  # The list grows as it is read.
            if isinstance(value, str) and owners and value and value is not owners[0]:
                self.cells_at[path].append(Cell(value, owners))
            elif isinstance(value, list | dict) and len(waiting) < _MAX_VALUES:
                waiting += self._inside(value, path, owners)

    def _inside(
        self, value: list[Any] | dict[str, Any], path: tuple[str, ...], owners: tuple[str, ...]
    ) -> list[tuple[Any, tuple[str, ...], tuple[str, ...]]]:
        """Return what a list or an object holds, each value with its path and its owners."""
        items = list(islice(value.values() if isinstance(value, dict) else value, SAMPLE_CELLS))
        keys = list(islice(value, SAMPLE_CELLS)) if isinstance(value, dict) else []
        if 2 * sum(map(self._is_vertex, keys)) >= max(len(keys), 1):  # It is keyed by vertices.
            own = [(item, path, (key,)) for key, item in zip(keys, items, strict=True)]
            return [(key, path, owners) for key in keys] + own
        owners = owners or tuple(islice(filter(self._is_vertex, items), 1))
        paths = [(*path, key) for key in keys] or [path] * len(items)
        return [(item, inner, owners) for item, inner in zip(items, paths, strict=True)]
