"""What a release offered still works, and what it stored still opens."""

import pickle
from pathlib import Path

import pytest

import mpc_fast
import mpc_ref
from tests.surface import surface

STORED = Path(__file__).with_name("stored")
GRAPH = {"d": [], "a": ["c"], "b": ["c"], "c": ["d", "e"]}
EDGES = [("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")]


def test_the_released_names_only_grow():
    released = set((STORED / "released.txt").read_text().splitlines())
    assert not released - surface(), "a released name, argument, default or flag is gone"
    assert not surface() - released, "append these lines to tests/stored/released.txt"


@pytest.fixture(scope="module")
def pickled():
    return pickle.loads((STORED / "objects-1.pickle").read_bytes())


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
