"""A maximum matching by a flow through the time-space network, for trips with no longest wait.

Small fleets seldom drive far, so the network at first has only each place's shortest moves. Its
maximum flow comes with a minimum cut. If no other move lets a vehicle cross that cut, the flow is
maximum in the whole network. Otherwise those moves are added, and the flow is improved.
"""

from bisect import bisect_right
from itertools import pairwise

import numpy as np

from mpc_fast.fleets.solver.matching import Pairs, TripMatching
from mpc_fast.fleets.solver.network import TimeSpaceNetwork, time_span
from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.fleets.trips.travel import EmptyMoves
from mpc_fast.flow.arc_network import ArcNetwork
from mpc_fast.flow.push_relabel import push_along_forest, push_relabel
from mpc_fast.graph.arrays import Array, offsets_of

FIRST_MOVES = 24  # At first, each place keeps this many of its moves out, and as many in.
# If a trip can go on to more places than this, on average, listing pairs is faster.
MAX_MOVES_PER_TRIP = 500
# But pairs are found by trial, which is slow if fewer than this share of the moves are possible.
SPARSE_MOVES = 0.1
FOREST_PHASES = 40  # A greedy start seldom needs more; see `_move_all_excess`.


def is_suitable(timetable: Timetable) -> bool:
    """Tell whether the network is possible, and is the faster way."""
    if timetable.max_wait is not None or not isinstance(timetable.travel, EmptyMoves):
        return False
    places = timetable.travel.graph
    moves_per_trip = places.degrees.take(timetable.destination).mean()
    keys_fit = places.n * time_span(timetable) < 2**63
    return keys_fit and bool(moves_per_trip <= max(MAX_MOVES_PER_TRIP, SPARSE_MOVES * places.n))


def maximum_matching(timetable: Timetable) -> TripMatching:
    """Improve a greedy matching by maximum flows, until no move crosses the cut."""
    moves = timetable.travel
    assert isinstance(moves, EmptyMoves)
    pairs = _nearest_vehicle_pairs(timetable, moves)
    rank = rank_among_shortest(moves)
    kept, is_kept = FIRST_MOVES, rank < FIRST_MOVES
    while True:
        matching = _improved(timetable, moves.select(is_kept), pairs)
        is_crossing = _crossing_moves(timetable, moves, matching)
        if not is_crossing.any():
            return matching
        kept = kept * 3 // 2 + 1
        pairs, is_kept = matching.pairs(), is_kept | is_crossing | (rank < kept)


def rank_among_shortest(moves: EmptyMoves) -> Array:
    """Count for each move the shorter ones from its origin or to its destination, if fewer."""
    origins, destinations = moves.graph.tails(), moves.graph.heads
    # Ties go to the next places in a circle, so that no few places get all the moves.
    by_time = np.lexsort(((destinations - origins) % moves.graph.n, moves.times))
    rank = np.full(moves.graph.m, moves.graph.m)
    for places in (origins, destinations):
        order = by_time.take(places.take(by_time).argsort(kind="stable"))
        grouped = places.take(order)
        rank[order] = np.minimum(rank[order], np.arange(len(order)) - grouped.searchsorted(grouped))
    return rank


def _improved(timetable: Timetable, moves: EmptyMoves, pairs: Pairs) -> TripMatching:
    """Return a maximum matching in the network of some moves, starting from some pairs."""
    network = TimeSpaceNetwork(timetable, moves, pairs)
    excess = network.supply(pairs).astype(network.units.dtype)
    residual = ArcNetwork(network.graph.tails(), network.graph.heads, network.units, excess)
    is_cut_off = ~_move_all_excess(residual)
    return TripMatching(
        network.next_trips(residual.residual.take(residual.reverse_arcs)),
        is_cut_off.take(network.arrival_of),
        is_cut_off.take(network.departure_of),
    )


def _move_all_excess(residual: ArcNetwork) -> Array:
    """Make the flow maximum, and mark the vertices that can still reach a deficit.

    After a greedy start, the few residual paths are very long, and pushing along them one arc at
    a time costs more than another search. So the first phases push only along a search forest.
    """
    excess = residual.excess
    for _ in range(FOREST_PHASES):
        parent = residual.search(np.flatnonzero(excess < 0))[1][: len(excess)]
        if not len(senders := np.flatnonzero((excess > 0) & (parent >= 0))):
            return parent >= 0
        push_along_forest(residual, senders, parent)
    return push_relabel(residual)


def _crossing_moves(timetable: Timetable, moves: EmptyMoves, matching: TripMatching) -> Array:
    """Mark the moves by which a trip of the witness reaches a trip that is no follower yet.

    It is enough to try the first such arrival at each place and the last such departure.
    """
    first_arrival, last_departure = np.full((2, moves.graph.n), -1)
    witness = np.flatnonzero(matching.is_witness)
    latest_first = witness.take(timetable.end.take(witness).argsort(kind="stable"))[::-1].copy()
    others = np.flatnonzero(~matching.is_follower)
    # Of repeated indices, the last one written stays.
    first_arrival[timetable.destination.take(latest_first)] = latest_first
    last_departure[timetable.origin.take(others)] = others
    a, b = first_arrival.take(moves.graph.tails()), last_departure.take(moves.graph.heads)
    return (a >= 0) & (b >= 0) & timetable.can_follow(a, b, moves.times)


def _nearest_vehicle_pairs(timetable: Timetable, moves: EmptyMoves) -> tuple[Array, Array]:
    """Return the earlier and the later trip of each pair, for a timetable with no longest wait.

    Trips are taken in order of start. Of the vehicles at the nearest place that can be there in
    time, a trip takes the one that came last, since the others can reach more trips elsewhere.
    On generated timetables this needs under 1% more vehicles than the minimum, so the maximum flow
    that starts from it has little left to do.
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


def _ways_by_destination(moves: EmptyMoves) -> list[list[tuple[int, int]]]:
    """Return for each place the places that lead to it and their drives, the nearest first."""
    origins, destinations = moves.graph.tails(), moves.graph.heads
    order = np.lexsort((origins != destinations, moves.times, destinations))
    ways = list(zip(origins.take(order).tolist(), moves.times.take(order).tolist(), strict=True))
    return [ways[lo:hi] for lo, hi in pairwise(offsets_of(moves.graph.in_degrees).tolist())]
