"""Write paths through a GFA file: as P lines in a copy of it, or as the FASTA that they spell."""

import re
from collections.abc import Iterator
from itertools import count, pairwise, repeat

from mpc_fast.graph.arrays import Array
from mpc_fast.readers.formats.gfa_overlaps import Link, read_overlaps
from mpc_fast.readers.text.source import Source
from mpc_fast.results import Paths
from mpc_ref.errors import PathCoverError
from mpc_ref.validation.faults import counted

_OUR_NAME = re.compile(rb"^[PS]\s+(cover_\d+)\s", re.MULTILINE)

LINE_LENGTH = 80
_COMPLEMENT = bytes.maketrans(b"ACGTURYKMBVDHacgturykmbvdh", b"TGCAAYRMKVBHDtgcaayrmkvbhd")
_SEGMENT = re.compile(rb"^S[ \t]+(\S+)[ \t]+([A-Za-z=.]+)(?=\s)", re.MULTILINE)


def gfa_with_paths(source: Source, paths: Paths, counts: Array | None = None) -> Iterator[str]:
    """Yield the file, then a P line for each path, named cover_1 and so on unless that is taken.

    A path's count becomes the tag ct. GFA leaves the tags in lower case to its users.
    """
    gfa_blocks = source.kept or []
    taken = {name.decode() for block in gfa_blocks for name in _OUR_NAME.findall(block)}
    names = (name for number in count(1) if (name := f"cover_{number}") not in taken)
    if any(re.search(r"[+-],", step) for step in paths.vertices.tolist()):
        raise PathCoverError(
            'a segment has "+," or "-," in its name, which a P line cannot hold; rename it'
        )
    yield from map(bytes.decode, gfa_blocks)
    tags = repeat("") if counts is None else (f"\tct:i:{each}" for each in counts.tolist())
    for path, name, tag in zip(paths, names, tags, strict=False):
        yield f"P\t{name}\t{','.join(path)}\t*{tag}\n"


def fasta_records(source: Source, paths: Paths, counts: Array | None = None) -> Iterator[bytes]:
    """Return one record for each path. Every check is made before the first one is written.

    `source` is the GFA file, which has been read with `keep=True`.
    """
    sequences = _oriented_sequences(source, paths)
    return _records(paths, sequences, _overlaps_used(source, paths, sequences), counts)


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
    overlaps = read_overlaps(source.name, source.kept or [])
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
    paths: Paths, sequences: dict[str, bytes], overlaps: dict[Link, int], counts: Array | None
) -> Iterator[bytes]:
    for number, path in enumerate(paths, 1):
        pieces = list(map(sequences.__getitem__, path))
        for position, link in enumerate(pairwise(path), 1) if overlaps else ():
            pieces[position] = pieces[position][overlaps.get(link, 0) :]
        bases = b"".join(pieces)
        lines = (bases[start : start + LINE_LENGTH] for start in range(0, len(bases), LINE_LENGTH))
        note = b"" if counts is None else b" count=%d" % counts[number - 1]
        yield b">cover_%d%s\n%s\n" % (number, note, b"\n".join(lines))
