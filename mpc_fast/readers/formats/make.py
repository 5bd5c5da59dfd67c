"""Make's explicit rules, as `gcc -M` and `make -p` write them. Edges run prerequisite -> target.

Most lines are plain rules, `targets: prerequisites`, and are split in array operations. Every
other line goes through `make_syntax`, which rewrites it as a plain rule or refuses it.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mpc_fast.graph.arrays import Array, distinct, ranges
from mpc_fast.labels import Labels, number_labels
from mpc_fast.readers import limits
from mpc_fast.readers.formats import make_syntax
from mpc_fast.readers.formats.lists import Lists
from mpc_fast.readers.formats.make_syntax import ESCAPED_SPACE, MakeSyntaxError, RuleRewriter
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.readers.registry import MAKE_DATABASE
from mpc_fast.readers.text.fields import Fields
from mpc_fast.readers.text.source import Block, Source
from mpc_fast.tables.types import Options

_CONTINUATION = b"\x1c"  # Replaces a backslash and a line end. `Fields` takes it for a space.
_PLAIN, _NEWLINE, _COLON, _BAR, _SPECIAL = range(5)
_KIND_OF = dict.fromkeys(b"#;=$%&", _SPECIAL) | {
    ord("\n"): _NEWLINE,
    ord(":"): _COLON,
    ord("|"): _BAR,
}
_BYTE_KINDS = bytes(_KIND_OF.get(byte, _PLAIN) for byte in range(256))


class _LogicalLines(NamedTuple):
    """Text whose continued lines are joined, and the file's line number for each of its lines."""

    text: bytes
    numbers: Array


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read rules with any number of targets and prerequisites."""
    is_database = "# Make data base" in source.head and bool(re.search(MAKE_DATABASE, source.head))
    rewriter = RuleRewriter(is_database)
    target_counts: list[Array] = [np.zeros(0, int)]  # How many names of each rule are targets.

    def rules() -> Iterator[Fields]:
        for lines in _logical_lines(_database_rules(source) if is_database else source.blocks()):
            if not lines.text.endswith(b"\n"):
                reason = "the last line ends in a backslash; is the file cut short?"
                raise source.error(reason, lines.numbers[-1])
            fields = Fields(Block(0, _as_plain_rules(source, lines, rewriter)))
            fields.lines = lines.numbers[fields.lines]
            target_counts.append(_count_targets_and_drop_colons(source, fields))
            yield fields

    lists = _with_file_names(source, Lists.of(source, rules()), rewriter.suffixes)
    source.notes.append("prerequisite -> target")
    return [
        GraphFile.of(Labels(lists.labels), _edges(source, lists, np.concatenate(target_counts)))
    ]


def _database_rules(source: Source) -> Iterator[Block]:
    """Yield the section of `make -p`'s output that lists the files, with variables expanded."""
    text = source.text()
    sections = list(re.finditer(r"(?ms)^# Files$.*?^# files hash-table stats", text))
    if not sections:
        raise source.error("the output of make -p ends before its list of files; is it cut short?")
    if sections[1:]:  # Each make prints its list as it exits, so the outermost comes last.
        source.warn(f"make ran {len(sections)} times, and only the outermost one's rules are read")
    # Make also lists every file that it has only heard of, such as the makefile itself.
    rules = re.sub(r"(?m)^# Not a target:\n.*:$", "\n", sections[-1][0])
    yield Block(text.count("\n", 0, sections[-1].start()) + 1, f"{rules}\n".encode())


def _logical_lines(blocks: Iterator[Block]) -> Iterator[_LogicalLines]:
    """Join continued lines, across blocks too. Only a file that is cut short lacks its last end."""
    unfinished, first_line = b"", 0
    for block in blocks:
        first_line = first_line if unfinished else block.line
        if b"\\\\\n" in block.data:  # Only an odd number of backslashes continues a line.
            joined = re.sub(rb"(?<!\\)((?:\\\\)*+)\\\n", rb"\1" + _CONTINUATION, block.data)
        else:
            joined = block.data.replace(b"\\\n", _CONTINUATION)
        text = unfinished + joined
        end = text.rfind(b"\n") + 1
        text, unfinished = text[:end], text[end:]
        if text:
            data = np.frombuffer(text, np.uint8)
            breaks = data[(data == ord("\n")) | (data == ord(_CONTINUATION))]
            numbers = first_line + np.append(0, np.flatnonzero(breaks == ord("\n")) + 1)
            yield _LogicalLines(text, numbers)
            first_line = int(numbers[-1])
    if unfinished.replace(_CONTINUATION, b"").strip():
        yield _LogicalLines(
            unfinished, np.array([first_line + unfinished.count(_CONTINUATION) - 1])
        )


def _as_plain_rules(source: Source, lines: _LogicalLines, rewriter: RuleRewriter) -> bytes:
    """Return text in which every line is blank or a plain rule, with spaces around its colon."""
    text = b"\n" + lines.text.replace(_CONTINUATION, b" ")
    if b"#" in text:
        # In the output of `make -p`, a # within a name is not escaped.
        text = re.sub(rb"#(?<=\n#).*" if rewriter.is_database else rb"#(?<!\\#).*", b"", text)
    if b"\n\t" in text:
        if stray := rewriter.first_stray_recipe(text):
            reason = "this line starts with a tab, but is not in a rule's recipe; remove the tab"
            raise source.error(reason, lines.numbers[text.count(b"\n", 0, stray) - 1])
        text = re.sub(rb"\n\t.*", b"\n", text)
    rewriter.note_last_statement(text)
    if b"\\" in text:  # A backslash that is itself escaped stays, and is refused with its name.
        text = re.sub(rb"\\ (?<!\\\\ )", ESCAPED_SPACE, text).replace(
            b"\\:", make_syntax.ESCAPED_COLON
        )
    text = text[1:]
    if len(unusual := _unusual_lines(text)):
        rows = text.split(b"\n")
        for i in unusual.tolist():
            try:
                rows[i] = rewriter.plain_rule(rows[i])
            except MakeSyntaxError as error:
                raise source.error(str(error), lines.numbers[i]) from None
        text = b"\n".join(rows)
    # Order-only prerequisites, after a bar, must be built first like any others.
    return text.replace(b":", b" : ").replace(b"|", b" ")


def _unusual_lines(text: bytes) -> Array:
    """Return the lines that are more than names, one colon and perhaps one bar after it."""
    kinds = np.frombuffer(text.translate(_BYTE_KINDS), np.uint8)
    marks = np.flatnonzero(kinds != _PLAIN)
    kinds = kinds[marks]
    previous = np.roll(kinds, 1)
    is_unusual = (kinds == _SPECIAL) | ((kinds == _COLON) & (previous != _NEWLINE))
    is_escaped = np.frombuffer(text, np.uint8)[marks - 1] == ord("\\")
    is_unusual |= (kinds == _BAR) & ((previous != _COLON) | is_escaped)
    keywords = [found.start() for found in re.finditer(make_syntax.KEYWORD_LINE, b"\n" + text)]
    positions = np.append(marks[is_unusual], np.array(keywords, int))
    return distinct(marks[kinds == _NEWLINE].searchsorted(positions))


def _count_targets_and_drop_colons(source: Source, fields: Fields) -> Array:
    is_colon = fields.letters(np.arange(len(fields.starts))) == ord(":")
    colons = np.flatnonzero(is_colon)
    counts = np.append(colons, len(is_colon))[colons.searchsorted(fields.first)] - fields.first
    if (is_wrong := (counts == 0) | (counts >= fields.count)).any():
        ((line, words),) = fields.rows(np.flatnonzero(is_wrong)[:1])
        shown = make_syntax.unescaped(" ".join(words))[:60]
        raise source.error(f"{shown!r} is not a rule; write targets: prerequisites", line)
    fields.keep_fields(~is_colon)
    return counts


def _with_file_names(source: Source, lists: Lists, suffixes: set[str]) -> Lists:
    """Turn each word into the name of the file that it means. Two words may mean one file."""
    if not len(lists.labels):
        return lists
    words = "\n" + "\n".join(lists.labels.tolist()) + "\n"
    if problem := make_syntax.first_unsupported_word(words, suffixes):
        index, reason = problem
        raise source.error(reason, lists.line_of(np.arange(len(lists.labels)) == index))
    names = make_syntax.unescaped(words)
    if "\n./" in names:
        labels, numbers = number_labels(
            re.sub(r"\n(?:\./++(?!\n))+", "\n", names).split("\n")[1:-1]
        )
        return Lists(
            labels.all(), lists.rows._replace(values=numbers[lists.rows.values]), lists.lines
        )
    if names != words:
        return lists._replace(labels=np.array(names.split("\n")[1:-1], object))
    return lists


def _edges(source: Source, lists: Lists, target_counts: Array) -> EdgeRows:
    """Return an edge from every prerequisite of a rule to every one of its targets."""
    rules, starts = lists.rows, lists.rows.offsets[:-1]
    prerequisite_counts = rules.lengths - target_counts
    edge_counts = prerequisite_counts.astype(np.int64) * target_counts
    group_edges = np.cumsum(edge_counts * ((target_counts > 1) & (prerequisite_counts > 1)))
    if (is_past := group_edges > limits.GROUP_EDGES).any():
        rule = is_past.argmax()
        place = f"{source.name}:{lists.lines[rule]}"
        raise limits.too_many_group_edges(place, int(group_edges[rule]))
    in_degrees = prerequisite_counts.repeat(target_counts)
    heads = rules.values[ranges(starts, target_counts)].repeat(in_degrees)
    tails = rules.values[ranges((starts + target_counts).repeat(target_counts), in_degrees)]
    return EdgeRows(tails, heads, lists.lines.repeat(edge_counts))
