"""Each kind of cover, in both packages, against its certificate and an outside answer."""

import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from mpc_ref import LimitError, PathCoverError
from tests import oracles
from tests.strategies import all_dags, any_dags, dags, larger_dags, with_demands

BOWTIE = {"a": ["c"], "b": ["c"], "c": ["d", "e"]}


def certify(graph, cover):
    mpc_ref.verify(graph, cover)
    mpc_fast.verify(graph, cover)


@given(graph=any_dags())
def test_paths_are_fewest(mpc, graph):
    cover = mpc.minimum_path_cover(graph)
    certify(graph, cover)
    assert cover.width == mpc.width(graph) == len(mpc.maximum_antichain(graph))
    assert cover.width == oracles.width(graph)


@pytest.mark.parametrize("n", range(6))
def test_every_dag_of_up_to_five_vertices(mpc, n):
    for graph in all_dags(n):
        for listed in (graph, dict(sorted(graph.items(), key=lambda item: item[0] * 3 % 5))):
            cover = mpc.minimum_path_cover(listed)
            mpc_ref.verify(graph, cover)
        assert cover.width == oracles.width(graph)


@given(graph=any_dags())
def test_chains_hold_each_vertex_once(mpc, graph):
    cover = mpc.minimum_chain_cover(graph)
    certify(graph, cover)
    assert sorted(v for chain in cover.chains for v in chain) == sorted(graph)
    assert cover.width == oracles.width(graph)


@given(graph=any_dags())
def test_disjoint_paths_match_a_matching(mpc, graph):
    cover = mpc.minimum_disjoint_path_cover(graph)
    certify(graph, cover)
    assert len(cover.paths) == len(graph) - oracles.matching_size(oracles.edges_of(graph))


@given(graph=dags(6), data=st.data())
def test_edge_cover_matches_brute_force(mpc, graph, data):
    edges = sorted(oracles.edges_of(graph))
    demand = {edge: data.draw(st.integers(0, 3)) for edge in edges if data.draw(st.booleans())}
    cover = mpc.minimum_edge_path_cover(graph, demand=demand)
    certify(graph, cover)
    assert cover.width == oracles.edge_width(graph, dict.fromkeys(edges, 1) | demand)


@given(graph=larger_dags())
def test_edge_cover_is_certified(mpc, graph):
    cover = mpc.minimum_edge_path_cover(graph)
    certify(graph, cover)
    assert all(len(path) > 1 for path in cover.paths)


def test_parallel_edges_count_only_in_a_multigraph(mpc):
    edges = [("idle", "busy")] * 3 + [("busy", "done")]
    machine = nx.MultiDiGraph(edges)
    for graph in (machine, mpc_ref.Dag(machine), mpc_fast.Dag(machine, vertices=["lost"])):
        cover = mpc.minimum_edge_path_cover(graph)
        certify(machine, cover)
        assert (cover.width, cover.antichain) == (3, [("idle", "busy")])
    assert mpc.minimum_edge_path_cover(edges).width == 1
    assert mpc.minimum_edge_path_cover(machine, demand={("idle", "busy"): 2}).width == 2


@given(problem=with_demands(dags()))
def test_demands_match_brute_force(mpc, problem):
    graph, demand = problem
    cover = mpc.minimum_path_cover(graph, demand=demand)
    certify(graph, cover)
    assert cover.width == oracles.heaviest_antichain(demand, oracles.closure(graph))
    assert cover.width == sum(demand[v] for v in cover.antichain)


@given(problem=with_demands(dags(), st.integers(0, 2**58) | st.integers(2**32 - 2, 2**32 + 2)))
def test_huge_weights_are_exact(mpc, problem):
    graph, weights = problem
    antichain, below = mpc.maximum_antichain(graph, weights=weights), oracles.closure(graph)
    assert not any((u, v) in below for u in antichain for v in antichain)
    assert sum(weights[v] for v in antichain) == oracles.heaviest_antichain(weights, below)


@given(problem=with_demands(larger_dags(), st.integers(0, 2**55)))
def test_packages_agree_on_heavy_antichains(problem):
    graph, weights = problem
    fast, ref = (mpc.maximum_antichain(graph, weights=weights) for mpc in (mpc_fast, mpc_ref))
    assert sum(map(weights.get, fast)) == sum(map(weights.get, ref))


@pytest.mark.parametrize("value", [-1, float("nan"), float("inf"), "2", None])
def test_a_bad_weight_is_refused_by_name(mpc, value):
    with pytest.raises(PathCoverError, match=r"weight of 'c'.*0 or more"):
        mpc.maximum_antichain(BOWTIE, weights={"a": 1, "c": value})


@pytest.mark.parametrize("number", [float, Decimal, Fraction])
def test_fractional_weights_are_compared_exactly(mpc, number):
    weights = {"b": number("0.1"), "c": number("0.2")}
    for heavier, weight_of_a in ((["a"], "0.300000000001"), (["b", "c"], "0.299999999999")):
        given_weights = {**weights, "a": number(weight_of_a)}
        assert mpc.maximum_antichain({"a": ["b", "c"]}, weights=given_weights) == heavier


def test_limits_on_demands(mpc):
    with pytest.raises(PathCoverError, match=r"demand of 'c' is 1\.5, but must be a whole number"):
        mpc.minimum_path_cover(BOWTIE, demand={"c": 1.5})
    assert mpc.minimum_path_cover(BOWTIE, demand={"c": 3.0}).width == 3
    assert mpc.maximum_antichain(BOWTIE, weights={"c": 2**62 - 4}) == ["c"]
    for weights in ({"c": 2**62 - 3}, {"c": 2**80}, dict.fromkeys("abcde", 2**62 - 1)):
        with pytest.raises(LimitError, match=r"2\^62"):
            mpc.maximum_antichain(BOWTIE, weights=weights)
    with pytest.raises(LimitError, match="memory"):
        mpc.minimum_path_cover(BOWTIE, demand={"c": 2**50})
    with pytest.raises(PathCoverError, match="'z', which is not a vertex"):
        mpc.minimum_path_cover(BOWTIE, demand={"z": 1})
    with pytest.raises(PathCoverError, match="not an edge"):
        mpc.minimum_edge_path_cover(BOWTIE, demand={("a", "b"): 1})


def test_weights_in_an_array():
    assert mpc_fast.maximum_antichain([(2, 0), (2, 1)], weights=np.array([1, 1, 5.0])) == [2]
    assert mpc_fast.maximum_antichain([("z", "a"), ("z", "b")], weights=[5, 1, 1]) == ["z"]
    assert mpc_fast.maximum_antichain([(2, 0), (2, 1)], weights=np.array([1, 0.5, 1.6])) == [2]
    with pytest.raises(PathCoverError, match=r"weight of 1 is -0\.5"):
        mpc_fast.maximum_antichain([(2, 0), (2, 1)], weights=np.array([1, -0.5, 5]))
    with pytest.raises(PathCoverError, match="3 vertices"):
        mpc_fast.maximum_antichain([(2, 0), (2, 1)], weights=np.ones(2))


@given(graph=dags(5))
def test_shortest_matches_brute_force(mpc, graph):
    cover = mpc.minimum_path_cover(graph, shortest=True)
    certify(graph, cover)
    assert sum(map(len, cover.paths)) == oracles.least_length_by_trying(graph)


@pytest.mark.parametrize(
    ("package", "method"),
    [(mpc_ref, "auto"), (mpc_fast, "auto"), (mpc_fast, "ortools"), (mpc_fast, "lemon")],
)
@given(problem=with_demands(larger_dags(40), st.sampled_from([1, 1, 1, 0, 2])))
def test_shortest_matches_a_cheapest_flow(package, method, problem):
    graph, demand = problem
    cover = package.minimum_path_cover(graph, demand=demand, shortest=True, method=method)
    certify(graph, cover)
    assert sum(map(len, cover.paths)) == oracles.least_length_by_flow(graph, demand, cover.width)


def test_paths_act_as_a_sequence_of_lists():
    cover = mpc_fast.minimum_path_cover({1: [2], 3: []})
    paths = cover.paths
    assert paths == list(paths) == paths[:] == [paths[0], paths[-1]]
    assert sorted(paths) == [[1, 2], [3]]
    assert paths.vertices[paths.offsets[1] :].tolist() == paths[1]
    assert pickle.loads(pickle.dumps(cover)) == cover
    with pytest.raises(IndexError):
        paths[2]


def test_a_large_cover_shows_a_short_summary(mpc):
    cover = mpc.minimum_path_cover({f"<{v}>": [] for v in range(3000)})
    assert "width=3000" in repr(cover)
    assert "&lt;0&gt;" in cover._repr_html_()
    assert len(repr(cover)) + len(cover._repr_html_()) < 1000


@given(graph=any_dags())
def test_redundant_edges_are_those_that_networkx_removes(mpc, graph):
    removed = oracles.edges_of(graph) - set(nx.transitive_reduction(nx.DiGraph(graph)).edges)
    place_of = {v: place for place, v in enumerate(graph)}
    assert mpc.redundant_edges(graph) == sorted(removed, key=lambda e: [*map(place_of.get, e)])
