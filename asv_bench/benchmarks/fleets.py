"""The smallest fleet: its time and memory, its growth, and its speed beside listing every pair."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np
from scipy.sparse import csr_array, eye_array

import mpc_fast

from .available import require
from .measure import allocated, best_times, ratio, unit

PLACES, TURNAROUND = 50, 5
DAY_MINUTES, CITY_MINUTES = 1200, 30


def timetable(n: int, places: int = PLACES, seed: int = 0) -> tuple[list[Any], np.ndarray]:
    """Return rows of trips and a matrix of travel times, all in whole minutes.

    Trips of 10 to 59 minutes start evenly over 20 hours, between random places in a square that
    takes 30 minutes to cross. With no rush hour, the fleet is nearly tight all day.
    """
    random = np.random.default_rng(seed)
    start = random.integers(DAY_MINUTES, size=n)
    columns = [np.arange(n), start, start + random.integers(10, 60, n)]
    columns += list(random.integers(places, size=(2, n)))
    points = CITY_MINUTES * random.random((places, 2))
    travel = np.ceil(np.linalg.norm(points[:, None] - points, axis=2)).astype(np.int64)
    return list(zip(*(column.tolist() for column in columns), strict=True)), travel


def taxi_trips(n: int) -> list[Any]:
    """Return the same trips, each with coordinates of its own, a few km from a city's centre."""
    points = np.random.default_rng(1).normal((40.75, -73.98), 0.03, (n, 2, 2)).tolist()
    return [
        (*row[:3], *map(tuple, ends)) for row, ends in zip(timetable(n)[0], points, strict=True)
    ]


def fleet_by_listing_pairs(
    trips: list[Any], travel: Any = None, turnaround: float = 0, max_wait: float = np.inf
) -> int:
    """What a user could write instead: list the pairs with NumPy, and match them with OR-Tools.

    Each trip is tried with every later one. Times must be whole seconds.
    """
    from ortools.graph.python import max_flow

    _, *times, origins, destinations = zip(*sorted(trips, key=itemgetter(1, 2)), strict=True)
    start, end = np.rint(60 * np.array(times))
    drives = _drives(np.array(origins), np.array(destinations), travel)
    n, solver = len(trips), max_flow.SimpleMaxFlow()
    source, sink, every = 2 * n, 2 * n + 1, np.arange(n)

    def add_arcs(tails: Any, heads: Any) -> None:
        tails, heads = np.broadcast_arrays(tails, heads)
        solver.add_arcs_with_capacity(tails, heads, np.ones(len(tails), np.int64))

    add_arcs(source, every)
    add_arcs(n + every, sink)
    for lo in range(0, n, 256):
        a, b = slice(lo, lo + 256), slice(lo, n)
        is_pair = end[a, None] + 60 * turnaround + drives(a, b) <= start[b]
        if max_wait < np.inf:
            is_pair &= start[b] <= end[a, None] + 60 * max_wait
        tails, heads = is_pair.nonzero()
        add_arcs(lo + tails[tails < heads], n + lo + heads[tails < heads])
    solver.solve(source, sink)
    return int(n - solver.optimal_flow())


def _drives(origin: Any, destination: Any, travel: Any) -> Callable[[slice, slice], Any]:
    """Return a function for the seconds from the ends of some trips to the starts of others."""
    if origin.ndim == 2:
        latitude, longitude = np.radians([destination, origin]).transpose(2, 0, 1)
        ring = np.cos(latitude)
        axes = np.array([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]) / 2

        def along_great_circle(a: slice, b: slice) -> Any:
            chords = np.sqrt(sum((ends[a, None] - starts[b]) ** 2 for ends, starts in axes))
            return np.ceil(np.arcsin(chords) * (2 * 6371 / 25 * 3600) - 1e-7)

        return along_great_circle
    if travel is None:
        return lambda a, b: np.where(destination[a, None] == origin[b], 0, np.inf)
    if isinstance(travel, dict):
        moves, size = np.array(list(travel)).T, max(map(max, travel)) + 1
        # Sparse entries are a second too long, so that 0 can stand for no way.
        table = csr_array((60 * np.array(list(travel.values())) + 1, tuple(moves)), (size, size))
        table = table.maximum(eye_array(size))

        def from_sparse_table(a: slice, b: slice) -> Any:
            seconds = table[destination[a]][:, origin[b]].toarray()
            return np.where(seconds, seconds - 1, np.inf)

        return from_sparse_table
    matrix = 60.0 * travel
    np.fill_diagonal(matrix, 0)
    return lambda a, b: matrix[destination[a]][:, origin[b]]


def solving(n: int, places: int = PLACES, **rules: Any) -> Callable[[], Any]:
    """Return a call of `minimum_fleet`. With 0 places, every trip has coordinates of its own."""
    trips, travel = timetable(n, places) if places else (taxi_trips(n), None)
    minimum_fleet = require(mpc_fast, "minimum_fleet")
    return partial(minimum_fleet, trips, turnaround=TURNAROUND, travel=travel, **rules)


CASES: dict[str, Callable[[], Callable[[], Any]]] = {
    "10,000 trips, 50 places": partial(solving, 10_000),
    "100,000 trips, 50 places": partial(solving, 100_000),
    "100,000 trips, 265 places": partial(solving, 100_000, 265),
    "100,000 trips, 50 places, max_wait=30": partial(solving, 100_000, max_wait=30),
    "20,000 trips, coordinates": partial(solving, 20_000, 0),
    "20,000 trips, coordinates, max_wait=15": partial(solving, 20_000, 0, max_wait=15),
    "10,000 trips, 50 places, cheapest": partial(solving, 10_000, cheapest=True),
    "2,000 trips, coordinates, cheapest": partial(solving, 2_000, 0, cheapest=True),
}


class Fleets:
    """Solving generated timetables. The peak memory includes Python and the rows of trips."""

    params = (list(CASES),)
    param_names = ("case",)
    timeout = 300

    def setup(self, case: str) -> None:
        self.solve = CASES[case]()

    def time_minimum_fleet(self, _: str) -> None:
        self.solve()

    def peakmem_minimum_fleet(self, _: str) -> None:
        self.solve()


class FleetTargets:
    """Among 50 places with no longest wait: the speed, the growth and the memory."""

    timeout = 600

    def setup(self) -> None:
        self.small, self.large = solving(10_000), solving(100_000)

    @unit("times as fast")
    def track_10_000_trips_against_listing_pairs(self) -> float:
        trips, travel = timetable(10_000)
        vehicles = self.small().vehicles

        def listing() -> None:
            assert fleet_by_listing_pairs(trips, travel, TURNAROUND) == vehicles

        return ratio(listing, self.small, 2)

    @unit("times as long")
    def track_100_000_trips_against_10_000(self) -> float:
        large, small = best_times([self.large, self.small], budget=5)
        return large / small

    @unit("bytes")
    def track_allocated_for_100_000_trips(self) -> int:
        return allocated(self.large)


class FleetProof:
    """Checking the fleet of 100,000 trips among 50 places."""

    def setup(self) -> None:
        self.trips, self.fleet = timetable(100_000)[0], solving(100_000)()

    def time_verify(self) -> None:
        mpc_fast.verify(self.trips, self.fleet)
