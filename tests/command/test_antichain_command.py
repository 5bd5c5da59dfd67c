"""`width` and `antichain` with edges, weights and --which, and `verify` on what they store."""

import json
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

import mpc_fast
import mpc_ref
from tests.running import run

TRANSFERS = """source,target,file,bytes
split,left,reads,5000000000
split,left,index,1000
split,right,reads,5000000000
left,join,calls,20
right,join,calls,
"""
BY_BYTES = ["--edges", "--edge-names", "file", "--weight-column", "bytes"]
BUILD = "Task,Cores,Predecessors\nfetch,1,\nbuild,2,fetch\nlint,0.5,fetch\ntest,2,build\n"
SPLICE = "#one\n3\n0 1 5.00\n1 2 5.00\n0 2 {}\n#two\n3\n2 1 4.00\n1 0 4.00\n"
both = pytest.mark.parametrize("mpc", [mpc_ref, mpc_fast], ids=["ref", "fast"])


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("transfers.csv").write_text(TRANSFERS)
    Path("build.csv").write_text(BUILD)


def test_named_edges_count_apart_and_their_sizes_add_up():
    assert run("width", "transfers.csv", *BY_BYTES[:3]).stdout == "3\n"
    assert run("width", "transfers.csv", *BY_BYTES).stdout == "10000001000\n"
    assert run("antichain", "transfers.csv", *BY_BYTES).stdout == "split\tleft\nsplit\tright\n"
    assert run("antichain", "transfers.csv", *BY_BYTES, "--to", "csv").stdout == (
        "source,target,weight\nsplit,left,5000001000\nsplit,right,5000000000\n"
    )


@pytest.mark.parametrize(("last", "expected"), [("2.00", "7\n4\n"), ("2.5", "7.5\n4\n")])
def test_a_file_of_many_graphs_has_a_line_for_each(last, expected):
    Path("many.graph").write_text(SPLICE.format(last))
    assert run("width", "many.graph", "--edges").stdout == "2\n1\n"
    assert run("width", "many.graph", "--edges", "--weight-column", "weight").stdout == expected
    assert run("antichain", "many.graph", "--which", "latest").stdout == "# one\n2\n# two\n0\n"


@pytest.mark.parametrize(
    ("which", "rows"),
    [
        ("earliest", {"build,2", "lint,0.5"}),
        ("latest", {"test,2", "lint,0.5"}),
        ("some", {"build,2", "lint,0.5", "test,2"}),
        ("every", {"lint,0.5"}),
    ],
)
def test_which_chooses_a_list_of_the_lattice(which, rows):
    result = run("antichain", "build.csv", "--weight-column=Cores", "--which", which, "--to=csv")
    assert set(result.stdout.splitlines()) == {"vertex,weight", *rows}
    assert "total weight 2.5" in result.stderr


def test_which_is_refused_for_edges():
    assert run("antichain", "build.csv", "--edges", "--which", "some").exit_code == 2


@pytest.mark.parametrize(
    ("file", "asked", "repeated", "verdict"),
    [
        ("build.csv", [], [], "2 vertices, weight 2"),
        ("build.csv", ["--weight-column=Cores"], [], "2 vertices, weight 2.5"),
        ("build.csv", ["--which=latest"], [], "2 vertices, weight 2 (not proved to be the latest)"),
        ("build.csv", ["--edges", "--default-weight=3"], [], "2 edges, weight 6"),
        (
            "transfers.csv",
            [*BY_BYTES, "--default-weight=2e10"],
            BY_BYTES[1:3],
            "2 edges, weight 25000001000",
        ),
    ],
)
def test_a_stored_antichain_is_proved_maximum(file, asked, repeated, verdict):
    run("antichain", file, *asked, "-o", "found.json")
    result = run("verify", file, "found.json", *repeated)
    assert result.stdout == f"valid and proved maximum: antichain of {verdict}\n"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"antichain": [["fetch", "lint"]], "width": 1}, "weighs 1, but the heaviest weighs 2"),
        ({"antichain": [["fetch", "build"], ["build", "test"]]}, "the first reaches the second"),
        ({"antichain": [["fetch", "lint"], ["fetch", "lint"]]}, "more than once"),
        ({"antichain": [["fetch", "lint"], ["test", "build"]]}, "not an edge"),
        ({"antichain": ["lint", "test"]}, "not an edge"),
        ({"antichain": ["fetch"], "edges": False, "width": 1}, "the heaviest weighs 2"),
        ({"width": 3}, "said to weigh 3, but its members weigh 2"),
    ],
)
def test_a_false_antichain_is_refused(change, message):
    stored = json.loads(run("antichain", "build.csv", "--edges", "--to", "json").stdout) | change
    Path("found.json").write_text(json.dumps(stored))
    result = run("verify", "build.csv", "found.json")
    assert (result.exit_code, message in result.stderr) == (1, True)
    graph = mpc_fast.read("build.csv").edges()
    with pytest.raises(mpc_ref.CertificateError, match=message):
        mpc_ref.verify(graph, SimpleNamespace(**stored))


def test_the_vertices_in_some_antichain_are_not_taken_for_one():
    run("antichain", "build.csv", "--which", "some", "-o", "found.json")
    assert "holds no proof" in run("verify", "build.csv", "found.json").stderr


@both
def test_verify_takes_an_edge_antichain_and_does_not_trust_the_solver(mpc):
    weights = {("a", "b"): 0.1, ("b", "c"): 0.3, ("a", "c"): 0.2}
    found = mpc.maximum_antichain(list(weights), weights=weights, edges=True)
    for checker in (mpc_ref, mpc_fast):
        checker.verify(iter(weights), found)
    too_light = mpc.EdgeAntichain([("a", "b"), ("a", "c")], weights=weights)
    with pytest.raises(mpc.CertificateError, match=r"weighs 0\.3, but the heaviest weighs 0\.5"):
        mpc.verify(list(weights), too_light)
    place, no_flow = {
        mpc_ref: ("mpc_ref.calls.verification", lambda *_: {}),
        mpc_fast: ("mpc_fast.problems.kinds", lambda _, units, __: 0 * units),
    }[mpc]
    with mock.patch(f"{place}.proving_flow", no_flow), pytest.raises(mpc.CertificateError):
        mpc.verify(list(weights), too_light)
