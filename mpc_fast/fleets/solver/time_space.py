"""A maximum matching by a flow through the time-space network, for trips with no longest wait.

Small fleets seldom drive far, so the network at first has only each place's shortest moves. Its
maximum flow comes with a minimum cut. If no other move lets a vehicle cross that cut, the flow is
maximum in the whole network. Otherwise those moves are added, and the flow is improved.
"""

import numpy as np

from mpc_fast.fleets.solver.greedy import nearest_vehicle_pairs
from mpc_fast.fleets.solver.matching import Matching, Pairs
from mpc_fast.fleets.solver.network import TimeSpaceNetwork, time_span
from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.fleets.trips.travel import Moves
from mpc_fast.flow.arc_network import ArcNetwork
from mpc_fast.flow.push_relabel import push_along_forest, push_relabel
from mpc_fast.graph.arrays import Array

FIRST_MOVES = 24  # At first, each place keeps this many of its moves out, and as many in.
# If a trip can go on to more places than this, on average, listing pairs is faster.
MAX_MOVES_PER_TRIP = 500
# But pairs are found by trial, which is slow if fewer than this share of the moves are possible.
SPARSE_MOVES = 0.1
FOREST_PHASES = 40  # A greedy start seldom needs more; see `_move_all_excess`.


def is_suitable(timetable: Timetable) -> bool:
    """Tell whether the network is possible, and is the faster way."""
    if timetable.max_wait is not None or not isinstance(timetable.travel, Moves):
        return False
    places = timetable.travel.graph
    moves_per_trip = places.degrees.take(timetable.destination).mean()
    keys_fit = places.n * time_span(timetable) < 2**63
    return keys_fit and bool(moves_per_trip <= max(MAX_MOVES_PER_TRIP, SPARSE_MOVES * places.n))


def maximum_matching(timetable: Timetable) -> Matching:
    """Improve a greedy matching by maximum flows, until no move crosses the cut."""
    moves = timetable.travel
    assert isinstance(moves, Moves)
    pairs = nearest_vehicle_pairs(timetable, moves)
    rank = rank_among_shortest(moves)
    kept, is_kept = FIRST_MOVES, rank < FIRST_MOVES
    while True:
        matching = _improved(timetable, moves.select(is_kept), pairs)
        is_crossing = _crossing_moves(timetable, moves, matching)
        if not is_crossing.any():
            return matching
        kept = kept * 3 // 2 + 1
        pairs, is_kept = matching.pairs(), is_kept | is_crossing | (rank < kept)


def rank_among_shortest(moves: Moves) -> Array:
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


def _improved(timetable: Timetable, moves: Moves, pairs: Pairs) -> Matching:
    """Return a maximum matching in the network of some moves, starting from some pairs."""
    network = TimeSpaceNetwork(timetable, moves, pairs)
    excess = network.supply(pairs).astype(network.units.dtype)
    residual = ArcNetwork(network.graph.tails(), network.graph.heads, network.units, excess)
    is_cut_off = ~_move_all_excess(residual)
    return Matching(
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


def _crossing_moves(timetable: Timetable, moves: Moves, matching: Matching) -> Array:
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
