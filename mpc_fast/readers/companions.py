"""The files that go with a graph: weights, pairs to ask about, and a cover to verify."""

import re
from decimal import Decimal, InvalidOperation
from types import SimpleNamespace
from typing import Any

from mpc_fast.readers.formats import detect
from mpc_fast.readers.json_graphs import Number, documents
from mpc_fast.readers.layout import NUMBER, header_columns, sample
from mpc_fast.readers.rows import Row, Splitter
from mpc_fast.readers.source import Source
from mpc_ref.errors import PathCoverError
from mpc_ref.errors.inputs import whole_number
from mpc_ref.results import FIELDS

COVER_FORMAT = 1


def read_pairs(source: Source) -> list[Row]:
    """Return the first two cells of each row, or those that a header calls tail and head."""
    rows, columns = _rows(source), (0, 1)
    if rows and (named := header_columns(rows[0][1])):
        rows, columns = rows[1:], named
    for line, cells in rows:
        if len(cells) <= max(columns) or not all(cells[i] for i in columns):
            raise source.error("a row must hold two vertices; add the other", line)
    return [(line, [cells[i] for i in columns]) for line, cells in rows]


def read_weights(source: Source, what: str) -> dict[str, tuple[int, int]]:
    """Map each vertex to its line and its value, from a table or a JSON object."""
    if detect(source.head, source.suffix) == "json":
        found = list(documents(source))
        if len(found) != 1 or not isinstance(found[0][1], dict):
            raise source.error(f"give one JSON object that maps each vertex to its {what}")
        rows = [(found[0][0], [label, str(value)]) for label, value in found[0][1].items()]
    else:
        rows = _rows(source)
        if rows and len(rows[0][1]) > 1 and re.match(r"(?i)(?!nan$|inf$)[a-z]", rows[0][1][1]):
            source.notes.append(f"line {rows.pop(0)[0]} of {source.name} is a header")
    weights: dict[str, tuple[int, int]] = {}
    for line, cells in rows:
        label, text = [*cells, ""][:2]
        if label in weights:
            raise source.error(f"{label!r} has a {what} already; keep one", line)
        try:
            weights[label] = line, whole_number(_number(text), what, label)
        except PathCoverError as error:
            raise source.error(re.sub(r"Decimal\('(.*?)'\)", r"\1", str(error)), line) from None
    return weights


def _number(text: str) -> Decimal | str:
    """Read a number exactly. 1.000 and 1,000 are left as text, since they may be thousands."""
    if NUMBER.fullmatch(text) and not re.fullmatch(r"[1-9]\d{0,2}[.,]000", text):
        try:
            if abs((value := Decimal(text.replace(",", "."))).adjusted()) < 100:
                return value
        except InvalidOperation:
            pass
    return text


def _rows(source: Source) -> list[Row]:
    layout, _ = sample(source, None)
    splitter = Splitter(source, layout.delimiter, layout.is_comment)
    rows = [row for block in source.blocks(keep_returns=True) for row in splitter.rows(block)]
    splitter.finish()
    return [row for row in rows if row[0] >= layout.start]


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
