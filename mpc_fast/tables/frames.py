"""Read a data frame as a graph."""

from typing import Any

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.labels.numbered import Numbered
from mpc_fast.labels.remarks import Remarks
from mpc_fast.tables.columns import Columns
from mpc_fast.tables.edges import read_table
from mpc_fast.tables.headers import roles_named
from mpc_fast.tables.links import Links, find_link_columns
from mpc_fast.tables.plausibility import TIMETABLE_ADVICE
from mpc_fast.tables.types import Options, Roles, TableGraph
from mpc_fast.tables.values import Attributes, attribute_numbers
from mpc_ref.errors import Advice, FormatError, PathCoverError
from mpc_ref.validation.inputs import warn

_ADVICE = "give it only the columns source and target, or task and depends_on"
_MATRIX_ADVICE = f"{_ADVICE}; pass a dense adjacency matrix as scipy.sparse.csr_array(matrix)"


class _FrameRemarks(Remarks):
    """A frame comes without the arguments of `read`, so advice that names one is replaced."""

    choose_columns = "pass two columns alone"

    def error(self, reason: str, line: int | None = None, advice: Advice | str = "") -> FormatError:
        if advice is TIMETABLE_ADVICE:
            advice = "minimum_fleet finds the fewest vehicles for its trips"
        return super().error(reason, line, _ADVICE if isinstance(advice, Advice) else advice)


def from_frame(frame: Any, *, honours_lags: bool = False) -> Numbered:
    """Read a frame by its column names. Two columns with other names are tail and head."""
    labels, tails, heads, *_ = _read(remarks := _FrameRemarks("the frame"), frame, honours_lags)
    if labels.n > 1 and not (len(tails) or honours_lags):
        remarks.warn(f"it has {labels.n:,} vertices but no edges; check that this is right")
    for message in remarks.warnings:
        warn(message)
    return Numbered(labels, Adjacency.from_edges(labels.n, tails, heads))


def frame_attribute_items(frame: Any, name: str, *, of_edges: bool) -> list[tuple[Any, Any]]:
    """Return a numeric column as (vertex, number) or ((tail, head), number); None for a blank.

    An edge that the frame repeats occurs once for each copy.
    """
    labels, tails, heads, *_ = graph = _read(_FrameRemarks("the frame"), frame)
    if (attributes := graph.edge_attributes if of_edges else graph.vertex_attributes) is None:
        reason = f"the frame's rows are edges, so {name!r} is no attribute of its vertices"
        raise PathCoverError(f"{reason}; give a mapping from each vertex to its number")
    keys = labels.name_pairs(tails, heads) if of_edges else labels.all().tolist()
    return attribute_numbers(attributes, name, keys, of_edges=of_edges)


def frame_links(frame: Any) -> tuple[Links | None, Attributes | None]:
    """Return a frame's links if some have lags or types, and its tasks' columns."""
    table = Columns.of_frame(frame)
    roles = roles_named(table.header)
    if not ((roles and roles.ids) or _has_link_columns(table)):  # It need not be read.
        return None, None
    graph = _read(_FrameRemarks("the frame"), frame)
    return graph.links, graph.vertex_attributes


def _has_link_columns(table: Columns) -> bool:
    roles = roles_named(table.header) or Roles(header=table.header)
    roles.header = table.header
    find_link_columns(roles, table.sample()[1:], Options())
    return bool(roles.lags or roles.link_types)


def _read(remarks: Remarks, frame: Any, honours_lags: bool = False) -> TableGraph:
    table = Columns.of_frame(frame)
    width, has_known_titles = len(table.header) - table.index_levels, roles_named(table.header)
    if width < 2 and not has_known_titles:
        raise remarks.error("it has fewer than two columns", advice=_MATRIX_ADVICE)
    is_square = table.index_levels and len(table.column(width)) == width
    if is_square and table.values(width) == table.header[:width]:
        reason = "it is an adjacency matrix, with its vertices as rows and columns"
        raise remarks.error(reason, advice=_MATRIX_ADVICE)
    roles = None if width > 2 or has_known_titles else Roles(header=table.header)
    return read_table(remarks, table, Options(honours_lags=honours_lags), roles)
