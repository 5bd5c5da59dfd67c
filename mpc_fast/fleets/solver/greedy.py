"""A first matching among few places: each trip takes the nearest vehicle that is free.

On generated timetables this needs under 1% more vehicles than the minimum, so the maximum flow
that starts from it has little left to do.
"""

from bisect import bisect_right
from itertools import pairwise

import numpy as np

from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.fleets.trips.travel import Moves
from mpc_fast.graph.arrays import Array, offsets_of


def nearest_vehicle_pairs(timetable: Timetable, moves: Moves) -> tuple[Array, Array]:
    """Return the earlier and the later trip of each pair, for a timetable with no longest wait.

    Trips are taken in order of start. Of the vehicles at the nearest place that can be there in
    time, a trip takes the one that came last, since the others can reach more trips elsewhere.
    """
    n, ways_to = timetable.n, _ways_by_destination(moves)
    by_end = timetable.end.argsort(kind="stable")
    ready = timetable.end.take(by_end) + timetable.turnaround
    # Before trip b starts, this many trips have ended. Trips of no length at that moment count
    # only if they come before b.
    ended = ready.searchsorted(timetable.start, "right")
    ended[by_end] = np.minimum(ended.take(by_end), np.arange(n))
    arrivals = zip(
        by_end.tolist(), timetable.destination.take(by_end).tolist(), ready.tolist(), strict=True
    )
    departures = zip(
        timetable.start.tolist(),
        timetable.origin.tolist(),
        np.diff(ended, prepend=0).tolist(),
        strict=True,
    )
    # For each place, the last trips of the vehicles that wait there, and when they became ready.
    waiting: list[list[int]] = [[] for _ in ways_to]
    ready_times: list[list[int]] = [[] for _ in ways_to]
    previous = [-1] * n
    for b, (start, origin, newly_ended) in enumerate(departures):
        for _ in range(newly_ended):
            a, place, time = next(arrivals)
            waiting[place].append(a)
            ready_times[place].append(time)
        for place, drive in ways_to[origin]:
            times = ready_times[place]
            if times and times[0] <= start - drive:
                position = bisect_right(times, start - drive) - 1
                del times[position]
                previous[b] = waiting[place].pop(position)
                break
    earlier = np.array(previous)
    later = np.flatnonzero(earlier >= 0)
    return earlier.take(later), later


def _ways_by_destination(moves: Moves) -> list[list[tuple[int, int]]]:
    """Return for each place the places that lead to it and their drives, the nearest first."""
    origins, destinations = moves.graph.tails(), moves.graph.heads
    order = np.lexsort((origins != destinations, moves.times, destinations))
    ways = list(zip(origins.take(order).tolist(), moves.times.take(order).tolist(), strict=True))
    return [ways[lo:hi] for lo, hi in pairwise(offsets_of(moves.graph.in_degrees).tolist())]
