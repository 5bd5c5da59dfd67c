"""Find and number integers, however far apart they lie, without a Python object for each."""

from collections.abc import Sequence

import numpy as np

from mpc_fast.graph.arrays import CHUNK, Array, distinct, run_starts

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing: 2^64 over the golden ratio.


class IntegerIndex:
    """Maps distinct integers, the keys, to their places 0, 1, ... in order of insertion.

    It uses a direct-address table if the keys lie close together, and otherwise a hash table
    with linear probing.
    """

    def __init__(self, keys: Array, future: Sequence[Array] = ()) -> None:
        """Index the keys. `future` has the values that `number` will get, to size the table."""
        self.low, self.high = _span([keys, *future])
        self.is_direct = self.high - self.low < 16 * len(keys) + 2 * sum(map(len, future)) + CHUNK
        self.count, self.bits = 0, 0
        self._keys = np.empty(0, np.int64)
        self.place_at = np.full(self.high - self.low + 1 if self.is_direct else 0, -1, np.int32)
        self._add(keys.astype(np.int64, copy=False))

    @property
    def keys(self) -> Array:
        """The keys, by place."""
        return self._keys[: self.count]

    def number(self, values: Array) -> Array:
        """Return the place of each value; new ones become keys, in order of first mention."""
        return self.enter(values)[0]

    def enter(self, values: Array) -> tuple[Array, Array]:
        """Like `number`, but also return where each new key is first mentioned."""
        places = self.find(values)
        if not len(unknown := np.flatnonzero(places < 0)):
            return places, unknown
        order = unknown[values.take(unknown).argsort()]
        groups = np.flatnonzero(run_starts(values.take(order)))
        firsts = np.minimum.reduceat(order, groups)
        is_first = np.zeros(len(values), bool)
        is_first[firsts] = True
        new = np.flatnonzero(is_first)
        places[new] = np.arange(self.count, self.count + len(new))
        places[order] = places.take(firsts).repeat(np.diff(groups, append=len(order)))
        self._add(values.take(new).astype(np.int64))
        return places, new

    def _add(self, keys: Array) -> None:
        first, self.count = self.count, self.count + len(keys)
        if self.count >= len(self._keys):
            self._keys = np.pad(self._keys, (0, self.count + 1))
        self._keys[first : self.count] = keys
        if self.is_direct:
            self.place_at[keys - self.low] = np.arange(first, self.count)
            return
        if 4 * self.count >= len(self.place_at):  # A fuller table has too many collisions.
            first, self.bits = 0, self.count.bit_length() + 3
            self.place_at = np.full(1 << self.bits, -1, np.int32)
        places, slots = np.arange(first, self.count), self._first_slot(self.keys[first:])
        while len(places):
            is_free = self.place_at[slots] < 0
            self.place_at[slots[is_free]] = places[is_free]
            has_collided = self.place_at[slots] != places
            places, slots = places[has_collided], (slots[has_collided] + 1) % len(self.place_at)

    def find(self, values: Array) -> Array:
        """Return the place of each value among the keys, or -1."""
        places = np.empty(len(values), self.place_at.dtype)
        look_up = self._in_table if self.is_direct else self._by_hash
        for lo in range(0, len(values), CHUNK):
            places[lo : lo + CHUNK] = look_up(values[lo : lo + CHUNK].astype(np.int64))
        return places

    def _in_table(self, values: Array) -> Array:
        places = self.place_at.take(values - self.low, mode="clip")
        if values.min() < self.low or values.max() > self.high:
            places[(values < self.low) | (values > self.high)] = -1
        return places

    def _by_hash(self, values: Array) -> Array:
        slots = self._first_slot(values)
        places = self.place_at.take(slots)
        collisions = np.flatnonzero((self._keys.take(places) != values) & (places >= 0))
        while len(collisions):
            slots[collisions] += 1
            places[collisions] = found = self.place_at.take(slots[collisions], mode="wrap")
            collisions = collisions[(self._keys.take(found) != values[collisions]) & (found >= 0)]
        return places

    def _first_slot(self, values: Array) -> Array:
        return (values.view(np.uint64) * _GOLDEN >> np.uint64(64 - self.bits)).view(np.int64)


def occurring(parts: Sequence[Array]) -> Array:
    """Return, ascending, the distinct integers of some one-dimensional arrays."""
    low, high = _span(parts)
    pieces = [part[lo : lo + CHUNK] for part in parts for lo in range(0, len(part), CHUNK)]
    if high - low > 4 * sum(map(len, parts)):
        return distinct(np.concatenate([distinct(piece) for piece in pieces], dtype=np.int64))
    occurs = np.zeros(high - low + 1, bool)
    for piece in pieces:
        occurs[piece.astype(np.intp) - low] = True
    return np.flatnonzero(occurs) + low


def _span(parts: Sequence[Array]) -> tuple[int, int]:
    """Return the least and the greatest value, widened if necessary to include 0."""
    low = min(int(part.min(initial=0)) for part in parts)
    return low, max(int(part.max(initial=0)) for part in parts)
