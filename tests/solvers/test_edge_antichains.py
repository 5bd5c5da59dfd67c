"""Antichains of edges: `edges=True` on `width` and `maximum_antichain`."""

import pickle
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from tests import oracles
from tests.strategies import dags, larger_dags

both = pytest.mark.parametrize("mpc", [mpc_ref, mpc_fast], ids=["ref", "fast"])
WEIGHTS = st.sampled_from([0, 1, 2, Fraction(1, 3), 10**9, 10**15])


def heaviest_cut(graph, weights):
    """Try each set of vertices that no edge enters, and weigh the edges that leave it."""
    sides = (set(side) for size in range(len(graph) + 1) for side in combinations(graph, size))
    return max(
        sum(weight for (u, v), weight in weights.items() if u in side and v not in side)
        for side in sides
        if all(u in side for u, v in weights if v in side)
    )


@given(graph=dags(7), data=st.data())
def test_the_heaviest_edges_weigh_as_much_as_the_heaviest_cut(graph, data):
    weights = {edge: data.draw(WEIGHTS) for edge in oracles.edges_of(graph)}
    expected, network = heaviest_cut(graph, weights), nx.DiGraph(graph)
    for mpc in (mpc_ref, mpc_fast):
        found = mpc.maximum_antichain(graph, weights=weights, edges=True)
        assert sum(weights[edge] for edge in found) == found.width == expected
        assert mpc.width(graph, weights=weights, edges=True) == expected
        assert all(weights[edge] for edge in found)
        assert not any(nx.has_path(network, v, u) for _, v in found for u, _ in found)


@given(graph=larger_dags(30))
def test_the_width_of_the_edges_is_the_size_of_their_cover(graph):
    expected = len(mpc_fast.minimum_edge_path_cover(graph).paths)
    assert mpc_ref.width(graph, edges=True) == mpc_fast.width(graph, edges=True) == expected


@both
@pytest.mark.parametrize(
    ("weights", "antichain", "width"),
    [
        (None, [("a", "b")], 3),
        ("size", [("a", "b")], 8.5),
        ({("a", "b"): 1}, [("b", "c"), ("b", "d")], 2),
        ({("a", "b", 1): 10}, [("a", "b")], 12),
    ],
)
def test_parallel_edges_are_one_member_and_add_up(mpc, weights, antichain, width):
    graph = nx.MultiDiGraph()
    graph.add_edges_from([("a", "b", {"size": 5}), ("a", "b", {"size": 2.5}), ("a", "b")])
    graph.add_edges_from([("b", "c", {"size": 7}), ("b", "d")])
    found = mpc.maximum_antichain(graph, weights=weights, edges=True)
    assert (found, found.width) == (antichain, width)
    assert mpc.width(graph, weights=weights, edges=True) == width
    restored = pickle.loads(pickle.dumps(found))
    assert (restored, restored.width, dict(restored.weights)) == (found, width, dict(found.weights))


@both
@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({("b", "a"): 1}, "not an edge"),
        ({("a", "b", "key"): 1}, "not an edge"),
        ({"a": 1}, "not an edge"),
        ({("a", "b"): -1}, "0 or more"),
        ({("a", "b"): 2**61 + 1}, r"2\^61"),
    ],
)
def test_bad_weights_of_edges_are_refused(mpc, weights, message):
    with pytest.raises(mpc.PathCoverError, match=message):
        mpc.maximum_antichain([("a", "b")], weights=weights, edges=True)


@both
def test_weights_at_the_limit_are_added_exactly(mpc):
    weights = {("a", "b"): 2**60, ("c", "d"): 2**60 - 1, ("b", "e"): 1}
    assert mpc.width(list(weights), weights=weights, edges=True) == 2**61 - 1


@both
def test_too_many_paths_are_refused_with_the_calls_that_need_none(mpc):
    with pytest.raises(mpc.LimitError, match=r"maximum_antichain.*edges=True"):
        mpc.minimum_edge_path_cover([("a", "b")], demand={("a", "b"): 10**12})
