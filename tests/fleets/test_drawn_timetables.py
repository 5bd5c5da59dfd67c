"""The searches for pairs, and whole fleets, on the benchmarks' drawn timetables."""

from dataclasses import replace

import numpy as np
import pytest

import mpc_fast
from asv_bench.benchmarks.fleets import fleet_by_listing_pairs
from asv_bench.benchmarks.timetables import draw
from mpc_fast.fleets.check import pairs as check_pairs
from mpc_fast.fleets.solver import search
from mpc_fast.fleets.solver.network import TimeSpaceNetwork
from mpc_fast.fleets.trips import travel
from mpc_fast.fleets.trips.timetable import Timetable, as_trips
from mpc_ref.validation.fleets import Rules
from tests.forcing import changed

SEEDS = range(60)
TREES_FOR_ANY_COORDINATES = {(travel, "MAX_LISTED_POINTS"): 0}


def drawn(seed, n, **changes):
    """Return a timetable, and the matrix of which trips can follow which."""
    trips, rules = draw(seed, n, **changes)
    checked = Rules.checked(rules["turnaround"], rules.get("max_wait"), rules.get("travel"), None)
    with changed(TREES_FOR_ANY_COORDINATES):
        timetable = Timetable.of(as_trips(trips), checked)
    return timetable, timetable.can_follow(np.arange(n)[:, None], np.arange(n))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_large_quota_finds_every_pair_between_two_sets(seed):
    timetable, is_pair = drawn(seed, 150)
    random = np.random.default_rng(seed)
    is_earlier, is_later = random.random((2, 150)) < 0.7
    for direction in (0, 1):
        is_found = np.zeros_like(is_pair)
        with changed(
            {
                (search, "SHORT_RANGE"): 1,
                (search, "MOVE_COST"): seed % 2,
                (search, "FEW_MOVES"): seed % 3 * 20,
            }
        ):
            finder = search.PairFinder(timetable, random)
            is_found[finder.sample(is_earlier, is_later, 10**9, direction)] = True
        assert (is_found == (is_pair & is_earlier[:, None] & is_later)).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_checker_marks_exactly_the_trips_that_a_pair_improves(seed):
    timetable, is_pair = drawn(seed, 150)
    random, every = np.random.default_rng(seed), np.arange(150)
    gain, bound = random.integers(10**9, size=(2, 150))
    is_earlier, is_later = random.random((2, 150)) < [[0.2], [0.8]]
    is_pair &= gain[:, None] - timetable.drive(every[:, None], every) > bound
    question = check_pairs.Question(timetable, gain, bound)
    with changed({(check_pairs, "BLOCK"): 100, (check_pairs, "RANGE_COST"): 0}):
        is_marked = question.answer(every[is_earlier], every[is_later])
    assert (is_marked == is_pair[is_earlier].any(axis=0) & is_later).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_fleet_is_that_of_a_matching_on_all_pairs(seed):
    pytest.importorskip("ortools")
    trips, rules = draw(seed, 400)
    fleet = mpc_fast.minimum_fleet(trips, **rules)
    assert fleet.vehicles == fleet_by_listing_pairs(trips, **rules)
    mpc_fast.verify(trips, fleet)
    with pytest.raises(mpc_fast.CertificateError):
        mpc_fast.verify(trips, replace(fleet, witness=[]))


def test_a_hub_gives_a_network_of_few_arcs_for_each_trip():
    timetable, _ = drawn(0, 1000, travel="hubs", places="n/5", max_wait=None, clock="seconds")
    network = TimeSpaceNetwork(timetable, timetable.travel, tuple(np.zeros((2, 0), int)))
    assert sum(len(moves) for moves, _ in network._possible_tails()) < 20 * timetable.n
