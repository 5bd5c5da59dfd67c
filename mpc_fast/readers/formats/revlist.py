"""`git rev-list --parents`: a commit and its parents a line. Edges run from parent to commit."""

import re
from collections.abc import Iterator

import numpy as np

from mpc_fast.graph.arrays import Array
from mpc_fast.labels import Labels
from mpc_fast.labels.remarks import option
from mpc_fast.readers.formats.lists import Lists
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.readers.text.fields import Dialect, Fields, split
from mpc_fast.readers.text.names import integers
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Options

_ADVICE = "make the file with git rev-list --parents, or choose " + option("format", "edges")


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read a history, whose hashes may be short, and whose lines may have timestamps."""
    lists = Lists.of(source, _blocks(source))
    labels, (commits, parents, lines) = lists.labels, lists.edges_from_firsts()
    lengths = np.fromiter(map(len, labels), int, len(labels))
    is_wrong = (lengths < 4) | (lengths > 64)
    # Deleting the hexadecimal digits from batches of labels is the quick way to find any other.
    pieces = ("".join(labels[lo : lo + 9999].tolist()) for lo in range(0, len(labels), 9999))
    if any(piece.encode().translate(None, b"0123456789abcdef") for piece in pieces):
        is_wrong |= np.array([not re.fullmatch("[0-9a-f]+", label) for label in labels])
    if len(labels) and lengths[0] >= 40:
        is_wrong |= lengths != lengths[0]
    if is_wrong.any():
        raise source.error("not whole commit hashes", lists.line_of(is_wrong), _ADVICE)
    if len(labels) and lengths.min() < lengths.max():
        same_as = _same_commits(labels, lengths, lists.rows.firsts)
        is_kept = same_as == np.arange(len(labels))
        number_of = (is_kept.cumsum() - 1)[same_as]
        labels, commits, parents = labels[is_kept], number_of[commits], number_of[parents]
    source.notes.append("parent -> commit")
    if len(labels) > 1 and not len(lines) and source.is_first("no edges"):
        source.warn(
            "no commit has a parent, so there are no edges; give git rev-list the flag --parents"
        )
    is_chosen = options.format is not None or source.suffix == ".revlist"
    if len(lines) and (lists.rows.lengths == 2).all() and not is_chosen:
        advice = option("format", "edges") + " reads tail, head"
        source.warn("each row was read as a commit and its parent", advice=advice)
    return [GraphFile.of(Labels(labels), EdgeRows(parents, commits, lines))]


def _blocks(source: Source) -> Iterator[Fields]:
    """Yield the fields without timestamps, and without the marks of --boundary and the like."""
    sample = [line.split() for line in source.head.split("\n", 200)[:200] if line.strip()]
    is_timestamp = re.compile(r"\d{9,10}").fullmatch
    has_letters = any(not cell.isdecimal() for cells in sample for cell in cells)
    timestamp_columns = [
        column
        for column in (0, 1, -1)
        if has_letters and all(cells[1:] and is_timestamp(cells[column]) for cells in sample)
    ]
    for fields in split(source, Dialect(comments="#")):
        if timestamp_columns:
            stamps = fields.first + (
                fields.count - 1 if timestamp_columns[0] < 0 else timestamp_columns[0]
            )
            is_kept = np.ones(len(fields.starts), bool)
            is_kept[stamps] = integers(fields, fields.starts[stamps], fields.ends[stamps]) < 0
            fields.keep_fields(is_kept)
        is_marked = np.isin(fields.data[fields.starts[fields.first]], list(b"-<>+="))
        fields.starts[fields.first] += is_marked & (fields.letters(fields.first) == 0)
        yield fields


def _same_commits(labels: Array, lengths: Array, commits: Array) -> Array:
    """Map each label to the label of the same commit that starts a row, or else to itself.

    A commit may be written at two lengths, as with --abbrev-commit or the format `%H %p`.
    """
    same_as = np.arange(len(labels))
    is_commit = np.bincount(commits, minlength=len(labels)) > 0
    others, commits = np.flatnonzero(~is_commit), np.flatnonzero(is_commit)
    for length in np.unique(lengths).tolist():
        for is_other_chosen, is_commit_chosen in (
            (lengths[others] > length, lengths[commits] == length),
            (lengths[others] == length, lengths[commits] > length),
        ):
            prefixes = Labels(labels[commits[is_commit_chosen]].astype(object).astype(f"U{length}"))
            found = prefixes.find(
                labels[others[is_other_chosen]].astype(object).astype(f"U{length}")
            )
            same_as[others[is_other_chosen][found >= 0]] = commits[is_commit_chosen][
                found[found >= 0]
            ]
    return same_as
