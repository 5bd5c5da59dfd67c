"""Work out from the first lines of delimited text what its delimiter and comments are."""

import re

from mpc_fast.readers.text.fields import ARROW, ARROWS, PAD, SPACES, Dialect, Fields
from mpc_fast.readers.text.quotes import OpenQuoteError
from mpc_fast.readers.text.source import Block, Source
from mpc_fast.tables.headers import roles_named
from mpc_fast.tables.types import SAMPLE_ROWS, Row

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
_COMMENT = re.compile(r"\s*([#%]([\s#%]|$)|```)")
# Quoted text, NetworkX's attribute dictionaries, bracketed text and comments hold no delimiter.
_ENCLOSED = re.compile(
    r'(?<![^\s,;|>])"(?:[^"]|"")*+"|(?<= )\{.*\}$|\([^()\n]*\)|\[[^][\n]*\]| # .*', re.MULTILINE
)


def sample(
    source: Source, format: str | None, *, has_comments: bool = True
) -> tuple[Dialect, list[Row], int]:
    """Return the dialect, the first rows, and the line where rows start."""
    lines = source.head.split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]
    declared = re.match(r'"?sep=(.)"?[,;]*$', lines[0], re.IGNORECASE)
    is_csv = format == "csv" or (format is None and source.suffix == ".csv")
    fallback = "," if is_csv else "\t" if source.suffix == ".tsv" else SPACES
    data = [line for line in lines if line.strip() and not _COMMENT.match(line)]
    marks = _comment_marks(data)
    data = [line for line in data if line.lstrip()[0] not in marks]
    delimiter = declared[1] if declared else _DELIMITER_OF.get(format) or _delimiter(data, fallback)
    dialect = Dialect(
        delimiter,
        marks,
        is_table=True,
        guards_formulas=source.suffix == ".tsv",
        has_comments=has_comments,
    )
    start = 2 if declared else 1
    block = source.first_block
    while True:
        try:
            fields = Fields(block, dialect)
            break
        except OpenQuoteError as error:  # Reading the whole file will close or report the quote.
            block = Block(1, block.data[: error.place - PAD] + b"\n")
    drop_remarks(fields)
    return dialect, [row for row in fields.rows(slice(SAMPLE_ROWS)) if row[0] >= start], start


def drop_remarks(fields: Fields) -> None:
    """In rows split at spaces, drop a trailing # comment or NetworkX's attribute dictionary."""
    if fields.dialect.delimiter == SPACES and (b"#" in fields.text or b"{" in fields.text):
        lead = fields.data.take(fields.starts)
        is_remark = (lead == ord("#")) | (lead == ord("{"))
        is_remark[fields.cells([0, 1])] &= fields.letters(fields.cells([0, 1])) == ord("#")
        is_remark &= fields.data.take(fields.starts - 1) != ord('"')
        fields.end_rows_at(is_remark.nonzero()[0])


def _comment_marks(lines: list[str]) -> str:
    """Return those of # and % that start a comment. They do unless labels or a title start so."""
    later = re.findall(r"[^\s#%][\s,;|>]+([#%])\w+\s*(?:[,;|\t]|$)", "\n".join(lines[:200]), re.M)
    in_use = {
        mark for mark in later if any(re.match(rf"\s*{mark}\w+[\s,;|-]", line) for line in lines)
    }
    if lines and re.match("#[,;]", lines[0]):  # A column of numbers may have the title "#".
        is_numbered = lines[1:] and re.match(rf"\d+{lines[0][1]}", lines[1])
        if is_numbered or roles_named(lines[0].split(lines[0][1])):
            in_use.add("#")
    return "".join(mark for mark in "#%" if mark not in in_use)


def _delimiter(lines: list[str], fallback: str) -> str:
    """Choose the delimiter that splits the most lines, and of those the first to occur in a line.

    `fallback` is the delimiter that the format or the suffix suggests.
    """
    masked = _ENCLOSED.sub("x", "\n".join(line.strip(" ") for line in lines)).split("\n")
    if fallback == SPACES:  # A weight may have a decimal comma.
        masked = [re.sub(r"^([^\s,]+ +[^\s,]+ +-?\d+),(\d+)$", r"\1.\2", line) for line in masked]
    masked = [re.sub(r"\s*([,;|])\s*", r"\1", line) if fallback == "," else line for line in masked]
    has_spaces = [bool(re.search(r"\S\s+\S", line)) for line in masked]
    scores = []
    for rank, delimiter in enumerate(list(DELIMITERS)[:-1]):
        cut = re.compile({ARROWS: ARROW, "\t": r"(?<![,;])\t"}.get(delimiter, re.escape(delimiter)))
        hits = [cut.search(line) for line in masked]
        count = sum(map(bool, hits))
        # These lines could be split at spaces, but not at this delimiter.
        missed = sum(spaced and not hit for spaced, hit in zip(has_spaces, hits, strict=True))
        if delimiter == "\t" and missed > 1 and fallback == SPACES:
            # Both tabs and spaces separate cells, unless a cell between tabs holds a space.
            count *= any(hit and re.search(r"\S +\S", hit.string) for hit in hits)
        if count and (count >= missed or fallback == delimiter):
            first = 0 if delimiter == "\t" else max(hit.start() for hit in hits if hit)
            scores.append((-count, delimiter == "|" != fallback, first, rank, delimiter))
    if not scores:
        is_table = fallback != SPACES and not (has_spaces and all(has_spaces) and fallback == ",")
        return fallback if is_table else SPACES
    best = min(scores)[-1]
    return SPACES if best == "|" and _bars_are_in_labels(masked) else best


def _bars_are_in_labels(lines: list[str]) -> bool:
    return all(len(line.split()) == 2 and "|" in line.split()[-1] for line in lines)
