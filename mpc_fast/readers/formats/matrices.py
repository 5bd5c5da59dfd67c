"""Sparse matrices in files: Matrix Market, and SciPy's .npz. Entry (i, j) is an edge i -> j."""

import re

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.intake.graphs import number
from mpc_fast.intake.matrices import without_padding
from mpc_fast.labels.remarks import option
from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.readers.text.fields import Dialect, Fields, NumberCells, WeightCells, split
from mpc_fast.readers.text.names import Names, numbers_as_text
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Options
from mpc_ref.errors import LimitError

_PREAMBLE = (
    r"(?i)\s*%%?MatrixMarket\s+matrix\s+(?P<layout>\w+)\s+(?P<field>\w+)[ \t]+(?P<symmetry>[\w-]+)"
    r".*\n(?:\s*%.*\n)*+\s*(?P<sizes>.*)"
)
_STORED_ZEROS = "stored zeros count as edges; remove them if they are not"


def read_matrix_market(source: Source, options: Options) -> list[GraphFile]:
    """Read a square matrix in coordinate form. Its vertices are named from 1."""
    if not (preamble := re.match(_PREAMBLE, source.head)):
        advice = "add one, or choose " + option("format", "edges")
        raise source.error("it has no %%MatrixMarket line", 1, advice)
    sizes_line = source.head.count("\n", 0, preamble.end()) + 1
    n, m = _sizes(source, preamble, sizes_line)
    has_values = preamble["field"].lower() not in ("pattern", "complex")
    names, weights, found_zero = Names(), NumberCells(), False
    entries: list[Array] = [np.zeros((3, 0), np.int32)]
    for fields in split(source, Dialect(comments="%")):
        fields.keep_rows(fields.lines > sizes_line)
        entries.append(np.vstack([names.keys(fields, fields.cells([0, 1])).T, fields.lines]))
        if has_values:
            values = fields.cells([2])[:, 0]
            found_zero = found_zero or _has_zero(fields, values)
            if options.keep_attributes:
                weights.add(fields, values)
    tails, heads, lines = np.concatenate(entries, axis=1)  # The key of an integer is its value.
    if (is_wrong := (np.minimum(tails, heads) < 1) | (np.maximum(tails, heads) > n)).any():
        reason = f"an entry must start with two numbers from 1 to {n:,}"
        raise source.error(reason, lines[is_wrong.argmax()])
    if len(lines) != m:
        reason = f"{m:,} entries are promised, but {len(lines):,} follow; copy the file again"
        raise source.error(reason, sizes_line)
    if found_zero:
        source.warn(_STORED_ZEROS)
    graph = GraphFile.of(numbers_as_text(1, n), EdgeRows(tails - 1, heads - 1, lines))
    if has_values and options.keep_attributes:
        graph.edge_attributes = WeightCells(weights, 0, m)
    return [graph]


def _has_zero(fields: Fields, cells: Array) -> bool:
    """Tell whether any of these fields is a zero, such as 0, -0.00 or 0.0e+00."""
    positions = fields.starts[cells]
    while len(positions := positions[np.isin(fields.data[positions], list(b"0.+-"))] + 1):
        following = fields.data[positions]
        if ((following <= ord(" ")) | (following | 32 == ord("e"))).any():
            return True
    return False


def _sizes(source: Source, preamble: re.Match[str], line: int) -> tuple[int, int]:
    """Return the numbers of vertices and of entries, if the matrix is a directed graph's."""
    if preamble["layout"].lower() != "coordinate":
        raise source.error("the matrix is dense; save it in coordinate form", 1)
    if preamble["symmetry"].lower() != "general" and preamble["sizes"].split()[2:] != ["0"]:
        reason = "the matrix is symmetric, so the graph is undirected; save it as general"
        raise source.error(reason, 1)
    if not re.fullmatch(r"([0-9]{1,30}\s+){3}", preamble["sizes"] + " "):
        raise source.error("expected the numbers of rows, columns and entries", line)
    n, columns, m = map(int, preamble["sizes"].split())
    if n != columns:
        raise source.error(f"an adjacency matrix is square, but this is {n:,} by {columns:,}", line)
    limits.check_size(f"{source.name}:{line}", n, m)
    return n, m


def read_npz(source: Source, options: Options) -> list[GraphFile]:
    """Read what `scipy.sparse.save_npz` writes; the vertices are the integers from 0."""
    from scipy import sparse

    from mpc_fast.archives import read_arrays

    arrays = read_arrays(source.binary(), source.name, "a SciPy .npz file or an .xlsx workbook")
    try:
        layout, shape = arrays["format"].astype(str).item(), tuple(arrays["shape"].tolist())
        limits.check_size(source.name, max(shape))
        data = arrays["data"]
        if layout == "coo":
            ends = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
            matrix = sparse.coo_array((data, tuple(ends)), shape=shape)
        elif layout == "dia":
            matrix = sparse.dia_array((data, arrays["offsets"]), shape=shape)
        else:
            classes = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}
            matrix = classes[layout]((data, arrays["indices"], arrays["indptr"]), shape=shape)
            matrix.check_format(full_check=True)
        matrix = without_padding(matrix)
        if not matrix.data.all():
            source.warn(_STORED_ZEROS)
        matrix.data = np.ones(matrix.nnz, bool)
        return [GraphFile(number(matrix))]
    except LimitError:
        raise
    except (LookupError, TypeError, ValueError) as error:
        reason = f"not a square sparse matrix ({error}); write it with scipy.sparse.save_npz"
        raise source.error(reason) from None
