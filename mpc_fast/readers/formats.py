"""The table of formats, and how a file's first lines or its suffix choose among them."""

import re
from collections.abc import Callable
from typing import NamedTuple

_DOT_SPACE = r"(?:\s|//[^\n]*+|\#[^\n]*+|/\*(?s:.*?)\*/)*+"
_DOT_NAME = r'(?:"(?:[^"\\]|\\.)*+"|<[^>]*+>|[^\s{]++)?'
_DOT = re.compile(
    rf"{_DOT_SPACE}(?:strict\b{_DOT_SPACE})?(?:di)?graph\b{_DOT_SPACE}{_DOT_NAME}{_DOT_SPACE}\{{"
    "(?!')",  # In a NetworkX edge list, `graph x {'weight': 1}` is an edge from a vertex "graph".
    re.IGNORECASE,
)
_JSON = re.compile(
    r'\s*(\{\s*("(?:[^"\\]|\\.)*+"\s*:|\})|\[\s*(\[|\{|\]\s*$|[^][\n]*,[^][\n]*\]\n))'
)
_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml\b)")
_GFA_RECORD = re.compile(
    r"H\s+\w\w:[AZif]:|S\t\S+\t(\*|[A-Za-z=.]+)(\s|$)|L(\s+\S+\s+[+-]){2}(\s|$)"
)
_COMMITS = re.compile(r"-?[0-9a-f]{7,64}( [0-9a-f]{7,64})*")
_SPLICE = re.compile(r"\s*(#.*\n\s*)+\d+[ \t]*\n\s*(#|\S+[ \t]+\S+[ \t]+[-+.\deE]+[ \t]*\n)")


def _lines(head: str) -> list[str]:
    lines = map(str.strip, head.split("\n", 200)[:200])
    return [line for line in lines if line and not line.startswith("#")]


def _is_gfa(head: str) -> bool:
    lines = _lines(head)
    return all(re.match(r"[A-Z](\s|$)", line) for line in lines) and (
        any(map(_GFA_RECORD.match, lines)) and all(line[0] in "HSLPWCJ" for line in lines[:3])
    )


def _is_revlist(head: str) -> bool:
    lines = _lines(head)
    has_letters = re.search("[a-f]", "".join(lines)) and re.search(r"\d", "".join(lines))
    return bool(has_letters) and all(map(_COMMITS.fullmatch, lines))


def _is_adjacency(head: str) -> bool:
    lines = _lines(head)
    if lines[:1] == ["graph_for_greach"]:
        return True
    rows = lines[1:] if lines[1:] and lines[0].isdigit() else lines
    return bool(rows) and all(re.match(r"[^\s,;]+ ?:( |$)", row) for row in rows)


class Format(NamedTuple):
    """`reader` is "module:function" within this package; it is imported only if it is chosen."""

    title: str
    reader: str
    suffixes: tuple[str, ...] = ()
    is_recognised: Callable[[str], object] = lambda _: False


FORMATS = {
    "mtx": Format(
        "Matrix Market",
        "matrices:read_matrix_market",
        (".mtx",),
        re.compile(r"\s*%%?MatrixMarket", re.IGNORECASE).match,
    ),
    "graphml": Format("GraphML", "graphml:read", (".graphml", ".xml"), _XML.match),
    "json": Format("JSON", "json_graphs:read", (".json", ".jsonl"), _JSON.match),
    "dot": Format("DOT", "dot:read", (".dot", ".gv"), _DOT.match),
    "gfa": Format("GFA", "gfa:read", (".gfa", ".gfa1", ".rgfa"), _is_gfa),
    "splice": Format("splice graphs", "splice:read", (".grp", ".sgr"), _SPLICE.match),
    "revlist": Format("git rev-list", "lists:read_revlist", (".revlist",), _is_revlist),
    "gra": Format("adjacency lists", "lists:read_adjacency", (".gra", ".adjlist"), _is_adjacency),
    "npz": Format("SciPy sparse matrix", "matrices:read_npz", (".npz",)),
    "csv": Format("CSV", "edges:read", (".csv",)),
    "tsv": Format("TSV", "edges:read", (".tsv", ".tab")),
    "edges": Format("edge list", "edges:read"),
    "spaces": Format("edge list", "edges:read"),
    "arrows": Format("edge list", "edges:read"),
    "counted": Format("counted edge list", "edges:read"),
    "paths": Format("paths", "edges:read"),
}


def by_suffix(suffix: str) -> str | None:
    """Return the format that a file name suggests."""
    return next((name for name, kind in FORMATS.items() if suffix in kind.suffixes), None)


def detect(head: str, suffix: str) -> str:
    """Choose by content, then by suffix; anything else is an edge list."""
    suggested = by_suffix(suffix)
    found = [name for name, kind in FORMATS.items() if kind.is_recognised(head)]
    if suggested in ("csv", "tsv"):  # A table's rows can resemble the line-based formats.
        found = [name for name in found if name in ("mtx", "graphml", "json", "dot")]
    return found[0] if found and suggested not in found else suggested or "edges"
