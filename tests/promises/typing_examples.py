"""Calls that a type checker must accept, and calls that it must reject. Only mypy reads this.

In strict mode an `ignore` comment that is not needed is an error, so each one asserts a rejection.
"""

import numpy as np

import mpc_fast
import mpc_ref


def accepted() -> None:
    edges = [("a", "b")]
    cover: mpc_fast.PathCover[mpc_fast.Paths] = mpc_fast.minimum_path_cover(edges, method="k2")
    mpc_ref.verify(edges, cover)
    mpc_ref.minimum_path_cover({1: [2, 3], 4: []}, sparsify=["dfs", "greedy"], demand={1: 2})
    mpc_ref.width(mpc_fast.Dag((v, v + 1) for v in range(3)))
    mpc_fast.width(mpc_ref.Dag([[1, 2]]))
    mpc_fast.best_paths(np.array([[0, 1]]), share=0.5, weights=np.ones(2))
    mpc_fast.minimum_walk_cover(mpc_fast.read("machine.csv"), cost="seconds", starts=["idle"])


def rejected() -> None:
    edges = [("a", "b")]
    mpc_fast.minimum_path_cover(edges, method="k22")  # type: ignore[arg-type]
    mpc_ref.minimum_path_cover(edges, method="k22")  # type: ignore[arg-type]
    mpc_ref.minimum_path_cover(edges, method="ortools")  # type: ignore[arg-type]
    mpc_fast.minimum_path_cover(edges, initial="best")  # type: ignore[arg-type]
    mpc_fast.minimum_path_cover(edges, sparsify=["bfs"])  # type: ignore[list-item]
    mpc_fast.width("graph.txt")  # type: ignore[arg-type]
    mpc_ref.width(3)  # type: ignore[arg-type]
    mpc_fast.minimum_path_covr(edges)  # type: ignore[attr-defined]
