"""`antichain_lattice`, against all the antichains of small graphs and on each of its routes."""

import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from asv_bench.benchmarks import families
from mpc_fast.auto import lattice
from tests import corpus, oracles
from tests.forcing import EVERY_RULE, NO_DINITZ, WINDOWS, Call, changed, recorded
from tests.strategies import dags

CHOICES_OF_WEIGHTS = [
    [1],
    [0, 1],
    [0, 1, 2, 3],
    [Fraction(1, 3), Fraction(2, 3), 1],
    [0.1, 0.2, 0.3],
    [1, 2**57, 2**57 + 1, 2**58],
]


def as_sets(found):
    lists = found.earliest, found.latest, found.in_some, found.in_every
    assert all(len(set(each)) == len(each) for each in lists)
    return tuple(map(set, lists))


def by_trying_all(graph, weights):
    exact, reaches = {v: Fraction(str(weights[v])) for v in graph}, oracles.closure(graph)
    antichains = [set()]
    for v in filter(exact.get, graph):
        comparable = {u for u in graph if (u, v) in reaches or (v, u) in reaches}
        antichains += [each | {v} for each in antichains if not each & comparable]
    most = max(sum(map(exact.get, each)) for each in antichains)
    heaviest = [each for each in antichains if sum(map(exact.get, each)) == most]

    def precedes(first, second):
        return all(any(u == v or (u, v) in reaches for u in first) for v in second)

    (earliest,) = (each for each in heaviest if all(precedes(each, other) for other in heaviest))
    (latest,) = (each for each in heaviest if all(precedes(other, each) for other in heaviest))
    return most, (earliest, latest, set.union(*heaviest), set.intersection(*heaviest))


@pytest.mark.parametrize("choices", CHOICES_OF_WEIGHTS, ids=str)
@given(graph=dags(), data=st.data())
def test_the_lattice_is_that_of_all_the_antichains(choices, graph, data):
    weights = {v: data.draw(st.sampled_from(choices)) for v in graph}
    most, expected = by_trying_all(graph, weights)
    for mpc in (mpc_ref, mpc_fast):
        found = mpc.antichain_lattice(graph, weights=None if choices == [1] else weights)
        assert (Fraction(str(found.weight)), as_sets(found)) == (most, expected)


@pytest.mark.parametrize(
    ("values", "call"),
    [
        (WINDOWS | EVERY_RULE, Call(lattice, "shrink", lambda kernel: kernel.steps)),
        (WINDOWS, Call(lattice, "_of_tied_windows")),
        (WINDOWS | NO_DINITZ, Call(lattice, "_of_tied_windows")),
        (WINDOWS | {(lattice, "MANY_TIES"): 0}, Call(lattice, "_of_tied_windows")),
    ],
    ids=["shrinking", "windows by dinitz", "windows by push-relabel", "many ties"],
)
def test_each_route_keeps_all_the_ties(values, call):
    rng = random.Random(0)
    with changed(values), recorded(call) as made:
        for graph in corpus.graphs(60 * corpus.SCALE):
            choices = rng.choice([[2], [1, 2], [0, 2, 4], [2**40, 2**41]])
            weights = {v: rng.choice(choices) for v in graph}
            with corpus.shown_on_failure((graph, weights)):
                expected = mpc_ref.antichain_lattice(graph, weights=weights)
                found = mpc_fast.antichain_lattice(graph, weights=weights)
                assert (found.weight, as_sets(found)) == (expected.weight, as_sets(expected))
    assert len(made) >= 15


def test_ties_far_apart_in_a_deep_graph_are_all_found():
    """The cells of a rising diagonal of a grid are an antichain, and three of them are heaviest."""
    rows, columns = 6000, 4
    weights = np.random.default_rng(0).integers(1, 9, rows * columns)
    diagonals = [
        sorted((row - column) * columns + column for column in range(columns))
        for row in (10, 3000, 5990)
    ]
    weights[diagonals] = 100
    found = mpc_fast.antichain_lattice(families.grid(rows, columns), weights=weights)
    assert (found.weight, found.earliest, found.latest) == (400, diagonals[0], diagonals[-1])
    assert (found.in_some, found.in_every) == (np.ravel(diagonals).tolist(), [])


@pytest.mark.parametrize("mpc", [mpc_ref, mpc_fast], ids=["ref", "fast"])
def test_weights_may_be_an_attribute_and_keep_their_type(mpc):
    graph = nx.DiGraph([("a", "b"), ("a", "c")])
    nx.set_node_attributes(graph, {"a": 2.5, "b": 1.5}, "cores")
    found = mpc.antichain_lattice(graph, weights="cores")
    assert repr(found).startswith("AntichainLattice(weight=2.5, earliest=['a'], latest=[")
    assert as_sets(found) == ({"a"}, {"b", "c"}, {"a", "b", "c"}, set())
