"""Formats whose rows have any length: adjacency lists, and paths."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array, Runs, offsets_of
from mpc_fast.labels import Labels
from mpc_fast.labels.remarks import option
from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.readers.text.fields import ARROWS, Dialect, Fields, split
from mpc_fast.readers.text.names import Names
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.edges import PROOFREAD_LABELS, proofread_labels
from mpc_fast.tables.types import Options

# A first line such as `a.cmo: b.cmi`, which may be a Make rule.
_FILE_AND_FILES = r"(?:\s|#.*)*+\S+\.[A-Za-z]\w{0,3} ?:(?: +\S+\.[A-Za-z]\w{0,3})+ *\n"
_PREAMBLE = r"(?:\s|#.*)*+(graph_for_greach\s+)?(?:([0-9]{1,30})[ \t]*\n)?"
# Between two line ends, a word that is syntax rather than a name: only punctuation, half of a
# bracketed or quoted phrase, or a name with a second colon or a semicolon after it.
_SYNTAX = (
    r"\n(?=[!-/:-@\[-`{-~])(?:[!-/:-@\[-`{-~]+(?=\n)|[\[({][^\])}\n]*(?=\n)|\"[^\"\n]*(?=\n))",
    r":(?=\n)",
    r";(?=\n)",
)
_AS_GRA = option("format", "gra")
_LONE_ROWS_CHECKED = 100
# What other languages of arrows write beside a vertex. Of `<->`, the label keeps the `<`.
_OTHER_ARROW = r"<$|<[-=]|[\u2190\u2194]| --+ "
_ARROW_SYNTAX = (
    (_OTHER_ARROW, "another kind of arrow"),
    (r": | ?\[\w+ ?=.*\]$| \[.*\]$|^\|.*\|", "a vertex and the label of an edge"),
    (r",(?![^(<\[]*[])>])| & ", "a list of vertices"),
)


class Lists(NamedTuple):
    """A file's rows as runs of vertex numbers, and the line of each. A blank cell is -1."""

    labels: Array
    rows: Runs
    lines: Array

    @classmethod
    def of(cls, source: Source, blocks: Iterable[Fields]) -> "Lists":
        """Number every field of every row."""
        none: Array = np.zeros(0, np.int32)
        names, keys, counts, lines = Names(), [none], [none], [none]
        for fields in blocks:
            keys.append(names.keys(fields, fields.every()))
            counts.append(fields.count)
            lines.append(fields.lines)
        labels, numbers = names.numbered(source.name, keys)
        return cls(labels, Runs(numbers, offsets_of(np.concatenate(counts))), np.concatenate(lines))

    def line_of(self, is_wrong: Array) -> int:
        """Return the first line that holds a marked label. A mark past the labels is for blanks."""
        place = is_wrong[self.rows.values].argmax()
        return int(self.lines[self.rows.offsets.searchsorted(place, "right") - 1])

    def edges_from_firsts(self) -> EdgeRows:
        """Return an edge from each row's first vertex to each of its others."""
        degrees, heads = self.rows.lengths - 1, self.rows.values[self.rows.steps() + 1]
        return EdgeRows(self.rows.firsts.repeat(degrees), heads, self.lines.repeat(degrees))


def read_paths(source: Source, dialect: Dialect, start: int, *, is_guess: bool) -> GraphFile:
    """Read rows in which each vertex has an edge to the next."""

    def blocks() -> Iterable[Fields]:
        for fields in split(source, dialect):
            fields.keep_rows(fields.lines >= start)
            if dialect.delimiter != ARROWS:
                fields.keep_fields(fields.ends > fields.starts)
            yield fields

    labels, rows, lines = lists = Lists.of(source, blocks())
    if rows.values.min(initial=0) < 0:
        line = lists.line_of(np.arange(len(labels) + 1) == len(labels))
        raise source.error("an arrow lacks a vertex at one end; add it", line)
    checked = _LONE_ROWS_CHECKED if dialect.delimiter == ARROWS else 0
    for row in np.flatnonzero(rows.lengths == 1)[:checked]:
        if re.search(r"[\s,;|]", lone := labels[rows.values[rows.offsets[row]]]):
            warn_of_unsplit_row(source, lone, lines[row])
            break
    steps = rows.steps()
    edges = EdgeRows(rows.values[steps], rows.values[steps + 1], lines.repeat(rows.lengths - 1))
    if is_guess and labels.dtype == object:
        _check_arrow_syntax(source, lists, edges)
    proofread_labels(source, Labels(labels))
    return GraphFile.of(Labels(labels), edges)


def warn_of_unsplit_row(source: Source, cell: str, line: int) -> None:
    """Warn of a row whose only cell seems to hold another delimiter."""
    advice = option("format") + " chooses the delimiter"
    source.warn(f"{cell!r} was read as one vertex", line, advice)


def _check_arrow_syntax(source: Source, lists: Lists, edges: EdgeRows) -> None:
    """Object to an unquoted label that holds another arrow, a list, or the label of an edge.

    Such punctuation belongs to the names if some name that has it is both a tail and a head.
    """
    labels = lists.labels[:PROOFREAD_LABELS].tolist()
    known, text = set(labels), "\n".join(labels)
    for pattern, what in _ARROW_SYNTAX:
        if not re.search(pattern, text, re.MULTILINE):
            continue
        odd = [v for v, label in enumerate(labels) if re.search(pattern, label)]
        if (np.isin(odd, edges.tails) & np.isin(odd, edges.heads)).any():
            continue
        odd = [v for v in odd[:_LONE_ROWS_CHECKED] if f'"{labels[v]}"' not in source.head]
        sure = [
            v for v in odd if not known.isdisjoint(map(str.strip, re.split(pattern, labels[v])))
        ]
        for v in (sure or odd)[:1]:
            line = lists.line_of(np.arange(len(lists.labels)) == v)
            advice = "write only vertices and ->, and put quotes around such a name"
            if sure or pattern == _OTHER_ARROW:
                raise source.error(f"{labels[v][:60]!r} seems to hold {what}; {advice}", line)
            source.warn(f"{labels[v][:60]!r} was read as one vertex, not as {what}; {advice}", line)


def read_adjacency(source: Source, options: Options) -> list[GraphFile]:
    """Read lines of a vertex and its successors; a .gra file counts its vertices first."""
    preamble = re.match(_PREAMBLE, source.head)
    assert preamble is not None
    is_gra, count = preamble.groups()
    promised = int(count) if count and source.suffix != ".adjlist" else None
    end = preamble.end() if promised is not None else max(preamble.end(1), 0)
    start, cut_short = source.head.count("\n", 0, end) + 1, []
    limits.check_size(f"{source.name}:{start - 1}", promised or 0)

    def blocks() -> Iterable[Fields]:
        for block in source.blocks():
            if promised is not None:  # Numbers need no space around these.
                block = block._replace(data=re.sub(rb":(?<=\d:)(?=\d)", b" ", block.data))
            fields = Fields(block, Dialect(comments="#"))
            fields.keep_rows(fields.lines >= start)
            lasts = fields.first + fields.count - 1
            ends_with_mark = fields.data[fields.ends[lasts] - 1] == ord("#")
            if promised is not None:
                cut_short.extend(fields.lines[~ends_with_mark][: 1 if is_gra else 0])
                fields.ends[lasts] -= ends_with_mark
            _drop_punctuation(fields)
            yield fields

    lists = Lists.of(source, blocks())
    _check_for_syntax(source, lists, is_chosen=bool(options.format) or source.suffix == ".adjlist")
    is_guessed = not options.format and source.suffix not in (".gra", ".adjlist")
    if is_guessed and re.match(_FILE_AND_FILES, source.head):
        source.warn(
            "read as adjacency lists, with edges from the name before each colon, but the names "
            "look like files",
            advice=option("format", "make") + " reverses the edges, and " + _AS_GRA + " keeps them",
        )
    if promised is not None:
        _check_count(source, lists, promised, cut_short)
    return [GraphFile.of(Labels(lists.labels), lists.edges_from_firsts())]


def _drop_punctuation(fields: Fields) -> None:
    """Drop the colon after a row's first label, commas after labels, and `# comments`."""
    fields.end_rows_at(np.flatnonzero(fields.letters(np.arange(len(fields.starts))) == ord("#")))
    is_filled = fields.ends > fields.starts
    last_letters = fields.data.take(fields.ends - 1) * is_filled
    seconds = fields.cells([1]).ravel()
    fields.ends[fields.first] -= last_letters[fields.first] == ord(":")
    fields.ends[seconds[fields.letters(seconds) == ord(":")]] -= 1
    fields.ends -= last_letters == ord(",")
    is_kept = fields.ends > fields.starts
    is_kept[-1] = True
    fields.keep_fields(is_kept)


def _check_for_syntax(source: Source, lists: Lists, is_chosen: bool) -> None:
    """Refuse words such as `->` or `[a`, or only warn of them if the user chose this format."""
    if lists.labels.dtype != object:  # All the labels are integers.
        return
    words = "\n".join(["", *lists.labels.tolist(), ""])
    if found := next(filter(None, (re.search(pattern, words) for pattern in _SYNTAX)), None):
        index = words.count("\n", 0, found.end()) - 1
        line = lists.line_of(np.arange(len(lists.labels)) == index)
        reason = f"{lists.labels[index][:40]!r} looks like syntax, not like a vertex"
        if not is_chosen:
            advice = "write `vertex: successors` with spaces between, or insist with " + _AS_GRA
            if lists.labels[index].endswith("->"):
                advice += "; " + option("format", "arrows") + " splits at the arrows instead"
            raise source.error(reason, line, advice)
        source.warn(f"{reason}, but is read as one", line)


def _check_count(source: Source, lists: Lists, promised: int, cut_short: list[int]) -> None:
    """Compare the rows with the count of vertices. `cut_short` has lines that lack their #."""
    listed = int(np.count_nonzero(np.bincount(lists.rows.firsts)))
    last = lists.lines[-1] if len(lists.lines) else None
    if cut_short or listed < promised:
        found = int(lists.lines.searchsorted(cut_short[0])) if cut_short else listed
        reason = f"{promised:,} vertices are promised, but the file ends early, at {found:,}"
        raise source.error(f"{reason}; recopy it", cut_short[0] if cut_short else last)
    if len(lists.labels) > promised:
        has_no_row = np.bincount(lists.rows.firsts, minlength=len(lists.labels)) == 0
        if not has_no_row.any():
            reason = f"{promised:,} vertices are promised, but it has more; correct the count"
            raise source.error(reason)
        reason = f"{lists.labels[has_no_row.argmax()]!r} is not one of the {promised:,} vertices"
        raise source.error(f"{reason}; correct the count", lists.line_of(has_no_row))
