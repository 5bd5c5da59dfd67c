"""Find pairs of trips that can follow each other, without trying them all.

The places are divided into *cells*, and the trips of a cell, in order of time, are its *line*.
Given the least drive to a cell, the partners that a trip can have there are a range of that line.
With a travel table, each place is a cell. With coordinates, a cell is divided until its range is
short. A trip's search ends once it has enough pairs, so it is long only if there are few.
"""

from collections.abc import Iterator
from copy import copy
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.random import Generator

from mpc_fast import progress
from mpc_fast.fleets.solver.cells import CellTree
from mpc_fast.fleets.solver.matching import Pairs, joined
from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.fleets.trips.travel import NO_WAY, EmptyMoves, GreatCircle
from mpc_fast.graph.arrays import Array, chunks, inverse, offsets_of, ranges

BATCH = 1 << 16  # So many ranges, or pairs, are handled at once, to stay in the cache.
SHORT_RANGE = 12  # Trying so many pairs costs about as much as dividing their cell.
FEW_TRIES = 1 << 13  # Trying so many pairs costs about as much as one step of a search.
MOVE_COST = 3  # Finding the range of one move costs about as much as trying so many pairs.
PRUNING_COST = 1  # And so does telling whether a move can be of use at all.
BUSIER = 4  # The moves to a place with so many times fewer trips are searched from that place.
STRIDE = 2**31 - 1  # A prime, so steps of this length visit all of a range, in a scattered order.
FEW_MOVES = 40  # A table with more moves than this for each trip is large.
# Short waits are looked for among so many trips, or along so many moves, and so many are kept.
NEAR_TRIES, NEAR_MOVES, NEAR_PAIRS = 64, 12, 8
NEAR_REACH = 0.3  # The time that those trips span should be this share of the drive across a cell.
LONG_WAIT = 0.85  # A wait is long from this share of the longest that is allowed.


class Ranges(NamedTuple):
    """Trip own[i] may have partners among the `length[i]` trips of some lines from first[i] on."""

    own: Array
    cells: Array
    first: Array
    length: Array

    def select(self, is_kept: Array) -> Self:
        """Return the marked ranges."""
        kept = np.flatnonzero(is_kept)
        return type(self)(*(each.take(kept) for each in self))


class Lines(NamedTuple):
    """Trips in order of cell and then of time.

    A key is n times the cell, plus the rank in time. One more key, above all others, ends them.
    """

    keys: Array
    trips: Array


class Search:
    """Finds the followers of trips or, backwards, the trips that they can follow.

    Backwards, times are negated, so that either way the *other* trips come after the *own* ones.
    A trip is *open* until a search has returned all the pairs that are left to it.
    """

    def __init__(self, timetable: Timetable, random: Generator, *, is_forwards: bool) -> None:
        self.timetable, self.random, self.is_forwards = timetable, random, is_forwards
        n, ready = timetable.n, timetable.end + timetable.turnaround
        if is_forwards:
            self.order, self.own_time, other_time = np.arange(n), ready, timetable.start
            self.own_place, self.other_place = timetable.destination, timetable.origin
        else:
            self.order = ready.argsort(kind="stable")[::-1].copy()
            self.own_time, other_time = -timetable.start, -ready
            self.own_place, self.other_place = timetable.origin, timetable.destination
        self.other_time = other_time
        self.times = other_time.take(self.order)
        # Trips of no length at one moment keep their order, so a partner also has a higher rank.
        self.first = np.maximum(self.times.searchsorted(self.own_time), inverse(self.order) + 1)
        self.longest_drive, self.stop = self.times[-1] - self.own_time.min(), np.full(n, n)
        if timetable.max_wait is not None:
            self.longest_drive = timetable.max_wait - timetable.turnaround
            self.stop = self.times.searchsorted(self.own_time + self.longest_drive, "right")
        self.leaves_pairs = False
        self.is_open = self.first < self.stop
        self.missing = np.zeros(n, np.int64)  # How many more pairs each trip is to be given.

    def sample(self, is_own: Array, is_other: Array, quota: int) -> Pairs:
        """Return about `quota` random pairs of each open trip, or all if it has no more."""
        ranks = np.flatnonzero(is_other.take(self.order))
        own = np.flatnonzero(is_own & self.is_open)
        before = offsets_of(is_other.take(self.order))
        first = before.take(self.first.take(own))
        windows = Ranges(own, 0 * own, first, before.take(self.stop.take(own)) - first)
        self.missing[:] = quota
        return joined(self._sample(windows.select(windows.length > 0), ranks))

    def first_pairs(self) -> Pairs:
        """Return for each trip a random pair and some with short waits. Close those with none."""
        every = np.ones(self.timetable.n, bool)
        sampled = self.sample(every, every, 1)
        self.is_open &= self.missing <= 0
        self.missing[:] = NEAR_PAIRS
        return joined([sampled, *self._near_pairs(np.flatnonzero(self.is_open))])

    def long_waits(self, quota: int) -> Pairs:
        """Return about `quota` random pairs of each open trip that wait nearly the longest."""
        late, every = copy(self), np.ones(self.timetable.n, bool)
        earliest = self.own_time + int(LONG_WAIT * self.longest_drive)
        late.first = np.maximum(self.first, self.times.searchsorted(earliest))
        return late.sample(every, every, quota)

    def _sample(self, windows: Ranges, ranks: Array) -> Iterator[Pairs]:
        """Search the others that have these ranks, given the range of them that is in time."""
        raise NotImplementedError

    def _near_pairs(self, own: Array) -> Iterator[Pairs]:
        """Yield pairs with short drives and waits, which small fleets need and samples miss."""
        raise NotImplementedError

    def _lines(self, ranks: Array, cell_of_place: Array) -> Lines:
        cells = cell_of_place.take(self.other_place.take(self.order.take(ranks)))
        keys = np.sort(cells * self.timetable.n + ranks)
        return Lines(np.append(keys, 2**63 - 1), self.order.take(keys % self.timetable.n))

    def _ranges(self, lines: Lines, own: Array, cells: Array, drives: Array) -> Ranges:
        """Return the ranges that are in time after these drives, without the empty ones."""
        rank = self.times.searchsorted(self.own_time.take(own) + drives)
        line = cells * self.timetable.n
        first = lines.keys.searchsorted(line + np.maximum(rank, self.first.take(own)))
        stop = line + self.stop.take(own)
        kept = np.flatnonzero(lines.keys.take(first) < stop)
        first = first.take(kept)
        length = lines.keys.searchsorted(stop.take(kept)) - first
        return Ranges(own.take(kept), cells.take(kept), first, length)

    def _in_order(self, own: Array, others: Array) -> Pairs:
        return (own, others) if self.is_forwards else (others, own)

    def _counted(self, own: Array, others: Array) -> Pairs:
        """Note that these pairs have been found, and return them."""
        np.subtract.at(self.missing, own, 1)
        return self._in_order(own.astype(np.int32), others.astype(np.int32))

    def _scan(self, trips: Array, left: Ranges, most: float = np.inf) -> Iterator[Pairs]:
        """Try the ranges in a scattered order while pairs are missing, about `most` from each."""
        seed = self.random.integers(STRIDE)
        done = 0
        while len(left.own) and done < most:
            width = max(done, FEW_TRIES // len(left.own), 1)
            counts = np.minimum(left.length - done, width)
            shifts = (left.own * left.own + seed) % STRIDE * 48271 % STRIDE  # Each trip's own.
            for lo, hi in chunks(offsets_of(counts), BATCH):
                own, first, length, shift = (
                    each[lo:hi].repeat(counts[lo:hi])
                    for each in (left.own, left.first, left.length, shifts)
                )
                steps = ranges(np.full(hi - lo, done), counts[lo:hi])
                others = trips.take(first + (shift + steps * STRIDE) % length)
                kept = np.flatnonzero(self.timetable.can_follow(*self._in_order(own, others)))
                yield self._counted(own.take(kept), others.take(kept))
            done += width
            left = left.select((left.length > done) & (self.missing.take(left.own) > 0))

    def _earliest(self, trips: Array, near: Ranges, tries: int) -> Iterator[Pairs]:
        """Try the start of each range, and yield its first few pairs.

        Trips whose ranges start together would all choose the same, so they skip some at random.
        """
        start = near.first - near.first.min(initial=len(trips))
        room = np.minimum(np.bincount(start).take(start), near.length)
        skipped = (room * self.random.random(len(room))).astype(np.int64)
        left = near._replace(first=near.first + skipped, length=near.length - skipped)
        wanted, done = np.full(len(room), NEAR_PAIRS), 0
        while len(wanted) and done < tries:
            steps = np.arange(done, done := min(max(2 * done, NEAR_TRIES // 2, 1), tries))
            for lo in range(0, len(wanted), rows := BATCH // len(steps) + 1):
                own, part = left.own[lo : lo + rows], slice(lo, lo + rows)
                others = trips.take(left.first[part, None] + steps, mode="clip")
                is_pair = self.timetable.can_follow(*self._in_order(own[:, None], others))
                found = np.flatnonzero(is_pair)
                counts = np.bincount(found // len(steps), minlength=len(own))
                kept_counts = np.minimum(counts, wanted[part])
                wanted[part] -= kept_counts
                kept = found.take(ranges(counts.cumsum() - counts, kept_counts))
                yield self._counted(own.repeat(kept_counts), others.take(kept))
            goes_on = (wanted > 0) & (left.length > done)
            left, wanted = left.select(goes_on), wanted.compress(goes_on)


class Ways(NamedTuple):
    """The moves from place p are offsets[p] to offsets[p + 1] - 1, the shortest first."""

    offsets: Array
    goals: Array
    times: Array


class TableSearch(Search):
    """Goes through a trip's window of time, or through the moves from its place if that is less.

    The many trips of a hub do not each go through its many moves. That sets `leaves_pairs`, since
    only the search in the other direction finds those pairs.
    """

    def __init__(self, timetable: Timetable, random: Generator, *, is_forwards: bool) -> None:
        super().__init__(timetable, random, is_forwards=is_forwards)
        assert isinstance(timetable.travel, EmptyMoves)
        self.moves, self.tries_so_far = timetable.travel, 0
        self.table_size = self.moves.count_within(self.longest_drive)
        # Sorting a large table is put off until the windows have cost as much.
        self.is_put_off = self.table_size > FEW_MOVES * timetable.n

    @cached_property
    def ways(self) -> Ways:
        """The moves that this search goes through."""
        moves, count = self.moves.within(self.longest_drive), self.moves.place_count
        here, there = self._in_order(moves.graph.tails(), moves.graph.heads)
        own, other = (np.bincount(x, minlength=count) for x in (self.own_place, self.other_place))
        is_kept = (own.take(here) <= BUSIER * other.take(there)) | (here == there)
        self.leaves_pairs = not is_kept.all()
        here, there, times = (each.compress(is_kept) for each in (here, there, moves.times))
        order = shortest_first(here, there, times, count)
        offsets = offsets_of(np.bincount(here, minlength=count))
        return Ways(offsets, there.take(order).astype(np.int64), times.take(order))

    def _ways_between(self, own: Array, others: Array) -> Ways:
        """Keep the moves by which the first own trip at a place is in time for the last other."""
        offsets, goals, times = self.ways
        first, last = np.full(len(offsets) - 1, NO_WAY), np.full(len(offsets) - 1, -NO_WAY)
        np.minimum.at(first, self.own_place.take(own), self.own_time.take(own))
        np.maximum.at(last, self.other_place.take(others), self.other_time.take(others))
        counts = np.diff(offsets) * (first < NO_WAY)
        moves = ranges(offsets[:-1], counts)
        kept = moves.compress(first.repeat(counts) + times.take(moves) <= last[goals.take(moves)])
        return Ways(kept.searchsorted(offsets), goals.take(kept), times.take(kept))

    def _by_moves(self, ways: Ways, lines: Lines, own: Array, lo: int, hi: int) -> Iterator[Ranges]:
        """Yield the ranges of the lo-th to (hi - 1)-th moves of each trip."""
        own = own.take(self.own_place.take(own).argsort(kind="stable"))
        places = self.own_place.take(own)
        first = ways.offsets.take(places) + lo
        counts = (ways.offsets.take(places + 1) - first).clip(0, hi - lo)
        for i, j in chunks(offsets_of(counts), BATCH):
            progress.report("listing pairs", i, len(own))
            moves, trips = ranges(first[i:j], counts[i:j]), own[i:j].repeat(counts[i:j])
            yield self._ranges(lines, trips, ways.goals.take(moves), ways.times.take(moves))

    def _sample(self, windows: Ranges, ranks: Array) -> Iterator[Pairs]:
        others = self.order.take(ranks)
        if self.is_put_off:
            yield from self._scan(others, windows, SHORT_RANGE)
            windows = windows.select(self.missing.take(windows.own) > 0)
            self.tries_so_far += int(windows.length.sum())
            if self.tries_so_far <= MOVE_COST * self.table_size:
                yield from self._scan(others, windows)
                return
            self.is_put_off = False
        if windows.length.sum() <= PRUNING_COST * self.table_size:
            yield from self._scan(others, windows)
            return
        ways = self._ways_between(windows.own, others)
        degrees = np.diff(ways.offsets).take(self.own_place)
        is_short = windows.length <= MOVE_COST * degrees.take(windows.own)
        yield from self._scan(others, windows.select(is_short))
        own, lo, hi = windows.own[~is_short], 0, 2
        lines = self._lines(ranks, np.arange(self.moves.place_count))
        while len(own := own[(self.missing.take(own) > 0) & (degrees.take(own) > lo)]):
            for found in self._by_moves(ways, lines, own, lo, hi):
                yield from self._scan(lines.trips, found)
            lo, hi = hi, 2 * hi

    def _near_pairs(self, own: Array) -> Iterator[Pairs]:
        count, n = self.moves.place_count, self.timetable.n
        windows = Ranges(own, 0 * own, self.first[own], self.stop[own] - self.first[own])
        if self.is_put_off:
            yield from self._earliest(self.order, windows, 8 * NEAR_TRIES)
            return
        if self.table_size > 2 * NEAR_MOVES * count:
            yield from self._earliest(self.order, windows, 2 * NEAR_TRIES)
        own, lines = own[self.missing.take(own) > 0], self._lines(np.arange(n), np.arange(count))
        for lo, hi, tries in ((0, 1, 3), (1, NEAR_MOVES, 1)):
            for near in self._by_moves(self.ways, lines, own, lo, hi):
                yield from self._earliest(lines.trips, near, tries)


class CoordinateSearch(Search):
    """Descends a tree of cells, and leaves out those where no trip is in time."""

    @cached_property
    def tree(self) -> CellTree:
        """Each direction has a tree of its own, so that the borders of their cells differ."""
        circle = _circle_of(self.timetable)
        assert circle
        return CellTree(circle, self.random)

    def _sample(self, windows: Ranges, ranks: Array) -> Iterator[Pairs]:
        lines = [self._lines(ranks, self.tree.cells(0))]
        stack = [(0, windows)]
        while stack:
            level, found = stack.pop()
            progress.report("listing pairs")
            trips = lines[level].trips
            if level == self.tree.depth or found.length.sum() <= 4 * FEW_TRIES:
                yield from self._scan(trips, found)
                continue
            is_last = found.length <= SHORT_RANGE
            yield from self._scan(trips, found.select(is_last))
            found = found.select(~is_last & (self.missing.take(found.own) > 0))
            yield from self._scan(trips, found, 2 if level else SHORT_RANGE)
            found = found.select(self.missing.take(found.own) > 0)
            if len(found.own) and len(lines) == level + 1:
                lines.append(self._lines(ranks, self.tree.cells(level + 1)))
            for lo in range(0, len(found.own), BATCH):
                own = np.tile(found.own[lo : lo + BATCH], 4)
                cells = (4 * found.cells[lo : lo + BATCH] + np.arange(4)[:, None]).ravel()
                drives = self.tree.least_drives(self.own_place.take(own), level + 1, cells)
                stack.append((level + 1, self._ranges(lines[level + 1], own, cells, drives)))

    def _near_pairs(self, own: Array) -> Iterator[Pairs]:
        """Search each trip's own cell, at the first level where a few tries reach across it."""
        for level in range(self.tree.depth + 1):
            if not len(own):
                return
            cell_of = self.tree.cells(level)
            lines = self._lines(np.arange(self.timetable.n), cell_of)
            cells = cell_of.take(self.own_place.take(own))
            order = cells.argsort(kind="stable")
            found = self._ranges(lines, own.take(order), cells.take(order), 0 * own)
            last = lines.trips.take(found.first + NEAR_TRIES, mode="clip")
            span = self.other_time.take(last) - self.own_time.take(found.own)
            needed = NEAR_REACH * self.tree.widths(level).take(found.cells)
            is_crowded = (found.length > NEAR_TRIES) & (span < needed)
            yield from self._earliest(lines.trips, found.select(~is_crowded), NEAR_TRIES)
            own = found.own[is_crowded]


class PairFinder:
    """The search forwards, which is direction 0, and the search backwards."""

    def __init__(self, timetable: Timetable, random: Generator) -> None:
        kind = CoordinateSearch if _circle_of(timetable) else TableSearch
        self.searches = [kind(timetable, random, is_forwards=each) for each in (True, False)]

    def first_pairs(self) -> Pairs:
        """Return a few pairs of each trip. The caller must keep them: samples may omit them."""
        return joined(search.first_pairs() for search in self.searches)

    def long_waits(self, quota: int) -> Pairs:
        """Return a few pairs of each trip that wait nearly as long as is allowed."""
        return joined(search.long_waits(quota) for search in self.searches)

    def sample(self, is_earlier: Array, is_later: Array, quota: int, direction: int) -> Pairs:
        """Return pairs from one set of trips to another; none only if all are first pairs."""
        sets = (is_earlier, is_later), (is_later, is_earlier)
        search, opposite = self.searches[direction], self.searches[1 - direction]
        parts = [search.sample(*sets[direction], quota)]
        if search.leaves_pairs:
            parts.append(opposite.sample(*sets[1 - direction], quota))
        return joined(parts)


def _circle_of(timetable: Timetable) -> GreatCircle | None:
    travel = timetable.travel
    return travel if isinstance(travel, GreatCircle) else travel.circle


def shortest_first(here: Array, there: Array, times: Array, count: int) -> Array:
    """Return the order that sorts moves by place, and then by their time to within 1%.

    Ties go to the next places in a circle, so that no few places are everyone's first choice.
    """
    rough_times = times.astype(np.float32).view(np.int32) >> 16
    keys = (here.astype(np.int64) << 15 | rough_times) * count + (there - here) % count
    return keys.argsort()
