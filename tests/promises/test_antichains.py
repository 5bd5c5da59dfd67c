"""Stored antichains and lattices still open."""

import pickle
from pathlib import Path

import pytest

from tests.running import run

STORED = Path(__file__).parents[1] / "stored" / "antichains"


@pytest.mark.parametrize(
    ("name", "verdict"), [("edges", "2 edges, weight 10000001000"), ("vertices", "2 vertices")]
)
def test_a_stored_antichain_is_still_proved(name, verdict):
    result = run("verify", STORED / "graph.csv", STORED / f"{name}.json", "--edge-names", "file")
    assert f"proved maximum: antichain of {verdict}" in result.stdout


def test_pickled_antichains_and_lattices_still_load(mpc):
    edges = [("a", "b"), ("a", "c")]
    for antichain, lattice in pickle.loads((STORED / "results.pickle").read_bytes()):
        mpc.verify(edges, antichain)
        assert (antichain, antichain.width) == (edges, 3.5)
        assert lattice == mpc.AntichainLattice(1, ["a"], ["b"], ["a", "b"], [])
