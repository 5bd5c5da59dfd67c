"""Many searches at once, as masked matrix products: by GraphBLAS, or else by SciPy.

A frontier has a row for each search, which lists vertices. Both forms find the same vertices.
"""

import sys
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from mpc_fast.graph.adjacency import Adjacency

# Edges to scan from which GraphBLAS repays its calls, and from which it repays its import too.
WORTH_CALLING, WORTH_IMPORTING = 200_000, 30_000_000
MOST_EDGES = 1 << 22  # That a batch of searches may scan; this bounds its memory.


class Searches:
    """Batches of breadth-first searches in one graph."""

    def __init__(self, graph: Adjacency) -> None:
        self.graph = graph
        self.form: type[_SciPy] = _SciPy
        self.edges: Any = None
        self.seen: Any = None

    def restart(self, work: float) -> None:
        """Begin a batch, knowing about how many edges it and all later ones will scan."""
        enough = WORTH_CALLING if sys.modules.get("graphblas") else WORTH_IMPORTING
        if self.form is _SciPy and work >= enough and _has_graphblas():
            self.form, self.edges = _GraphBLAS, None
        self.seen = None

    def advance(self, frontier: Adjacency) -> Adjacency:
        """Return each row's successors, unsorted, but for those in a frontier after the first."""
        if self.edges is None:
            self.edges = self.form.matrix(self.graph, self.graph.n)
        rows = self.form.matrix(frontier, self.graph.n)
        if self.seen is None:
            nothing = Adjacency(np.zeros_like(frontier.indptr), frontier.heads[:0])
            self.seen = self.form.matrix(nothing, self.graph.n)
        else:
            self.seen = self.form.union(self.seen, rows)
        return self.form.product(rows, self.edges, self.seen)


class _SciPy:
    """Computes the whole product, and then takes away what was seen."""

    @staticmethod
    def matrix(rows: Adjacency, columns: int) -> Any:
        return csr_array((np.ones(rows.m, bool), rows.heads, rows.indptr), (rows.n, columns))

    @staticmethod
    def union(first: Any, second: Any) -> Any:
        return first + second

    @staticmethod
    def product(rows: Any, edges: Any, seen: Any) -> Adjacency:
        new = (rows @ edges) > seen
        return Adjacency(new.indptr, new.indices)


class _GraphBLAS(_SciPy):
    """Skips what was seen as it multiplies, on every core."""

    @staticmethod
    def matrix(rows: Adjacency, columns: int) -> Any:
        from graphblas import Matrix

        return Matrix.ss.import_csr(
            nrows=rows.n,
            ncols=columns,
            indptr=rows.indptr.astype(np.uint64),
            col_indices=rows.heads.astype(np.uint64),
            values=True,
            is_iso=True,
            sorted_cols=True,
            take_ownership=True,
        )

    @staticmethod
    def union(first: Any, second: Any) -> Any:
        from graphblas import binary

        return first.ewise_add(second, binary.any[bool]).new()

    @staticmethod
    def product(rows: Any, edges: Any, seen: Any) -> Adjacency:
        from graphblas import semiring

        new = rows.mxm(edges, semiring.any_pair[bool]).new(mask=~seen.S).ss.unpack("csr")
        return Adjacency(new["indptr"].view(np.int64), new["col_indices"].view(np.int64))


@cache
def _has_graphblas() -> bool:
    try:
        from graphblas import Matrix  # noqa: F401
    except ImportError:  # Absent, or its Numba does not suit this NumPy.
        return False
    return True
