"""A maximum matching on listed pairs of trips, for many places or a longest wait.

Small fleets keep their vehicles busy, so only each trip's pairs with the shortest waits are listed
at first. A maximum matching of those comes with a minimum cut. If no compatible pair at all
crosses the cut, the matching is maximum among all pairs. Otherwise some that cross it are added.
Few pairs need to be tried for that, since the cut mostly separates early trips from late ones.
"""

from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple, Self

import numpy as np

from mpc_fast import progress
from mpc_fast.fleets.solver.matching import Pairs, TripMatching, next_trips
from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.flow.flow import Flow
from mpc_fast.flow.pairing import pair_up
from mpc_fast.flow.push_relabel import minimize
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, ones, ranges
from mpc_ref.validation.fleets import check_connections_fit

FIRST_QUOTA = 24  # At first, each trip is listed with this many followers, and as many before it.
# Trips close in time choose the same few partners, so each also gets one from a random sample
# of each of these shares of the trips.
SAMPLE_SHARES = (1 / 4, 1 / 16, 1 / 64)
ROWS, FIRST_COLUMNS, MAX_COLUMNS = 64, 256, 1024  # Pairs are tried in blocks that stay in cache.
BYTES_PER_PAIR = 100


def maximum_matching(timetable: Timetable) -> TripMatching:
    """Solve on more and more pairs, until none crosses the cut."""
    n, demand, random = timetable.n, ones(timetable.n), np.random.default_rng(0)
    every = np.arange(n)
    check_connections_fit(2 * FIRST_QUOTA * n, "pairs", BYTES_PER_PAIR)
    graph = Adjacency.from_edges(n, *some_pairs(timetable, every, every, FIRST_QUOTA, random))
    units = pair_up(graph, demand, demand)
    for attempt in count(1):
        units, cut = minimize(graph, units, demand, disjoint=True)
        flow, is_witness, is_follower = (
            Flow.on(graph, units),
            ~cut.out_reaches_deficit,
            ~cut.in_reaches_deficit,
        )
        earlier, later = np.flatnonzero(is_witness), np.flatnonzero(~is_follower)
        tails, heads = some_pairs(timetable, earlier, later, FIRST_QUOTA * attempt, random)
        if not len(tails):
            break
        check_connections_fit(graph.m + len(tails), "pairs", BYTES_PER_PAIR)
        graph = graph.union(tails, heads)
        units = flow.spread_over(graph, demand.dtype)
    next_of = next_trips(n, flow.support.tails(), flow.support.heads)
    return TripMatching(next_of, is_witness, is_follower)


class TimeWindows(NamedTuple):
    """For each trip of `own`, the trips others[first:stop] are in time to be paired with it.

    Forwards, the others come after it, and backwards before it. Either way they are sorted by
    the wait, and both `first` and `stop` never fall.
    """

    own: Array
    others: Array
    first: Array
    stop: Array
    is_forwards: bool

    @classmethod
    def of(cls, timetable: Timetable, earlier: Array, later: Array, *, is_forwards: bool) -> Self:
        """Return the windows between two ascending sets of trips, without the empty ones."""
        earlier = earlier.take(timetable.end.take(earlier).argsort(kind="stable"))
        ends, starts = timetable.end.take(earlier), timetable.start.take(later)
        if is_forwards:
            own, own_times, others, other_times = earlier, ends, later, starts
        else:
            own, own_times = later[::-1], -starts[::-1]
            others, other_times = earlier[::-1].copy(), -ends[::-1]
        first = other_times.searchsorted(own_times + timetable.turnaround)
        stop = np.full(len(own), len(others))
        if timetable.max_wait is not None:
            stop = other_times.searchsorted(own_times + timetable.max_wait, "right")
        is_filled = first < stop
        return cls(own[is_filled], others, first[is_filled], stop[is_filled], is_forwards)

    def in_order(self, own: Array, others: Array) -> tuple[Array, Array]:
        """Return the earlier trips, and then the later ones."""
        return (own, others) if self.is_forwards else (others, own)


def some_pairs(
    timetable: Timetable, earlier: Array, later: Array, quota: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """Return compatible pairs from one set of trips to another; none only if there is none."""

    def listed(earlier: Array, later: Array, quota: int, is_forwards: bool) -> list[Pairs]:
        windows = TimeWindows.of(timetable, earlier, later, is_forwards=is_forwards)
        return list(_shortest_waits(timetable, windows, quota))

    parts = listed(earlier, later, quota, True)
    if any(len(tails) for tails, _ in parts):
        parts += listed(earlier, later, quota, False)
        for share in SAMPLE_SHARES:
            few_earlier, few_later = (x[random.random(len(x)) < share] for x in (earlier, later))
            parts += listed(earlier, few_later, 1, True) + listed(few_earlier, later, 1, False)
    return joined(parts)


def joined(parts: Iterable[Pairs]) -> Pairs:
    """Put lists of pairs one after another."""
    tails, heads = zip(np.zeros((2, 0), np.intp), *parts, strict=True)
    return np.concatenate(tails), np.concatenate(heads)


def _shortest_waits(timetable: Timetable, windows: TimeWindows, quota: int) -> Iterator[Pairs]:
    """Yield the first `quota` compatible pairs of each window."""
    missing = np.full(len(windows.own), quota)
    for top in range(0, len(missing), ROWS):
        progress.report("listing pairs", top, len(missing))
        active, lo, width = np.arange(top, min(top + ROWS, len(missing))), 0, FIRST_COLUMNS
        while len(active):
            lo = max(lo, windows.first[active[0]])
            hi = min(lo + width, windows.stop[active[-1]])
            own, others = windows.own.take(active), windows.others[lo:hi]
            is_pair = timetable.can_follow(*windows.in_order(own[:, None], others))
            row, column = np.divmod(np.flatnonzero(is_pair), hi - lo)
            found = np.bincount(row, minlength=len(active))
            taken = ranges(found.cumsum() - found, np.minimum(found, missing.take(active)))
            yield windows.in_order(own.take(row.take(taken)), others.take(column.take(taken)))
            missing[active] -= found
            active = active[(missing.take(active) > 0) & (windows.stop.take(active) > hi)]
            lo, width = hi, min(2 * width, MAX_COLUMNS)
