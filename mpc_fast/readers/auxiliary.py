"""The files that go with a graph: pairs of vertices to ask about, subpaths, and weights."""

import re
from typing import Any

from mpc_fast.labels import Labels
from mpc_fast.readers.formats.gfa import kept_parts
from mpc_fast.readers.formats.gfa_paths import steps_of
from mpc_fast.readers.formats.json_tables import find_table
from mpc_fast.readers.graph_file import GraphFile
from mpc_fast.readers.named_columns import unpacked_table
from mpc_fast.readers.registry import detect, detect_binary
from mpc_fast.readers.text.fields import split
from mpc_fast.readers.text.json_text import documents
from mpc_fast.readers.text.layout import drop_remarks, sample
from mpc_fast.readers.text.source import Source
from mpc_fast.tables.headers import ends_named
from mpc_fast.tables.types import Row
from mpc_fast.tables.weights import JSON_OBJECT, numbers_in
from mpc_ref.validation.faults import counted

# A line of GAF: a read's name, length, start and end, the strand, the path, and three more numbers.
_ALIGNMENT = r"[^\t\n]+(?:\t(?:\d+|\*)){3}\t[-+*]\t([^\t\n]+)(?:\t(?:\d+|\*)){3}(?![^\t\n ])"
_HEADER = r"@[A-Za-z]{2}\t|#"
_SECONDARY = re.compile(r"\ttp:A:[Si] *(?:\t|$)")  # "i" is minimap2's secondary inversion.
_STABLE_INTERVAL = re.compile(r"[<>]([^<>]+:\d+-\d+)(?![^<>])")


def read_pairs(source: Source) -> list[Row]:
    """Return the first two cells of each row, or those that a header calls tail and head."""
    rows, columns = _all_rows(source)[0], (0, 1)
    if rows and (named := ends_named(rows[0][1])):
        rows, columns = rows[1:], named
    for line, cells in rows:
        if len(cells) <= max(columns) or not all(cells[i] for i in columns):
            raise source.error("a row must hold two vertices; add the other", line)
    return [(line, [cells[i] for i in columns]) for line, cells in rows]


def _all_rows(source: Source) -> tuple[list[Row], str]:
    """Return the rows of text, of a workbook's first sheet or of Parquet, and the delimiter."""
    if not isinstance(table := unpacked_table(source, lambda _: True), Source):
        return table.sample(None), ""
    dialect, _, start = sample(table, None)
    rows = []
    for fields in split(table, dialect):
        drop_remarks(fields)
        rows += fields.rows(fields.lines >= start)
    return rows, dialect.delimiter


def read_subpaths(source: Source, graph: GraphFile, is_gfa: bool) -> list[Row]:
    """Return the vertices of each subpath, with its line.

    For a GFA graph, a line may be written as in a P or a W line, and the file may be GAF.
    """
    if not detect_binary(source.start) and _is_gaf(source):
        if not is_gfa:
            raise source.error("GAF names oriented segments, so the graph must be a GFA file")
        return _cut_at_dropped_links(
            source, graph, _read_alignment_paths(source, graph.numbered.labels)
        )
    rows = [(line, list(filter(None, cells))) for line, cells in _all_rows(source)[0]]
    if is_gfa:
        rows = [(line, [step for cell in cells for step in steps_of(cell)]) for line, cells in rows]
    return _cut_at_dropped_links(source, graph, rows)


def _is_gaf(source: Source) -> bool:
    """Tell from its suffix or its first alignment whether a file is GAF."""
    first_alignment = rf"(?:(?:{_HEADER}).*\n|\s)*+{_ALIGNMENT}"
    return source.suffix == ".gaf" or bool(re.match(first_alignment, source.head))


def _read_alignment_paths(source: Source, vertices: Labels) -> list[Row]:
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


def _cut_at_dropped_links(source: Source, graph: GraphFile, rows: list[Row]) -> list[Row]:
    parts = [(line, part) for line, steps in rows for part in kept_parts(graph, steps)]
    if cuts := len(parts) - len(rows):
        source.warn(f"subpaths were cut in {counted(cuts, 'place')}, where they use a dropped link")
    return parts


def read_numbers(
    source: Source, what: str, vertices: Labels, name: str | None, *, of_edges: bool = False
) -> dict[Any, tuple[int, Any]]:
    """Read a file of weights or demands, and return what `numbers_in` does."""
    rows, delimiter = _rows(source, what)
    if delimiter == JSON_OBJECT and of_edges:
        raise source.error(f"give the edges' {what}s as records with source, target and {what}")
    name = "2" if delimiter == JSON_OBJECT else name
    return numbers_in(source, rows, delimiter, what, vertices, name, of_edges=of_edges)


def _rows(source: Source, what: str) -> tuple[list[Row], str]:
    """Return the rows of any kind of table, and its delimiter, which is "" if it is not text."""
    if detect_binary(source.start) or detect(source.head, source.suffix) != "json":
        return _all_rows(source)
    (line, document), *more = documents(source) or [(1, {})]
    if not more and isinstance(document, dict):
        return [(line, [label, str(value)]) for label, value in document.items()], JSON_OBJECT
    if found := find_table([document, *(row for _, row in more)] if more else document, True):
        return [(line, cells) for _, cells in found[0].sample(None)], ""
    raise source.error(f"give one JSON object that maps each vertex to its {what}, or records")
