"""`minimum_fleet` and its proofs, in both packages, against a brute force."""

import pickle
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta, timezone
from functools import cache
from itertools import pairwise
from math import inf
from random import Random
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import mpc_fast
import mpc_ref
from mpc_fast.fleets.solver import time_space
from mpc_fast.fleets.solver.network import TimeSpaceNetwork
from mpc_fast.fleets.trips.timetable import Timetable, as_trips
from mpc_ref import CertificateError, LimitError, PathCoverError
from mpc_ref.validation import memory
from mpc_ref.validation.fleets import Rules
from tests import corpus
from tests.forcing import (
    FEW_MOVES,
    FEW_PAIRS,
    FLEET_ROUTES,
    LISTED_PAIRS,
    changed,
    check_inputs_that_take,
)

both = pytest.mark.parametrize("mpc", [mpc_ref, mpc_fast], ids=["ref", "fast"])


def drive_between(trips, a, b, turnaround, max_wait, travel):
    """Apply the rule as it is documented. Return the empty driving, or inf if b cannot follow."""
    (_, start_a, end_a, _, here), (_, start_b, end_b, there, _) = trips[a], trips[b]
    drive = 0 if here == there else travel.get((here, there), inf)
    is_out_of_order = start_a == end_a == start_b == end_b and b <= a
    is_too_late = max_wait is not None and start_b - end_a > max_wait
    is_in_time = end_a + turnaround + drive <= start_b
    return drive if is_in_time and not is_out_of_order and not is_too_late else inf


def brute_force(trips, rules):
    """Return the fewest vehicles and their least empty driving, by trying every follower."""

    @cache
    def best(a, taken):
        if a == len(trips):
            return 0, 0
        vehicles, driving = best(a + 1, taken)
        options = [(vehicles + 1, driving)]
        for b in set(range(len(trips))) - taken:
            if (drive := drive_between(trips, a, b, **rules)) < inf:
                vehicles, driving = best(a + 1, taken | {b})
                options.append((vehicles, driving + drive))
        return min(options)

    return best(0, frozenset())


def assert_matches_brute_force(mpc, trips, rules):
    vehicles, driving = brute_force(trips, rules)
    for is_cheapest in (False, True):
        fleet = mpc.minimum_fleet(trips, **rules, cheapest=is_cheapest)
        blocks = [[int(trip[1:]) for trip in block] for block in fleet.blocks]
        drives = [drive_between(trips, *pair, **rules) for x in blocks for pair in pairwise(x)]
        assert sorted(a for block in blocks for a in block) == list(range(len(trips)))
        assert fleet.vehicles == len(blocks) == vehicles
        assert sum(drives) == driving == fleet.cost if is_cheapest else sum(drives) < inf
        mpc_ref.verify(trips, fleet)
        mpc_fast.verify(trips, fleet)


@both
def test_fleets_agree_with_a_brute_force(mpc):
    for timetable in corpus.timetables(60):
        with corpus.shown_on_failure(timetable):
            assert_matches_brute_force(mpc, *timetable)


@pytest.mark.parametrize("name", FLEET_ROUTES)
def test_a_route_is_right_on_many_timetables(name):
    route = FLEET_ROUTES[name]

    def check(trips, rules):
        mpc_ref.verify(trips, mpc_fast.minimum_fleet(trips, **rules, cheapest="cheapest" in name))

    check_inputs_that_take(route, corpus.timetables(**route.inputs), check, 200 * corpus.SCALE)


def random_trips(count, places, seed):
    generator = Random(seed)
    starts = [generator.randrange(400) for _ in range(count)]
    return [
        (i, start, start + generator.choice([0, 10, 25, 40]), *generator.choices(places, k=2))
        for i, start in enumerate(starts)
    ]


@pytest.mark.parametrize("max_wait", [None, 45])
@pytest.mark.parametrize("place_count", [6, 200])
def test_both_routes_agree_with_the_reference_on_coordinates(place_count, max_wait):
    points = np.random.default_rng(1).normal((40.7, -74), 0.04, (place_count, 2))
    trips = random_trips(60, list(map(tuple, points.tolist())), seed=place_count)
    expected = mpc_ref.minimum_fleet(trips, max_wait=max_wait, cheapest=True)
    for values in ({}, FEW_PAIRS):
        with changed(values):
            fleet = mpc_fast.minimum_fleet(trips, max_wait=max_wait, cheapest=True)
            mpc_fast.verify(trips, fleet)
            mpc_fast.verify(trips, expected)
        mpc_ref.verify(trips, fleet)
        assert (fleet.vehicles, fleet.cost) == (expected.vehicles, expected.cost)


@pytest.mark.parametrize("seed", range(2))
def test_a_flow_that_must_improve_on_the_greedy_start_is_proved(seed):
    generator = np.random.default_rng(seed)
    travel = np.where(generator.random((12, 12)) < 0.6, inf, generator.integers(0, 60, (12, 12)))
    trips = random_trips(1500, range(12), seed)
    fleet = mpc_fast.minimum_fleet(trips, travel=travel)
    mpc_ref.verify(trips, fleet)
    with changed(FEW_MOVES):
        mpc_fast.verify(trips, mpc_fast.minimum_fleet(trips, travel=travel))
    with changed(LISTED_PAIRS):
        assert mpc_fast.minimum_fleet(trips, travel=travel).vehicles == fleet.vehicles


@pytest.mark.parametrize("dtype", [float, np.float32, np.uint8])
def test_a_large_matrix_is_read_for_any_of_its_places_and_checked_whole(dtype):
    generator = np.random.default_rng(0)
    travel = generator.integers(0, 90, (400, 400)).astype(dtype)
    if dtype is not np.uint8:
        travel[300:][generator.random((100, 400)) < 0.5] = inf
    trips = random_trips(120, range(1, 399, 3), 0)
    mpc_ref.verify(trips, mpc_fast.minimum_fleet(trips, travel=travel, max_wait=70))
    travel = travel.astype(float)
    travel[399, 0] = -1
    with pytest.raises(ValueError, match="399"):
        mpc_fast.minimum_fleet(trips, travel=travel)


@pytest.mark.parametrize("travel", [np.array([[0, 10], [10, 0]]), {(0, 1): 10}])
def test_a_drive_may_take_the_whole_of_the_longest_wait(travel):
    trips = [(i, 20 * (i % 2), 20 * (i % 2) + 10, i % 2, i % 2) for i in range(20)]
    with changed(FEW_PAIRS):  # The pairs are then found along the moves.
        assert mpc_fast.minimum_fleet(trips, travel=travel, max_wait=10).vehicles == 10


TRIPS = [
    ("a", 0, 10, "x", "y"),
    ("b", 5, 15, "x", "x"),
    ("c", 20, 30, "x", "y"),
    ("d", 40, 50, "y", "x"),
]


@both
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"blocks": [["a", "d"], ["b"]]}, "trip 'c' is in no block"),
        ({"blocks": [["a", "d"], ["b", "c", "d"]]}, "trip 'd' is run 2 times"),
        ({"blocks": [["a", "d"], ["b", "c"], []]}, "block 2 is empty"),
        ({"blocks": [["a", "e"], ["b", "c"]]}, "names 'e', which is not a trip"),
        ({"blocks": [["a", "c"], ["b", "d"]]}, "block 1, 'd' cannot follow 'b': there is no way"),
        ({"turnaround": 6}, "5 minutes lie between them, but the turnaround and the drive take 6"),
        ({"max_wait": 20}, "the wait of 30 minutes is longer than the 20 allowed"),
        ({"blocks": [["a"], ["d"], ["b", "c"]]}, "3 blocks, but its witness shows only that 2"),
        ({"witness": ["a", "a"]}, "'a' more than once"),
        ({"vehicles": 1}, "gives its vehicles as 1"),
        ({"cost": 3}, "drive empty for 0 minutes, but the fleet gives its cost as 3"),
        ({"prices": None}, "no prices"),
        ({"prices": {"a": 1}}, "do not prove the empty driving least"),
        ({"blocks": [["a", "c", "d"], ["b"]], "cost": 4}, "do not prove the empty driving least"),
    ],
)
def test_verify_names_the_fault(mpc, changes, message):
    fleet = mpc_ref.Fleet([["a", "d"], ["b", "c"]], 2, list("abcd"), 0, {}, travel={("y", "x"): 4})
    mpc.verify(TRIPS, fleet)
    with pytest.raises(CertificateError, match=message):
        mpc.verify(TRIPS, replace(fleet, **changes))


@both
def test_a_vehicle_cannot_ride_along_with_another_trip(mpc):
    trips = [(1, 0, 1, "a", "a"), (2, 0, 1, "a", "a"), (3, 2, 3, "a", "b")]
    trips += [(4, 4, 5, "b", "b"), (5, 4, 5, "b", "b")]
    assert mpc.minimum_fleet(trips).vehicles == 3


@both
def test_trips_of_no_length_at_one_moment_keep_their_order(mpc):
    assert mpc.minimum_fleet([("z", 5, 5), ("y", 5, 5), ("x", 5, 9)]).blocks == [["z", "y", "x"]]
    assert mpc.minimum_fleet([(0, 5, 5, "b", "c"), (1, 5, 5, "a", "b")]).vehicles == 2


NEW_YORK = ZoneInfo("America/New_York")


@both
@pytest.mark.parametrize(
    ("end", "start", "gap"),
    [
        (0.1, 0.3, 0.2),
        ("23:50", "24:05:30", 15.5),
        ("11:55 am", "12:05 PM", 10),
        (time(8), 490, 10),
        (timedelta(hours=25), "25:07", 7),
        (datetime(2024, 1, 1, 23, 58), "2024-01-02T00:03", 5),
        (np.datetime64("2024-01-01T23:58", "ns"), np.datetime64("2024-01-02"), 2),
        (datetime(2024, 1, 1, 9, tzinfo=timezone(timedelta(hours=1))), "2024-01-01 08:04Z", 4),
        (
            datetime(2024, 3, 10, 1, 55, tzinfo=NEW_YORK),
            datetime(2024, 3, 10, 3, tzinfo=NEW_YORK),
            5,
        ),
    ],
)
def test_the_gap_between_two_times_is_exact(mpc, end, start, gap):
    trips, exact = [("a", end, end), ("b", start, start)], timedelta(minutes=gap)
    assert mpc.minimum_fleet(trips, turnaround=gap, max_wait=exact).vehicles == 1
    assert mpc.minimum_fleet(trips, turnaround=exact + timedelta(seconds=1)).vehicles == 2
    assert mpc.minimum_fleet(trips, max_wait=exact - timedelta(seconds=1)).vehicles == 2


@both
def test_a_drive_along_the_great_circle_is_rounded_up_to_a_second(mpc):
    # A tenth of a degree is 11.1195 km, which takes 1,601.2 seconds at 25 km/h.
    def fleet(seconds, **rules):
        trips = [("a", 0, 0, (0, 0), (0, 0)), ("b", seconds / 60, 99, [0.1, 0], (0, 0))]
        return mpc.minimum_fleet(trips, cheapest=True, **rules)

    assert (fleet(1602).vehicles, fleet(1602).cost) == (1, 1602 / 60)
    assert fleet(1601.9).vehicles == fleet(1602, speed=0).vehicles == 2
    assert fleet(801, speed=50).vehicles == 1


@both
@pytest.mark.parametrize(
    "travel",
    [
        {(0, 1): 5, (0, 0): 99, (7, 8): 1},
        {0: {1: timedelta(minutes=5)}},
        [[9, 5], [None, 9]],
        np.array([[0, 5], [inf, 0]]),
    ],
)
def test_each_form_of_travel_times_gives_one_way_only(mpc, travel):
    there = [("a", 0, 1, 0, 0), ("b", 1, 2, 0, 0), ("c", 7, 8, 1, 1)]
    assert mpc.minimum_fleet(iter(there), travel=travel, cheapest=True).cost == 5
    assert mpc.minimum_fleet([("a", 0, 1, 1, 1), ("b", 99, 99, 0, 0)], travel=travel).vehicles == 2


@both
def test_an_empty_timetable_needs_no_vehicle_and_a_fleet_pickles(mpc):
    empty = mpc.minimum_fleet([], cheapest=True)
    assert (empty.vehicles, list(empty.blocks), empty.witness, empty.cost) == (0, [], [], 0)
    mpc.verify([], empty)
    fleet = mpc.minimum_fleet(TRIPS, cheapest=True)
    assert pickle.loads(pickle.dumps(fleet)) == fleet


@both
@pytest.mark.parametrize(
    ("trips", "rules", "message"),
    [
        (
            [("a", 0, 1), ("b", 5, 4)],
            {},
            r"row 1 \(trip 'b'\): it ends at 4, before it starts at 5",
        ),
        ([("a", "23:50", "0:20")], {}, "after midnight, write 24:20"),
        ([("a", 0, 1), ("a", 2, 3)], {}, "row 1 .*repeated from row 0"),
        ([([], 0, 1)], {}, "not hashable"),
        ([("a", 0, float("nan"))], {}, "row 0 .*the end nan is not a time"),
        ([("a", "soon", 1)], {}, "the start 'soon' is not a time"),
        ([("a", datetime(2024, 1, 1), datetime(2024, 1, 2, tzinfo=UTC))], {}, "with a time zone"),
        ([("a", 0, 1, "x")], {}, "row 0 is .*a trip is"),
        ([("a", 0, 1), ("b", 0, 1, "x", "y")], {}, "row 1 has 5 cells"),
        ([("a", 0, 1, "x", None)], {}, "row 0 .*a place is missing"),
        (
            [("a", 0, 1, 0, 0), ("b", 0, 1, 0, 2)],
            {"travel": np.zeros((2, 2))},
            "row 1 .*2 is unknown",
        ),
        ([("a", 0, 1, -1, 0)], {"travel": np.zeros((2, 2))}, "-1 is unknown"),
        ([("a", 0, 1, 0, 0)], {"travel": np.zeros((2, 3))}, "square array"),
        ([("a", 0, 1, 0, 1)], {"travel": {(0, 1): -1}}, "from 0 to 1 is -1"),
        ([("a", 0, 1, 0, 1)], {"travel": -np.ones((2, 2))}, "the travel time from 0 to 0"),
        ([("a", 0, 1, "x", "y")], {"speed": 30}, "'x' has no coordinates"),
        ([("a", 0, 1, (1, 2), "y")], {}, "'y' has no coordinates"),
        ([("a", 0, 1, (145, -16), (0, 0))], {}, "not a latitude and a longitude"),
        ([("a", 0, 1)], {"speed": 30}, "no origins and destinations"),
        ([], {"speed": 1, "travel": {}}, "give only one"),
        ([], {"speed": -1}, "speed is -1"),
        ([], {"turnaround": -1}, "turnaround is -1"),
        ([], {"max_wait": "long"}, "max_wait is 'long'"),
        ("trips.csv", {}, "read_trips"),
    ],
)
def test_bad_input_is_refused_with_its_row(mpc, trips, rules, message):
    with pytest.raises(PathCoverError, match=message):
        mpc.minimum_fleet(trips, **rules)


@both
def test_pairs_that_would_not_fit_in_memory_are_refused(mpc, monkeypatch):
    monkeypatch.setattr(memory, "memory_budget", lambda: 100_000)
    with pytest.raises(LimitError, match=r"pairs.*max_wait"):
        mpc.minimum_fleet([(i, i, i + 1) for i in range(500)], max_wait=300)


def test_the_network_grows_with_the_trips_and_not_with_their_pairs():
    trips = random_trips(5000, range(5), seed=0)
    timetable = Timetable.of(as_trips(trips), Rules.checked(0, None, np.full((5, 5), 9), None))
    assert time_space.is_suitable(timetable)
    no_pairs = tuple(np.zeros((2, 0), int))
    assert TimeSpaceNetwork(timetable, timetable.travel, no_pairs).graph.m < 5 * len(trips)
