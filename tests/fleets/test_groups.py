"""Groups, linked trips and the record of the rules, in both packages."""

import pickle
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from math import inf
from random import Random
from types import MappingProxyType

import numpy as np
import pandas as pd
import pytest

import mpc_fast
import mpc_ref
from mpc_fast.fleets.trips import groups as splitting
from mpc_ref import CertificateError, PathCoverError
from tests import corpus
from tests.fleets.test_fleets import both, brute_force, drive_between, random_trips


def verify_in_both(trips, fleet):
    mpc_ref.verify(trips, fleet)
    mpc_fast.verify(trips, fleet)


@both
@pytest.mark.parametrize("large", [2, 500])
def test_a_grouped_fleet_is_the_sum_of_its_groups(mpc, large, monkeypatch):
    monkeypatch.setattr(splitting, "LARGE_GROUP", large)
    generator = Random(large)
    for trips, rules in corpus.timetables(40):
        groups = {trip[0]: generator.choice("xxyz") for trip in trips}
        each = [brute_force([t for t in trips if groups[t[0]] == name], rules) for name in "xyz"]
        fleet = mpc.minimum_fleet(trips, **rules, groups=groups, cheapest=True)
        assert [fleet.vehicles, fleet.cost] == list(map(sum, zip(*each, strict=True)))
        assert all(len({groups[trip] for trip in block}) == 1 for block in fleet.blocks)
        verify_in_both(trips, fleet)


@pytest.mark.parametrize("max_wait", [None, 45])
@pytest.mark.parametrize("place_count", [5, 2000])
def test_large_groups_and_several_batches_of_small_ones_agree_with_the_reference(
    place_count, max_wait, monkeypatch
):
    for name, value in {"LARGE_GROUP": 40, "GROUPS_PER_PART": 7, "MAX_LISTED_POINTS": 50}.items():
        monkeypatch.setattr(splitting, name, value)
    points = np.random.default_rng(1).normal((40.7, -74), 0.04, (place_count, 2))
    trips = random_trips(360, list(map(tuple, points.tolist())), seed=1)
    options = {"groups": {i: i % 40 if i > 100 else -1 - i % 2 for i in range(360)}}
    options |= {"max_wait": max_wait, "cheapest": True}
    ref, fast = (mpc.minimum_fleet(trips, **options) for mpc in (mpc_ref, mpc_fast))
    assert (fast.vehicles, fast.cost) == (ref.vehicles, ref.cost)
    verify_in_both(trips, fast)
    mpc_fast.verify(trips, ref)


def test_groups_that_span_millennia_do_not_overflow():
    trips = [(i, 2e9 * (i % 2), 2e9 * (i % 2) + 1) for i in range(200)]
    assert mpc_fast.minimum_fleet(trips, groups={i: i // 2 for i in range(200)}).vehicles == 100


@both
def test_linked_trips_agree_with_a_matching_in_which_they_have_no_other_partner(mpc):
    generator = Random(0)
    for trips, rules in corpus.timetables(60):
        order = sorted(range(len(trips)), key=lambda a: trips[a][1:3])
        next_of = {
            a: b
            for a, b in pairwise(order)
            if trips[a][2] < trips[b][1] and generator.random() < 0.7
        }
        pairs = {
            (a, b): drive
            for a in set(order) - set(next_of)
            for b in set(order) - set(next_of.values())
            if (drive := drive_between(trips, a, b, **rules)) < inf
        } | dict.fromkeys(next_of.items(), 0)
        cover = mpc_ref.minimum_disjoint_path_cover(
            mpc_ref.Dag(list(pairs), vertices=order), cost=pairs
        )
        links = [(trips[a][0], trips[b][0]) for a, b in next_of.items()]
        fleet = mpc.minimum_fleet(trips, **rules, links=links, cheapest=True)
        assert (fleet.vehicles, fleet.cost) == (cover.width, cover.cost)
        assert set(links) <= {pair for block in fleet.blocks for pair in pairwise(block)}
        verify_in_both(trips, fleet)


TRIPS = [("a", 0, 10), ("b", 10, 20), ("c", 30, 40), ("d", 50, 60)]
GROUPS = {"a": 1, "b": 2, "c": 1, "d": 2}


@both
def test_verify_holds_a_fleet_to_its_groups_and_links(mpc):
    grouped = mpc.minimum_fleet(TRIPS, groups=GROUPS)
    linked = mpc.minimum_fleet(TRIPS, links=[("a", "c")])
    assert list(grouped.blocks) == [["a", "c"], ["b", "d"]]
    mpc.verify(TRIPS, pickle.loads(pickle.dumps(grouped)))
    for fleet, changes, message in [
        (grouped, {"blocks": [["a", "d"], ["b", "c"]]}, "their groups are 2 and 1"),
        (grouped, {"groups": None}, "not proved minimum"),
        (grouped, {"blocks": [["a"], ["c"], ["b", "d"]], "vehicles": 3}, "not proved minimum"),
        (linked, {"blocks": [["a", "b"], ["c", "d"]]}, "'c' is linked to 'a'"),
        (linked, {"blocks": [["c"], ["b", "d"]]}, "'c' is linked to 'a'"),
        (linked, {"blocks": [["a", "c"], ["b", "d"], ["a"]]}, "'c' is linked to 'a'"),
    ]:
        with pytest.raises(CertificateError, match=message):
            mpc.verify(TRIPS, replace(fleet, **changes))


@both
def test_prices_do_not_prove_a_group_that_drives_too_far(mpc):
    trips = [("a", 0, 1, 0, 0), ("b", 0, 1, 1, 1), ("c", 9, 9, 0, 0), ("d", 9, 10, 1, 1)]
    trips.append(("e", 0, 1, 0, 0))
    groups = dict.fromkeys("abcd", 1) | {"e": 2}
    fleet = mpc.minimum_fleet(trips, travel=[[0, 2], [2, 0]], groups=groups, cheapest=True)
    mpc.verify(trips, replace(fleet, prices={**fleet.prices, "e": 99}))
    with pytest.raises(CertificateError, match="do not prove"):
        mpc.verify(trips, replace(fleet, blocks=[["a", "d"], ["b", "c"], ["e"]], cost=4))


@both
def test_groups_overrule_links_and_missing_values_are_one_group(mpc):
    with pytest.warns(UserWarning, match="separate 1 pair of linked trips, such as 'a' and 'b'"):
        assert mpc.minimum_fleet(TRIPS, groups=GROUPS, links=[("a", "b")]).links == ()
    series = pd.Series([1, np.nan, 1, np.nan], list("abcd"))
    assert list(mpc.minimum_fleet(TRIPS, groups=series).blocks) == [["a", "c"], ["b", "d"]]
    assert mpc.minimum_fleet([], groups={}, cheapest=True).vehicles == 0


@both
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": {"a": 1}}, "groups lacks the trip 'b'"),
        ({"groups": "route"}, "map each trip's id to its group"),
        ({"groups": {"a": []}}, "a group cannot be a key"),
        ({"links": [1]}, "give pairs"),
        ({"links": [("a", "x")]}, "'x' is not a trip"),
        ({"links": [("b", "a")]}, "'a' starts before 'b' ends"),
        ({"links": [("a", "b"), ("a", "c")]}, "one before and one after"),
        ({"links": [("z", "z")]}, "cycle through the trip 'z'"),
        ({"turnaround": 1e12}, "turnaround is past the limit of 4,803,839,601 minutes"),
        ({"max_wait": 10**400}, "max_wait is past the limit of"),
        ({"speed": 10**400}, "speed is past the limit of"),
        ({"travel": {(0, 1): 1e12}}, "from 0 to 1 is past the limit of"),
        ({"travel": np.array([[0, 1e12], [1, 0]])}, "from 0 to 1 is past the limit of"),
    ],
)
def test_bad_rules_are_refused(mpc, options, message):
    with pytest.raises(PathCoverError, match=message):
        mpc.minimum_fleet([(*trip, 0, 1) for trip in (*TRIPS, ("z", 70, 70))], **options)


@both
@pytest.mark.parametrize("end", [1e12, "1e12", 10**400])
def test_a_time_that_is_too_large_is_refused_with_the_limit(mpc, end):
    with pytest.raises(PathCoverError, match="the end is past the limit of"):
        mpc.minimum_fleet([("a", 0, end)])


@both
def test_a_fleet_keeps_its_own_copy_of_the_rules(mpc):
    trips = [("a", 0, 10, 0, 1), ("b", 20, 30, 0, 1)]
    flat, nested = {(1, 0): 5}, defaultdict(lambda: None, {1: {0: 5}})
    lists, array = [[0, 5], [5, 0]], np.array([[0, 5], [5, 0]])
    groups = {"a": 1, "b": 1}
    tables = MappingProxyType(flat), nested, lists, array
    fleets = [mpc.minimum_fleet(trips, travel=travel, groups=groups) for travel in tables]
    flat[1, 0] = nested[1][0] = lists[1][0] = array[1, 0] = groups["b"] = 50
    for fleet in fleets:
        assert fleet.vehicles == 1
        mpc.verify(trips, pickle.loads(pickle.dumps(fleet)))
