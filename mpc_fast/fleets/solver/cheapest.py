"""Among the smallest fleets, one with the least empty driving: a minimum-cost flow.

The flow's potentials give the proof. The price of a trip is the potential of its end less that of
its start, so along any block the prices exceed the empty driving by at most the range of the
potentials, and along the fleet's own blocks by exactly that.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from mpc_fast import progress
from mpc_fast.costs.min_cost import Transshipment, cheapest_across_cut
from mpc_fast.fleets.solver import pairs, time_space
from mpc_fast.fleets.solver.matching import Pairs, TripMatching, joined, next_trips
from mpc_fast.fleets.solver.network import TimeSpaceNetwork
from mpc_fast.fleets.solver.search import PairFinder
from mpc_fast.fleets.trips.timetable import Timetable
from mpc_fast.fleets.trips.travel import EmptyMoves
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array
from mpc_ref.validation.fleets import check_connections_fit

ADDED_PAIRS = 16  # A round gives a trip up to this many more followers, and as many before it.
ROWS = 32  # Trips whose pairs are priced together.


def cheapest_matching(timetable: Timetable, smallest: TripMatching) -> tuple[TripMatching, Array]:
    """Given any maximum matching, return a cheapest one and the price of each trip."""
    if not timetable.drive(*smallest.pairs()).any():
        return smallest, np.zeros(timetable.n, np.int64)
    solve = _in_time_space_network if time_space.is_suitable(timetable) else _on_listed_pairs
    next_of, prices = solve(timetable, smallest)
    return smallest._replace(next_of=next_of), prices


def _cheapest_flow(problem: Transshipment, is_cut_off: Array) -> tuple[Array, Array]:
    """Return the vehicles on each arc, and the potential of each node in microseconds."""
    unit = int(np.gcd.reduce(problem.cost)) or 1  # Usually a second. It keeps the sums small.
    flow = cheapest_across_cut(problem._replace(cost=problem.cost // unit), ~is_cut_off)
    return flow.units, flow.potential * unit


def _in_time_space_network(timetable: Timetable, smallest: TripMatching) -> tuple[Array, Array]:
    assert isinstance(timetable.travel, EmptyMoves)
    network = TimeSpaceNetwork(timetable, timetable.travel, smallest.pairs())
    graph, is_cut_off = network.graph, np.empty(network.graph.n, bool)
    is_cut_off[network.arrival_of] = smallest.is_witness
    is_cut_off[network.departure_of] = smallest.is_follower
    problem = Transshipment(graph.tails(), graph.heads, network.drive_times(), network.supply())
    units, potential = _cheapest_flow(problem, is_cut_off)
    prices = potential[network.arrival_of] - potential[network.departure_of]
    return network.next_trips(units), prices


def _on_listed_pairs(timetable: Timetable, smallest: TripMatching) -> tuple[Array, Array]:
    """Solve on some pairs, and add those that the potentials show to be cheaper, until none is."""
    n, listed = timetable.n, PairFinder(timetable, np.random.default_rng(0)).first_pairs()
    graph = Adjacency.from_edges(n, *listed).union(*smallest.pairs())
    # Node a is the end of trip a, and node n + a is its start.
    supply = np.array([1, -1]).repeat(n)
    is_cut_off = np.concatenate([smallest.is_witness, smallest.is_follower])
    while True:
        check_connections_fit(graph.m, "pairs", 2 * pairs.BYTES_PER_PAIR)
        tails, heads = graph.tails(), graph.heads
        drives = timetable.drive(tails, heads)
        problem = Transshipment(tails, n + heads, drives, supply)
        units, potential = _cheapest_flow(problem, is_cut_off)
        at_end, at_start = potential[:n], potential[n:]
        # Pairs that are nearly as good as the flow's own are added too, which saves rounds.
        margin = int(drives[units > 0].mean()) + 1
        earlier, later = joined(_most_promising(timetable, at_end, at_start, margin))
        if (at_end[earlier] - at_start[later] <= timetable.drive(earlier, later)).all():
            return next_trips(n, tails[units > 0], heads[units > 0]), at_end - at_start
        graph = graph.union(earlier, later)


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


def _most_promising(
    timetable: Timetable, at_end: Array, at_start: Array, margin: int
) -> Iterator[Pairs]:
    """Yield for each trip the pairs of least reduced cost, if that is below the margin.

    The reduced cost of a pair is its drive less the fall in potential. Only a pair where it is
    negative could make the fleet cheaper.
    """
    every = np.arange(timetable.n)
    for is_forwards, own_value, other_value in (
        (True, at_end, -at_start),
        (False, -at_start, at_end),
    ):
        windows = TimeWindows.of(timetable, every, every, is_forwards=is_forwards)
        values = other_value.take(windows.others)
        for top in range(0, len(windows.own), ROWS):
            progress.report("pricing pairs", top, len(windows.own))
            own = windows.own[top : top + ROWS, None]
            window = slice(windows.first[top], windows.stop[top + len(own) - 1])
            others = windows.others[window][values[window] > -margin - own_value.take(own).max()]
            a, b = windows.in_order(own, others)
            drive = timetable.drive(a, b)
            reduced = drive - own_value.take(own) - other_value.take(others)
            reduced[~timetable.can_follow(a, b, drive)] = margin
            if len(others):
                count = min(ADDED_PAIRS, len(others))
                best = reduced.argpartition(count - 1, axis=1)[:, :count]
                row, rank = (np.take_along_axis(reduced, best, axis=1) < margin).nonzero()
                yield windows.in_order(own[row, 0], others[best[row, rank]])
