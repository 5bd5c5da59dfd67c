"""GAF: alignments of reads to a GFA graph. The path of each alignment is a subpath."""

import re

from mpc_fast.readers.formats.gfa import steps_of
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Row

# The read's name, length, start and end, the strand, the path, and three more numbers.
_ALIGNMENT = r"[^\t\n]+(?:\t(?:\d+|\*)){3}\t[-+*]\t([^\t\n]+)(?:\t(?:\d+|\*)){3}(?![^\t\n ])"
_HEADER = r"@[A-Za-z]{2}\t|#"


def is_gaf(source: Source) -> bool:
    """Tell from its suffix or its first alignment whether a file is GAF."""
    first_alignment = rf"(?:(?:{_HEADER}).*\n|\s)*+{_ALIGNMENT}"
    return source.suffix == ".gaf" or bool(re.match(first_alignment, source.head))


def read_alignment_paths(source: Source) -> list[Row]:
    """Return each distinct path as oriented segments, with the first line that has it."""
    alignment, first_line_of, unaligned = re.compile(_ALIGNMENT), dict[str, int](), 0
    for block in source.blocks():
        for line, text in enumerate(block.data.decode().split("\n"), block.line):
            if not (found := alignment.match(text)):
                if text.strip() and not re.match(_HEADER, text):
                    reason = "not a GAF alignment, which has 12 columns with tabs between them"
                    raise source.error(f"{reason}; is the file cut short?", line)
            elif found[1] == "*":
                unaligned += 1
            else:
                first_line_of.setdefault(found[1], line)
    for path, line in first_line_of.items():
        if not re.fullmatch(r"(?:[<>][^<>\s]++)++", path):
            raise source.error(
                f"the path {path[:40]!r} does not list segments, as >s1<s2 does; "
                f"write vertex coordinates, as minigraph --vc does",
                line,
            )
    if unaligned:
        source.warn(f"reads that are not aligned give no subpath ({unaligned:,} of them)")
    elif not first_line_of:
        source.warn("it holds no alignment")
    return [(line, steps_of(path)) for path, line in first_line_of.items()]
