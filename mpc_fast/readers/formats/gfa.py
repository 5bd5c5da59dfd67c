"""GFA 1 and rGFA. A vertex is an oriented segment, such as `12+`.

A link also stands for its mirror image, the same link read on the opposite strand. So we first
build a *doubled* graph, in which node 2i is segment i forward and node 2i + 1 is it reversed.
`gfa_strands` then chooses the nodes to keep.
"""

import re
from functools import partial
from itertools import pairwise

import numpy as np

from mpc_fast.graph.arrays import Array, distinct, index_type, ranges
from mpc_fast.labels import Labels
from mpc_fast.labels.remarks import option
from mpc_fast.readers import limits
from mpc_fast.readers.formats.gfa_orientation import first_listings
from mpc_fast.readers.formats.gfa_paths import (
    SegmentIndex,
    first_step,
    opposite_strand,
    path_texts,
    steps_of,
    unbroken_parts,
)
from mpc_fast.readers.formats.gfa_strands import Guides, kept_nodes
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.readers.text.fields import Dialect, Fields, split
from mpc_fast.readers.text.names import Names, integers
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Options
from mpc_ref.errors import Advice
from mpc_ref.validation.faults import counted

# The rows of the arrays of segments and of links, which have a column for each record.
_KEY, _SEGMENT_LINE, _IS_RANK_ZERO = range(3)
_TAIL, _IS_TAIL_REVERSED, _HEAD, _IS_HEAD_REVERSED, _LINK_LINE = range(5)
_TEXT_TAG = re.compile(rb"\t *\w\w:[ZJ]:")  # Its value may hold spaces.


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read the segments and the links. Paths and walks are parsed when they are asked for."""
    names, blocks, lengths = Names(), [], []
    path_count, paths, path_starts = 0, list[str](), list[str]()
    for fields in split(source, Dialect(comments="#")):
        kinds = fields.letters(fields.first)
        _check_records(source, fields, kinds)
        blocks.append(_segments_and_links(source, fields, kinds, names))
        if options.keep_attributes:
            lengths.append(_segment_lengths(fields, kinds == ord("S")))
        parts = unbroken_parts(texts := path_texts(fields, kinds))
        path_count += len(texts)
        path_starts += map(first_step, parts)
        if options.subpaths or options.one_strand:
            paths += parts
    if not blocks:
        raise source.error("the file is empty; check the program that wrote it")
    segments, links = (np.concatenate(part, axis=1) for part in zip(*blocks, strict=True))
    if links.size and not segments.size:  # As in miniasm's string graphs.
        source.warn("it has no S lines, so only the segments that links name are counted")
        keys, lengths = distinct(links[[_TAIL, _HEAD]].ravel()), []
        segments = np.array([keys, np.zeros_like(keys), np.zeros_like(keys)])
    limits.check_size(source.name, segments.shape[1], links.shape[1])
    if path_count:
        source.note(f"{counted(path_count, 'path')} of its own")

    index = _segment_index(source, names, segments)
    tails, heads = _link_ends(source, index, links)
    guides = Guides(
        named=index.nodes_of_steps([] if options.one_strand else list(options.named_vertices)),
        reference=2 * np.flatnonzero(segments[_IS_RANK_ZERO]),
        path_starts=index.nodes_of_steps(path_starts),
        nodes_of_paths=lambda chosen: index.nodes_of_paths([paths[i] for i in chosen.tolist()]),
    )
    nodes = kept_nodes(segments.shape[1], tails, heads, guides, one_strand=options.one_strand)
    graph = _graph_on(nodes, EdgeRows(tails, heads, links[_LINK_LINE]), names, segments[_KEY])
    graph.listed = partial(_own_paths, paths) if paths and options.subpaths else None
    if graph.strands_meet:
        source.note("strands meet, so both orientations are kept")
    if options.one_strand:
        source.note(f"one strand, {counted(len(graph.dropped_links), 'link')} dropped")
    if lengths and (length_of := np.concatenate(lengths)[nodes >> 1]).max(initial=-1) >= 0:
        is_known = length_of >= 0
        known = length_of if is_known.all() else np.where(is_known, length_of, None)
        graph.vertex_attributes = {"length": known}
    return [graph]


def _graph_on(nodes: Array, links: EdgeRows, names: Names, keys: Array) -> GraphFile:
    """Return the part of the doubled graph on these nodes. Segment i has the name of keys[i]."""

    def labels_of(nodes: Array) -> Array:
        labels = names.labels_of(keys[nodes >> 1])
        labels += np.array(["+", "-"], labels.dtype)[nodes & 1]
        return labels

    vertex_of = np.full(2 * len(keys), -1, index_type(2 * len(keys)))
    vertex_of[nodes] = np.arange(len(nodes))
    tails, heads, lines = links
    as_written, mirrored = vertex_of[[tails, heads]], vertex_of[[heads ^ 1, tails ^ 1]]
    has_written, has_mirrored = as_written.min(axis=0) >= 0, mirrored.min(axis=0) >= 0
    has_both, is_kept = has_written & has_mirrored, has_written | has_mirrored
    ends = np.c_[np.where(has_written, as_written, mirrored)[:, is_kept], mirrored[:, has_both]]
    rows = EdgeRows(ends[0], ends[1], np.r_[lines[is_kept], lines[has_both]])
    graph = GraphFile.of(Labels(labels_of(nodes)), rows)
    graph.mirror = on_own_strand
    graph.strands_meet = len(nodes) > len(keys)
    graph.repeats = 0  # A file may list a link and also its mirror image, which is no repeat.
    if len(dropped := np.flatnonzero(~is_kept)):
        dropped = dropped[first_listings(tails[dropped], heads[dropped])]
        pairs = labels_of(np.column_stack([tails[dropped], heads[dropped]]).ravel()).tolist()
        graph.dropped_links = frozenset(zip(pairs[::2], pairs[1::2], strict=True))
    return graph


# Pickled graphs refer to `on_own_strand` and `_own_paths`, so these keep their names.
def on_own_strand(graph: GraphFile, steps: list[str]) -> list[str]:
    """Return a path of oriented segments, or its mirror image if the graph has only that."""
    find = graph.numbered.labels.find_one
    if not steps or find(steps[0]) >= 0 or find(opposite_strand(str(steps[0]))) < 0:
        return steps
    return list(map(opposite_strand, reversed(steps)))


def _own_paths(walks: list[str], graph: GraphFile) -> list[list[str]]:
    """Parse P and W lines. A jump or a dropped link is no edge, so it ends a path."""
    paths = map(steps_of, unbroken_parts(walks))
    return [on_own_strand(graph, part) for path in paths for part in kept_parts(graph, path)]


def kept_parts(graph: GraphFile, steps: list[str]) -> list[list[str]]:
    """Cut a path of oriented segments at each link that `one_strand` has dropped."""
    if not (dropped := graph.dropped_links):
        return [steps]
    cuts = [
        place
        for place, (tail, head) in enumerate(pairwise(steps), 1)
        if (tail, head) in dropped or (opposite_strand(head), opposite_strand(tail)) in dropped
    ]
    return [steps[start:end] for start, end in pairwise([0, *cuts, len(steps)])]


def _check_records(source: Source, fields: Fields, kinds: Array) -> None:
    """Refuse lines that are not GFA 1, and warn of records that join segments but are not read."""
    count = fields.count
    is_segment, is_link = kinds == ord("S"), kinds == ord("L")

    def refuse(is_wrong: Array, reason: str, advice: Advice | str = "") -> None:
        if is_wrong.any():
            raise source.error(reason, fields.lines[is_wrong.argmax()], advice)

    is_letter = (kinds | 32) - ord("a") < 26  # Programs add records of their own, in either case.
    refuse(
        ~is_letter, "not a GFA record", "correct it, or choose the format with " + option("format")
    )
    # GFA 2 has E lines for edges, and gives a segment's length before its sequence.
    is_gfa2 = (kinds == ord("E")) & (count > 7)
    long_segments = np.flatnonzero(is_segment & (count > 3))
    is_gfa2[long_segments] = (
        fields.data[fields.starts[fields.first[long_segments] + 2]] - ord("0") < 10
    )
    refuse(is_gfa2, "this is GFA 2; convert it to GFA 1, as gfapy-convert does")
    refuse(is_segment & (count < 2), "a segment needs a name; is the file cut short?")
    refuse(is_link & (count < 5), "a link needs two segments with strands; is the file cut short?")

    others = np.flatnonzero(~is_segment & ~is_link & (kinds != ord("H")) & (count >= 5))
    strands = fields.letters(fields.first[others, None] + [2, 4])
    unread = others[np.isin(strands, list(b"+-")).all(axis=1)]
    if len(unread) and source.is_first("records that are not edges"):
        source.warn(
            f"this {chr(kinds[unread[0]])} line joins two segments, but only L lines are edges; "
            f"jumps (J), containments (C) and other records are left out",
            fields.lines[unread[0]],
        )


def _segments_and_links(
    source: Source, fields: Fields, kinds: Array, names: Names
) -> tuple[Array, Array]:
    """Return a block's arrays of segments and of links, with keys for the segments' names."""
    is_segment, is_link = kinds == ord("S"), kinds == ord("L")
    lines = fields.lines.astype(index_type(int(fields.lines.max(initial=0))))
    links = fields.first[is_link]
    strands = np.array([fields.letters(links + 2), fields.letters(links + 4)])
    is_reversed = strands == ord("-")
    if (is_wrong := ~(is_reversed | (strands == ord("+"))).all(axis=0)).any():
        reason = "a link's strands must be + or -; correct it"
        raise source.error(reason, lines[is_link][is_wrong.argmax()])
    keys = names.keys(fields, fields.first[is_segment] + 1)
    segments = np.array([keys, lines[is_segment], np.zeros_like(keys)])
    if len(keys) and b"SR:i:" in fields.text:
        segments[_IS_RANK_ZERO] = _integer_tags(fields, np.flatnonzero(is_segment), b"SR") == 0
    tails, heads = names.keys(fields, np.array([links + 1, links + 3]))
    return segments, np.array([tails, is_reversed[0], heads, is_reversed[1], lines[is_link]])


def _segment_lengths(fields: Fields, is_segment: Array) -> Array:
    """Return the length of each segment's sequence, or else its LN tag, or else -1."""
    rows = np.flatnonzero(is_segment)
    sequences = np.where(fields.count[rows] > 2, fields.first[rows] + 2, -1)
    lengths = (fields.ends[sequences] - fields.starts[sequences]).astype(np.int64)
    unknown = np.flatnonzero((lengths == 0) | (fields.letters(sequences) == ord("*")))
    lengths[unknown] = _integer_tags(fields, rows[unknown], b"LN")
    return lengths


def _integer_tags(fields: Fields, rows: Array, name: bytes) -> Array:
    """Return the value of a tag on each of these S lines, or -1 where it has none."""
    prefix, counts = name + b":i:", np.maximum(fields.count[rows] - 3, 0)
    tags, owners = ranges(fields.first[rows] + 3, counts), np.arange(len(rows)).repeat(counts)
    for offset, byte in enumerate(prefix):
        is_match = fields.data[fields.starts[tags] + offset] == byte
        tags, owners = tags[is_match], owners[is_match]
    # Fields are split at spaces too, so one that follows a space may be a word of a text tag.
    starts, line_starts = fields.starts[tags], fields.starts[fields.first[rows[owners]]]
    is_tag = (fields.data[starts - 1] == ord("\t")) | (b"\t" not in fields.text)
    for i in np.flatnonzero(~is_tag).tolist():
        last_tab = fields.text.rfind(b"\t", line_starts[i], starts[i])
        is_tag[i] = last_tab < 0 or not _TEXT_TAG.match(fields.text, last_tab)
    starts += len(prefix)
    starts += fields.data[starts] == ord("+")
    values = np.full(len(rows), -1)
    values[owners[is_tag]] = integers(fields, starts[is_tag], fields.ends[tags[is_tag]])
    return values


def _segment_index(source: Source, names: Names, segments: Array) -> SegmentIndex:
    """Index the segments by name, and refuse a name that two of them have."""
    keys, lines = segments[_KEY], segments[_SEGMENT_LINE]
    if len(distinct(keys)) < len(keys):
        order = keys.argsort(kind="stable")
        repeat = order[1:][np.diff(keys[order]) == 0].min()
        name = names.labels_of(keys[[repeat]])[0]
        raise source.error(f"segment {name} is defined twice; rename one", lines[repeat])
    return SegmentIndex(names, keys)


def _link_ends(source: Source, segments: SegmentIndex, links: Array) -> tuple[Array, Array]:
    """Return the tail and the head of each link, as nodes of the doubled graph."""
    tails, heads = segments.index.find(links[_TAIL]), segments.index.find(links[_HEAD])
    if (is_undefined := (tails < 0) | (heads < 0)).any():
        link = is_undefined.argmax()
        name = segments.names.labels_of(links[_TAIL if tails[link] < 0 else _HEAD][[link]])[0]
        reason = f"the link names segment {name}, which has no S line; add one, or drop the link"
        raise source.error(reason, links[_LINK_LINE][link])
    return 2 * tails + links[_IS_TAIL_REVERSED], 2 * heads + links[_IS_HEAD_REVERSED]
