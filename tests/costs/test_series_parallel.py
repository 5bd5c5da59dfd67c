"""The series-parallel reduction gives the same best paths, however its work is cut into chunks."""

from unittest import mock

import pytest

import mpc_fast
import mpc_ref
from asv_bench.benchmarks.field import pangenome
from asv_bench.benchmarks.suite import weights_of
from mpc_fast.costs import gain_network


@pytest.mark.parametrize("arcs_per_chunk", [1, 7, gain_network.ARCS_PER_CHUNK])
@pytest.mark.parametrize("k", [1, 3])
def test_best_paths_of_a_pangenome_in_chunks(arcs_per_chunk, k):
    graph = pangenome(25)
    edges = list(zip(*(ends.tolist() for ends in graph.nonzero()), strict=True))
    weights = dict(enumerate(weights_of(graph).tolist()))
    with mock.patch.object(gain_network, "ARCS_PER_CHUNK", arcs_per_chunk):
        best = mpc_fast.best_paths(edges, k, weights=weights)
    mpc_ref.verify(edges, best)
    assert best.curve == mpc_ref.best_paths(edges, k, weights=weights).curve
