"""The sequence that each path through a GFA file spells."""

import re
from collections.abc import Iterator
from itertools import pairwise

from mpc_fast.results import Paths
from mpc_ref.errors import FormatError

COLUMNS = 80
_COMPLEMENT = bytes.maketrans(b"ACGTURYKMBVDHacgturykmbvdh", b"TGCAAYRMKVBHDtgcaayrmkvbhd")
_SEGMENT = re.compile(rb"^S[ \t]+(\S+)[ \t]+([A-Za-z=.]+)(?=\s)", re.MULTILINE)
_OVERLAP = re.compile(
    rb"^L" + 2 * rb"[ \t]+(\S+)[ \t]+([+-])" + rb"[ \t]+(?!0M\s)(\d\S*)", re.MULTILINE
)


def fasta_records(place: str, original: list[bytes], paths: Paths) -> Iterator[bytes]:
    """Check that every segment and overlap is known, and then give one record a path."""
    forward = {name.decode(): text for block in original for name, text in _SEGMENT.findall(block)}
    spelled = {}
    for step in dict.fromkeys(paths.vertices.tolist()):
        if (text := forward.get(step[:-1])) is None:
            reason = f"segment {step[:-1]} has no sequence; add it, or choose another output"
            raise FormatError(reason, place)
        spelled[step] = text if step[-1] == "+" else text.translate(_COMPLEMENT)[::-1]
    overlaps = dict(pair for block in original for pair in _overlaps(place, block))
    for (tail, head), length in overlaps.items():
        if head in spelled and length > len(spelled[head]):
            reason = f"the overlap of {tail} and {head} is longer than {head[:-1]}; correct it"
            raise FormatError(reason, place)
    return _records(paths, spelled, overlaps)


def _overlaps(place: str, block: bytes) -> Iterator[tuple[tuple[str, str], int]]:
    """Yield each link and its mirror image, with the bases of its head that the overlap takes."""
    other = {"+": "-", "-": "+"}
    for match in _OVERLAP.finditer(block):
        tail, a, head, b, cigar = map(bytes.decode, match.groups())
        if not re.fullmatch(r"(\d+[MIDNSHPX=])+", cigar):
            reason = f"the overlap of {tail} and {head} is {cigar}, not a CIGAR string such as 5M"
            raise FormatError(reason, place)
        in_tail, in_head = (
            sum(map(int, re.findall(rf"(\d+)[M=X{own}]", cigar))) for own in ("DN", "IS")
        )
        yield (head + other[b], tail + other[a]), in_tail
        yield (tail + a, head + b), in_head


def _records(
    paths: Paths, spelled: dict[str, bytes], overlaps: dict[tuple[str, str], int]
) -> Iterator[bytes]:
    for number, path in enumerate(paths, 1):
        pieces = list(map(spelled.__getitem__, path))
        for i, step in enumerate(pairwise(path), 1) if overlaps else ():
            pieces[i] = pieces[i][overlaps.get(step, 0) :]
        text = b"".join(pieces)
        yield b">cover_%d\n" % number
        yield b"\n".join(text[lo : lo + COLUMNS] for lo in range(0, len(text), COLUMNS)) + b"\n"
