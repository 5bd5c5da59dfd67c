"""Recognise formats that are not read, so that none is mistaken for an edge list."""

import re
from typing import Any

from mpc_fast.labels.remarks import option
from mpc_fast.readers.text.source import Source
from mpc_ref.errors import Advice

_NETWORKX = "convert it with NetworkX: write_graphml(read_{}(FILE), OUT)"
_EDGES = "write one edge a row"
_TRANSITIONS = (
    "write one transition a row under the header state, event, next state, "
    "or draw it as a Mermaid stateDiagram"
)
_LEAD = r"\A(?:\s|#.*)*+"  # The start of the text, and any blank lines and comments.
_ASSEMBLE = "give the assembler's GFA instead"

_TO_FLEET = Advice(" to read_trips and then minimum_fleet", " to pathcover fleet") + (
    ", which finds the fewest vehicles for its trips"
)
_GTFS_MEMBER = re.compile(
    rb"(?s)PK\x03\x04.{26}(?:[\w .-]+/)*(?:agency|stops|routes|trips|stop_times|calendar"
    rb"|calendar_dates|shapes|transfers|frequencies|feed_info|fare_\w+)\.txt"
)
# Each set of columns is required in one of a feed's files.
_GTFS_HEADERS = [
    {"route_id", "service_id", "trip_id"},
    {"trip_id", "stop_id", "stop_sequence"},
    {"trip_id", "headway_secs"},
    {"stop_id", "stop_lat", "stop_lon"},
    {"route_id", "route_type"},
    {"service_id", "monday"},
    {"service_id", "exception_type"},
    {"agency_name", "agency_timezone"},
    {"shape_id", "shape_pt_sequence"},
    {"from_stop_id", "to_stop_id", "transfer_type"},
    {"from_stop_id", "to_stop_id", "pathway_mode"},
    {"fare_id", "currency_type"},
    {"feed_publisher_name", "feed_lang"},
]

# Each entry has a format's name, a pattern that recognises it, and advice on converting it.
TEXTS: list[tuple[str, str, Advice | str]] = [
    ("GML", _LEAD + r"(?:(?:Creator|Version)\b.*\s+)*graph\s*\[", _NETWORKX.format("gml")),
    ("Pajek", r"(?i)\A(?:\s|%.*)*+\*(?:network|vertices)\b", _NETWORKX.format("pajek")),
    ("LEDA", _LEAD + r"LEDA\.GRAPH", _NETWORKX.format("leda")),
    ("LEMON's format", _LEAD + r"@nodes\s", _EDGES),
    ("DIMACS", r"\A(?:c\b.*\n|\n)*+p \w+ \d+ \d+", f"{_EDGES}: awk '/^[ae] / {{print $2, $3}}'"),
    ("Trivial Graph Format", r"\A(?:\d+(?: +[^\d\s].*)?\n)++#\n\d+ +\d+", "keep the rows after #"),
    ("OBO", r"^\[Term\]\nid:", f"{_EDGES}, from its is_a lines"),
    ("PlantUML", _LEAD + "@start[a-z]+", _EDGES),
    (
        "a Mermaid diagram that is neither a flowchart nor a state diagram",
        r"^\s*(?:(?:sequence|class|er)Diagram(?:-v2)?|gantt|gitGraph|mindmap)\s*$",
        "redraw it as a flowchart",
    ),
    (
        "git log's text",
        r"\A(?:[*|\\/ ]*[0-9a-f]{7,40}(?: [0-9a-f]{7,40})* (?=.*[g-zG-Z])\S.*\n|[|\\/ _]+\n){2}"
        r"|\A\* [0-9a-f]{7,40}\b|\A(?:\* )?commit [0-9a-f]{40}\b",
        "run git rev-list --parents --all instead",
    ),
    (
        "a drawn tree",
        r"^(?:\[INFO\])?[ |\u2502]*(?:[\u251c\u2514\u2570][\u2500\u252c]|[|`+\\]--+[ +]|[+\\]- )"
        r"(?![-+| ]*$)",
        "ask the tool for DOT or JSON, as with pipdeptree --json or mvn -DoutputType=dot",
    ),
    (
        "YAML",
        r"\A%YAML|"
        + _LEAD
        + r"(?:---\s*\n|- [\w.-]+:\s)|^[\w.\"/-]+:[ ]*(?:\[|\{|(?:#.*)?\n(?: *- | +[\w.\"/-]+:))",
        "convert it to JSON, as yq -o json does",
    ),
    ("TOML or INI", _LEAD + r"\[\[?[\w. \"-]+\]\]?\s*\n\s*[\w.-]+ *=", _EDGES),
    ("FASTA", r"\A>.*\n[A-Za-z*-]+\n", _ASSEMBLE),
    ("FASTQ", r"\A@.*\n[A-Za-z]+\n\+", _ASSEMBLE),
    (
        "GAF",
        r"\A\S+(?:\t\d+){3}\t[-+*]\t[<>]\S+(?:\t\d+){6}",
        "give the GFA as the graph, and "
        + Advice("its paths as subpaths=", "the GAF to --subpaths"),
    ),
    ("PAF or GAF", r"\A\S+(?:\t\d+){3}\t[-+*]\t\S+(?:\t\d+){6}", _ASSEMBLE),
    ("SAM", r"\A@(?:HD|SQ)\t[A-Z]{2}:", _ASSEMBLE),
    ("VCF", r"\A##fileformat=VCF", "build a GFA from it, as vg construct and vg view do"),
    (
        "GFF or GTF",
        _LEAD + r"(?:[^\t\n]+\t){3}\d+\t\d+\t\S+\t[-+.]\t[012.]\t",
        "build a splice graph",
    ),
    ("Newick", r"\A\s*\([^\n]*,[^\n]*\)[^\s,()]*;\s*\Z", _EDGES),
    ("a Ninja build file", r"^rule \S+\n +\w+ =", "run ninja -t graph"),
    ("a script", r"\A#! ?/", "run it, and give its output"),
    ("HTML", r"(?i)\A\s*<(?:!doctype html|html|table|body)\b", "was the download a web page?"),
]
BINARIES = {
    b"%PDF-": ("a PDF", "export the graph as DOT or CSV"),
    b"\xd0\xcf\x11\xe0": ("an old Office file", "save it as .xlsx or CSV"),
    b"ARROW1\0": ("a Feather file", "save it as Parquet"),
    b"\x93NUMPY": ("a NumPy array", "pass np.load(FILE) to the library, or use np.savetxt"),
    b"SQLite format 3\0": ("a database", "export a table as CSV"),
}


def check_text(source: Source) -> None:
    """Refuse a text that is in one of these formats."""
    head, is_yaml = source.head[:20_000], source.suffix in (".yml", ".yaml")
    titles = {cell.strip(' "') for cell in head.partition("\n")[0].split(",")}
    if any(required <= titles for required in _GTFS_HEADERS):
        reason = "this is part of a GTFS feed, not a graph"
        raise source.error(reason, advice="give the feed's zip file" + _TO_FLEET)
    for name, pattern, advice in TEXTS:
        if re.search(pattern, head, re.MULTILINE) or (name == "YAML" and is_yaml):
            advice += ", or overrule this with " + option("format")
            raise source.error(f"this is {name}, which is not read", advice=advice)


def check_binary(source: Source) -> None:
    """Refuse a file whose first bytes show a binary format that is not read."""
    if source.start.startswith(b"PK") and _GTFS_MEMBER.search(source.start):
        raise source.error("this is a GTFS feed, not a graph", advice="give it" + _TO_FLEET)
    for magic, (name, advice) in BINARIES.items():
        if source.start.startswith(magic):
            raise source.error(f"this is {name}, which is not read; {advice}")


def check_json(source: Source, document: dict[str, Any], line: int | None) -> None:
    """Refuse a JSON object with a layout that is known but not read."""
    states, edges, nodes = (document.get(key) for key in ("states", "edges", "nodes"))
    if "_subgraph_cnt" in document:
        raise source.error("this is Graphviz's JSON; give the DOT that it was made from", line)
    if _is_xstate_node(document) and all(map(_is_xstate_node, document["children"])):
        raise source.error(
            f"this is XState's directed graph, which is not read, since it does not say which "
            f"states are initial or parallel; {_TRANSITIONS}",
            line,
        )
    if isinstance(states, dict) and (
        isinstance(document.get("initial"), str)
        or document.get("type") == "parallel"
        or any(isinstance(state, dict) and "on" in state for state in states.values())
    ):
        raise source.error(f"this is an XState statechart, which is not read; {_TRANSITIONS}", line)
    first = next((each[0] for each in (edges, nodes) if isinstance(each, list) and each), None)
    if isinstance(first, dict) and ({"sub", "obj"} <= first.keys() or "lbl" in first):
        raise source.error(
            "this is OBO Graphs JSON, which is not read",
            line,
            "write each edge's sub, pred and obj as a row under the header source, "
            "relation, target, and choose types with " + option("relations"),
        )


def _is_xstate_node(item: Any) -> bool:
    """Tell whether an item is a state as `toDirectedGraph` gives it, with its own transitions."""
    if not isinstance(item, dict) or not isinstance(item.get("id"), str) or "nodes" in item:
        return False
    return isinstance(item.get("children"), list) and isinstance(item.get("edges"), list)
