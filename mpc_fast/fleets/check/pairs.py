"""The checker's search for pairs of trips, which shares nothing with that of the solver."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.fleets.trips.travel import NO_WAY, EmptyMoves, GreatCircle
from mpc_fast.graph.arrays import Array, chunks, inverse, offsets_of, ranges

BLOCK = 1 << 14  # So many pairs, or ranges of trips, are tried at once.
RANGE_COST = 15  # Looking up a range costs about as much as trying so many pairs.
_LOWEST = -4 * NO_WAY


class Question(NamedTuple):
    """Which trips b can follow a trip a with gain[a] - drive(a, b) > bound[b]?"""

    timetable: Timetable
    gain: Array
    bound: Array

    def answer(self, earlier: Array, later: Array) -> Array:
        """Mark those trips b, given the trips that a and b may be, in ascending order."""
        timetable, is_marked = self.timetable, np.zeros(self.timetable.n, bool)
        if not (len(earlier) and len(later)):
            return is_marked
        if isinstance(moves := timetable.travel, EmptyMoves):
            lines = _Lines(self, moves, earlier, later)
            if RANGE_COST * lines.ranges_needed < self._pairs_in_time(earlier, later):
                lines.mark(is_marked)
                return is_marked
        self._mark_by_halving(earlier, later, is_marked)
        return is_marked

    def _pairs_in_time(self, earlier: Array, later: Array) -> int:
        timetable = self.timetable
        ends, starts = np.sort(timetable.end.take(earlier)), timetable.start.take(later)
        count = ends.searchsorted(starts - timetable.turnaround, "right").sum()
        if timetable.max_wait is not None:
            count -= ends.searchsorted(starts - timetable.max_wait).sum()
        return int(count)

    def _mark_by_halving(self, earlier: Array, later: Array, is_marked: Array) -> None:
        """Halve the two sets in time or space, and drop the trips too far from the other set."""
        timetable, gain, bound = self
        ready, start = timetable.end + timetable.turnaround, timetable.start
        spare = NO_WAY if timetable.max_wait is None else timetable.max_wait - timetable.turnaround
        circle = timetable.travel if isinstance(timetable.travel, GreatCircle) else None
        ends, begins = _points(circle, timetable.destination), _points(circle, timetable.origin)
        stack = [(earlier, later)]
        while stack:
            a, b = stack.pop()
            if not len(b := b[~is_marked.take(b)]):
                continue
            drive, times = _least_drives(circle, ends.take(a, 1), begins.take(b, 1)), start.take(b)
            is_near = (ready.take(a) + drive <= times.max()) & (
                ready.take(a) + spare >= times.min()
            )
            if not len(a := a[is_near & (gain.take(a) - drive > bound.take(b).min())]):
                continue
            drive = _least_drives(circle, begins.take(b, 1), ends.take(a, 1))
            is_near = (ready.take(a).min() + drive <= times) & (
                ready.take(a).max() + spare >= times
            )
            b = b[is_near & (gain.take(a).max() - drive > bound.take(b))]
            if len(a) * len(b) <= BLOCK:
                drive = timetable.drive(a[:, None], b)
                is_better = gain.take(a)[:, None] - drive > bound.take(b)
                is_marked[b] = (is_better & timetable.can_follow(a[:, None], b, drive)).any(axis=0)
            elif len(a) > len(b):
                stack += [(half, b) for half in _halves(circle, a, ends, ready)]
            else:
                stack += [(a, half) for half in _halves(circle, b, begins, start)]


def _points(circle: GreatCircle | None, places: Array) -> Array:
    """Return a column of coordinates for each place. Without a circle, the columns are empty."""
    return np.array(circle.axes).take(places, 1) if circle else np.zeros((0, len(places)))


def _least_drives(circle: GreatCircle | None, points: Array, others: Array) -> Array | int:
    """Return the drive from each point to the box around the others."""
    if circle is None:
        return 0
    nearest = points.clip(others.min(axis=1, keepdims=True), others.max(axis=1, keepdims=True))
    return circle.along_chords(np.sqrt(np.square(points - nearest).sum(axis=0)))


def _halves(circle: GreatCircle | None, trips: Array, points: Array, times: Array) -> list[Array]:
    """Divide trips along the axis, of time or space, on which they are furthest apart."""
    keys = times.take(trips)
    if circle:
        sides = circle.along_chords(np.ptp(own := points.take(trips, 1), axis=1))
        keys = own[sides.argmax()] if sides.max() > np.ptp(keys) else keys
    order = trips.take(keys.argpartition(half := len(trips) // 2))
    return [order[half:], order[:half]]


class _Lines:
    """The trips that end at each place in order of time, and those that start there.

    Along one move, the partners of a trip are a range of a line. The ranges are looked up from the
    end of the move that has fewer trips.
    """

    def __init__(self, question: Question, moves: EmptyMoves, earlier: Array, later: Array) -> None:
        self.question, timetable = question, question.timetable
        n, line_keys = timetable.n, np.arange(moves.graph.n + 1) * timetable.n
        by_end = timetable.end.argsort(kind="stable")
        self.rank_of, self.sorted_ends = inverse(by_end), timetable.end.take(by_end)
        self.end_keys = np.sort(timetable.destination[earlier] * n + self.rank_of[earlier])
        self.start_keys = np.sort(timetable.origin[later] * n + later)
        self.ending, self.starting = by_end.take(self.end_keys % n), self.start_keys % n
        self.first_end = self.end_keys.searchsorted(line_keys)
        self.first_start = self.start_keys.searchsorted(line_keys)

        # A move matters only if the first trip to end is in time for the last to start.
        here, there = moves.graph.tails(), moves.graph.heads
        ending, starting = np.diff(self.first_end).take(here), np.diff(self.first_start).take(there)
        ends = timetable.end.take(self.ending.take(self.first_end[:-1], mode="clip"))
        starts = timetable.start.take(self.starting.take(self.first_start[1:] - 1))
        spare = starts.take(there) - ends.take(here)
        spare = spare.clip(max=timetable.max_wait) - timetable.turnaround
        kept = np.flatnonzero((moves.times <= spare) & (ending > 0) & (starting > 0))
        self.here, self.there = here[kept].astype(np.int64), there[kept].astype(np.int64)
        self.drives, self.is_from_ends = moves.times[kept], ending[kept] < starting[kept]
        self.counts = np.minimum(ending[kept], starting[kept])
        self.ranges_needed = int(self.counts.sum())

    def mark(self, is_marked: Array) -> None:
        """Answer the question."""
        (timetable, gain, bound), n = self.question, self.question.timetable.n
        longest = NO_WAY if timetable.max_wait is None else timetable.max_wait
        best = np.full(n, _LOWEST)

        table = _RangeMaxima(gain.take(self.ending))
        for move, positions in self._each(~self.is_from_ends, self.first_start.take(self.there)):
            b, line, drive = self.starting[positions], self.here[move] * n, self.drives[move]
            start = timetable.start.take(b)
            first = self.sorted_ends.searchsorted(start - longest)
            stop = self.sorted_ends.searchsorted(start - timetable.turnaround - drive, "right")
            # Of the trips that end just when b ends, b can follow only those with lower numbers.
            stop = np.minimum(stop, self.rank_of.take(b))
            found = table.within(*self.end_keys.searchsorted([line + first, line + stop]))
            np.maximum.at(best, b, found - drive)

        offers = _RangeOffers(len(self.starting))
        for move, positions in self._each(self.is_from_ends, self.first_end.take(self.here)):
            a, line, drive = self.ending[positions], self.there[move] * n, self.drives[move]
            end = timetable.end.take(a)
            first = timetable.start.searchsorted(end + timetable.turnaround + drive)
            first, stop = (
                np.maximum(first, a + 1),
                timetable.start.searchsorted(end + longest, "right"),
            )
            first, stop = self.start_keys.searchsorted([line + first, line + stop])
            offers.add(first, stop, gain.take(a) - drive)
        np.maximum.at(best, self.starting, offers.best())
        is_marked |= best > bound

    def _each(self, is_chosen: Array, first: Array) -> Iterator[tuple[Array, Array]]:
        """Yield the chosen moves, each with every position in the line that begins at `first`."""
        counts = self.counts * is_chosen
        for lo, hi in chunks(offsets_of(counts), BLOCK):
            yield np.arange(lo, hi).repeat(counts[lo:hi]), ranges(first[lo:hi], counts[lo:hi])


def _covered(first: Array, stop: Array) -> tuple[Array, Array, tuple[Array, Array]]:
    """Return the ranges that are not empty, a k for each, and two ranges of 2^k that cover it."""
    filled = np.flatnonzero(first < stop)
    first, stop = first.take(filled), stop.take(filled)
    k = np.frexp(stop - first)[1].astype(np.int64) - 1
    return filled, k, (first, stop - (1 << k))


class _RangeMaxima:
    """The largest value in any range of an array, from the maxima of ranges of length 2^k."""

    def __init__(self, values: Array) -> None:
        self.rows = values[None]

    def within(self, first: Array, stop: Array) -> Array:
        """Return the maximum of each range, or a value below all others if it is empty."""
        best, (filled, k, (left, right)) = np.full(len(first), _LOWEST), _covered(first, stop)
        if len(self.rows) <= k.max(initial=0):
            self.rows = self.rows[:1].repeat(self.rows.shape[1].bit_length(), axis=0)
            for j, (shorter, longer) in enumerate(pairwise(self.rows)):
                np.maximum(shorter[: -(1 << j)], shorter[1 << j :], out=longer[: -(1 << j)])
        best[filled] = np.maximum(self.rows[k, left], self.rows[k, right])
        return best


class _RangeOffers:
    """The reverse: values are offered to ranges, and each position keeps the largest."""

    def __init__(self, size: int) -> None:
        self.rows = np.full((1, size), _LOWEST)

    def add(self, first: Array, stop: Array, values: Array) -> None:
        """Offer each value to its range."""
        filled, k, covers = _covered(first, stop)
        if (more := k.max(initial=0) + 1 - len(self.rows)) > 0:
            self.rows = np.pad(self.rows, ((0, more), (0, 0)), constant_values=_LOWEST)
        for begin in covers:
            np.maximum.at(
                self.rows.reshape(-1), k * self.rows.shape[1] + begin, values.take(filled)
            )

    def best(self) -> Array:
        """Return the largest offer to each position."""
        for k in reversed(range(len(self.rows) - 1)):
            shorter, longer = self.rows[k], self.rows[k + 1]
            np.maximum(shorter, longer, out=shorter)
            np.maximum(shorter[1 << k :], longer[: -(1 << k)], out=shorter[1 << k :])
        best: Array = self.rows[0]
        return best
