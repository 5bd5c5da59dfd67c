"""Details of DOT, GFA, GAF, splice graphs, matrices and adjacency lists."""

import pickle
import subprocess
import sys
from decimal import Decimal

import pytest

from mpc_fast.readers import limits
from mpc_fast.writers.gfa import _read_overlaps
from mpc_ref import FormatError, LimitError
from tests.running import parse, run

GFA = "S\ta\tACG\nS\tb\t*\tRC:i:9\tLN:i:70\nS\tc\t*\nL\ta\t+\tb\t-\t0M\nL\tb\t-\tc\t+\t0M\n"


@pytest.mark.parametrize(
    ("statement", "warning"),
    [
        ("a -> b [dir=back]", "a -> b with dir=back"),
        ('edge [dir="both"]; a -> b -> c', "a -> b and 1 more with dir=both"),
        ('a -> b [style="bold,invis"]', "style=invis"),
        ('node [style=invis]; a -> b [label="dir=back"]', None),
    ],
)
def test_dot_edges_that_are_drawn_otherwise_give_a_warning(statement, warning):
    (graph,), warnings = parse(f"digraph {{ {statement} }}")
    assert ("a", "b") in graph.edges()
    assert [warning in message for message in warnings] == ([True] if warning else [])


def test_joined_dot_strings_are_one_name():
    text = 'digraph { a; "a" + ""; "" /* c */ + "" + "a"; "a%"; "a" + "%"; ""; "" + "%b"; "%b" }'
    assert parse(text)[0][0].vertices == ["a", "a%", "", "%b"]


@pytest.mark.parametrize(
    ("template", "separator"),
    [
        ("{{{}}} -> {{{}}}", " "),
        ("{} -> {}", ", "),
        ("subgraph s {{{}}} subgraph t {{{}}} subgraph s {{}} -> /* c */ subgraph t {{}}", ";"),
    ],
)
def test_dot_edges_between_groups_are_counted_before_they_are_built(
    monkeypatch, template, separator
):
    groups = (separator.join(f'{side}{i}:"port"' for i in range(30)) for side in "ab")
    text = f'digraph {{\nx -> y [label="{{p q}} -> {{r s}}"]\n{template.format(*groups)}\n}}'
    monkeypatch.setattr(limits, "GROUP_EDGES", 900)
    assert len(parse(text)[0][0].edges()) == 901
    monkeypatch.setattr(limits, "GROUP_EDGES", 899)
    with pytest.raises(LimitError, match=r"^file:3: .* 900 edges"):
        parse(text)


def test_reading_dot_imports_neither_scipy_nor_other_formats(tmp_path):
    (path := tmp_path / "graph.dot").write_text("digraph { a -> b }")
    script = "import sys, mpc_fast; mpc_fast.read(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script, path], text=True).split()
    formats = {name.split(".")[3] for name in modules if ".readers.formats." in name}
    assert (formats, "scipy" in modules) == ({"dot", "dot_text"}, False)


@pytest.mark.parametrize(
    ("text", "name", "of_edges", "values"),
    [
        ("digraph { edge [w=2]; a -> b; b -> c [w=0.1] }", "w", True, [2, Decimal("0.1")]),
        ("digraph { a [size=3]; a -> b }", "size", False, [3, None]),
        (GFA, "length", False, [3, 70, None]),
        ("# g\n2\n0 1 9\n# h\n3\n0 1 0.1\n1 2 7\n", "weight", True, [Decimal("0.1"), 7]),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1e1\n", "weight", True, [10]),
    ],
)
def test_numeric_attributes_are_exact_and_survive_pickling(text, name, of_edges, values):
    graph = parse(text)[0][-1]
    for copy in (pickle.loads(pickle.dumps(graph)), graph):
        assert [value for _, value in copy.attribute_items(name, of_edges=of_edges)] == values


@pytest.mark.parametrize("attribute", ["type", "label"])
def test_a_dot_attribute_gives_the_type_of_an_edge(attribute):
    text = f"digraph {{ a -> b [{attribute}=needs]; b -> c [{attribute}=likes] }}"
    assert parse(text, relations=["likes"])[0][0].edges() == [("b", "c")]


def test_an_unknown_overlap_is_taken_from_a_path():
    text = b"L\ta\t+\tb\t-\t*\nL\tb\t-\tc\t+\nL\tc\t+\td\t+\t0M\nP\tp\tb+,a-\t2M1I\n"
    assert _read_overlaps("file", [text]) == {
        ("b+", "a-"): 3,
        ("a+", "b-"): 2,
        ("b-", "c+"): None,
        ("c-", "b+"): None,
    }


def alignment(path):
    return f"read 1\t9\t0\t9\t+\t{path}\t9\t0\t9\t9\t9\t60\tcg:Z:9M\n"


@pytest.fixture
def crossing(tmp_path):
    """A GFA file in which a and b lead through c to d and e."""
    text = "".join(f"S\t{name}\tA\n" for name in "abcde")
    text += "".join(f"L\t{u}\t+\t{v}\t+\t0M\n" for u, v in ("ac", "bc", "cd", "ce"))
    (tmp_path / "graph.gfa").write_text(text)
    return tmp_path / "graph.gfa"


def test_gaf_paths_are_subpaths_on_either_strand(crossing):
    reads = "@HD\tVN:Z:1.0\n" + "".join(map(alignment, [">b>c>d", "<e<c<b", ">b>c>d"]))
    reads += "lost\t9\t*\t*\t*\t*\t*\t*\t*\t*\t*\t255\n"
    result = run("walks", crossing, "--subpaths", "-", stdin=reads)
    walks = result.stdout.splitlines()
    assert len(walks) == 3
    assert {"b+\tc+\td+", "b+\tc+\te+"} < set(walks)
    assert "not aligned" in result.stderr


@pytest.mark.parametrize(
    ("second", "cause"),
    [(alignment("chr1"), "--vc"), (alignment(">a>d"), "d+"), ("read\t9\t0\n", "cut short")],
)
def test_a_bad_alignment_is_refused_with_its_line(crossing, second, cause):
    result = run("walks", crossing, "--subpaths", "-", stdin=alignment(">a>c") + second)
    assert result.exit_code == 1
    assert ":2: " in result.stderr
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("a: b\nb: c && d\n", "&&"),
        ("a: b\nb: -\n", "-"),
        ('a: b\nb: "c d"\n', '"c'),
        ("a: b\nb: c; d: e\n", "d:"),
        ("# g\n3\n0 1 1\n1 2 x\n", "x"),
    ],
)
def test_syntax_is_never_a_vertex_or_a_weight(text, word):
    with pytest.raises(FormatError, match=f"'{word}'") as caught:
        parse(text)
    assert caught.value.line == text.count("\n")


def test_an_unknown_gfa_record_that_joins_segments_gives_a_warning():
    assert parse(GFA + "x\tsome\tother\tkind\tof\trecord\n")[1] == []
    (warning,) = parse(GFA + "l\ta\t+\tc\t+\t0M\n")[1]
    assert warning.startswith("file:6: this l line")


@pytest.mark.parametrize(("value", "count"), [("0", 1), ("-0.0E+00", 1), ("0.01", 0), ("10", 0)])
def test_a_stored_zero_gives_a_warning(value, count):
    text = f"%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 5\n2 3 {value}\n"
    assert len(parse(text)[1]) == count
