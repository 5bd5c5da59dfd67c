"""GFA 1 and rGFA. A vertex is an oriented segment, such as `12+`.

A link also stands for its mirror image, the same link read on the opposite strand. So we first
build a *doubled* graph, in which node 2i is segment i forward and node 2i + 1 is it reversed.
Of two components that are mirror images, only the one with more forward strands is kept.
"""

import re
from functools import partial

import numpy as np

from mpc_fast.graph import csgraph
from mpc_fast.graph.adjacency import Adjacency
from mpc_fast.graph.arrays import Array, distinct, index_type, ranges
from mpc_fast.labels import Labels
from mpc_fast.labels.integers import IntegerIndex
from mpc_fast.labels.remarks import option
from mpc_fast.readers import limits
from mpc_fast.readers.graph_file import EdgeRows, GraphFile
from mpc_fast.readers.text.fields import Dialect, Fields, split
from mpc_fast.readers.text.names import Names, integers
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Options
from mpc_ref.errors import Advice

# The rows of the arrays of segments and of links, which have a column for each record.
_KEY, _SEGMENT_LINE = range(2)
_TAIL, _IS_TAIL_REVERSED, _HEAD, _IS_HEAD_REVERSED, _LINK_LINE = range(5)
_LENGTH_TAG = b"LN:i:"


def read(source: Source, options: Options) -> list[GraphFile]:
    """Read the segments and the links. Paths and walks are parsed when they are asked for."""
    names, blocks, walks, lengths = Names(), [], [], []
    for fields in split(source, Dialect(comments="#")):
        kinds = fields.letters(fields.first)
        _check_records(source, fields, kinds)
        blocks.append(_segments_and_links(source, fields, kinds, names))
        if options.keep_attributes:
            lengths.append(_segment_lengths(fields, kinds == ord("S")))
        if options.subpaths:
            walks += fields.texts(fields.cells([2])[kinds == ord("P"), 0])
            walks += fields.texts(fields.cells([6])[kinds == ord("W"), 0])
    if not blocks:
        raise source.error("the file is empty; check the program that wrote it")
    segments, links = (np.concatenate(part, axis=1) for part in zip(*blocks, strict=True))
    if links.size and not segments.size:  # As in miniasm's string graphs.
        source.warn("it has no S lines, so only the segments that links name are counted")
        segments, lengths = np.tile(distinct(links[[_TAIL, _HEAD]].ravel()), (2, 1)), []
    n = segments.shape[1]
    limits.check_size(source.name, n, links.shape[1])
    doubled_edges = EdgeRows(*_link_ends(source, names, segments, links), links[_LINK_LINE])
    is_kept, (tails, heads, lines) = _choose_strands(n, doubled_edges)
    nodes, number_of = np.flatnonzero(is_kept), is_kept.cumsum() - 1
    labels = names.labels_of(segments[_KEY][nodes >> 1])
    labels += np.array(["+", "-"], labels.dtype)[nodes & 1]
    graph = GraphFile.of(Labels(labels), EdgeRows(number_of[tails], number_of[heads], lines))
    graph.listed = partial(_own_paths, walks) if walks else None
    graph.mirror = on_own_strand
    graph.strands_meet = len(nodes) > n  # Some segment is kept in both orientations.
    if graph.strands_meet:
        source.note("strands meet, so both orientations are kept")
    graph.repeats = 0  # A file may list a link and also its mirror image, which is no repeat.
    if lengths and (length_of := np.concatenate(lengths)[nodes >> 1]).max(initial=-1) >= 0:
        is_known = length_of >= 0
        known = length_of if is_known.all() else np.where(is_known, length_of, None)
        graph.vertex_attributes = {"length": known}
    return [graph]


# Pickled graphs refer to `on_own_strand` and `_own_paths`, so these keep their names.
def on_own_strand(graph: GraphFile, steps: list[str]) -> list[str]:
    """Return a path of oriented segments, or its mirror image if the graph has only that."""
    find = graph.numbered.labels.find_one
    if not steps or find(steps[0]) >= 0 or find(opposite_strand(str(steps[0]))) < 0:
        return steps
    return list(map(opposite_strand, reversed(steps)))


def _own_paths(walks: list[str], graph: GraphFile) -> list[list[str]]:
    """Parse P and W lines. A semicolon marks a jump, which is no edge, so it ends a path."""
    parts = (part for walk in walks for part in re.split("(?<=[+-]);", walk))
    return [on_own_strand(graph, steps_of(part)) for part in parts if part not in ("", "*")]


def steps_of(text: str) -> list[str]:
    """Return the oriented segments of a P line's `1+,2-` or a W line's `>1<2`."""
    if text.startswith(("<", ">")):
        return [name + "+-"[way == "<"] for way, name in re.findall("([<>])([^<>]+)", text)]
    return re.split("(?<=[+-]),", text.rstrip(","))


def opposite_strand(step: str) -> str:
    """Turn `1+` into `1-`, and back."""
    return step[:-1] + {"+": "-", "-": "+"}.get(step[-1:], "?")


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

    others = np.flatnonzero(~is_segment & ~is_link & (count >= 5))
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
    segments = np.array([names.keys(fields, fields.first[is_segment] + 1), lines[is_segment]])
    tails, heads = names.keys(fields, np.array([links + 1, links + 3]))
    return segments, np.array([tails, is_reversed[0], heads, is_reversed[1], lines[is_link]])


def _segment_lengths(fields: Fields, is_segment: Array) -> Array:
    """Return the length of each segment's sequence, or else its LN tag, or else -1."""
    first, count = fields.first[is_segment], fields.count[is_segment]
    sequences = np.where(count > 2, first + 2, -1)
    lengths = (fields.ends[sequences] - fields.starts[sequences]).astype(np.int64)
    unknown = np.flatnonzero((lengths == 0) | (fields.letters(sequences) == ord("*")))
    lengths[unknown] = -1
    tag_counts = np.maximum(count[unknown] - 3, 0)
    tags, owners = ranges(first[unknown] + 3, tag_counts), unknown.repeat(tag_counts)
    for offset, byte in enumerate(_LENGTH_TAG):
        is_match = fields.data[fields.starts[tags] + offset] == byte
        tags, owners = tags[is_match], owners[is_match]
    lengths[owners] = integers(fields, fields.starts[tags] + len(_LENGTH_TAG), fields.ends[tags])
    return lengths


def _link_ends(source: Source, names: Names, segments: Array, links: Array) -> tuple[Array, Array]:
    """Return the tail and the head of each link, as nodes of the doubled graph."""
    keys, lines = segments
    if len(distinct(keys)) < len(keys):
        order = keys.argsort(kind="stable")
        repeat = order[1:][np.diff(keys[order]) == 0].min()
        name = names.labels_of(keys[[repeat]])[0]
        raise source.error(f"segment {name} is defined twice; rename one", lines[repeat])
    index = IntegerIndex(keys)
    tails, heads = index.find(links[_TAIL]), index.find(links[_HEAD])
    if (is_undefined := (tails < 0) | (heads < 0)).any():
        link = is_undefined.argmax()
        name = names.labels_of(links[_TAIL if tails[link] < 0 else _HEAD][[link]])[0]
        reason = f"the link names segment {name}, which has no S line; add one, or drop the link"
        raise source.error(reason, links[_LINK_LINE][link])
    return 2 * tails + links[_IS_TAIL_REVERSED], 2 * heads + links[_IS_HEAD_REVERSED]


def _choose_strands(n: int, links: EdgeRows) -> tuple[Array, EdgeRows]:
    """Mark the nodes of the doubled graph that become vertices, and return their edges."""
    tails, heads, lines = links
    if not ((tails ^ heads) & 1).any():  # No link changes strand, so the forward strands suffice.
        tails, heads = np.where(tails & 1, [heads ^ 1, tails ^ 1], [tails, heads])
        return np.tile([True, False], n), EdgeRows(tails, heads, lines)
    tails, heads, lines = np.r_[tails, heads ^ 1], np.r_[heads, tails ^ 1], np.r_[lines, lines]
    is_kept = _one_of_each_mirror_pair(Adjacency.from_edges(2 * n, tails, heads))
    return is_kept, EdgeRows(*(column[is_kept[tails]] for column in (tails, heads, lines)))


def _one_of_each_mirror_pair(doubled: Adjacency) -> Array:
    """Mark the nodes of the components with more forward strands than their mirror images.

    In a tie, we keep the component that has its first segment forward.
    """
    count, component_of = csgraph.connected_components(doubled.matrix(), connection="weak")
    nodes = np.arange(doubled.n)
    first_node_of = np.empty(count, np.int64)
    first_node_of[component_of[::-1]] = nodes[::-1]
    preference = np.bincount(component_of[::2], minlength=count) * doubled.n - first_node_of
    mirror_of = component_of[nodes ^ 1]
    return preference[component_of] >= preference[mirror_of]
