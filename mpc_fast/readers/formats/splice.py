"""Splice graphs and flow graphs. Each has # lines, a count, and then `tail head weight` rows.

A file may hold many graphs. In a splice graph the count is the number of vertices, which are
numbered from 0. Other programs put any number there and name their vertices freely, and then
the count adds no vertex.
"""

from functools import partial
from itertools import pairwise

import numpy as np

from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, distinct, offsets_of, ranges
from mpc_fast.labels import Labels
from mpc_fast.labels.integers import IntegerIndex
from mpc_fast.labels.numbered import Numbered
from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import EdgeRows, GraphFile, as_listed
from mpc_fast.readers.text.fields import Fields, NumberCells, WeightCells, split
from mpc_fast.readers.text.names import BLANK, Names
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Options


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read every graph."""
    names, comments, parts = Names(), [], [np.zeros((0, 4), np.int64)]
    weights = NumberCells()
    for fields in split(source):
        is_comment = fields.data[fields.starts[fields.first]] == ord("#")
        _check_weights(source, fields, ~is_comment)
        if options.keep_attributes:
            weights.add(fields, fields.cells([2])[~is_comment & (fields.count > 1), 0])
        comments += _whole_lines(fields, is_comment)
        cells = np.where(is_comment[:, None], -1, fields.cells([0, 1]))
        parts.append(np.column_stack([names.keys(fields, cells), fields.count, fields.lines]))
    tails, heads, counts, lines = np.concatenate(parts).T
    if not len(lines):
        return []
    is_comment = tails == BLANK
    is_title = is_comment & ~np.append(False, is_comment[:-1])
    is_count = ~is_comment & np.append(True, is_comment[:-1])
    is_edge, owners = ~is_comment & ~is_count, is_title.cumsum() - 1
    titles = [comments[i].lstrip("# \t") for i in np.flatnonzero(is_title[is_comment]).tolist()]
    if (is_wrong := is_count & ((counts > 1) | (tails < 0) | (owners < 0))).any():
        raise source.error("expected a # line and then a count", lines[is_wrong.argmax()])
    if (is_wrong := is_edge & ((counts < 2) | (counts > 4))).any():
        reason = f"{titles[owners[is_wrong.argmax()]]}: an edge must be `tail head weight`"
        raise source.error(reason, lines[is_wrong.argmax()])
    if is_comment[-1]:
        raise source.error(
            f"{titles[-1]}: the file ends before its count; copy it again", lines[-1]
        )
    rows = EdgeRows(tails[is_edge], heads[is_edge], lines[is_edge])
    limits.check_size(f"{source.name}:{lines[is_count][0]}", int(tails[is_count].max()))
    graphs = _graphs(source, names, rows, owners[is_edge], tails[is_count])
    subpaths: dict[int, list[list[str]]] = {}
    for comment, owner in zip(comments, owners[is_comment].tolist(), strict=True):
        if comment.startswith(("#S ", "#S\t")):
            subpaths.setdefault(owner, []).append(comment.split()[1:])
    first_edges = offsets_of(np.bincount(owners[is_edge], minlength=len(graphs))).tolist()

    for i, graph in enumerate(graphs):
        if options.keep_attributes:
            graph.edge_attributes = WeightCells(weights, first_edges[i], first_edges[i + 1])
        graph.name = titles[i]
        graph.listed = partial(as_listed, subpaths[i]) if i in subpaths else None
    return graphs


def _check_weights(source: Source, fields: Fields, is_data: Array) -> None:
    """Refuse a row whose third or fourth cell is a word, which might name another vertex."""
    for column in (2, 3):
        rows = np.flatnonzero(is_data & (fields.count > column))
        cells = fields.first[rows] + column
        if not (is_number := _starts_like_number(fields, cells)).all():
            (word,) = fields.texts(cells[[is_number.argmin()]])
            reason = f"an edge must be `tail head weight`, but {word[:40]!r} is not a number"
            raise source.error(reason, fields.lines[rows[is_number.argmin()]])


def _starts_like_number(fields: Fields, cells: Array) -> Array:
    """Mark the fields that start with a digit, a sign or a decimal point."""
    first_bytes = fields.data[fields.starts[cells]]
    return (first_bytes - ord("0") < 10) | (first_bytes - ord("-") < 2) | (first_bytes == ord("+"))


def _whole_lines(fields: Fields, is_chosen: Array) -> list[str]:
    """Return the text of some rows, by stretching each one's first field to the row's end."""
    firsts = fields.first[is_chosen]
    fields.ends[firsts] = fields.ends[firsts + fields.count[is_chosen] - 1]
    return fields.texts(firsts)


def _graphs(
    source: Source, names: Names, rows: EdgeRows, owners: Array, counts: Array
) -> list[GraphFile]:
    """Number and sort the edges of all the graphs at once, which is quicker than one by one.

    Edge i belongs to graph `owners[i]`, and `counts` has the count that each graph starts with.
    """
    sizes = np.bincount(owners, minlength=len(counts))
    lowest, highest = np.zeros_like(counts), np.where(sizes, -1, counts - 1)
    np.minimum.at(lowest, owners, np.minimum(rows.tails, rows.heads))
    np.maximum.at(highest, owners, np.maximum(rows.tails, rows.heads))
    # A count is the number of vertices if the edges use both 0 and the count less one, and if it
    # is not the number of edges.
    promised = counts * ((lowest == 0) & (highest == counts - 1) & (sizes != counts))
    limits.check_size(source.name, int(promised.sum()), len(owners))
    keys = np.concatenate([rows.tails, rows.heads, ranges(0 * promised, promised)])
    known = distinct(keys)
    graph_of_key = np.concatenate([owners, owners, np.arange(len(counts)).repeat(promised)])
    pairs = graph_of_key * len(known) + IntegerIndex(known).find(keys)
    vertices = distinct(pairs)
    numbers = IntegerIndex(vertices).find(pairs)
    labels = names.labels_of(known).astype(object)[vertices % max(len(known), 1)]
    bounds = vertices.searchsorted(np.arange(len(counts) + 1) * len(known))
    tails, heads = numbers[: 2 * len(owners)].reshape(2, -1)
    union = Adjacency.from_edges(len(vertices), tails, heads)
    tails, heads = tails - bounds[owners], heads - bounds[owners]
    graphs = []
    for graph, (start, stop), (first, last) in zip(
        union.split(bounds),
        pairwise(bounds.tolist()),
        pairwise(offsets_of(sizes).tolist()),
        strict=True,
    ):
        own_rows = EdgeRows(tails[first:last], heads[first:last], rows.lines[first:last])
        graphs.append(GraphFile(Numbered(Labels(labels[start:stop]), graph), own_rows))
    return graphs
