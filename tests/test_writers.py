"""What we write we read back, and hostile labels stay text."""

import csv
import io
import json
import os
import subprocess
import sys
from itertools import pairwise
from xml.etree import ElementTree

import pygraphviz
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import mpc_fast
import mpc_ref
from mpc_ref import LimitError, PathCoverError
from tests.running import parse, run, shape
from tests.strategies import dags

HOSTILE = [
    *(
        'say "hi"',
        "a\tb",
        "two\nlines",
        "a\r\nb",
        "<b>x</b>",
        "=1+1",
        "'=1",
        "-",
        "#1",
        "%a",
        " pad ",
    ),
    *(
        "end\\",
        "a\\N",
        "&amp;",
        "a,b",
        "a;b",
        "a -> b",
        "source",
        "target",
        "{",
        "[",
        "1",
        "2",
        "007",
    ),
]
labels = st.sampled_from(HOSTILE) | st.text(
    st.characters(codec="utf-8", exclude_characters="\0"), min_size=1, max_size=4
)


@st.composite
def documents(draw):
    """A graph with hostile labels, as node-link JSON."""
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
def test_graphs_come_back(format, document):
    vertices, edges = shape(mpc_fast.transitive_closure(parse(document)[0][0]))
    (graph,), _ = parse(run("closure", "-", "--to", format, stdin=document).stdout_bytes)
    assert set(graph.edges()) == edges
    assert format == "text" or set(graph.vertices) == vertices


@pytest.mark.parametrize("format", ["text", "csv", "json", "dot"])
@settings(max_examples=2 * settings.default.max_examples)
@given(document=documents())
def test_covers_come_back(format, document):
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


def test_a_picture_shows_labels_as_text(tmp_path):
    edges = list(pairwise(HOSTILE))
    mpc_fast.draw(edges, mpc_ref.minimum_path_cover(edges), tmp_path / "cover.svg")
    shown = {text.text for text in ElementTree.parse(tmp_path / "cover.svg").findall(".//{*}text")}
    assert shown >= {label for label in HOSTILE if label.isprintable() and label == label.strip()}


@pytest.mark.parametrize("label", ["a", "\na"])
def test_an_empty_first_line_does_not_crash_graphviz(tmp_path, label):
    script = f"""
import mpc_fast
graph = [({label!r}, "b")]
for _ in range(20):
    mpc_fast.draw(graph, mpc_fast.minimum_path_cover(graph), {str(tmp_path / "cover.svg")!r})
"""
    # With these, glibc hands out dirty memory, which turns a rare crash into a sure one.
    dirty = {"GLIBC_TUNABLES": "glibc.malloc.tcache_count=0", "MALLOC_PERTURB_": "165"}
    assert subprocess.run([sys.executable, "-c", script], env=os.environ | dirty).returncode == 0


@pytest.mark.parametrize("count", [2, 40])
def test_each_path_has_its_own_colour(tmp_path, count):
    star = {"hub": range(count)}
    mpc_fast.draw(star, mpc_fast.minimum_edge_path_cover(star), tmp_path / "cover.svg")
    arrows = ElementTree.parse(tmp_path / "cover.svg").findall(".//{*}g[@class='edge']/{*}path")
    assert len({arrow.get("stroke") for arrow in arrows}) == count


@pytest.mark.parametrize(
    ("suffix", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xm")]
)
def test_picture_formats(tmp_path, suffix, magic):
    for graph in ([], [(1, 3), (2, 3), (3, 4), (3, 5)]):
        for cover in (mpc_fast.minimum_chain_cover, mpc_fast.minimum_disjoint_path_cover):
            mpc_fast.draw(graph, cover(graph), tmp_path / f"cover.{suffix}")
            assert (tmp_path / f"cover.{suffix}").read_bytes()[:4] == magic


def test_what_cannot_be_drawn_is_refused(tmp_path):
    for graph in (
        mpc_fast.random_dag(501, 9, seed=0),
        mpc_fast.path_partition(400, 1200, 1, seed=0),
    ):
        with pytest.raises(LimitError, match="too large to draw"):
            mpc_fast.draw(graph, mpc_fast.minimum_path_cover(graph), tmp_path / "cover.svg")
    with pytest.raises(PathCoverError, match=r"\.svg"):
        mpc_fast.draw([], mpc_fast.minimum_path_cover([]), tmp_path / "cover.jpg")
    assert not list(tmp_path.iterdir())


def test_the_reduction_of_dot_keeps_attributes_and_clusters():
    dot = "digraph { subgraph cluster_x { a [shape=box] } a -> b [color=red]; b -> c; a -> c }"
    reduced = pygraphviz.AGraph(string=run("reduction", "-", "--to", "dot", stdin=dot).stdout)
    assert reduced.edges() == [("a", "b"), ("b", "c")]
    assert reduced.get_edge("a", "b").attr["color"] == "red"
    assert [node.attr["shape"] for node in reduced.get_subgraph("cluster_x")] == ["box"]


@pytest.mark.parametrize("command", ["reduction", "closure"])
def test_a_condensed_graph_says_what_was_merged(command):
    result = run(command, "-", "--condense", "--to", "json", stdin="a b\nb a\nb c\n")
    assert json.loads(result.stdout)["members"] == {"a": ["a", "b"]}


@pytest.mark.parametrize("name", ["x.png", "x.xlsx", "x.graphml.gz"])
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
