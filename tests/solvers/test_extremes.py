"""Shapes that expose recursion, overflow or quadratic time."""

import _thread
import threading
from itertools import pairwise

import numpy as np
import pytest

import mpc_fast
import mpc_ref
from asv_bench.benchmarks import families

SHAPES = {
    "path": lambda n: (list(pairwise(range(n))), 1),
    "backward path": lambda n: (list(pairwise(range(n)))[::-1], 1),
    "out-star": lambda n: ({0: range(1, n)}, n - 1),
    "in-star": lambda n: ([(v, 0) for v in range(1, n)], n - 1),
    "isolated": lambda n: (dict.fromkeys(range(n), ()), n),
    "copies": lambda _: ([("a", "b")] * 1000, 1),
    "ladder": lambda _: ([((i, a), (i + 1, b)) for i in range(60) for a in "lr" for b in "lr"], 2),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_extreme_shapes(mpc, shape):
    graph, width = SHAPES[shape](1_000_000 if mpc is mpc_fast else 50_000)
    dag = mpc.Dag(graph)
    cover = mpc.minimum_path_cover(dag)
    mpc.verify(dag, cover)
    assert cover.width == width


def test_chains_of_an_hourglass_never_become_paths(mpc):
    """Its paths have n^2 vertices in all."""
    n = 200_000 if mpc is mpc_fast else 400
    edges = [(-v, 0) for v in range(1, n + 1)] + list(pairwise(range(n)))
    dag = mpc.Dag(edges + [(n - 1, n + v) for v in range(n)])
    cover = mpc.minimum_chain_cover(dag)
    mpc.verify(dag, cover)
    assert cover.width == n
    if mpc is mpc_fast:
        with pytest.raises(mpc_ref.LimitError, match="vertices in all"):
            mpc.minimum_path_cover(dag)


def test_a_broom_gets_short_paths():
    n = 50_000
    handle, bristles = np.arange(n), np.arange(n, 2 * n)
    tails, heads = np.r_[handle[:-1], np.full(n, n - 1)], np.r_[handle[1:], bristles]
    for edges in (np.c_[tails, heads], np.c_[heads, tails]):
        assert len(mpc_fast.minimum_path_cover(edges).paths.vertices) <= 8 * n


@pytest.mark.parametrize("method", ["auto", "dfs", "bfs", "blocking", "k2", "divide"])
def test_ctrl_c_interrupts_a_solve(method):
    graph = families.layered(3000, 100, 3)
    timer = threading.Timer(0.2, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        list(iter(lambda: mpc_fast.minimum_path_cover(graph, method=method), None))
