"""Turn the fields of a file into numbered labels, using array operations only.

Each label first gets a *key*. A label that is an integer in its usual spelling has its value for a
key, so "007" stays apart from "7". Every other label gets a negative key, and a blank gets -1.
Labels are handled as *words*: their bytes, in groups of eight, as unsigned 64-bit integers.
"""

from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.dtypes import StringDType

from mpc_fast.graph.arrays import Array, index_type, is_ascending, offsets_of
from mpc_fast.labels import Labels, number_labels
from mpc_fast.labels.integers import IntegerIndex, occurring
from mpc_fast.readers import limits
from mpc_fast.readers.text.fields import PAD, Fields

BLANK = -1
# Entry i of these masks keeps the last i bytes, or the first i bytes, of a little-endian word.
_LAST_BYTES = np.array([(1 << 64) - (1 << 64 - 8 * i) for i in range(9)], np.uint64)
_FIRST_BYTES = np.array([(1 << 8 * i) - 1 for i in range(9)], np.uint64)
_EIGHT_ZERO_DIGITS = np.uint64(0x3030303030303030)
_HASH_MULTIPLIER = np.uint64(0xD6E8FEB86659FD93)
_TEXTS_AT_ONCE = 1 << 13
_MIN_EDGES_FOR_ARRAYS = 100_000  # For fewer, a dict stays in the cache and is faster.


class Spans(NamedTuple):
    """Label i is text[starts[i]:ends[i]]. As in `Fields`, `data` is the padded text as an array."""

    text: bytes
    data: Array
    starts: Array
    ends: Array


class Names:
    """The keys of the labels that a file has mentioned so far."""

    def __init__(self) -> None:
        self.count = 1  # How many negative keys are in use, the blank's included.
        self._table_of_size: dict[int, _LabelTable] = {}

    def keys(self, fields: Fields | Spans, which: Array) -> Array:
        """Return the keys of the fields with these indices, in an array of the same shape."""
        starts, ends = fields.starts.take(which.ravel()), fields.ends.take(which.ravel())
        if (fields.data.take(starts) - 48 < 10).all() and (ends - starts).max(initial=0) <= 16:
            keys = integers(fields, starts, ends)
            rest = np.flatnonzero(keys < 0)
        else:
            keys, rest = np.empty(len(starts), np.int64), np.arange(len(starts))
        sizes = (ends.take(rest) - starts.take(rest) + 7) >> 3
        for size in np.flatnonzero(np.bincount(sizes)).tolist():
            part = rest[sizes == size]
            keys[part] = self._look_up(fields, starts[part], ends[part], size) if size else BLANK
        return keys.reshape(which.shape).astype(index_type(int(keys.max(initial=self.count))))

    def labels_of(self, keys: Array) -> Array:
        """Return the labels of these keys."""
        if keys.min(initial=0) >= 0:
            return keys.astype(StringDType())
        texts = np.full(self.count, "", object)
        for table in self._table_of_size.values():
            for own, words in table.text_labels():
                texts[~own] = list(map(bytes.decode, words.tolist()))
        labels = texts.take(~keys, mode="clip")
        labels[keys >= 0] = keys[keys >= 0].astype(StringDType())
        return labels

    def numbered(self, place: str, parts: list[Array], sort_by: int = -1) -> tuple[Array, Array]:
        """Return the labels in order of first mention, and the keys as numbers; -1 for a blank.

        Integers in rows that are sorted by column `sort_by` are numbered ascending instead. That
        spares sorting the edges again, and often finding a topological order. This empties `parts`.
        """
        known = np.array([BLANK])
        if sort_by >= 0 and self.count == 1 and _are_sorted([part[:, sort_by] for part in parts]):
            known = occurring([known, *(part.ravel() for part in parts)])
        index = IntegerIndex(known, [part.ravel() for part in parts])
        for i, part in enumerate(parts):
            parts[i] = index.number(part.ravel()).reshape(part.shape) - 1
        limits.check_size(place, index.count - 1, sum(map(len, parts)))
        numbers = np.concatenate(parts)
        parts.clear()
        return self.labels_of(index.keys[1:]), numbers

    def _look_up(self, fields: Fields | Spans, starts: Array, ends: Array, size: int) -> Array:
        """Return the keys of fields that take `size` words each."""
        words = _words(fields, starts, size)
        words[:, -1] &= _FIRST_BYTES.take(ends - starts - 8 * (size - 1))
        table = self._table_of_size.get(size) or self._table_of_size.setdefault(
            size, _LabelTable(size)
        )
        known = table.index.count
        places, new = table.place(words)
        keys = integers(fields, starts[new], ends[new]) if size < 3 else np.full(len(new), -1)
        texts = np.flatnonzero(keys < 0)
        keys[texts] = ~np.arange(self.count, self.count + len(texts))
        self.count += len(texts)
        table.keys[known : known + len(new)] = keys
        return table.keys.take(places)


class _LabelTable:
    """A hash table of the labels that take `size` words each. Label i is row i of `words`."""

    def __init__(self, size: int) -> None:
        self.index = IntegerIndex(np.zeros(0, int), [np.array([-(2**63), 2**63 - 1])])
        self.words, self.keys = np.zeros((0, size), np.uint64), np.zeros(0, np.int64)

    def place(self, words: Array) -> tuple[Array, Array]:
        """Return the place of each row, and the rows that were new, in order of place."""
        places, rows, new, salt = np.empty(len(words), np.intp), np.arange(len(words)), [], 0
        while len(rows):  # A label whose hash collides with another label's tries the next salt.
            known, salt = self.index.count, salt + 1
            places[rows], firsts = self.index.enter(hashes(words, salt))
            if self.index.count > len(self.keys):
                self.words.resize((self.index.count * 3 // 2, words.shape[1]), refcheck=False)
                self.keys.resize(len(self.words), refcheck=False)
            self.words[known : self.index.count] = words[firsts]
            new.append(rows[firsts])
            differs = self.words.take(places[rows], axis=0) != words
            has_collided = differs.any(axis=1) if differs.any() else np.zeros(len(rows), bool)
            rows, words = rows[has_collided], words[has_collided]
        return places, np.concatenate(new)

    def text_labels(self) -> list[tuple[Array, Array]]:
        """Return the keys and the bytes of the labels that are not integers, a few at a time."""
        words = self.words.view(f"S{8 * self.words.shape[1]}").ravel()
        texts = np.flatnonzero(self.keys[: self.index.count] < 0)
        return [
            (self.keys[part], words[part]) for part in np.array_split(texts, 1 + len(texts) // 9999)
        ]


def hashes(words: Array, salt: int) -> Array:
    """Hash each row of words. A product spreads bits only upwards, so high bits are mixed down."""
    factors = np.arange(salt, salt + words.shape[1], dtype=np.uint64) * _HASH_MULTIPLIER
    factors = (factors ^ factors >> np.uint64(29)) * _HASH_MULTIPLIER | np.uint64(1)
    return ((words ^ words >> np.uint64(32)) @ factors).view(np.int64)


def integers(fields: Fields | Spans, starts: Array, ends: Array) -> Array:
    """Return the value of each plain integer of at most 16 digits, and -1 for anything else."""
    lengths = ends - starts
    values = _eight_digits(fields, ends, lengths)
    if lengths.max(initial=0) > 8:
        high = _eight_digits(fields, ends - 8, lengths - 8)
        values = np.where((high | values < 0) | (lengths > 16), -1, high * 10**8 + values)
    values[((fields.data.take(starts) == ord("0")) & (lengths > 1)) | (lengths == 0)] = -1
    return values


def number_texts(vertices: list[str], tails: list[str], heads: list[str]) -> tuple[Labels, Array]:
    """Number the vertices, and then each edge's tail and head, in order of first mention.

    Return the labels, and the number of each of those mentions. Many plain ASCII labels are
    numbered faster with arrays than with a dict.
    """
    if len(tails) < _MIN_EDGES_FOR_ARRAYS:
        return number_labels(vertices + interleaved(tails, heads))
    names, parts, padding, step = Names(), [], "\n" * PAD, _TEXTS_AT_ONCE
    pieces = chain(
        (vertices[i : i + step] for i in range(0, len(vertices), step)),
        (interleaved(tails[i : i + step], heads[i : i + step]) for i in range(0, len(tails), step)),
    )
    for some in pieces:
        joined = "".join([padding, *some, padding])
        lengths = np.fromiter(map(len, some), np.int64, len(some))
        if not joined.isascii() or "\0" in joined or not lengths.all():
            return number_labels(vertices + interleaved(tails, heads))
        text, bounds = joined.encode(), offsets_of(lengths) + PAD
        spans = Spans(text, np.frombuffer(text, np.uint8), bounds[:-1], bounds[1:])
        parts.append(names.keys(spans, np.arange(len(some))))
    labels, numbers = names.numbered("the file", parts)
    return Labels(labels), numbers


def numbers_as_text(first: int, n: int) -> Labels:
    """Return the labels of n vertices that a file numbers from `first`."""
    return Labels(np.arange(first, first + n).astype(StringDType()))


def interleaved(evens: list[str], odds: list[str]) -> list[str]:
    """Take an item from each list in turn. The first list may have one more."""
    items = [""] * (len(evens) + len(odds))
    items[::2], items[1::2] = evens, odds
    return items


def _eight_digits(fields: Fields | Spans, ends: Array, lengths: Array) -> Array:
    """Return the value of up to eight digits before each end, or -1 if any is not a digit.

    The digits are read as one word, and combined in pairs, then in fours, then all eight.
    """
    words = _words(fields, ends - 8, 1).ravel()
    words ^= _EIGHT_ZERO_DIGITS
    words &= _LAST_BYTES.take(lengths, mode="clip")
    is_other = (words.view(np.uint8) > 9).view(np.uint64) != 0
    for bits, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        words *= np.uint64(10 ** (bits // 8) << bits | 1)
        words >>= np.uint64(bits)
        words &= np.uint64(mask)
    values = words.view(np.int64)
    values[is_other] = -1
    return values


def _words(fields: Fields | Spans, starts: Array, size: int) -> Array:
    """Return `size` words from each start, as the rows of an array."""
    count = len(fields.text) - 8 * size + 1
    overlapping = np.ndarray(count, f"V{8 * size}", fields.text, strides=(1,))
    return overlapping[starts].view("<u8").reshape(-1, size)


def _are_sorted(parts: list[Array]) -> bool:
    parts = [part for part in parts if len(part)]
    return all(a[-1] <= b[0] for a, b in pairwise(parts)) and all(map(is_ascending, parts))
