"""The flow that is read off a matching's links."""

import numpy as np
import pytest

from mpc_fast.auto.chain_matching import ChainMatching
from mpc_fast.flow.flow import Flow
from mpc_fast.graph.adjacency import Adjacency


@pytest.mark.parametrize("share_required", [0, 0.1, 0.5, 1])
@pytest.mark.parametrize(("n", "span"), [(30, 3), (300, 5), (3000, 1000)])
def test_a_matchings_flow_is_that_of_its_paths(n, span, share_required):
    random = np.random.default_rng(n)
    tails = random.integers(n - span, size=2 * n)
    graph = Adjacency.from_edges(n, tails, tails + random.integers(1, span + 1, 2 * n))
    matching = ChainMatching(graph, (random.random(n) < share_required).astype(np.int32))
    matching.maximize()
    found, expected = matching.flow(), Flow.of_paths(n, matching.paths())
    assert np.array_equal(found.support.indptr, expected.support.indptr)
    assert np.array_equal(found.support.heads, expected.support.heads)
    assert np.array_equal(found.units, expected.units)
