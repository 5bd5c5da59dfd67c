"""Every kind of graph, and every way for one to be wrong."""

import os
import pickle
import subprocess
import sys
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import mpc_fast
import mpc_ref
from mpc_fast.graph import order
from mpc_fast.labels.integers import IntegerIndex
from mpc_ref import CertificateError, CycleError, FormatError, LimitError, PathCoverError
from tests import oracles
from tests.strategies import any_dags

EDGES = [(3, 1), (4, 1), (1, 0), (1, 2)]
digraphs = st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=20)


def matrix_of(edges, n=5):
    return sparse.coo_array((np.ones(len(edges)), tuple(zip(*edges, strict=True))), shape=(n, n))


@pytest.mark.parametrize(
    "form",
    [
        list,
        iter,
        set,
        nx.DiGraph,
        nx.MultiDiGraph,
        mpc_ref.Dag,
        mpc_fast.Dag,
        lambda edges: nx.DiGraph(edges).edges,
        lambda edges: [list(edge) for edge in edges * 3],
        lambda _: {3: [1], 4: iter([1]), 1: {0, 2}},
    ],
)
def test_plain_kinds(mpc, form):
    dag = mpc.Dag(form(EDGES))
    assert sorted(dag.edges()) == sorted(EDGES)
    assert sorted(dag.vertices) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "dia"])
@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.coo_matrix])
def test_scipy_layouts(layout, kind):
    matrix = kind(matrix_of(EDGES, 6)).asformat(layout)
    assert sorted(mpc_fast.Dag(matrix).edges()) == sorted(EDGES)
    assert mpc_fast.width(matrix) == 3


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
@pytest.mark.parametrize("heads", [[1, 2, 3, 3], [3, 1, 1, 2]])
def test_the_callers_matrix_is_never_changed(dtype, heads):
    matrix = sparse.csr_array((np.ones(4), heads, [0, 3, 4, 4, 4]), shape=(4, 4))
    matrix.indices, matrix.indptr = matrix.indices.astype(dtype), matrix.indptr.astype(dtype)
    for part in (matrix.indices, matrix.indptr, matrix.data):
        part.flags.writeable = False
    for method in ("auto", "dfs", "blocking", "k2", "divide", "matching"):
        cover = mpc_fast.minimum_path_cover(matrix, method=method, sparsify="dfs")
        mpc_fast.verify(matrix, cover)
    assert (mpc_fast.width(matrix), matrix.indices.tolist()) == (2, heads)


def test_a_dag_outlives_changes_to_its_matrix():
    matrix = matrix_of([(0, 1)]).tocsr()
    dag = mpc_fast.Dag(matrix)
    matrix.indices[0] = 0
    assert dag.edges() == [(0, 1)]


def test_stored_zeros_are_edges_with_a_warning():
    with pytest.warns(UserWarning, match="stored zeros") as caught:
        assert mpc_fast.width(sparse.csr_array(([0.0], [1], [0, 1, 1]), shape=(2, 2))) == 1
    assert caught[0].filename == __file__


@pytest.mark.parametrize("dtype", [np.int8, np.uint16, np.int64, np.uint64, float, str, object])
def test_edge_arrays(dtype):
    edges = np.array(EDGES).astype(dtype)
    assert sorted(mpc_fast.Dag(edges).edges()) == sorted(map(tuple, edges.tolist()))


@pytest.mark.parametrize(
    "edges",
    [
        np.array([[-(2**63), 2**63 - 1], [7, -(2**63)]]),
        np.array([[2**64 - 1, 5], [5, 2**63]], np.uint64),
        np.array([[-128, 127], [0, -128]], np.int8),
    ],
)
def test_far_apart_integers_cost_no_memory(edges):
    cover = mpc_fast.minimum_path_cover(edges)
    mpc_fast.verify(edges, cover)
    assert set(pairwise(cover.paths[0])) == set(map(tuple, edges.tolist()))


@given(st.lists(st.integers(-(2**63), 2**63 - 1) | st.integers(-9, 99), unique=True), st.data())
def test_integer_index_finds_only_its_keys(values, data):
    keys = values[: data.draw(st.integers(0, len(values)))]
    found = IntegerIndex(np.array(keys, np.int64)).find(np.array(values, np.int64))
    assert found.tolist() == [*range(len(keys)), *[-1] * (len(values) - len(keys))]


@given(st.lists(st.lists(st.integers(-3, 40) | st.integers(0, 10**15)), max_size=8))
def test_integer_index_numbers_by_first_mention(parts):
    arrays = [np.array(part, np.int64) for part in parts]
    index, number_of = IntegerIndex(np.zeros(0, int), arrays), {}
    for part, array in zip(parts, arrays, strict=True):
        assert index.number(array).tolist() == [
            number_of.setdefault(v, len(number_of)) for v in part
        ]
    assert index.keys.tolist() == list(number_of)


def test_graphblas():
    graphblas = pytest.importorskip("graphblas")
    matrix = graphblas.Matrix.from_coo(*zip(*EDGES, (3, 0), strict=True), 0, nrows=6, ncols=6)
    assert mpc_fast.width(matrix) == mpc_fast.width(matrix.T) == 3
    reduced = mpc_fast.transitive_reduction(matrix)
    assert isinstance(reduced, graphblas.Matrix)
    assert sorted(zip(*reduced.to_coo()[:2], strict=True)) == sorted(EDGES)


def test_any_hashable_is_a_label(mpc):
    labels = [(1, 2), "1", 1, None, 2.5, frozenset("ab"), b"x", 2**70, ("a", ("b",))]
    cover = mpc.minimum_path_cover(pairwise(labels))
    mpc.verify(pairwise(labels), cover)
    assert list(cover.paths) == [labels]


def test_isolated_vertices(mpc):
    assert mpc.Dag([("a", "b")], vertices=["z", "b"]).vertices == ["z", "b", "a"]
    assert mpc.width(mpc.Dag([(0, 1)], vertices=range(4))) == 3
    assert mpc.width(nx.empty_graph(4, nx.DiGraph)) == 4


@pytest.mark.parametrize("graph", [[], {}, nx.DiGraph()])
def test_the_empty_graph(mpc, graph):
    for kind in ("path", "chain", "disjoint_path", "edge_path"):
        cover = getattr(mpc, f"minimum_{kind}_cover")(graph)
        mpc.verify(graph, cover)
        assert cover.width == 0


@pytest.mark.parametrize("graph", [np.zeros((0, 2), int), np.array([]), sparse.csr_array((0, 0))])
def test_empty_arrays(graph):
    assert mpc_fast.width(graph) == 0


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.Graph(EDGES), "undirected"),
        ("graph.txt", r"read\(\)"),
        (7, "not a graph"),
        ([(1, 2), (2, 3, 0.5)], r"edge 1 is \(2, 3, 0.5\)"),
        (["ab"], "not a .tail, head. pair"),
        ({"a": "bc"}, "successors of 'a'"),
        ({"a": None}, "successors of 'a'"),
        ([([1], 2)], "not hashable"),
    ],
)
def test_what_is_no_graph_is_refused(mpc, graph, cause):
    with pytest.raises(PathCoverError, match=cause):
        mpc.width(graph)


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (np.eye(3), "csr_array"),
        (np.array([[0, np.nan]]), "NaN"),
        (sparse.csr_array((2, 3)), "square"),
        (sparse.csr_array(([1], [9], [0, 1, 1]), shape=(2, 2)), "outside"),
    ],
)
def test_bad_arrays_are_refused(graph, cause):
    with pytest.raises(PathCoverError, match=cause):
        mpc_fast.width(graph)


@given(edges=digraphs)
def test_a_cycle_is_named_exactly_when_there_is_one(mpc, edges):
    if nx.is_directed_acyclic_graph(nx.DiGraph(edges)):
        assert set(mpc.Dag(edges).edges()) == set(edges)
        return
    with pytest.raises(CycleError) as caught:
        mpc.Dag(edges)
    cycle = caught.value.cycle
    assert len(set(cycle)) == len(cycle)
    assert set(pairwise([*cycle, cycle[0]])) <= set(edges)


def test_a_cycle_in_a_dense_graph(mpc):
    edges = [(u, v) for u in range(100) for v in range(100, 200)]
    with pytest.raises(CycleError, match=r"5 -> 150 -> 5|150 -> 5 -> 150"):
        mpc.Dag([*edges, (150, 5)])


def test_the_cycle_named_is_short(mpc):
    with pytest.raises(CycleError, match="500 -> 501 -> 502 -> 500"):
        mpc.width([*pairwise(range(1000)), (999, 0), (502, 500)])


@given(graph=any_dags())
def test_ordering_does_not_rely_on_scipys_numbering(graph):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(order, "strong_components", lambda g: (g.n, np.arange(g.n)))
        assert mpc_fast.width(graph) == oracles.width(graph)


@given(edges=digraphs)
def test_condensation_matches_networkx(mpc, edges):
    graph = nx.DiGraph(edges)
    merged, listing = mpc.condensation(edges), list(graph)
    parts = [sorted(part, key=listing.index) for part in nx.strongly_connected_components(graph)]
    assert merged.members == {part[0]: part for part in parts}
    name = {v: part[0] for part in parts for v in part}
    assert set(merged.dag.vertices) == set(merged.members)
    assert set(merged.dag.edges()) == {(name[u], name[v]) for u, v in edges if name[u] != name[v]}


@pytest.mark.parametrize(
    "error",
    [CycleError([1, 2]), FormatError("bad", "f.txt", 3), LimitError("big"), CertificateError("no")],
)
def test_errors_pickle(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))
    assert isinstance(copy, getattr(mpc_fast, type(error).__name__))


def test_answers_depend_on_neither_hash_seed_nor_threads():
    program = """
import mpc_fast, mpc_ref
edges = {(f"v{u}", f"v{v}") for u, v in mpc_ref.random_dag(300, 900, seed=1).edges()}
for mpc in (mpc_ref, mpc_fast):
    print(list(mpc.minimum_path_cover(edges).paths))
    print(mpc.maximum_antichain({"root": {u for u, _ in edges}}))
print(list(mpc_fast.minimum_path_cover(mpc_fast.random_dag(4000, 2**21, seed=1)).paths))
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program],
            env=os.environ | {"PYTHONHASHSEED": count, "OMP_NUM_THREADS": count},
        )
        for count in "12"
    }
    assert len(outputs) == 1
