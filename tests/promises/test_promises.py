"""What a release offered still works, and what it stored still opens."""

import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import mpc_fast
import mpc_ref
from tests.promises.surface import surface

STORED = Path(__file__).parents[1] / "stored"
GRAPH = {"d": [], "a": ["c"], "b": ["c"], "c": ["d", "e"]}
EDGES = [("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")]


def test_the_released_names_only_grow():
    released = set((STORED / "released.txt").read_text().splitlines())
    assert not released - surface(), "a released name, argument, default or flag is gone"
    assert not surface() - released, "append these lines to tests/stored/released.txt"


@pytest.fixture(scope="module")
def pickled():
    return pickle.loads((STORED / "objects-1.pickle").read_bytes())


@pytest.fixture(scope="module")
def pickled_by_second_release():
    return pickle.loads((STORED / "objects-2.pickle").read_bytes())


def test_pickled_results_still_load(mpc, pickled):
    for kind, width in {"paths": 3, "chains": 2, "disjoint": 3, "edges": 3}.items():
        cover = pickled[mpc.__name__, kind]
        mpc.verify(GRAPH, cover)
        assert (cover.kind, cover.width) == (kind, width)
    dag, merged = pickled[mpc.__name__, "dag"], pickled[mpc.__name__, "condensation"]
    assert (sorted(dag.edges()), mpc.minimum_edge_path_cover(dag).width) == (EDGES, 2)
    assert (merged.members, merged.dag.edges()) == ({50: [50, 70], 10: [10]}, [(50, 10)])
    assert mpc.maximum_antichain(merged.dag, weights={10: 2}) == [10]


@pytest.mark.parametrize(
    "key",
    [
        ("mpc_ref", "index"),
        *(("mpc_fast", f"index{form}") for form in ("", " intervals", " search")),
    ],
)
def test_a_pickled_index_still_answers(pickled, key):
    assert list(pickled[key].reaches_many("aabe", "eabc")) == [True, True, True, False]
    assert not pickled[key].reaches("a", "b")


@pytest.mark.parametrize("key", ["file dot", "file text"])
def test_a_pickled_file_is_still_a_graph(pickled, key):
    graph = pickled["mpc_fast", key]
    assert (sorted(graph.edges()), mpc_fast.width(graph)) == (EDGES, 2)
    assert "from bowtie" in repr(graph)


def test_pickled_errors_still_load(pickled):
    cycle, bad, *others = pickled["errors"]
    assert (cycle.cycle, bad.path, bad.line, str(bad)) == ([1, 2], "f.txt", 3, "f.txt:3: bad")
    assert str(cycle).startswith("f:3: edge 2 -> 1 closes the cycle")
    assert [str(error) for error in others] == ["big", "no", "odd", "absent"]
    assert all(isinstance(error, mpc_ref.PathCoverError) for error in pickled["errors"])


def test_the_second_releases_results_still_load(mpc, pickled_by_second_release):
    pickled = pickled_by_second_release
    for kind in ("paths", "chains", "disjoint", "edges", "walks"):
        mpc.verify(GRAPH, pickled[mpc.__name__, kind])
    assert mpc.width(pickled[mpc.__name__, "dag"]) == 2
    assert pickled[mpc.__name__, "condensation"].dag.edges() == [(50, 10)]


def test_the_second_releases_indexes_still_answer(pickled_by_second_release):
    indexes = [each for (_, name), each in pickled_by_second_release.items() if "index" in name]
    assert len(indexes) == 5
    assert all(index.reaches("a", "c") and not index.reaches("c", "a") for index in indexes)


@pytest.mark.parametrize(
    ("name", "subpaths", "walks"),
    [
        ("gfa", [["a+", "b+"]], 1),
        ("reversed", [["b+", "a+"]], 1),
        ("grp", [["0", "1", "2"]], 1),
        ("csv", [], 2),
        ("dot", [], 2),
        ("named edges", [], 2),
    ],
)
def test_the_second_releases_files_are_whole(pickled_by_second_release, name, subpaths, walks):
    graph = pickled_by_second_release["mpc_fast", f"file {name}"]
    assert graph.subpaths == subpaths
    assert mpc_fast.minimum_walk_cover(graph, subpaths=subpaths).width == walks


@pytest.mark.parametrize("name", ["objects-1.pickle", "objects-2.pickle"])
def test_pickles_load_before_anything_is_imported(name):
    program = "import pickle, sys; print(len(pickle.load(sys.stdin.buffer)))"
    stored = (STORED / name).read_bytes()
    printed = subprocess.check_output([sys.executable, "-c", program], input=stored)
    assert int(printed) == len(pickle.loads(stored))
