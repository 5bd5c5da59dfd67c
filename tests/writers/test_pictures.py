"""Pictures show labels as text, stay readable, and refuse what cannot be drawn."""

import os
import subprocess
import sys
from itertools import pairwise
from xml.etree import ElementTree

import pytest

import mpc_fast
import mpc_ref
from mpc_fast.writers.styled_dot import LINE_LENGTH, MAX_LINES, fitted
from mpc_ref import LimitError, PathCoverError
from tests.running import AWKWARD_LABELS, run

TOOLTIP = "{http://www.w3.org/1999/xlink}title"


def drawn(folder, graph, cover=mpc_fast.minimum_path_cover):
    """Return the root of the SVG picture of a cover."""
    mpc_fast.draw(graph, cover(graph), folder / "cover.svg")
    return ElementTree.parse(folder / "cover.svg").getroot()


def texts(svg):
    return [text.text for text in svg.findall(".//{*}text")]


def size(svg):
    return [float(svg.get(side).removesuffix("pt")) for side in ("width", "height")]


def test_a_picture_shows_labels_as_text(tmp_path):
    svg = drawn(tmp_path, list(pairwise(AWKWARD_LABELS)), mpc_ref.minimum_path_cover)
    plain = {label for label in AWKWARD_LABELS if label.isprintable() and label == label.strip()}
    assert set(texts(svg)) >= plain
    assert {link.get(TOOLTIP) for link in svg.findall(".//{*}a")} >= plain


def test_a_long_label_is_shortened_and_its_tooltip_is_whole(tmp_path):
    label = "@maven//:v1/" + "some/deep/folder/" * 20 + 'C:\\new "x" & <y>/library-1.2.jar'
    svg = drawn(tmp_path, [("app", label)])
    lines = texts(svg.findall(".//{*}g[@class='node']")[1])
    assert (len(lines), lines[0][:12], lines[-1][-7:]) == (MAX_LINES, "@maven//:v1/", "1.2.jar")
    assert max(map(len, lines)) <= LINE_LENGTH + 1
    assert label in {link.get(TOOLTIP) for link in svg.findall(".//{*}a")}


def test_shortened_labels_stay_different():
    labels = [f"{'start/' * 10}{middle}/{'end/' * 14}" for middle in ("one", "two")]
    assert len(set(fitted(labels))) == 2


def test_the_best_paths_leave_other_vertices_white(tmp_path):
    svg = drawn(tmp_path, {"a": ["b", "c"]}, lambda graph: mpc_ref.best_paths(graph, 1))
    assert "The best path holds 2 of 3 (66.66%)" in texts(svg)
    assert [each.get("fill") for each in svg.findall(".//{*}ellipse")].count("none") == 1


def test_short_labels_get_ellipses_and_long_ones_boxes(tmp_path):
    for label, ellipses in (("b", 3), ("a rather long label", 0)):  # The antichain has two borders.
        assert len(drawn(tmp_path, [("a", label)]).findall(".//{*}ellipse")) == ellipses


def test_the_direction_suits_the_graph(tmp_path):
    names = [f"a_long_name_for_step_{step}" for step in range(12)]
    deep, broad = list(pairwise(names)), [("root", name) for name in names]
    for graph, direction in ((deep, "TB"), (broad, "LR")):
        edges = "".join(f"{tail} {head}\n" for tail, head in graph)
        assert f"rankdir={direction}" in run("paths", "-", "--to", "dot", stdin=edges).stdout
        assert max(size(drawn(tmp_path, graph))) < 1000


@pytest.mark.filterwarnings("ignore:.*Bazel merged")
@pytest.mark.parametrize("name", ["bazel_query", "snakemake_dag", "terraform_utf16"])
def test_pictures_of_real_graphs_are_not_strips(tmp_path, public_data, name):
    width, height = size(drawn(tmp_path, mpc_fast.read(public_data / "data" / f"{name}.dot")))
    assert max(width, height) < min(4200, 3 * min(width, height))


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
    svg = drawn(tmp_path, {"hub": range(count)}, mpc_fast.minimum_edge_path_cover)
    arrows = svg.findall(".//{*}g[@class='edge']/{*}path")
    assert len({arrow.get("stroke") for arrow in arrows}) == count


def test_paths_that_share_an_edge_share_its_arrow(tmp_path):
    funnel = [(f"in{i}", "a") for i in range(3)] + [("a", "b")] + [("b", i) for i in range(3)]
    svg = drawn(tmp_path, funnel, mpc_fast.minimum_edge_path_cover)
    stripes = [len(arrow.findall("{*}path")) for arrow in svg.findall(".//{*}g[@class='edge']")]
    assert sorted(stripes) == [1] * 6 + [3]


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
            drawn(tmp_path, graph)
    with pytest.raises(PathCoverError, match=r"\.svg"):
        mpc_fast.draw([], mpc_fast.minimum_path_cover([]), tmp_path / "cover.jpg")
    assert not list(tmp_path.iterdir())
