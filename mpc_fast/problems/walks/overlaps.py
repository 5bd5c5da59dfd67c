"""Find how subpaths overlap and nest, without a Python step for each of their vertices.

A *place* is an index into the subpaths' vertices, laid end to end. A *prefix* is a node of the
subpaths' trie. The Aho-Corasick algorithm would follow failure links one at a time. Here a binary
search over hashes finds, for all places at once, the longest prefix that begins at each.
"""

from itertools import count
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.arrays import CHUNK, Array, Runs
from mpc_fast.labels.integers import IntegerIndex

_PRIMES = (2**31 - 1, 2**31 - 19)


class Trie(NamedTuple):
    """The distinct prefixes of some subpaths. Arrays are indexed by prefix unless they say so."""

    prefix_at: Array  # For each place, the prefix that ends there.
    last_place: Array  # A place where the prefix ends.
    length: Array
    children: Array  # How many prefixes extend it by one vertex.
    is_inside: Array  # Whether it also occurs in some subpath after that subpath's first vertex.
    overlaps: tuple[Array, Array]  # Pairs of a whole subpath and a prefix that it ends with.


def trie_of(subpaths: Runs, n: int) -> Trie:
    """Build the trie of some paths in a graph of n vertices."""
    values, firsts = subpaths.values, subpaths.offsets[:-1].repeat(subpaths.lengths)
    depth = np.arange(1, len(values) + 1) - firsts
    for seed in count():  # Repeats only if two different prefixes have the same hash.
        hashes = _Hashes(values, seed)
        index = IntegerIndex(np.zeros(0, int), [np.array([0, 2**62])])
        spans = (slice(lo, lo + CHUNK) for lo in range(0, len(values), CHUNK))
        prefix_at = np.concatenate([index.number(hashes.of(firsts[s], depth[s])) for s in spans])
        last_place = np.empty(index.count, np.int64)
        last_place[prefix_at] = np.arange(len(prefix_at))
        parent_at = np.where(depth > 1, np.roll(prefix_at, 1), -1)
        # Places with the same hash must agree on their vertex and on the prefix before it.
        if all((each[last_place][prefix_at] == each).all() for each in (parent_at, values)):
            break
    length, parents = depth.take(last_place), parent_at.take(last_place)

    starts_subpath = np.zeros(n, bool)
    starts_subpath[subpaths.firsts] = True
    places = np.flatnonzero(starts_subpath.take(values) & (depth > 1))
    owners = subpaths.offsets.searchsorted(places, "right") - 1
    remaining, matched = subpaths.offsets.take(owners + 1) - places, np.ones(len(places), np.int64)
    longest = index.find(hashes.of(places, matched))
    for bit in reversed(range(int(remaining.max(initial=0)).bit_length())):
        tried = np.flatnonzero(matched + (1 << bit) <= remaining)
        lengths = matched.take(tried) + (1 << bit)
        found = index.find(hashes.of(places.take(tried), lengths))
        is_match = (found >= 0) & (length.take(found) == lengths)
        matched[tried[is_match]], longest[tried[is_match]] = lengths[is_match], found[is_match]
    is_inside = np.zeros(index.count, bool)
    is_inside[longest] = True
    to_the_end = np.flatnonzero((matched == remaining) & (matched > 1))
    overlaps = prefix_at.take((places + remaining - 1).take(to_the_end)), longest.take(to_the_end)
    children = np.bincount(parents[parents >= 0], minlength=index.count)
    return Trie(prefix_at, last_place, length, children, is_inside, overlaps)


class _Hashes:
    """Gives a 62-bit polynomial hash of any slice of an array, in constant time."""

    def __init__(self, values: Array, seed: int) -> None:
        self.tables = []
        for prime in _PRIMES:
            powers, base = np.ones(1, np.int64), int(np.random.default_rng(seed).integers(2, prime))
            while len(powers) <= len(values):
                more = powers[: len(values) + 1 - len(powers)] * pow(base, len(powers), prime)
                powers = np.concatenate([powers, more % prime])
            sums = np.append(0, ((values + 1) * powers[:-1] % prime).cumsum())
            self.tables.append((prime, powers[::-1].astype(np.int32), sums))

    def of(self, starts: Array, lengths: Array) -> Array:
        """Return the hash of each slice, whatever its position."""
        high, low = (
            (sums.take(starts + lengths) - sums.take(starts)) % prime * shift.take(starts) % prime
            for prime, shift, sums in self.tables
        )
        return high << 31 | low
