"""A maximum matching by a flow through the time-space network, for trips with no longest wait.

Small fleets seldom drive far, so the network at first has only each place's shortest moves, and
those of a greedy fleet. Its maximum flow comes with a minimum cut. If no other move lets a vehicle
cross that cut, the flow is maximum in the whole network. Otherwise the shortest such moves are
added, and the flow improves.
"""

from bisect import bisect_right
from itertools import pairwise

import numpy as np

from mpc_fast.fleets.solver.matching import Pairs, TripMatching
from mpc_fast.fleets.solver.network import TimeSpaceNetwork, time_span
from mpc_fast.fleets.solver.search import shortest_first
from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.fleets.trips.travel import NO_WAY, EmptyMoves
from mpc_fast.flow.arc_network import ArcNetwork
from mpc_fast.flow.push_relabel import push_relabel
from mpc_fast.graph.arrays import Array, offsets_of, ranges

FIRST_MOVES = 12  # At first, each place keeps this many of its moves out, and as many in.
# With more arcs than this for each trip, listing pairs is faster.
MAX_ARCS_PER_TRIP = 500
FEW_MOVES = 24  # For each place, and for every eighth trip.
HUB_FACTOR = 200  # A place with so many times the trips of a neighbour is a hub to it.


def is_suitable(timetable: Timetable) -> bool:
    """Tell whether the network is possible, and is the faster way."""
    if timetable.max_wait is not None or not isinstance(timetable.travel, EmptyMoves):
        return False
    places = timetable.travel.graph
    arriving, leaving = _trips_by_move(timetable, timetable.travel)
    arcs = np.minimum(arriving, leaving).sum()
    return places.n * time_span(timetable) < 2**63 and bool(arcs <= MAX_ARCS_PER_TRIP * timetable.n)


def has_few_moves(timetable: Timetable) -> bool:
    """Tell whether the trips share their moves enough for lines to be smaller than pairs."""
    moves = timetable.travel
    return isinstance(moves, EmptyMoves) and moves.count_within(NO_WAY - 1) <= FEW_MOVES * (
        moves.place_count + timetable.n // 8
    )


def _trips_by_move(timetable: Timetable, moves: EmptyMoves) -> tuple[Array, Array]:
    """Count for each move the trips that end at its origin, and those that start at its goal."""
    return (
        np.bincount(timetable.destination, minlength=moves.graph.n).repeat(moves.graph.degrees),
        np.bincount(timetable.origin, minlength=moves.graph.n).take(moves.graph.heads),
    )


def maximum_matching(timetable: Timetable) -> TripMatching:
    """Improve a greedy matching by maximum flows, until no move crosses the cut."""
    moves = timetable.travel
    assert isinstance(moves, EmptyMoves)
    pairs = _nearest_vehicle_pairs(timetable, moves)
    is_kept, added = rank_among_shortest(moves) < FIRST_MOVES, FIRST_MOVES // 3
    is_kept[moves.graph.find(timetable.destination[pairs[0]], timetable.origin[pairs[1]])] = True
    while True:
        matching = _improved(timetable, moves.select(is_kept), pairs)
        is_crossing = _crossing_moves(timetable, moves, matching)
        if not is_crossing.any():
            return matching
        crossing = np.flatnonzero(is_crossing)
        is_kept[crossing] = rank_among_shortest(moves.select(is_crossing)) <= added
        pairs, added = matching.pairs(), added * 3 // 2 + 1


def rank_among_shortest(moves: EmptyMoves) -> Array:
    """Count for each move the shorter ones from its origin or to its destination, if fewer."""
    origins, destinations = moves.graph.tails(), moves.graph.heads
    rank = np.full(moves.graph.m, moves.graph.m)
    for here, there, counts in (
        (origins, destinations, moves.graph.degrees),
        (destinations, origins, moves.graph.in_degrees),
    ):
        order = shortest_first(here, there, moves.times, moves.graph.n)
        rank[order] = np.minimum(rank[order], ranges(np.zeros_like(counts), counts))
    return rank


def _improved(timetable: Timetable, moves: EmptyMoves, pairs: Pairs) -> TripMatching:
    """Return a maximum matching in the network of some moves, starting from some pairs."""
    network = TimeSpaceNetwork(timetable, moves, pairs)
    excess = network.supply(pairs).astype(network.units.dtype)
    residual = ArcNetwork(network.graph.tails(), network.graph.heads, network.units, excess)
    is_cut_off = ~push_relabel(residual)
    return TripMatching(
        network.next_trips(residual.residual.take(residual.reverse_arcs)),
        is_cut_off.take(network.arrival_of),
        is_cut_off.take(network.departure_of),
    )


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
    n, (ways_to, offers) = timetable.n, _ways_and_offers(timetable, moves)
    vehicles, places, ready = (
        np.concatenate(each)
        for each in zip(
            (np.arange(n), timetable.destination, timetable.end + timetable.turnaround),
            offers,
            strict=True,
        )
    )
    # A trip of no length can be followed at once only by the trips that come after it.
    first_follower = np.maximum(timetable.start.searchsorted(ready), vehicles + 1)
    order = np.lexsort((ready, first_follower))
    arrivals = zip(*(each.take(order).tolist() for each in (vehicles, places, ready)), strict=True)
    departures = zip(
        timetable.start.tolist(),
        timetable.origin.tolist(),
        np.bincount(first_follower, minlength=n)[:n].tolist(),
        strict=True,
    )
    # For each place, the last trips of the vehicles that wait there, and when they became ready.
    waiting: list[list[int]] = [[] for _ in range(2 * len(ways_to))]
    ready_times: list[list[int]] = [[] for _ in waiting]
    taken_by = [-1] * n
    for b, (start, origin, newly_ended) in enumerate(departures):
        for _ in range(newly_ended):
            a, place, time = next(arrivals)
            waiting[place].append(a)
            ready_times[place].append(time)
        for place, drive in ways_to[origin]:
            times = ready_times[place]
            while times and times[0] <= start - drive:
                position = bisect_right(times, start - drive) - 1
                del times[position]
                if taken_by[a := waiting[place].pop(position)] < 0:
                    taken_by[a] = b
                    break
            else:
                continue
            break
    later = np.array(taken_by)
    earlier = np.flatnonzero(later >= 0)
    return earlier, later.take(earlier)


def _ways_and_offers(
    timetable: Timetable, moves: EmptyMoves
) -> tuple[list[list[tuple[int, int]]], tuple[Array, Array, Array]]:
    """Return for each place the places that lead to it and their drives, the nearest first.

    A hub's many trips must not each look at its many quiet neighbours. Their vehicles are instead
    *offered* at one more place, numbered the count of places higher than the hub, from the time at
    which they could be at the hub. The offers' trips, places and times are returned too.
    """
    count, origins, goals = moves.graph.n, moves.graph.tails(), moves.graph.heads
    arriving, leaving = _trips_by_move(timetable, moves)
    is_offer = (leaving > HUB_FACTOR * arriving) & (origins != goals)
    offered = moves.select(is_offer)
    counts = offered.graph.degrees.take(timetable.destination)
    trips, offers = (
        np.arange(timetable.n).repeat(counts),
        offered.graph.edges_from(timetable.destination),
    )
    times = timetable.end.take(trips) + timetable.turnaround + offered.times.take(offers)

    origins, goals, drives = (each.compress(~is_offer) for each in (origins, goals, moves.times))
    order = shortest_first(goals, origins, drives, count)
    ways = list(zip(origins.take(order).tolist(), drives.take(order).tolist(), strict=True))
    bounds = offsets_of(np.bincount(goals, minlength=count)).tolist()
    ways_to = [ways[lo:hi] for lo, hi in pairwise(bounds)]
    for hub in np.flatnonzero(offered.graph.in_degrees).tolist():
        ways_to[hub].append((count + hub, 0))
    return ways_to, (trips, count + offered.graph.heads.take(offers), times)
