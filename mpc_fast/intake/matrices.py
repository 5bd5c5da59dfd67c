"""Graphs that are arrays already: SciPy and GraphBLAS matrices, and NumPy edge arrays."""

import sys
from typing import Any

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import CHUNK, Array, index_type
from mpc_fast.labels import Labels
from mpc_fast.labels.integers import IntegerIndex, occurring
from mpc_fast.labels.numbered import Numbered
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.inputs import warn

# A short array of edges is numbered through a table with an entry for each integer. That table may
# have a fixed number of entries, and some more for each tail and head.
TABLE_ENTRIES, TABLE_ENTRIES_PER_END = 1000, 4


def is_scipy(graph: object) -> bool:
    """Recognise a sparse array or matrix, without importing SciPy."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(graph)


def is_graphblas(graph: object) -> bool:
    """Recognise a GraphBLAS matrix, or its transpose, without importing GraphBLAS."""
    return type(graph).__module__.startswith("graphblas.") and hasattr(graph, "nrows")


def from_scipy(matrix: Any) -> Numbered:
    """Take each stored entry as an edge. Sorted rows are shared, not copied."""
    n = _vertex_count(matrix.shape)
    if matrix.format == "coo":
        _check_range(n, matrix.row, matrix.col)
        graph = Adjacency.from_edges(n, matrix.row, matrix.col)
    else:
        if matrix.format == "csc":
            _check_range(n, matrix.indices)
        matrix = without_padding(matrix)
        graph = _from_rows(matrix.indptr, matrix.indices)
    if np.count_nonzero(entries := matrix.data[: matrix.nnz]) < len(entries):
        warn(
            "the matrix has stored zeros, and each counts as an edge; "
            "call eliminate_zeros() on it first if they are not"
        )
    return Numbered(Labels(n), graph)


def from_graphblas(matrix: Any) -> Numbered:
    """Take the structure of a GraphBLAS matrix."""
    n = _vertex_count(matrix.shape)
    indptr, heads, _ = matrix.to_csr()
    return Numbered(Labels(n), _from_rows(indptr.view(np.int64), heads.view(np.int64)))


def edge_array(graph: Any) -> Array:
    """Return the input as an (m, 2) array of edges, or raise an error if it is not one."""
    edges = np.asarray(graph)
    if edges.shape == (0,):
        return edges.reshape(0, 2)
    if edges.ndim != 2 or edges.shape[1] != 2 or edges.dtype == bool:
        raise PathCoverError(
            f"an array of edges has shape (m, 2) and holds vertices, but this one has shape "
            f"{edges.shape} and holds {edges.dtype}; pass a dense adjacency matrix as "
            f"scipy.sparse.csr_array(matrix)"
        )
    if edges.dtype.kind in "fO" and (is_nan := edges != edges).any():
        raise PathCoverError(f"edge {is_nan.any(axis=1).argmax()} holds NaN; drop that row")
    return edges


def from_integers(edges: Array) -> Numbered:
    """Number the integers that occur in an (m, 2) array, ascending."""
    if 0 < len(edges) <= CHUNK:
        ends = edges.astype(np.int64, copy=False).ravel()
        if _greatest_unsigned(ends) < TABLE_ENTRIES + TABLE_ENTRIES_PER_END * len(ends):
            return _from_small_integers(ends)
    tails, heads = edges.T
    values = occurring([tails, heads])
    n = len(values)
    if n and (values[0], values[-1]) == (0, n - 1):
        return Numbered(Labels(n), Adjacency.from_edges(n, tails, heads))
    index = IntegerIndex(values)
    return Numbered(Labels(values), Adjacency.from_edges(n, index.find(tails), index.find(heads)))


def _from_small_integers(ends: Array) -> Numbered:
    """Number each edge's tail and head through a table that has an entry for every integer."""
    table = np.bincount(ends)
    n = int(np.count_nonzero(table))
    if n == len(table):
        return Numbered(Labels(n), Adjacency.from_edges(n, ends[::2], ends[1::2]))
    values = table.nonzero()[0]
    table[values] = np.arange(n)
    ends = table.take(ends)
    return Numbered(Labels(values), Adjacency.from_edges(n, ends[::2], ends[1::2]))


def _greatest_unsigned(values: Array) -> int:
    """Return the greatest of some integers, where a negative one counts as huge."""
    unsigned = values.view(f"u{values.itemsize}")
    return int(unsigned[unsigned.argmax()])


def _from_rows(indptr: Array, heads: Array) -> Adjacency:
    """Build a graph from the arrays of a CSR matrix. Check the indices, and sort unsorted rows."""
    n, heads = len(indptr) - 1, heads[: indptr[-1]]
    dtype = np.promote_types(heads.dtype, index_type(max(n, len(heads))))
    rows = Adjacency(indptr.astype(dtype, copy=False), np.ascontiguousarray(heads, dtype))
    is_sorted = rows.has_sorted_rows()
    if is_sorted and len(heads) > CHUNK:  # Only a row's first and last entries need checking.
        _check_range(n, *rows.row_ends[1:])
    else:
        _check_range(n, rows.heads)
    return rows if is_sorted else rows.renumbered(None)


def _vertex_count(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise PathCoverError(f"an adjacency matrix is square, but this one has shape {shape}")
    return int(shape[0])


def _check_range(n: int, *indices: Array) -> None:
    """Raise an error if an index is outside 0 to n - 1.

    SciPy does not check a matrix built from its parts, and would read out of bounds.
    """
    for part in indices:
        if len(part) and _greatest_unsigned(part) >= n:
            raise PathCoverError(f"the matrix is damaged: it has an index outside 0 to {n - 1}")


def without_padding(matrix: Any) -> Any:
    """Return a matrix as CSR, without the zeros that pad the blocks of a BSR matrix."""
    rows = matrix.tocsr()
    if matrix.format == "bsr" and matrix.blocksize != (1, 1):
        rows.eliminate_zeros()
    return rows
