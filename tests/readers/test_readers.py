"""Each format under many encodings and compressions, and the errors for bad files."""

import bz2
import gzip
import io
import lzma
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import mpc_fast
from mpc_fast.readers import limits, registry
from mpc_fast.readers.text import source
from mpc_ref import CycleError, FormatError, LimitError, PathCoverError
from tests.running import parse, shape

EDGES = {("a", "c"), ("é", "c"), ("c", "d")}
SAME_GRAPH = {
    "spaces": "a c\né  c\nc\td\n",
    "weights": "# made by hand\na c 1.5\né c 2\n\nc d 3 # last\n",
    "decimal commas": "a c 1,5\né c 2,5\nc d 3,0\n",
    "networkx": "a c {'w': 1, 'x': 2}\né c {'w': 1, 'x': 2}\nc d {}\n",
    "arrows": 'a -> c -> d;\n"é"->c\n',
    "csv": "source,target\na,c\né,c\nc,d\n",
    "fenced": "```csv\na,c\né,c\nc,d\n```\n",
    "padded": " From , To \n\n a , c\né,\tc\n,\n c , d ,\n",
    "quoted": '"source","target"\n"a", "c"\n"é" ,"c"\n"c","d"\n',
    "semicolons": "Parent;Child;Hours\na;c;1,5\né;c;1,5\nc;d;2\n;;\n",
    "sep line": "sep=:\nsource:target\na:c\né:c\nc:d\n",
    "title": "Plan for May,,\n,,\nweight,TARGET,Source\n1,c,a\n1,c,é\n1,d,c\n",
    "pandas index": ",source,target\n0,a,c\n1,é,c\n2,c,d\n",
    "r index": "src dst\n1 a c\n2 é c\n3 c d\n",
    "joined": "from\tto\na\tc\nfrom\tto\né\tc\nc\td\n",
    "dependencies": "task,depends on\nc,a\nc,é\nd,c\n",
    "adjacency": "a: c\né: c\nc: d\nd:\n",
    "dot": '// x\ndigraph "g" { /* } */ {a "é"} -> c:p:n [label=<<b>"}</b>>]\n'
    "subgraph s { c -> d } }\n",
    "node-link": '{"nodes": [{"id": "a"}, {"id": "c"}, {"id": "d"}, {"id": "é"}],\n"links": ['
    '{"source": "a", "target": "c"}, {"target": "c", "source": "é"}, '
    '{"source": "c", "target": "d"}]}',
    "d3": '{"nodes": [{"name": "a"}, {"name": "c"}, {"name": "d"}, {"name": "é"}],\n"links": ['
    '{"source": 0, "target": 1}, {"source": 3, "target": 1}, {"source": 1, "target": 2}]}',
    "mapping": '{"a": ["c"],\n"é": ["c"], "c": ["d"], "d": null}',
    "pairs": '[["a", "c"],\n["é", "c"], ["c", "d", 2]]',
    "json lines": '["a", "c"]\n["é", "c"]\n{"from": "c", "to": "d"}\n',
    "graphml": '<?xml version="1.0" encoding="UTF-8"?>\n<graphml><graph edgedefault="directed">\n'
    '<node id="a"><data><node id="x"/></data></node><node id="c"><graph><node id="é"/>\n'
    '<edge source="é" target="c"/></graph></node><node id="d"/>\n'
    '<edge source="a" target="c"/><edge source="c" target="d"/></graph></graphml>\n',
}
OTHER_GRAPHS = {
    "3 2\n1 2\n1 3\n": ("123", "12 13"),
    "4 1\n0 3\n": ("0134", "41 03"),
    "3 2\n2 1\n": ("123", "32 21"),
    "% asym unweighted\n% 2 3 3\n1 2\n2 3\n": ("123", "12 23"),
    "graph_for_greach\n3\n0: 1 #\n1: #\n2: #\n": ("012", "01"),
    "%%MatrixMarket matrix coordinate real general\n% note\n3 3 1\n3 1 0.5\n": ("123", "31"),
    "# g\n3\n0 2 7.5\n": ("012", "02"),
    '{"1": [2], "2": [3]}': ("123", "12 23"),
    "a,b\nc,\n,d\ne\nb,c\n": ("abcde", "ab bc"),
    "a b\nb #\n": ("ab", "ab"),
    "": ("", ""),
}
GFA = "H\tVN:Z:1.0\nS\t1\tA\nS\tx\t*\tLN:i:4\nS\t3\tC\nL\t1\t+\tx\t-\t0M\nL\t3\t-\tx\t+\t*\n"
GFA += "P\tp\t1+\t*\n"
WAYS_TO_SAVE = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "returns": lambda text: text.replace("\n", "\r").encode(),
    "no last end": lambda text: text.rstrip("\n").encode(),
    "gzip": lambda text: gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("form", SAME_GRAPH)
def test_one_graph_in_many_forms(form):
    for save in WAYS_TO_SAVE.values():
        (graph,), warnings = parse(save(SAME_GRAPH[form]))
        assert (shape(graph), warnings) == ((set("acdé"), EDGES), [])
    (graph,), (warning,) = parse(SAME_GRAPH[form].encode("cp1252"))
    assert set(graph.edges()) == EDGES
    assert "encoding=" in warning


@pytest.mark.parametrize("text", OTHER_GRAPHS)
def test_formats_that_number_their_vertices(text):
    vertices, edges = OTHER_GRAPHS[text]
    (graph,), _ = parse(text)
    assert shape(graph) == (set(vertices), set(map(tuple, edges.split())))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("007,7\n7,7.0\n", [("007", "7"), ("7", "7.0")]),
        ("#1,#2\n#2,#3\n", [("#1", "#2"), ("#2", "#3")]),
        ("%a %b\n%b %c\n", [("%a", "%b"), ("%b", "%c")]),
        ("(0,1) (0,2)\n", [("(0,1)", "(0,2)")]),
        ("Lee, J\tIto, K\n", [("Lee, J", "Ito, K")]),
        ("parent child\nchild pet\n", [("parent", "child"), ("child", "pet")]),
        ("S\tT\tx\nT\tU\ty\n", [("S", "T"), ("T", "U")]),
        ('5" nail,"two\nlines"\n', [('5" nail', "two\nlines")]),
        ("graph plot {'weight': 1}\n", [("graph", "plot")]),
        ('digraph { "%a" -> "" }', [("%a", "")]),
        ("abcdef12 1234567a\n1234567a\n", [("1234567a", "abcdef12")]),
    ],
)
def test_labels_that_look_like_syntax(text, edges):
    assert parse(text)[0][0].edges() == edges


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("job,unlocks\na,b\n", "header=True"),
        ("left right\n1 2\n", "header=False"),
        ("0,a,b\n1,b,c\n2,c,d\n", "columns="),
        ("source,target\na,b\nb c\n", "'b c' was read as one vertex"),
        ('source,target\na,b\nc,"a, b"\n', "if it is a list"),
        ('a b,c\n"a\xa0b ",d\nc,d\n', "look alike"),
        ("a merge\nMERGE b\na b\n", "look alike"),
        ("Values,\na,b\n", "header=True"),
        ("u v\na b\n", "header=True"),
        ("a\nb\n", "no edges"),
        ("4 1\n0 3\n", "format='counted'"),
        ("abcdef12 1234567a\n", "format='edges'"),
        ("9 8\n1 2\n2 3\n", "ends after 2 of 8"),
        ("S\t1\tA\nJ\t1\t+\t1\t-\t*\n", "jumps"),
        ("digraph { 1a -> b }", "quote the name"),
    ],
)
def test_a_guess_gives_a_warning(tmp_path, text, warning):
    (tmp_path / "file").write_text(text)
    with pytest.warns(UserWarning, match=warning):
        mpc_fast.read(tmp_path / "file")


@pytest.mark.parametrize("text", ["a b\nc d\n", "job1,job2\njob3,job14\n", "1 2\n3 4\n"])
def test_a_first_row_like_the_others_gives_no_warning(text):
    (graph,), warnings = parse(text)
    assert (len(graph.edges()), warnings) == (2, [])


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("job,unlocks\na,b\n", {"header": True}, [("a", "b")]),
        ("from,to\n", {"header": False}, [("from", "to")]),
        ("n,Left,right\n1,a,b\n", {"columns": ("RIGHT", "left")}, [("b", "a")]),
        ("1 a b\n", {"columns": (3, 2)}, [("b", "a")]),
        ("2 1\n1 2\n", {"format": "edges"}, [("2", "1"), ("1", "2")]),
        ("4 1\n0 3\n", {"format": "counted"}, [("0", "3")]),
        ("a,b c,d\n", {"format": "spaces"}, [("a,b", "c,d")]),
        ("a\tb\tc\n", {"format": "paths"}, [("a", "b"), ("b", "c")]),
        ("a b\n", {"reverse": True}, [("b", "a")]),
        ("ж b\n", {"encoding": "cp1251"}, [("ж", "b")]),
    ],
)
def test_options_overrule_guesses(tmp_path, text, options, edges):
    (tmp_path / "file").write_text(text, options.get("encoding"))
    assert mpc_fast.read(tmp_path / "file", **options).edges() == edges


def test_gfa_strands():
    for save in WAYS_TO_SAVE.values():
        assert parse(save(GFA))[0][0].edges() == [("1+", "x-"), ("x-", "3+")]
    (mostly_reverse,), _ = parse(GFA.replace("1\t+\tx", "1\t-\tx").replace("3\t-\tx", "3\t+\tx"))
    assert set(mostly_reverse.edges()) == {("3+", "x+"), ("x+", "1+")}
    (inversion,), _ = parse(GFA + "L\t1\t+\tx\t+\t0M\n")
    assert (len(inversion.vertices), len(inversion.edges())) == (6, 6)


@pytest.mark.parametrize(
    "text",
    [
        "#one\n2\n0 1 5\n#two\n#more\n4\n0 3 1\n",
        "digraph one { a -> b }\ndigraph two { a b c -> d }\n",
        '{"name": "one", "edges": [[1, 2]]}\n{"name": "two", "nodes": [1, 2, 3, 4], '
        '"edges": [[3, 4]]}',
    ],
)
def test_files_of_many_graphs(tmp_path, text):
    (tmp_path / "file").write_text(text)
    graphs = mpc_fast.read_all(tmp_path / "file")
    assert [graph.name for graph in graphs] == ["one", "two"]
    assert [cover.width for cover in mpc_fast.minimum_path_covers(graphs)] == [1, 3]
    with pytest.raises(FormatError, match="read_all"):
        mpc_fast.read(tmp_path / "file")


def npz(matrix):
    sparse.save_npz(stream := io.BytesIO(), matrix, compressed=False)
    return stream.getvalue()


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia"])
def test_npz(layout):
    (graph,), _ = parse(npz(sparse.coo_array(np.eye(3, k=-2)).asformat(layout)))
    assert shape(graph) == ({0, 1, 2}, {(2, 0)})


def test_what_networkx_writes(tmp_path):
    graph = nx.relabel_nodes(nx.gn_graph(40, seed=1), "v{}".format)
    nx.set_edge_attributes(graph, 2, "weight")
    writers = {"graphml": nx.write_graphml, "adjlist": nx.write_adjlist, "txt": nx.write_edgelist}
    for suffix, write in (writers | {"dot": nx.nx_agraph.write_dot}).items():
        write(graph, path := tmp_path / f"graph.{suffix}")
        assert set(mpc_fast.read(path).edges()) == set(graph.edges)


@given(
    labels=st.lists(
        st.integers(0, 10**17).map(str) | st.sampled_from(["0", "01", "-1", "x"]), min_size=1
    ),
    delimiter=st.sampled_from([" ", "\t", ",", "  "]),
    end=st.sampled_from(["\n", "\r\n", ",1\n"]),
    random=st.randoms(use_true_random=True),
)
def test_integer_labels_are_read_alike_across_blocks(labels, delimiter, end, random):
    rare, common = labels, [label for label in labels if label.isdigit()][:4] or ["1"]
    rows = [random.choices(common if random.random() < 0.99 else rare, k=2) for _ in range(900)]
    text = "".join(delimiter.join(row) + end.replace(",", delimiter) for row in rows)
    with mock.patch.object(source, "BLOCK", 400):
        (graph,), _ = parse(text, format="edges", header=False)
    assert graph.vertices == list(dict.fromkeys(label for row in rows for label in row))
    assert set(graph.edges()) == set(map(tuple, rows))


def test_sorted_rows_of_integers_keep_their_order():
    assert parse("2 30\n2 9\n10 1\n")[0][0].vertices == ["1", "2", "9", "10", "30"]
    assert parse("10 1\n2 30\n")[0][0].vertices == ["10", "1", "2", "30"]


def test_a_repeated_header_may_lack_a_chosen_column():
    (graph,), _ = parse("x,y\nx,k,b\nx,y\n", columns="1,3", header=True)
    assert shape(graph) == ({"x", "b"}, {("x", "b")})


def test_a_cycle_gives_the_line_that_closes_it():
    (graph,), _ = parse("".join(f"{v} {v + 1}\r\n" for v in range(99_999)) + "\n9 7\n", "deps")
    with pytest.raises(CycleError, match=r"^deps:100001: edge 9 -> 7 closes the cycle 7 -> 8 -> 9"):
        mpc_fast.width(graph)
    assert mpc_fast.condensation(graph).members["7"] == ["7", "8", "9"]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (gzip.compress(b"a b\n" * 99, mtime=0)[:-9], None, "cut off"),
        (b"\x00\x01\x02", None, "binary"),
        (b"caf\xc3\xa9 b\nb caf\xe9\n", 2, "only partly"),
        ('a,b\nc,"d\ne,f\n', 2, "never closed"),
        ("source,target\na,Lee, J\n", 2, "3 cells"),
        ("a -> b\nb ->\n", 2, "lacks a vertex"),
        ("a <- b\nb <- c\n", 2, "not a vertex"),
        ("% sym unweighted\n1 2\n", 1, "undirected"),
        (",a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0\n", 1, "adjacency matrix"),
        (GFA + "L\t1\t+\t9\t+\t0M\n", 8, "segment 9"),
        (GFA + "L\t1\t+\t3", 8, "cut short"),
        (GFA + "L\t1\t?\t3\t+\t*\n", 8, "strands"),
        (GFA + "S\t3\tA\n", 8, "twice"),
        ("graph_for_greach\n3\n0: 1 #\n1: #\n", 4, "ends early"),
        ("graph_for_greach\n1\n0: 7 #\n", 3, "not one of"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", 2, "promised"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 3\n", 3, "from 1 to 2"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", 1, "undirected"),
        ("#a\n2\n0 1 1\n#b\n2\n0\n", 6, "b: "),
        ("graph { a -- b }", 1, "undirected"),
        ("digraph {}\n\ndigraph {\na -> }", 4, "syntax error"),
        ("digraph {\na -> b", 2, "never closed"),
        ("digraph { a }\nb -> c\n", 2, "not part of a graph"),
        ("digraph {" + "->".join(map(str, range(9000))) + "}", 1, "too long"),
        ('{"a": ["b"],\n"c": [}', 2, "bad JSON"),
        ('{"a": ["b"], "a": ["c"]}', None, "twice"),
        ('{"nodes": [{"id": 1}], "wires": []}', 1, "no links or edges"),
        ('{"directed": false, "nodes": [], "links": []}', 1, "undirected"),
        ('[["a", "b", "c"]]', 1, "no edge"),
        (
            '<graphml><graph edgedefault="undirected">\n<edge source="a" target="b"/>',
            2,
            "undirected",
        ),
        ('<!DOCTYPE g [\n<!ENTITY a "aaaa">]><graphml>&a;</graphml>', 2, "entities"),
        ("<graphml>\n<graph>", 3, "bad XML"),
    ],
)
def test_errors_give_the_line_and_the_cause(content, line, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        parse(content, "bad")
    assert (caught.value.path, caught.value.line) == ("bad", line)


@pytest.mark.parametrize(
    "text",
    [
        "9000000000 1\n1 2\n",
        "graph_for_greach\n9000000000\n0: #\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 9000000000\n",
        "#g\n9000000000\n0 1 1\n",
        "digraph " + "{" * 5000,
        "[" * 100_000,
        "<graphml>" + "<graph><node id='a'>" * 5000,
    ],
    ids=lambda text: text[:12],
)
def test_limits(text):
    with pytest.raises(LimitError, match="limit"):
        parse(text)


def test_a_file_may_not_unpack_without_bound(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1 << 20)
    with pytest.raises(LimitError, match="unpacks"):
        parse(gzip.compress(b"\n" * (1 << 23)))


SEEDS = [
    *map(str.encode, [*SAME_GRAPH.values(), *OTHER_GRAPHS, GFA, "abcdef12 1234567a\n1234567a\n"]),
    *(save(GFA) for save in WAYS_TO_SAVE.values()),
    npz(sparse.csr_array(np.eye(3, k=1))),
    b'graph TD\nsubgraph s [S]\na["x"] & b -. y .-> c\nend\ns e@-->|z| d@{ label: w }\n',
    b"stateDiagram\n[*] --> s\nstate s {\n[*] --> a\na --> [*]\n}\ns --> b : x\n",
    b"X = 1\nt u &: a \\\n ./b | c # d\n\tcmd\n.PHONY: t\n",
    b"path,position,vertex\n1,1,a\n1,2,b\n",
]
INSERTS = st.binary(max_size=2) | st.sampled_from(
    [b'"', b"\n", b"\r", b"\t", b" ", b",", b"#", b"-", b"{", b"[]", b":", b"9" * 25, "²".encode()]
)


@settings(max_examples=40 * settings.default.max_examples)
@given(
    content=st.sampled_from(SEEDS),
    edits=st.lists(st.tuples(st.integers(0, 999), st.integers(0, 4), INSERTS), max_size=4),
    format=st.none() | st.sampled_from(sorted(registry.FORMATS)),
)
def test_a_mutated_file_gives_a_graph_or_our_own_error(content, edits, format):
    for place, length, insert in edits:
        place %= len(content) + 1
        content = content[:place] + insert + content[place + length :]
    try:
        for graph in parse(content, format=format)[0]:
            mpc_fast.verify(graph, mpc_fast.minimum_path_cover(graph))
    except mpc_fast.CertificateError:
        raise
    except PathCoverError:
        return
