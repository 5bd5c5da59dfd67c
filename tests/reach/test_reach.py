"""The index, the closure and the reduction, in every form that holds reachability."""

import io
import subprocess
import sys
import zipfile
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from itertools import pairwise, product
from math import inf
from pathlib import Path
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

import mpc_fast
import mpc_ref
from asv_bench.benchmarks import families, field, suite
from mpc_fast import ReachabilityIndex
from mpc_fast.archives import read_arrays
from mpc_fast.intake.dag import ordered
from mpc_fast.reach import (
    bidirectional,
    bit_rows,
    closure,
    forms,
    frontiers,
    reduction,
    sketch,
    sketch_labels,
    storage,
    table,
    transitive_edges,
)
from mpc_fast.reach import index as index_module
from mpc_fast.reach.intervals import Intervals
from mpc_fast.reach.sketch import Sketch
from mpc_ref import FormatError, LimitError, PathCoverError
from tests import oracles
from tests.strategies import any_dags, larger_dags

STORED = Path(__file__).parents[1] / "stored"
HAS_GRAPHBLAS = find_spec("graphblas") is not None
COLUMNS, ROWS = (table, {"ROW_COST": 10**9}), (table, {"ROW_COST": 0})
ROWS_AT_ONCE = (table, {"ROW_COST": 0, "MAX_DEGREE_ONE_BY_ONE": 1, "ROWS_PER_MERGE": 2})
NO_SEARCH = (reduction, {"MAX_DEGREE_TO_SEARCH": 0})
NO_BITS, BITS = (
    (bit_rows, {"ROW_COST": 10**12}),
    (bit_rows, {"ROW_COST": 0, "STEP_COST": 0, "WORDS": 1}),
)
GROUPS = [
    (reduction, {"MAX_TABLE_BYTES": 1}),
    (closure, {"_compact_closure": lambda *_: None, "SMALL_TABLE_BYTES": 1}),
]
INTERVALS = [
    (index_module, {"build_form": lambda g, _: Intervals.build(g, g.n**2)}),
    (closure, {"_compact_closure": lambda g, _: Intervals.build(g, g.n**2)}),
]


def decide_by_order_alone(_, tails, heads):
    """A sketch's test that knows only the order, so that every answer needs a search."""
    return tails == heads, np.flatnonzero(tails < heads)


def decide_without_window(self, tails, heads, test=Sketch._test):
    """Without a window, a sketch's test must be told that each vertex reaches itself."""
    answers, undecided = test(self, tails, heads)
    return answers | (tails == heads), undecided


def searching(uses_graphblas, greedy_steps):
    return [
        (forms, {"SMALL_TABLE_BYTES": 0, "DEFAULT_BYTES_PER_VERTEX": 0}),
        (Sketch, {"_test": decide_by_order_alone}),
        (bidirectional, {"MAX_GREEDY_STEPS": greedy_steps, "MAX_BATCH_EDGES": 1500}),
        (frontiers, {"_should_use_graphblas": lambda _: uses_graphblas}),
        (reduction, {"are_shortcuts": lambda g: np.zeros(g.m, bool), "CHAIN_COVER_COST": 10**12}),
        NO_BITS,
        (transitive_edges, {"FIRST_BATCH_SIZE": 2, "MAX_BATCH_EDGES": 12}),
    ]


FORMS = {
    "columns": [COLUMNS, NO_SEARCH, NO_BITS],
    "rows": [ROWS, NO_SEARCH, NO_BITS],
    "rows at once": [ROWS_AT_ONCE, NO_SEARCH, NO_BITS],
    "bits": [BITS, NO_SEARCH],
    "intervals": INTERVALS,
    "groups of columns": [COLUMNS, NO_SEARCH, *GROUPS],
    "groups of rows": [ROWS, NO_SEARCH, *GROUPS],
    "groups of rows at once": [ROWS_AT_ONCE, NO_SEARCH, *GROUPS],
    "sketch": [(forms, {"SMALL_TABLE_BYTES": 0, "DEFAULT_BYTES_PER_VERTEX": 0})],
    "sketch without a window": [
        (forms, {"SMALL_TABLE_BYTES": 0, "DEFAULT_BYTES_PER_VERTEX": 0}),
        (Sketch, {"_test": decide_without_window}),
        (sketch_labels, {"window_bits": lambda g, _: np.zeros((g.n, 0), int)}),
        (sketch_labels, {"_hubs": lambda g, _: np.array([g.n // 2])}),
    ],
    "SciPy": searching(False, 0),
    "SciPy after greedy walks": searching(False, 2),
    "GraphBLAS": searching(True, 0),
}


def forced(form):
    """Patch the thresholds, so that even a small graph takes this route."""
    if form == "GraphBLAS" and not HAS_GRAPHBLAS:
        pytest.skip("python-graphblas is not installed")
    stack = ExitStack()
    for module, values in FORMS[form]:
        stack.enter_context(mock.patch.multiple(module, **values))
    return stack


def check_against_networkx(mpc, graph):
    below = oracles.closure(graph)
    assert sorted(mpc.transitive_closure(graph).edges()) == sorted(below)
    reduced = nx.transitive_reduction(nx.DiGraph(graph))
    assert sorted(mpc.transitive_reduction(graph).edges()) == sorted(reduced.edges)
    check_index(mpc.ReachabilityIndex(graph), graph)


def check_index(index, graph):
    below, pairs = oracles.closure(graph), list(product(graph, repeat=2))
    expected = [u == v or (u, v) in below for u, v in pairs]
    assert list(index.reaches_many((u for u, _ in pairs), [v for _, v in pairs])) == expected
    assert [index.reaches(u, v) for u, v in pairs[::7]] == expected[::7]


@given(graph=any_dags())
def test_against_networkx(mpc, graph):
    check_against_networkx(mpc, graph)


@pytest.mark.parametrize("form", FORMS)
@given(graph=any_dags())
def test_every_form_against_networkx(form, graph):
    with forced(form):
        check_against_networkx(mpc_fast, graph)


LARGER = {
    "band": lambda: field.band(3000, 3, 200),
    "citations": lambda: field.citations(3000, 4, 300),
    "subsets": lambda: field.subsets(11),
    "cholesky": lambda: field.cholesky(24),
    "packages": lambda: field.packages(3000),
    "history": lambda: field.history(3000, 30),
    "random": lambda: suite.random(13, 3000),
    "shuffled grid": lambda: families.shuffled(families.grid(50, 60)),
}


@pytest.mark.parametrize("name", LARGER)
def test_graphs_longer_than_a_sketchs_window(name):
    graph = LARGER[name]()
    expected = np.isfinite(sparse.csgraph.shortest_path(graph, "D", unweighted=True))
    beyond = graph.astype(np.float32) @ (expected & ~np.eye(len(expected), dtype=bool))
    kept = graph.toarray() & (beyond == 0)
    tails, heads = np.random.default_rng(0).integers(len(expected), size=(2, 30_000))
    for sizes in sketch.SIZES:
        with mock.patch.object(sketch, "SIZES", [sizes]):
            index = ReachabilityIndex(graph, memory=0)
        assert isinstance(index._form, Sketch)
        assert (index.reaches_many(tails, heads) == expected[tails, heads]).all()
    for cost in (0, 300, 3000, 10**9):  # From searches alone, through both, to tables alone.
        with mock.patch.multiple(transitive_edges, EDGE_COST=cost, STEP_COST=cost):
            assert (mpc_fast.transitive_reduction(graph).toarray() == kept).all()
    with forced("bits"):  # These graphs take many blocks of 64 columns.
        assert (mpc_fast.transitive_reduction(graph).toarray() == kept).all()


@pytest.mark.skipif(not HAS_GRAPHBLAS, reason="python-graphblas is not installed")
@pytest.mark.parametrize("threads", [1, 4])
def test_graphblas_finds_what_scipy_does_on_any_threads(threads):
    from graphblas.ss import config

    graph, before = ordered(field.citations(3000, 4, 300)).graph, dict(config)
    found, config["nthreads"], config["chunk"] = [], threads, 1
    try:
        for work in (0, inf):
            searches, rows = frontiers.Searches(graph), [graph]
            searches.restart(work)
            for _ in range(3):
                rows.append(searches.advance(rows[-1]).renumbered(None))
            found.append(
                (type(searches.library), [(r.indptr.tolist(), r.heads.tolist()) for r in rows])
            )
    finally:
        config["nthreads"], config["chunk"] = before["nthreads"], before["chunk"]
    assert found[0][0] is not found[1][0]
    assert found[0][1] == found[1][1]


GRAPHBLAS_PRELUDE = """
import multiprocessing, sys
import mpc_fast
from asv_bench.benchmarks import field
from mpc_fast.reach import frontiers, reduction

frontiers.MIN_EDGES_TO_CALL_GRAPHBLAS = frontiers.MIN_EDGES_TO_IMPORT_GRAPHBLAS = 0
graph = field.citations(1000, 4, 100)
reduction.MAX_DEGREE_TO_SEARCH = 0
expected = mpc_fast.transitive_reduction(graph).nnz
reduction.MAX_DEGREE_TO_SEARCH, reduction.CHAIN_COVER_COST = 32, 10**12
reduction.bit_rows.ROW_COST = 10**12

def reduce():
    assert mpc_fast.transitive_reduction(graph).nnz == expected
"""
GRAPHBLAS_PROGRAMS = {
    "init after us, and fork": """
reduce()
graphblas = sys.modules["graphblas"]
graphblas.init()
graphblas.ss.config.update(nthreads=4, chunk=1)
matrix = graphblas.Matrix.from_csr(graph.indptr, graph.indices, True, ncols=1000)
for use_threads in (reduce, lambda: matrix.mxm(matrix, graphblas.semiring.any_pair).new().wait()):
    use_threads()
    child = multiprocessing.get_context("fork").Process(target=reduce, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0, "the forked child hangs or fails"
""",
    "import before us, and choose another back end": """
import graphblas
reduce()
graphblas.init("suitesparse-vanilla", blocking=True)
reduce()
matrix = graphblas.Matrix.from_csr(graph.indptr, graph.indices, True, ncols=1000)
assert mpc_fast.transitive_reduction(matrix).nvals == expected
""",
}


@pytest.mark.skipif(not HAS_GRAPHBLAS or sys.platform != "linux", reason="needs GraphBLAS and fork")
@pytest.mark.parametrize("name", GRAPHBLAS_PROGRAMS)
def test_the_callers_use_of_graphblas_is_not_disturbed(name):
    program = GRAPHBLAS_PRELUDE + GRAPHBLAS_PROGRAMS[name]
    subprocess.run([sys.executable, "-c", program], check=True, cwd=STORED.parents[1])


def test_the_repr_gives_the_size_and_the_form():
    assert "of 1 vertex, stored as a chain table in " in repr(ReachabilityIndex({"a": []}))
    index = ReachabilityIndex(families.grid(40, 50), memory=0)
    assert "of 2,000 vertices, stored as a sketch in " in repr(index)


def test_memory_decides_the_form():
    graph = field.band(20_000, 2)
    held = {memory: ReachabilityIndex(graph, memory=memory)._form for memory in (10**6, inf)}
    assert (type(held[10**6]), type(held[inf])) == (Sketch, table.ChainTable)
    for wrong in (-1, "2 GB", float("nan")):
        with pytest.raises(PathCoverError, match="memory must be a number of bytes"):
            ReachabilityIndex(graph, memory=wrong)


@pytest.mark.parametrize("length", [253, 254, 255, 256])
def test_chains_at_the_edge_of_a_rank_type(length):
    graph = {v: [v + 1] for v in range(length - 1)} | {length - 1: [], -1: [length - 1]}
    check_against_networkx(mpc_fast, graph)


def test_a_wide_graph_gets_a_small_index(tmp_path):
    tree = families.tree(200_000)
    index = ReachabilityIndex(tree)
    index.save(tmp_path / "tree")
    assert (tmp_path / "tree").stat().st_size < 50 * 200_000
    tails, heads = tree.nonzero()
    assert index.reaches_many(tails, heads).all()
    assert not index.reaches_many(heads, tails).any()
    assert mpc_fast.transitive_reduction(tree).nnz == tree.nnz


def test_queries_must_name_vertices(mpc):
    index = mpc.ReachabilityIndex([(0, 1)])
    for unknown in (2, -1, "0"):
        with pytest.raises(PathCoverError, match=f"{unknown!r} is not a vertex"):
            index.reaches(0, unknown)
        with pytest.raises(PathCoverError, match="is not a vertex"):
            index.reaches_many(np.array([unknown]), [0])
    with pytest.raises(PathCoverError, match="2 tails but 1 heads"):
        index.reaches_many([0, 1], [0])


def test_a_closure_too_large_gives_its_size(mpc):
    n = 1_000_000 if mpc is mpc_fast else 100_000
    with pytest.raises(LimitError, match=f"{n * (n - 1) // 2:,} edges.*ReachabilityIndex"):
        mpc.transitive_closure(pairwise(range(n)))


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_networkx_attributes_are_kept(mpc, kind):
    graph = kind([(1, 2, {"w": 5}), (2, 3, {}), (1, 3, {}), (3, 4, {})], name="build")
    graph.add_node(9, colour="red")
    for call, edges in ((mpc.transitive_reduction, 3), (mpc.transitive_closure, 6)):
        result = call(graph)
        assert (type(result), result.name, result.nodes[9]) == (kind, "build", {"colour": "red"})
        assert (1, 2, {"w": 5}) in list(result.edges(data=True))
        assert result.number_of_edges() == edges
    assert graph.number_of_edges() == 4


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.coo_array, sparse.csc_matrix])
def test_scipy_comes_back_as_scipy(kind):
    matrix = kind([[0, 0, 0], [1, 0, 1], [1, 0, 0]])
    reduced = mpc_fast.transitive_reduction(matrix)
    assert type(reduced) is kind
    assert reduced.toarray().tolist() == [[0, 0, 0], [0, 0, 1], [1, 0, 0]]
    assert (mpc_fast.transitive_closure(reduced) != matrix).nnz == 0


@pytest.mark.parametrize("form", ["rows", "intervals", "sketch"])
@given(graph=larger_dags(20))
def test_a_saved_index_answers_the_same(tmp_path, form, graph):
    for name in (int, str, lambda v: 10 * v - 5, lambda v: (v, None, b"\xff", frozenset([0.5]))):
        named = {name(v): list(map(name, graph[v])) for v in graph}
        with forced(form):
            ReachabilityIndex(named).save(tmp_path / "index")
        check_index(ReachabilityIndex.load(tmp_path / "index"), named)


@pytest.mark.parametrize(
    "form", ["1-table", "1-intervals", "1-search", "2-table", "2-intervals", "2-sketch"]
)
def test_stored_files_still_open(form):
    graph = {"a": ["c"], 2: ["c"], "c": [("d", 1), b"e"], ("d", 1): [], b"e": []}
    check_index(ReachabilityIndex.load(STORED / f"index-{form}.npz"), graph)


def test_a_stored_sketch_still_means_the_same():
    """The graph is longer than the window, so the marks and the bits give the answers."""
    index = ReachabilityIndex.load(STORED / "index-2-sketch-long.npz")
    tails, heads = np.random.default_rng(0).integers(30 * 24, size=(2, 20_000))
    expected = (tails // 24 <= heads // 24) & (tails % 24 <= heads % 24)  # A grid of 30 by 24.
    assert (index.reaches_many(tails, heads) == expected).all()


def test_a_damaged_file_is_refused_or_answers_the_same(tmp_path):
    graph, path = {"a": ["b"], "b": [], "c": ["b"]}, tmp_path / "index"
    ReachabilityIndex(graph).save(path)
    whole, refused = path.read_bytes(), 0
    for place in range(0, len(whole), 3):
        for damaged in (whole[:place], whole[:place] + b"\x7f" + whole[place + 1 :]):
            path.unlink()  # Some file systems wait for the disk when a file is overwritten.
            path.write_bytes(damaged)
            try:
                check_index(ReachabilityIndex.load(path), graph)
            except (FormatError, LimitError):
                refused += 1
    assert refused > len(whole) // 3


def test_no_flipped_bit_in_the_zip_directory_changes_the_arrays(tmp_path):
    """The directory is the one part of the archive that no checksum protects."""
    ReachabilityIndex([(2, 1), (1, 5)]).save(tmp_path / "index")
    whole = (tmp_path / "index").read_bytes()

    def contents(data):
        arrays = read_arrays(io.BytesIO(data), "index", "an index")
        return {name: (array.dtype, array.tolist()) for name, array in arrays.items()}

    expected = contents(whole)
    assert "labels" in expected
    for place, bit in product(range(whole.index(b"PK\x01\x02"), len(whole)), range(8)):
        damaged = bytearray(whole)
        damaged[place] ^= 1 << bit
        with suppress(FormatError):
            assert contents(damaged) == expected, f"bit {bit} of byte {place}"


def test_newer_and_foreign_files_are_refused(tmp_path, monkeypatch):
    path = tmp_path / "index.npz"
    with monkeypatch.context() as patch:
        patch.setattr(storage, "FORMAT", 3)
        ReachabilityIndex([(1, 2)]).save(path)
    with pytest.raises(FormatError, match=r"format 3.*upgrade"):
        ReachabilityIndex.load(path)
    np.savez(path, header=np.array([mpc_ref.Dag([])], object))
    with pytest.raises(FormatError, match="not a saved ReachabilityIndex"):
        ReachabilityIndex.load(path)


def test_a_failed_save_keeps_the_old_file(tmp_path):
    ReachabilityIndex([(1, 2)]).save(tmp_path / "index")
    with pytest.raises(PathCoverError, match="cannot be saved"):
        ReachabilityIndex([(1, print)]).save(tmp_path / "index")
    assert zipfile.is_zipfile(tmp_path / "index")
    assert ReachabilityIndex.load(tmp_path / "index").reaches(1, 2)


def test_the_closure_of_a_block_matrix_has_no_padding():
    matrix = sparse.bsr_array(sparse.csr_array(np.triu(np.ones((4, 4)), 1)), blocksize=(1, 1))
    blocks = sparse.bsr_array(np.kron(np.eye(3, k=1), np.ones((2, 2))), blocksize=(2, 2))
    assert mpc_fast.transitive_reduction(matrix).nnz == 3
    assert mpc_fast.transitive_closure(blocks).nnz == 12
