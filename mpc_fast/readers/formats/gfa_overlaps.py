"""How many bases the linked segments of a GFA file share. Only the writers need to know."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

from mpc_fast.readers.formats.gfa_paths import opposite_strand
from mpc_ref.errors import FormatError

Link: TypeAlias = tuple[str, str]  # Two oriented segments, such as ("1+", "2-").

_ORIENTED_SEGMENT = rb"[ \t]+(\S+)[ \t]+([+-])"
_LINK_WITH_OVERLAP = re.compile(
    rb"^L" + 2 * _ORIENTED_SEGMENT + rb"(?![ \t]+0M\s)(?:[ \t]+([\d*]\S*))?", re.MULTILINE
)
_PATH_WITH_OVERLAPS = re.compile(rb"^P[ \t]+\S+[ \t]+(\S+)[ \t]+(?!\*\s)([\d*.]\S*)", re.MULTILINE)


def read_overlaps(place: str, blocks: list[bytes]) -> dict[Link, int | None]:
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
