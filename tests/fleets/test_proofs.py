"""`verify` accepts a fleet's witness and prices exactly if they are a proof by the definition.

Times are held in microseconds, so these timetables have that as their unit. In whole minutes, a
bound that is off by one microsecond would give the same answers.
"""

from dataclasses import replace
from functools import cache
from itertools import pairwise
from math import inf
from random import Random

import pytest

import mpc_fast
import mpc_ref
from mpc_fast.fleets.check import pairs as check_pairs
from tests import corpus
from tests.fleets.test_fleets import drive_between
from tests.forcing import FLEET_ROUTES, changed, check_inputs_that_take

MICROSECOND = 1 / 60_000_000  # In minutes.
BY_RANGES = {(check_pairs, "RANGE_COST"): 0, (check_pairs, "BLOCK"): 20}
PAIR_BY_PAIR_IN_SMALL_BLOCKS = {(check_pairs, "EmptyMoves"): type(None), (check_pairs, "BLOCK"): 12}


def in_microseconds(trips, rules):
    def scaled(time):
        return None if time is None else time * MICROSECOND

    return [(name, scaled(start), scaled(end), *places) for name, start, end, *places in trips], {
        "turnaround": scaled(rules["turnaround"]),
        "max_wait": scaled(rules["max_wait"]),
        "travel": {pair: scaled(time) for pair, time in rules["travel"].items()},
    }


def is_accepted(mpc, trips, fleet):
    try:
        mpc.verify(trips, fleet)
    except mpc_ref.CertificateError:
        return False
    return True


def verdicts(trips, fleet):
    with changed(PAIR_BY_PAIR_IN_SMALL_BLOCKS):
        pair_by_pair = is_accepted(mpc_fast, trips, fleet)
    with changed(BY_RANGES):
        by_ranges = is_accepted(mpc_fast, trips, fleet)
    return {is_accepted(mpc_ref, trips, fleet), by_ranges, pair_by_pair}


def timetables():
    yield from corpus.timetables(120)
    yield from corpus.timetables(60, most=20)


def test_a_witness_passes_exactly_if_it_has_so_few_followers():
    random, answers = Random(corpus.SEED), set()
    for trips, rules in timetables():
        scaled_trips, scaled_rules = in_microseconds(trips, rules)
        fleet, numbers = mpc_ref.minimum_fleet(scaled_trips, **scaled_rules), range(len(trips))
        changes = random.sample(numbers, random.randint(0, 2))
        witness = {int(trip[1:]) for trip in fleet.witness} ^ {*changes}
        followers = {
            b for a in witness for b in numbers if drive_between(trips, a, b, **rules) < inf
        }
        answers.add(is_proof := len(witness) - len(followers) == fleet.vehicles)
        claim = replace(fleet, witness=[f"t{a}" for a in witness])
        with corpus.shown_on_failure((trips, rules, witness)):
            assert verdicts(scaled_trips, claim) == {is_proof}
    assert answers == {False, True}


def most_gained_by_any_block(trips, rules, price):
    @cache
    def up_to(b):
        drives = ((a, drive_between(trips, a, b, **rules)) for a in range(len(trips)))
        return price[b] + max([0, *(up_to(a) - drive for a, drive in drives if drive < inf)])

    return max(map(up_to, range(len(trips))))


def test_prices_pass_exactly_if_no_block_gains_more_than_one_of_the_fleet():
    random, answers = Random(corpus.SEED), set()
    for trips, rules in timetables():
        scaled_trips, scaled_rules = in_microseconds(trips, rules)
        best = mpc_ref.minimum_fleet(scaled_trips, **scaled_rules, cheapest=True)
        blocks = random.choice([best, mpc_ref.minimum_fleet(scaled_trips, **scaled_rules)]).blocks
        numbers = [[int(trip[1:]) for trip in block] for block in blocks]
        drives = [
            sum(drive_between(trips, *pair, **rules) for pair in pairwise(x)) for x in numbers
        ]
        price = [round(best.prices.get(name, 0) / MICROSECOND) for name, *_ in trips]
        # Moving a unit within a block keeps its gain, so only another block can refute it.
        block = random.choice(numbers)
        price[random.choice(block)] += 1
        price[random.choice(block)] -= random.choice([0, 1, 1, 1])
        gains = [sum(price[a] for a in x) - drive for x, drive in zip(numbers, drives, strict=True)]
        answers.add(is_proof := most_gained_by_any_block(trips, rules, price) <= min(gains))
        prices = {f"t{a}": units * MICROSECOND for a, units in enumerate(price)}
        claim = replace(best, blocks=blocks, cost=sum(drives) * MICROSECOND, prices=prices)
        with corpus.shown_on_failure((trips, rules, numbers, price)):
            assert verdicts(scaled_trips, claim) == {is_proof}
    assert answers == {False, True}


@pytest.mark.parametrize("name", FLEET_ROUTES)
def test_a_route_is_right_to_the_microsecond(name):
    route = FLEET_ROUTES[name]

    def check(trips, rules):
        trips, rules = in_microseconds(trips, rules)
        mpc_ref.verify(trips, mpc_fast.minimum_fleet(trips, **rules, cheapest="cheapest" in name))

    check_inputs_that_take(route, corpus.timetables(**route.inputs), check, 40 * corpus.SCALE)
