"""Every algorithm of the paper, by name, in both packages."""

import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_fast.intake.dag
import mpc_ref
from mpc_fast.methods import sparsify as fast_sparsify
from mpc_ref import LimitError, PathCoverError
from mpc_ref.methods import sparsify as ref_sparsify
from mpc_ref.validation import memory
from tests import corpus, oracles
from tests.strategies import any_dags, dags, larger_dags, with_demands

FLOW_METHODS = ["auto", "dfs", "bfs", "blocking"]
FROM_A_COVER = [(mpc_ref, m) for m in FLOW_METHODS] + [
    (mpc_fast, m) for m in [*FLOW_METHODS, "ortools", "lemon"]
]
SPARSIFY = [(), ("dfs",), ("greedy",), ("dfs", "greedy")]


@pytest.mark.parametrize(("package", "method"), FROM_A_COVER)
@given(graph=any_dags())
def test_flow_methods_from_every_initial_cover(package, method, graph):
    for initial in ("naive", "greedy"):
        for sparsify in SPARSIFY:
            options = {"method": method, "initial": initial, "sparsify": sparsify}
            mpc_ref.verify(graph, package.minimum_path_cover(graph, **options))


@pytest.mark.parametrize(("package", "method"), FROM_A_COVER)
@given(
    problem=with_demands(any_dags()),
    initial=st.sampled_from([None, "naive", "greedy"]),
    sparsify=st.sampled_from(SPARSIFY),
)
def test_flow_methods_meet_demands(package, method, problem, initial, sparsify):
    graph, demand = problem
    options = {"method": method, "initial": initial, "sparsify": sparsify}
    mpc_ref.verify(
        graph, package.minimum_path_cover(graph, demand=demand, **options), demand=demand
    )


@pytest.mark.parametrize("method", FLOW_METHODS[1:])
@pytest.mark.parametrize("demands", ["ones", "small"])
def test_flow_methods_on_every_shape_of_the_corpus(mpc, method, demands):
    for graph, demand in corpus.problems(demands, 30, most=60):
        with corpus.shown_on_failure((graph, demand)):
            cover = mpc.minimum_path_cover(graph, demand=demand, method=method, initial="naive")
            mpc_ref.verify(graph, cover, demand=demand)


@pytest.mark.parametrize("method", ["k3", "k2", "divide", "matching"])
@given(graph=any_dags())
def test_methods_that_take_no_initial_cover(mpc, method, graph):
    for sparsify in SPARSIFY:
        mpc_ref.verify(graph, mpc.minimum_path_cover(graph, method=method, sparsify=sparsify))


@given(graph=larger_dags(120))
def test_divide_gives_the_same_answer_on_an_executor(graph):
    with ThreadPoolExecutor(2) as executor:
        cover = mpc_fast.minimum_path_cover(graph, method="divide", executor=executor)
    assert cover == mpc_fast.minimum_path_cover(graph, method="divide")


@pytest.mark.parametrize("name", ["dfs_sparsify", "greedy_sparsify"])
@given(graph=any_dags())
def test_sparsifiers_keep_reachability(mpc, name, graph):
    sparse = getattr(mpc, name)(nx.DiGraph(graph))
    assert set(sparse) == set(graph)
    assert set(sparse.edges) <= oracles.edges_of(graph)
    assert oracles.closure(sparse) == oracles.closure(graph)


@given(graph=larger_dags(200, shuffle=False))
def test_both_dfs_sparsifiers_drop_the_same_edges(graph):
    graph[0] = list(range(1, len(graph), 2))  # mpc_fast splits a row this long into pieces.
    assert mpc_fast.dfs_sparsify(graph).edges() == mpc_ref.dfs_sparsify(graph).edges()


@given(graph=larger_dags(80, shuffle=False))
def test_both_greedy_sparsifiers_drop_the_same_edges_given_the_same_paths(graph):
    """The packages choose differently between equally good paths, so mpc_fast chooses for both."""
    numbered = mpc_fast.intake.dag.ordered(graph).graph
    _, (paths, _) = fast_sparsify.sparsify_greedily(numbered, np.ones(len(graph), int))
    chosen = [(path.tolist(), 1) for path in np.split(paths.values, paths.offsets[1:-1])]
    with mock.patch.object(ref_sparsify, "greedy_paths", return_value=chosen):
        expected = mpc_ref.greedy_sparsify(graph).edges()
    assert mpc_fast.greedy_sparsify(graph).edges() == expected


def test_both_greedy_sparsifiers_drop_the_same_edges_when_there_is_no_tie(mpc):
    """The greedy paths are 0, 2, 3, 4, 5 and then 1, 6. Only 0 -> 4 and 1 -> 5 enter one twice."""
    graph = {0: [2, 4, 6], 1: [4, 5, 6], 2: [3], 3: [4], 4: [5]}
    dropped = oracles.edges_of(graph) - set(mpc.greedy_sparsify(graph).edges())
    assert dropped == {(0, 4), (1, 5)}


@pytest.mark.parametrize("name", ["dfs_sparsify", "greedy_sparsify"])
def test_sparsifiers_turn_a_total_order_into_a_path(mpc, name):
    total_order = {v: range(v + 1, 20) for v in range(20)}
    assert getattr(mpc, name)(total_order).edges() == list(pairwise(range(20)))


def test_greedy_sparsify_scans_each_path_forwards(mpc):
    """Scanning the path 0, 2, 3 backwards would delete 1 -> 2."""
    sparse = mpc.greedy_sparsify({0: [2], 1: [2, 3], 2: [3]})
    assert sparse.edges() == [(0, 2), (1, 2), (2, 3)]


@given(graph=dags() | larger_dags(200))
def test_each_greedy_path_is_a_best_one(mpc, graph):
    order = list(nx.topological_sort(nx.DiGraph(graph)))
    uncovered = set(graph)
    for path in mpc.greedy_path_cover(graph):
        gain = {}
        for v in reversed(order):
            gain[v] = (v in uncovered) + max((gain[w] for w in graph[v]), default=0)
        assert oracles.is_path(graph, path)
        assert len(uncovered.intersection(path)) == max(gain.values()) > 0
        uncovered -= set(path)
    assert not uncovered


@pytest.mark.parametrize(
    "options",
    [
        {"method": "quick"},
        {"initial": "best"},
        {"sparsify": ["bfs"]},
        {"method": "k2", "initial": "greedy"},
        {"method": "k3", "demand": {1: 2}},
        {"method": "dfs", "shortest": True},
        {"sparsify": "dfs", "shortest": True},
    ],
)
def test_meaningless_options_are_refused(mpc, options):
    with pytest.raises(ValueError, match=r"method|initial|sparsify"):
        mpc.minimum_path_cover([(1, 2)], **options)


def test_only_divide_takes_an_executor():
    with ThreadPoolExecutor(1) as executor, pytest.raises(PathCoverError, match="divide"):
        mpc_fast.minimum_path_cover([(1, 2)], executor=executor)


@pytest.mark.parametrize(
    ("method", "module"), [("ortools", "ortools.graph.python.max_flow"), ("lemon", "pylmcf")]
)
def test_a_missing_extra_names_its_install_command(monkeypatch, method, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(PathCoverError, match=rf"pip install .*\[{method}\]"):
        mpc_fast.minimum_path_cover([(1, 2)], method=method)


def test_matching_refuses_a_closure_that_cannot_fit(mpc, monkeypatch):
    monkeypatch.setattr(memory, "memory_budget", lambda: 10**7)
    with pytest.raises(
        LimitError, match=r"the transitive closure has (1,999,000|at least 5\d,\d+) edges"
    ):
        mpc.minimum_path_cover(pairwise(range(2000)), method="matching")


def test_matching_is_polynomial_on_layered_graphs(mpc):
    layers = [[(depth, i) for i in range(2 + (depth == 59))] for depth in range(60)]
    edges = [(u, v) for above, below in pairwise(layers) for u in above for v in below]
    assert mpc.minimum_path_cover(edges, method="matching").width == 3
