"""How subpaths overlap and nest, with no Python step for any of their vertices.

A *prefix* is a node of the subpaths' trie. Where Aho and Corasick follow failure links, a binary
search over hashes finds, at each place in a subpath, the longest prefix that begins there.
"""

from itertools import count
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.arrays import CHUNK, Array, Runs
from mpc_fast.intake.integers import IntegerIndex

_PRIMES = (2**31 - 1, 2**31 - 19)


class Trie(NamedTuple):
    """Place i of the subpaths ends prefix `at[i]`; prefix p is `length[p]` long up to `last[p]`."""

    at: Array
    last: Array
    length: Array
    children: Array
    is_inside: Array  # Whether the prefix also occurs later in some subpath.
    overlaps: tuple[Array, Array]  # Whole subpaths, and the prefixes that they end in.


def trie_of(subpaths: Runs, n: int) -> Trie:
    """Find the prefixes of some paths on n vertices."""
    values, firsts = subpaths.values, subpaths.offsets[:-1].repeat(subpaths.lengths)
    depth = np.arange(1, len(values) + 1) - firsts
    for salt in count():  # Again only if two prefixes have one hash.
        hashes = _Hashes(values, salt)
        index = IntegerIndex(np.zeros(0, int), [np.array([0, 2**62])])
        spans = (slice(lo, lo + CHUNK) for lo in range(0, len(values), CHUNK))
        at = np.concatenate([index.number(hashes.of(firsts[s], depth[s])) for s in spans])
        last = np.empty(index.count, np.int64)
        last[at] = np.arange(len(at))
        before = np.where(depth > 1, np.roll(at, 1), -1)
        if all((each.take(last).take(at) == each).all() for each in (before, values)):
            break
    length, parents = depth.take(last), before.take(last)

    is_first = np.zeros(n, bool)
    is_first[subpaths.firsts] = True
    places = np.flatnonzero(is_first.take(values) & (depth > 1))
    owners = subpaths.offsets.searchsorted(places, "right") - 1
    left, matched = subpaths.offsets.take(owners + 1) - places, np.ones(len(places), np.int64)
    longest = index.find(hashes.of(places, matched))
    for bit in reversed(range(int(left.max(initial=0)).bit_length())):
        tried = np.flatnonzero(matched + (1 << bit) <= left)
        lengths = matched.take(tried) + (1 << bit)
        found = index.find(hashes.of(places.take(tried), lengths))
        is_match = (found >= 0) & (length.take(found) == lengths)
        matched[tried[is_match]], longest[tried[is_match]] = lengths[is_match], found[is_match]
    is_inside = np.zeros(index.count, bool)
    is_inside[longest] = True
    to_the_end = np.flatnonzero((matched == left) & (matched > 1))
    overlaps = at.take((places + left - 1).take(to_the_end)), longest.take(to_the_end)
    children = np.bincount(parents[parents >= 0], minlength=index.count)
    return Trie(at, last, length, children, is_inside, overlaps)


class _Hashes:
    """A 62-bit polynomial hash of any stretch of an array, in constant time."""

    def __init__(self, values: Array, salt: int) -> None:
        self.tables = []
        for prime in _PRIMES:
            powers, base = np.ones(1, np.int64), int(np.random.default_rng(salt).integers(2, prime))
            while len(powers) <= len(values):
                more = powers[: len(values) + 1 - len(powers)] * pow(base, len(powers), prime)
                powers = np.concatenate([powers, more % prime])
            sums = np.append(0, ((values + 1) * powers[:-1] % prime).cumsum())
            self.tables.append((prime, powers[::-1].astype(np.int32), sums))

    def of(self, starts: Array, lengths: Array) -> Array:
        high, low = (
            (sums.take(starts + lengths) - sums.take(starts)) % prime * shift.take(starts) % prime
            for prime, shift, sums in self.tables
        )
        return high << 31 | low
