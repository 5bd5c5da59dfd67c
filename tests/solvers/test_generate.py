"""The paper's three data sets."""

from collections import Counter
from math import comb
from statistics import mean

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from mpc_ref import PathCoverError
from tests import oracles


@given(n=st.integers(0, 30), share=st.floats(0, 1), seed=st.integers(0, 99))
def test_the_three_data_sets(mpc, n, share, seed):
    m, k = round(share * comb(n, 2)), min(n, 3)
    dag = mpc.random_dag(n, m, seed=seed)
    edges = dag.edges()
    assert (dag.vertices, len(set(edges))) == (list(range(n)), m)
    assert all(u < v for u, v in edges)
    assert edges == mpc.random_dag(n, m, seed=seed).edges()
    assert set(mpc.closure_dag(n, m, seed=seed).edges()) == oracles.closure(edges)
    partition = mpc.path_partition(n, m, k, seed=seed)
    assert partition.vertices == dag.vertices
    assert m <= len(partition.edges()) <= m + n
    assert all(u < v for u, v in partition.edges())
    assert mpc.width(partition) <= k


@pytest.mark.parametrize(("n", "m"), [(4, 2), (9, 3)])
def test_every_edge_is_as_likely_as_any_other(mpc, n, m):
    runs = 40 * comb(n, 2)
    counts = Counter(
        edge for seed in range(runs) for edge in mpc.random_dag(n, m, seed=seed).edges()
    )
    assert len(counts) == comb(n, 2)
    assert all(abs(count - 40 * m) < 4 * (40 * m) ** 0.5 for count in counts.values())


def test_impossible_sizes_are_refused(mpc):
    with pytest.raises(PathCoverError, match="no DAG has"):
        mpc.random_dag(4, 7, seed=0)
    with pytest.raises(PathCoverError, match="cannot form"):
        mpc.path_partition(4, 1, 0, seed=0)


@pytest.mark.parametrize(
    ("make", "arguments", "published"),
    [
        (mpc_fast.random_dag, (50_000, 2**15), 31_282),
        (mpc_fast.random_dag, (50_000, 2**18), 7_418),
        (mpc_fast.random_dag, (50_000, 2**21), 980),
        (mpc_fast.path_partition, (50_000, 2**17, 173), 173),
        (mpc_fast.closure_dag, (20_000, 2**16), 4_631),
    ],
)
def test_widths_of_the_papers_tables(make, arguments, published):
    assert abs(mpc_fast.width(make(*arguments, seed=0)) - published) < 3 * published**0.5


def test_a_partition_follows_a_depth_first_order():
    """Table 2 has 140 here; paths along the Random DAG's own order give about 165."""
    assert abs(mpc_fast.width(mpc_fast.path_partition(50_000, 2**22, 173, seed=0)) - 140) <= 15


def test_both_packages_draw_partitions_of_like_width():
    fast, ref = (
        mean(mpc_fast.width(mpc.path_partition(1000, 15_000, 24, seed=seed)) for seed in range(20))
        for mpc in (mpc_fast, mpc_ref)
    )
    assert abs(fast - ref) < 1
