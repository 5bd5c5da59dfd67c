"""The files that go with a graph: pairs to ask about, and a cover to verify."""

import re
from types import SimpleNamespace
from typing import Any

from mpc_fast.intake.tables.terms import Row
from mpc_fast.intake.tables.words import ends_named
from mpc_fast.readers.fields import split
from mpc_fast.readers.formats import FORMATS, detect_binary
from mpc_fast.readers.json_text import Number, documents
from mpc_fast.readers.layout import drop_remarks, sample
from mpc_fast.readers.source import Source
from mpc_ref.errors import PathCoverError
from mpc_ref.results import FIELDS

COVER_FORMAT = 1


def read_pairs(source: Source) -> list[Row]:
    """Return the first two cells of each row, or those that a header calls tail and head."""
    rows, columns = all_rows(source)[0], (0, 1)
    if rows and (named := ends_named(rows[0][1])):
        rows, columns = rows[1:], named
    for line, cells in rows:
        if len(cells) <= max(columns) or not all(cells[i] for i in columns):
            raise source.error("a row must hold two vertices; add the other", line)
    return [(line, [cells[i] for i in columns]) for line, cells in rows]


def all_rows(source: Source) -> tuple[list[Row], str]:
    """Return the rows of text, of a workbook's first sheet or of Parquet, and the delimiter."""
    if kind := detect_binary(source.start):
        from mpc_fast.readers import sheets

        source.title = FORMATS[kind].title
        if kind == "parquet":
            return sheets.parquet_columns(source).sample(None), ""
        source = sheets.as_text(source, next(iter(sheets.workbook_rows(source).values()), []))
    dialect, _, start = sample(source, None)
    rows = []
    for fields in split(source, dialect):
        drop_remarks(fields)
        rows += fields.rows(fields.lines >= start)
    return rows, dialect.delimiter


def read_covers(source: Source) -> list[SimpleNamespace]:
    """Return the covers that `--to json` wrote, one for each graph."""
    covers = []
    for line, document in documents(source):
        try:
            covers.append(_cover(document))
        except PathCoverError as error:
            raise source.error(str(error), line) from None
    return covers


def _cover(document: Any) -> SimpleNamespace:
    advice = "write the cover with pathcover paths --to json"
    if not isinstance(document, dict):
        raise PathCoverError(f"a cover is a JSON object; {advice}")
    if document.get("format", str(COVER_FORMAT)) != str(COVER_FORMAT):
        raise PathCoverError(
            f"the cover has format {document['format']}, but this pathcover reads only "
            f"{COVER_FORMAT}; upgrade pathcover"
        )
    guess = "chains" if "chains" in document else "disjoint" if "witness" in document else "paths"
    kind = str(document.get("kind", guess))
    if kind not in FIELDS:
        raise PathCoverError(f"{kind!r} is no kind of cover; {advice}")
    walks, proof = FIELDS[kind]
    for name in (walks, proof):
        if not isinstance(document.get(name), list):
            raise PathCoverError(f'the cover has no list of "{name}"; {advice}')
    if not all(isinstance(walk, list) for walk in document[walks]):
        raise PathCoverError(f'each of "{walks}" must be a list of vertices; {advice}')
    width = document.get("width", Number(len(document[walks])))
    is_count = isinstance(width, Number) and re.fullmatch(r"\d{1,18}", width)
    parts = {name: document[name] for name in (walks, proof)}
    return SimpleNamespace(kind=kind, width=int(width) if is_count else width, **parts)
