"""The steps that every table in a file goes through, whatever its format."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np

from mpc_fast.labels import Labels
from mpc_fast.labels.remarks import Remarks
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.tables.columns import Columns
from mpc_fast.tables.edges import Edges, edges_of_columns
from mpc_fast.tables.plausibility import check_cells
from mpc_fast.tables.roles import find_roles
from mpc_fast.tables.types import Options, Roles
from mpc_fast.tables.unread import ListedEdges
from mpc_ref.errors import FormatError, LimitError, PathCoverError

# Only this many labels are checked for typing errors. Larger tables are written by programs.
PROOFREAD_LABELS = 10_000
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")
_LIST_SYNTAX = re.compile(r"[,;]|&&|\|\||(?<=\d)-?[FS][FS]\b")


def read_columns(remarks: Remarks, table: Columns, options: Options) -> GraphFile:
    """Read a table that has titled columns but no lines, as in JSON or Parquet."""
    if len(table.header) < 2:
        raise remarks.error("it has fewer than two columns; give a tail and a head in each row")
    roles = find_roles(remarks, rows := table.sample(), options._replace(header=True))
    check_cells(remarks, rows, roles)
    try:
        edges = edges_of_columns(remarks, table, roles, options)
    except FormatError as error:
        raise remarks.error(f"row {error.line}: " * bool(error.line) + error.reason) from None
    except LimitError:
        raise
    except PathCoverError as error:
        raise remarks.error(str(error)) from None
    if roles.is_guess and table.header[2:]:
        remarks.warn(f"read as {remarks.notes[-1]}; --columns picks others")
    edges = edges._replace(lines=np.zeros(len(edges.tails), np.int8))
    return graph_of(edges, roles, len(table.header), table.values)


def graph_of(edges: Edges, roles: Roles, width: int, values_of: Callable[[int], Any]) -> GraphFile:
    """Return a table's graph, with its `width` columns as attributes; `values_of` reads one."""
    graph = GraphFile.of(edges.labels, EdgeRows(edges.tails, edges.heads, edges.lines))
    graph.vertex_attributes, graph.edge_attributes = edges.attributes(roles, width, values_of)
    return graph


def proofread_labels(remarks: Remarks, labels: Labels, *, are_lists_split: bool = False) -> None:
    """Warn of a label that is a list of other labels, or that differs from one only invisibly."""
    first_like: dict[str, str] = {}
    known = dict.fromkeys(labels.all()[:PROOFREAD_LABELS].tolist())
    text = "".join(known)
    if text.isascii() and text == text.lower() and not re.search(r"[\s.,;&|]", text):
        return  # There is nothing in which two such labels could look alike.
    for label in known:
        if _ROUNDED.fullmatch(label):
            reason = f"{label!r} looks like an id that a spreadsheet has rounded"
            remarks.warn(f"{reason}; format its column as text, and export it again")
            return
        plain = " ".join(unicodedata.normalize("NFKC", label).replace("\u200b", "").split())
        twin = first_like.setdefault(plain.casefold().rstrip(".") if plain[3:] else plain, label)
        if twin != label:
            remarks.warn(f"{twin!a} and {label!a} look alike, but were read as two vertices")
            return
        parts = [] if are_lists_split else _LIST_SYNTAX.split(label)
        if parts[1:] and any(part.strip() in known for part in parts):
            remarks.warn(
                f"{label!r} was read as one vertex; if it is a list or a link of a plan, title "
                f"its column predecessors or successors"
            )
            return


def numbered_edges(graph: GraphFile) -> ListedEdges:
    """Return a graph in the form that the check for unread data takes."""
    labels, adjacency, _ = graph.numbered
    tails, heads = graph.rows[:2] if graph.rows else (adjacency.tails(), adjacency.heads)
    return ListedEdges(labels, tails, heads)
