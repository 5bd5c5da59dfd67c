"""Read a data frame as a graph."""

from typing import Any

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.labels.numbered import Numbered
from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables.columns import Columns
from mpc_fast.tables.edges import Edges, edges_of_columns
from mpc_fast.tables.headers import roles_named
from mpc_fast.tables.plausibility import check_cells
from mpc_fast.tables.roles import find_roles
from mpc_fast.tables.types import Options, Roles
from mpc_fast.tables.values import exact_numbers, find_attribute, missing_attribute
from mpc_ref.errors import FormatError, PathCoverError
from mpc_ref.validation.inputs import warn

_ADVICE = (
    "give it only the columns source and target, or task and depends_on; "
    "pass a dense adjacency matrix as scipy.sparse.csr_array(matrix)"
)


def from_frame(frame: Any) -> Numbered:
    """Read a frame by its column names. Two columns with other names are tail and head."""
    remarks = Remarks("the frame")
    _, edges = _read(remarks, Columns.of_frame(frame))
    for message in remarks.warnings:
        warn(message)
    return Numbered(edges.labels, Adjacency.from_edges(edges.labels.n, edges.tails, edges.heads))


def frame_attribute_items(frame: Any, name: str, *, of_edges: bool) -> list[tuple[Any, Any]]:
    """Return a numeric column as (vertex, number) or ((tail, head), number); None for a blank.

    An edge that the frame repeats occurs once for each copy.
    """
    table = Columns.of_frame(frame)
    roles, edges = _read(Remarks("the frame"), table)
    attributes = edges.attributes(roles, len(table.header), table.values)[of_edges]
    if not of_edges and attributes is None:
        reason = f"the frame's rows are edges, so {name!r} is no attribute of its vertices"
        raise PathCoverError(f"{reason}; give a mapping from each vertex to its number")
    if (values := find_attribute(attributes, name)) is None:
        raise PathCoverError(missing_attribute(attributes, name, "edge" if of_edges else "vertex"))
    labels = edges.labels
    keys = labels.name_pairs(edges.tails, edges.heads) if of_edges else labels.all().tolist()
    return list(zip(keys, exact_numbers(values, name, keys.__getitem__), strict=True))


def _read(remarks: Remarks, table: Columns) -> tuple[Roles, Edges]:
    """Read a frame as a table in a file is read, but give advice that fits a frame."""
    options, width = Options(header=True), len(table.header) - table.index_levels
    has_known_titles = roles_named(table.header) is not None
    try:
        if width < 2 and not has_known_titles:
            raise remarks.error("it has fewer than two columns")
        is_square = table.index_levels and len(table.column(width)) == width
        if is_square and table.values(width) == table.header[:width]:
            raise remarks.error("it is an adjacency matrix, with its vertices as rows and columns")
        roles = Roles(header=table.header)
        if width > 2 or has_known_titles:
            roles = find_roles(remarks, rows := table.sample(), options)
            check_cells(remarks, rows, roles)
        edges = edges_of_columns(remarks, table, roles, options)
    except FormatError as error:
        reason, _, advice = error.reason.rpartition("; ")
        if not reason or "--" in advice:
            reason, advice = error.reason.partition("; ")[0], _ADVICE
        if "was not read" in reason:
            advice = "drop that column, or title it as the other dependencies are"
        elif "timetable" in reason:
            advice = "minimum_fleet finds the fewest vehicles for its trips"
        row = f", row {error.line}" if error.line else ""
        raise PathCoverError(f"the frame{row}: {reason}; {advice}") from None
    remarks.warnings[:] = [
        message.replace("choose two columns with --columns", "pass two columns alone")
        for message in remarks.warnings
    ]
    if roles.is_guess:
        remarks.warnings[:] = [f"the frame was read as {remarks.notes[-1]}; pass two columns alone"]
    if edges.labels.n > 1 and not len(edges.tails):
        remarks.warn(f"it has {edges.labels.n:,} vertices but no edges; check its columns")
    return roles, edges
