"""GAF: alignments of reads to a GFA graph. The path of each alignment is a subpath."""

import re

from mpc_fast.labels import Labels
from mpc_fast.readers.formats.gfa_paths import steps_of
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.types import Row
from mpc_ref.validation.faults import counted

# The read's name, length, start and end, the strand, the path, and three more numbers.
_ALIGNMENT = r"[^\t\n]+(?:\t(?:\d+|\*)){3}\t[-+*]\t([^\t\n]+)(?:\t(?:\d+|\*)){3}(?![^\t\n ])"
_HEADER = r"@[A-Za-z]{2}\t|#"
_SECONDARY = re.compile(r"\ttp:A:[Si] *(?:\t|$)")  # "i" is minimap2's secondary inversion.
_STABLE_INTERVAL = re.compile(r"[<>]([^<>]+:\d+-\d+)(?![^<>])")


def is_gaf(source: Source) -> bool:
    """Tell from its suffix or its first alignment whether a file is GAF."""
    first_alignment = rf"(?:(?:{_HEADER}).*\n|\s)*+{_ALIGNMENT}"
    return source.suffix == ".gaf" or bool(re.match(first_alignment, source.head))


def read_alignment_paths(source: Source, vertices: Labels) -> list[Row]:
    """Return each distinct path as oriented segments, with the first line that has it.

    A secondary alignment is another place that the same read may come from, so it is left out.
    """
    alignment, first_line_of = re.compile(_ALIGNMENT), dict[str, int]()
    unaligned = secondary = 0
    for block in source.blocks():
        for line, text in enumerate(block.data.decode().split("\n"), block.line):
            if not (found := alignment.match(text)):
                if text.strip() and not re.match(_HEADER, text):
                    reason = "not a GAF alignment, which has 12 columns with tabs between them"
                    raise source.error(f"{reason}; is the file cut short?", line)
            elif found[1] == "*":
                unaligned += 1
            elif _SECONDARY.search(text, found.end()):
                secondary += 1
            else:
                first_line_of.setdefault(found[1], line)
    for path, line in first_line_of.items():
        if not _lists_segments(path, vertices):
            raise source.error(
                f"the path {path[:40]!r} is in stable coordinates, and does not list segments as "
                f">s1<s2 does; align with minigraph --vc, which writes segments",
                line,
            )
    if unaligned:
        source.warn(f"reads that are not aligned give no subpath ({unaligned:,} of them)")
    if secondary:
        source.warn(f"left out {counted(secondary, 'secondary alignment')} (tp:A:S)")
    if not (first_line_of or unaligned or secondary):
        source.warn("it holds no alignment")
    return [(line, steps_of(path)) for path, line in first_line_of.items()]


def _lists_segments(path: str, vertices: Labels) -> bool:
    """Refuse `chr1` and `>chr1:0-4`, unless a segment is really named as that interval."""
    intervals = _STABLE_INTERVAL.findall(path) if ":" in path else []
    return bool(re.fullmatch(r"(?:[<>][^<>\s]++)++", path)) and all(
        vertices.find([f"{name}+", f"{name}-"]).max() >= 0 for name in intervals
    )
