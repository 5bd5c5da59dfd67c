"""Collect edges between text labels, with no Python object for a label that is an integer.

Each label gets a *key*: its value if it is an integer written the one usual way, so that
"007" stays apart from "7", and otherwise a negative number.
"""

import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.dtypes import StringDType

from mpc_fast.graph.arrays import Array, index_type, is_ascending
from mpc_fast.intake.integers import IntegerIndex, occurring
from mpc_fast.intake.labels import Labels
from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import EdgeRows, GraphFile

_INTEGER = re.compile(r"0|[1-9][0-9]{0,15}")


class Names(dict[str, int]):
    """Maps each label to its key."""

    def __init__(self) -> None:
        self.texts: list[str] = []

    def __missing__(self, label: str) -> int:
        if _INTEGER.fullmatch(label):
            self[label] = int(label)
        else:
            self.texts.append(label)
            self[label] = -len(self.texts)
        return self[label]

    def keys_of(self, labels: Iterable[str]) -> Array:
        """Return the keys of these labels."""
        return np.fromiter(map(self.__getitem__, labels), np.int64)

    def labels_of(self, keys: Array) -> Array:
        """Return the labels of these keys."""
        if not self.texts:
            return keys.astype(StringDType())
        labels = np.array(self.texts, object).take(~keys, mode="clip")
        labels[keys >= 0] = keys[keys >= 0].astype(StringDType())
        return labels


class Collector:
    """Gathers (tail, head) pairs. A vertex on its own is a pair with itself, on line 0."""

    def __init__(self, place: str) -> None:
        self.place, self.names, self.count = place, Names(), 0
        self.pairs: list[Array] = []
        self.lines: list[Array] = []
        self._labels: list[str] = []
        self._lines: list[int] = []

    def edge(self, tail: str, head: str, line: int) -> None:
        """Add an edge."""
        self._labels += (tail, head)
        self._lines.append(line)
        if len(self._lines) > 1 << 16:
            self.flush()

    def vertex(self, label: str) -> None:
        """Add a vertex."""
        self.edge(label, label, 0)

    def add_keys(self, pairs: Array, lines: Array) -> None:
        """Add edges as keys: tail, head, tail, head and so on."""
        self.flush()
        self.count += len(lines)
        limits.check_size(self.place, len(self.names), self.count)
        self.pairs.append(pairs.astype(index_type(int(pairs.max(initial=0)))))
        self.lines.append(lines.astype(index_type(int(lines.max(initial=0)))))

    def flush(self) -> None:
        """Turn the labels that are waiting into keys."""
        if self._lines:
            labels, lines, self._labels, self._lines = self._labels, self._lines, [], []
            self.add_keys(self.names.keys_of(labels), np.array(lines))

    def by_value(self) -> EdgeRows:
        """Return all the pairs as keys, for a format whose vertices are numbers."""
        self.add_keys(np.zeros(0, int), np.zeros(0, int))
        pairs = np.concatenate(self.pairs)
        return EdgeRows(pairs[::2], pairs[1::2], np.concatenate(self.lines))

    def numbered(self) -> tuple[Labels, EdgeRows]:
        """Number the labels in order of first mention, and return the edges. Uses the pairs up.

        Integers in rows sorted by tail are numbered ascending instead. That spares sorting the
        edges again, and often finding a topological order too.
        """
        self.add_keys(np.zeros(0, int), np.zeros(0, int))
        known = occurring(self.pairs) if self._is_sorted_by_tail() else np.zeros(0, int)
        index = IntegerIndex(known, self.pairs)
        for i, part in enumerate(self.pairs):
            self.pairs[i] = index.number(part)
        limits.check_size(self.place, index.count)
        rows = self.by_value()
        self.pairs, self.lines = [], []
        if not rows.lines.all():
            rows = EdgeRows(*(column[rows.lines > 0] for column in rows))
        return Labels(self.names.labels_of(index.keys)), rows

    def graph(self) -> GraphFile:
        """Return the graph of all that was added."""
        return GraphFile.of(*self.numbered())

    def _is_sorted_by_tail(self) -> bool:
        tails = [part[::2] for part in self.pairs if len(part)]
        in_turn = all(before[-1] <= after[0] for before, after in pairwise(tails))
        return not self.names.texts and in_turn and all(map(is_ascending, tails))


def numbers_as_text(first: int, n: int) -> Labels:
    """Return the labels of n vertices that a file numbers from `first`."""
    return Labels(np.arange(first, first + n).astype(StringDType()))
