"""The table of formats, and how a file's suffix and first lines choose among them.

Patterns are kept as strings and a format's module is named, not imported, so that a run of the
command compiles and imports only what its file needs.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

_SEARCHED_CHARACTERS = 20_000  # How far into a file we look for a graph that starts late.

DOT_SPACE = r"(?:\s|//[^\n]*+|\#[^\n]*+|/\*(?s:.*?)\*/)*+"
_DOT_NAME = r'(?:"(?:[^"\\]|\\.)*+"|<[^>]*+>|[^\s{;]++)?'
# In a NetworkX edge list, `graph x {'weight': 1}` is an edge from a vertex called "graph".
_DOT_BRACE = r"\{(?!')"
DOT_START = (
    rf"(?i){DOT_SPACE}(?:strict\b{DOT_SPACE})?(?:di)?graph\b"
    rf"{DOT_SPACE}{_DOT_NAME}{DOT_SPACE}{_DOT_BRACE}"
)
DOT_AFTER_LOG = rf'(?m)^(?:strict )?digraph(?: +(?:"[^"\n]*"|\w+))?\s*{_DOT_BRACE}'

# The line that opens a Mermaid block in Markdown, perhaps within a list or a quotation.
MERMAID_FENCE = (
    r"(?m)^(?P<margin>[ \t>]*+(?:(?:[-*+]|\d+[.)])[ \t]+)?)"
    r"(?P<fence>`{3,}|~{3,}|:{3,})[ \t]*\{?[Mm]ermaid\b.*\n"
)
_MERMAID_START = (
    r"(?:\s|%%\{(?s:(?!%%\{).)*?\}%%|%%.*|---[ \t]*\n(?s:.*?)\n[ \t]*---)*+"
    r"(?:(?:flowchart(?:-elk)?|graph)"
    r"(?:[ \t]+(?:TB|TD|BT|BR|LR|RL)\b(?![ \t]*\{)|[ \t]*(?=\n(?!\s*[\[{]))"
    r"|[ \t]*[<>^v](?=[ \t]*[;\n](?s:.{0,500}?)(?:--|==|-\.)))"
    r"|stateDiagram(?:-v2)?(?!\S))"
)

_MATRIX_MARKET = r"(?i)\s*%%?MatrixMarket"
_JSON = (
    r'(?:\s|/\*(?s:.*?)\*/|//.*)*+\{\s*("(?:[^"\\]|\\.)*+"\s*:|\})'  # Comments may come first.
    r"|\s*\[\s*(\[|\{|\]\s*$|[^][\n]*,[^][\n]*\]\n)"
)
_XML = r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml\b)"
_GFA_RECORD = r"H\s+\w\w:[AZif]:|S\t\S+\t(\d+\t)?(\*|[A-Za-z=.]+)(\s|$)|L(\s+\S+\s+[+-]){2}(\s|$)"
_COMMIT_AND_PARENTS = r"(\d{9,10} )?[-<>+=]?[0-9a-f]{7,64}( +[0-9a-f]{7,64})*"
_SPLICE = r"\s*(#.*\n\s*)++\d+[ \t]*\n\s*(#|\S+[ \t]+\S+[ \t]+[-+.\deE]+[ \t]*\n)"

MAKE_DATABASE = r"(?m)^# Make data base, printed on "
_FIRST_LINE = r"\A(?:\s|#.*)*+"
_BUILT_FILE = r"\.(?:o|obj|lo|d|a|so|rlib|rmeta|gch|pch|class)"
_SOURCE_FILE = r"\.(?:c|cc|cpp|cxx|cu|m|mm|f|f90|F90|rs|s|S)(?=[\s:])"
# `a: b c` is a rule as well as an adjacency list, with opposite edges. These occur only in rules.
_SIGNS_OF_MAKE = [
    rf"{_FIRST_LINE}[^:\n,]+:(?:(?:.* )?\\\n|.*\n\t\S(?!.*:$))",  # A continued line, or a recipe.
    rf"{_FIRST_LINE}[^:\n,]*{_BUILT_FILE}(?: [^:\n,]*)?: ",  # The target is a compiler's output.
    rf"{_FIRST_LINE}(?:(?!{_SOURCE_FILE})[^:\n,])+: +[^\s,]+{_SOURCE_FILE}",  # Built from source.
    rf"{_FIRST_LINE}[^:\n,]+(?: &:|:.* \| )",  # Grouped targets, or order-only prerequisites.
    rf"{_FIRST_LINE}\w+ *[:?+]?=.*\n(?s:.*)^\S+:.*\n\t",  # A variable, and later a recipe.
    r"^\.PHONY *:|^[^\s:,]+:[^:\n]*\n\t[@$]",
    r"\A# GNU Make \d",
]


def _starts_with(pattern: str) -> Callable[[str], object]:
    return lambda head: re.match(pattern, head)


def _first_rows(head: str) -> list[str]:
    """Return the first lines that are neither blank nor comments."""
    lines = map(str.strip, head.split("\n", 200)[:200])
    return [line for line in lines if line and not line.startswith("#")]


def _is_dot(head: str) -> object:
    return re.match(DOT_START, head) or re.search(DOT_AFTER_LOG, head[:_SEARCHED_CHARACTERS])


def _is_mermaid(head: str) -> object:
    has_fence = "ermaid" in head and re.search(MERMAID_FENCE, head)
    return has_fence or re.match(_MERMAID_START, head)


def _is_gfa(head: str) -> bool:
    """Tell GFA from an edge list whose vertices are single letters, such as S and L."""
    lines = _first_rows(head)
    if not all(re.match(r"[A-Za-z](\s|$)", line) for line in lines):
        return False
    records = [line for line in lines if line[0] in "HSL"]
    is_valid = [re.match(_GFA_RECORD, record) for record in records]
    starts_as_usual = all(line[0] in "HSLPWCJ" for line in lines[:3])
    has_typical_record = any(
        re.match(r"[HL]|S\t\S+\t(\d+\t)?(\*|[ACGTN]{2})", record) for record in records
    )
    return any(is_valid) and (starts_as_usual or (has_typical_record and all(is_valid)))


def _has_only_hashes(head: str) -> bool:
    return all(re.fullmatch(_COMMIT_AND_PARENTS, row) for row in _first_rows(head))


def _is_revlist(head: str) -> bool:
    """Require digits and letters both, since plain numbers and some words look like hashes."""
    text = "".join(_first_rows(head))
    return bool(re.search("[a-f]", text) and re.search(r"\d", text)) and _has_only_hashes(head)


def _is_make(head: str) -> object:
    start = head[:_SEARCHED_CHARACTERS]
    if "# Make data base" in head and re.search(MAKE_DATABASE, head):
        return True
    return ":" in start and any(re.search(sign, start, re.MULTILINE) for sign in _SIGNS_OF_MAKE)


def _could_be_make(head: str) -> object:
    """Accept any start of a makefile, but not JSON or XML, which hold : and = as well."""
    return re.match(rf"{_FIRST_LINE}(?![{{\[<])(?:[^\n{{]*[:=\\]|-?include |ifn?(eq|def) )", head)


def _is_adjacency(head: str) -> bool:
    lines = _first_rows(head)
    if lines[:1] == ["graph_for_greach"]:
        return True
    rows = lines[1:] if lines[1:] and lines[0].isdigit() else lines
    return bool(rows) and all(re.match(r"[^\s,;]+ ?:( |$)", row) for row in rows)


def _could_be_rows(head: str) -> bool:
    """Accept any text but that of a format which declares itself, since rows can hold anything."""
    declared = ("mtx", "graphml", "json", "dot", "mermaid")
    return not any(FORMATS[name].is_recognised(head) for name in declared)


class Format(NamedTuple):
    """How a format is found and read."""

    title: str
    reader: str  # "module:function", within the package `formats`.
    suffixes: tuple[str, ...] = ()
    is_recognised: Callable[[str], object] = lambda _: False  # Do the first lines show it?
    has: tuple[str, ...] = ()  # "columns", "attributes", or both.
    could_be: Callable[[str], object] = lambda _: False  # Enough, if the suffix says so too.


_TABLE, _ATTRIBUTES = ("columns", "attributes"), ("attributes",)
FORMATS = {
    "mtx": Format(
        "Matrix Market", "matrices:read_matrix_market", (".mtx",), _starts_with(_MATRIX_MARKET)
    ),
    "graphml": Format(
        "GraphML", "graphml:read", (".graphml", ".xml"), _starts_with(_XML), _ATTRIBUTES
    ),
    "json": Format("JSON", "json_graphs:read", (".json", ".jsonl"), _starts_with(_JSON), _TABLE),
    "dot": Format("DOT", "dot:read", (".dot", ".gv"), _is_dot, _ATTRIBUTES),
    "mermaid": Format("Mermaid", "mermaid:read", (".mmd", ".mermaid"), _is_mermaid, _ATTRIBUTES),
    "gfa": Format("GFA", "gfa:read", (".gfa", ".gfa1", ".rgfa"), _is_gfa),
    "splice": Format("splice graphs", "splice:read", (".grp", ".sgr"), _starts_with(_SPLICE)),
    "revlist": Format(
        "git rev-list", "revlist:read", (".revlist",), _is_revlist, could_be=_has_only_hashes
    ),
    "make": Format(
        "Make rules", "make:read", (".d", ".mk", ".mak", ".make"), _is_make, could_be=_could_be_make
    ),
    "gra": Format(
        "adjacency lists",
        "lists:read_adjacency",
        (".gra", ".adjlist"),
        _is_adjacency,
        could_be=_could_be_rows,
    ),
    "npz": Format("SciPy sparse matrix", "matrices:read_npz", (".npz",)),
    "xlsx": Format("Excel", "sheets:read_workbook", (".xlsx", ".xlsm"), has=_TABLE),
    "parquet": Format("Parquet", "sheets:read_parquet", (".parquet",), has=_TABLE),
    "csv": Format("CSV", "delimited:read", (".csv",), has=_TABLE, could_be=_could_be_rows),
    "tsv": Format("TSV", "delimited:read", (".tsv", ".tab"), has=_TABLE, could_be=_could_be_rows),
    "edges": Format("edge list", "delimited:read", has=_TABLE),
    "spaces": Format("edge list", "delimited:read", has=_TABLE),
    "arrows": Format("edge list", "delimited:read", has=_TABLE),
    "counted": Format("counted edge list", "delimited:read", has=_TABLE),
    "paths": Format("paths", "delimited:read", has=_TABLE),
}


def by_suffix(suffix: str) -> str | None:
    """Return the format that a file name suggests."""
    return next((name for name, kind in FORMATS.items() if suffix in kind.suffixes), None)


def detect_binary(start: bytes) -> str | None:
    """Return the format of a file that is not text, from its first bytes."""
    if start.startswith(b"PK\x03\x04"):
        is_workbook = re.search(rb"\[Content_Types\]|xl/|docProps/|_rels/", start[:200])
        return "xlsx" if is_workbook else "npz"
    return "parquet" if start.startswith(b"PAR1") and b"\0" in start else None


def detect(head: str, suffix: str) -> str:
    """Return the format of a text that starts with `head`.

    The suffix decides if the text fits its format. Otherwise the first format that recognises
    the text is chosen, then the suffix's after all, and last of all the edge list.
    """
    suggested = by_suffix(suffix)
    if suggested and (FORMATS[suggested].could_be(head) or FORMATS[suggested].is_recognised(head)):
        return suggested
    recognised = (name for name, kind in FORMATS.items() if kind.is_recognised(head))
    return next(recognised, suggested or "edges")
