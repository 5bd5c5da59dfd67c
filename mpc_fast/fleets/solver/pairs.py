"""A maximum matching on listed pairs of trips, for many places or a longest wait.

Small fleets keep their vehicles busy, so each trip is at first listed with a few pairs that have
short waits, and a few random ones. A maximum matching of those comes with a minimum cut. If no
compatible pair at all crosses the cut, the matching is maximum among all pairs. Otherwise a sample
of those that cross it is added.

Under a longest wait, a spare vehicle stays in use only through trips that it waits long for. If
such pairs are missing, they are missing all day, and each cut shows just one moment. So they are
added everywhere once a few rounds have not been enough.
"""

import numpy as np

from mpc_fast.fleets.solver.augment import Matching
from mpc_fast.fleets.solver.matching import TripMatching, joined, next_trips
from mpc_fast.fleets.solver.search import PairFinder
from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.graph.adjacency import Adjacency
from mpc_ref.validation.fleets import check_connections_fit

GREEDY_PASSES = 4  # Passes that look for pairs among the trips that are still unmatched.
QUOTA = 6  # A sample gives each trip about so many pairs.
SLOW_ROUNDS = 3  # After so many rounds, pairs with long waits are added for all the trips.
FIRST_PAIRS, BYTES_PER_PAIR = 24, 100  # Few timetables start with more pairs for each trip.


def maximum_matching(timetable: Timetable) -> TripMatching:
    """Solve on more and more pairs, until none crosses a minimum cut."""
    n, random = timetable.n, np.random.default_rng(0)
    check_connections_fit(FIRST_PAIRS * n, "pairs", BYTES_PER_PAIR)
    finder, matching = PairFinder(timetable, random), Matching(n, random)
    listed = finder.first_pairs()
    latest_first = timetable.end.argsort(kind="stable")[::-1]
    matching.add_greedily(listed, latest_first)
    for attempt in range(GREEDY_PASSES):
        found = finder.sample(matching.after < 0, matching.before < 0, QUOTA, attempt % 2)
        if not len(found[0]):
            break
        matching.add_greedily(found, latest_first)
    graph = Adjacency.from_edges(n, *joined([listed, matching.pairs()]))
    rounds = 0
    while True:
        crossing, rounds = [], rounds + 1
        for direction, (is_witness, is_follower) in enumerate(matching.maximize(graph)):
            crossing.append(finder.sample(is_witness, ~is_follower, QUOTA, direction))
            if not len(crossing[-1][0]):
                return TripMatching(next_trips(n, *matching.pairs()), is_witness, is_follower)
        if rounds == SLOW_ROUNDS and timetable.max_wait is not None:
            crossing.append(finder.long_waits(QUOTA // 2))
        graph = graph.union(*joined(crossing))
        check_connections_fit(graph.m, "pairs", BYTES_PER_PAIR)
