"""What the third release stored still opens: a pickle of every class, its JSON and its index."""

import pickle
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import mpc_fast
from tests.running import run

STORED = Path(__file__).parents[1] / "stored" / "release-3"
GRAPH = {"d": [], "a": ["c"], "b": ["c"], "c": ["d", "e"]}
EDGES = [("a", "c"), ("b", "c"), ("c", "d"), ("c", "e")]
TRIPS = [
    ("a", "8:00", "9:00", "port", "zoo"),
    ("b", "8:30", "10:00", "zoo", "port"),
    ("c", "9:30", "11:00", "port", "zoo"),
]


@pytest.fixture(scope="module")
def pickled():
    return pickle.loads((STORED / "objects.pickle").read_bytes())


def test_the_pickle_loads_before_anything_is_imported(pickled):
    program = "import pickle, sys; print(len(pickle.load(sys.stdin.buffer)))"
    stored = (STORED / "objects.pickle").read_bytes()
    printed = subprocess.check_output([sys.executable, "-c", program], input=stored)
    assert int(printed) == len(pickled)


def test_results_keep_their_proofs(mpc, pickled):
    results = pickled[mpc.__name__, "results"]
    for result in results.values():
        mpc.verify(GRAPH, result)
        assert type(result).__name__ in repr(result)
    assert (results["demands"].width, results["cheapest"].cost) == (3, 7.5)
    assert results["best paths"].covered == 4.5
    fleet = pickled[mpc.__name__, "fleet"]
    mpc.verify(TRIPS, fleet)
    assert (list(fleet.blocks), fleet.cost) == ([["a", "c"], ["b"]], 20)


def test_graphs_and_indexes_still_answer(mpc, pickled):
    assert mpc.maximum_antichain(pickled[mpc.__name__, "dag"], weights={"c": 3}) == ["c"]
    assert pickled[mpc.__name__, "condensation"].dag.edges() == [(50, 10)]
    assert mpc_fast.maximum_antichain(pickled["integer dag"], weights={10**12: 2}) == [10**12]
    saved = mpc_fast.ReachabilityIndex.load(STORED / "index.npz")
    for index in (saved, pickled[mpc.__name__, "index"]):
        assert list(index.reaches_many("ae", "ea")) == [True, False]


def test_files_keep_their_columns_and_subpaths(pickled):
    files = pickled["files"]
    for name in ("tasks", "records", "dot"):
        assert sorted(files[name].edges()) == EDGES
        assert mpc_fast.best_paths(files[name], 1, weights="Duration").covered == Decimal("7.5")
    for name in ("edges", "dot"):
        assert mpc_fast.minimum_edge_path_cover(files[name], cost="miles").cost == 7.5
    assert files["gfa"].subpaths == [["a+", "b+"]]
    assert mpc_fast.minimum_walk_cover(files["gfa"], subpaths=[["b-", "a-"]]).width == 1
    assert mpc_fast.best_paths(files["gfa"], 1, weights="length").covered == 5
    assert files["flow"].subpaths == [["0", "1", "2"]]


def test_trips_still_give_their_fleet(mpc, pickled):
    trips = pickled["trips"]
    assert [row[0] for row in trips["table"]] == ["101", "102", "103", "104", "105"]
    assert mpc.minimum_fleet(trips["table"], max_wait=60).vehicles == 3
    assert (str(trips["feed"].date), list(trips["feed"])) == ("2026-01-05", trips["rows"])
    assert (
        mpc.minimum_fleet(trips["feed"]).vehicles == mpc.minimum_fleet(trips["rows"]).vehicles == 1
    )


def test_errors_keep_their_fields(pickled):
    cycle, bad_file, bad_cost, false_proof = pickled["errors"]
    assert (cycle.cycle, bad_file.line, bad_cost.item) == ([1, 2], 1, ("a", "c"))
    assert str(cycle).endswith("merge each cycle into one vertex with condensation()")
    assert str(bad_file) == "<file>:1: bad JSON at column 1: Expecting value; correct it"
    assert str(false_proof) == "vertex 'b' is not covered"


@pytest.mark.parametrize("name", ["project", "machine", "trips"])
def test_results_in_json_still_verify(name):
    for line in (STORED / f"{name}.jsonl").read_text().splitlines():
        flags = ["--edge-names", "event"] * ('"keys"' in line)
        verdict = run("verify", STORED / f"{name}.csv", "-", *flags, stdin=line)
        assert verdict.stdout.startswith("valid and proved")
