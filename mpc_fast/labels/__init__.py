"""Translate between the caller's labels and vertex numbers, and collect remarks for the user.

Change this folder for how labels are stored, looked up or numbered, or for how a note, a warning
or a piece of advice is put together. The wording of a message belongs where its cause is found.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable
from contextlib import suppress
from functools import cached_property
from itertools import count, repeat
from typing import Any

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels.integers import IntegerIndex
from mpc_ref.errors import PathCoverError


def label_array(labels: Collection[Any]) -> Array:
    """Hold labels unchanged: as int64 if all are ints that fit, else as objects."""
    if set(map(type, labels)) <= {int}:
        with suppress(OverflowError):
            return np.fromiter(labels, np.int64, len(labels))
    return np.fromiter(labels, object, len(labels))


def is_integers(values: object) -> bool:
    """Tell whether this is an array of integers that all fit int64."""
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "iu":
        return False
    return values.dtype != np.uint64 or bool(values.max(initial=0) < 2**63)


class Labels:
    """The label of each vertex: values[v], or v itself if `values` is only a vertex count."""

    def __init__(self, values: Array | int) -> None:
        self.values = values if isinstance(values, np.ndarray) else None
        self.n = len(values) if isinstance(values, np.ndarray) else values

    def take(self, vertices: Array) -> Array:
        """Return the labels of these vertices."""
        return vertices if self.values is None else self.values[vertices]

    def name(self, vertices: Array) -> list[Any]:
        """Return the labels of these vertices, as Python objects."""
        return self.take(vertices).tolist()

    def name_one(self, vertex: int | np.integer[Any]) -> Any:
        """Return the label of one vertex."""
        return self.name(np.array([vertex]))[0]

    def name_pairs(self, tails: Array, heads: Array) -> list[tuple[Any, Any]]:
        """Return edges as pairs of labels."""
        return list(zip(self.name(tails), self.name(heads), strict=True))

    def all(self) -> Array:
        """Return the label of every vertex."""
        return np.arange(self.n) if self.values is None else self.values

    def pick(self, vertices: Array | None) -> "Labels":
        """Return new `Labels` in which vertex i has the label of vertices[i]. None keeps all."""
        return self if vertices is None else Labels(self.take(vertices))

    def find(self, labels: Collection[Any]) -> Array:
        """Return the vertex that has each label, or -1."""
        if self.values is None or is_integers(self.values):
            wanted = labels if isinstance(labels, np.ndarray) else label_array(labels)
            if is_integers(wanted):
                if self.values is not None:
                    return self._index.find(wanted)
                return np.where((wanted >= 0) & (wanted < self.n), wanted.astype(np.int64), -1)
        if isinstance(labels, np.ndarray):
            labels = labels.tolist()
        try:
            return np.fromiter(map(self._number_of.get, labels, repeat(-1)), np.int64, len(labels))
        except TypeError:
            return np.fromiter(map(self.find_one, labels), np.int64, len(labels))

    def find_one(self, label: Any) -> int:
        """Return the vertex that has a label, or -1."""
        if self.values is None and isinstance(label, int | np.integer):
            return int(label) if 0 <= label < self.n else -1
        try:
            return self._number_of.get(label, -1)
        except TypeError:  # An unhashable value cannot be a vertex.
            return -1

    @cached_property
    def _index(self) -> IntegerIndex:
        return IntegerIndex(self.all())

    @cached_property
    def _number_of(self) -> dict[Any, int]:
        return dict(zip(self.all().tolist(), count()))


def number_labels(mentions: list[Any]) -> tuple[Labels, Array]:
    """Return the distinct labels, and the number of each mention."""
    number_of: dict[Any, int] = defaultdict(count().__next__)
    try:
        numbers = np.fromiter(map(number_of.__getitem__, mentions), np.int32, len(mentions))
    except TypeError:
        culprit = next(label for label in mentions if not _can_hash(label))
        raise PathCoverError(f"{culprit!r} cannot be a vertex: it is not hashable") from None
    return Labels(label_array(number_of)), numbers


def _can_hash(label: Hashable) -> bool:
    with suppress(TypeError):
        return isinstance(hash(label), int)
    return False
