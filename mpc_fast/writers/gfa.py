"""Write paths through a GFA file: as P or W lines in a copy of it, or spelled out as FASTA."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import TypeAlias

import numpy as np

from mpc_fast.readers.formats.gfa_paths import opposite_strand
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.text.source import Source
from mpc_fast.results import Paths
from mpc_fast.writers.gfa_names import SampleName, cover_names, sample_names
from mpc_fast.writers.path_set import PathSet
from mpc_ref.errors import Advice, FormatError
from mpc_ref.validation.faults import counted

LINE_LENGTH = 80
_COMPLEMENT = bytes.maketrans(b"ACGTURYKMBVDHacgturykmbvdh", b"TGCAAYRMKVBHDtgcaayrmkvbhd")
# W lines came with GFA 1.1, so a header that says 1.0 is changed when they are added.
_VERSION_1_0 = re.compile(rb"^(H(?:\t.*)?[ \t]VN:Z:)1(?:\.0)?(?=\s)", re.MULTILINE)
_SEGMENT = re.compile(rb"^S[ \t]+(\S+)[ \t]+([A-Za-z=.]+)(?=\s)", re.MULTILINE)
Link: TypeAlias = tuple[str, str]  # Two oriented segments, such as ("1+", "2-").

_ORIENTED_SEGMENT = rb"[ \t]+(\S+)[ \t]+([+-])"
_LINK_WITH_OVERLAP = re.compile(
    rb"^L" + 2 * _ORIENTED_SEGMENT + rb"(?![ \t]+0M\s)(?:[ \t]+([\d*]\S*))?", re.MULTILINE
)
_PATH_WITH_OVERLAPS = re.compile(rb"^P[ \t]+\S+[ \t]+(\S+)[ \t]+(?!\*\s)([\d*.]\S*)", re.MULTILINE)


def gfa_with_paths(
    source: Source, graph: GraphFile, found: PathSet, sample: str | None
) -> Iterator[str | bytes]:
    """Return the file, then a P line for each path, or with `sample` a W line.

    `source` is the GFA file, which has been read with `keep=True`. A path's count becomes the tag
    ct, since GFA leaves the tags in lower case to its users.
    """
    blocks, paths = source.kept or [], found.labelled()
    if sample is None:
        lines = _p_lines(source, paths)
    else:
        lines = _w_lines(source, graph, paths, sample)
        blocks = [_VERSION_1_0.sub(rb"\g<1>1.1", block) for block in blocks]
    tagged = zip(lines, _count_texts(found, "\tct:i:"), strict=True)
    return chain(blocks, (f"{line}{tag}\n" for line, tag in tagged))


def fasta_records(
    source: Source, graph: GraphFile, found: PathSet, sample: str | None
) -> Iterator[str | bytes]:
    """Return one record for each path. Every check is made before the first one is written."""
    paths = found.labelled()
    if sample is None:
        names = cover_names([], len(paths))
    else:
        names = list(map("#".join, _sample_names(source, graph, paths, sample)))
    titles = [name + text for name, text in zip(names, _count_texts(found, " count="), strict=True)]
    sequences = _oriented_sequences(source, paths)
    return _records(titles, paths, sequences, _overlaps_used(source, paths, sequences))


def _count_texts(found: PathSet, prefix: str) -> list[str]:
    if found.counts is None:
        return [""] * found.paths.size
    return [f"{prefix}{count}" for count in found.counts.tolist()]


def _sample_names(source: Source, graph: GraphFile, paths: Paths, sample: str) -> list[SampleName]:
    first_steps = paths.vertices[paths.offsets[:-1]].tolist()
    return sample_names(source.kept or [], graph, first_steps, sample)


def _check_segment_names(source: Source, paths: Paths, separator: str, record: str) -> None:
    """Refuse a segment whose name holds what separates the steps in this kind of record."""
    search = re.compile(separator).search
    if found := next(filter(None, map(search, paths.vertices.tolist())), None):
        raise source.error(
            f'segment {found.string[:-1]} has "{found[0]}" in its name, which a {record} line '
            f"cannot hold; rename it"
        )


def _p_lines(source: Source, paths: Paths) -> Iterator[str]:
    _check_segment_names(source, paths, "[+-][,;]", "P")
    named = zip(cover_names(source.kept or [], len(paths)), paths, strict=True)
    return (f"P\t{name}\t{','.join(path)}\t*" for name, path in named)


def _w_lines(source: Source, graph: GraphFile, paths: Paths, sample: str) -> Iterator[str]:
    _check_segment_names(source, paths, "[<>]", "W")
    if overlaps := _read_overlaps(source.name, source.kept or []):
        for tail, head in chain.from_iterable(map(pairwise, paths)):
            if overlaps.get((tail, head)):
                raise source.error(
                    f"{tail} and {head} overlap, which the segments of a W line may not",
                    advice=Advice(command="leave out --sample to write P lines"),
                )
    named = zip(_sample_names(source, graph, paths, sample), paths, strict=True)
    return ("\t".join(["W", *name, *_span(graph, path), _walk_text(path)]) for name, path in named)


def _span(graph: GraphFile, path: list[str]) -> tuple[str, str]:
    """Return a W line's start and end, which are unknown if a segment's length is."""
    if (length_of := (graph.vertex_attributes or {}).get("length")) is not None:
        lengths = np.asarray(length_of)[graph.numbered.labels.find(path)].tolist()
        if None not in lengths:
            return "0", str(sum(lengths))
    return "*", "*"


def _walk_text(path: list[str]) -> str:
    return "".join("><"[step[-1] == "-"] + step[:-1] for step in path)


def _oriented_sequences(source: Source, paths: Paths) -> dict[str, bytes]:
    """Map each oriented segment on the paths, such as "12-", to its sequence."""
    forward = {
        name.decode(): bases
        for block in source.kept or ()
        for name, bases in _SEGMENT.findall(block)
    }
    sequences = {}
    for step in dict.fromkeys(paths.vertices.tolist()):
        segment, strand = step[:-1], step[-1]
        if (bases := forward.get(segment)) is None:
            raise source.error(
                f"segment {segment} has no sequence; add it, or choose another output format"
            )
        sequences[step] = bases if strand == "+" else bases.translate(_COMPLEMENT)[::-1]
    return sequences


def _overlaps_used(source: Source, paths: Paths, sequences: dict[str, bytes]) -> dict[Link, int]:
    """Map the links on the paths to their overlaps, and warn of those that are unknown."""
    overlaps = _read_overlaps(source.name, source.kept or [])
    if not overlaps:
        return {}
    used = {link: overlaps[link] for path in paths for link in pairwise(path) if link in overlaps}
    if unknown := [link for link, length in used.items() if length is None]:
        source.warn(
            f"the overlap is unknown (*) for {counted(len(unknown), 'link')} on the paths, such as "
            f"{' -> '.join(unknown[0])}; the segments were joined with no overlap, so bases may be "
            f"repeated in the FASTA"
        )
    known = {link: length for link, length in used.items() if length}
    for (tail, head), length in known.items():
        if length > len(sequences[head]):
            raise source.error(
                f"the overlap of {tail} and {head} is longer than segment {head[:-1]}; correct it"
            )
    return known


def _records(
    titles: list[str], paths: Paths, sequences: dict[str, bytes], overlaps: dict[Link, int]
) -> Iterator[bytes]:
    for title, path in zip(titles, paths, strict=True):
        pieces = list(map(sequences.__getitem__, path))
        for position, link in enumerate(pairwise(path), 1) if overlaps else ():
            pieces[position] = pieces[position][overlaps.get(link, 0) :]
        bases = b"".join(pieces)
        lines = (bases[start : start + LINE_LENGTH] for start in range(0, len(bases), LINE_LENGTH))
        yield b">%s\n%s\n" % (title.encode(), b"\n".join(lines))


def _read_overlaps(place: str, blocks: list[bytes]) -> dict[Link, int | None]:
    """Map each link, and its reverse complement, to the overlap's length in its head.

    Links with the overlap `0M` are left out. Where a link gives `*` or nothing, the overlap comes
    from the first P line that has one for it, and is otherwise None, for unknown.
    """
    overlaps: dict[Link, int | None] = {}
    for block in blocks:
        for match in _LINK_WITH_OVERLAP.finditer(block):
            tail, tail_strand, head, head_strand, cigar = map(bytes.decode, match.groups(b"*"))
            link = (tail + tail_strand, head + head_strand)
            if cigar != "*":
                overlaps |= _both_directions(place, link, cigar)
            else:
                overlaps.setdefault(link, None)
                overlaps.setdefault(_reverse_complement(link), None)
    if None in overlaps.values():
        for link, cigar in _overlaps_of_paths(blocks):
            if overlaps.get(link, 0) is None and cigar != "*":
                overlaps |= _both_directions(place, link, cigar)
    return overlaps


def _overlaps_of_paths(blocks: list[bytes]) -> Iterator[tuple[Link, str]]:
    for block in blocks:
        for path, overlaps in _PATH_WITH_OVERLAPS.findall(block):
            steps = re.split("(?<=[+-])[,;]", path.decode().rstrip(","))
            cigars = overlaps.decode().rstrip(",").split(",")
            # Old versions of vg put each segment's length here, which gives one entry too many.
            if len(cigars) == len(steps) - 1:
                for link, cigar in zip(pairwise(steps), cigars, strict=True):
                    if not cigar.endswith((".", "J")):  # These are the distances of jumps.
                        yield link, cigar


def _reverse_complement(link: Link) -> Link:
    return opposite_strand(link[1]), opposite_strand(link[0])


def _both_directions(place: str, link: Link, cigar: str) -> dict[Link, int]:
    if not re.fullmatch(r"(\d+[MIDNSHPX=])+", cigar):
        tail, head = (step[:-1] for step in link)
        reason = f"the overlap of {tail} and {head} is {cigar}, not a CIGAR string such as 5M"
        raise FormatError(reason, place)
    in_tail = sum(map(int, re.findall(r"(\d+)[M=XDN]", cigar)))
    in_head = sum(map(int, re.findall(r"(\d+)[M=XIS]", cigar)))
    return {_reverse_complement(link): in_tail, link: in_head}
