"""What a fleet solver returns: which trip follows which."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from mpc_fast.graph.arrays import Array, Runs
from mpc_fast.graph.traverse import follow

Pairs: TypeAlias = tuple[Array, Array]  # The earlier trip of each pair, and the later one.


class TripMatching(NamedTuple):
    """The vehicle of trip a next runs trip next_of[a], which is a itself at the end of a block.

    The two masks are a minimum cut. Every trip that can follow a trip of the witness is marked in
    `is_follower`, and the witness outnumbers those followers by the number of vehicles.
    """

    next_of: Array
    is_witness: Array
    is_follower: Array

    def blocks(self) -> Runs:
        """Return each vehicle's trips. The blocks are sorted by their first trips."""
        is_first = np.ones(len(self.next_of), bool)
        is_first[self.pairs()[1]] = False
        return follow(self.next_of, np.flatnonzero(is_first))

    def pairs(self) -> Pairs:
        """Return two arrays: each trip that is not last in its block, and the trip after it."""
        earlier = np.flatnonzero(self.next_of != np.arange(len(self.next_of)))
        return earlier, self.next_of.take(earlier)


def next_trips(n: int, earlier: Array, later: Array) -> Array:
    """Return `TripMatching.next_of` for some pairs of n trips."""
    next_of = np.arange(n)
    next_of[earlier] = later
    return next_of


def joined(parts: Iterable[Pairs]) -> Pairs:
    """Put lists of pairs one after another."""
    tails, heads = zip(np.zeros((2, 0), np.int32), *parts, strict=True)
    return np.concatenate(tails), np.concatenate(heads)
