"""What tools write is read as they mean it, and what is not a graph is refused."""

import bz2
import io
import json
import lzma

import igraph
import networkx as nx
import pytest
import rustworkx

import mpc_fast
from mpc_ref import FormatError, PathCoverError
from tests.running import parse, run

JOIN = {("a", "c"), ("b", "c")}
GRAPH = nx.DiGraph(sorted(JOIN))
WRITTEN = {
    "mermaid": 'flowchart TD\n  a[Dig] & b("Mix (wet)") -->|then| c{Done?}\n  style a fill:#f9f\n',
    "mermaid links": "graph LR; a -. maybe .-> c; b ==> c; a ~~~ b\n",
    "mermaid text": 'flowchart TD\na -- ">=1.0" --> c\nb -- needs --> c\n',
    "snakemake": '{"nodes": [], "edges": [{"u": "a", "v": "c"}, {"u": "b", "v": "c"}]}',
    "mermaid groups": "Plan\n```mermaid\ngraph TD\nsubgraph s [S]\na\nb\nend\ns --> c\n```\n",
    "make": "c: a \\\n b\n\tcc a b\n\na:\n.PHONY: c\n",
    "flow graph": "# g\n#S a c\n17\na c 1\nb c 2.5\n",
    "node-link": json.dumps(nx.node_link_data(GRAPH, edges="edges")),
    "adjacency": json.dumps(nx.adjacency_data(GRAPH)),
    "dict of dicts": json.dumps(nx.to_dict_of_dicts(GRAPH)),
    "cytoscape": json.dumps(nx.cytoscape_data(GRAPH)),
    "jgf": '{"graph": {"nodes": {"a": {}, "b": {}, "c": {}}, "edges": '
    '[{"source": "a", "target": "c"}, {"source": "b", "target": "c"}]}}',
    "dbt": '{"metadata": {}, "nodes": {}, "parent_map": {"c": ["a", "b"], "a": [], "b": []}, '
    '"child_map": {"a": ["c"], "b": ["c"], "c": []}}',
    "cmake": 'digraph "p" {\nsubgraph clusterLegend { label = "Legend";\n'
    "legendNode0 -> legendNode1 }\na -> c; b -> c }\n",
    "xz": lzma.compress(b"a c\n") + bytes(8) + lzma.compress(b"b c\n"),
    "bzip2": bz2.compress(b"a c\n") + bz2.compress(b"b c\n"),
}


@pytest.mark.parametrize("form", WRITTEN)
def test_the_output_of_other_tools_is_read(form):
    (graph,), _ = parse(WRITTEN[form])
    assert (set(graph.vertices), set(graph.edges())) == ({"a", "b", "c"}, JOIN)


@pytest.mark.parametrize(
    ("text", "edge"),
    [
        ("S\tu\t*\na\tu\t0\tr:1-9\t+\t9\nS\tv\t*\nA\tv\t0\t+\nL\tu\t+\tv\t+\t5M\nx\tu\n", "u+ v+"),
        ("L\tu\t+\tv\t+\t5836:\tL1:i:160\n", "u+ v+"),
        ("1700000001 abc1234 def5678\n1700000000 def5678\n", "def5678 abc1234"),
        ("x.o: C:\\y.h\n", "C:\\y.h x.o"),
        (
            '[{"package": {"key": "p"}, "dependencies": [{"key": "q"}]}, '
            '{"package": {"key": "q"}, "dependencies": []}]',
            "q p",
        ),
    ],
)
def test_records_that_are_not_edges_are_skipped(text, edge):
    assert parse(text)[0][0].edges() == [tuple(edge.split())]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("\n".join(nx.generate_gml(GRAPH)), "GML"),
        ("\n".join(nx.generate_pajek(GRAPH)), "Pajek"),
        ("H\tVN:Z:2.0\nS\t1\t4\tACGT\n", "GFA 2"),
        ("app\n\u251c\u2500\u2500 lib\n\u2514\u2500\u2500 util\n", "drawn tree"),
        ("trip,departs,arrives\n1,08:00,08:40\n2,09:00,09:30\n", "timetable"),
        ("Dear Sam,\n\nThe parcel came today.\nIt was the wrong one.\n", "edge list"),
        ("import os\nimport sys\nprint(os.name, sys.argv)\n", "edge list"),
        ("a b c d\nb c\nc d\nd\n", "format='gra'"),
        ("graph TD\na --- b\n", "undirected"),
        ("CC = gcc\nall: $(OBJECTS)\n\t$(CC) x\n", "only make can expand"),
        (lzma.compress(b"a c\n") + b"junk" + lzma.compress(b"b c\n")[4:], "damaged"),
        (bz2.compress(b"a c\n") + b"junk" + bz2.compress(b"b c\n")[4:], "damaged"),
    ],
)
def test_unsupported_content_is_refused(content, cause):
    for name in ("<stdin>", "file.txt"):
        with pytest.raises(FormatError, match=cause):
            parse(content, name)


@pytest.mark.parametrize(
    ("name", "text", "edge"),
    [
        ("app.d", "app: part\n", "part app"),
        ("Makefile", "app: part\n", "part app"),
        ("<stdin>", "app: part\n", "app part"),
        ("<stdin>", "app: main.c\n", "main.c app"),
        ("graph.gra", "main.o: main.c\n", "main.o main.c"),
        ("graph.adjlist", "abcdef12 1234567a\n", "abcdef12 1234567a"),
        ("graph.d", "digraph { a -> b [w=1] }\n", "a b"),
        ("graph.json", "digraph { a -> b }\n", "a b"),
    ],
)
def test_a_suffix_outranks_the_content_where_both_fit(name, text, edge):
    assert parse(text, name)[0][0].edges() == [tuple(edge.split())]


def test_merged_nodes_of_bazel_give_a_warning():
    _, (warning,) = parse('digraph mygraph {\n"//a:x\\n//a:y" -> "//b:z"\n}\n')
    assert "--nograph:factored" in warning


def test_names_replace_generated_ids():
    dot = 'digraph { 0 [label="map"]; 1 [label="map"]; 2 [label="all"]; 0 -> 2; 1 -> 2 }'
    assert "--names label" in run("width", "-", stdin=dot).stderr
    lines = run("paths", "-", "--disjoint", "--names", "label", stdin=dot).stdout
    assert set(lines.replace("\n", "\t").split("\t")) == {"map (0)", "map (1)", "all", ""}


def test_graphs_of_other_libraries():
    ours = rustworkx.PyDiGraph()
    ours.extend_from_edge_list([(0, 1), (0, 2), (0, 3)])
    ours.remove_node(1)
    assert sorted(mpc_fast.maximum_antichain(ours)) == [2, 3]
    named = igraph.Graph.TupleList(sorted(JOIN), directed=True)
    assert sorted(mpc_fast.maximum_antichain(named)) == ["a", "b"]
    for undirected in (rustworkx.PyGraph(), igraph.Graph()):
        with pytest.raises(PathCoverError, match="undirected"):
            mpc_fast.width(undirected)


def test_weights_may_name_an_attribute(mpc):
    graph = GRAPH.copy()
    graph.nodes["c"]["memory"] = 5
    assert mpc.maximum_antichain(graph, weights="memory") == ["c"]
    with pytest.raises(PathCoverError, match="memroy"):
        mpc.maximum_antichain(graph, weights="memroy")


def test_a_dict_that_looks_like_columns_gives_a_warning(mpc):
    with pytest.warns(UserWarning, match="columns"):
        mpc.width({"source": ["a", "b"], "target": ["c", "c"]})


def test_an_open_file_is_read():
    for stream in (io.StringIO("a c\nb c\n"), io.BytesIO(lzma.compress(b"a c\nb c\n"))):
        assert set(mpc_fast.read(stream).edges()) == JOIN
