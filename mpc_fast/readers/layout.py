"""Work out from a table's first lines how it is laid out, and say what was assumed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

from mpc_fast.readers.graph_file import Options
from mpc_fast.readers.rows import ARROW, ARROWS, SPACES, Row, Splitter
from mpc_fast.readers.source import Source
from mpc_ref.errors import PathCoverError

SAMPLE_ROWS, TITLE_ROWS = 500, 12
DELIMITERS = {
    "\t": "tabs",
    ARROWS: "arrows",
    ";": "semicolons",
    ",": "commas",
    "|": "bars",
    SPACES: "spaces",
}
_DELIMITER_OF: dict[str | None, str] = {
    "tsv": "\t",
    "paths": "\t",
    "spaces": SPACES,
    "counted": SPACES,
    "arrows": ARROWS,
}
_TAILS = "source|src|from|tail|parent|predecessor|upstream|before|origin|node1|vertex1|caller"
_HEADS = (
    "target|tgt|dst|dest|destination|to|head|child|successor|downstream|after|node2|vertex2|callee"
)
_NEEDS = "dependson|dependency|dependencies|requires|prerequisites?|needs|blockedby|predecessors?"
_SUBJECTS = "task|job|step|package|module|target|name|id|node|course|activity"
_SUFFIX = "(node|vertex|task|job|state)?(id|name)?"
NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
# Quoted text, NetworkX's attribute dictionaries, bracketed text and remarks hold no delimiter.
_ENCLOSED = re.compile(
    r'(?<![^\s,;|>])"(?:[^"]|"")*+"|(?<= )\{.*\}$|\([^()\n]*\)|\[[^][\n]*\]| # .*', re.MULTILINE
)


@dataclass
class Layout:
    """Rows from line `start` on are data; `tail` and `head` are columns, counted from 0."""

    delimiter: str
    is_comment: Callable[[str], bool]
    start: int = 1
    tail: int = 0
    head: int = 1
    header: list[str] | None = None


def find_layout(source: Source, options: Options) -> Layout:
    """Return the layout of a table of edges."""
    layout, rows = sample(source, options.format)
    if layout.delimiter == ARROWS or options.format == "paths":
        layout.start = rows[0][0] + 1 if options.header and rows else layout.start
        return layout
    if options.columns is not None:
        _use_columns(source, layout, rows, options)
    elif options.header is False or not _use_known_header(source, layout, rows):
        _guess(source, layout, rows, options.header)
    if rows and max(layout.tail, layout.head) >= max(2, *(len(cells) for _, cells in rows)):
        raise source.error("it has fewer columns than --columns asks for; they count from 1")
    return layout


def sample(source: Source, format: str | None) -> tuple[Layout, list[Row]]:
    """Find the delimiter and the comments, and return the first rows."""
    lines = source.head.split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]
    is_comment = _comment_test(lines)
    declared = re.match(r'"?sep=(.)"?[,;]*$', lines[0], re.IGNORECASE)
    is_csv = format == "csv" or (format is None and source.suffix == ".csv")
    fallback = "," if is_csv else "\t" if source.suffix == ".tsv" else SPACES
    data = [line for line in lines if line.strip() and not is_comment(line.lstrip())]
    delimiter = declared[1] if declared else _DELIMITER_OF.get(format) or _delimiter(data, fallback)
    layout = Layout(delimiter, is_comment, start=2 if declared else 1)
    rows = Splitter(source, delimiter, is_comment).rows(source.first_block)
    return layout, [row for row in islice(rows, SAMPLE_ROWS) if row[0] >= layout.start]


def _comment_test(lines: list[str]) -> Callable[[str], bool]:
    """A line that starts with # or % is a comment, unless labels such as #12 start so too."""
    always = re.compile(r"[#%]([\s#%]|$)|```\w*\s*$").match
    data = [line for line in lines if not always(line.lstrip())]
    later = re.findall(r"[^\s#%][\s,;|>]+([#%])\w+\s*(?:[,;|\t]|$)", "\n".join(data[:200]), re.M)
    is_label = {
        mark for mark in later if any(re.match(rf"\s*{mark}\w+[\s,;|-]", line) for line in data)
    }
    marks = tuple({"#", "%"} - is_label)
    return lambda line: bool(always(line)) or line.startswith(marks)


def _delimiter(lines: list[str], fallback: str) -> str:
    """Choose the delimiter that splits the most lines, and of those the first to occur."""
    masked = _ENCLOSED.sub("x", "\n".join(line.strip(" ") for line in lines)).split("\n")
    if fallback == SPACES:  # A weight may have a decimal comma.
        masked = [re.sub(r"^([^\s,]+ +[^\s,]+ +-?\d+),(\d+)$", r"\1.\2", line) for line in masked]
    masked = [re.sub(r"\s*([,;|])\s*", r"\1", line) if fallback == "," else line for line in masked]
    spaced = [bool(re.search(r"\S\s+\S", line)) for line in masked]
    scores = []
    for rank, delimiter in enumerate(list(DELIMITERS)[:-1]):
        cut = re.compile({ARROWS: ARROW, "\t": r"(?<![,;])\t"}.get(delimiter, re.escape(delimiter)))
        hits = [cut.search(line) for line in masked]
        count = sum(map(bool, hits))
        missed = sum(is_spaced and not hit for is_spaced, hit in zip(spaced, hits, strict=True))
        if delimiter == "\t" and missed > 1 and fallback == SPACES:
            # Tabs and spaces are mixed, unless some cell holds a space.
            count *= any(hit and re.search(r"\S +\S", hit.string) for hit in hits)
        if count and (count >= missed or fallback == delimiter):
            first = 0 if delimiter == "\t" else max(hit.start() for hit in hits if hit)
            scores.append((-count, delimiter == "|" != fallback, first, rank, delimiter))
    if not scores:
        is_table = fallback != SPACES and not (spaced and all(spaced) and fallback == ",")
        return fallback if is_table else SPACES
    best = min(scores)[-1]
    return SPACES if best == "|" and _bars_are_in_labels(masked) else best


def _bars_are_in_labels(lines: list[str]) -> bool:
    return all(len(line.split()) == 2 and "|" in line.split()[-1] for line in lines)


def _word(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.casefold())


def header_columns(cells: list[str]) -> tuple[int, int] | None:
    """Return the tail and head columns, if these cells are a header that names them."""
    words = list(map(_word, cells))

    def column(names: str) -> int | None:
        matches = (
            (names.split("|").index(n), i) for i, w in enumerate(words) for n in _is(w, names)
        )
        return min(matches, default=(0, None))[1]

    tail, head = column(_TAILS), column(_HEADS)
    if tail is None or head is None:
        tail, head = column(_NEEDS), column(_SUBJECTS)
    return None if tail is None or head is None else (tail, head)


def _is(word: str, names: str) -> list[str]:
    return [name for name in names.split("|") if re.fullmatch(name + _SUFFIX, word)]


def _use_known_header(source: Source, layout: Layout, rows: list[Row]) -> bool:
    for index, (line, cells) in enumerate(rows[:TITLE_ROWS]):
        if (columns := header_columns(cells)) is None:
            continue
        others = {cell for _, row in rows if row != cells for cell in row}
        is_usual = {_word(cells[i]) for i in columns} in ({"source", "target"}, {"from", "to"})
        above = {cell for _, row in rows[:index] for cell in row if cell}
        below = {cell for _, row in rows[index + 1 :] for cell in row}
        if above & below or (not is_usual and others & {cells[i] for i in columns}):
            continue  # These words are labels.
        layout.tail, layout.head = columns
        _use_header(source, layout, rows, index)
        if any(sum(map(bool, row)) > 1 for _, row in rows[:index]):
            source.doubt("the rows above this header were skipped; --no-header reads them", line)
        return True
    return False


def _use_header(source: Source, layout: Layout, rows: list[Row], index: int) -> None:
    line, cells = rows[index]
    layout.start, layout.header = line + 1, cells
    source.notes.append(f"header on line {line}")
    data = [row for _, row in rows[index + 1 :]]
    if _has_index_column(data) and all(len(row) == len(cells) + 1 and row[-1] for row in data):
        layout.header = ["", *cells]  # R names no column for its row numbers.
        layout.tail, layout.head = layout.tail + 1, layout.head + 1


def _has_index_column(rows: list[list[str]]) -> bool:
    firsts = [row[0] for row in rows]
    counts = ([str(i) for i in range(start, start + len(rows))] for start in (0, 1))
    return len(rows) > 1 and firsts in counts and all(len(row) > 2 for row in rows)


def _use_columns(source: Source, layout: Layout, rows: list[Row], options: Options) -> None:
    wanted = _checked_columns(options.columns or ())
    for index, (_, cells) in enumerate(rows[:TITLE_ROWS] if options.header is not False else []):
        names = [cell.casefold() for cell in cells]
        is_by_name = not all(name.isdecimal() for name in wanted)
        if is_by_name and all(name.casefold() in names or name.isdecimal() for name in wanted):
            places = (int(n) - 1 if n.isdecimal() else names.index(n.casefold()) for n in wanted)
            layout.tail, layout.head = places
            _use_header(source, layout, rows, index)
            return
    if not all(name.isdecimal() for name in wanted):
        found = ", ".join(rows[0][1][:12]) if rows else "nothing"
        reason = f"no header names the columns {' and '.join(wanted)}; the first row has {found}"
        raise source.error(f"{reason}; give --columns two of those, or numbers")
    if options.header is False or not _use_known_header(source, layout, rows):
        layout.tail, layout.head = (int(name) - 1 for name in wanted)
        _guess_header(source, layout, rows, options.header)
    layout.tail, layout.head = (int(name) - 1 for name in wanted)


def _checked_columns(columns: Sequence[str | int]) -> list[str]:
    wanted = columns.split(",") if isinstance(columns, str) else [str(name) for name in columns]
    wanted = [name.strip() for name in wanted]
    if len(wanted) != 2 or wanted[0] == wanted[1] or not all(name.strip("0") for name in wanted):
        raise PathCoverError("--columns takes TAIL,HEAD: two names, or two numbers counted from 1")
    return wanted


def _guess(source: Source, layout: Layout, rows: list[Row], header: bool | None) -> None:
    """Choose the columns and the header of a table whose column names say nothing."""
    if not rows:
        return
    (line, first), data = rows[0], [cells for _, cells in rows[1:]]
    if len(data) > 2 and first[1:] == [cells[0] for cells in data]:
        raise source.error("this is an adjacency matrix; give one edge a row instead", line)
    is_unnamed = len(first) > 2 and not first[0] and all(first[1:3])
    is_worded = all(not NUMBER.fullmatch(cells[1]) for cells in data if cells[1:])
    if header is not False and (is_unnamed or (is_worded and _has_index_column(data))):
        layout.tail, layout.head, header = 1, 2, header or is_unnamed or None
        source.doubt("column 1 was taken for row numbers; --columns 1,2 reads it", line)
    elif data and all(len(cells) > 2 and re.fullmatch(r"[-<>=:~]+", cells[1]) for cells in data):
        reason = f"column 2 holds {data[0][1]!r}, not a vertex; choose --columns 1,3 or 3,1"
        raise source.error(reason, rows[1][0])
    _guess_header(source, layout, rows, header)


def _guess_header(source: Source, layout: Layout, rows: list[Row], header: bool | None) -> None:
    if header is False or not rows:
        return
    (line, first), data = rows[0], [cells for _, cells in rows[1:]]
    ends = [first[i] for i in (layout.tail, layout.head) if i < len(first) and first[i]]
    labels = {cell for cells in data for cell in cells}
    is_apart = bool(data) and not any(NUMBER.fullmatch(end) or end in labels for end in ends)
    is_over_numbers = any(
        cell and not NUMBER.fullmatch(cell) and all(NUMBER.fullmatch(row[i]) for row in data)
        for i, cell in enumerate(first[: min(map(len, data), default=0)])
    )
    if header or (is_apart and is_over_numbers):
        _use_header(source, layout, rows, 0)
        if not header:
            source.doubt(
                "words above numbers were taken for a header; --no-header reads them", line
            )
    elif is_apart and any(cells[1:] for cells in data) and _stand_out(ends, labels):
        shown = " -> ".join(ends)
        source.doubt(f"line {line} ({shown}) was read as data; if it is a header, add --header")


def _stand_out(ends: list[str], labels: set[str]) -> bool:
    """Tell whether a first row breaks a scheme of labels such as a, b, c or job1, job2, job3."""

    def scheme(label: str) -> str:
        return "a" if len(label) == 1 and label.islower() else re.sub(r"\d+", "0", label)

    schemes = set(map(scheme, labels))
    is_usual_header = ends in (["u", "v"], ["x", "y"], ["i", "j"])
    return is_usual_header or any(scheme(end) not in schemes for end in ends)
