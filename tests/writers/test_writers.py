"""What the command writes reads back unchanged, however awkward the labels are."""

import csv
import io
import json
import os
import subprocess
import sys
from fractions import Fraction
from itertools import pairwise

import pygraphviz
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import mpc_fast
from mpc_fast.writers.json_results import to_json
from tests.running import AWKWARD_LABELS, parse, run, shape
from tests.strategies import dags

labels = st.sampled_from(AWKWARD_LABELS) | st.text(
    st.characters(codec="utf-8", exclude_characters="\0"), min_size=1, max_size=4
)


@st.composite
def documents(draw):
    """A graph with awkward labels, as node-link JSON."""
    graph = draw(dags(6))
    names = draw(st.lists(labels, min_size=len(graph), max_size=len(graph), unique=True))
    edges = [{"source": names[u], "target": names[v]} for u in graph for v in graph[u]]
    return json.dumps({"nodes": [{"id": name} for name in names], "edges": edges})


@pytest.mark.parametrize("format", ["text", "csv", "json", "dot"])
@settings(max_examples=3 * settings.default.max_examples)
@given(document=documents())
@example(document='{"source": ["target"]}')
@example(document='{"a": ["b"], "source": ["target"]}')
@example(document='{"source": ["a"], "a": ["target"]}')
def test_written_graphs_read_back(format, document):
    vertices, edges = shape(mpc_fast.transitive_closure(parse(document)[0][0]))
    (graph,), _ = parse(run("closure", "-", "--to", format, stdin=document).stdout_bytes)
    assert set(graph.edges()) == edges
    assert format == "text" or set(graph.vertices) == vertices


@pytest.mark.parametrize("format", ["text", "csv", "json", "dot"])
@settings(max_examples=2 * settings.default.max_examples)
@given(document=documents())
def test_written_covers_read_back(format, document):
    (original,), _ = parse(document)
    steps = {
        step for path in mpc_fast.minimum_path_cover(original).paths for step in pairwise(path)
    }
    written = run("paths", "-", "--to", format, stdin=document).stdout_bytes
    (graph,), _ = parse(written, format="paths" if format == "text" else None)
    assert shape(graph) == (
        set(original.vertices),
        set(original.edges()) if format == "dot" else steps,
    )


def test_no_csv_cell_is_a_formula():
    written = run("paths", "-", "--to", "csv", stdin='[["=cmd()", "@x"], ["@x", "-2"]]').stdout
    assert [row[2] for row in csv.reader(io.StringIO(written))] == [
        "vertex",
        "'=cmd()",
        "'@x",
        "-2",
    ]


def test_a_tsv_file_guards_formulas_and_leaves_names(tmp_path):
    formulas = ["=1+1", "+1+1", "-2+3", "@SUM(A1)", "-cmd|' /C calc'!A0", "'=1"]
    names = ["@scope/pkg", "@zlib//:zlib", "--verbose", "-", "-2", "a=b"]
    graph = json.dumps(list(pairwise(formulas + names)))
    run("graph", "-", "-o", tmp_path / "graph.tsv", stdin=graph)
    assert mpc_fast.read(tmp_path / "graph.tsv").vertices == formulas + names
    run("paths", "-", "-o", tmp_path / "paths.tsv", stdin=graph)
    cells = (tmp_path / "paths.tsv").read_text().rstrip().split("\t")
    assert cells == [f"'{formula}" for formula in formulas] + names
    assert run("paths", "-", stdin=graph).stdout.rstrip().split("\t") == formulas + names


@given(number=st.fractions(max_denominator=2000) | st.decimals(-(10**30), 10**30, places=25))
def test_json_numbers_are_exact(number):
    assert Fraction(json.loads(to_json([number]), parse_float=str)[0]) == Fraction(number)


def test_a_label_that_text_cannot_hold_is_refused():
    result = run("paths", "-", stdin='[["", "a"]]')
    assert (result.exit_code, "--to json" in result.stderr) == (1, True)


def test_gfa_gains_p_lines_and_loses_nothing():
    gfa = "S\t1\tAC\tLN:i:2\nS\t2\tG\nS\t3\tT\nL\t1\t+\t2\t-\t0M\nL\t1\t+\t3\t+\t0M\n"
    gfa += "P\tcover_1\t1+\t*\n"
    written = run("paths", "-", "--to", "gfa", "--edges", stdin=gfa).stdout
    added = [line.split("\t") for line in written.removeprefix(gfa).splitlines()]
    assert [name for _, name, _, _ in added] == ["cover_2", "cover_3"]
    assert {steps for _, _, steps, _ in added} == {"1+,2-", "1+,3+"}
    assert shape(parse(written)[0][0]) == shape(parse(gfa)[0][0])
    assert (
        "strands meet"
        in run("paths", "-", "--to", "gfa", "-q", stdin=gfa + "L\t1\t+\t2\t+\t*").stderr
    )
    ring = run("paths", "-", "--to", "gfa", "--condense", stdin=gfa + "L\t3\t+\t1\t+\t*")
    assert (ring.exit_code, ring.stdout, "no valid P line" in ring.stderr) == (1, "", True)


def test_the_reduction_of_dot_keeps_attributes_and_clusters():
    dot = "digraph { subgraph cluster_x { a [shape=box] } a -> b [color=red]; b -> c; a -> c }"
    reduced = pygraphviz.AGraph(string=run("reduction", "-", "--to", "dot", stdin=dot).stdout)
    assert reduced.edges() == [("a", "b"), ("b", "c")]
    assert reduced.get_edge("a", "b").attr["color"] == "red"
    assert [node.attr["shape"] for node in reduced.get_subgraph("cluster_x")] == ["box"]


def test_the_reduction_of_latin_1_dot_says_that_it_is_utf_8():
    dot = 'digraph { charset=latin1; "é" -> b }'.encode("latin-1")
    written = run("reduction", "-", "--to", "dot", stdin=dot).stdout_bytes
    assert ("é".encode() in written, b"latin1" in written) == (True, False)
    assert ">é<".encode() in pygraphviz.AGraph(string=written.decode()).draw(None, "svg", "dot")


def test_the_reduction_of_dot_joins_the_parts_of_a_name():
    dot = 'digraph { "a" + "" -> b -> c; a -> c }'
    reduced = pygraphviz.AGraph(string=run("reduction", "-", "--to", "dot", stdin=dot).stdout)
    assert (reduced.nodes(), reduced.edges()) == (["a", "b", "c"], [("a", "b"), ("b", "c")])


@pytest.mark.parametrize("command", ["reduction", "closure", "graph"])
def test_a_condensed_graph_says_what_was_merged(command):
    result = run(command, "-", "--condense", "--to", "json", stdin="a b\nb a\nb c\n")
    assert json.loads(result.stdout)["members"] == {"a": ["a", "b"]}


@pytest.mark.parametrize("name", ["x.jpg", "x.xlsx", "x.graphml.gz"])
def test_a_suffix_of_a_format_that_is_not_written_is_refused(tmp_path, name):
    assert run("paths", "-", "-o", tmp_path / name, stdin="a b\n").exit_code == 2
    assert not list(tmp_path.iterdir())


def test_gzip_output_stores_no_name(tmp_path):
    run("paths", "-", "-o", tmp_path / "x.gz", stdin="a b\n")
    assert not (tmp_path / "x.gz").read_bytes()[3] & 8


def test_a_long_label_reads_back_from_dot():
    dot = run("closure", "-", "--to", "dot", stdin="a," + "é" * 17_000 + "\n").stdout
    assert parse(dot)[0][0].edges() == [("a", "é" * 17_000)]


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
def test_odd_standard_streams(tmp_path):
    (tmp_path / "log").write_text("kept\n")
    line = f"echo 'digraph {{a -> b}}' | {sys.executable} -m mpc_fast width - -o /dev/stdout"
    subprocess.run(f"{line} >> {tmp_path / 'log'} 2>&-", shell=True, check=True)
    assert (tmp_path / "log").read_text() == "kept\n1\n"
